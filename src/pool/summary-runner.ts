// Shares tasks on summaries between the main thread and one of their own, which never waits behind a count on a graph.
// A task is done at once if that is cheaper than sending it, and its result is the same either way.
import type { Worker } from 'node:worker_threads';
import { answerFrom } from '../answer/answer.ts';
import { performOn, type ResultOf, type SummaryTask } from '../count/summary-tasks.ts';
import { fromPlainError, GraspError, type PlainError } from '../errors.ts';
import { withinTime } from '../estimator/deadline.ts';
import type { Query } from '../query/tree.ts';
import { spawn } from '../spawn.ts';
import type { SummaryData } from '../summary/data.ts';

/** The serial number is in the thread's `workerData` while it has the task in hand. With none, it is a `SUMMARY` count. */
export type Sent = [serial: number, summary: number, query: number, task?: SummaryTask];

/** Summaries and queries are sent once, in `hold`, and named by number from then on. */
export type ToSummaryThread = { forget: number } | { hold: [id: number, value: object][]; tasks: Sent[] };

type Finished = { ms: number } & ({ result: ResultOf<SummaryTask> } | { error: PlainError });

/** Most answers are only these figures, which are far quicker to send than an object. */
type Figures = [ms: number, count: number, lower: number, upper: number, confidence: number];

/** The thread sends back lists of these. */
export type Outcome = Finished | Figures;

/** The time that a request has for counting. */
export interface Account {
  /** Throws once it is spent. */
  check(): void;
  charge(ms: number): void;
}

/** The least time that each kind of task has taken on a query. Not its result. */
type Costs = Record<SummaryTask['kind'], number | null> & { isLarge: boolean };

interface Waiting {
  summary: SummaryData;
  query: Query;
  task: SummaryTask;
  costs: Costs;
  serial: number;
  account: Account;
  /** Whether it had to wait for room, so that its account may have been spent since it was asked. */
  isQueued: boolean;
  resolve(result: ResultOf<SummaryTask>): void;
  reject(error: unknown): void;
}

/** How long a task is tried for. */
const TRY_MS = 1.5;
/** A task that takes less than this is not worth a place in a message. */
const QUICK_MS = 0.01;
/** One that takes less than this is not worth a message of its own. */
const SHORT_MS = 0.25;
/** Planning cannot be broken off, so a tree of more nodes than this is never tried. */
const MAX_NODES = 80;
/** Tasks are sent at the end of the event loop's turn, or as soon as there are so many. */
const BATCH = 4;
/** The thread is sent some tasks ahead, so that it need not wait for the main one. */
const IN_FLIGHT = 16;
const WATCH_MS = 100;
const PATIENCE_MS = 10;

export class SummaryRunner {
  readonly #limitMs: number;
  readonly #costs = new WeakMap<Query, Costs>();
  readonly #waiting: Waiting[] = [];
  readonly #sent: Waiting[] = [];
  readonly #collected = new FinalizationRegistry<number>((forget) => this.#thread?.postMessage({ forget }));
  #ids = new WeakMap<object, number>();
  #lastId = 0;
  #lastSerial = 0;
  #thread: Worker | null = null;
  #inHand = new Int32Array(new SharedArrayBuffer(4));
  #watch: NodeJS.Timeout | null = null;
  #turnEnd: NodeJS.Immediate | null = null;
  #isClosed = false;

  /** A task that the thread has had in hand for `limitMs` is stopped. */
  constructor(limitMs = Infinity) {
    this.#limitMs = limitMs;
  }

  run<T extends SummaryTask>(
    summary: SummaryData,
    query: Query,
    task: T,
    account: Account,
  ): ResultOf<T> | Promise<ResultOf<T>> {
    const costs = this.#costsOf(query);
    const result = (costs[task.kind] ?? 0) < QUICK_MS ? tried(summary, query, task, costs) : null;
    if (result !== null) return result;
    return new Promise<ResultOf<SummaryTask>>((resolve, reject) => {
      const serial = (this.#lastSerial = (this.#lastSerial % 2 ** 30) + 1);
      const isQueued = this.#waiting.length + this.#sent.length >= IN_FLIGHT;
      const waiting = { summary, query, task, costs, serial, account, isQueued, resolve, reject };
      if (this.#waiting.push(waiting) >= BATCH && isShort(waiting)) this.#send();
      if (this.#waiting.length > 0 && !this.#turnEnd) this.#turnEnd = setImmediate(this.#endTurn);
    }) as Promise<ResultOf<T>>;
  }

  /**
   * For a result that can be done without. If the thread is slow to give it, as it is behind another's large query, the
   * task is tried here. It is null if that fails too and `ms` have passed, or if the thread's time limit stopped it.
   */
  awaited<T extends SummaryTask>(
    pending: Promise<ResultOf<T>>,
    summary: SummaryData,
    query: Query,
    task: T,
    ms: number,
  ): Promise<ResultOf<T> | null> {
    let timer: NodeJS.Timeout | undefined;
    const pause = (pauseMs: number): Promise<void> =>
      new Promise((resolve) => (timer = setTimeout(resolve, pauseMs)));
    const here = async (): Promise<ResultOf<T> | null> => {
      await pause(Math.min(PATIENCE_MS, ms));
      const result = tried(summary, query, task, this.#costsOf(query));
      if (result === null && ms > PATIENCE_MS) await pause(ms - PATIENCE_MS);
      return result;
    };
    const there = pending.catch((error: unknown) => {
      if (error instanceof GraspError && error.code === 'TIMEOUT') return null;
      throw error;
    });
    return Promise.race([there, here()]).finally(() => clearTimeout(timer));
  }

  /** Starts the thread before the first task needs it. */
  warm(): void {
    this.#started();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#thread?.terminate();
  }

  #costsOf(query: Query): Costs {
    let costs = this.#costs.get(query);
    if (!costs) {
      costs = { count: null, verdict: null, steps: null, shares: null, isLarge: isLarge(query) };
      this.#costs.set(query, costs);
    }
    return costs;
  }

  /** A short task that has no company is answered sooner here. */
  readonly #endTurn = (): void => {
    this.#turnEnd = null;
    const [only, other] = this.#waiting;
    if (!only || other || this.#sent.length > 0 || !isShort(only)) return this.#send();
    const began = performance.now();
    try {
      const result = tried(only.summary, only.query, only.task, only.costs);
      if (result === null) return this.#send();
      only.resolve(result);
    } catch (error) {
      only.reject(error);
    }
    this.#waiting.pop();
    only.account.charge(performance.now() - began);
  };

  #started(): Worker {
    if (this.#isClosed) throw stopping();
    if (this.#thread) return this.#thread;
    this.#inHand = new Int32Array(new SharedArrayBuffer(4));
    const thread = (this.#thread = spawn('pool/summary-thread', this.#inHand));
    let failure: unknown;
    thread
      .on('message', (outcomes: Outcome[]) => thread === this.#thread && this.#receive(outcomes))
      .on('error', (error) => (failure = error))
      .on('exit', () => thread === this.#thread && this.#replace(failure ?? stopping()))
      .unref();
    return thread;
  }

  /** The task in hand fails, and the others are sent again. If none is to blame, they all fail. */
  #replace(error: unknown, serial = Atomics.load(this.#inHand, 0)): void {
    void this.#thread?.terminate();
    this.#thread = null;
    this.#ids = new WeakMap();
    const sent = this.#sent.splice(0);
    const failed = serial === 0 ? sent : sent.filter((one) => one.serial === serial);
    for (const { reject } of failed) reject(error);
    this.#waiting.unshift(...sent.filter((one) => !failed.includes(one)));
    this.#send();
  }

  #send(): void {
    const hold: [number, object][] = [];
    const tasks: Sent[] = [];
    const idOf = (value: object): number => {
      let id = this.#ids.get(value);
      if (id !== undefined) return id;
      this.#ids.set(value, (id = ++this.#lastId));
      this.#collected.register(value, id);
      hold.push([id, value]);
      return id;
    };
    // Copying a summary or a query takes long enough to have a message, and a failure, to itself.
    const post = (): void => {
      try {
        this.#started().postMessage({ hold, tasks } satisfies ToSummaryThread);
      } catch (error) {
        for (const [, value] of hold) this.#ids.delete(value);
        for (const { reject } of this.#sent.splice(-tasks.length)) reject(error);
      }
      hold.length = tasks.length = 0;
    };
    for (let next; this.#sent.length < IN_FLIGHT && (next = this.#waiting.shift());) {
      try {
        if (next.isQueued) next.account.check();
      } catch (error) {
        next.reject(error);
        continue;
      }
      const isNew = !this.#ids.has(next.query) || !this.#ids.has(next.summary);
      if (isNew && tasks.length > 0) post();
      const sent: Sent = [next.serial, idOf(next.summary), idOf(next.query)];
      if (next.task.kind !== 'count' || next.task.method !== 'SUMMARY') sent.push(next.task);
      tasks.push(sent);
      this.#sent.push(next);
      if (isNew) post();
    }
    if (tasks.length > 0) post();
    if (this.#sent.length > 0 && !this.#watch) this.#watch = this.#watching();
  }

  /** While there are tasks, this keeps the process alive too. */
  #watching(): NodeJS.Timeout {
    let [seen, since] = [0, 0];
    const timer = setInterval(() => {
      const serial = Atomics.load(this.#inHand, 0);
      if (serial !== seen) [seen, since] = [serial, performance.now()];
      if (this.#sent.length === 0) {
        clearInterval(timer);
        this.#watch = null;
      } else if (serial !== 0 && performance.now() - since >= this.#limitMs) {
        this.#sent.find((one) => one.serial === serial)?.account.charge(this.#limitMs);
        this.#replace(tooLong(this.#limitMs), serial);
      }
    }, WATCH_MS);
    return timer;
  }

  #receive(outcomes: Outcome[]): void {
    for (const one of outcomes) {
      const outcome = Array.isArray(one) ? answered(one) : one;
      const done = this.#sent.shift();
      if (!done) break;
      done.account.charge(outcome.ms);
      note(done.costs, done.task, outcome.ms);
      if ('error' in outcome) done.reject(fromPlainError(outcome.error));
      else done.resolve(outcome.result);
    }
    if (this.#waiting.length > 0 && !this.#turnEnd) this.#turnEnd = setImmediate(this.#endTurn);
  }
}

/** Null if the task is too long for the main thread. */
function tried<T extends SummaryTask>(
  summary: SummaryData,
  query: Query,
  task: T,
  costs: Costs,
): ResultOf<T> | null {
  if (costs.isLarge) return null;
  const began = performance.now();
  const result = withinTime(TRY_MS, () => performOn(summary, query, task));
  note(costs, task, performance.now() - began);
  return result;
}

function answered([ms, count, lower, upper, confidence]: Figures): Finished {
  const exact = lower === upper && confidence === 1;
  return { ms, result: answerFrom({ count, exact, lower, upper, confidence }, { method: 'SUMMARY' }) };
}

function isShort({ costs, task }: Waiting): boolean {
  return !costs.isLarge && (costs[task.kind] ?? Infinity) < SHORT_MS;
}

function note(costs: Costs, { kind }: SummaryTask, ms: number): void {
  costs[kind] = Math.min(costs[kind] ?? Infinity, ms);
}

function stopping(): GraspError {
  return new GraspError('UNAVAILABLE', 'The server is stopping.');
}

function tooLong(limitMs: number): GraspError {
  return new GraspError(
    'TIMEOUT',
    `The time limit of ${limitMs} ms ran out while the query was being planned.`,
    {
      suggestion: 'Make the query smaller.',
    },
  );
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
