// Draws named boxes and named arrows. Those that have an action are buttons.
import type { Selection } from 'd3';
import type { Diagram, DiagramLink } from '../layout/diagram.ts';
import { centreOf, type Size } from '../layout/geometry.ts';
import { textWidth } from '../text/names.ts';
import { drawCaptions, drawPlates, layersOf } from './canvas.ts';
import type { Palette } from './palette.ts';

interface Part {
  /** A title, then details. */
  tip: string[];
  isFaint?: boolean;
  isUsed?: boolean;
  act?(): void;
}

export interface DiagramNode extends Part {
  /** Its name, then any details. */
  lines: string[];
  isCurrent?: boolean;
}

export interface DiagramArrow extends Part, DiagramLink {
  /** The label that gives it its colour. */
  label: string | null;
  text: string;
  isDashed?: boolean;
  isUndirected?: boolean;
}

const [FONT, SMALL_FONT, LINE] = [12.5, 11, 14];

export function nodeSize([name, ...details]: string[]): Size {
  const width = Math.max(
    FONT * textWidth(name, true),
    ...details.map((line) => SMALL_FONT * textWidth(line)),
  );
  return {
    width: Math.max(22, width + (name ? 18 : 0)),
    height: 24 + details.length * LINE - (name ? 0 : 2),
  };
}

export function nameSize(text: string): Size {
  return { width: SMALL_FONT * textWidth(text, true) + 4, height: 14 };
}

function makeButtons<Datum>(
  shapes: Selection<SVGGElement, Datum, SVGGElement, unknown>,
  partOf: (datum: Datum) => Part,
): void {
  shapes
    .attr('role', (datum) => (partOf(datum).act ? 'button' : null))
    .attr('tabindex', (datum) => (partOf(datum).act ? 0 : null))
    .attr('aria-label', (datum) => partOf(datum).tip.join('. '))
    .attr('opacity', (datum) => (partOf(datum).isFaint ? 0.35 : null))
    .classed('used', (datum) => partOf(datum).isUsed === true)
    .on('click', (_, datum) => partOf(datum).act?.())
    .on('keydown', (event: KeyboardEvent, datum) => {
      if (event.key !== 'Enter' && event.key !== ' ') return;
      event.preventDefault();
      partOf(datum).act?.();
    });
}

export function drawDiagram(
  svg: SVGSVGElement,
  size: Size,
  nodes: DiagramNode[],
  { boxes, arrows }: Diagram<DiagramArrow>,
  palette: Palette,
): void {
  const [lines, plates, names, shapes] = layersOf(svg, size, ['links', 'plates', 'names', 'nodes']);
  const colourOf = ({ link }: (typeof arrows)[number]): string => palette.colour(link.label);
  const groups = lines
    .selectAll<SVGGElement, unknown>('g')
    .data(arrows)
    .join((enter) => {
      const group = enter.append('g').attr('class', 'link');
      group.append('path').attr('class', 'glow').attr('fill', 'none').attr('pointer-events', 'stroke');
      group.append('path').attr('class', 'line').attr('fill', 'none');
      group.append('path').attr('class', 'head');
      return group;
    });
  makeButtons(groups, ({ link }) => link);
  groups
    .select('.glow')
    .attr('d', ({ shaft }) => shaft)
    .attr('stroke', colourOf)
    .attr('stroke-width', ({ width }) => width + 10)
    .attr('stroke-opacity', ({ link }) => (link.isUsed ? 0.22 : 0));
  groups
    .select('.line')
    .attr('d', ({ shaft, head, link }) =>
      link.isUndirected ? `${shaft}L${head.slice(1, head.indexOf('L'))}` : shaft,
    )
    .attr('stroke', colourOf)
    .attr('stroke-width', ({ width }) => width.toFixed(2))
    .attr('stroke-dasharray', ({ link }) => (link.isDashed ? '4 3' : null));
  groups
    .select('.head')
    .attr('d', ({ head, link }) => (link.isUndirected ? '' : head))
    .attr('fill', colourOf);

  // The names lie over every line, and a click on one is a click on its arrow.
  const named = arrows.flatMap(({ name, link }) => (name ? { ...name, link } : []));
  const captions = named.map(({ x, y, link }) => ({
    x,
    y: y + 4,
    text: link.text,
    size: SMALL_FONT,
    isBold: true,
    isCentred: true,
    colour: link.isFaint ? palette.tint(link.label, 0.6) : palette.colour(link.label),
  }));
  drawPlates(plates, captions, palette);
  drawCaptions(names, captions, palette);
  names
    .attr('pointer-events', null)
    .selectAll('text')
    .data(named)
    .classed('clickable', ({ link }) => link.act !== undefined)
    .on('click', (_, { link }) => link.act?.());

  const placed = nodes.map((item, index) => ({ ...boxes[index], item }));
  const cards = shapes
    .selectChildren<SVGGElement, unknown>('g')
    .data(placed)
    .join((enter) => {
      const group = enter.append('g').attr('class', 'node');
      group.append('rect');
      return group;
    })
    .attr('aria-current', ({ item }) => item.isCurrent ?? null);
  makeButtons(cards, ({ item }) => item);
  cards
    .select('rect')
    .attr('x', ({ x }) => x)
    .attr('y', ({ y }) => y)
    .attr('width', ({ width }) => width)
    .attr('height', ({ height }) => height)
    .attr('rx', 11)
    .attr('fill', ({ item }) => (item.isUsed || item.isCurrent ? palette.wash : palette.tint(null, 0.1)))
    .attr('stroke', ({ item }) => (item.isUsed || item.isCurrent ? palette.accent : palette.tint(null, 0.8)))
    .attr('stroke-width', ({ item }) => (item.isCurrent ? 2.5 : 1.2));
  cards
    .selectAll('text')
    .data((box) =>
      box.item.lines.map((text, line) => ({ text, line, x: centreOf(box).x, y: box.y + 16.5 + line * LINE })),
    )
    .join('text')
    .attr('x', ({ x }) => x)
    .attr('y', ({ y }) => y)
    .attr('text-anchor', 'middle')
    .attr('pointer-events', 'none')
    .attr('font-size', ({ line }) => (line === 0 ? FONT : SMALL_FONT))
    .attr('font-weight', ({ line }) => (line === 0 ? 600 : null))
    .attr('fill', ({ line }) => (line === 0 ? palette.ink : palette.muted))
    .text(({ text }) => text);
}
