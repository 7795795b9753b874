import { layOutArrows } from '../layout/arrows.ts';
import { centreOf, type Box, type Size } from '../layout/geometry.ts';
import { fitText } from '../text/names.ts';
import { drawArrows, withArrowNames, type LabelledLink } from './arrows.ts';
import { drawCaptions, layersOf, type Caption, type Layer } from './canvas.ts';
import { makeInteractive, strengthOf, type Mark, type MarkActions } from './marks.ts';
import type { Palette } from './palette.ts';

export type Disc = Box & { item: Mark & { name: string } };

/** One of the two diagrams. */
export interface Side {
  frame: Box;
  title: string;
  subtitle: string;
  /** Said in the middle, if there is nothing to draw. */
  placeholder?: string;
  discs: Disc[];
  links: LabelledLink[];
}

export const TITLE_HEIGHT = 44;
const NAMED_RADIUS = 10;

function drawDiscs(layer: Layer, discs: Disc[], palette: Palette, actions: MarkActions): void {
  const isMarked = ({ isSelected, isInRegion }: Mark): boolean => isSelected || isInRegion;
  const circles = layer
    .selectAll<SVGElement, Disc>('circle')
    .data(discs, ({ item }) => item.id)
    .join<SVGElement>('circle')
    .attr('cx', (disc) => centreOf(disc).x)
    .attr('cy', (disc) => centreOf(disc).y)
    .attr('r', ({ width }) => width / 2)
    .attr('fill', ({ item, width }) =>
      palette.tint(item.group, strengthOf(item) * (width < 2 * NAMED_RADIUS ? 1.8 : 1)),
    )
    .attr('stroke', ({ item }) =>
      isMarked(item) ? palette.ink : palette.tint(item.group, item.light === 0 ? 0.4 : 1),
    )
    .attr('stroke-width', ({ item }) => (isMarked(item) ? 2 : 1.2))
    .attr('stroke-dasharray', ({ item }) => (item.isInRegion ? '4 2' : null));
  makeInteractive(circles, actions);
}

function captionsOf({ frame, title, subtitle, placeholder = '', discs }: Side, palette: Palette): Caption[] {
  const { x } = centreOf(frame);
  const centred = { x, isCentred: true, size: 12, colour: palette.muted };
  return [
    { ...centred, y: frame.y - 28, text: title, size: 14, isBold: true, colour: palette.ink },
    { ...centred, y: frame.y - 11, text: fitText(subtitle, frame.width / 11) },
    { ...centred, y: centreOf(frame).y, text: placeholder },
    ...discs
      .filter(({ width }) => width >= 2 * NAMED_RADIUS)
      .map((disc) => ({
        x: centreOf(disc).x,
        y: centreOf(disc).y + 3.5,
        text: fitText(disc.item.name, disc.width / 8),
        size: 10,
        isCentred: true,
        halo: 'none',
      })),
  ];
}

export function drawNodeLink(
  svg: SVGSVGElement,
  size: Size,
  [original, summary]: [Side, Side],
  palette: Palette,
  actions: MarkActions,
): void {
  const names = ['edges', 'vertices', 'hyperedges', 'hypernodes', 'captions'];
  const [edges, vertices, hyperedges, hypernodes, captions] = layersOf(svg, size, names);
  const arrowsOf = (
    { discs, links }: Side,
    thickest: number,
  ): ReturnType<typeof layOutArrows<LabelledLink>> =>
    layOutArrows(links, new Map(discs.map((disc) => [disc.item.id, disc])), 'disc', thickest);
  const isSmall = original.links.length < 100;
  drawArrows(edges, arrowsOf(original, isSmall ? 2 : 0.7), palette, isSmall ? 0.8 : 0.5);
  drawDiscs(vertices, original.discs, palette, { select: actions.select });
  const heavy = arrowsOf(summary, 5);
  drawArrows(hyperedges, heavy, palette, summary.links.length > 100 ? 0.45 : 0.8);
  drawDiscs(hypernodes, summary.discs, palette, actions);
  drawCaptions(
    captions,
    withArrowNames([...captionsOf(original, palette), ...captionsOf(summary, palette)], heavy, palette),
    palette,
  );
}
