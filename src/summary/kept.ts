// The arrays that a part of a summary gives, which outlast its scope in the heap.
import { ArraySource, type HeapArray } from '../kernels/array-source.ts';

/** A larger array is in shared memory, so that threads pass it on with no copy. */
const COPIED_BYTES = 1 << 16;

function bufferOf(bytes: number): ArrayBufferLike {
  return bytes > COPIED_BYTES ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
}

class Kept extends ArraySource {
  bytes(length: number): Uint8Array {
    return new Uint8Array(bufferOf(length));
  }

  ints(length: number): Int32Array {
    return new Int32Array(bufferOf(4 * length));
  }

  doubles(length: number): Float64Array {
    return new Float64Array(bufferOf(8 * length));
  }
}

export const KEPT = new Kept();

export function keep<T extends HeapArray>(array: T): T {
  return KEPT.adopt(array);
}
