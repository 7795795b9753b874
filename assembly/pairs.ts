// Pair counts and totals for groups of vertices: EReach, traversals, RLPart, frontiers and two-step counts.
// A feature is a sparse column of whole numbers over the vertices, such as one label's out-degree. The same
// matrix is also held by rows. Each column lists its vertices group by group, so one scan with a dense
// accumulator gives each sum (Gustavson, 1978).
import { Doubles, Ints, given } from './arrays';
import { tickAt } from './host';

/**
 * For each feature f, group and feature g, the sum over the group's vertices of f × g, in that order.
 * Only where g is at least f and `leastSecond`; rows ascend. With `supernodeOf`, each term is divided by how many
 * vertices of its supernode have f, and columns list those together. `sums` is zeros, and is left so.
 * Returns the number of entries; those past `capacity` are not written.
 */
export function countPairs(
  columnOffsets: Ints, columnIds: Ints, columnValues: Ints, featureCount: i32,
  rowOffsets: Ints, rowIds: Ints, rowValues: Ints, leastSecond: i32, groupOf: Ints, supernodeOf: Ints,
  sums: Doubles, touched: Ints, capacity: i32, firsts: Ints, seconds: Ints, groups: Ints, values: Doubles,
): i32 {
  let size = 0;
  for (let f = 0; f < featureCount; f++) {
    const least = max(f, leastSecond);
    const end = columnOffsets[f + 1];
    for (let k = columnOffsets[f]; k < end; ) {
      const group = groupOf[columnIds[k]];
      let met = 0;
      let share: f64 = 1;
      for (let runEnd = k; k < end && groupOf[columnIds[k]] == group; k++) {
        tickAt(k);
        const vertex = columnIds[k];
        if (given(supernodeOf) && k == runEnd) {
          while (runEnd < end && supernodeOf[columnIds[runEnd]] == supernodeOf[vertex]) runEnd++;
          share = 1 / <f64>(runEnd - k);
        }
        const value = <f64>columnValues[k] * share;
        for (let j = rowOffsets[vertex + 1] - 1, start = rowOffsets[vertex]; j >= start && rowIds[j] >= least; j--) {
          const g = rowIds[j];
          const before = sums[g];
          if (before == 0) touched[met++] = g;
          sums[g] = before + value * <f64>rowValues[j];
        }
      }
      for (let i = 0; i < met; i++, size++) {
        const g = touched[i];
        if (size < capacity) {
          firsts[size] = f;
          seconds[size] = g;
          groups[size] = group;
          values[size] = sums[g];
        }
        sums[g] = 0;
      }
    }
  }
  return size;
}

/** For each feature and group: its sum, its greatest value, and how many vertices have it. Returns the entries. */
export function totalFeatures(
  columnOffsets: Ints, columnIds: Ints, columnValues: Ints, featureCount: i32, groupOf: Ints,
  offsets: Ints, groups: Ints, sums: Doubles, maxima: Ints, holders: Ints,
): i32 {
  let size = 0;
  for (let f = 0; f < featureCount; f++) {
    offsets[f] = size;
    for (let k = columnOffsets[f], end = columnOffsets[f + 1]; k < end; size++) {
      const group = groupOf[columnIds[k]];
      const first = k;
      let total: i64 = 0;
      let greatest = 0;
      for (; k < end && groupOf[columnIds[k]] == group; k++) {
        total += columnValues[k];
        greatest = max(greatest, columnValues[k]);
      }
      groups[size] = group;
      sums[size] = <f64>total;
      maxima[size] = greatest;
      holders[size] = k - first;
    }
  }
  offsets[featureCount] = size;
  return size;
}
