import { ArraySource } from './array-source.ts';
import { collectGarbage } from './collect.ts';
import type { Heap, HeapArray } from './heap.ts';

/** Where arrays come from: a heap, or a `Space`. Only a heap's arrays may be handed to its kernels. */
export type Store = Pick<Heap, 'bytes' | 'ints' | 'doubles' | 'like' | 'adopt' | 'grown' | 'free'>;

/** Once so many bytes outside a heap have been given back, they are collected before another array is made. */
const COLLECTED_BYTES = 1 << 25;

/** Of all this thread's spaces. */
let garbageBytes = 0;

/**
 * Lays arrays out in a heap up to a budget, and in ordinary memory past it. A heap's pages are used again as soon as
 * they are freed, which spares the system's work on fresh ones, but are never given back. Ordinary memory is, and has
 * no ceiling.
 */
export class Space extends ArraySource implements Store {
  readonly heap: Heap;
  /** Whether the budget has been passed. */
  hasSpilled = false;
  readonly #largestBytes: number;
  #left: number;

  /** An array of over `largestBytes` is put outside the heap in any case. */
  constructor(heap: Heap, budgetBytes: number, largestBytes = Infinity) {
    super();
    this.heap = heap;
    this.#left = budgetBytes;
    this.#largestBytes = largestBytes;
  }

  bytes(length: number): Uint8Array {
    return this.#fits(length) ? this.heap.bytes(length) : new Uint8Array(length);
  }

  ints(length: number): Int32Array {
    return this.#fits(4 * length) ? this.heap.ints(length) : new Int32Array(length);
  }

  doubles(length: number): Float64Array {
    return this.#fits(8 * length) ? this.heap.doubles(length) : new Float64Array(length);
  }

  grown<T extends HeapArray>(array: T, length: number): T {
    if (length <= array.length) return array;
    const larger = this.like(array, Math.max(length, Math.ceil(array.length * 1.5)));
    if (isInHeap(array) && isInHeap(larger)) this.heap.kernels.copy(larger, array, array.byteLength);
    else larger.set(array);
    this.free(array);
    return larger;
  }

  free(...arrays: HeapArray[]): void {
    for (const array of arrays) {
      this.#left += this.hasSpilled && !isInHeap(array) ? 0 : array.byteLength;
      if (isInHeap(array)) this.heap.free(array);
      else garbageBytes += array.byteLength;
    }
  }

  /** Gives the system what has been freed outside the heap, if that is much. Nothing may refer to it any more. */
  collect(): void {
    if (garbageBytes < COLLECTED_BYTES) return;
    garbageBytes = 0;
    collectGarbage();
  }

  /** Whether the budget has room for so many bytes. If it has, they are charged to it. */
  take(bytes: number): boolean {
    const hasRoom = bytes <= this.#left;
    if (hasRoom) this.#left -= bytes;
    else this.hasSpilled = true;
    return hasRoom;
  }

  #fits(bytes: number): boolean {
    this.collect();
    return this.take(bytes) && bytes <= this.#largestBytes;
  }
}

function isInHeap(array: HeapArray): boolean {
  return array.buffer instanceof SharedArrayBuffer;
}
