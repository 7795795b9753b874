import { GraspError } from '../errors.ts';
import type { Catalog } from './catalog.ts';

/** The keys are numbered in one WebAssembly memory of 4 GiB. An import holds all edges, at about 50 bytes each. */
export const GRAPH_LIMITS = {
  edges: 250_000_000,
  vertices: 45_000_000,
  labels: 100_000,
  /** The sizes of all different combinations of types, added up. */
  'types in combinations': 4_000_000,
};

const SUMMARY_LIMITS = { edges: 60_000_000, vertices: 30_000_000 };

export const MEMORY_LIMITS = {
  /** A graph of up to so many bytes, less its keys, lies whole in the kernels' memory. The rest of that is for work. */
  residentBytes: 3 * 2 ** 30,
  /** A stored graph of up to so many has one such memory for all counts. A larger one has one for what a count reads. */
  sharedBytes: 1.5 * 2 ** 30,
  /** A stored graph of up to so many bytes is read whole when it is opened. */
  eagerBytes: 2 ** 25,
  /** What is brought in at once: a stored segment ends with the label that brings it to so many edges. */
  segmentEdges: 2 ** 16,
  /** So much of the kernels' memory may hold an import's edges and values in the order read. */
  listBytes: 2 ** 29,
  /** A longer list lies outside it, where room that is never filled costs nothing later, and the rest is given back. */
  oneListBytes: 2 ** 25,
};

/** Whether an import builds a summary. That needs the whole graph in the kernels' memory, and as much again. */
export function isSummarised({ edgeCount, vertexCount }: Catalog): boolean {
  return edgeCount <= SUMMARY_LIMITS.edges && vertexCount <= SUMMARY_LIMITS.vertices;
}

export function checkSize(what: keyof typeof GRAPH_LIMITS, size: number): void {
  if (size <= GRAPH_LIMITS[what]) return;
  const limit = GRAPH_LIMITS[what].toLocaleString('en');
  throw new GraspError(
    'LIMIT_EXCEEDED',
    `The graph has more than ${limit} ${what}, the most that one may hold.`,
  );
}
