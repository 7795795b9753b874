export type HeapArray = Uint8Array | Int32Array | Float64Array;

/** What hands out typed arrays. */
export abstract class ArraySource {
  abstract bytes(length: number): Uint8Array;
  abstract ints(length: number): Int32Array;
  abstract doubles(length: number): Float64Array;

  /** An array of the same type, with leftovers in it. */
  like<T extends HeapArray>(array: T, length = array.length): T {
    if (array instanceof Int32Array) return this.ints(length) as T;
    return (array instanceof Float64Array ? this.doubles(length) : this.bytes(length)) as T;
  }

  /** A copy, from this source, of an array from anywhere. */
  adopt<T extends HeapArray>(array: T): T {
    const copy = this.like(array);
    copy.set(array);
    return copy;
  }
}
