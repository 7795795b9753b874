// The parts of a loaded graph that a server may lack. `user` names what needs one, for the error.
import { graphNotLoaded } from '../count/methods.ts';
import { GraspError } from '../errors.ts';
import type { Graph } from '../graph/graph.ts';
import { allParts, type Parts } from '../graph/parts.ts';
import { partsRead } from '../query/parts-read.ts';
import type { Query } from '../query/tree.ts';
import type { Members } from '../summary/data.ts';
import type { LoadedGraph, LoadedSummary } from './registry.ts';

const WARM_EDGES = 1 << 22;

/** Of a large graph only the catalog may be read, until `withParts` or `graphToCount` has brought in more. */
export function graphOf({ graph }: Pick<LoadedGraph, 'graph'>, user: string): Graph {
  if (graph) return graph;
  throw graphNotLoaded(user);
}

/** Runs `work` once these parts of the graph are in memory: at once, if it is a small one. */
export function withParts<T>(
  { reader, catalog }: LoadedGraph,
  partsOf: (all: Parts) => Partial<Parts>,
  work: () => T | Promise<T>,
): T | Promise<T> {
  return reader ? reader.bring(partsOf(allParts(catalog))).then(work) : work();
}

/** A graph that has all that the query reads. With `keys` it has those in any case. */
export function graphToCount(
  loaded: Pick<LoadedGraph, 'graph' | 'reader' | 'catalog'>,
  query: Query,
  user: string,
  { keys = false } = {},
): Graph | Promise<Graph> {
  if (!loaded.reader) return graphOf(loaded, user);
  const parts = partsRead(query, loaded.catalog);
  return loaded.reader.toCount({ ...parts, keys: keys || parts.keys });
}

/** The graph, unless the time runs out or the caller leaves first. Then the reading goes on, for the next count. */
export function inTime(
  graph: Promise<Graph>,
  timeLimitMs: number,
  signal?: AbortSignal,
  leftMs = timeLimitMs,
): Promise<Graph> {
  return new Promise((resolve, reject) => {
    const cancel = (): void => reject(new GraspError('CANCELLED', 'The count was cancelled.'));
    const timer = setTimeout(() => {
      const message = `The time limit of ${timeLimitMs} ms ran out while the graph was being read from disk.`;
      reject(new GraspError('TIMEOUT', message, { suggestion: 'Ask again, or raise timeLimitMs.' }));
    }, leftMs);
    signal?.addEventListener('abort', cancel);
    void graph.then(resolve, reject).finally(() => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
    });
  });
}

/** Warming up counts on a label that is in memory, so the largest that is quick to read is brought in, or all of a graph that `isWanted`. */
export async function graphsToWarm(
  graphs: LoadedGraph[],
  isWanted: (loaded: LoadedGraph) => boolean,
): Promise<Graph[]> {
  const warmed: Graph[] = [];
  for (const loaded of graphs) {
    const { graph, reader, catalog } = loaded;
    const label = catalog.labels.findIndex(({ count }) => count <= WARM_EDGES);
    if (!graph || (reader && (!reader.isShared || label < 0))) continue;
    // A file that is damaged says so to the first count that reads it.
    await reader?.bring(isWanted(loaded) ? allParts(catalog) : { labels: [label] }).catch(() => {});
    warmed.push(graph);
  }
  return warmed;
}

export function membersOf({ members, owner }: LoadedSummary, user: string): Members {
  if (members) return members;
  if (!owner.graph) throw graphNotLoaded(user);
  throw new GraspError(
    'DAMAGED_FILE',
    `${user} needs this summary's members, whose file could not be read.`,
    {
      suggestion: 'Run summarize again.',
    },
  );
}
