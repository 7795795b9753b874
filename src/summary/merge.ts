import type { Graph } from '../graph/graph.ts';
import { bucket, gather, ranksOf } from '../kernels/sorting.ts';
import type { Members, MergeHeuristic } from './data.ts';
import type { Grouping } from './grouping.ts';

interface Merged {
  /** In the graph's heap. */
  members: Members;
  dominantLabels: Int32Array;
  supernodeCounts: Int32Array;
  vWeights: Int32Array;
}

/** GRASP's merge (see assembly/merge.ts), with hypernodes and supernodes numbered largest first. */
export function mergeSupernodes(
  graph: Graph,
  grouping: Grouping,
  merge: MergeHeuristic,
  labels: number[],
): Merged {
  const { heap } = graph;
  const { supernodeOf } = grouping;
  const count = grouping.dominantLabels.length;
  const sizes = heap.zeroed(heap.ints(count));
  for (let vertex = 0; vertex < supernodeOf.length; vertex++) sizes[supernodeOf[vertex]]++;

  const { classOf, classCount } = classify(graph, grouping, merge, labels);
  const weights = new Int32Array(classCount);
  const used: number[] = [];
  let largest = 0;
  for (let supernode = 0; supernode < count; supernode++) {
    if (weights[classOf[supernode]] === 0) used.push(classOf[supernode]);
    weights[classOf[supernode]] += sizes[supernode];
    largest = Math.max(largest, sizes[supernode]);
  }
  used.sort((a, b) => weights[b] - weights[a]);
  const hypernodeOfClass = new Int32Array(classCount);
  used.forEach((id, hypernode) => (hypernodeOfClass[id] = hypernode));

  const hypernodeOf = heap.ints(count);
  const smallness = heap.ints(count);
  for (let supernode = 0; supernode < count; supernode++) {
    hypernodeOf[supernode] = hypernodeOfClass[classOf[supernode]];
    smallness[supernode] = largest - sizes[supernode];
  }
  const order = bucket(heap, hypernodeOf, used.length, bucket(heap, smallness, largest + 1).items);
  const renumbered = gather(heap, ranksOf(heap, order.items), supernodeOf);
  const { offsets, items: vertices } = bucket(heap, renumbered, count);
  return {
    members: {
      supernodeOf: renumbered,
      hypernodeOfSupernode: gather(heap, hypernodeOf, order.items),
      offsets,
      vertices,
    },
    dominantLabels: Int32Array.from(used, (_, h) => grouping.dominantLabels[order.items[order.offsets[h]]]),
    supernodeCounts: Int32Array.from(used, (_, h) => order.offsets[h + 1] - order.offsets[h]),
    vWeights: Int32Array.from(used, (id) => weights[id]),
  };
}

function classify(
  { heap, data, catalog }: Graph,
  { supernodeOf, dominantLabels, inner }: Grouping,
  merge: MergeHeuristic,
  labels: number[],
): { classOf: Int32Array; classCount: number } {
  const classOf = heap.like(dominantLabels);
  for (let supernode = 0; supernode < classOf.length; supernode++)
    classOf[supernode] = dominantLabels[supernode] + 1;
  let classCount = catalog.labels.length + 1;
  heap.scope(() => {
    let splitTo = heap.zeroed(heap.ints(classCount));
    const ends = merge === 'SOURCE' ? data.sources : data.targets;
    for (const label of labels) {
      const [low, high] = [data.labelOffsets[label], data.labelOffsets[label + 1]];
      splitTo = heap.grown(splitTo, classCount + Math.min(classCount, high - low));
      classCount = heap.kernels.splitClasses(
        ends,
        inner,
        low,
        high,
        supernodeOf,
        classOf,
        splitTo,
        classCount,
      );
    }
  });
  return { classOf, classCount };
}
