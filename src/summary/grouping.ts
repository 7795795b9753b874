import type { Graph } from '../graph/graph.ts';

/** The supernodes of a graph. Its arrays are in the graph's heap. */
export interface Grouping {
  supernodeOf: Int32Array;
  /** By supernode; -1 for none. */
  dominantLabels: Int32Array;
  /** 1 for each edge whose ends share a supernode. */
  inner: Uint8Array;
}

/** GRASP's first phase (see assembly/grouping.ts). It does not depend on the query labels. */
export function groupVertices({ heap, data, catalog }: Graph): Grouping {
  const { sources, targets, labelOffsets } = data;
  const { vertexCount, edgeCount, labels } = catalog;
  const supernodeOf = heap.ints(vertexCount);
  const dominantLabels = heap.ints(vertexCount);
  const inner = heap.bytes(edgeCount);
  const count = heap.scope(() => {
    const [parent, claimedBy] = [heap.ints(vertexCount), heap.ints(vertexCount)];
    // prettier-ignore
    return heap.kernels.groupVertices(sources, targets, labelOffsets, labels.length, vertexCount,
      parent, claimedBy, supernodeOf, dominantLabels);
  });
  heap.kernels.markInner(sources, targets, 0, edgeCount, supernodeOf, inner);
  return { supernodeOf, dominantLabels: dominantLabels.subarray(0, count), inner };
}
