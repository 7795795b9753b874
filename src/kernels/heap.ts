import { threadId } from 'node:worker_threads';
import { ArraySource, type HeapArray } from './array-source.ts';
import { instantiate } from './instance.ts';
import { PAGE_BYTES, Pages } from './pages.ts';
import type { Kernels } from './signatures.ts';

export type { HeapArray };

const CACHE_LINE = 64;
/** Kernels may read this far past the end of an array. */
const SLACK = 64;
const SMALL = PAGE_BYTES / 4;

/**
 * One thread's door to a shared WebAssembly memory: it lays out typed arrays there and runs kernels on them.
 * New arrays hold leftovers unless asked for zeroed, so that a large one costs nothing until it is touched.
 */
export class Heap extends ArraySource {
  readonly kernels: Kernels;
  /** Called now and then from inside long kernels; it throws to stop them. */
  onTick: () => void = () => {};
  /** Called by a search for a step or a guard that the host runs. */
  onStep: (code: number, weight: number) => number = () => 0;
  /** Called before an array is freed early, for other threads to finish reading it. */
  onFree: () => void = () => {};

  readonly #pages: Pages;
  readonly #owner = threadId + 1;
  /** The runs of pages held, oldest first. A freed run has no pages. */
  readonly #runs: { address: number; pages: number }[] = [];
  #next: number;
  #end: number;

  constructor(memory?: WebAssembly.Memory) {
    super();
    this.#pages = new Pages(memory);
    this.kernels = instantiate(this.memory, {
      tick: () => this.onTick(),
      step: (code, weight) => this.onStep(code, weight),
    });
    this.#next = this.#claim(1);
    this.#end = this.#next + PAGE_BYTES;
  }

  get memory(): WebAssembly.Memory {
    return this.#pages.memory;
  }

  bytes(length: number): Uint8Array {
    const address = this.#allocate(length);
    return new Uint8Array(this.#pages.buffer, address, length);
  }

  ints(length: number): Int32Array {
    const address = this.#allocate(length * 4);
    return new Int32Array(this.#pages.buffer, address, length);
  }

  doubles(length: number): Float64Array {
    const address = this.#allocate(length * 8);
    return new Float64Array(this.#pages.buffer, address, length);
  }

  /** The array that some thread has laid out at this address. */
  intsAt(address: number, length: number): Int32Array {
    if (address + 4 * length > this.#pages.buffer.byteLength) this.refresh();
    return new Int32Array(this.#pages.buffer, address, length);
  }

  zeroed<T extends HeapArray>(array: T): T {
    this.kernels.zero(array, array.byteLength);
    return array;
  }

  /** A copy of an array of this heap. */
  clone<T extends HeapArray>(array: T, length = array.length): T {
    const copy = this.like(array, length);
    this.kernels.copy(copy, array, Math.min(array.byteLength, copy.byteLength));
    return copy;
  }

  /** The array itself if it holds `length` items, else a larger one that replaces it. */
  grown<T extends HeapArray>(array: T, length: number): T {
    if (length <= array.length) return array;
    const larger = this.clone(array, Math.max(length, Math.ceil(array.length * 1.5)));
    this.free(array);
    return larger;
  }

  /** Gives large arrays back before their scope ends. */
  free(...arrays: HeapArray[]): void {
    for (const array of arrays) {
      if (array.byteLength + SLACK <= SMALL) continue;
      const run = this.#runs.findLast(({ address, pages }) => pages > 0 && address === array.byteOffset);
      if (!run) continue;
      this.onFree();
      this.#pages.release(run.address, run.pages);
      run.pages = 0;
    }
  }

  /** Runs `work`, then frees every array that it made. */
  scope<T>(work: () => T): T {
    const held = this.#runs.length;
    const next = this.#next;
    const end = this.#end;
    try {
      return work();
    } finally {
      if (this.#runs.length > held) {
        for (const run of this.#runs.splice(held)) this.#pages.release(run.address, run.pages);
      }
      this.#next = next;
      this.#end = end;
    }
  }

  /** Catches up with arrays that another thread has added. */
  refresh(): void {
    this.#pages.refresh();
  }

  /** Frees what a thread that has ended still held. */
  reclaim(endedThreadId: number): void {
    this.#pages.releaseAllOf(endedThreadId + 1);
  }

  #allocate(bytes: number): number {
    if (bytes + SLACK > SMALL) return this.#claim(Math.ceil((bytes + SLACK) / PAGE_BYTES));
    const size = Math.ceil((bytes + SLACK) / CACHE_LINE) * CACHE_LINE;
    if (this.#next + size > this.#end) {
      this.#next = this.#claim(1);
      this.#end = this.#next + PAGE_BYTES;
    }
    this.#next += size;
    return this.#next - size;
  }

  #claim(pages: number): number {
    const address = this.#pages.claim(pages, this.#owner);
    this.#runs.push({ address, pages });
    return address;
  }
}
