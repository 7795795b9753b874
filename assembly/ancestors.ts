// Crosses the closure of a label in which no vertex has two parents. With its edges in order, children first (Kahn,
// 1962), one pass adds up each vertex's descendants, and a pass the other way its ancestors, however deep the trees
// are. No loop branches on what it reads, so its misses of the cache overlap. Vertices are numbered from `first`.
import { Doubles, Ints, given } from './arrays';
import { tickAt } from './host';

/**
 * Lists the edges from `low` up to `high` as pairs of child and parent, and returns how many: fewer than all if there
 * is a cycle. `sortedParents` ascends. `nodes` has two zeros a vertex; `pairs` has room for one more.
 */
export function sortForest(
  children: Ints, parents: Ints, sortedParents: Ints, low: i32, high: i32, first: i32, nodes: Ints, pairs: Ints,
): i32 {
  // A node holds its children that are not yet listed, and one more than its parent.
  for (let e = low, before = -1, count = 0; e < high; e++) {
    const parent = sortedParents[e];
    count = (count & -<i32>(parent == before)) + 1;
    nodes[2 * ((before = parent) - first)] = count;
  }
  let size = 0;
  for (let e = low; e < high; e++) {
    const child = children[e] - first;
    nodes[2 * child + 1] = parents[e] - first + 1;
    pairs[2 * size] = child;
    pairs[2 * size + 1] = parents[e] - first;
    size += <i32>(nodes[2 * child] == 0);
  }
  for (let done = 0; done < size; ) {
    for (const level = size; done < level; done++) {
      tickAt(done);
      const parent = pairs[2 * done + 1];
      const waiting = nodes[2 * parent] - 1;
      const above = nodes[2 * parent + 1];
      nodes[2 * parent] = waiting;
      pairs[2 * size] = parent;
      pairs[2 * size + 1] = above - 1;
      size += <i32>(waiting == 0) & <i32>(above != 0);
    }
  }
  return size;
}

/** `y` starts as zeros, and gets the sum of `x` over each vertex's descendants. With no `x`, their number. */
export function sumDescendants(pairs: Ints, count: i32, x: Doubles, y: Doubles): void {
  for (let i = 0; i < count; i++) {
    tickAt(i);
    const child = pairs[2 * i];
    const parent = pairs[2 * i + 1];
    y[parent] = y[parent] + y[child] + (given(x) ? x[child] : 1);
  }
}

/** The same over its ancestors. */
export function sumAncestors(pairs: Ints, count: i32, x: Doubles, y: Doubles): void {
  for (let i = count - 1; i >= 0; i--) {
    tickAt(i);
    const parent = pairs[2 * i + 1];
    y[pairs[2 * i]] = y[parent] + (given(x) ? x[parent] : 1);
  }
}
