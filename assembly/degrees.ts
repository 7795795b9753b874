// Marks edges, and counts them at each vertex: the raw material of every statistic in a summary.
import { Bytes, Ints, given } from './arrays';

/** Marks the edges in [low, high) whose ends share a supernode, and returns how many. */
export function markInner(sources: Ints, targets: Ints, low: i32, high: i32, supernodeOf: Ints, inner: Bytes): i32 {
  let count = 0;
  for (let e = low; e < high; e++) {
    const mark = <i32>(supernodeOf[sources[e]] == supernodeOf[targets[e]]);
    inner[e] = mark;
    count += mark;
  }
  return count;
}

/**
 * Marks the edges of one label that join no new pair of different vertices: loops, and all but the first of
 * parallel edges. They are sorted by `near` and then `far`.
 */
export function markRepeats(near: Ints, far: Ints, count: i32, repeats: Bytes): void {
  for (let e = 0; e < count; e++) {
    const isParallel = e > 0 ? <i32>(near[e] == near[e - 1]) & <i32>(far[e] == far[e - 1]) : 0;
    repeats[e] = isParallel | <i32>(near[e] == far[e]);
  }
}

/** Whether any edge in [low, high) starts where another, or itself, ends. Both arrays ascend. */
export function chains(sources: Ints, targets: Ints, low: i32, high: i32): bool {
  for (let i = low, j = low; i < high && j < high; ) {
    if (sources[i] == targets[j]) return true;
    if (sources[i] < targets[j]) i++;
    else j++;
  }
  return false;
}

/**
 * Lists the vertices at the ascending `ends` of the edges whose mark is `wanted` (or of all), each with its
 * number of them. Returns how many; the lists need room for one more.
 */
export function countEnds(ends: Ints, count: i32, marks: Bytes, wanted: i32, ids: Ints, degrees: Ints): i32 {
  let size = 0;
  let degree = 0;
  for (let e = 0, last = -1; e < count; e++) {
    const vertex = ends[e];
    size += <i32>(vertex != last) & <i32>(degree > 0);
    degree = select(degree, 0, vertex == last) + (given(marks) ? <i32>(marks[e] == wanted) : 1);
    ids[size] = last = vertex;
    degrees[size] = degree;
  }
  return size + <i32>(degree > 0);
}

/** Counts a column's entries into the sizes of their rows. */
export function countColumn(ids: Ints, count: i32, sizes: Ints): void {
  for (let k = 0; k < count; k++) sizes[ids[k]] = sizes[ids[k]] + 1;
}

/** Appends a column's entries to their rows, each of which goes on at `next`. The rows' ids are integers, or else bytes. */
export function placeColumn(
  feature: i32, ids: Ints, values: Ints, count: i32, next: Ints, rowIds: Ints, areBytes: bool, rowValues: Ints,
): void {
  for (let k = 0; k < count; k++) {
    const place = next[ids[k]];
    next[ids[k]] = place + 1;
    if (areBytes) changetype<Bytes>(rowIds)[place] = feature;
    else rowIds[place] = feature;
    rowValues[place] = values[k];
  }
}
