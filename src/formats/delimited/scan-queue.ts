// The blocks that wait to be scanned, in shared memory. Any thread takes the next, the reader too when it would
// otherwise wait, so threads that start late or never cost only time.
import { usableCores } from '../../cores.ts';
import type { Heap } from '../../kernels/heap.ts';
import type { Kernels } from '../../kernels/signatures.ts';
import { spawn } from '../../spawn.ts';

export const QUEUE_LENGTH = 32;
/** The reader cannot take blocks in as fast as more threads than this would scan them. */
const MAX_THREADS = 7;

/** How many blocks have been added (-1 once closed) and claimed; then each one's address, and its state. */
const [ADDED, CLAIMED, ADDRESSES, STATES] = [0, 1, 2, 2 + QUEUE_LENGTH];
const [WAITING, SCANNED, FAILED] = [0, 1, 2];

export interface ScanInput {
  memory: WebAssembly.Memory;
  shared: Int32Array;
}

/** Scans a block that no thread has claimed. Returns whether there was one. */
function scanNext(shared: Int32Array, scan: Kernels['scanBlock']): boolean {
  const claimed = Atomics.load(shared, CLAIMED);
  if (claimed >= Atomics.load(shared, ADDED)) return false;
  if (Atomics.compareExchange(shared, CLAIMED, claimed, claimed + 1) !== claimed) return true;
  const slot = claimed % QUEUE_LENGTH;
  let state = FAILED;
  try {
    scan(Atomics.load(shared, ADDRESSES + slot));
    state = SCANNED;
  } finally {
    Atomics.store(shared, STATES + slot, state);
    Atomics.notify(shared, STATES + slot);
  }
  return true;
}

/** What a thread does until the queue is closed. */
export function scanUntilClosed(shared: Int32Array, scan: Kernels['scanBlock']): void {
  for (let added; (added = Atomics.load(shared, ADDED)) >= 0;)
    if (!scanNext(shared, scan)) Atomics.wait(shared, ADDED, added);
}

export class ScanQueue {
  hasThreads = false;
  readonly #heap: Heap;
  readonly #shared = new Int32Array(new SharedArrayBuffer(4 * (STATES + QUEUE_LENGTH)));
  #isStarted = false;
  #added = 0;
  #taken = 0;

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  startThreads(): void {
    if (this.#isStarted) return;
    this.#isStarted = true;
    const input: ScanInput = { memory: this.#heap.memory, shared: this.#shared };
    for (let left = Math.min(usableCores() - 1, MAX_THREADS); left > 0; left--) {
      // A thread that fails in a block says so there.
      spawn('formats/delimited/scan-thread', input).on('error', () => {});
      this.hasThreads = true;
    }
  }

  /** At most `QUEUE_LENGTH` blocks may be added and not yet taken. */
  add(record: Int32Array): void {
    const slot = this.#added % QUEUE_LENGTH;
    Atomics.store(this.#shared, ADDRESSES + slot, record.byteOffset);
    Atomics.store(this.#shared, STATES + slot, WAITING);
    Atomics.store(this.#shared, ADDED, ++this.#added);
    // Waking a thread for every block would cost the reader a good part of what it saves.
    if (this.#added % 4 === 0) Atomics.notify(this.#shared, ADDED);
  }

  /** Returns once the oldest block is scanned. */
  takeOldest(): void {
    const state = this.#await(this.#taken++);
    if (state === FAILED) throw new Error('A thread failed to scan a block of rows.');
  }

  /** Returns once no thread has a block in hand, or any to take. */
  finish(): void {
    for (let block = this.#taken; block < this.#added; block++) this.#await(block);
  }

  close(): void {
    this.finish();
    Atomics.store(this.#shared, ADDED, -1);
    Atomics.notify(this.#shared, ADDED);
  }

  #await(block: number): number {
    const shared = this.#shared;
    const at = STATES + (block % QUEUE_LENGTH);
    while (Atomics.load(shared, at) === WAITING)
      if (!scanNext(shared, this.#heap.kernels.scanBlock)) Atomics.wait(shared, at, WAITING);
    return Atomics.load(shared, at);
  }
}
