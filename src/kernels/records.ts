import type { Heap } from './heap.ts';
import { addressOf } from './instance.ts';

/** A number, or an array of the heap, which is stored as its address. */
export type Field = number | ArrayBufferView | null;

/** Lays out records of 32-bit fields, as a kernel's `@unmanaged` class reads them. */
export function packRecords(heap: Heap, records: Field[][]): Int32Array {
  const packed = heap.ints(records.length * (records[0]?.length ?? 0));
  let next = 0;
  for (const record of records) for (const field of record) packed[next++] = addressOf(field);
  return packed;
}
