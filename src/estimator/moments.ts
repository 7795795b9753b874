// The sum over each cell of a product of features. A summary holds that for one or two; for more it is estimated.
import type { Budget } from './budget.ts';
import { keyOf, ONE, UNIT, type Statistics, type Terms } from './statistics.ts';
import { workspaceOf, type Vector, type Workspace } from './workspace.ts';

/** What one cell's vertices are known to hold of some terms. */
export interface Profile {
  sums: Vector;
  /** At most this many are not zero, and none is above `maxima`. */
  holders: Vector;
  maxima: Vector;
  /** If no term is negative: none is below `minima`, and none that is not zero is below `leastHeld`. */
  minima: Vector;
  leastHeld: Vector;
}

/** Charges one query once for each thing that it reads. Its arrays must not be changed. */
export class Moments {
  readonly statistics: Statistics;
  readonly space: Workspace;
  readonly #budget: Budget;
  readonly #pairs = new Map<number, Vector>();
  readonly #profiles = new Map<number, Profile>();

  constructor(statistics: Statistics, budget: Budget) {
    this.#budget = budget;
    this.statistics = statistics;
    this.space = workspaceOf(statistics);
  }

  pair(a: Terms, b: Terms = UNIT): Vector {
    const key = this.#keyOf(a, b);
    let sums = this.#pairs.get(key);
    if (sums) return sums;
    this.#budget.spend(this.statistics.costOf(a, b));
    this.#pairs.set(key, (sums = this.unpaid(a, b, key)));
    return sums;
  }

  /** `pair`, for a caller that has paid already. */
  unpaid(a: Terms, b: Terms = UNIT, key = this.#keyOf(a, b)): Vector {
    const { space, statistics } = this;
    // Whichever way round the first query asks, the sums must be rounded alike.
    return space.kept(key, () =>
      space.lasting(keyOf(a) > keyOf(b) ? statistics.byCell(b, a) : statistics.byCell(a, b)),
    );
  }

  profile(terms: Terms): Profile {
    const id = this.space.idOf(terms);
    let profile = this.#profiles.get(id);
    if (profile) return profile;
    const sums = this.pair(terms);
    profile = this.space.kept(-1 - 2 * id, () => this.#profileOf(terms, sums));
    this.#profiles.set(id, profile);
    return profile;
  }

  /** Numbers the unordered pairs from 0 up. */
  #keyOf(a: Terms, b: Terms): number {
    const left = this.space.idOf(a);
    const right = this.space.idOf(b);
    const greater = Math.max(left, right);
    return (greater * (greater + 1)) / 2 + Math.min(left, right);
  }

  #profileOf(terms: Terms, sums: Vector): Profile {
    const { cellCount, data } = this.statistics;
    const { sizes, totals } = data.cells;
    const [holders, maxima, minima, leastHeld] = [0, 0, 0, 0].map(() => this.space.lasting([]));
    for (const [feature, factor] of terms) {
      if (factor <= 0) continue;
      if (feature === ONE) {
        holders.set(sizes);
        for (let cell = 0; cell < cellCount; cell++) maxima[cell] += factor;
        continue;
      }
      const isImplied = terms.length > 1 && this.statistics.impliesDegree(feature);
      for (let k = totals.offsets[feature], end = totals.offsets[feature + 1]; k < end; k++) {
        const cell = totals.groups[k];
        maxima[cell] += factor * totals.maxima[k];
        // The others are at most the greatest.
        const least = Math.max(
          totals.minima?.[k] ?? 1,
          totals.sums[k] - (totals.holders[k] - 1) * totals.maxima[k],
        );
        if (totals.holders[k] === sizes[cell]) minima[cell] += factor * least;
        leastHeld[cell] = terms.length === 1 ? factor * least : Math.max(1, minima[cell]);
        if (!isImplied) holders[cell] = Math.min(sizes[cell], holders[cell] + totals.holders[k]);
      }
    }
    return { sums, holders, maxima, minima, leastHeld };
  }

  /** The product of `factors`, at the vertices where none of `masks` is zero. */
  product(factors: Terms[], masks: Terms[]): Vector {
    if (factors.length <= 2 && masks.length === 0) return this.pair(factors[0] ?? UNIT, factors[1]);
    const { kernels, arena, sizes, bytes } = this.space;
    const all = factors.concat(masks);
    const profiles = all.map((terms) => this.profile(terms));
    let product = factors.length > 0 ? this.pair(factors[0], factors[1]) : profiles[0].holders;
    for (let next = Math.max(1, Math.min(2, factors.length)); next < all.length; next++) {
      this.#budget.spend((next + 1) * (sizes.length + 400));
      const earlier: number[] = [];
      for (let other = 0; other < next; other++) {
        const { sums, holders } = profiles[other];
        earlier.push(this.pair(all[other], all[next]).byteOffset, sums.byteOffset, holders.byteOffset);
      }
      const { sums, holders, maxima } = profiles[next];
      const out = this.space.blank();
      // prettier-ignore
      kernels.extendProduct(out.byteOffset, product.byteOffset, sums.byteOffset, holders.byteOffset,
        maxima.byteOffset, sizes.byteOffset, arena.listed(earlier), next, factors.length, bytes);
      product = out;
    }
    return product;
  }
}
