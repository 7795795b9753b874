import { GraspError } from '../errors.ts';

/** The keys are numbered in one WebAssembly memory of 4 GiB, and an edge's id is a 32-bit integer. */
export const GRAPH_LIMITS = {
  edges: 400_000_000,
  vertices: 45_000_000,
  labels: 100_000,
  /** The sizes of all different combinations of types, added up. */
  'types in combinations': 4_000_000,
};

export const MEMORY_LIMITS = {
  /** A graph of up to so many bytes, less its keys, lies whole in the kernels' memory. The rest of that is for work. */
  residentBytes: 3 * 2 ** 30,
  /** So much of that memory may hold an import's edges and values in the order read. */
  listBytes: 2 ** 29,
};

export function checkSize(what: keyof typeof GRAPH_LIMITS, size: number): void {
  if (size <= GRAPH_LIMITS[what]) return;
  const limit = GRAPH_LIMITS[what].toLocaleString('en');
  throw new GraspError(
    'LIMIT_EXCEEDED',
    `The graph has more than ${limit} ${what}, the most that one may hold.`,
  );
}
