// A graph and one of its summaries, as the page holds them.
import { request } from './remote/client.ts';
import { Problem } from './remote/errors.ts';
import { GRAPH, SUMMARY } from './remote/operations.ts';
import type { GraphDetailsQuery, SummaryDetailsQuery } from './generated/graphql.ts';

type Summary = NonNullable<SummaryDetailsQuery['summary']>;
export type Hypernode = Summary['hypernodes']['nodes'][number] & { rank: number };

export interface Scene {
  graph: NonNullable<GraphDetailsQuery['graph']>;
  summary: Summary | null;
  /** Largest first. */
  hypernodes: Hypernode[];
  byId: Map<string, Hypernode>;
}

/** More cells than this would be under a pixel each. */
const MAX_HYPERNODES = 5000;

export function present<T>(value: T | null | undefined): T {
  if (value == null) throw new Problem('This graph or summary has been deleted or replaced.');
  return value;
}

export async function loadScene(id: string, summaryId: string | null, signal: AbortSignal): Promise<Scene> {
  const graph = present((await request(GRAPH, { id }, signal)).graph);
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
  return { graph, summary, hypernodes, byId: new Map(hypernodes.map((node) => [node.id, node])) };
}

export function hypernodeAt(scene: Scene | null, rank: number | null): Hypernode | undefined {
  return rank === null ? undefined : scene?.hypernodes[rank - 1];
}

/** The labels to ask for. Undefined stands for all. */
export function shownLabels({ graph }: Scene, hidden: string[]): string[] | undefined {
  const left = new Set(hidden);
  return left.size > 0 ? graph.labels.flatMap(({ label }) => (left.has(label) ? [] : label)) : undefined;
}
