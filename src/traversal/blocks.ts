import type { Heap } from '../kernels/heap.ts';

export const BLOCK = 512;
/** As in assembly/row-weights.ts. */
export const TABLE_BYTES = 64 * 256 * 8 + 8;

/** A DAG whose arcs go from higher numbers to lower. */
export interface Arcs {
  count: number;
  offsets: Int32Array;
  heads: Int32Array;
}

/** Bit-row work on a DAG, as plain data that several threads can share (see assembly/closure.ts). */
export interface BlockWork {
  arcs: Arcs;
  /** Block b has the sources from `starts[b]` up to `starts[b + 1]`, descending. */
  sources: Int32Array;
  starts: Int32Array;
  /** To spread, `weights` are by source and the output is by component. To collect, the other way round. */
  collect: boolean;
  weights: Float64Array;
  /** How many blocks have been taken, by any thread. */
  taken: Int32Array;
}

/** What is left to do, judging by the blocks done so far. Work is in components and arcs visited. */
export interface Forecast {
  totalWork: number;
  /** The work of one block that touches the whole DAG. */
  passWork: number;
  remainingMs: number;
  elapsedMs: number;
}

/** Where blocks start, for runs of sources that end at `ends`. No block spans two runs. */
export function blockStarts(heap: Heap, ends: number[]): Int32Array {
  const starts = [0];
  for (const end of ends) {
    for (let at = starts[starts.length - 1]; at < end;) starts.push((at = Math.min(at + BLOCK, end)));
  }
  return heap.adopt(Int32Array.from(starts));
}

/** A step that visits every block once, spread evenly, so that the first few are a fair sample of the cost. */
export function strideFor(blocks: number): number {
  const shared = (a: number, b: number): number => (b === 0 ? a : shared(b, a % b));
  let stride = Math.ceil(blocks * 0.618);
  while (shared(stride, blocks) > 1) stride++;
  return stride;
}

/** Takes blocks until none is left, adding to `out`. Stops early, and says false, when `goOn` does. */
export function runBlocks(
  heap: Heap,
  work: BlockWork,
  out: Float64Array,
  goOn: (forecast: Forecast) => boolean,
): boolean {
  const { arcs, sources, starts, collect, weights, taken } = work;
  const blocks = starts.length - 1;
  if (blocks === 0) return true;
  return heap.scope(() => {
    const rows = heap.bytes(64 * arcs.count);
    const waiting = heap.zeroed(heap.bytes(8 * ((arcs.count >>> 6) + (arcs.count >>> 12) + 2)));
    const tables = heap.bytes(TABLE_BYTES);
    const kernel = collect ? heap.kernels.collectBlock : heap.kernels.spreadBlock;
    const stride = strideFor(blocks);
    const passWork = arcs.count + arcs.offsets[arcs.count];
    const began = performance.now();
    for (let done = 1, visited = 0, turn; (turn = Atomics.add(taken, 0, 1)) < blocks; done++) {
      heap.onTick();
      const block = ((blocks >>> 1) + turn * stride) % blocks;
      const start = starts[block];
      // prettier-ignore
      visited += kernel(arcs.offsets, arcs.heads, sources.subarray(start), starts[block + 1] - start, rows, waiting,
        tables, collect ? weights : weights.subarray(start), collect ? out.subarray(start) : out);
      const elapsedMs = performance.now() - began;
      const remainingMs = (elapsedMs / (turn + 1)) * (blocks - turn - 1);
      const forecast = { totalWork: (visited / done) * blocks, passWork, remainingMs, elapsedMs };
      if (turn + 1 < blocks && !goOn(forecast)) return false;
    }
    return true;
  });
}
