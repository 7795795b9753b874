// Finishes a search exactly from one root after another, in a random order that favours the important ones, so that
// it is a sample at every stage and the exact count at the end. Each root draws a priority, a uniform number over its
// importance, and those under a rising level are counted (sequential Poisson sampling: Ohlsson, 1998). None is counted
// twice, and the heavy ones are soon certain to be in, which takes them out of the variance.
import type { Interval } from '../../answer/count.ts';
import type { Execution } from '../execution.ts';
import { SearchRun } from '../search-blocks.ts';
import { Tally } from './draws.ts';
import type { Roots } from './importance.ts';

/** Levels are the floats from 1 up with three bits after the point. The last takes all that is left. */
const LEVELS = 256;
const LEVEL_SHIFT = 20;
const FIRST_STAGE = 16;

const float = new Float32Array(1);
const bits = new Int32Array(float.buffer);
const ONE = 127 << (23 - LEVEL_SHIFT);

/** The first level that is above a priority. */
function levelOf(priority: number): number {
  float[0] = priority;
  return Math.min(Math.max((bits[0] >> LEVEL_SHIFT) - ONE + 1, 0), LEVELS - 1);
}

function heightOf(level: number): number {
  bits[0] = (level + ONE) << LEVEL_SHIFT;
  return float[0];
}

export class Census {
  /** What the roots that are done add up to. */
  sum = 0;
  spentMs = 0;
  readonly #execution: Execution;
  readonly #whole: SearchRun;
  /** The roots by level, and within one by vertex, with each one's share of the importance and its count. */
  readonly #ids: Int32Array;
  readonly #values: Float64Array;
  readonly #shares: Float64Array;
  readonly #counts: Float64Array;
  /** How many roots are under each level. */
  readonly #ends = new Int32Array(LEVELS);
  #level = -1;
  #shareDone = 0;
  #msPerRoot = 0;
  #stage: { run: SearchRun; level: number; spentMs: number } | null = null;

  /** It runs the program of `whole`. */
  constructor(execution: Execution, whole: SearchRun, { ids, values, shares }: Roots) {
    const { heap, random } = execution;
    const ends = this.#ends;
    const levels = heap.bytes(ids.length);
    const places = new Int32Array(LEVELS);
    for (let i = 0; i < ids.length; i++) ends[(levels[i] = levelOf(random() / shares[i]))]++;
    for (let level = 1; level < LEVELS; level++) ends[level] += places[level] = ends[level - 1];
    const [byIds, byValues, byShares] = [heap.like(ids), heap.like(values), heap.like(shares)];
    for (let i = 0; i < ids.length; i++) {
      const place = places[levels[i]]++;
      byIds[place] = ids[i];
      byValues[place] = values[i];
      byShares[place] = shares[i];
    }
    [this.#execution, this.#whole] = [execution, whole];
    [this.#ids, this.#values, this.#shares, this.#counts] = [byIds, byValues, byShares, heap.like(values)];
  }

  /** How many roots are done. */
  get draws(): number {
    return this.#ends[this.#level] ?? 0;
  }

  get isDone(): boolean {
    return this.draws === this.#ids.length;
  }

  /** The time that the rest would take, if a root costs as much as it is important. */
  get forecastMs(): number {
    return (this.spentMs * (1 - this.#shareDone)) / this.#shareDone;
  }

  /** Counts some more levels, which should take about `ms`. If they take far longer, the next call goes on with them. */
  advance(ms: number): void {
    const began = performance.now();
    const first = this.draws;
    const stage = (this.#stage ??= this.#nextStage(ms));
    const isDone = this.#execution.within(Math.max(3 * ms, this.spentMs), () => stage.run.run(() => true));
    const elapsedMs = performance.now() - began;
    this.spentMs += elapsedMs;
    stage.spentMs += elapsedMs;
    if (!isDone) return;
    [this.#level, this.#stage] = [stage.level, null];
    this.#counts.set(stage.run.work.out ?? [], first);
    this.#msPerRoot = stage.spentMs / (this.draws - first);
    this.sum += stage.run.sum;
    for (let i = first, end = this.draws; i < end; i++) this.#shareDone += this.#shares[i];
  }

  /**
   * The roots that are left are taken to count as much for their importance as those that are done, each of which
   * speaks for them as far as it might have been left out itself (Brewer, 1979).
   */
  estimate(): { mean: number; interval: Interval | null; relativeVariance: number } {
    const [shares, counts, height, { sum }] = [this.#shares, this.#counts, heightOf(this.#level), this];
    const left = Math.max(1 - this.#shareDone, 0);
    const tally = new Tally();
    for (let i = 0, end = this.draws; i < end; i++)
      if (shares[i] * height < 1) tally.add((counts[i] / shares[i]) * left, 1 - shares[i] * height);
    const { mean, interval, relativeVariance } = tally;
    return {
      mean: sum + mean,
      interval: interval && {
        estimate: sum + mean,
        lower: sum + interval.lower,
        upper: sum + interval.upper,
      },
      relativeVariance: interval ? relativeVariance * (mean / (sum + mean)) ** 2 : Infinity,
    };
  }

  #nextStage(ms: number): { run: SearchRun; level: number; spentMs: number } {
    const [first, ends] = [this.draws, this.#ends];
    const wanted = first + Math.min(Math.max(first, FIRST_STAGE), ms / this.#msPerRoot);
    let level = this.#level + 1;
    while (level + 1 < LEVELS && (ends[level] === first || ends[level + 1] <= wanted)) level++;
    const at = {
      ids: this.#ids.subarray(first, ends[level]),
      values: this.#values.subarray(first, ends[level]),
    };
    const whole = this.#whole;
    return { run: new SearchRun(this.#execution, whole.work.search, at, true, whole), level, spentMs: 0 };
  }
}
