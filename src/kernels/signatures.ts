// What `assembly/` exports; each kernel is described there. Every array must lie in the heap whose kernels
// are called.
type Ints = Int32Array;
type Doubles = Float64Array;
type Bytes = Uint8Array;
type Int = number;

// prettier-ignore
export interface Kernels {
  zero(array: ArrayBufferView, bytes: Int): void;
  copy(to: ArrayBufferView, from: ArrayBufferView, bytes: Int): void;

  // adjacency.ts
  bucket(keys: Ints, items: Ints | null, count: Int, buckets: Int, offsets: Ints, sorted: Ints): void;
  gatherInts(values: Ints, order: Ints, count: Int, out: Ints): void;
  gatherDoubles(values: Doubles, order: Ints, count: Int, out: Doubles): void;
  invert(order: Ints, count: Int, rank: Ints): void;
  transpose(offsets: Ints, ids: Ints, values: Ints | null, order: Ints | null, count: Int,
    width: Int, outOffsets: Ints, outIds: Ints, outValues: Ints | null): void;

  // dictionary.ts, text-order.ts
  findText(slots: Ints, mask: Int, offsets: Ints, bytes: Bytes, text: Bytes, length: Int): Int;
  intern(slots: Ints, mask: Int, offsets: Ints, bytes: Bytes, size: Int,
    text: Bytes, spans: Ints, count: Int, ids: Ints): Int;
  rehash(slots: Ints, capacity: Int, larger: Ints, mask: Int): void;
  sortTexts(offsets: Ints, bytes: Bytes, count: Int, order: Ints, spare: Ints): void;
  gatherTexts(offsets: Ints, bytes: Bytes, order: Ints, count: Int, outOffsets: Ints, out: Bytes): void;
}
