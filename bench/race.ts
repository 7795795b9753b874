// Runs queries on one graph by EXACT and on each peer, with the same edges and cores, and compares the answers.
import type { Graph } from '../dist/graph/graph.js';
import type { CountPool } from '../dist/pool/count-pool.js';
import type { Setting } from './datasets.ts';
import { count } from './grasp.ts';
import { repeated, warmUp } from './measure.ts';
import { GraphBlas } from './peers/graphblas.ts';
import { Peer, writePeerData, type Outcome, type PeerName } from './peers/peer.ts';
import { patternText, queryText, treeOf, type Pattern, type Query } from './queries.ts';

export const DATABASES: PeerName[] = ['DuckDB', 'Ladybug', 'Oxigraph'];
export const PEERS = [...DATABASES, 'GraphBLAS'] as const;

export interface Entry {
  kind: string;
  name: string;
  query: Query | Pattern;
}

export interface Race extends Entry {
  graph: string;
  count: number;
  ms: number;
  /** For a path: our time when the query is not parsed and planned again. */
  keptMs: number;
  peers: Partial<Record<(typeof PEERS)[number], Outcome & { agrees?: boolean }>>;
}

/** Each engine repeats a query for this long. */
const REPEAT_MS = 100;
/** V8 compiles our code as it runs, and throws that away while the peers have their turn. */
const WARM_MS = 4000;
/** Oxigraph's build for Node has 4 GiB, and must load again after each time-out. */
const OXIGRAPH_EDGES = 1_000_000;
/** Oxigraph is stopped by ending its process, so it gets this long even when another peer was quicker. */
const LEAST_LIMIT_MS = { DuckDB: 50, Ladybug: 50, Oxigraph: 500 };

/** Chains are set beside GraphBLAS apart, as they are its own kernel. If all ran out of time, the first to do so. */
export function fastest({ peers, query }: Race): Outcome {
  const outcomes = ('atoms' in query ? PEERS : DATABASES)
    .flatMap((name) => peers[name] ?? [])
    .filter(({ error }) => !error);
  const finished = outcomes.filter(({ value }) => value !== undefined);
  return (finished.length > 0 ? finished : outcomes).reduce((a, b) => (b.ms < a.ms ? b : a), {
    ms: Infinity,
  });
}

/** What a peer's query cannot count, or null if it asks another question. No time is charged for either. */
async function omitted(
  name: (typeof PEERS)[number],
  query: Query | Pattern,
  graph: Graph,
  pool: CountPool,
): Promise<number | null> {
  const exact = async (text: string): Promise<number> => (await count(pool, graph, text)).count;
  if ('atoms' in query) {
    const meetsLoops = query.atoms.some(
      ({ label, isUndirected }) => isUndirected && graph.catalog.labels[label].shape?.loops,
    );
    return name === 'Ladybug' && meetsLoops ? null : 0;
  }
  if (name === 'Ladybug' && query.anchor !== undefined)
    return exact(queryText({ ...query, steps: query.steps.slice(0, 1) }, graph));
  if (name === 'Ladybug' && query.steps[0].repeat) {
    const pairs = queryText({ ...query, distinctPairs: true }, graph);
    return exact(pairs.replace('DISTINCT x, y', '*').replace(/\(y\)$/, '(x)'));
  }
  const hasParallels = query.steps.some(
    ({ labels, repeat }) => !repeat && graph.catalog.labels[labels[0]].shape?.parallels,
  );
  return name === 'Oxigraph' && hasParallels ? null : 0;
}

function textOf({ query }: Entry, graph: Graph): string {
  return 'atoms' in query ? patternText(query, graph.catalog) : queryText(query, graph);
}

export async function race(
  { name: graphName, graph }: { name: string; graph: Graph },
  entries: Entry[],
  pool: CountPool,
  { limitMs, scratch, hasGraphblas }: Setting & { hasGraphblas: boolean },
): Promise<Race[]> {
  const races: Race[] = [];
  await pool.warm([graph]);
  await warmUp(
    entries.map((entry) => () => count(pool, graph, textOf(entry, graph))),
    WARM_MS,
  );
  for (const entry of entries) {
    const text = textOf(entry, graph);
    const { value, ms } = await repeated(() => count(pool, graph, text), REPEAT_MS);
    const tree = treeOf(text, graph.catalog);
    const keptMs =
      'atoms' in entry.query ? NaN : (await repeated(() => count(pool, graph, tree), REPEAT_MS)).ms;
    races.push({ ...entry, graph: graphName, count: value.count, ms, keptMs, peers: {} });
  }
  const record = async (one: Race, name: (typeof PEERS)[number], outcome: Outcome | null): Promise<void> => {
    if (!outcome) return;
    if (outcome.error) console.error(`${name} failed on ${one.name}: ${outcome.error}`);
    const missing = outcome.value === undefined ? null : await omitted(name, one.query, graph, pool);
    const agrees =
      missing === null
        ? undefined
        : Math.abs((outcome.value ?? 0) + missing - one.count) <= one.count * 2 ** -50;
    one.peers[name] = { ...outcome, agrees };
  };
  const data = writePeerData(
    graph,
    races.map(({ query }) => query),
    scratch,
  );
  for (const name of DATABASES) {
    const peer = new Peer(name, data);
    for (const one of races) {
      if (name === 'Oxigraph' && (graph.catalog.edgeCount > OXIGRAPH_EDGES || 'atoms' in one.query)) continue;
      const best = fastest(one);
      const limit =
        best.value === undefined
          ? Math.max(limitMs, 5 * one.ms)
          : Math.max(1.2 * best.ms, LEAST_LIMIT_MS[name]);
      await record(one, name, await peer.count(one.query, limit, REPEAT_MS));
    }
    await peer.close();
  }
  if (hasGraphblas) {
    const peer = new GraphBlas(data);
    for (const one of races) await record(one, 'GraphBLAS', await peer.count(one.query, REPEAT_MS));
    peer.close();
  }
  return races;
}
