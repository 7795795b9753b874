import { select, type Selection } from 'd3';
import type { Size } from '../layout/geometry.ts';
import { textWidth } from '../text/names.ts';
import type { Palette } from './palette.ts';

export type Layer = Selection<SVGGElement, unknown, null, undefined>;

/** Sizes the picture, and gives its layers from the bottom up. They last from one drawing to the next. */
export function layersOf(svg: SVGSVGElement, { width, height }: Size, names: string[]): Layer[] {
  return select(svg)
    .attr('viewBox', `0 0 ${width} ${height}`)
    .selectChildren<SVGGElement, string>('g')
    .data(names)
    .join('g')
    .attr('class', String)
    .nodes()
    .map((node) => select(node));
}

export interface Caption {
  x: number;
  y: number;
  text: string;
  size: number;
  isBold?: boolean;
  colour?: string;
  /** The colour behind it, which keeps it legible where an arrow passes. */
  halo?: string;
  isCentred?: boolean;
}

export function drawCaptions(layer: Layer, captions: Caption[], palette: Palette): void {
  layer
    .attr('pointer-events', 'none')
    .attr('aria-hidden', true)
    .attr('paint-order', 'stroke')
    .attr('stroke-width', 3)
    .attr('stroke-linejoin', 'round')
    .selectAll('text')
    .data(captions.filter(({ text }) => text !== ''))
    .join('text')
    .attr('x', ({ x }) => x)
    .attr('y', ({ y }) => y)
    .attr('font-size', ({ size }) => size)
    .attr('font-weight', ({ isBold }) => (isBold ? 600 : null))
    .attr('text-anchor', ({ isCentred }) => (isCentred ? 'middle' : null))
    .attr('fill', ({ colour }) => colour ?? palette.ink)
    .attr('stroke', ({ halo }) => halo ?? palette.paper)
    .text(({ text }) => text);
}

/** Under each name is a patch of its background, so that arrows pass behind it. */
export function drawPlates(layer: Layer, captions: Caption[], palette: Palette): void {
  layer
    .attr('pointer-events', 'none')
    .selectAll('path')
    .data(captions.filter(({ text }) => text !== ''))
    .join('path')
    .attr('d', ({ x, y, text, size, isBold, isCentred }) => {
      const width = size * textWidth(text, isBold) + 2;
      return `M${isCentred ? x - width / 2 : x - 1},${y - size + 1}h${width}v${size + 2}h${-width}Z`;
    })
    .attr('fill', ({ halo }) => halo ?? palette.paper);
}
