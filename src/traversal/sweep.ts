// A kernel run over a range in blocks that write to different places, so that any thread may take any of them.
import type { Field } from '../kernels/records.ts';
import { strideFor, type Forecast } from './blocks.ts';
import type { Vectors } from './vector.ts';

/** Plain data, whose arrays are in the graph's heap. */
export interface Sweep {
  /** It is given the two ends of a block, the thread's own scratch memory, and then `args`. */
  kernel: 'pullRuns' | 'pullReach' | 'dotEdges';
  args: Field[];
  /** Block b goes from `bounds[b]` up to `bounds[b + 1]`. */
  bounds: Int32Array;
  /** What each block returned. From `pullReach`, -1 says that it gave up, which ends the sweep. */
  results: Float64Array;
  /** How many blocks have been taken, by any thread. */
  taken: Int32Array;
}

/** Runs a sweep to its end, here or with the help of other threads. */
export type SweepRunner = (sweep: Sweep) => void;

/** The bounds of blocks of one size. */
export function evenBounds(start: number, end: number, size: number): number[] {
  const bounds = [start];
  for (let at = start; at < end;) bounds.push((at = Math.min(at + size, end)));
  return bounds;
}

export function sweepOf({ heap }: Vectors, kernel: Sweep['kernel'], bounds: number[], args: Field[]): Sweep {
  return {
    kernel,
    args,
    bounds: heap.adopt(Int32Array.from(bounds)),
    results: heap.zeroed(heap.doubles(bounds.length - 1)),
    taken: heap.zeroed(heap.ints(1)),
  };
}

/** Takes blocks until none is left. Stops early, and says false, when `goOn` does. */
export function takeSweep(
  { heap, lent }: Vectors,
  { kernel, args, bounds, results, taken }: Sweep,
  goOn: (forecast: Forecast) => boolean = () => true,
): boolean {
  const run = heap.kernels[kernel] as (...fields: Field[]) => number;
  const blocks = results.length;
  const stride = strideFor(blocks);
  const began = performance.now();
  for (let turn; (turn = Atomics.add(taken, 0, 1)) < blocks;) {
    heap.onTick();
    const block = ((blocks >>> 1) + turn * stride) % blocks;
    results[block] = run(bounds[block], bounds[block + 1], lent, ...args);
    const isGivenUp = kernel === 'pullReach' && results[block] < 0;
    if (isGivenUp) Atomics.store(taken, 0, blocks);
    if (isGivenUp || turn + 1 === blocks) break;
    const elapsedMs = performance.now() - began;
    const remainingMs = (elapsedMs / (turn + 1)) * (blocks - turn - 1);
    if (!goOn({ totalWork: Infinity, passWork: 1, remainingMs, elapsedMs })) return false;
  }
  return true;
}
