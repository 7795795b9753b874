import { GraspError } from '../../errors.ts';
import type { Repeat } from '../../query/plan.ts';
import { runBlocks, type BlockWork, type Forecast } from '../../traversal/blocks.ts';
import { Closure, type Crossing } from '../../traversal/closure.ts';
import { reachable } from '../../traversal/product.ts';
import type { Random } from '../../traversal/random.ts';
import type { Leap, Walker } from '../../traversal/walker.ts';

/** Thrown when counting exactly turns out to take longer than is wanted. */
export class TooSlow extends Error {}

/** Runs bit-row work, perhaps with other threads. Says false if `goOn` stopped it. */
export type Crew = (work: BlockWork, out: Float64Array, goOn: (forecast: Forecast) => boolean) => boolean;

export function timeout(timeLimitMs: number): GraspError {
  return new GraspError('TIMEOUT', `Counting did not finish within the time limit of ${timeLimitMs} ms.`, {
    suggestion: 'Use method AUTO for the best answer in that time, or raise timeLimitMs.',
  });
}

/** One query's work on a graph: its walker, its clock, and the closures that it has condensed so far. */
export class Session {
  readonly walker: Walker;
  readonly random: Random;
  readonly #deadline: number;
  readonly #crew: Crew;
  readonly #closures = new Map<Repeat, Closure>();

  constructor(walker: Walker, random: Random, deadline: number, crew?: Crew) {
    this.walker = walker;
    this.random = random;
    this.#deadline = deadline;
    this.#crew = crew ?? ((work, out, goOn) => runBlocks(walker.heap, work, out, goOn));
  }

  get remainingMs(): number {
    return this.#deadline - performance.now();
  }

  /** Runs `work` with closures of its own, and frees all that it made. */
  apart<T>(work: (session: Session) => T): T {
    return this.walker.heap.scope(() =>
      work(new Session(this.walker, this.random, this.#deadline, this.#crew)),
    );
  }

  /** A repeat is condensed the first time that it is crossed, which must be forward, from all that can reach it. */
  leap(crossing: Crossing): Leap {
    return (repeat, vector, backward) => {
      const closure = this.#closures.get(repeat) ?? new Closure(this.walker, repeat, vector);
      this.#closures.set(repeat, closure);
      return closure.cross(vector, backward, crossing);
    };
  }

  /** Crosses exactly, or throws `TooSlow` as soon as `goOn` says no. */
  exactly(goOn: (forecast: Forecast) => boolean = () => true): Leap {
    const run = (work: BlockWork, out: Float64Array): void => {
      if (!this.#crew(work, out, goOn)) throw new TooSlow();
    };
    return this.leap({ kind: 'exact', run });
  }

  /** Crosses forward, keeping only which vertices are reached. */
  readonly anyhow: Leap = (repeat, vector) => reachable(this.walker, repeat, vector);
}
