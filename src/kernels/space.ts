import { ArraySource } from './array-source.ts';
import { collectGarbage } from './collect.ts';
import type { Heap, HeapArray } from './heap.ts';

/** Where arrays come from: a heap, or a `Space`. Only a heap's arrays may be handed to its kernels. */
export type Store = Pick<Heap, 'bytes' | 'ints' | 'doubles' | 'like' | 'adopt' | 'grown' | 'free'>;

/** Before so large an array is made outside a heap, those that were given back are collected. */
const LARGE_BYTES = 1 << 26;

/**
 * Lays arrays out in a heap up to a budget, and in ordinary memory past it. A heap's pages are used again as soon as
 * they are freed, which spares the system's work on fresh ones. Ordinary memory has no ceiling.
 */
export class Space extends ArraySource implements Store {
  readonly heap: Heap;
  /** Whether any array was put outside the heap. */
  hasSpilled = false;
  #left: number;

  constructor(heap: Heap, budgetBytes: number) {
    super();
    this.heap = heap;
    this.#left = budgetBytes;
  }

  bytes(length: number): Uint8Array {
    return this.take(length) ? this.heap.bytes(length) : new Uint8Array(length);
  }

  ints(length: number): Int32Array {
    return this.take(4 * length) ? this.heap.ints(length) : new Int32Array(length);
  }

  doubles(length: number): Float64Array {
    return this.take(8 * length) ? this.heap.doubles(length) : new Float64Array(length);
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
    for (const array of arrays.filter(isInHeap)) {
      this.#left += array.byteLength;
      this.heap.free(array);
    }
  }

  /** Whether the budget has room for so many bytes in the heap. If it has, they are charged to it. */
  take(bytes: number): boolean {
    if (bytes <= this.#left) {
      this.#left -= bytes;
      return true;
    }
    this.hasSpilled = true;
    if (bytes >= LARGE_BYTES) collectGarbage();
    return false;
  }
}

function isInHeap(array: HeapArray): boolean {
  return array.buffer instanceof SharedArrayBuffer;
}
