// Takes an envelope at a path's sources to its targets. The result is a sum of envelopes.
import { isNullable } from '../query/path.ts';
import type { Edge, Path, Repeat } from '../query/tree.ts';
import { ENDS, simpleRepeatLabel, SOURCE, TARGET } from '../summary/features.ts';
import { SLACK, type EnvelopeAlgebra } from './envelope-algebra.ts';
import type { Envelope } from './envelope.ts';
import { boundsOf } from './path-bounds.ts';
import { endOf, type Terms } from './statistics.ts';

/** Null is 1 everywhere. */
export type Envelopes = Envelope[] | null;

/** More envelopes than this are added into one. */
const MAX_PARTS = 4;
/** A link costs as much as reading this many entries. */
const LINK_COST = 6;

export function multiplied(algebra: EnvelopeAlgebra, left: Envelopes, right: Envelopes): Envelopes {
  if (!left || !right) return left ?? right;
  if (left.length * right.length <= 2 * MAX_PARTS)
    return left.flatMap((a) => right.map((b) => algebra.times(a, b)));
  return left.length > right.length
    ? multiplied(algebra, [algebra.added(left)], right)
    : multiplied(algebra, left, [algebra.added(right)]);
}

export function along(algebra: EnvelopeAlgebra, path: Path, from: Envelopes): Envelopes {
  const parts = step(algebra, path, from);
  return parts && parts.length > MAX_PARTS ? [algebra.added(parts)] : parts;
}

function step(algebra: EnvelopeAlgebra, path: Path, from: Envelopes): Envelopes {
  const { statistics } = algebra.moments;
  switch (path.kind) {
    case 'test':
      return multiplied(algebra, from, [algebra.passing(path.filter)]);
    case 'sequence':
      return path.parts.reduce((at, part) => along(algebra, part, at), from);
    case 'choice':
      return path.parts.flatMap((part) => along(algebra, part, from) ?? [algebra.constant(1, 1)]);
    case 'edge': {
      if (!path.labels.every((label) => statistics.covers(label))) return [unknownStep(algebra, path, from)];
      const arrived = alongEdges(algebra, path, from);
      return [path.filter ? algebra.atMost(arrived) : arrived];
    }
    case 'repeat':
      return alongRepeat(algebra, path, from);
  }
}

function alongRepeat(algebra: EnvelopeAlgebra, repeat: Repeat, from: Envelopes): Envelope[] {
  const { statistics } = algebra.moments;
  const { features } = statistics;
  const label = simpleRepeatLabel(repeat);
  const edge = repeat.path;
  if (label === null || edge.kind !== 'edge' || !statistics.covers(label))
    return [unknownStep(algebra, repeat, from)];
  const hasAny = (feature: number): boolean => statistics.sum(feature) > 0;
  const near = alongEdges(algebra, edge, from);
  const parts = [hasAny(features.repeats(label, SOURCE)) ? algebra.atMost(near) : near];
  if (repeat.min === 0) parts.push(...(from ?? [algebra.constant(1, 1)]));
  else if (hasAny(features.cyclic(label)))
    parts.push(...(multiplied(algebra, from, [algebra.feature([[features.cyclic(label), 1]])]) ?? []));
  const [out, into] = ENDS.map((end): Terms => [[features.far(label, endOf(edge.backward, end)), 1]]);
  if (repeat.max > 1 && hasAny(out[0][0])) parts.push(alongPairs(algebra, out, into, from));
  return parts;
}

/** By the pairs that `out` counts: how many leave each vertex, what each carries, and what they carry in all. */
function leaving(
  algebra: EnvelopeAlgebra,
  out: Terms,
  from: Envelope[],
): Record<'degrees' | 'carried' | 'sent', Envelope> {
  const degrees = algebra.feature(out);
  const sent = algebra.added(from.map((part) => algebra.times(part, degrees)));
  return { degrees, carried: algebra.added(from), sent };
}

function alongEdges(algebra: EnvelopeAlgebra, edge: Edge, from: Envelopes): Envelope {
  const { statistics } = algebra.moments;
  const into = algebra.feature(statistics.degrees(edge, TARGET));
  if (!from) return into;
  const { degrees, carried, sent } = leaving(algebra, statistics.degrees(edge, SOURCE), from);
  const { offsets, froms, tos, weights } = statistics.data.cells.links;
  const [near, far] = edge.backward ? [tos, froms] : [froms, tos];
  const out = algebra.blank(into.factors, into.support);
  const { sum, squares, leastSum, low, high } = out;
  for (const cell of into.support) low[cell] = Infinity;
  // What a link needs of the cell that it leaves, side by side.
  const sources = algebra.zeros(6);
  for (const at of degrees.support) {
    sources[6 * at] = carried.min[at];
    sources[6 * at + 1] = sent.sum[at];
    sources[6 * at + 2] = carried.max[at];
    sources[6 * at + 3] = carried.squares[at] * degrees.max[at];
    // The cell's other edges can carry only so much of what it sends. The margin is for rounding.
    sources[6 * at + 4] = sent.leastSum[at] * (1 - SLACK);
    sources[6 * at + 5] = degrees.sum[at];
  }
  for (const label of edge.labels) {
    algebra.budget.spend(LINK_COST * (offsets[label + 1] - offsets[label]));
    for (let k = offsets[label], end = offsets[label + 1]; k < end; k++) {
      const at = 6 * near[k];
      const to = far[k];
      const min = sources[at];
      if (min < low[to]) low[to] = min;
      const all = sources[at + 1];
      if (all === 0) continue;
      // Comparisons, since Math.min and Math.max take twice as long here.
      const weight = weights[k];
      const max = sources[at + 2];
      const share = weight * max < all ? weight * max : all;
      sum[to] += share;
      squares[to] += share * max < sources[at + 3] ? share * max : sources[at + 3];
      const rest = sources[at + 4] - (sources[at + 5] - weight) * max;
      leastSum[to] += rest > weight * min ? rest : weight * min;
      if (max > high[to]) high[to] = max;
    }
  }
  for (const cell of into.support) {
    // By Cauchy and Schwarz, the square of a sum of d numbers is at most d times the sum of their squares.
    squares[cell] = Math.min(into.max[cell] * squares[cell], high[cell] * high[cell] * into.squares[cell]);
    out.max[cell] = Math.min(into.max[cell] * high[cell], Math.sqrt(squares[cell]));
    out.min[cell] = into.min[cell] * low[cell];
  }
  if (from.length === 1 && from[0].origin === 'feature')
    out.origin = { before: from[0].factors[0], edge, isWhole: true };
  return out.sealed(into.support, sent.total);
}

/** Along different pairs, of which only the number at each end is known. */
function alongPairs(algebra: EnvelopeAlgebra, sources: Terms, targets: Terms, from: Envelopes): Envelope {
  const into = algebra.feature(targets);
  if (!from) return into;
  const { degrees, carried, sent } = leaving(algebra, sources, from);
  let [high, low, all, squares] = [0, Infinity, 0, 0];
  for (const cell of degrees.support) low = Math.min(low, carried.min[cell]);
  for (const cell of sent.support) {
    high = Math.max(high, carried.max[cell]);
    all += Math.min(carried.sum[cell], sent.sum[cell]);
    squares += Math.min(sent.sum[cell] * carried.max[cell], carried.squares[cell] * degrees.max[cell]);
  }
  const { holders } = algebra.moments.profile(targets);
  const out = algebra.blank([targets], into.support);
  for (const cell of into.support) {
    out.max[cell] = Math.min(into.max[cell] * high, all);
    out.sum[cell] = Math.min(
      into.sum[cell] * high,
      sent.total,
      Math.sqrt(into.sum[cell] * squares),
      out.max[cell] * holders[cell],
    );
    out.squares[cell] = Math.min(into.max[cell] * squares, high ** 2 * into.squares[cell]);
    out.leastSum[cell] = into.sum[cell] * low;
    out.min[cell] = into.min[cell] * low;
    out.low[cell] = low;
    out.high[cell] = high;
  }
  return out.sealed(into.support, sent.total);
}

/** Along a path that has only whole-graph bounds. */
function unknownStep(algebra: EnvelopeAlgebra, path: Path, from: Envelopes): Envelope {
  const { statistics } = algebra.moments;
  const { upper, maxIn, maxOut } = boundsOf(statistics, path);
  const carried = from ? algebra.added(from) : algebra.constant(1, 1);
  const most = carried.support.reduce((max, cell) => Math.max(max, carried.max[cell]), 0);
  const total = Math.min(upper * most, carried.total * maxOut);
  const max = Math.min(maxIn * most, path.kind === 'repeat' ? carried.total : Infinity);
  const out = algebra.blank([], algebra.everywhere);
  for (const cell of algebra.everywhere)
    out.sum[cell] = Math.min(total, statistics.data.cells.sizes[cell] * max);
  out.squares.fill(Infinity);
  out.max.fill(max);
  out.high.fill(max);
  if (isNullable(path)) {
    out.leastSum.set(carried.leastSum);
    out.min.set(carried.min);
    out.low.set(carried.min);
  }
  return out.sealed(algebra.everywhere, total);
}
