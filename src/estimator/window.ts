// Counts a short run of a chain straight from the statistics: this is where a summary is exact.
import type { Condition, Edge, Path } from '../query/tree.ts';
import { SOURCE, TARGET } from '../summary/features.ts';
import { SAMPLED_SPREAD } from '../summary/reach.ts';
import { spreadOf } from '../summary/triples.ts';
import { point, type Interval } from '../answer/count.ts';
import { verticesPassing } from './selectivity.ts';
import { UNIT, type Statistics, type Terms } from './statistics.ts';

/** The most parts in a window: a step, two filters (one for a region), and a step. */
export const WINDOW = 4;

/** Bounds for up to two steps that meet at filters, for three or four plain edges, or for a closure between two; null for anything else. */
export function countWindow(statistics: Statistics, parts: Path[]): Interval | null {
  const [first, middle, last] = parts;
  if (parts.length === 3 && middle.kind === 'edge') {
    const [before, after] = [statistics.terms(first, TARGET), statistics.terms(last, SOURCE)];
    const count =
      before && after && statistics.terms(middle, SOURCE) && statistics.triple(before, middle, after);
    return count === null ? null : point(count);
  }
  if (parts.length === 3 && middle.kind === 'repeat') {
    const [before, after] = [statistics.terms(first, TARGET), statistics.terms(last, SOURCE)];
    const count = before && after && statistics.closureTriple(before, middle, after);
    return count === null ? null : point(count);
  }
  if (parts.length === 4 && parts.every((part) => part.kind === 'edge')) return fourEdges(statistics, parts);
  const start = first && first.kind !== 'test' ? 1 : 0;
  const end =
    parts.length > start && parts[parts.length - 1].kind !== 'test' ? parts.length - 1 : parts.length;
  const filters: Condition[] = [];
  for (let k = start; k < end; k++) {
    const part = parts[k];
    if (part.kind !== 'test') return null;
    filters.push(part.filter);
  }
  const before = start > 0 ? statistics.terms(first, TARGET) : UNIT;
  const after = end < parts.length ? statistics.terms(parts[end], SOURCE) : UNIT;
  if (!before || !after) return null;
  if (filters.length === 0 && parts.length < 2) return oneStep(statistics, before);

  const { estimate, lower, upper } =
    filters.length > 0
      ? filtered(statistics, before, filters, after)
      : point(statistics.product(before, after));
  const slack = roundingOf(statistics, before, after);
  const spread = spreadBySampling(statistics, before) * spreadBySampling(statistics, after);
  return { estimate, lower: Math.max(0, lower - slack) / spread, upper: (upper + slack) * spread };
}

/**
 * Weigh each middle vertex by its paths of the two inner edges. The count is then the weighted sum of x × y, where x
 * is the mean number of ways on at one side and y at the other. Triples give the means of both, and by Cauchy and
 * Schwarz their covariance is at most the product of their deviations. It is just that if the two sides are the same.
 */
function fourEdges(statistics: Statistics, [first, second, third, last]: Edge[]): Interval | null {
  const { values, spreads } = statistics.data.cells.triples;
  const [outer, onward] = [statistics.terms(first, TARGET), statistics.terms(last, SOURCE)];
  const [arriving, leaving] = [statistics.terms(second, TARGET), statistics.terms(third, SOURCE)];
  if (!spreads || !outer || !onward || !arriving || !leaving) return null;
  if (!statistics.hasTriples(outer, second, leaving) || !statistics.hasTriples(arriving, third, onward))
    return null;
  if (outer.length * arriving.length * leaving.length * onward.length > 256) return null;
  /** For the edge that leaves the middle by `near`, with `other` at the middle and each of `far` at its far end. */
  const side = (near: number, other: number, far: Terms): { sum: number; deviation: number } => {
    let [sum, deviation] = [0, 0];
    for (const [feature] of far) {
      const k = statistics.tripleAt(other, near >> 1, near % 2 === TARGET, feature);
      if (k < 0) continue;
      sum += values[k];
      deviation += values[k] * spreadOf((spreads[k] >>> (16 * (near % 2))) & 0xffff);
    }
    return { sum, deviation };
  };
  const total = point(0);
  for (const [f] of arriving) {
    for (const [g] of leaving) {
      const [x, y] = [side(f, g, outer), side(g, f, onward)];
      if (x.sum === 0 || y.sum === 0) continue;
      const weight = statistics.product([[f, 1]], [[g, 1]]);
      const [mean, slack] = [(x.sum * y.sum) / weight, (x.deviation * y.deviation) / weight];
      const isMirrored = f === g && outer.length === 1 && outer.join() === onward.join();
      total.estimate += isMirrored ? mean + slack : mean;
      total.lower += isMirrored ? mean * (1 - 1e-5) + slack * 0.998 : Math.max(0, mean - slack);
      total.upper += mean + slack;
    }
  }
  return {
    estimate: total.estimate,
    lower: Math.ceil(total.lower * (1 - 1e-9)),
    upper: Math.floor(total.upper * (1 + 1e-9)),
  };
}

function spreadBySampling({ sampled }: Statistics, terms: Terms): number {
  return sampled.size > 0 && terms.some(([feature]) => sampled.has(feature)) ? SAMPLED_SPREAD : 1;
}

function oneStep(statistics: Statistics, terms: Terms): Interval {
  const total = point(0);
  for (const [feature, factor] of terms) {
    // Sampled features are only ever added.
    const { estimate, lower, upper } = statistics.sampled.get(feature) ?? point(statistics.sum(feature));
    total.estimate += factor * estimate;
    total.lower += factor * lower;
    total.upper += factor * upper;
  }
  return total;
}

/** Terms may be subtracted, so a small count can come from sums that a double rounds. */
function roundingOf(statistics: Statistics, before: Terms, after: Terms): number {
  const weigh = (terms: Terms, of: (feature: number) => number): number =>
    terms.reduce((sum, [f]) => sum + of(f), 0);
  const most = weigh(before, (f) => statistics.sum(f)) * weigh(after, (f) => statistics.maximum(f));
  if (most <= Number.MAX_SAFE_INTEGER) return 0;
  const positive = (terms: Terms): Terms => terms.map(([feature]) => [feature, 1]);
  const size = statistics.product(positive(before), positive(after));
  return size <= Number.MAX_SAFE_INTEGER ? 0 : size * 1e-7;
}

function filtered(statistics: Statistics, before: Terms, filters: Condition[], after: Terms): Interval {
  const { sizes } = statistics.data.cells;
  const passing = verticesPassing(
    statistics.data,
    filters.length === 1 ? filters[0] : { kind: 'all', parts: filters },
  );
  const isBare = before === UNIT && after === UNIT;
  const { cells, sums } = statistics.sparse(before, after);
  const { estimate: expected, lower: least, upper: most } = passing;
  let estimate = 0;
  let lower = 0;
  let upper = 0;
  for (let k = 0; k < cells.length; k++) {
    const cell = cells[k];
    if (most[cell] === 0) continue;
    estimate += (sums[k] * expected[cell]) / sizes[cell];
    lower += isBare ? least[cell] : least[cell] === sizes[cell] ? sums[k] : 0;
    upper += isBare ? most[cell] : sums[k];
  }
  return { estimate, lower, upper };
}
