import type { Graph } from '../graph/graph.ts';
import type { Evaluation, Totals } from './data.ts';
import { ENDS, Features, SOURCE } from './features.ts';
import {
  degreesOf,
  markInner,
  markRepeats,
  measuredSource,
  rowsOf,
  type ColumnSource,
  type FeatureColumn,
} from './matrix.ts';
import { tallyPairs, tallyTotals, type Grouped, type Groups } from './tally.ts';

/**
 * Groups of whole supernodes to evaluate, in the graph's heap. Within a group the vertices come supernode by
 * supernode. A vertex that is in none has the group -1.
 */
interface Partition extends Groups {
  supernodeOf: Int32Array;
}

const NONE: FeatureColumn = { ids: new Int32Array(), values: new Int32Array() };

/** The reach by the inner edges of a label that has no path of two edges. It is left to the caller's scope. */
function innerNeighbours(graph: Graph, label: number, supernodeOf: Int32Array): FeatureColumn {
  const { marks, count } = markInner(graph, label, SOURCE, supernodeOf);
  const { shape } = graph.catalog.labels[label];
  if (count > 0 && (!shape || shape.parallels > 0)) {
    const repeats = markRepeats(graph, label, SOURCE);
    for (let k = 0; k < marks.length; k++) marks[k] &= ~repeats[k];
    graph.heap.free(repeats);
  }
  const column = count > 0 ? degreesOf(graph, label, SOURCE, marks) : NONE;
  graph.heap.free(marks);
  return column;
}

/**
 * GRASP's second phase. `innerReach` gives, for a label, how many vertices each reaches by inner edges, or null if it
 * has no path of two edges.
 */
export function evaluate(
  graph: Graph,
  partition: Partition,
  labels: number[],
  innerReach: (label: number) => FeatureColumn | null,
): Evaluation {
  const { heap, catalog } = graph;
  const { supernodeOf, groupOf, groupCount } = partition;
  const labelCount = catalog.labels.length;
  const totalsOf = (grouped: Grouped): Totals => {
    const { minima, ...totals } = tallyTotals(heap, grouped);
    return totals;
  };

  const lReach = heap.scope(() => {
    const reaches = labels.map((label) =>
      measuredSource(heap, label, innerReach(label) ?? innerNeighbours(graph, label, supernodeOf)),
    );
    return totalsOf({ ...partition, rows: rowsOf(graph, reaches), featureCount: labelCount });
  });

  return heap.scope(() => {
    const eWeights = new Int32Array(groupCount + 1);
    const features = new Features(labelCount);
    const [cross, inner]: ColumnSource[][] = [[], []];
    const wanted = new Set(labels);
    catalog.labels.forEach(({ count: all }, label) => {
      const { marks, count } = markInner(graph, label, SOURCE, supernodeOf);
      heap.scope(() => {
        const { ids, values } = count > 0 ? degreesOf(graph, label, SOURCE, marks) : NONE;
        for (let k = 0; k < ids.length; k++) eWeights[groupOf[ids[k]] + 1] += values[k];
      });
      const isMixed = count > 0 && count < all;
      if (!isMixed) heap.free(marks);
      for (const end of wanted.has(label) ? ENDS : []) {
        const own = !isMixed
          ? null
          : end === SOURCE
            ? marks
            : markInner(graph, label, end, supernodeOf).marks;
        if (count < all) cross.push([features.cross(label, end), () => degreesOf(graph, label, end, own, 0)]);
        if (count > 0) inner.push([features.inner(label, end), () => degreesOf(graph, label, end, own, 1)]);
      }
    });
    const degrees = { ...partition, rows: rowsOf(graph, [...cross, ...inner]), featureCount: 4 * labelCount };
    const firstCount = 2 * labelCount;
    return {
      eWeights: eWeights.slice(1),
      totals: totalsOf(degrees),
      pairs: tallyPairs(heap, degrees, { firstCount }),
      rlParts: tallyPairs(heap, degrees, { firstCount, leastSecond: firstCount, supernodeOf }),
      lReach,
    };
  });
}
