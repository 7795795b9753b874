// Opens a graph of format 1 by converting it in memory. The file is never written, so a kill cannot harm it,
// its folder may be read-only, and a server of the older release can go on reading it.
import { fromPlainError, type PlainError } from '../errors.ts';
import { indexEdgesAtOnce } from '../graph/adjacency.ts';
import type { PropertyInfo } from '../graph/catalog.ts';
import { isWhole, sortEntries, type Column } from '../graph/column.ts';
import { allocateEdges, layOutEdges } from '../graph/edge-layout.ts';
import { offsetsOf } from '../graph/edge-list.ts';
import { Graph, type GraphData } from '../graph/graph.ts';
import { Heap } from '../kernels/heap.ts';
import { spawn } from '../spawn.ts';
import type { Container, Unread } from './container.ts';
import { upgradeCatalog, type GraphFile1 } from './format-1.ts';

export type UpgradeMessage = { memory: WebAssembly.Memory; data: GraphData } | { error: PlainError };

/** Vertices, labels and types keep their ids, so the summaries of the graph still fit it. */
export async function upgradeGraph({ value, load }: Container): Promise<Graph> {
  const { data, report } = value as Unread<GraphFile1>;
  const heap = new Heap();
  const catalog = upgradeCatalog(data.catalog, report);
  const { keys, typeSetOf, vertexColumns, edgeColumns } = data;
  type Kept = Pick<GraphFile1['data'], 'keys' | 'typeSetOf' | 'vertexColumns' | 'edgeColumns'>;
  const kept = await load<Kept>({ keys, typeSetOf, vertexColumns, edgeColumns }, heap);
  const scratch = new Heap();
  const [sources, targets] = await load<Int32Array[]>([data.sources, data.targets], scratch);
  const edges = allocateEdges(heap, offsetsOf(catalog.labels));
  const labelOf = scratch.like(sources);
  const labels = catalog.labels.map((label, id) => ({ ...label, id }));
  for (const { id } of labels) labelOf.fill(id, edges.labelOffsets[id], edges.labelOffsets[id + 1]);
  const options = { edges, place: 0, vertexCount: catalog.vertexCount, withIds: edgeColumns.length > 0 };
  const shapes = layOutEdges(scratch, { sources, targets, labelOf, count: sources.length }, labels, options);
  catalog.labels.forEach((label, id) => (label.shape = shapes[id]));
  scratch.free(targets, labelOf);
  for (const column of kept.edgeColumns) {
    column.owners.set(column.owners.map((edge) => sources[edge]));
    sortEntries(scratch, column);
  }
  const markWhole = (infos: PropertyInfo[], columns: Column[]): void =>
    infos.forEach((info, id) => (info.whole = isWhole(info.kind, columns[id].values)));
  markWhole(catalog.vertexProperties, kept.vertexColumns);
  markWhole(catalog.edgeProperties, kept.edgeColumns);
  const index = indexEdgesAtOnce(heap, edges);
  return Graph.over(heap, catalog, {
    ...kept,
    ...edges,
    index,
    twinOf: null,
    literalKeys: null,
    keyColumnOf: null,
  });
}

/** `upgradeGraph` on a thread of its own, whose memory this one then takes over. */
export function upgradeGraphOnThread(path: string): Promise<Graph> {
  return new Promise((resolve, reject) => {
    spawn('store/upgrade-thread', path)
      .once('message', (message: UpgradeMessage) => {
        if ('error' in message) reject(fromPlainError(message.error));
        else resolve(new Graph(new Heap(message.memory), message.data));
      })
      .once('error', reject)
      .once('exit', () => reject(new Error('The thread that was converting it ended early.')));
  });
}
