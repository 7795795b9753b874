// A graph and one of its summaries, as the page holds them.
import { request } from './remote/client.ts';
import { Problem, problemOf } from './remote/errors.ts';
import { GRAPH, LABEL_PROPERTIES, SCHEMA_EDGES, SUMMARY, TYPE_PROPERTIES } from './remote/operations.ts';
import type { Triple } from './draft.ts';
import type { GraphDetailsQuery, ProfileFragment, SummaryDetailsQuery } from './generated/graphql.ts';
import { Spelling } from './text/spelling.ts';

type Summary = NonNullable<SummaryDetailsQuery['summary']>;
export type Hypernode = Summary['hypernodes']['nodes'][number] & { rank: number };

export type SchemaEdge = Triple & { count: number; exact: boolean };

export interface Scene {
  graph: NonNullable<GraphDetailsQuery['graph']>;
  summary: Summary | null;
  /** Largest first. */
  hypernodes: Hypernode[];
  byId: Map<string, Hypernode>;
  /** Commonest first. A null type stands for the vertices that have none. */
  types: { type: string | null; count: number }[];
  /** The commonest of the schema's `tripleCount` edges. */
  triples: SchemaEdge[];
  tripleCount: number;
  /** Why the server gave none, if it refused. */
  tripleRefusal: string | null;
  spelling: Spelling;
  profiles: Map<string, Promise<ProfileFragment[]>>;
}

/** More cells than this would be under a pixel each. */
const MAX_HYPERNODES = 5000;

export function present<T>(value: T | null | undefined): T {
  if (value == null) throw new Problem('This graph or summary has been deleted or replaced.');
  return value;
}

export async function loadScene(id: string, summaryId: string | null, signal: AbortSignal): Promise<Scene> {
  const [details, schema] = await Promise.all([
    request(GRAPH, { id }, signal),
    // The rest of the page works without them, as on a graph too large for its edges to be listed.
    request(SCHEMA_EDGES, { id }, signal).catch(problemOf),
  ]);
  const graph = present(details.graph);
  const hypernodes: Hypernode[] = [];
  let summary: Summary | null = null;
  for (let after: string | null = null; summaryId && hypernodes.length < MAX_HYPERNODES;) {
    const page: SummaryDetailsQuery = await request(SUMMARY, { id: summaryId, after }, signal);
    summary = present(page.summary);
    const { nodes, pageInfo } = summary.hypernodes;
    for (const node of nodes) hypernodes.push({ ...node, rank: hypernodes.length + 1 });
    if (!pageInfo.hasNextPage) break;
    after = present(pageInfo.endCursor);
  }
  const untyped = { type: null, count: graph.schema?.untypedVertexCount ?? 0 };
  const names = {
    label: graph.labels.map(({ label }) => label),
    type: graph.types.map(({ type }) => type),
    property: [...new Set([...graph.vertexProperties, ...graph.edgeProperties].map(({ name }) => name))],
  };
  const edges = schema instanceof Problem ? null : schema.graph?.schema?.edges;
  return {
    graph,
    summary,
    hypernodes,
    byId: new Map(hypernodes.map((node) => [node.id, node])),
    types: [...graph.types, untyped].filter(({ count }) => count > 0).sort((a, b) => b.count - a.count),
    triples: edges?.nodes ?? [],
    tripleCount: edges?.totalCount ?? 0,
    tripleRefusal: schema instanceof Problem ? schema.message : null,
    spelling: new Spelling(names, graph.prefixes),
    profiles: new Map(),
  };
}

/** Edges of the schema, among which are those of this type. */
export async function loadTriples(
  { graph, triples, tripleCount }: Scene,
  type: string | null,
): Promise<SchemaEdge[]> {
  if (type === null || triples.length === tripleCount) return triples;
  return present((await request(SCHEMA_EDGES, { id: graph.id, type })).graph?.schema).edges.nodes;
}

/** The properties of a type's vertices or a label's edges. They are fetched once. */
export function loadProfiles(
  { graph: { id }, profiles }: Scene,
  space: 'type' | 'label',
  name: string | null,
): Promise<ProfileFragment[]> {
  const key = JSON.stringify([space, name]);
  let loading = profiles.get(key);
  if (loading) return loading;
  const reply =
    space === 'type'
      ? request(TYPE_PROPERTIES, { id, type: name })
      : request(LABEL_PROPERTIES, { id, label: name ?? '' });
  profiles.set(key, (loading = reply.then(({ graph }) => graph?.schema?.properties ?? [])));
  loading.catch(() => profiles.delete(key));
  return loading;
}

export function hypernodeAt(scene: Scene | null, rank: number | null): Hypernode | undefined {
  return rank === null ? undefined : scene?.hypernodes[rank - 1];
}

/** The labels to ask for. Undefined stands for all. */
export function shownLabels({ graph }: Scene, hidden: string[]): string[] | undefined {
  const left = new Set(hidden);
  return left.size > 0 ? graph.labels.flatMap(({ label }) => (left.has(label) ? [] : label)) : undefined;
}
