import { GraspError } from '../errors.ts';

/** A graph, and the work of summarising it, share one WebAssembly memory of 4 GiB. */
export const GRAPH_LIMITS = {
  edges: 60_000_000,
  vertices: 30_000_000,
  labels: 100_000,
  /** The sizes of all different combinations of types, added up. They lie outside that memory. */
  'types in combinations': 4_000_000,
};

export function checkSize(what: keyof typeof GRAPH_LIMITS, size: number): void {
  if (size <= GRAPH_LIMITS[what]) return;
  const limit = GRAPH_LIMITS[what].toLocaleString('en');
  throw new GraspError(
    'LIMIT_EXCEEDED',
    `The graph has more than ${limit} ${what}, the most that one may hold.`,
  );
}
