// Whether a closure joins one vertex to another, by searching forward from the first and backward from the second
// until the two meet or either runs out. In a large component that takes about the square root of its size. With a
// hub, it is enough for one to find a node known to reach the hub, and the other a node that the hub is known to reach.
import { given } from './arrays';
import { Route, advance, startClosure } from './route';
import { VertexSet } from './vertex-set';

/** Expands a closure from a node until it holds `size` nodes, or all that there are, and returns how many. */
export function growClosure(route: Route, node: i32, size: i32): i32 {
  startClosure(route, node);
  const set = route.set;
  while (size > set.size && set.size > route.cursor) advance(route);
  return set.size;
}

/** Returns the node at which they met; else -1, or -2 if it gave up when they held `limit` nodes. */
export function meet(ahead: Route, behind: Route, start: i32, end: i32, intoHub: VertexSet, outOfHub: VertexSet, limit: i32): i32 {
  ahead.filledFor = behind.filledFor = -1;
  startClosure(ahead, start);
  startClosure(behind, end);
  const forward = ahead.set;
  const backward = behind.set;
  let reachesHub = false;
  let isReached = false;
  let f = 0;
  let b = 0;
  while (true) {
    // A side that has found the hub is not read further: the other will find its start, if they are joined.
    for (; f < forward.size && !reachesHub; f++) {
      if (backward.find(forward.ids[f]) >= 0) return forward.ids[f];
      reachesHub = given(intoHub) && intoHub.find(forward.ids[f]) >= 0;
    }
    for (; b < backward.size && !isReached; b++) {
      if (forward.find(backward.ids[b]) >= 0) return backward.ids[b];
      isReached = given(outOfHub) && outOfHub.find(backward.ids[b]) >= 0;
    }
    if (reachesHub && isReached) return intoHub.ids[0];
    if (isReached ? ahead.cursor == forward.size : behind.cursor == backward.size) break;
    if (!reachesHub && ahead.cursor == forward.size) break;
    if (forward.size + backward.size > limit) return -2;
    advance(isReached || (!reachesHub && forward.size <= backward.size) ? ahead : behind);
  }
  return -1;
}
