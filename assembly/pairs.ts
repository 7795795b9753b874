// Pair counts and totals for groups of vertices: EReach, traversals, RLPart, frontiers and two-step counts.
// A feature is a sparse column of whole numbers over the vertices, such as one label's out-degree. The
// matrix is held by rows. With many features it is transposed too: each column lists its vertices group by group,
// so one scan with a dense accumulator gives each sum (Gustavson, 1978).
import { Doubles, Ints, given } from './arrays';
import { tickAt } from './host';
import { fetchRows } from './rows';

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

/**
 * The same entries for one group's `vertices`, in one pass over their rows and in no set order. It needs a `table` of
 * all pairs of features, so it is for few of them. That, `isMet` and `frontier` are zeros, and are left so.
 * Appends at `size`, and returns the new size.
 */
export function countPairsInTable(
  vertices: Ints, count: i32, group: i32, rowOffsets: Ints, rowIds: Ints, rowValues: Ints, featureCount: i32,
  firstCount: i32, leastSecond: i32, supernodeOf: Ints, table: Doubles, isMet: Ints, met: Ints, frontier: Ints,
  capacity: i32, firsts: Ints, seconds: Ints, groups: Ints, values: Doubles, size: i32,
): i32 {
  let metCount = 0;
  for (let first = 0, end = count; first < count; first = end) {
    if (given(supernodeOf)) {
      for (end = first; end < count && supernodeOf[vertices[end]] == supernodeOf[vertices[first]]; end++) {
        fetchRows(vertices, end, count, rowOffsets, rowIds, rowValues);
        const vertex = vertices[end];
        for (let j = rowOffsets[vertex]; j < rowOffsets[vertex + 1]; j++) frontier[rowIds[j]] = frontier[rowIds[j]] + 1;
      }
    }
    for (let k = first; k < end; k++) {
      fetchRows(vertices, k, count, rowOffsets, rowIds, rowValues);
      const vertex = vertices[k];
      const stop = rowOffsets[vertex + 1];
      for (let i = rowOffsets[vertex], from = i; i < stop; i++) {
        const f = rowIds[i];
        if (isMet[f] == 0) {
          isMet[f] = 1;
          met[metCount++] = f;
        }
        if (f >= firstCount) continue;
        const value = <f64>rowValues[i] * (given(supernodeOf) ? 1 / <f64>frontier[f] : 1);
        const sums = table.from(f * featureCount);
        while (from < stop && (from < i || rowIds[from] < leastSecond)) from++;
        for (let j = from; j < stop; j++) sums[rowIds[j]] = sums[rowIds[j]] + value * <f64>rowValues[j];
      }
    }
    if (given(supernodeOf)) for (let i = 0; i < metCount; i++) frontier[met[i]] = 0;
  }
  for (let i = 0; i < metCount; i++) {
    const sums = table.from(met[i] * featureCount);
    isMet[met[i]] = 0;
    for (let j = 0; j < metCount; j++) {
      if (sums[met[j]] == 0) continue;
      if (size < capacity) {
        firsts[size] = met[i];
        seconds[size] = met[j];
        groups[size] = group;
        values[size] = sums[met[j]];
      }
      size++;
      sums[met[j]] = 0;
    }
  }
  return size;
}

/**
 * For each group and feature: its sum, its greatest and least values, and how many vertices have it. `vertices`
 * come group by group, and `slotOf` (by feature) starts as -1. Returns the entries.
 */
export function totalFeatures(
  vertices: Ints, count: i32, groupOf: Ints, rowOffsets: Ints, rowIds: Ints, rowValues: Ints, slotOf: Ints,
  features: Ints, groups: Ints, sums: Doubles, maxima: Ints, minima: Ints, holders: Ints,
): i32 {
  let size = 0;
  for (let k = 0, group = -1, first = 0; k < count; k++) {
    fetchRows(vertices, k, count, rowOffsets, rowIds, rowValues);
    const vertex = vertices[k];
    if (groupOf[vertex] != group) {
      group = groupOf[vertex];
      first = size;
    }
    for (let j = rowOffsets[vertex], end = rowOffsets[vertex + 1]; j < end; j++) {
      const value = rowValues[j];
      let slot = slotOf[rowIds[j]];
      if (slot < first) {
        slotOf[rowIds[j]] = slot = size++;
        features[slot] = rowIds[j];
        groups[slot] = group;
        sums[slot] = 0;
        maxima[slot] = holders[slot] = 0;
        minima[slot] = value;
      }
      sums[slot] = sums[slot] + <f64>value;
      maxima[slot] = max(maxima[slot], value);
      minima[slot] = min(minima[slot], value);
      holders[slot] = holders[slot] + 1;
    }
  }
  return size;
}
