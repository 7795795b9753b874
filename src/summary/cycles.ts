// Samples how many short cycles each combination of labels has. See assembly/cycles.ts.
import { packAdjacency } from '../graph/adjacency.ts';
import type { Graph } from '../graph/graph.ts';
import type { Cycles } from './data.ts';
import type { DegreeRows } from './matrix.ts';

/** A step must fit a byte. */
export const CYCLE_LABELS = 120;
const MAX_CYCLES = 20_000;
/** The neighbours to read: so many for each edge of the graph, within limits. */
const WORK_PER_EDGE = 40;
const MAX_WORK = 30_000_000;
const MIN_WORK = 1_000_000;
const MARKS_PER_STEP = 64;

/** `labels` are below `CYCLE_LABELS`. */
export function sampleCycles(graph: Graph, rows: DegreeRows, labels: number[]): Cycles {
  const { heap, catalog, data } = graph;
  return heap.scope(() => {
    const width = 2 * Math.min(catalog.labels.length, CYCLE_LABELS);
    const steps = labels.flatMap((label) => [2 * label, 2 * label + 1]);
    const adjacencies = heap.zeroed(heap.ints(width));
    for (const step of steps)
      adjacencies[step] = packAdjacency(heap, graph.adjacency(step >> 1, step % 2 === 1)).byteOffset;
    const slots =
      2 **
      Math.min(
        17,
        Math.ceil(Math.log2(16 + 4 * steps.length ** 4)),
        Math.ceil(Math.log2(64 + 64 * catalog.edgeCount)),
      );
    const [heads, own, keys] = [catalog.vertexCount, slots, slots].map((length) =>
      heap.zeroed(heap.ints(length)),
    );
    const [ownSums, sums] = [heap.doubles(2 * slots), heap.zeroed(heap.doubles(2 * slots))];
    const room = 1 + MARKS_PER_STEP * steps.length;
    const [marks, markWeights, used] = [heap.ints(3 * room), heap.doubles(room), heap.ints(slots + 1)];
    let left = Math.min(MAX_WORK, Math.max(MIN_WORK, WORK_PER_EDGE * catalog.edgeCount));
    // Rare labels go first, and leave what they do not need to the rest.
    steps.toReversed().forEach((step, done) => {
      const [low, high] = [data.labelOffsets[step >> 1], data.labelOffsets[(step >> 1) + 1]];
      const budget = Math.max(1, Math.floor(left / (steps.length - done)));
      // prettier-ignore
      left -= heap.kernels.sampleCycles(adjacencies, step, low, high, strideFor(high - low), budget,
        rows.offsets, rows.ids, width, heads, marks, markWeights, own, ownSums, used, keys, sums, slots - 1);
    });

    // One find in a thin sample says little.
    const found: number[] = [];
    for (let slot = 0; slot < slots; slot++)
      if (sums[2 * slot] > 1 || sums[2 * slot + 1] >= 0.25) found.push(slot);
    const isLong = (slot: number): number => Number(keys[slot] >>> 24 !== 0);
    if (found.length > MAX_CYCLES)
      found.sort((a, b) => isLong(a) - isLong(b) || sums[2 * b] - sums[2 * a]).length = MAX_CYCLES;
    found.sort((a, b) => keys[a] - keys[b]);
    return {
      width,
      keys: Int32Array.from(found, (slot) => keys[slot]),
      counts: Float64Array.from(found, (slot) => sums[2 * slot] / sums[2 * slot + 1]),
    };
  });
}

/** Steps of this size visit each of `count` places once, and any first few are spread evenly. */
function strideFor(count: number): number {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  let stride = Math.max(1, Math.round(count * 0.618034));
  while (count > 0 && divisor(count, stride) !== 1) stride++;
  return stride;
}
