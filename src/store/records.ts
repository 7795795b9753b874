// What each kind of stored file holds.
import { stat } from 'node:fs/promises';
import type { ImportReport } from '../formats/report.ts';
import { writeAtomically } from '../formats/write-atomically.ts';
import type { Catalog } from '../graph/catalog.ts';
import { Graph, type GraphData } from '../graph/graph.ts';
import { Heap } from '../kernels/heap.ts';
import type { Members, SummaryData } from '../summary/data.ts';
import { PLAIN, readContainer, SHARED, writeContainer } from './container.ts';

/** The files that a graph was imported from on this machine, so that naming them again costs nothing. */
export interface Origin {
  /** Digests of their paths, and of their sizes, times and the options. */
  place: string;
  state: string;
}

export interface GraphInfo {
  name: string;
  report: ImportReport;
  origin: Origin | null;
}

export interface StoredGraph {
  info: GraphInfo;
  catalog: Catalog;
  graph: Graph | null;
}

export interface SummaryRecord {
  id: string;
  graph: string;
  buildMs: number;
  data: SummaryData;
}

export function writeGraphFile(path: string, info: GraphInfo, graph: Graph): Promise<void> {
  return writeContainer(path, 'graph', { ...info, data: graph.data });
}

export async function readGraphFile(path: string): Promise<StoredGraph & { graph: Graph }> {
  const heap = new Heap();
  const { data, ...info } = await readContainer<GraphInfo & { data: GraphData }>(path, 'graph', heap);
  return { info, catalog: data.catalog, graph: new Graph(heap, data) };
}

/** Reads none of the graph's arrays. */
export async function readGraphHeader(path: string): Promise<StoredGraph> {
  const { data, ...info } = await readContainer<GraphInfo & { data: GraphData }>(path, 'graph', null);
  return { info, catalog: data.catalog, graph: null };
}

export function writeSummaryFile(path: string, { id, graph, buildMs, data }: SummaryRecord): Promise<void> {
  return writeContainer(path, 'summary', { id, graph, buildMs, data });
}

/** Writes a summary outside the data folder, leaving either the whole file or what was there. */
export async function exportSummaryFile(path: string, record: SummaryRecord): Promise<void> {
  await writeAtomically([[path, (draft) => writeSummaryFile(draft, record)]]);
}

export async function readSummaryFile(path: string): Promise<SummaryRecord & { byteSize: number }> {
  return {
    ...(await readContainer<SummaryRecord>(path, 'summary', PLAIN)),
    byteSize: (await stat(path)).size,
  };
}

export function writeMembersFile(path: string, members: Members): Promise<void> {
  return writeContainer(path, 'members', members);
}

/** Into shared memory, so that workers read it without a copy. */
export function readMembersFile(path: string): Promise<Members> {
  return readContainer<Members>(path, 'members', SHARED);
}
