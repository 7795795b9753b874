import { setImmediate as nextTurn } from 'node:timers/promises';
import { GraspError } from '../errors.ts';

/** A turn is 5 ms. A request that has had this much of it lets others go first, as its next piece may take the rest. */
const TURN_MS = 2.5;

/** The counting time of one request, on the main thread and on workers together. */
export class Budget {
  readonly #limitMs: number;
  #spentMs = 0;
  #heldMs = 0;
  #line: Promise<unknown> | null = null;

  constructor(limitMs: number) {
    this.#limitMs = limitMs;
  }

  readonly charge = (ms: number): void => {
    this.#spentMs += ms;
  };

  readonly check = (): void => {
    if (this.#spentMs < this.#limitMs) return;
    throw new GraspError(
      'LIMIT_EXCEEDED',
      `The limit of ${this.#limitMs} ms of counting time per request is reached.`,
      {
        suggestion: 'Send fewer counts in one request.',
      },
    );
  };

  /** Does work on the main thread: at once, or, when this request has held it long enough, after a pause. */
  turn<T>(work: () => T | Promise<T>): T | Promise<T> {
    if (!this.#line && this.#heldMs < TURN_MS) return this.#timed(work);
    const started = (this.#line ?? Promise.resolve()).then(async () => {
      if (this.#heldMs >= TURN_MS) await nextTurn().then(() => (this.#heldMs = 0));
      // Boxed, so that the next in line does not wait for what this one leaves to a worker.
      return { value: this.#timed(work) };
    });
    this.#line = started.catch(() => {});
    return started.then(({ value }) => value);
  }

  #timed<T>(work: () => T): T {
    this.check();
    const began = performance.now();
    try {
      return work();
    } finally {
      const ms = performance.now() - began;
      this.#heldMs += ms;
      this.#spentMs += ms;
    }
  }
}
