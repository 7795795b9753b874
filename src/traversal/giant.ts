// A giant strong component among some labels' edges, and the edges that lie outside it (see assembly/giant-edges.ts).
import { runOf, type Adjacency } from '../graph/adjacency.ts';
import type { Edge } from '../query/tree.ts';
import { spanOf } from './hop.ts';
import { hullOf } from './vector.ts';
import type { Lane, Walker } from './walker.ts';

export interface Giant {
  /** Two or more vertices that all reach each other. Their component may have more. */
  members: Int32Array;
  /** Every edge with an end that is no member, and one loop at a member. */
  outside: Lane;
}

/** Fewer edges are laid out sooner than they are swept. */
const MIN_EDGES = 2048;
/** With fewer edges for each vertex that has any, marks spread slowly and there is seldom a giant. */
const MIN_DEGREE = 2.5;
const MAX_SWEEPS = 12;
/** A giant with a smaller share of the vertices that have edges saves too little. */
const MIN_SHARE = 1 / 8;
const CANDIDATES = 16;
const BLOCK_EDGES = 1 << 18;

/** Of the far ends of some edges spread over the label, the one with the most edges of its own. */
function pivotOf(adjacency: Adjacency): number {
  const { far, low, high } = adjacency;
  const degreeOf = (vertex: number): number => runOf(adjacency, vertex).reduce((start, end) => end - start);
  return Array.from(
    { length: CANDIDATES },
    (_, k) => far[low + Math.floor(((high - low) * k) / CANDIDATES)],
  ).reduce((best, vertex) => (degreeOf(vertex) > degreeOf(best) ? vertex : best));
}

/** Null if none was found. `steps` have no filter. */
export function findGiant(walker: Walker, steps: Edge[]): Giant | null {
  const { heap, graph } = walker;
  const { kernels } = heap;
  const lanes = steps.flatMap((step) => walker.adjacencies(step, false));
  const startsOf = steps.flatMap(({ labels, backward }) =>
    labels.map((label) => graph.catalog.labels[label].shape?.[backward ? 'targets' : 'sources'] ?? Infinity),
  );
  const sizes = lanes.map(({ low, high }, i) =>
    high - low >= Math.max(MIN_EDGES, MIN_DEGREE * startsOf[i]) ? high - low : 0,
  );
  const largest = sizes.reduce((best, size, i) => (size > sizes[best] ? i : best), 0);
  if (!sizes[largest]) return null;

  const [first, end] = hullOf(
    [...lanes, ...steps.flatMap((step) => walker.adjacencies(step, true))].map(spanOf),
  );
  const [before, length] = [first - 1, 16 * Math.ceil((end - first + 1) / 16)];
  const [ahead, behind, both] = [0, 1, 2].map(() => heap.zeroed(heap.bytes(length)));
  const pivot = pivotOf(lanes[largest]);
  ahead[pivot - before] = behind[pivot - before] = 0xff;
  const inBlocks = (some: Adjacency[], work: (lane: Adjacency, start: number, end: number) => void): void => {
    for (const lane of some)
      for (let at = lane.low; at < lane.high; at += BLOCK_EDGES) {
        heap.onTick();
        work(lane, at, Math.min(at + BLOCK_EDGES, lane.high));
      }
  };
  const dense = lanes.filter((_, i) => sizes[i] > 0);
  let size = 0;
  // The two fronts take a few sweeps to meet. After that, a sweep that adds less than a tenth is not worth another.
  for (let sweep = 0, last = 0; sweep < MAX_SWEEPS && (sweep < 3 || size > 1.1 * last); sweep++) {
    inBlocks(dense, ({ near, far }, start, stop) => {
      kernels.spreadMarks(near, far, start, stop, ahead, before);
      kernels.spreadMarks(far, near, start, stop, behind, before);
    });
    [last, size] = [size, kernels.meetMarks(ahead, behind, length, both)];
  }
  let giant: Giant | null = null;
  if (size > Math.max(1, MIN_SHARE * startsOf[largest])) {
    const members = heap.ints(size + 1);
    kernels.listMarked(both, before, length, members);
    const room = lanes.reduce((sum, { low, high }) => sum + high - low, 2);
    const outside = {
      near: heap.ints(room).fill(pivot, 0, 1),
      far: heap.ints(room).fill(pivot, 0, 1),
      low: 0,
      high: 1,
    };
    inBlocks(lanes, ({ near, far }, start, stop) => {
      // prettier-ignore
      outside.high = kernels.listEdgesOutside(near, far, start, stop, both, before, outside.near, outside.far, outside.high);
    });
    giant = { members: members.subarray(0, size), outside };
  }
  heap.free(ahead, behind, both);
  return giant;
}
