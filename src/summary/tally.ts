// Sums a feature matrix over groups of vertices. Results are copied out of the heap.
import type { Graph } from '../graph/graph.ts';
import type { Heap } from '../kernels/heap.ts';
import { bucket, firstWhere, gather, sorter } from '../kernels/sorting.ts';
import type { Links, Pairs, Totals } from './data.ts';
import { SOURCE } from './features.ts';
import { edgesBy, transpose, type Matrix } from './matrix.ts';

/** Up to so many features, pairs are summed in a table of them all. */
const TABLE_FEATURES = 1024;

/** Vertices in groups, in the heap. */
export interface Groups {
  /** Group by group, ascending. */
  vertices: Int32Array;
  groupOf: Int32Array;
  groupCount: number;
}

/** A feature matrix over them. */
export interface Grouped extends Groups {
  rows: Matrix;
  featureCount: number;
}

export function tallyTotals(heap: Heap, grouped: Grouped): Required<Totals> {
  const { rows, featureCount, vertices, groupOf, groupCount } = grouped;
  return heap.scope(() => {
    const room = Math.min(rows.ids.length, featureCount * groupCount);
    const [features, groups, maxima, minima, holders] = Array.from({ length: 5 }, () => heap.ints(room));
    const sums = heap.doubles(room);
    // prettier-ignore
    const size = heap.kernels.totalFeatures(vertices, vertices.length, groupOf, rows.offsets, rows.ids, rows.values,
      heap.ints(featureCount).fill(-1), features, groups, sums, maxima, minima, holders);
    const { offsets, items: order } = bucket(heap, features.subarray(0, size), featureCount);
    return {
      offsets: offsets.slice(),
      groups: gather(heap, groups, order).slice(),
      sums: gather(heap, sums, order).slice(),
      maxima: gather(heap, maxima, order).slice(),
      holders: gather(heap, holders, order).slice(),
      minima: gather(heap, minima, order).slice(),
    };
  });
}

interface PairOptions {
  /** Only features below this come first, and only those from `leastSecond` on come second. */
  firstCount?: number;
  leastSecond?: number;
  /** Divides each supernode's share by its frontier. */
  supernodeOf?: Int32Array;
}

type Entries = [firsts: Int32Array, seconds: Int32Array, groups: Int32Array, values: Float64Array];

export function tallyPairs(heap: Heap, grouped: Grouped, options: PairOptions = {}): Pairs {
  const { rows, featureCount: features, vertices, groupOf } = grouped;
  const { firstCount = features, leastSecond = 0, supernodeOf = null } = options;
  const entriesOf = (room: number): Entries => [
    heap.ints(room),
    heap.ints(room),
    heap.ints(room),
    heap.doubles(room),
  ];
  const inTable = (): [size: number, Entries] => {
    const table = heap.zeroed(heap.doubles(features ** 2));
    const [isMet, met, frontier] = Array.from({ length: 3 }, () => heap.zeroed(heap.ints(features)));
    let [size, entries] = [0, entriesOf(0)];
    for (let first = 0, end; first < vertices.length; first = end) {
      const group = groupOf[vertices[first]];
      const room = size + (features * (features + 1)) / 2;
      entries = entries.map((array) => heap.grown(array, room)) as Entries;
      end = firstWhere(first, vertices.length, (k) => groupOf[vertices[k]] > group);
      // prettier-ignore
      size = heap.kernels.countPairsInTable(vertices.subarray(first), end - first, group, rows.offsets, rows.ids,
        rows.values, features, firstCount, leastSecond, supernodeOf, table, isMet, met, frontier, room, ...entries, size);
    }
    return [size, entries];
  };
  const byColumns = (): [size: number, Entries] => {
    const columns = transpose(heap, rows, features, vertices);
    const [sums, touched] = [heap.zeroed(heap.doubles(features)), heap.ints(features)];
    for (let room = 1 << 21; ;) {
      const entries = entriesOf(room);
      // prettier-ignore
      const size = heap.kernels.countPairs(columns.offsets, columns.ids, columns.values, firstCount,
        rows.offsets, rows.ids, rows.values, leastSecond, groupOf, supernodeOf, sums, touched, room, ...entries);
      if (size <= room) {
        heap.free(columns.ids, columns.values);
        return [size, entries];
      }
      heap.free(...entries);
      room = size;
    }
  };
  return heap.scope(() => {
    const [size, [firsts, seconds, groups, values]] = features <= TABLE_FEATURES ? inTable() : byColumns();
    const bySecond = bucket(heap, seconds.subarray(0, size), features).items;
    const { offsets, items: order } = bucket(heap, firsts, firstCount, bySecond);
    return {
      offsets: offsets.slice(),
      seconds: gather(heap, seconds, order).slice(),
      groups: gather(heap, groups, order).slice(),
      values: gather(heap, values, order).slice(),
    };
  });
}

/**
 * Counts these labels' edges between groups. `partOf` has each vertex's group or, with `groupOfSupernode`, its
 * supernode; then only cross edges count. Supernodes are numbered group by group.
 */
export function tallyLinks(
  graph: Graph,
  labels: number[],
  partOf: Int32Array,
  groupCount: number,
  groupOfSupernode: Int32Array | null,
): Links & { superedges: Int32Array } {
  const { heap, catalog, data } = graph;
  return heap.scope(() => {
    const labelCount = catalog.labels.length;
    let links = Array.from({ length: 4 }, () => heap.ints(0));
    const slotOf = heap.ints(groupCount).fill(-1);
    const seenIn = groupOfSupernode && heap.like(groupOfSupernode).fill(-1);
    const offsets = new Int32Array(labelCount + 1);
    const append = (label: number): number => {
      const [froms, tos, weights, superedges] = links;
      const [sources, targets] = edgesBy(graph, label, SOURCE).map((ends) => gather(heap, partOf, ends));
      sorter(heap, [heap.like(sources), heap.like(sources), null])(sources, targets, null, 0, sources.length);
      // prettier-ignore
      return heap.kernels.linkGroups(sources, targets, sources.length, data.labelOffsets[label], groupOfSupernode,
        slotOf, seenIn, froms, tos, weights, superedges, offsets[label]);
    };
    const wanted = new Set(labels);
    for (let label = 0; label < labelCount; label++) {
      offsets[label + 1] = offsets[label];
      if (!wanted.has(label)) continue;
      const room = offsets[label] + Math.min(catalog.labels[label].count, groupCount ** 2);
      links = links.map((array) => heap.grown(array, room));
      offsets[label + 1] = heap.scope(() => append(label));
    }
    const [froms, tos, weights, superedges] = links.map((array) => array.slice(0, offsets[labelCount]));
    return { offsets, froms, tos, weights, superedges: groupOfSupernode ? superedges : new Int32Array() };
  });
}
