import type { Graph } from '../graph/graph.ts';
import { bucket, gather } from '../kernels/sorting.ts';
import type { ClosureStatistics, LabelClosure } from './closures.ts';
import type { Cells } from './data.ts';
import { ENDS, Features, SOURCE } from './features.ts';
import { countBuckets, histogramOf, type Bucketing } from './histogram.ts';
import {
  degreeSources,
  degreesOf,
  markRepeats,
  measuredSource,
  rowsOf,
  type FeatureColumn,
  type Matrix,
} from './matrix.ts';
import { tallyLinks, tallyPairs, tallyTotals } from './tally.ts';

/** Rarer combinations of types share a cell. */
const TYPE_SETS = 32;
/** The most features to split on, and the most doubles to spend on their sums. */
const SPLIT_FEATURES = 512;
const SPLIT_RECORDS = 1 << 23;

/** The closures of the labels that chain, ascending, and of the compounds. */
export interface Closures {
  labels: [label: number, closure: LabelClosure][];
  compounds: ClosureStatistics[];
}

function featureRows(graph: Graph, labels: number[], closures: Closures): Matrix {
  const features = new Features(graph.catalog.labels.length);
  const sources = degreeSources(graph, labels);
  const add = (feature: number, column: FeatureColumn): number =>
    sources.push(measuredSource(graph.heap, feature, column));
  for (const label of labels) {
    const { shape } = graph.catalog.labels[label];
    for (const end of shape && shape.loops + shape.parallels === 0 ? [] : ENDS)
      sources.push([
        features.repeats(label, end),
        () => degreesOf(graph, label, end, markRepeats(graph, label, end)),
      ]);
  }
  for (const [label, { ends }] of closures.labels)
    for (const end of ENDS) add(features.far(label, end), ends[end]);
  for (const [label, { cyclic }] of closures.labels) add(features.cyclic(label), cyclic);
  for (const [index, { ends }] of closures.compounds.entries())
    for (const end of ENDS) add(features.compound(index, end), ends[end]);
  return rowsOf(graph, sources);
}

/** Splits hypernodes into cells, and counts the features over them. It leaves its arrays to the caller's scope. */
export function buildCells(
  graph: Graph,
  labels: number[],
  closures: Closures,
  buckets: Bucketing[],
  hypernodeOf: Int32Array,
  splits: number,
): Omit<Cells, 'triples'> {
  const { heap, catalog, data } = graph;
  const featureCount = new Features(catalog.labels.length).compound(closures.compounds.length, SOURCE);
  const rows = featureRows(graph, labels, closures);
  const { cellOf, count } = splitByDegree(graph, rows, featureCount, splitByType(graph, hypernodeOf), splits);
  const { offsets, items: vertices } = bucket(heap, cellOf, count);
  const grouped = { rows, featureCount, vertices, groupOf: cellOf, groupCount: count };
  const totals = tallyTotals(heap, grouped);
  const pairs = tallyPairs(heap, grouped);
  heap.free(rows.offsets, rows.ids, rows.values);
  const { froms, tos, weights, offsets: linkOffsets } = tallyLinks(graph, labels, cellOf, count, null);

  const sets = [...catalog.typeSets.keys()];
  return {
    hypernodeOf: Int32Array.from({ length: count }, (_, cell) => hypernodeOf[vertices[offsets[cell]]] ?? 0),
    sizes: Int32Array.from({ length: count }, (_, cell) => offsets[cell + 1] - offsets[cell]),
    totals,
    pairs,
    links: { offsets: linkOffsets, froms, tos, weights },
    types: {
      lows: sets,
      highs: sets,
      distinct: sets.map(() => 1),
      ...countBuckets(heap, data.typeSetOf, sets.length, cellOf, count),
    },
    properties: data.vertexColumns.map(({ owners }, id) =>
      heap.scope(() => histogramOf(heap, buckets[id], gather(heap, cellOf, heap.adopt(owners)), count)),
    ),
  };
}

interface Split {
  cellOf: Int32Array;
  count: number;
}

function splitByType({ heap, catalog, data: { typeSetOf } }: Graph, hypernodeOf: Int32Array): Split {
  const sizes = new Int32Array(catalog.typeSets.length);
  let hypernodes = 0;
  for (let vertex = 0; vertex < typeSetOf.length; vertex++) {
    sizes[typeSetOf[vertex]]++;
    hypernodes = Math.max(hypernodes, hypernodeOf[vertex] + 1);
  }
  const width = Math.min(sizes.length, TYPE_SETS);
  const rankOf = new Int32Array(sizes.length);
  [...sizes.keys()]
    .sort((a, b) => sizes[b] - sizes[a])
    .forEach((set, rank) => (rankOf[set] = Math.min(rank, width - 1)));
  const numbers = new Int32Array(hypernodes * width);
  const cellOf = heap.like(hypernodeOf);
  let count = 0;
  for (let vertex = 0; vertex < cellOf.length; vertex++) {
    cellOf[vertex] = (numbers[hypernodeOf[vertex] * width + rankOf[typeSetOf[vertex]]] ||= ++count) - 1;
  }
  return { cellOf, count };
}

/** See assembly/cells.ts. */
function splitByDegree(
  { heap }: Graph,
  rows: Matrix,
  featureCount: number,
  { cellOf, count }: Split,
  splits: number,
): Split {
  return heap.scope(() => {
    const counts = heap.zeroed(heap.ints(featureCount));
    heap.kernels.countColumn(rows.ids, rows.ids.length, counts);
    const holders = (feature: number): number => counts[feature];
    const limit = count + splits;
    const chosen = Array.from({ length: featureCount }, (_, feature) => feature)
      .filter((feature) => holders(feature) > 0)
      .sort((a, b) => holders(b) - holders(a))
      .slice(0, Math.min(SPLIT_FEATURES, Math.floor(SPLIT_RECORDS / limit / 2)));
    if (chosen.length === 0) return { cellOf, count };
    const slotOf = heap.ints(featureCount).fill(-1);
    chosen.forEach((feature, slot) => (slotOf[feature] = slot));
    const records = heap.zeroed(heap.doubles(limit * (3 + 2 * chosen.length)));
    const { offsets: starts, items: vertices } = bucket(heap, cellOf, limit);
    // prettier-ignore
    const total = heap.kernels.splitCells(vertices, starts, heap.like(vertices), rows.offsets, rows.ids,
      rows.values, cellOf.length, heap.adopt(Int32Array.from(chosen)), chosen.length, slotOf, records,
      heap.zeroed(heap.doubles(chosen.length)), cellOf, count, limit);
    return { cellOf, count: total };
  });
}
