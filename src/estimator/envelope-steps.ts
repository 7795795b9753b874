// Takes an envelope at a path's sources to its targets. The result is a sum of envelopes.
import { isNullable } from '../query/path.ts';
import type { Edge, Path, Repeat } from '../query/tree.ts';
import { ENDS, simpleRepeatLabel, SOURCE, TARGET } from '../summary/features.ts';
import { SLACK, type EnvelopeAlgebra } from './envelope-algebra.ts';
import type { Envelope, Fields } from './envelope.ts';
import { boundsOf } from './path-bounds.ts';
import { endOf, type Terms } from './statistics.ts';
import type { Vector } from './workspace.ts';

/** Null is 1 everywhere. */
export type Envelopes = Envelope[] | null;

/** More envelopes than this are added into one. */
const MAX_PARTS = 4;
/** A link costs as much as reading this many entries. */
const LINK_COST = 6;

export function multiplied(algebra: EnvelopeAlgebra, left: Envelopes, right: Envelopes): Envelopes {
  if (!left || !right) return left ?? right;
  if (left.length * right.length <= 2 * MAX_PARTS) {
    const products: Envelope[] = [];
    for (const a of left) for (const b of right) products.push(algebra.times(a, b));
    return products;
  }
  return left.length > right.length
    ? multiplied(algebra, [algebra.added(left)], right)
    : multiplied(algebra, left, [algebra.added(right)]);
}

export function along(algebra: EnvelopeAlgebra, path: Path, from: Envelopes): Envelopes {
  const parts = step(algebra, path, from);
  return parts && parts.length > MAX_PARTS ? [algebra.added(parts)] : parts;
}

function step(algebra: EnvelopeAlgebra, path: Path, from: Envelopes): Envelopes {
  const { statistics } = algebra;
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
  const { statistics } = algebra;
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
  const { statistics, space } = algebra;
  const into = algebra.feature(statistics.degrees(edge, TARGET));
  if (!from) return into;
  const { degrees, carried, sent } = leaving(algebra, statistics.degrees(edge, SOURCE), from);
  const { offsets } = statistics.data.cells.links;
  algebra.charge(into.cells);
  algebra.budget.spend(3 * statistics.cellCount);
  const tables = edge.labels.map((label) => {
    algebra.budget.spend(LINK_COST * (offsets[label + 1] - offsets[label]));
    return space.linkTable(label, edge.backward);
  });
  const [address, sources] = [space.blankEnvelope(), space.blankEnvelope()];
  // prettier-ignore
  space.kernels.draftAlongLinks(address, degrees.address, carried.address, sent.address, into.address,
    space.arena.listed(tables), tables.length, sources, SLACK, space.bytes);
  const out = algebra.sealed(address, into.factors, sent.total);
  if (from.length === 1 && from[0].origin === 'feature')
    out.origin = { before: from[0].factors[0], edge, isWhole: true };
  return out;
}

/** Along different pairs, of which only the number at each end is known. */
function alongPairs(algebra: EnvelopeAlgebra, sources: Terms, targets: Terms, from: Envelopes): Envelope {
  const into = algebra.feature(targets);
  if (!from) return into;
  const { degrees, carried, sent } = leaving(algebra, sources, from);
  const { space } = algebra;
  const fields = (of: Envelope, ...names: (keyof Fields)[]): Vector[] =>
    names.map((name) => algebra.field(of, name));
  const [fans, sentSums] = [algebra.field(degrees, 'max'), algebra.field(sent, 'sum')];
  const [ownSums, ownSquares, ownMaxima, ownMinima] = fields(carried, 'sum', 'squares', 'max', 'min');
  let [high, low, all, allSquares] = [0, Infinity, 0, 0];
  for (let cell = 0; cell < fans.length; cell++) {
    if (fans[cell] === 0) continue;
    low = Math.min(low, ownMinima[cell]);
    if (sentSums[cell] === 0) continue;
    high = Math.max(high, ownMaxima[cell]);
    all += Math.min(ownSums[cell], sentSums[cell]);
    allSquares += Math.min(sentSums[cell] * ownMaxima[cell], ownSquares[cell] * fans[cell]);
  }
  const { holders } = algebra.moments.profile(targets);
  algebra.charge(into.cells);
  // Those of `into`, to be written over.
  const [sum, squares, max, min] = fields(into, 'sum', 'squares', 'max', 'min');
  const leastSum = space.scaled(sum, low);
  for (let cell = 0; cell < sum.length; cell++) {
    if (sum[cell] === 0) continue;
    squares[cell] = Math.min(max[cell] * allSquares, high ** 2 * squares[cell]);
    max[cell] = Math.min(max[cell] * high, all);
    sum[cell] = Math.min(
      sum[cell] * high,
      sent.total,
      Math.sqrt(sum[cell] * allSquares),
      max[cell] * holders[cell],
    );
    min[cell] *= low;
  }
  const each = { low: space.scaled(space.ones, low), high: space.scaled(space.ones, high) };
  return algebra.ofFields([targets], { sum, squares, max, leastSum, min, ...each }, sent.total);
}

/** Along a path that has only whole-graph bounds. */
function unknownStep(algebra: EnvelopeAlgebra, path: Path, from: Envelopes): Envelope {
  const { statistics, space } = algebra;
  const { upper, maxIn, maxOut } = boundsOf(statistics, path);
  const carried = from ? algebra.added(from) : algebra.constant(1, 1);
  const most = algebra.field(carried, 'max').reduce((a, b) => Math.max(a, b), 0);
  const total = Math.min(upper * most, carried.total * maxOut);
  const greatest = Math.min(maxIn * most, path.kind === 'repeat' ? carried.total : Infinity);
  algebra.charge(statistics.cellCount);
  const sum = space.scaled(space.sizes, greatest);
  for (let cell = 0; cell < sum.length; cell++) if (total < sum[cell]) sum[cell] = total;
  const [max, squares] = [space.scaled(space.ones, greatest), space.zeros().fill(Infinity)];
  const staying = (name: keyof Fields): Vector =>
    isNullable(path) ? algebra.field(carried, name) : space.zeros();
  const [leastSum, min] = [staying('leastSum'), staying('min')];
  return algebra.ofFields([], { sum, squares, max, leastSum, min, low: min, high: max }, total);
}
