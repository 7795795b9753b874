import type { Goal } from '../../src/executor/answering.ts';
import type { CountOptions } from '../../src/executor/counter.ts';
import type { Catalog } from '../../src/graph/catalog.ts';
import type { Graph } from '../../src/graph/graph.ts';
import { bindQuery, readQuery } from '../../src/query/read-query.ts';
import { runBlocks } from '../../src/traversal/blocks.ts';
import { seededRandom } from '../../src/traversal/random.ts';

export const EXACT: Goal = { kind: 'EXACT', maxError: 0, maxRows: 10_000, report: () => {} };
export const AMPLE: CountOptions = { timeLimitMs: 100_000, seed: 1 };

/** Misjudges every cost at random, so that each seed gives other roots, variable orders, routes and subtractions. */
export function shuffled(seed: number): CountOptions {
  const random = seededRandom(seed);
  return { ...AMPLE, planning: { distort: () => 10 ** (8 * random()), condensesAll: seed % 2 === 1 } };
}

/** Forecasts that all exact work in blocks will take for ever, so that even a small graph is sampled. A search is let finish after some tries. */
export function hurried({ heap }: Graph, searchTries = 1): CountOptions {
  const endless = { totalWork: Infinity, passWork: 1, remainingMs: Infinity, elapsedMs: Infinity };
  const tries = new Map();
  const isEarly = (work) => tries.set(work, (tries.get(work) ?? 0) + 1).get(work) <= searchTries;
  return {
    ...AMPLE,
    planning: { condensesAll: true },
    scheduler: {
      closure: (work, out, keepGoing) => keepGoing(endless) && runBlocks(heap, work, out, () => true),
      search: (work, takeBlocks, keepGoing) =>
        (!isEarly(work) || keepGoing(endless)) && takeBlocks(() => true),
    },
  };
}

export function treeOf(text: string, catalog: Catalog, params = {}) {
  return bindQuery(readQuery(text), text, catalog, params);
}
