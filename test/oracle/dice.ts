import { seededRandom } from '../../src/traversal/random.ts';

/** The seeds of a property test. `CASES=50` in the environment runs 50 times as many. */
export function seeds(count: number): number[] {
  return Array.from({ length: count * Number(process.env.CASES ?? 1) }, (_, index) => index + 1);
}

/** Random choices that the same seed repeats. */
export class Dice {
  readonly random: () => number;

  constructor(seed: number) {
    this.random = seededRandom(seed);
  }

  /** A whole number from `low` to `high`, both included. */
  int(low: number, high: number): number {
    return low + Math.floor(this.random() * (high - low + 1));
  }

  chance(probability: number): boolean {
    return this.random() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.int(0, items.length - 1)];
  }

  list<T>(low: number, high: number, item: (index: number) => T): T[] {
    return Array.from({ length: this.int(low, high) }, (_, index) => item(index));
  }

  /** From `low` to `high` different items, in any order. */
  some<T>(low: number, high: number, items: readonly T[]): T[] {
    const left = [...items];
    return this.list(
      low,
      Math.min(high, items.length),
      () => left.splice(this.int(0, left.length - 1), 1)[0],
    );
  }
}
