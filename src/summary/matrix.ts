import type { Graph } from '../graph/graph.ts';
import type { Heap } from '../kernels/heap.ts';
import { ENDS, Features, SOURCE, type End } from './features.ts';

/** One feature: the vertices that have it, and its value at each. */
export interface FeatureColumn {
  ids: Int32Array;
  values: Int32Array;
}

/** Features by vertices, or vertices by features: line i is from `offsets[i]` up to `offsets[i + 1]`. */
export interface Matrix extends FeatureColumn {
  offsets: Int32Array;
}

/** The transpose. Only the lines in `order` are read, and each new line lists them in that order. */
export function transpose(
  heap: Heap,
  matrix: Matrix,
  width: number,
  order: Int32Array | null = null,
): Matrix {
  const { offsets, ids, values } = matrix;
  const out = { offsets: heap.ints(width + 1), ids: heap.like(ids), values: heap.like(values) };
  const count = order?.length ?? offsets.length - 1;
  heap.kernels.transpose(offsets, ids, values, order, count, width, out.offsets, out.ids, out.values);
  return out;
}

/** A label's edges, sorted by one end and then the other. */
export function edgesBy({ data }: Graph, label: number, end: End): [near: Int32Array, far: Int32Array] {
  const { labelOffsets, sources, targets, reversed } = data;
  const [near, far] = end === SOURCE ? [sources, targets] : [reversed.targets, reversed.sources];
  const [low, high] = [labelOffsets[label], labelOffsets[label + 1]];
  return [near.subarray(low, high), far.subarray(low, high)];
}

/**
 * How many of a label's edges have this end at each vertex, in the heap. With `marks`, which are in the order of
 * `edgesBy`, only of those whose mark is `wanted`.
 */
export function degreesOf(
  graph: Graph,
  label: number,
  end: End,
  marks: Uint8Array | null = null,
  wanted = 1,
): FeatureColumn {
  const { heap, catalog } = graph;
  const [near] = edgesBy(graph, label, end);
  const ends = catalog.labels[label].shape?.[end === SOURCE ? 'sources' : 'targets'];
  const room = (ends ?? Math.min(near.length, catalog.vertexCount)) + 1;
  const [ids, values] = [heap.ints(room), heap.ints(room)];
  const size = heap.kernels.countEnds(near, near.length, marks, wanted, ids, values);
  return { ids: ids.subarray(0, size), values: values.subarray(0, size) };
}

/** 1 for each loop, and each edge parallel to an earlier one, in the order of `edgesBy`. */
export function markRepeats(graph: Graph, label: number, end: End): Uint8Array {
  const [near, far] = edgesBy(graph, label, end);
  const marks = graph.heap.bytes(near.length);
  graph.heap.kernels.markRepeats(near, far, near.length, marks);
  return marks;
}

/** 1 for each edge whose ends share a supernode, in the order of `edgesBy`, and how many those are. */
export function markInner(
  graph: Graph,
  label: number,
  end: End,
  supernodeOf: Int32Array,
): { marks: Uint8Array; count: number } {
  const [near, far] = edgesBy(graph, label, end);
  const marks = graph.heap.bytes(near.length);
  return { marks, count: graph.heap.kernels.markInner(near, far, 0, near.length, supernodeOf, marks) };
}

/** A feature, and how to get its column into the heap. That is asked for twice, so that the columns are never all held at once. */
export type ColumnSource = [feature: number, column: () => FeatureColumn];

/** The source of a column that has been measured already. */
export function measuredSource(heap: Heap, feature: number, { ids, values }: FeatureColumn): ColumnSource {
  return [feature, () => ({ ids: heap.adopt(ids), values: heap.adopt(values) })];
}

/** The matrix by vertices. The features must ascend, and then do so in each row. */
export function rowsOf(graph: Graph, sources: ColumnSource[]): Matrix {
  return fillRows(graph, sources, (length) => graph.heap.ints(length));
}

/** The degree features by vertices, with a byte for each id. */
export type DegreeRows = Omit<Matrix, 'ids'> & { ids: Uint8Array };

/** For labels below 128. */
export function degreeRows(graph: Graph, labels: number[]): DegreeRows {
  return fillRows(graph, degreeSources(graph, labels), (length) => graph.heap.bytes(length));
}

function fillRows<Ids extends Int32Array | Uint8Array>(
  { heap, catalog: { vertexCount } }: Graph,
  sources: ColumnSource[],
  idsOf: (length: number) => Ids,
): Omit<Matrix, 'ids'> & { ids: Ids } {
  // Each row's size is counted two places on, and it is filled from one place on, which leaves where it starts.
  const offsets = heap.zeroed(heap.ints(vertexCount + 2));
  for (const [, column] of sources) {
    heap.scope(() => {
      const { ids } = column();
      heap.kernels.countColumn(ids, ids.length, offsets.subarray(2));
    });
  }
  for (let k = 2; k < offsets.length; k++) offsets[k] += offsets[k - 1];
  const [ids, values] = [idsOf(offsets[vertexCount + 1]), heap.ints(offsets[vertexCount + 1])];
  for (const [feature, column] of sources) {
    heap.scope(() => {
      const own = column();
      // prettier-ignore
      heap.kernels.placeColumn(feature, own.ids, own.values, own.ids.length, offsets.subarray(1), ids,
        ids instanceof Uint8Array, values);
    });
  }
  return { offsets: offsets.subarray(0, vertexCount + 1), ids, values };
}

/** The degree features of some labels. */
export function degreeSources(graph: Graph, labels: number[]): ColumnSource[] {
  const features = new Features(graph.catalog.labels.length);
  return labels.flatMap((label) =>
    ENDS.map((end): ColumnSource => [features.degree(label, end), () => degreesOf(graph, label, end)]),
  );
}
