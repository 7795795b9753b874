// Runs counts on worker threads so that long ones never hold up short ones. Nobody can tell which a count is
// beforehand, so each starts as short. One that outlasts a slice takes one of the places for long counts, or,
// when those are full, is stopped and waits for one. A thread is therefore always about to be free.
import type { Answer } from '../answer/answer.ts';
import { fromPlainError, GraspError } from '../errors.ts';
import { timeout } from '../executor/counter.ts';
import type { Graph } from '../graph/graph.ts';
import { collectGarbage } from '../kernels/collect.ts';
import type { FromThread, Results, Task } from './count-messages.ts';
import { CountWorker } from './count-worker.ts';
import { usableCores } from '../cores.ts';
import { isWorthWarming, withScratch } from './warm-up.ts';
import { abandon } from './work-sharing.ts';
import { countQuickly } from './quick-count.ts';

export interface RunOptions {
  /** It covers the wait for a thread too. */
  timeLimitMs: number;
  signal?: AbortSignal;
  onInterim?: (answer: Answer) => void;
  /** Told of the time spent on a thread. */
  onSpent?: (ms: number) => void;
  /** Called just before the task starts; it throws to refuse it. */
  admit?: () => void;
}

interface Request extends RunOptions {
  graph: Graph;
  task: Task;
  deadline: number;
  isLong: boolean;
  isSettled: boolean;
  settle(outcome: { result: unknown } | { error: unknown }): void;
}

interface Running {
  request: Request;
  began: number;
  slice?: NodeJS.Timeout;
  isEvicted?: boolean;
}

const SLICE_MS = 10;
const WARM_MS = 60_000;
const COLLECT_DELAY_MS = 200;

export function defaultThreads(): number {
  return Math.min(usableCores(), 8);
}

export class CountPool {
  readonly #places: number;
  readonly #queueLimit: number;
  readonly #onCrash: (error: Error) => void;
  readonly #workers = new Map<CountWorker, Running | null>();
  #waiting: Request[] = [];
  readonly #retired = new WeakSet<Graph>();
  #collecting: NodeJS.Timeout | undefined;
  #isClosed = false;

  /** There are `places` for long counts, and one thread more. */
  constructor(places: number, queueLimit: number, onCrash: (error: Error) => void) {
    this.#places = places;
    this.#queueLimit = queueLimit;
    this.#onCrash = onCrash;
  }

  get load(): { running: number; waiting: number } {
    return { running: [...this.#workers.values()].filter(Boolean).length, waiting: this.#waiting.length };
  }

  /** The threads, for those who watch them. */
  get workers(): CountWorker[] {
    return [...this.#workers.keys()];
  }

  /** Starts the threads, and readies each for these graphs, so that no count has to wait for that. */
  async warm(graphs: Graph[] = []): Promise<void> {
    while (!this.#isClosed && this.#workers.size <= this.#places) this.#startThread();
    await Promise.all(this.workers.map(({ started }) => started));
    for (const graph of graphs.filter(isWorthWarming)) {
      const warmEach = (parts: (Uint8Array | null)[]): Promise<unknown> =>
        Promise.allSettled(
          parts.map((scratch) => this.run(graph, { kind: 'warm', scratch }, { timeLimitMs: WARM_MS })),
        );
      // Each thread claims its own vectors before the free memory after them is touched.
      await warmEach(this.workers.map(() => null));
      await withScratch(graph, this.#workers.size, warmEach);
    }
  }

  /** A count, on this thread if it is over in a moment. */
  async count(
    graph: Graph,
    task: Omit<Extract<Task, { kind: 'count' }>, 'kind'>,
    options: () => RunOptions,
  ): Promise<Answer> {
    return (
      (!task.members && countQuickly(graph, task.query, task.goal.maxRows)) ||
      this.run(graph, { kind: 'count', ...task }, options())
    );
  }

  run<T extends Task>(graph: Graph, task: T, options: RunOptions): Promise<Results[T['kind']]> {
    const { timeLimitMs, signal } = options;
    return new Promise((resolve, reject) => {
      if (this.#isClosed) throw new GraspError('UNAVAILABLE', 'The server is stopping.');
      if (this.#waiting.length >= this.#queueLimit) {
        throw new GraspError('LIMIT_EXCEEDED', `The limit of ${this.#queueLimit} queued counts is reached.`);
      }
      const cancel = (): void =>
        request.settle({ error: new GraspError('CANCELLED', 'The count was cancelled.') });
      const timer = setTimeout(() => request.settle({ error: timeout(timeLimitMs) }), timeLimitMs);
      const request: Request = {
        ...options,
        graph,
        task,
        deadline: performance.now() + timeLimitMs,
        isLong: task.kind === 'help',
        isSettled: false,
        settle: (outcome) => {
          if (request.isSettled) return;
          request.isSettled = true;
          clearTimeout(timer);
          signal?.removeEventListener('abort', cancel);
          if ('result' in outcome) return resolve(outcome.result as Results[T['kind']]);
          this.#waiting = this.#waiting.filter((other) => other !== request);
          for (const [worker, running] of this.#workers) if (running?.request === request) worker.interrupt();
          reject(outcome.error);
        },
      };
      if (signal?.aborted) return cancel();
      signal?.addEventListener('abort', cancel);
      this.#waiting.push(request);
      if (this.#workers.size <= this.#places) void this.warm();
      this.#dispatch();
    });
  }

  /** Frees a graph's memory, once the counts on it have ended. */
  retire(graph: Graph): void {
    this.#retired.add(graph);
    for (const worker of this.workers) worker.forget(graph);
    clearTimeout(this.#collecting);
    this.#collecting = setTimeout(collectGarbage, COLLECT_DELAY_MS).unref();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const error = new GraspError('UNAVAILABLE', 'The server is stopping.');
    for (const request of [...this.#waiting, ...this.#runningRequests()]) request.settle({ error });
    await Promise.all(this.workers.map((worker) => worker.end()));
  }

  #runningRequests(): Request[] {
    return [...this.#workers.values()].flatMap((running) => running?.request ?? []);
  }

  #freePlaces(): number {
    return (
      this.#places -
      [...this.#workers.values()].filter((running) => running?.request.isLong && !running.isEvicted).length
    );
  }

  #startThread(): void {
    const onEnd = (error: Error): void => {
      const request = this.#release(worker)?.request;
      this.#workers.delete(worker);
      if (request?.task.kind === 'help') abandon(request.task.offer.state);
      // A thread that cannot even start would fail again and again.
      for (const lost of worker.isReady ? [request] : this.#waiting) lost?.settle({ error });
      if (this.#isClosed) return;
      this.#onCrash(error);
      if (worker.isReady) void this.warm();
    };
    const worker: CountWorker = new CountWorker(
      this.#places - 1,
      (message) => this.#hear(worker, message),
      onEnd,
    );
    this.#workers.set(worker, null);
  }

  #dispatch(): void {
    for (const [worker, running] of this.#workers) {
      if (running || !worker.isReady) continue;
      const hasPlace = this.#freePlaces() > 0;
      const index = this.#waiting.findIndex((request) => hasPlace || !request.isLong);
      if (index < 0) return;
      const [request] = this.#waiting.splice(index, 1);
      try {
        request.admit?.();
      } catch (error) {
        request.settle({ error });
        queueMicrotask(() => this.#dispatch());
        return;
      }
      const started: Running = { request, began: performance.now() };
      if (!request.isLong && request.task.kind !== 'warm')
        started.slice = setTimeout(() => this.#outlasted(worker, started), SLICE_MS);
      this.#workers.set(worker, started);
      worker.run(request.graph, request.task, request.deadline - started.began);
    }
  }

  #outlasted(worker: CountWorker, running: Running): void {
    // A helper gives its place up after the block in hand.
    const helper =
      this.#freePlaces() > 0
        ? null
        : [...this.#workers].find(([, other]) => other?.request.task.kind === 'help' && !other.isEvicted);
    const loser = helper ?? (this.#freePlaces() > 0 ? null : ([worker, running] as const));
    running.request.isLong = true;
    if (!loser?.[1]) return;
    loser[1].isEvicted = true;
    loser[0].interrupt();
  }

  #release(worker: CountWorker): Running | null {
    const running = this.#workers.get(worker) ?? null;
    this.#workers.set(worker, null);
    clearTimeout(running?.slice);
    running?.request.onSpent?.(performance.now() - running.began);
    if (running && this.#retired.has(running.request.graph)) this.retire(running.request.graph);
    return running;
  }

  #hear(worker: CountWorker, message: FromThread): void {
    const request = this.#workers.get(worker)?.request;
    if ('interim' in message) {
      if (!request?.isSettled) request?.onInterim?.(message.interim);
    } else if ('wantsHelp' in message) {
      const spare = this.#waiting.length > 0 ? 0 : this.#freePlaces() - Number(!request?.isLong);
      for (const offer of message.wantsHelp.slice(0, Math.max(spare, 0))) {
        // Whatever goes wrong for a helper, the owner hears of it through the offer.
        if (request)
          this.run(request.graph, { kind: 'help', offer }, { timeLimitMs: request.timeLimitMs }).catch(
            () => {},
          );
      }
    } else {
      const isEvicted = this.#release(worker)?.isEvicted;
      if ('result' in message) request?.settle(message);
      else if ('error' in message && request && !request.isSettled) {
        const { code } = message.error;
        if (isEvicted && code === 'CANCELLED') this.#waiting.push(request);
        else
          request.settle({
            error: code === 'TIMEOUT' ? timeout(request.timeLimitMs) : fromPlainError(message.error),
          });
      }
      this.#dispatch();
    }
  }
}
