import type { Arrow, Link } from '../layout/arrows.ts';
import { fitText, shortName } from '../text/names.ts';
import type { Caption, Layer } from './canvas.ts';
import type { Palette } from './palette.ts';

export interface LabelledLink extends Link {
  label: string;
  tip: string[];
}

const MOST_NAMED = 8;

/** Names the arrows, if they are few. */
export function arrowCaptions(arrows: Arrow<LabelledLink>[], palette: Palette): Caption[] {
  if (arrows.length > MOST_NAMED) return [];
  return arrows.map(({ waist, link }) => ({
    x: waist.x,
    y: waist.y + 4,
    text: fitText(shortName(link.label), 12),
    size: 12,
    isBold: true,
    isCentred: true,
    colour: palette.colour(link.label),
  }));
}

/** The first arrow, which is the heaviest, lies on top. Clicks go through to what is below. */
export function drawArrows(
  layer: Layer,
  arrows: Arrow<LabelledLink>[],
  palette: Palette,
  opacity: number,
): void {
  const groups = layer
    .attr('pointer-events', 'none')
    .selectAll<SVGGElement, unknown>('g')
    .data(arrows.toReversed())
    .join((enter) => {
      const group = enter.append('g').attr('class', 'arrow');
      group.append('path').attr('class', 'shaft').attr('fill', 'none').attr('stroke-linecap', 'round');
      group.append('path').attr('class', 'head');
      return group;
    })
    .attr('data-label', ({ link }) => link.label)
    .attr('opacity', opacity);
  groups
    .select('.shaft')
    .attr('d', ({ shaft }) => shaft)
    .attr('stroke', ({ link }) => palette.colour(link.label))
    .attr('stroke-width', ({ width }) => width.toFixed(2));
  groups
    .select('.head')
    .attr('d', ({ head }) => head)
    .attr('fill', ({ link }) => palette.colour(link.label));
}
