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
 * parallel edges. Relies on their order by source. `seenAt` holds no edge of this label. Returns how many.
 */
export function markRepeats(sources: Ints, targets: Ints, low: i32, high: i32, seenAt: Ints, repeats: Bytes): i32 {
  let count = 0;
  for (let e = low, first = low; e < high; e++) {
    first = select(first, e, sources[e] == sources[first]);
    const target = targets[e];
    const mark = <i32>(seenAt[target] == first) | <i32>(target == sources[e]);
    seenAt[target] = first;
    repeats[e] = mark;
    count += mark;
  }
  return count;
}

/** Whether any edge in [low, high) starts where another, or itself, ends. `counter` is zeros, and is left so. */
export function chains(sources: Ints, targets: Ints, low: i32, high: i32, counter: Ints): bool {
  let found = 0;
  for (let e = low; e < high; e++) counter[sources[e]] = 1;
  for (let e = low; e < high && found == 0; e++) found = counter[targets[e]];
  for (let e = low; e < high; e++) counter[sources[e]] = 0;
  return found != 0;
}

/**
 * Lists the vertices at `ends` of the edges in [low, high) whose mark is `wanted` (or of all), each with its
 * number of them. `counter` is zeros, and is left so. Returns how many; `ids` needs room for one more.
 */
export function countEnds(
  ends: Ints, low: i32, high: i32, marks: Bytes, wanted: i32, counter: Ints, ids: Ints, degrees: Ints,
): i32 {
  let size = 0;
  for (let e = low; e < high; e++) {
    const counts = given(marks) ? <i32>(marks[e] == wanted) : 1;
    const vertex = ends[e];
    const before = counter[vertex];
    ids[size] = vertex;
    size += <i32>(before == 0) & counts;
    counter[vertex] = before + counts;
  }
  for (let i = 0; i < size; i++) {
    degrees[i] = counter[ids[i]];
    counter[ids[i]] = 0;
  }
  return size;
}
