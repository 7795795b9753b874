// The sum over each cell of a product of features. A summary holds that for one or two; for more it is estimated.
import type { Budget } from './budget.ts';
import { keyOf, ONE, UNIT, type Statistics, type Terms } from './statistics.ts';

/** What one cell's vertices are known to hold of some terms. */
export interface Profile {
  sums: Float64Array;
  /** At most this many are not zero, and none is above `maxima`. */
  holders: Float64Array;
  maxima: Float64Array;
  /** If no term is negative: none is below `minima`, and none that is not zero is below `leastHeld`. */
  minima: Float64Array;
  leastHeld: Float64Array;
}

/** Charges one query once for each thing that it reads. Its arrays must not be changed. */
export class Moments {
  readonly statistics: Statistics;
  readonly #budget: Budget;
  readonly #pairs = new Map<string, Float64Array>();
  readonly #profiles = new Map<string, Profile>();

  constructor(statistics: Statistics, budget: Budget) {
    this.#budget = budget;
    this.statistics = statistics;
  }

  pair(a: Terms, b: Terms = UNIT): Float64Array {
    const [left, right] = [keyOf(a), keyOf(b)];
    if (left > right) return this.pair(b, a);
    const key = `${left} ${right}`;
    let sums = this.#pairs.get(key);
    if (sums) return sums;
    this.#budget.spend(this.statistics.costOf(a, b));
    this.#pairs.set(key, (sums = this.statistics.shared(a, b, key)));
    return sums;
  }

  profile(terms: Terms): Profile {
    const key = keyOf(terms);
    let profile = this.#profiles.get(key);
    if (profile) return profile;
    const sums = this.pair(terms);
    profile = this.statistics.derived(`profile ${key}`, 4, () => this.#profileOf(terms, sums));
    this.#profiles.set(key, profile);
    return profile;
  }

  #profileOf(terms: Terms, sums: Float64Array): Profile {
    const { cellCount, data } = this.statistics;
    const { sizes, totals } = data.cells;
    const [holders, maxima, minima, leastHeld] = [0, 0, 0, 0].map(() => new Float64Array(cellCount));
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
  product(factors: Terms[], masks: Terms[]): Float64Array {
    if (factors.length <= 2 && masks.length === 0) return this.pair(factors[0] ?? UNIT, factors[1]);
    const { sizes } = this.statistics.data.cells;
    const all = [...factors, ...masks];
    const profiles = all.map((terms) => this.profile(terms));
    const out = (factors.length > 0 ? this.pair(factors[0], factors[1]) : profiles[0].holders).slice();
    for (let next = Math.max(1, Math.min(2, factors.length)); next < all.length; next++) {
      this.#budget.spend((next + 1) * (out.length + 400));
      const { sums, holders, maxima } = profiles[next];
      const pairs = all.slice(0, next).map((terms) => this.pair(terms, all[next]));
      for (let cell = 0; cell < out.length; cell++) {
        if (out[cell] === 0) continue;
        // Each earlier factor shifts the chance that this one is there at all, and its size where it is.
        const mean = sums[cell] / holders[cell];
        const prior = holders[cell] / sizes[cell];
        let [likeliest, against, growth] = [prior, 1, 1];
        for (let other = 0; other < next; other++) {
          const seen = pairs[other][cell] / profiles[other].sums[cell] / mean;
          const chance = Math.min(1, seen, holders[cell] / profiles[other].holders[cell]);
          if (chance > likeliest) likeliest = chance;
          else if (chance < prior) against = Math.min(against, chance / prior);
          if (other < factors.length && seen > chance) growth *= seen / chance;
        }
        const size = next < factors.length ? Math.min(maxima[cell], mean * growth) : 1;
        out[cell] *= mean > 0 ? likeliest * against * size : 0;
      }
    }
    return out;
  }
}
