// Sums the features of some vertices, each times a weight: what a closure has carried to it.
import { Bytes, Doubles, Ints } from './arrays';
import { tickAt } from './host';

/** Adds to `sums[f]`, for each feature below `width`. Rows ascend. */
export function weighRows(
  vertices: Ints, weights: Doubles, count: i32, rowOffsets: Ints, rowIds: Bytes, rowValues: Ints, width: i32,
  sums: Doubles,
): void {
  for (let i = 0; i < count; i++) {
    tickAt(i);
    const weight = weights[i];
    if (weight == 0) continue;
    for (let j = rowOffsets[vertices[i]], end = rowOffsets[vertices[i] + 1]; j < end && rowIds[j] < width; j++) {
      sums[rowIds[j]] = sums[rowIds[j]] + weight * <f64>rowValues[j];
    }
  }
}
