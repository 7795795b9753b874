import type { Graph } from '../graph/graph.ts';
import type { Evaluation } from './data.ts';
import { ENDS, Features } from './features.ts';
import { freeMatrix, MatrixBuilder, transpose, type FeatureColumn } from './matrix.ts';
import { tallyPairs, tallyTotals, type Grouped } from './tally.ts';

/** Groups of whole supernodes to evaluate. Its arrays are in the graph's heap. */
interface Partition {
  supernodeOf: Int32Array;
  inner: Uint8Array;
  /** The vertices of the groups, group by group, and supernode by supernode within one. */
  vertices: Int32Array;
  /** -1 for a vertex that is in none. */
  groupOf: Int32Array;
  groupCount: number;
}

/**
 * GRASP's second phase. `innerReach` gives, for a label, how many vertices each reaches by inner edges.
 * Also returns the cross and inner degrees, still in the heap.
 */
export function evaluate(
  graph: Graph,
  partition: Partition,
  labels: number[],
  innerReach: (label: number) => FeatureColumn,
): [Evaluation, Grouped] {
  const { heap, catalog, data } = graph;
  const { supernodeOf, inner, vertices, groupOf, groupCount } = partition;
  const labelCount = catalog.labels.length;

  const lReach = heap.scope(() => {
    const reach = new MatrixBuilder(graph, labelCount);
    for (const label of labels) reach.add(label, innerReach(label));
    return tallyTotals(heap, {
      columns: transpose(heap, reach.rows(), labelCount, vertices),
      groupOf,
      groupCount,
    });
  });

  const eWeights = new Int32Array(groupCount + 1);
  const { sources } = data;
  for (let edge = 0; edge < sources.length; edge++) eWeights[groupOf[sources[edge]] + 1] += inner[edge];

  const features = new Features(labelCount);
  const builder = new MatrixBuilder(graph, 4 * labelCount);
  for (const label of labels)
    for (const end of ENDS) builder.addDegrees(features.cross(label, end), label, end, inner, 0);
  for (const label of labels)
    for (const end of ENDS) builder.addDegrees(features.inner(label, end), label, end, inner, 1);
  const rows = builder.rows();
  const degrees = { rows, columns: transpose(heap, rows, 4 * labelCount, vertices), groupOf, groupCount };
  const firstCount = 2 * labelCount;
  const evaluation = {
    eWeights: eWeights.slice(1),
    totals: tallyTotals(heap, degrees),
    pairs: tallyPairs(heap, degrees, { firstCount }),
    rlParts: tallyPairs(heap, degrees, { firstCount, leastSecond: firstCount, supernodeOf }),
    lReach,
  };
  freeMatrix(heap, rows);
  return [evaluation, degrees];
}
