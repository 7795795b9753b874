// Lays edges out in a graph's own memory, both ways, and measures each label.
import type { Heap } from '../kernels/heap.ts';
import type { Store } from '../kernels/space.ts';
import type { SortedEdges } from './adjacency.ts';
import type { LabelShape, NamedCount } from './catalog.ts';
import type { EdgeList } from './edge-list.ts';
import { sortEdges } from './edge-sort.ts';

/** Room for the edges of labels with these offsets. */
export function allocateEdges(store: Store, labelOffsets: Int32Array): SortedEdges {
  const own = store.adopt(labelOffsets);
  const ends = (): Int32Array => store.ints(labelOffsets[labelOffsets.length - 1]);
  const reversed = { sources: ends(), targets: ends() };
  return { labelOffsets: own, sources: ends(), targets: ends(), reversed };
}

/**
 * Sorts a list into `edges` from `place` on, with its labels in the order given, and returns their shapes, but for
 * twins. This uses the list up. With `withIds`, its `sources` then hold the id that each edge has got.
 */
export function layOutEdges(
  scratch: Heap,
  list: Pick<EdgeList, 'sources' | 'targets' | 'labelOf' | 'count'>,
  labels: (NamedCount & { id: number })[],
  options: { edges: SortedEdges; place: number; vertexCount: number; withIds: boolean },
): LabelShape[] {
  const { edges, place, vertexCount, withIds } = options;
  const { sources, targets, labelOf, count } = list;
  const own = (ends: Int32Array): Int32Array => ends.subarray(place, place + count);
  const forward = { near: own(edges.sources), far: own(edges.targets) };
  const backward = { near: own(edges.reversed.targets), far: own(edges.reversed.sources) };
  const common = { labelOf, labels, vertexCount };
  const order = withIds ? backward.far : null;
  const from = { near: sources.subarray(0, count), far: targets };
  const out = sortEdges(scratch, { ...common, from, to: forward, isFarSorted: false, order });
  if (order) invert(order, place, sources);
  let low = 0;
  for (const label of labels) labelOf.fill(label.id, low, (low += label.count));
  const turned = { near: forward.far, far: forward.near };
  const into = sortEdges(scratch, { ...common, from: turned, to: backward, isFarSorted: true, order: null });
  return out.map(({ loops, parallels, ends, most, squares }, k) => ({
    loops,
    twinned: 0,
    parallels,
    sources: ends,
    targets: into[k].ends,
    maxOut: most,
    maxIn: into[k].most,
    squaresOut: squares,
    squaresIn: into[k].squares,
  }));
}

function invert(order: Int32Array, first: number, ids: Int32Array): void {
  for (let k = 0; k < order.length; k++) ids[order[k]] = first + k;
}

export function shapeOf(
  heap: Heap,
  edges: SortedEdges,
  twinOf: Int32Array | null,
  label: number,
): LabelShape {
  const [low, high] = [edges.labelOffsets[label], edges.labelOffsets[label + 1]];
  return heap.scope(() => {
    const figures = heap.doubles(5);
    heap.kernels.measureRuns(edges.sources, edges.targets, low, high, figures);
    const [loops, parallels, sources, maxOut, squaresOut] = figures;
    heap.kernels.measureRuns(edges.reversed.targets, edges.reversed.sources, low, high, figures);
    const [, , targets, maxIn, squaresIn] = figures;
    let twinned = 0;
    if (twinOf) for (let edge = low; edge < high; edge++) if (twinOf[edge] >= 0) twinned++;
    return { loops, twinned, parallels, sources, targets, maxOut, maxIn, squaresOut, squaresIn };
  });
}
