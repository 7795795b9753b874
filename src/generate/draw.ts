import { seededRandom, type Random } from '../traversal/random.ts';

const DAY_MS = 86_400_000;
const FIRST_DAY = Date.UTC(2015, 0, 1);
const DAYS = 3650;

/** The distributions that graphs are drawn from. Each gives an index below its `size`. */
export class Draw {
  readonly fraction: Random;
  readonly #dates = Array.from({ length: DAYS }, (_, day) =>
    new Date(FIRST_DAY + day * DAY_MS).toISOString().slice(0, 10),
  );

  constructor(seed: number) {
    this.fraction = seededRandom(seed);
  }

  chance(share: number): boolean {
    return this.fraction() < share;
  }

  uniform(size: number): number {
    return Math.floor(this.fraction() * size);
  }

  /** A power law: the first hundredth of the indexes gets a tenth of the draws. */
  popular(size: number): number {
    const fraction = this.fraction();
    return Math.floor(fraction * fraction * size);
  }

  /** A popular member of the community of `member`, which is all indexes with its remainder by `communities`. */
  peer(member: number, communities: number, size: number): number {
    const first = member % communities;
    if (first >= size) return this.popular(size);
    return first + communities * this.popular(Math.ceil((size - first) / communities));
  }

  /** A whole number with this mean and a heavy (Lomax) tail. */
  degree(mean: number): number {
    return Math.floor(mean * 1.5 * ((1 - this.fraction()) ** -0.4 - 1) + this.fraction());
  }

  /** One of the values, the first most often. */
  among(values: readonly string[]): string {
    return values[this.popular(values.length)];
  }

  /** The day that lies this share of the way through ten years. */
  date(share = this.fraction()): string {
    return this.#dates[Math.floor(share * DAYS)];
  }
}
