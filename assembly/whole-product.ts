// Lays out the whole product of the graph and an automaton that only follows edges, by a counting sort.
// Nodes are as in product.ts, and `slotOf` starts as -1. It reads the edges in order where a search jumps
// about, so it is several times quicker whenever a search would reach much of them.
import { Bytes, Ints, given } from './arrays';
import { Test, passes } from './filter';
import { tickAt } from './host';

@inline
function isTaken(filter: Test, allowed: Bytes, edge: i32): bool {
  return !(given(allowed) && allowed[edge] == 0) && !(given(filter) && !passes(filter, edge));
}

/** Numbers the nodes `base | near[edge]`, after the `size` so far, and counts their arcs. Returns the new size. */
export function countArcs(
  near: Ints, low: i32, high: i32, filter: Test, allowed: Bytes, base: i32,
  slotOf: Ints, nodes: Ints, size: i32, degrees: Ints,
): i32 {
  for (let edge = low; edge < high; edge++) {
    tickAt(edge);
    if (!isTaken(filter, allowed, edge)) continue;
    const node = base | near[edge];
    const known = slotOf[node];
    const slot = select(size, known, known < 0);
    nodes[size] = node;
    degrees[size] = 0;
    size += known >>> 31;
    slotOf[node] = slot;
    degrees[slot] = degrees[slot] + 1;
  }
  return size;
}

/** Turns the degrees into the place where each node's arcs end, and returns the number of arcs. */
export function endArcs(degrees: Ints, size: i32): i32 {
  let total = 0;
  for (let slot = 0; slot < size; slot++) degrees[slot] = total += degrees[slot];
  return total;
}

/** Writes the arcs, which moves each of `ends` down to where its arcs start. Returns the new number of nodes. */
export function placeArcs(
  near: Ints, far: Ints, low: i32, high: i32, filter: Test, allowed: Bytes, base: i32, farBase: i32,
  slotOf: Ints, nodes: Ints, size: i32, ends: Ints, heads: Ints,
): i32 {
  for (let edge = low; edge < high; edge++) {
    tickAt(edge);
    if (!isTaken(filter, allowed, edge)) continue;
    const node = farBase | far[edge];
    let head = slotOf[node];
    if (head < 0) {
      nodes[size] = node;
      slotOf[node] = head = size++;
    }
    const tail = slotOf[base | near[edge]];
    const place = ends[tail] - 1;
    ends[tail] = place;
    heads[place] = head;
  }
  return size;
}
