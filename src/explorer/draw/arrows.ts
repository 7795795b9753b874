import type { Arrow, Link } from '../layout/arrows.ts';
import { fitText, shortName } from '../text/names.ts';
import type { Caption, Layer } from './canvas.ts';
import type { Palette } from './palette.ts';

export interface LabelledLink extends Link {
  label: string;
  tip: string[];
}

const MOST_NAMED = 8;

function overlap(a: Caption, b: Caption): boolean {
  const [first, second] = [a, b].map(({ x, text, size, isCentred }) => {
    const width = 0.6 * size * text.length;
    return isCentred ? { left: x - width / 2, right: x + width / 2 } : { left: x, right: x + width };
  });
  return Math.abs(a.y - b.y) < a.size + 2 && first.left < second.right && second.left < first.right;
}

/** Adds the names of the arrows, if they are few, wherever no other caption is in the way. */
export function withArrowNames(
  captions: Caption[],
  arrows: Arrow<LabelledLink>[],
  palette: Palette,
): Caption[] {
  if (arrows.length > MOST_NAMED) return captions;
  const all = [...captions];
  for (const { stops, link } of arrows) {
    const name = { text: fitText(shortName(link.label), 12), colour: palette.colour(link.label) };
    const free = stops
      .map(({ x, y }) => ({ ...name, x, y: y + 4, size: 12, isBold: true, isCentred: true }))
      .find((caption) => !all.some((other) => overlap(caption, other)));
    if (free) all.push(free);
  }
  return all;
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
