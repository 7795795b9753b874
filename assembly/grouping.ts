// GRASP's grouping: label-connected components, by union-find with path halving.
// Labels are taken in the order of their ids, which is by falling edge count. The edges of a label whose two
// ends are both unclaimed are joined; each component is a supernode, and claims its vertices.
import { Ints } from './arrays';
import { tickAt } from './host';

@inline
function rootOf(parent: Ints, vertex: i32): i32 {
  while (parent[vertex] != vertex) {
    parent[vertex] = parent[parent[vertex]];
    vertex = parent[vertex];
  }
  return vertex;
}

/** Returns the number of supernodes. A vertex left over is a supernode whose dominant label is -1. */
export function groupVertices(
  sources: Ints, targets: Ints, labelOffsets: Ints, labelCount: i32, vertexCount: i32,
  parent: Ints, claimedBy: Ints, supernodeOf: Ints, dominantLabel: Ints,
): i32 {
  for (let vertex = 0; vertex < vertexCount; vertex++) parent[vertex] = vertex;
  claimedBy.fill(0xff, vertexCount);
  for (let label = 0; label < labelCount; label++) {
    for (let e = labelOffsets[label], end = labelOffsets[label + 1]; e < end; e++) {
      tickAt(e);
      const source = sources[e];
      const target = targets[e];
      if (<u32>claimedBy[source] < <u32>label || <u32>claimedBy[target] < <u32>label) continue;
      claimedBy[source] = label;
      claimedBy[target] = label;
      const a = rootOf(parent, source);
      const b = rootOf(parent, target);
      parent[max(a, b)] = min(a, b);
    }
  }
  // A parent never comes after its child, so it is numbered first.
  let count = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    if (parent[vertex] == vertex) {
      dominantLabel[count] = claimedBy[vertex];
      supernodeOf[vertex] = count++;
    } else supernodeOf[vertex] = supernodeOf[parent[vertex]];
  }
  return count;
}
