// Products and sums of envelopes. A product's bounds follow from Hölder's inequality, and from the pair counts
// where two of its factors are known features.
import { fixedKeys } from '../query/conditions.ts';
import type { Condition } from '../query/tree.ts';
import { Budget, giveUp } from './budget.ts';
import { FIELDS, type Envelope, type Fields } from './envelope.ts';
import { Moments } from './moments.ts';
import { verticesPassing } from './selectivity.ts';
import type { Statistics, Terms } from './statistics.ts';
import type { Vector, Workspace } from './workspace.ts';

/** More than rounding can add up to, as a share. */
export const SLACK = 1e-9;
/** Filling in one cell costs as much as reading this many entries. */
const CELL_COST = 16;
/** The pair counts of so many factors on each side are tried. */
const PAIRED = 3;

/** Its envelopes are good only until the next answer, but for those that are `kept`. */
export class EnvelopeAlgebra {
  readonly statistics: Statistics;
  readonly moments: Moments;
  readonly budget: Budget;
  readonly space: Workspace;
  readonly #features = new Map<number, Envelope>();

  constructor(statistics: Statistics, budget: Budget) {
    this.statistics = statistics;
    this.moments = new Moments(statistics, budget);
    this.budget = budget;
    this.space = this.moments.space;
  }

  /** Envelopes that the summary keeps. They cost a query the same whether or not it is the first to ask. */
  kept(key: string | number, cost: number, make: (algebra: EnvelopeAlgebra) => Envelope[]): Envelope[] {
    const { space } = this;
    this.budget.spend(cost);
    return space.kept(key, () =>
      make(new EnvelopeAlgebra(this.statistics, new Budget(Infinity))).map((envelope) => {
        const address = space.arena.allocate(envelope.bytes);
        space.kernels.copy(address, envelope.address, envelope.bytes);
        return { ...envelope, address };
      }),
    );
  }

  /** Pays for an envelope in which so many cells are filled in. */
  charge(cells: number): void {
    this.budget.spend(CELL_COST * cells + (FIELDS.length * this.statistics.cellCount) / 2 + 1400);
  }

  /** Finishes what a kernel has drafted. */
  sealed(address: number, factors: Terms[], total = Infinity): Envelope {
    const { report, kernels } = this.space.arena;
    kernels.sealEnvelope(address, report.byteOffset);
    // The kernels would not be sound on what has overflowed.
    if (!(report[4] < Infinity)) giveUp();
    return {
      address,
      bytes: report[3] | 0,
      cells: report[2] | 0,
      factors,
      total: Math.min(total, report[0]),
      leastTotal: report[1],
      origin: null,
    };
  }

  field({ address }: Envelope, name: keyof Fields): Vector {
    const { space } = this;
    const out = space.blank();
    space.kernels.readEnvelope(out.byteOffset, address, FIELDS.indexOf(name), space.bytes);
    return out;
  }

  ofFields(factors: Terms[], fields: Fields, total = Infinity): Envelope {
    const { space } = this;
    const [sum, squares, max, leastSum, min, low, high] = FIELDS.map((name) => fields[name].byteOffset);
    const out = space.blankEnvelope();
    space.kernels.draftEnvelope(out, sum, squares, max, leastSum, min, low, high, space.bytes);
    return this.sealed(out, factors, total);
  }

  constant(lower: number, upper: number): Envelope {
    const { space } = this;
    this.charge(this.statistics.cellCount);
    const [sum, leastSum] = [upper, lower].map((bound) => space.scaled(space.sizes, bound));
    const [max, min] = [upper, lower].map((bound) => space.scaled(space.ones, bound));
    const squares = space.scaled(sum, upper);
    return this.ofFields([], { sum, squares, max, leastSum, min, low: min, high: max });
  }

  feature(terms: Terms): Envelope {
    const id = this.space.idOf(terms);
    let known = this.#features.get(id);
    if (known) return known;
    [known] = this.kept(-2 - 2 * id, 4 * this.statistics.cellCount, (own) => [own.#feature(terms)]);
    this.#features.set(id, known);
    return known;
  }

  #feature(terms: Terms): Envelope {
    const { sums: sum, maxima: max, minima: min } = this.moments.profile(terms);
    const squares = this.moments.pair(terms, terms);
    const { ones } = this.space;
    const out = this.ofFields([terms], { sum, squares, max, leastSum: sum, min, low: ones, high: ones });
    out.origin = 'feature';
    return out;
  }

  passing(condition: Condition): Envelope {
    const { space } = this;
    const { lower, upper } = verticesPassing(this.statistics.data, condition);
    const out = this.#indicating(space.copied(lower), space.copied(upper), fixedKeys(condition)?.length);
    this.charge(out.cells);
    return out;
  }

  /** For a number that is anywhere from 0 up to this one. */
  atMost(whole: Envelope): Envelope {
    const { space } = this;
    this.charge(whole.cells);
    const address = space.blankEnvelope();
    space.kernels.draftAtMost(address, whole.address, space.bytes);
    const out = this.sealed(address, whole.factors, whole.total);
    if (whole.origin && whole.origin !== 'feature') out.origin = { ...whole.origin, isWhole: false };
    return out;
  }

  times(x: Envelope, y: Envelope): Envelope {
    const { kernels, sizes, bytes, arena } = this.space;
    const { report } = arena;
    const few = x.cells < y.cells ? x : y;
    const many = few === x ? y : x;
    const address = this.space.blankEnvelope();
    // prettier-ignore
    const cells = kernels.draftProduct(address, few.address, many.address, sizes.byteOffset, SLACK, report.byteOffset, bytes);
    const [ofFew, ofMany] = [report[0], report[1]];
    this.charge(cells);
    const factors = x.factors.concat(y.factors);
    const split = x.factors.length;
    for (let i = Math.max(0, split - PAIRED); i < split; i++)
      for (let j = split; j < Math.min(factors.length, split + PAIRED); j++)
        this.#narrowByPair(address, factors, cells, i, j);
    const total = Math.min(this.#byTotal(few, ofFew, many), this.#byTotal(many, ofMany, few));
    const out = this.sealed(address, factors, total);

    const degrees = x.origin === 'feature' ? x : y;
    const walk = (degrees === x ? y : x).origin;
    if (!walk || walk === 'feature' || degrees.origin !== 'feature') return out;
    const paths = this.statistics.triple(walk.before, walk.edge, degrees.factors[0]);
    out.total = Math.min(out.total, paths ?? Infinity);
    if (walk.isWhole && paths !== null) out.leastTotal = paths;
    return out;
  }

  /** Their sum, as one envelope that has forgotten its factors. */
  added(parts: Envelope[]): Envelope {
    if (parts.length === 1) return parts[0];
    const { space } = this;
    this.charge(parts.reduce((sum, { cells }) => sum + cells, 0));
    const out = space.blankEnvelope();
    const list = space.arena.listed(parts.map(({ address }) => address));
    space.kernels.draftSum(out, list, parts.length, space.bytes);
    return this.sealed(
      out,
      [],
      parts.reduce((sum, { total }) => sum + total, 0),
    );
  }

  /** 1 where the number is not zero; with `isNegated`, where it is. */
  indicator(of: Envelope, isNegated: boolean): Envelope {
    const { space } = this;
    const { sizes } = space;
    const profiles = of.factors.map((terms) => this.moments.profile(terms));
    const isOneFeature =
      profiles.length > 0 && of.factors.every((terms) => isSameFeature(terms, of.factors[0]));
    this.charge(isNegated ? sizes.length : of.cells);
    const [sum, squares, max, leastSum, min, low] = FIELDS.slice(0, -1).map((name) => this.field(of, name));
    const [least, most] = [space.zeros(), space.zeros()];
    for (let cell = 0; cell < sizes.length; cell++) {
      const size = sizes[cell];
      let [lower, upper] = [0, 0];
      if (sum[cell] > 0) {
        upper = Math.min(size, Math.floor(sum[cell] * (1 + SLACK)));
        for (const { holders } of profiles) upper = Math.min(upper, holders[cell]);
        if (min[cell] > 0) lower = size;
        else if (isOneFeature && low[cell] > 0) lower = profiles[0].holders[cell];
        else if (leastSum[cell] > 0)
          lower = Math.ceil(
            leastSum[cell] * Math.max(1 / max[cell], leastSum[cell] / squares[cell]) * (1 - SLACK),
          );
      }
      least[cell] = isNegated ? size - upper : lower;
      most[cell] = isNegated ? size - lower : upper;
    }
    return this.#indicating(least, most, isNegated ? Infinity : of.total);
  }

  #indicating(lower: Vector, upper: Vector, total = Infinity): Envelope {
    const { kernels, sizes, bytes } = this.space;
    const out = this.space.blankEnvelope();
    kernels.draftIndicator(out, lower.byteOffset, upper.byteOffset, sizes.byteOffset, bytes);
    return this.sealed(out, [], total);
  }

  /** A bound on the sum of x × y. It says nothing new unless x's total is less than its `sums` where y is not 0. */
  #byTotal(x: Envelope, sums: number, y: Envelope): number {
    const { kernels, report } = this.space.arena;
    return x.total < sums
      ? kernels.greatestProduct(x.address, y.address, x.total, report.byteOffset)
      : Infinity;
  }

  /** The sum of the product of two factors is known, and the others lie between their least and greatest. */
  #narrowByPair(draft: number, factors: Terms[], cells: number, i: number, j: number): void {
    const { kernels, arena } = this.space;
    this.budget.spend(2 * factors.length * cells);
    const sums = this.moments.pair(factors[i], factors[j]);
    const others: number[] = [];
    factors.forEach((terms, k) => {
      if (k === i || k === j) return;
      const { leastHeld, minima, maxima } = this.moments.profile(terms);
      // A factor that is one of the two again is not zero where they count.
      const isAgain = isSameFeature(terms, factors[i]) || isSameFeature(terms, factors[j]);
      others.push((isAgain ? leastHeld : minima).byteOffset, maxima.byteOffset);
    });
    kernels.narrowByPair(draft, sums.byteOffset, arena.listed(others), others.length / 2);
  }
}

function isSameFeature(a: Terms, b: Terms): boolean {
  return a.length === 1 && b.length === 1 && a[0][0] === b[0][0];
}
