// Adjacency building: a stable counting sort, and the moves that apply its result.
// Sorting edges by an end gives that end's compressed rows (offsets and edge ids) in O(edges + vertices).
import { Doubles, Ints, given } from './arrays';

/** Sorts the `count` items of `items` (or 0, 1, 2, …) by `keys[item]`, which lies in [0, buckets). */
export function bucket(keys: Ints, items: Ints, count: i32, buckets: i32, offsets: Ints, sorted: Ints): void {
  offsets.fill(0, buckets + 1);
  for (let i = 0; i < count; i++) {
    const key = keys[given(items) ? items[i] : i];
    offsets[key] = offsets[key] + 1;
  }
  accumulate(offsets, buckets);
  for (let i = count - 1; i >= 0; i--) {
    const item = given(items) ? items[i] : i;
    const key = keys[item];
    const place = offsets[key] - 1;
    offsets[key] = place;
    sorted[place] = item;
  }
}

/** Turns sizes into the offset at which each bucket ends; filling backwards leaves where each starts. */
function accumulate(offsets: Ints, buckets: i32): void {
  let total = 0;
  for (let key = 0; key <= buckets; key++) {
    total += offsets[key];
    offsets[key] = total;
  }
}

export function gatherInts(values: Ints, order: Ints, count: i32, out: Ints): void {
  for (let i = 0; i < count; i++) out[i] = values[order[i]];
}

export function gatherDoubles(values: Doubles, order: Ints, count: i32, out: Doubles): void {
  for (let i = 0; i < count; i++) out[i] = values[order[i]];
}

export function invert(order: Ints, count: i32, rank: Ints): void {
  for (let i = 0; i < count; i++) rank[order[i]] = i;
}

/**
 * Transposes a sparse matrix. Only the `count` rows in `order` (or the first `count`) are read, and each
 * column comes out in that order. `values` may be absent.
 */
export function transpose(
  offsets: Ints, ids: Ints, values: Ints, order: Ints, count: i32,
  width: i32, outOffsets: Ints, outIds: Ints, outValues: Ints,
): void {
  outOffsets.fill(0, width + 1);
  for (let i = 0; i < count; i++) {
    const row = given(order) ? order[i] : i;
    for (let k = offsets[row], end = offsets[row + 1]; k < end; k++) {
      const column = ids[k];
      outOffsets[column] = outOffsets[column] + 1;
    }
  }
  accumulate(outOffsets, width);
  for (let i = count - 1; i >= 0; i--) {
    const row = given(order) ? order[i] : i;
    for (let k = offsets[row + 1] - 1, start = offsets[row]; k >= start; k--) {
      const column = ids[k];
      const place = outOffsets[column] - 1;
      outOffsets[column] = place;
      outIds[place] = row;
      if (given(values)) outValues[place] = values[k];
    }
  }
}
