// What the cells of a treemap and the discs of a node-link view share: emphasis, pointing and the keyboard.
import type { Selection } from 'd3';
import { neighbourOf, type Box, type Point } from '../layout/geometry.ts';

export interface Mark {
  id: string;
  rank: number;
  group: string | null;
  /** A title, then details. */
  tip: string[];
  /** Its part in the count on show, against the largest part; above 0 if the query can use it. Null if no count is on show. */
  light: number | null;
  isSelected: boolean;
  isInRegion: boolean;
}

export interface MarkActions {
  select(rank: number): void;
  open?(rank: number): void;
  toggleRegion?(rank: number): void;
}

const DIRECTIONS: Record<string, Point | undefined> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** How much of its label's colour a mark takes. */
export function strengthOf({ light }: Mark): number {
  if (light === null) return 0.26;
  return light > 0 ? 0.24 + 0.18 * Math.sqrt(light) : 0.08;
}

/** The marks are one tab stop, within which the arrow keys move. */
export function makeInteractive<Datum extends Box & { item: Mark }>(
  marks: Selection<SVGElement, Datum, SVGGElement, unknown>,
  { select, open, toggleRegion }: MarkActions,
): void {
  const [all, shapes] = [marks.data(), marks.nodes()];
  const focused = shapes.findIndex((shape) => shape === document.activeElement);
  const stop =
    focused >= 0
      ? focused
      : Math.max(
          0,
          all.findIndex(({ item }) => item.isSelected),
        );
  marks
    .attr('role', 'button')
    .attr('tabindex', (_, index) => (index === stop ? 0 : -1))
    .attr('aria-label', ({ item }) => item.tip.join('. '))
    .attr('aria-current', ({ item }) => item.isSelected)
    .attr('aria-pressed', ({ item }) => (toggleRegion ? item.isInRegion : null))
    .classed('lit', ({ item }) => Boolean(item.light))
    .on('click', (event: MouseEvent, { item }) => {
      if (toggleRegion && (event.shiftKey || event.ctrlKey || event.metaKey)) toggleRegion(item.rank);
      else select(item.rank);
    })
    .on('dblclick', (event: MouseEvent, { item }) => event.shiftKey || open?.(item.rank))
    .on('keydown', (event: KeyboardEvent, mark) => {
      const direction = DIRECTIONS[event.key];
      const { rank, isSelected } = mark.item;
      if (direction && !event.altKey) {
        const next = shapes[all.indexOf(neighbourOf(all, mark, direction) ?? mark)];
        marks.attr('tabindex', (_, index) => (shapes[index] === next ? 0 : -1));
        next.focus();
      } else if (event.key === 'Enter') ((isSelected && open) || select)(rank);
      else if (event.key === ' ') (toggleRegion ?? select)(rank);
      else return;
      event.preventDefault();
    });
}
