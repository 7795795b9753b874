// Each vertex's neighbours by one label in one direction. assembly/neighbours.ts reads the same arrays.
import type { Heap } from '../kernels/heap.ts';
import { packRecords, type Field } from '../kernels/records.ts';
import { firstWhere } from '../kernels/sorting.ts';

/** One label's edges in one direction: the places from `low` up to `high`, sorted by `near` and then `far`. */
export interface Adjacency {
  /** The place at which each bucket of near ends starts. A vertex's bucket is `(vertex - first) >> shift`. */
  offsets: Int32Array;
  near: Int32Array;
  far: Int32Array;
  /** The least near end, and the number of vertices from it to the greatest. */
  first: number;
  span: number;
  shift: number;
  low: number;
  high: number;
  /** The other direction, if this is the backward one. Forward, a place is an edge's id. */
  forward: Adjacency | null;
}

/** Label `l` has the places from `labelOffsets[l]` up to `labelOffsets[l + 1]`, in all four arrays of ends. */
export interface SortedEdges {
  labelOffsets: Int32Array;
  /** By edge: sorted by label, source and target, with parallel edges in the order added. */
  sources: Int32Array;
  targets: Int32Array;
  /** The same edges by label, target and source. */
  reversed: { sources: Int32Array; targets: Int32Array };
}

/**
 * The address in the heap of the offsets of adjacency `2 × label + backward`, so that a label needs no object until it
 * is used. It is 0 for a label that has not been brought in.
 */
export type EdgeIndex = Int32Array;

/** A label with up to so many vertices in its span for each edge has an offset for every vertex. */
const DENSE_SPAN = 4;
const EDGES_PER_TURN = 1 << 21;
/** Indexing a label costs as much as this many more edges would. */
const EDGES_PER_LABEL = 500;

type Layout = Omit<Adjacency, 'offsets' | 'forward'>;

function layoutOf(edges: SortedEdges, label: number, backward: boolean): Layout {
  const [low, high] = [edges.labelOffsets[label], edges.labelOffsets[label + 1]];
  const near = backward ? edges.reversed.targets : edges.sources;
  const far = backward ? edges.reversed.sources : edges.targets;
  const first = high > low ? near[low] : 0;
  const span = high > low ? near[high - 1] - first + 1 : 0;
  let shift = 0;
  if (span > DENSE_SPAN * (high - low)) while (span >> shift > high - low) shift++;
  return { near, far, first, span, shift, low, high };
}

function bucketCount({ span, shift }: Layout): number {
  return ((span - 1) >> shift) + 1;
}

/** The number of offsets that the labels from `firstLabel` up to `endLabel` need. */
export function indexLength(edges: SortedEdges, firstLabel: number, endLabel: number): number {
  let length = 0;
  for (let which = 2 * firstLabel; which < 2 * endLabel; which++)
    length += bucketCount(layoutOf(edges, which >> 1, which % 2 === 1)) + 1;
  return length;
}

/** An index of no label yet. */
export function emptyIndex(heap: Heap, { labelOffsets }: SortedEdges): EdgeIndex {
  return heap.zeroed(heap.ints(2 * (labelOffsets.length - 1)));
}

/** Indexes some labels, in O(their edges). It pauses now and then, so that a server can let requests in. */
export function* indexEdges(
  heap: Heap,
  edges: SortedEdges,
  index: EdgeIndex,
  firstLabel: number,
  endLabel: number,
  all = heap.ints(indexLength(edges, firstLabel, endLabel)),
): Generator<void> {
  let work = 0;
  for (let which = 2 * firstLabel, start = 0; which < 2 * endLabel; which++) {
    const layout = layoutOf(edges, which >> 1, which % 2 === 1);
    const { near, first, shift, low, high } = layout;
    const offsets = all.subarray(start, (start += bucketCount(layout) + 1));
    for (let from = low, next = 0; from < high; from += EDGES_PER_TURN) {
      const to = Math.min(from + EDGES_PER_TURN, high);
      next = heap.kernels.indexRuns(near, from, to, first, shift, offsets, next);
      work += to - from + EDGES_PER_LABEL;
      if (work < EDGES_PER_TURN) continue;
      work = 0;
      yield;
    }
    offsets[offsets.length - 1] = high;
    index[which] = offsets.byteOffset;
  }
}

/** Indexes every label, with no pause. `room` is for all the offsets. */
export function indexEdgesAtOnce(heap: Heap, edges: SortedEdges, room?: Int32Array): EdgeIndex {
  const index = emptyIndex(heap, edges);
  Array.from(indexEdges(heap, edges, index, 0, edges.labelOffsets.length - 1, room));
  return index;
}

/** A label's adjacency: the backward one if the forward one is given. With no index, it has a single bucket. */
export function adjacencyOf(
  heap: Heap,
  edges: SortedEdges,
  index: EdgeIndex | null,
  label: number,
  forward: Adjacency | null,
): Adjacency {
  const address = index?.[2 * label + (forward ? 1 : 0)];
  if (address === 0) throw new Error('A label was used that has not been brought in.');
  const layout = layoutOf(edges, label, forward !== null);
  const { near, far, first, span, low, high } = layout;
  const [offsets, shift] = address
    ? [heap.intsAt(address >>> 0, bucketCount(layout) + 1), layout.shift]
    : [Int32Array.of(low, high), 31];
  return { offsets, near, far, first, span, shift, low, high, forward };
}

/** The places in `far` of a vertex's neighbours, which ascend. */
export function runOf(adjacency: Adjacency, vertex: number): [start: number, end: number] {
  const { offsets, near, first, span, shift } = adjacency;
  const place = vertex - first;
  if (place < 0 || place >= span) return [0, 0];
  const low = offsets[place >> shift];
  const high = offsets[(place >> shift) + 1];
  if (shift === 0) return [low, high];
  const start = firstWhere(low, high, (k) => near[k] >= vertex);
  return [start, firstWhere(start, high, (k) => near[k] > vertex)];
}

/** The id of the edge at place `k`, which lies in the run of `vertex`. */
export function edgeAt(adjacency: Adjacency, vertex: number, k: number): number {
  const { forward, far } = adjacency;
  if (!forward) return k;
  const source = far[k];
  // Parallel edges stand in the same order both ways.
  const earlier =
    far[k - 1] === source ? k - firstWhere(runOf(adjacency, vertex)[0], k, (i) => far[i] >= source) : 0;
  const [start, end] = runOf(forward, source);
  return firstWhere(start, end, (edge) => forward.far[edge] >= vertex) + earlier;
}

/** The record that kernels take. Like any array, it lasts until the heap's scope ends. */
export function packAdjacency(heap: Heap, adjacency: Adjacency): Int32Array {
  return packRecords(heap, [adjacencyFields(heap, adjacency)]);
}

function adjacencyFields(
  heap: Heap,
  { offsets, near, far, first, span, shift, forward }: Adjacency,
): Field[] {
  return [offsets, near, far, first, span, shift, forward && packAdjacency(heap, forward)];
}
