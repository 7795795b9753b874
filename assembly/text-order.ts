// Sorts texts by their UTF-8 bytes, which is code point order, with a bottom-up merge sort.
// Once a column's texts are numbered in order, every comparison on it is a range of numbers.
import { Bytes, Ints } from './arrays';

@inline
function precedes(offsets: Ints, bytes: Bytes, a: i32, b: i32): bool {
  const endA = offsets[a + 1];
  const endB = offsets[b + 1];
  let i = offsets[a];
  let j = offsets[b];
  while (i < endA && j < endB && bytes[i] == bytes[j]) {
    i++;
    j++;
  }
  return j < endB && (i == endA || bytes[i] < bytes[j]);
}

/** Fills `order` with the ids of the `count` texts, ascending. */
export function sortTexts(offsets: Ints, bytes: Bytes, count: i32, order: Ints, spare: Ints): void {
  let from = order;
  let to = spare;
  for (let i = 0; i < count; i++) from[i] = i;
  for (let width = 1; width < count; width <<= 1) {
    for (let start = 0; start < count; start += 2 * width) {
      const middle = min(start + width, count);
      const end = min(middle + width, count);
      for (let i = start, j = middle, k = start; k < end; k++) {
        if (i < middle && (j == end || !precedes(offsets, bytes, from[j], from[i]))) to[k] = from[i++];
        else to[k] = from[j++];
      }
    }
    const merged = to;
    to = from;
    from = merged;
  }
  if (from != order) for (let i = 0; i < count; i++) order[i] = from[i];
}

/** Copies the texts so that they stand in `order`. */
export function gatherTexts(offsets: Ints, bytes: Bytes, order: Ints, count: i32, outOffsets: Ints, out: Bytes): void {
  let size = 0;
  outOffsets[0] = 0;
  for (let i = 0; i < count; i++) {
    for (let k = offsets[order[i]], end = offsets[order[i] + 1]; k < end; k++) out[size++] = bytes[k];
    outOffsets[i + 1] = size;
  }
}
