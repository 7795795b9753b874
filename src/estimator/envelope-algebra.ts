// Products and sums of envelopes. A product's bounds follow from Hölder's inequality, and from the pair counts
// where two of its factors are known features.
import { fixedKeys } from '../query/conditions.ts';
import type { Condition } from '../query/tree.ts';
import { Budget } from './budget.ts';
import { Envelope, FIELDS } from './envelope.ts';
import { Moments } from './moments.ts';
import { verticesPassing } from './selectivity.ts';
import { keyOf, type Terms } from './statistics.ts';

/** More than rounding can add up to, as a share. */
export const SLACK = 1e-9;
/** Filling in one cell costs as much as reading this many entries. */
const CELL_COST = 16;
/** The pair counts of so many factors on each side are tried. */
const PAIRED = 3;

/** Each algebra takes this over from the last, so that an answer leaves the collector little to do. */
let scratch: Float64Array | undefined;

/** Its envelopes are good only until the next algebra is made, but for those that are `kept`. */
export class EnvelopeAlgebra {
  readonly moments: Moments;
  readonly budget: Budget;
  readonly everywhere: number[];
  readonly #sizes: Int32Array;
  readonly #features = new Map<string, Envelope>();
  /** The part of `scratch` that is taken. */
  #used = 0;

  constructor(moments: Moments, budget: Budget) {
    this.moments = moments;
    this.budget = budget;
    this.#sizes = moments.statistics.data.cells.sizes;
    this.everywhere = moments.statistics.derived('cells', 1, () => [...this.#sizes.keys()]);
  }

  /** Envelopes that the summary keeps. They cost a query the same whether or not it is the first to ask. */
  kept(key: string, cost: number, make: (algebra: EnvelopeAlgebra) => Envelope[]): Envelope[] {
    const { statistics } = this.moments;
    this.budget.spend(cost);
    return statistics.derived(`envelopes ${key}`, 2 * FIELDS, () => {
      const budget = new Budget(Infinity);
      const algebra = new EnvelopeAlgebra(new Moments(statistics, budget), budget);
      algebra.#used = Infinity;
      return make(algebra);
    });
  }

  /** So many zeros for each cell. */
  zeros(fields: number): Float64Array {
    const length = fields * this.#sizes.length;
    this.budget.spend(length / 2);
    scratch ??= new Float64Array(1 << 19);
    const start = this.#used;
    return (this.#used += length) > scratch.length
      ? new Float64Array(length)
      : scratch.subarray(start, this.#used).fill(0);
  }

  /** An envelope in which these cells are about to be filled in. */
  blank(factors: Terms[], cells: number[]): Envelope {
    this.budget.spend(CELL_COST * cells.length + 1000);
    return new Envelope(factors, this.zeros(FIELDS));
  }

  constant(lower: number, upper: number): Envelope {
    const out = this.blank([], this.everywhere);
    for (const cell of this.everywhere) {
      out.sum[cell] = this.#sizes[cell] * upper;
      out.squares[cell] = out.sum[cell] * upper;
      out.leastSum[cell] = this.#sizes[cell] * lower;
      out.max[cell] = out.high[cell] = upper;
      out.min[cell] = out.low[cell] = lower;
    }
    return out.sealed(this.everywhere);
  }

  feature(terms: Terms): Envelope {
    const key = keyOf(terms);
    const known =
      this.#features.get(key) ?? this.kept(key, 4 * this.#sizes.length, (own) => [own.#feature(terms)])[0];
    this.#features.set(key, known);
    return known;
  }

  #feature(terms: Terms): Envelope {
    const { sums, maxima, minima } = this.moments.profile(terms);
    const squares = this.moments.pair(terms, terms);
    const cells = positiveIn(sums);
    const out = this.blank([terms], cells);
    for (const cell of cells) {
      out.sum[cell] = out.leastSum[cell] = sums[cell];
      out.squares[cell] = squares[cell];
      out.max[cell] = maxima[cell];
      out.min[cell] = minima[cell];
      out.low[cell] = out.high[cell] = 1;
    }
    out.origin = 'feature';
    return out.sealed(cells);
  }

  passing(condition: Condition): Envelope {
    const { lower, upper } = verticesPassing(this.moments.statistics.data, condition);
    const cells = positiveIn(upper);
    const out = this.blank([], cells);
    for (const cell of cells) out.indicate(cell, lower[cell], upper[cell], this.#sizes[cell]);
    return out.sealed(cells, fixedKeys(condition)?.length);
  }

  /** For a number that is anywhere from 0 up to this one. */
  atMost(whole: Envelope): Envelope {
    const out = this.blank(whole.factors, whole.support);
    for (const field of ['sum', 'squares', 'max', 'high'] as const) out[field].set(whole[field]);
    if (whole.origin && whole.origin !== 'feature') out.origin = { ...whole.origin, isWhole: false };
    return out.sealed(whole.support, whole.total);
  }

  times(x: Envelope, y: Envelope): Envelope {
    const [few, many] = x.support.length < y.support.length ? [x, y] : [y, x];
    const cells: number[] = [];
    for (const cell of few.support) if (many.sum[cell] !== 0) cells.push(cell);
    const out = this.blank([...x.factors, ...y.factors], cells);
    for (const c of cells) {
      out.sum[c] = Math.min(x.sum[c] * y.max[c], y.sum[c] * x.max[c], Math.sqrt(x.squares[c] * y.squares[c]));
      out.squares[c] = Math.min(x.squares[c] * y.max[c] * y.max[c], y.squares[c] * x.max[c] * x.max[c]);
      out.max[c] = x.max[c] * y.max[c];
      const overlap = x.leastSum[c] / x.max[c] + y.leastSum[c] / y.max[c] - this.#sizes[c] * (1 + SLACK);
      out.leastSum[c] = Math.max(x.leastSum[c] * y.min[c], y.leastSum[c] * x.min[c], overlap);
      // The product of the means, give or take that of the deviations. NaN narrows nothing.
      const size = this.#sizes[c];
      const spread = Math.sqrt(
        (x.squares[c] * (1 + SLACK) - (x.leastSum[c] * x.leastSum[c]) / size) *
          (y.squares[c] * (1 + SLACK) - (y.leastSum[c] * y.leastSum[c]) / size),
      );
      const most = (x.sum[c] * y.sum[c]) / size + spread;
      const least = (x.leastSum[c] * y.leastSum[c]) / size - spread;
      if (most < out.sum[c]) out.sum[c] = most;
      if (least > out.leastSum[c]) out.leastSum[c] = least;
      out.min[c] = x.min[c] * y.min[c];
      out.low[c] = x.low[c] * y.low[c];
      out.high[c] = x.high[c] * y.high[c];
    }
    const split = x.factors.length;
    for (let i = Math.max(0, split - PAIRED); i < split; i++)
      for (let j = split; j < Math.min(out.factors.length, split + PAIRED); j++)
        this.#narrowByPair(out, cells, i, j);
    out.sealed(cells, Math.min(greatestProduct(x, y, cells), greatestProduct(y, x, cells)));

    const [walk, degrees] = x.origin === 'feature' ? [y.origin, x] : [x.origin, y];
    if (!walk || walk === 'feature' || degrees.origin !== 'feature') return out;
    const paths = this.moments.statistics.triple(walk.before, walk.edge, degrees.factors[0]);
    out.total = Math.min(out.total, paths ?? Infinity);
    if (walk.isWhole && paths !== null) out.leastTotal = paths;
    return out;
  }

  /** Their sum, as one envelope that has forgotten its factors. */
  added(parts: Envelope[]): Envelope {
    if (parts.length === 1) return parts[0];
    const out = this.blank(
      [],
      parts.flatMap(({ support }) => support),
    );
    for (const part of parts) {
      for (const cell of part.support) {
        out.sum[cell] += part.sum[cell];
        // Minkowski's inequality.
        out.squares[cell] += part.squares[cell] + 2 * Math.sqrt(out.squares[cell] * part.squares[cell]);
        out.leastSum[cell] += part.leastSum[cell];
        out.high[cell] = out.max[cell] += part.max[cell];
        out.low[cell] = out.min[cell] += part.min[cell];
      }
    }
    return out.sealed(
      this.everywhere,
      parts.reduce((sum, { total }) => sum + total, 0),
    );
  }

  /** 1 where the number is not zero; with `isNegated`, where it is. */
  indicator(of: Envelope, isNegated: boolean): Envelope {
    const profiles = of.factors.map((terms) => this.moments.profile(terms));
    const isOneFeature =
      profiles.length > 0 && of.factors.every((terms) => isSameFeature(terms, of.factors[0]));
    const cells = isNegated ? this.everywhere : of.support;
    const out = this.blank([], cells);
    for (const cell of cells) {
      const size = this.#sizes[cell];
      let upper = Math.min(size, Math.floor(of.sum[cell] * (1 + SLACK)));
      for (const { holders } of profiles) upper = Math.min(upper, holders[cell]);
      let lower = 0;
      if (of.min[cell] > 0) lower = size;
      else if (isOneFeature && of.low[cell] > 0) lower = profiles[0].holders[cell];
      else if (of.leastSum[cell] > 0)
        lower = Math.ceil(
          of.leastSum[cell] * Math.max(1 / of.max[cell], of.leastSum[cell] / of.squares[cell]) * (1 - SLACK),
        );
      if (isNegated) out.indicate(cell, size - upper, size - lower, size);
      else out.indicate(cell, lower, upper, size);
    }
    return out.sealed(cells, isNegated ? Infinity : of.total);
  }

  /** The sum of the product of two factors is known, and the others lie between their least and greatest. */
  #narrowByPair(out: Envelope, cells: number[], i: number, j: number): void {
    const { factors } = out;
    this.budget.spend(2 * factors.length * cells.length);
    const sums = this.moments.pair(factors[i], factors[j]);
    const others = factors.filter((_, k) => k !== i && k !== j);
    const greatest = others.map((terms) => this.moments.profile(terms).maxima);
    // A factor that is one of the two again is not zero where they count.
    const least = others.map(
      (terms) =>
        this.moments.profile(terms)[
          isSameFeature(terms, factors[i]) || isSameFeature(terms, factors[j]) ? 'leastHeld' : 'minima'
        ],
    );
    for (const cell of cells) {
      let lower = out.low[cell] * sums[cell];
      let upper = out.high[cell] * sums[cell];
      for (let k = 0; k < others.length; k++) {
        lower *= least[k][cell];
        upper *= greatest[k][cell];
      }
      out.sum[cell] = Math.min(out.sum[cell], upper);
      out.leastSum[cell] = Math.max(out.leastSum[cell], lower);
    }
  }
}

function positiveIn(values: Float64Array): number[] {
  const cells: number[] = [];
  for (let cell = 0; cell < values.length; cell++) if (values[cell] > 0) cells.push(cell);
  return cells;
}

function isSameFeature(a: Terms, b: Terms): boolean {
  return a.length === 1 && b.length === 1 && a[0][0] === b[0][0];
}

/** The sum of x × y is greatest if all that there is of x lies in the cells where y can be greatest. */
function greatestProduct(x: Envelope, y: Envelope, cells: number[]): number {
  const byMagnitude = new Array<number>(33).fill(0);
  for (const cell of cells) byMagnitude[32 - Math.clz32(Math.min(y.max[cell], 2 ** 31))] += x.sum[cell];
  let magnitude = 32;
  for (let left = x.total; magnitude >= 0 && (left -= byMagnitude[magnitude]) > 0;) magnitude--;
  if (magnitude < 0) return Infinity;
  // This holds for any threshold. It is least near the one at which x runs out.
  const threshold = Math.floor(0.75 * 2 ** magnitude);
  let total = threshold * x.total;
  for (const cell of cells) total += x.sum[cell] * Math.max(0, y.max[cell] - threshold);
  return total;
}
