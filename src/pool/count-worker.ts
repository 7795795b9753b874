import type { Worker } from 'node:worker_threads';
import type { Graph } from '../graph/graph.ts';
import type { FromThread, Task, ThreadInput, ToThread } from './count-messages.ts';
import { spawn } from '../spawn.ts';

const numbers = new WeakMap<object, number>();
let nextNumber = 0;

function numberOf(object: object): number {
  if (!numbers.has(object)) numbers.set(object, nextNumber++);
  return numbers.get(object) ?? 0;
}

/** The main thread's handle on one count thread. An idle one does not keep the process alive. */
export class CountWorker {
  readonly thread: Worker;
  /** Settles when the thread can take a task, or has ended. */
  readonly started: Promise<void>;
  isReady = false;
  readonly #stop = new Int32Array(new SharedArrayBuffer(4));
  /** The graphs that it has been sent, and whether it is known to have taken them up. */
  readonly #graphs = new Map<Graph, boolean>();
  #current: Graph | null = null;
  #isEnding = false;

  constructor(helpers: number, onMessage: (message: FromThread) => void, onEnd: (error: Error) => void) {
    const thread = (this.thread = spawn('pool/count-thread', {
      stop: this.#stop,
      helpers,
    } satisfies ThreadInput));
    const { threadId } = thread;
    let failure = new Error('A count thread ended.');
    this.started = new Promise((resolve) =>
      thread.once('message', () => resolve()).once('exit', () => resolve()),
    );
    thread.on('message', (message: FromThread) => {
      if ('ready' in message) this.isReady = true;
      if ('result' in message && this.#current && this.#graphs.has(this.#current))
        this.#graphs.set(this.#current, true);
      if (!('interim' in message || 'wantsHelp' in message)) {
        this.#current = null;
        // A late answer must not let the process end while its program waits for `end`.
        if (!this.#isEnding) thread.unref();
      }
      onMessage(message);
    });
    thread.on('error', (error: Error) => (failure = error));
    thread.on('exit', () => {
      if (this.#isEnding) this.#graphs.clear();
      // A helper may still be reading the arrays of the count that this thread owned, for one more block.
      for (const { heap } of this.#graphs.keys()) setTimeout(() => heap.reclaim(threadId), 10_000).unref();
      onEnd(failure);
    });
  }

  run(graph: Graph, task: Task, timeLimitMs: number): void {
    const tree = task.kind === 'count' ? numberOf(task.query) : null;
    const shared = this.#graphs.get(graph) ? null : { memory: graph.heap.memory, data: graph.data };
    if (shared) this.#graphs.set(graph, false);
    this.#current = graph;
    Atomics.store(this.#stop, 0, 0);
    this.thread.ref();
    this.thread.postMessage({ task, timeLimitMs, graph: numberOf(graph), tree, shared } satisfies ToThread);
  }

  interrupt(): void {
    Atomics.store(this.#stop, 0, 1);
  }

  async end(): Promise<void> {
    this.#isEnding = true;
    // A thread that is stopped while it loads its modules leaves their files open.
    await this.started;
    await this.thread.terminate();
  }

  /** Lets go of a graph, once any task in hand is over. */
  forget(graph: Graph): void {
    if (this.#graphs.delete(graph))
      this.thread.postMessage({ forget: numbers.get(graph) ?? 0 } satisfies ToThread);
  }
}
