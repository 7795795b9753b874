// Counts one label's edges between each pair of groups: hyperedges, and the links between cells.
// The edges come by the group of their source, and within a group supernode by supernode, so the links of a group
// are the entries written since it began.
import { Ints, given } from './arrays';
import { tickAt } from './host';

/**
 * Appends (from, to, weight) for `count` edges, whose ends are given as groups, and returns the new size. With
 * `groupOf` the ends are supernodes: only cross edges count, and `superedges` gets each link's pairs of supernodes.
 * `slotOf` (by group) and `seenIn` (by supernode) start as -1 and are kept between labels, whose edges are numbered
 * from `firstEdge`.
 */
export function linkGroups(
  sources: Ints, targets: Ints, count: i32, firstEdge: i32, groupOf: Ints, slotOf: Ints, seenIn: Ints,
  froms: Ints, tos: Ints, weights: Ints, superedges: Ints, size: i32,
): i32 {
  for (let e = 0, source = -1, group = -1, firstLink = size, run = -1; e < count; e++) {
    tickAt(e);
    if (sources[e] != source) {
      source = sources[e];
      run = firstEdge + e;
      const from = given(groupOf) ? groupOf[source] : source;
      if (from != group) firstLink = size;
      group = from;
    }
    const target = targets[e];
    if (given(groupOf) && target == source) continue;
    const to = given(groupOf) ? groupOf[target] : target;
    let slot = slotOf[to];
    if (slot < firstLink) {
      slot = size++;
      slotOf[to] = slot;
      froms[slot] = group;
      tos[slot] = to;
      weights[slot] = 0;
      if (given(groupOf)) superedges[slot] = 0;
    }
    weights[slot] = weights[slot] + 1;
    if (given(groupOf)) {
      superedges[slot] = superedges[slot] + <i32>(seenIn[target] != run);
      seenIn[target] = run;
    }
  }
  return size;
}
