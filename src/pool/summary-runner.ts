// Keeps long tasks on summaries off the main thread. A task is tried there for a moment, and otherwise goes to a
// thread of its own, which never waits behind a count on a graph. Its result is the same either way.
import type { Worker } from 'node:worker_threads';
import { performOn, type ResultOf, type SummaryTask } from '../count/summary-tasks.ts';
import { fromPlainError, GraspError, type PlainError } from '../errors.ts';
import { withinTime } from '../estimator/deadline.ts';
import type { Query } from '../query/tree.ts';
import { spawn } from '../spawn.ts';
import type { SummaryData } from '../summary/data.ts';

/** Summaries and queries are sent once, in `hold`, and named by number from then on. */
export type ToSummaryThread =
  | { forget: number }
  | { hold: [id: number, value: object][]; summary: number; query: number; task: SummaryTask };

export type FromSummaryThread = { ms: number } & ({ result: ResultOf<SummaryTask> } | { error: PlainError });

/** The time that a request has for counting. */
interface Account {
  /** Throws once it is spent. */
  check(): void;
  charge(ms: number): void;
}

interface Waiting {
  summary: SummaryData;
  query: Query;
  task: SummaryTask;
  account: Account;
  resolve(result: ResultOf<SummaryTask>): void;
  reject(error: unknown): void;
}

/** How long a task is tried for. */
const TRY_MS = 1.5;
/** A query that took the thread longer than this, a few times what sending it costs, goes straight there next time. */
const LONG_MS = 0.25;
/** Planning cannot be broken off, so a tree of more nodes than this is never tried. */
const MAX_NODES = 80;
/** The thread is sent a few tasks ahead, so that it need not wait for the main one. */
const IN_FLIGHT = 8;

export class SummaryRunner {
  readonly #isLong = new WeakMap<Query, boolean>();
  readonly #waiting: Waiting[] = [];
  readonly #sent: Waiting[] = [];
  readonly #collected = new FinalizationRegistry<number>((forget) => this.#thread?.postMessage({ forget }));
  #ids = new WeakMap<object, number>();
  #lastId = 0;
  #thread: Worker | null = null;
  #isClosed = false;

  run<T extends SummaryTask>(
    summary: SummaryData,
    query: Query,
    task: T,
    account: Account,
  ): ResultOf<T> | Promise<ResultOf<T>> {
    let isLong = this.#isLong.get(query);
    if (isLong === undefined) this.#isLong.set(query, (isLong = isLarge(query)));
    const result = isLong ? null : withinTime(TRY_MS, () => performOn(summary, query, task));
    if (result !== null) return result;
    return new Promise<ResultOf<SummaryTask>>((resolve, reject) => {
      this.#waiting.push({ summary, query, task, account, resolve, reject });
      this.#send();
    }) as Promise<ResultOf<T>>;
  }

  /** Starts the thread before the first task needs it. */
  warm(): void {
    this.#started();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#thread?.terminate();
  }

  #started(): Worker {
    if (this.#isClosed) throw stopping();
    if (this.#thread) return this.#thread;
    const thread = (this.#thread = spawn('pool/summary-thread', {}));
    let failure: unknown;
    thread
      .on('message', (message: FromSummaryThread) => this.#receive(message))
      .on('error', (error) => (failure = error))
      .on('exit', () => {
        this.#thread = null;
        this.#ids = new WeakMap();
        for (const { reject } of this.#sent.splice(0)) reject(failure ?? stopping());
        this.#send();
      })
      .unref();
    return thread;
  }

  #send(): void {
    for (let next; this.#sent.length < IN_FLIGHT && (next = this.#waiting.shift());) {
      try {
        next.account.check();
        const thread = this.#started();
        const hold: [number, object][] = [];
        const [summary, query] = [next.summary, next.query].map((value) => {
          const id = this.#ids.get(value) ?? ++this.#lastId;
          if (!this.#ids.has(value)) hold.push([id, value]);
          return id;
        });
        thread.postMessage({ hold, summary, query, task: next.task } satisfies ToSummaryThread);
        for (const [id, value] of hold) {
          this.#ids.set(value, id);
          this.#collected.register(value, id);
        }
        if (this.#sent.push(next) === 1) thread.ref();
      } catch (error) {
        next.reject(error);
      }
    }
  }

  #receive(message: FromSummaryThread): void {
    const done = this.#sent.shift();
    if (!done) return;
    if (this.#sent.length === 0) this.#thread?.unref();
    done.account.charge(message.ms);
    if (done.task.kind === 'count') this.#isLong.set(done.query, message.ms > LONG_MS || isLarge(done.query));
    if ('error' in message) done.reject(fromPlainError(message.error));
    else done.resolve(message.result);
    this.#send();
  }
}

function stopping(): GraspError {
  return new GraspError('UNAVAILABLE', 'The server is stopping.');
}

function isLarge({ select }: Query): boolean {
  let left = MAX_NODES;
  const fits = (node: unknown): boolean =>
    typeof node !== 'object' ||
    node === null ||
    (Array.isArray(node)
      ? (left -= node.length / 16) >= 0 && node.every(fits)
      : --left >= 0 && Object.values(node).every(fits));
  return !fits(select);
}
