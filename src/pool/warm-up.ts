// A thread's first count on a large graph would spend its time limit on compiling code, and on the system's first
// touch of each page of scratch memory. So both are done beforehand.
import { GraspError } from '../errors.ts';
import type { GraphCounter } from '../executor/counter.ts';
import type { Graph } from '../graph/graph.ts';
import { atom, selectFrom } from '../query/nodes.ts';
import type { Path, Query } from '../query/tree.ts';

/** A smaller graph needs too little scratch memory for that to matter. */
const LARGE_EDGES = 1_000_000;
/** About what a sampled pattern lays out: a dozen dense vectors and sets. */
const SCRATCH_BYTES_PER_VERTEX = 128;
const MAX_SCRATCH_BYTES = 2 ** 29;
const TRIAL_MS = 40;

export function isWorthWarming({ catalog }: Graph): boolean {
  return catalog.edgeCount >= LARGE_EDGES;
}

/** Holds the free memory that counts will use, in so many parts, for as long as `touch` takes. */
export async function withScratch(
  graph: Graph,
  parts: number,
  touch: (parts: Uint8Array[]) => Promise<unknown>,
): Promise<void> {
  const size = Math.ceil(
    Math.min(SCRATCH_BYTES_PER_VERTEX * graph.catalog.vertexCount, MAX_SCRATCH_BYTES) / parts,
  );
  const scratch = attempt(() => graph.heap.bytes(size * parts));
  if (!scratch) return;
  await touch(Array.from({ length: parts }, (_, part) => scratch.subarray(part * size, (part + 1) * size)));
  graph.heap.free(scratch);
}

/** Warming is given up where there is no room or no time for it. */
function attempt<T>(work: () => T): T | null {
  try {
    return work();
  } catch (error) {
    if (error instanceof GraspError) return null;
    throw error;
  }
}

/** Touches a part of the scratch memory. With none, it readies this thread's code and vectors. */
export function warmUp(counter: GraphCounter, scratch: Uint8Array | null): void {
  const { catalog } = counter.graph;
  // Of a large graph, only some labels may be in memory.
  const label = catalog.labels.findIndex((_, id) => counter.graph.data.index?.[2 * id + 1]);
  if (label < 0) return;
  const edge: Path = { kind: 'edge', labels: [label], backward: false, filter: null };
  const variables = Array.from({ length: 3 }, () => ({ name: '', sort: 'vertex' as const }));
  const patterns = [
    [atom(0, edge, 1), atom(1, edge, 2), atom(0, edge, 2)],
    [atom(0, { kind: 'repeat', path: edge, min: 1, max: Infinity }, 1)],
  ];
  attempt(() => counter.touch(scratch));
  if (scratch) return;
  for (const pattern of patterns) {
    const query: Query = {
      language: 'PATH',
      onTerms: false,
      variables,
      select: selectFrom(pattern),
      isAsk: false,
      warnings: [],
    };
    attempt(() =>
      counter.count(
        query,
        { kind: 'SAMPLE', maxError: 0.5, maxRows: 0, report: () => {} },
        { timeLimitMs: TRIAL_MS },
      ),
    );
  }
}
