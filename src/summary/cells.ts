import type { Graph } from '../graph/graph.ts';
import { bucket } from '../kernels/sorting.ts';
import type { Cells, Triples } from './data.ts';
import { countBuckets, histogramOf } from './histogram.ts';
import { freeMatrix, transpose, type Matrix } from './matrix.ts';
import { tallyLinks, tallyPairs, tallyTotals } from './tally.ts';

const SPLITS = 256;
/** Rarer combinations of types share a cell. */
const TYPE_SETS = 32;
/** The most features to split on, and the most doubles to spend on their sums. */
const SPLIT_FEATURES = 512;
const SPLIT_RECORDS = 1 << 23;
/** Paths of three edges are counted over this many of the commonest labels, up to a number of entries. */
const TRIPLE_LABELS = 96;
const TRIPLE_ENTRIES = 200_000;

/** Splits hypernodes into cells, and counts the features (given by vertex, in `rows`) over them. */
export function buildCells(graph: Graph, rows: Matrix, featureCount: number, hypernodeOf: Int32Array): Cells {
  const { heap, catalog, data } = graph;
  const split = splitByDegree(graph, rows, featureCount, splitByType(graph, hypernodeOf));
  const { cellOf, count } = split;
  const { offsets, items: vertices } = bucket(heap, cellOf, count);
  const grouped = {
    rows,
    columns: transpose(heap, rows, featureCount, vertices),
    groupOf: cellOf,
    groupCount: count,
  };
  const { froms, tos, weights, offsets: linkOffsets } = tallyLinks(graph, grouped, null);
  const totals = tallyTotals(heap, grouped);
  const pairs = tallyPairs(heap, grouped);
  freeMatrix(heap, grouped.columns);

  const sets = [...catalog.typeSets.keys()];
  const cellAt = (vertex: number): number => cellOf[vertex];
  return {
    hypernodeOf: Int32Array.from({ length: count }, (_, cell) => hypernodeOf[vertices[offsets[cell]]] ?? 0),
    sizes: Int32Array.from({ length: count }, (_, cell) => offsets[cell + 1] - offsets[cell]),
    totals,
    pairs,
    links: { offsets: linkOffsets, froms, tos, weights },
    triples: countTriples(graph, rows),
    types: {
      lows: sets,
      highs: sets,
      distinct: sets.map(() => 1),
      ...countBuckets(heap, data.typeSetOf, sets.length, cellAt, count),
    },
    properties: data.vertexColumns.map((column) => histogramOf(heap, column, cellAt, count)),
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
function splitByDegree({ heap }: Graph, rows: Matrix, featureCount: number, { cellOf, count }: Split): Split {
  return heap.scope(() => {
    const columns = transpose(heap, rows, featureCount);
    const holders = (feature: number): number => columns.offsets[feature + 1] - columns.offsets[feature];
    const limit = count + SPLITS;
    const chosen = Array.from({ length: featureCount }, (_, feature) => feature)
      .filter((feature) => holders(feature) > 0)
      .sort((a, b) => holders(b) - holders(a))
      .slice(0, Math.min(SPLIT_FEATURES, Math.floor(SPLIT_RECORDS / limit / 2)));
    if (chosen.length === 0) return { cellOf, count };
    const slotOf = heap.ints(featureCount).fill(-1);
    chosen.forEach((feature, slot) => (slotOf[feature] = slot));
    const records = heap.zeroed(heap.doubles(limit * (3 + 2 * chosen.length)));
    // prettier-ignore
    const total = heap.kernels.splitCells(columns.offsets, columns.ids, columns.values, rows.offsets, rows.ids,
      rows.values, cellOf.length, heap.adopt(Int32Array.from(chosen)), chosen.length, slotOf, records,
      heap.zeroed(heap.doubles(chosen.length)), cellOf, count, limit);
    return { cellOf, count: total };
  });
}

/** See assembly/triples.ts. */
function countTriples({ heap, catalog, data }: Graph, rows: Matrix): Triples {
  return heap.scope(() => {
    const labels = Math.min(catalog.labels.length, TRIPLE_LABELS);
    const width = 2 * labels;
    const [sums, touched, table] = [
      heap.zeroed(heap.doubles(width)),
      heap.ints(width + 1),
      heap.doubles(width ** 2),
    ];
    const [keys, values] = [
      heap.ints(TRIPLE_ENTRIES + table.length + 1),
      heap.doubles(TRIPLE_ENTRIES + table.length + 1),
    ];
    const offsets = [0];
    let size = 0;
    for (let label = 0; label < labels && size < TRIPLE_ENTRIES; label++) {
      // prettier-ignore
      heap.kernels.countTriples(data.sources, data.targets, data.labelOffsets[label], data.labelOffsets[label + 1],
        rows.offsets, rows.ids, rows.values, width, sums, touched, heap.zeroed(table));
      size += heap.kernels.compact(null, table, table.length, keys.subarray(size), values.subarray(size));
      offsets.push(size);
    }
    return {
      width,
      offsets: Int32Array.from(offsets),
      keys: keys.slice(0, size),
      values: values.slice(0, size),
    };
  });
}
