import type { Interval } from '../../answer/count.ts';
import { firstWhere } from '../../kernels/sorting.ts';
import type { Random } from '../../traversal/random.ts';

/** Draws places in proportion to their weights, or evenly if there are none. */
export class Urn {
  readonly total: number;
  readonly #running: Float64Array | null;
  readonly #random: Random;

  constructor(weights: Float64Array | null, length: number, random: Random) {
    this.#random = random;
    this.#running = weights && new Float64Array(length);
    let total = 0;
    if (weights && this.#running) for (let i = 0; i < length; i++) this.#running[i] = total += weights[i];
    this.total = weights ? total : length;
  }

  draw(): number {
    const running = this.#running;
    // One number has only 32 bits, too few for the lightest of millions of weights.
    const mark = (this.#random() + this.#random() / 2 ** 32) * this.total;
    return running ? firstWhere(0, running.length - 1, (i) => running[i] > mark) : Math.floor(mark);
  }
}

/** Wider than the normal's 1.96, to pay for stopping as soon as the interval looks narrow enough. */
const QUANTILE = 2.5;
/** With fewer effective draws than this, the spread of those seen says little about the rest. */
const MIN_EFFECTIVE = 12;

/** Independent draws that are not negative, and whose mean is what is wanted. */
export class Tally {
  draws = 0;
  #sum = 0;
  #squares = 0;
  #largest = 0;

  /** It counts as `times` draws, which may be less than one. */
  add(value: number, times = 1): void {
    this.draws += times;
    this.#sum += times * value;
    this.#squares += times * value * value;
    this.#largest = Math.max(this.#largest, times * value);
  }

  get mean(): number {
    return this.#sum / (this.draws || 1);
  }

  /** The variance of the mean, as a share of its square. */
  get relativeVariance(): number {
    return this.#sum > 0 ? Math.max(this.#squares / this.#sum ** 2 - 1 / this.draws, 0) : Infinity;
  }

  /**
   * A 95% interval, or null if too few draws have counted. Such means are skewed to the right, so it is the interval
   * of a gamma distribution (by Wilson and Hilferty's cube root), and its upper end allows for one more draw as large
   * as the largest (Fay and Feuer, 1997). It is never narrower than the rule of three.
   */
  get interval(): Interval | null {
    const { draws, mean } = this;
    if (!(this.#sum ** 2 >= MIN_EFFECTIVE * this.#squares && mean > 0)) return null;
    const variance = this.relativeVariance * mean ** 2;
    const end = (centre: number, spread: number, side: number): number => {
      const ninth = spread / centre ** 2 / 9;
      return centre * Math.max(1 - ninth + side * QUANTILE * Math.sqrt(ninth), 0) ** 3;
    };
    const extra = this.#largest / draws;
    const unseen = (3 * mean) / draws;
    return {
      estimate: mean,
      lower: Math.max(end(mean, variance, -1) - unseen, 0),
      upper: end(mean + extra, variance + extra ** 2, 1) + unseen,
    };
  }
}
