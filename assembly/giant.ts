// Shrinks a giant strong component to one node before Tarjan's search, whose jumps about memory it would slow.
// The nodes that a pivot reaches and that reach the pivot share its component (Fleischer, Hendrickson and Pinar,
// 2000). Sweeps in the order of memory find them. They may stop early: whatever they have found is in that
// component, and the search then adds the rest.
import { Bytes, Ints } from './arrays';
import { tickAt } from './host';

const REACHED = 1;
const EXPANDED = 2;
const INSIDE = 4;
const LISTED = 8;
const MAX_SWEEPS = 12;
const CANDIDATES = 16;

/** Of the heads of some arcs spread over the graph, the one with the most arcs of its own. */
function pivotOf(offsets: Ints, heads: Ints, arcs: i32): i32 {
  let pivot = heads[0];
  for (let k = 1; k < CANDIDATES; k++) {
    const node = heads[<i32>((<i64>arcs * k) / CANDIDATES)];
    if (offsets[node + 1] - offsets[node] > offsets[pivot + 1] - offsets[pivot]) pivot = node;
  }
  return pivot;
}

@inline
function expand(offsets: Ints, heads: Ints, marks: Bytes, node: i32): void {
  marks[node] = marks[node] | EXPANDED;
  for (let arc = offsets[node], end = offsets[node + 1]; arc < end; arc++) marks[heads[arc]] = marks[heads[arc]] | REACHED;
}

/** Marks nodes of one strong component, and returns how many. `marks` starts as zeros. */
export function findGiant(offsets: Ints, heads: Ints, count: i32, marks: Bytes): i32 {
  if (offsets[count] == 0) return 0;
  const pivot = pivotOf(offsets, heads, offsets[count]);
  expand(offsets, heads, marks, pivot);
  // A sweep that adds less than a tenth is not worth another.
  for (let sweep = 0, total = 0, added = 1; sweep < MAX_SWEEPS && added * 10 > total; sweep++) {
    added = 0;
    for (let node = 0; node < count; node++) {
      tickAt(node);
      if (marks[node] != REACHED) continue;
      expand(offsets, heads, marks, node);
      added++;
    }
    total += added;
  }
  if ((marks[pivot] & REACHED) == 0) return 0;

  marks[pivot] = marks[pivot] | INSIDE;
  let size = 1;
  for (let sweep = 0, added = 1; sweep < MAX_SWEEPS && added * 10 > size - 1; sweep++) {
    added = 0;
    for (let node = 0; node < count; node++) {
      tickAt(node);
      if ((marks[node] & (REACHED | INSIDE)) != REACHED) continue;
      let arc = offsets[node];
      const end = offsets[node + 1];
      while (arc < end && (marks[heads[arc]] & INSIDE) == 0) arc++;
      if (arc == end) continue;
      marks[node] = marks[node] | INSIDE;
      added++;
    }
    size += added;
  }
  return size;
}

/**
 * Makes the marked nodes, which are two or more, into one last node with a loop, in place. `idOf` gets each
 * node's new number. Returns the new number of nodes. `leaving` has room for `count` ints.
 */
export function mergeGiant(offsets: Ints, heads: Ints, count: i32, marks: Bytes, idOf: Ints, leaving: Ints): i32 {
  let giant = 0;
  for (let node = 0; node < count; node++) {
    idOf[node] = giant;
    giant += <i32>((marks[node] & INSIDE) == 0);
  }
  for (let node = 0; node < count; node++) idOf[node] = select(giant, idOf[node], (marks[node] & INSIDE) != 0);
  let arcs = 0;
  let left = 0;
  for (let node = 0, arc = 0; node < count; node++) {
    tickAt(node);
    const end = offsets[node + 1];
    if ((marks[node] & INSIDE) == 0) {
      offsets[idOf[node]] = arcs;
      for (; arc < end; arc++) heads[arcs++] = idOf[heads[arc]];
      continue;
    }
    for (; arc < end; arc++) {
      const head = heads[arc];
      if (marks[head] & (INSIDE | LISTED)) continue;
      marks[head] = marks[head] | LISTED;
      leaving[left++] = head;
    }
  }
  offsets[giant] = arcs;
  for (let k = 0; k < left; k++) heads[arcs++] = idOf[leaving[k]];
  heads[arcs++] = giant;
  offsets[giant + 1] = arcs;
  return giant + 1;
}
