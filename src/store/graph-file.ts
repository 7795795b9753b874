// A graph in memory to and from its file.
import type { FileHandle } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import type { ImportReport } from '../formats/report.ts';
import type { Catalog } from '../graph/catalog.ts';
import type { Graph } from '../graph/graph.ts';
import { MEMORY_LIMITS } from '../graph/limits.ts';
import { allParts, NO_PARTS, type Parts } from '../graph/parts.ts';
import {
  bytesIn,
  draftContainer,
  flush,
  openContainer,
  withContainer,
  type Container,
  type Unread,
} from './container.ts';
import { upgradeCatalog, type GraphFile1 } from './format-1.ts';
import type { GraphFile, StoredSegment } from './format-2.ts';
import { GraphFrame } from './graph-frame.ts';
import { GraphReader } from './graph-reader.ts';
import { upgradeGraph, upgradeGraphOnThread } from './upgrade-graph.ts';

/** The files that a graph was imported from on this machine, so that naming them again costs nothing. */
export interface Origin {
  /** Digests of their paths, and of their sizes, times and the options. */
  place: string;
  state: string;
}

export interface GraphInfo {
  name: string;
  /** The id of the job that made this version. */
  versionId: string;
  report: ImportReport;
  origin: Origin | null;
  /** Whether it was imported with all edges undirected, which its updates then are too. Format 1 does not say. */
  undirected?: boolean;
  /** How many updates have been made since the import. */
  updateCount?: number;
}

export interface StoredGraph {
  info: GraphInfo;
  catalog: Catalog;
  graph: Graph | null;
  /** If there is one, `graph` has only the parts that it has been asked for. */
  reader?: GraphReader;
}

/** Converting a graph of format 1 with up to so many edges takes less time than starting a thread. */
const QUICK_UPGRADE_EDGES = 50_000;

export async function writeGraphFile(path: string, info: GraphInfo, graph: Graph): Promise<void> {
  await flush(await draftGraphFile(path, info, graph));
}

/** The caller must `flush` the file. */
export function draftGraphFile(path: string, info: GraphInfo, graph: Graph): Promise<FileHandle> {
  const { keys, literalKeys, keyColumnOf, vertexColumns, edgeColumns } = graph.terms.data;
  const file: GraphFile = {
    ...info,
    catalog: graph.catalog,
    keys,
    literalKeys,
    keyColumnOf,
    typeSetOf: graph.data.typeSetOf,
    segments: segmentsOf(graph),
    vertexColumns,
    edgeColumns,
  };
  return draftContainer(path, 'graph', file);
}

function segmentsOf({ catalog, terms }: Graph): StoredSegment[] {
  const { labelOffsets, sources, targets, reversed, twinOf } = terms.data;
  const segments: StoredSegment[] = [];
  for (let first = 0, end = 1; end < labelOffsets.length; end++) {
    const [low, high] = [labelOffsets[first], labelOffsets[end]];
    const isLast = end === catalog.labels.length || end === labelOffsets.length - 1;
    if (high - low < MEMORY_LIMITS.segmentEdges && !isLast) continue;
    const hasTwins = terms.catalog.labels.slice(first, end).some(({ shape }) => shape?.twinned);
    const twins = hasTwins ? twinOf?.subarray(low, high) : null;
    segments.push({
      labelCount: end - first,
      sources: sources.subarray(low, high),
      targets: targets.subarray(low, high),
      reversedSources: reversed.sources.subarray(low, high),
      reversedTargets: reversed.targets.subarray(low, high),
      twinDistances: twins?.map((twin, k) => (twin < 0 ? 0 : twin - low - k)) ?? null,
    });
    first = end;
  }
  return segments;
}

async function graphIn(
  path: string,
  container: Container,
  parts?: Partial<Parts>,
): Promise<StoredGraph & { graph: Graph }> {
  const { info, catalog } = headerOf(path, container);
  let graph: Graph;
  if (container.version > 1) {
    const frame = new GraphFrame(container);
    await frame.bring(parts ? { ...NO_PARTS, ...parts } : allParts(catalog));
    graph = frame.graph;
  } else if (isMainThread && catalog.edgeCount > QUICK_UPGRADE_EDGES)
    graph = await upgradeGraphOnThread(path);
  else graph = await upgradeGraph(container);
  return { info, catalog: graph.catalog, graph };
}

/** With `parts`, no others may be read of the graph, and a file of format 2 is read no further. */
export function readGraphFile(path: string, parts?: Partial<Parts>): Promise<StoredGraph & { graph: Graph }> {
  return withContainer(path, 'graph', (container) => graphIn(path, container, parts));
}

/**
 * Reads parts of a file as they are asked for, or else all, into one graph. The file is closed in between, and
 * if it has been written again with another header, the graph is begun afresh.
 */
export function graphLoader(path: string): (parts?: Parts) => Promise<Graph> {
  let held: { header: string; frame: GraphFrame } | undefined;
  let upgraded: Graph | undefined;
  return (parts) =>
    withContainer(path, 'graph', async (container) => {
      if (container.version === 1) return (upgraded ??= (await graphIn(path, container)).graph);
      const header = JSON.stringify(container.value);
      if (held?.header !== header) held = { header, frame: new GraphFrame(container) };
      const { frame } = held;
      await frame.bring(parts ?? allParts(frame.graph.catalog), container);
      return frame.graph;
    });
}

/** Reads a small graph, or one of format 1, whole. Any other gets a reader, and no array of it is read. */
export async function openGraphFile(path: string): Promise<StoredGraph & { graph: Graph }> {
  const container = await openContainer(path, 'graph');
  let reader: GraphReader | undefined;
  try {
    // Windows cannot move the folder of an open file, which is how a graph is replaced or deleted.
    const { eagerBytes, sharedBytes } = MEMORY_LIMITS;
    if (
      container.version === 1 ||
      bytesIn(container.value) <= (process.platform === 'win32' ? sharedBytes : eagerBytes)
    )
      return await graphIn(path, container);
    reader = new GraphReader(container);
    return { ...headerOf(path, container), graph: reader.graph, reader };
  } finally {
    if (!reader) await container.close();
  }
}

/** Reads none of the graph's arrays. */
export function readGraphHeader(path: string): Promise<StoredGraph> {
  return withContainer(path, 'graph', (container) => headerOf(path, container));
}

function headerOf(path: string, { version, value }: Container): StoredGraph {
  if (version > 1) {
    const { name, versionId, report, origin, undirected, updateCount, catalog } = value as Unread<GraphFile>;
    return { info: { name, versionId, report, origin, undirected, updateCount }, catalog, graph: null };
  }
  const { name, report, origin, data } = value as Unread<GraphFile1>;
  // Format 1 has this id only at the end of the folder's name.
  const versionId = basename(dirname(path)).replace(/.*-/, '');
  return {
    info: { name, versionId, report, origin },
    catalog: upgradeCatalog(data.catalog, report),
    graph: null,
  };
}
