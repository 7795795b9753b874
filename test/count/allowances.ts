import type { Allowance } from '../../src/count/graph/counter.ts';
import type { Goal } from '../../src/count/graph/goal.ts';
import type { Graph } from '../../src/graph/graph.ts';
import { runBlocks } from '../../src/traversal/blocks.ts';

export const EXACT: Goal = { kind: 'EXACT', maxError: 0, report: () => {} };
export const AMPLE: Allowance = { timeLimitMs: 100_000, seed: 1 };

/** Forecasts that every exact closure will take for ever, so that even a small graph is sampled. */
export function hurried({ heap }: Graph): Allowance {
  const endless = { totalWork: Infinity, passWork: 1, remainingMs: Infinity, elapsedMs: 0 };
  return { ...AMPLE, crew: (work, out, goOn) => goOn(endless) && runBlocks(heap, work, out, () => true) };
}
