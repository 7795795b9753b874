// A graph in memory to and from its file.
import { basename, dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';
import type { ImportReport } from '../formats/report.ts';
import { emptyIndex, indexEdges, type EdgeIndex, type SortedEdges } from '../graph/adjacency.ts';
import { termsOf, type Catalog } from '../graph/catalog.ts';
import { allocateEdges } from '../graph/edge-layout.ts';
import { offsetsOf } from '../graph/edge-list.ts';
import { Graph } from '../graph/graph.ts';
import { Heap } from '../kernels/heap.ts';
import { withContainer, writeContainer, type Container, type Unread } from './container.ts';
import { upgradeCatalog, type GraphFile1 } from './format-1.ts';
import type { GraphFile, StoredSegment } from './format-2.ts';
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
}

/** A segment ends with the label that brings it to so many edges. Each label as large is then a segment. */
const SEGMENT_EDGES = 1 << 16;
/** Converting a graph of format 1 with up to so many edges takes less time than starting a thread. */
const QUICK_UPGRADE_EDGES = 50_000;
const EDGES_PER_TURN = 1 << 21;

export function writeGraphFile(path: string, info: GraphInfo, graph: Graph): Promise<void> {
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
  return writeContainer(path, 'graph', file);
}

function segmentsOf({ catalog, terms }: Graph): StoredSegment[] {
  const { labelOffsets, sources, targets, reversed, twinOf } = terms.data;
  const segments: StoredSegment[] = [];
  for (let first = 0, end = 1; end < labelOffsets.length; end++) {
    const [low, high] = [labelOffsets[first], labelOffsets[end]];
    const isLast = end === catalog.labels.length || end === labelOffsets.length - 1;
    if (high - low < SEGMENT_EDGES && !isLast) continue;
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

export function readGraphFile(path: string): Promise<StoredGraph & { graph: Graph }> {
  return withContainer(path, 'graph', async (container) => {
    const { info, catalog } = headerOf(path, container);
    let graph: Graph;
    if (container.version > 1) graph = await loadGraph(container);
    else if (isMainThread && catalog.edgeCount > QUICK_UPGRADE_EDGES)
      graph = await upgradeGraphOnThread(path);
    else graph = await upgradeGraph(container);
    return { info, catalog: graph.catalog, graph };
  });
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

async function loadGraph(container: Container): Promise<Graph> {
  const file = container.value as Unread<GraphFile>;
  const { catalog, keys, literalKeys, keyColumnOf, vertexColumns, edgeColumns } = file;
  const heap = new Heap();
  const rest = await container.load<
    Pick<GraphFile, 'keys' | 'literalKeys' | 'keyColumnOf' | 'vertexColumns' | 'edgeColumns'>
  >({ keys, literalKeys, keyColumnOf, vertexColumns, edgeColumns }, heap);
  const { labels, vertexCount } = termsOf(catalog);
  const typeSetOf = heap.ints(vertexCount).fill(0, catalog.vertexCount);
  await container.readInto(file.typeSetOf, typeSetOf.subarray(0, catalog.vertexCount));
  const edges = allocateEdges(heap, offsetsOf(labels));
  const twinOf = file.segments.some(({ twinDistances }) => twinDistances) ? heap.like(edges.sources) : null;
  let label = 0;
  for (const segment of file.segments) {
    const [low, high] = [edges.labelOffsets[label], edges.labelOffsets[(label += segment.labelCount)]];
    await container.readInto(segment.sources, edges.sources.subarray(low, high));
    await container.readInto(segment.targets, edges.targets.subarray(low, high));
    await container.readInto(segment.reversedSources, edges.reversed.sources.subarray(low, high));
    await container.readInto(segment.reversedTargets, edges.reversed.targets.subarray(low, high));
    if (!twinOf) continue;
    if (segment.twinDistances) await container.readInto(segment.twinDistances, twinOf.subarray(low, high));
    else twinOf.fill(0, low, high);
    for (let edge = low; edge < high; edge++) {
      twinOf[edge] = twinOf[edge] === 0 ? -1 : edge + twinOf[edge];
      if ((edge + 1) % EDGES_PER_TURN === 0) await nextTurn();
    }
  }
  const index = await indexInTurns(heap, edges);
  return Graph.over(heap, catalog, { ...rest, ...edges, index, twinOf, typeSetOf });
}

async function indexInTurns(heap: Heap, edges: SortedEdges): Promise<EdgeIndex> {
  const index = emptyIndex(heap, edges);
  const steps = indexEdges(heap, edges, index, 0, edges.labelOffsets.length - 1);
  while (!steps.next().done) await nextTurn();
  return index;
}
