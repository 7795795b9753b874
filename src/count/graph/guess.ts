// A quick guess at a closure that is too large to condense in the time left. It has no interval of its own.
// Short searches run from random starts, and backwards from random ends. One that runs out has its exact share.
// In most large graphs, those that do not all lead into one giant component, so that each such start reaches
// each such end. Longer searches from a few of both, which must meet, check that.
import { inverse } from '../../query/path.ts';
import type { Repeat } from '../../query/plan.ts';
import { automatonOf } from '../../traversal/automaton.ts';
import { searcher } from '../../traversal/product.ts';
import type { Vector } from '../../traversal/vector.ts';
import type { Session } from './session.ts';

const DRAWS = 2000;
const SHORT_ARCS = 48;
const MEETINGS = 4;
const LONG_ARCS = 12_000;

interface Side {
  /** The matches of the vertices whose searches ran out. */
  settled: number;
  /** The weight of the others, and some of them. */
  openWeight: number;
  open: number[];
}

/** The places that points `gap` apart fall on, when the values are laid end to end, and how many fall on each. */
function evenlyDrawn(
  values: Float64Array | null,
  length: number,
  gap: number,
  offset: number,
): Map<number, number> {
  const drawn = new Map<number, number>();
  const add = (place: number): unknown => drawn.set(place, (drawn.get(place) ?? 0) + 1);
  if (!values) for (let point = offset; point < length; point += gap) add(Math.floor(point));
  else if (gap > 0 && gap < Infinity) {
    for (let place = 0, untilNext = offset; place < values.length; place++) {
      for (untilNext -= values[place]; untilNext < 0; untilNext += gap) add(place);
    }
  }
  return drawn;
}

/** Draws vertices by their weight in `near`, and weighs by `far` what each reaches. */
function survey({ walker, random }: Session, repeat: Repeat, near: Vector, far: Vector): Side {
  const { vectors } = walker;
  const ends = far.ids ? vectors.toDense(far) : far.values;
  const search = searcher(walker, automatonOf(repeat, false), SHORT_ARCS);
  const gap = vectors.sum(near) / DRAWS;
  const side: Side = { settled: 0, openWeight: 0, open: [] };
  for (const [place, draws] of evenlyDrawn(near.values, vectors.length, gap, random() * gap)) {
    const vertex = near.ids ? near.ids[place] : place;
    const { reached, isWhole } = search(vertex);
    if (isWhole) side.settled += draws * gap * reached.reduce((sum, end) => sum + (ends ? ends[end] : 1), 0);
    else {
      side.openWeight += draws * gap;
      side.open.push(vertex);
    }
  }
  return side;
}

/** The share of some pairs of a start and an end whose longer searches meet. */
function meetingShare({ walker, random }: Session, repeat: Repeat, starts: number[], ends: number[]): number {
  const [forward, backward] = [repeat, inverse(repeat) as Repeat].map((path) =>
    searcher(walker, automatonOf(path, false), LONG_ARCS),
  );
  const pick = (vertices: number[]): number => vertices[Math.floor(random() * vertices.length)];
  let met = 0;
  for (let round = 0; round < MEETINGS; round++) {
    const ahead = walker.vectors.constant(forward(pick(starts)).reached, 1);
    met += Number(walker.vectors.valuesAt(ahead, backward(pick(ends)).reached).includes(1));
  }
  return met / MEETINGS;
}

/** Roughly `start × repeat × end`; null if the searches say nothing. */
export function guessClosure(session: Session, start: Vector, repeat: Repeat, end: Vector): number | null {
  return session.walker.heap.scope(() => {
    const ahead = survey(session, repeat, start, end);
    if (ahead.open.length === 0) return ahead.settled;
    const behind = survey(session, inverse(repeat) as Repeat, end, start);
    if (behind.open.length === 0) return behind.settled;
    const share = meetingShare(session, repeat, ahead.open, behind.open);
    return share > 0
      ? share * ahead.openWeight * behind.openWeight + Math.max(ahead.settled, behind.settled)
      : null;
  });
}
