import type { Graph } from '../graph/graph.ts';

/** The figures that one label has in `SummaryData.components`: three for each of three closures. */
export const COMPONENT_FIGURES = 9;

/** One label's figures. See assembly/components.ts. */
export function measureComponents({ heap, catalog, data }: Graph, label: number): Float64Array {
  return heap.scope(() => {
    const out = heap.zeroed(heap.doubles(COMPONENT_FIGURES));
    const [parents, sizes] = [heap.ints(2 * catalog.vertexCount), heap.ints(2 * catalog.vertexCount)];
    // prettier-ignore
    heap.kernels.measureComponents(data.sources, data.targets, data.reversed.targets, data.labelOffsets[label],
      data.labelOffsets[label + 1], parents, sizes, out);
    return out.slice();
  });
}
