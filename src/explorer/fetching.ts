// Fetches what the view needs, whenever it changes.
import { request } from './remote/client.ts';
import { Problem } from './remote/errors.ts';
import {
  DEFAULT_GRAPH,
  GRAPHS,
  HYPEREDGES,
  HYPERNODE_LINKS,
  INSIDES,
  SAMPLE,
  SUPERNODES,
} from './remote/operations.ts';
import { hypernodeAt, loadScene, present, shownLabels } from './scene.ts';
import type { State, Store } from './store.ts';
import { labelsOf, usesLink } from './usage.ts';
import { NO_SELECTION, type View } from './view.ts';

export function summaryView(summary: string | null): Partial<State> {
  return { ...NO_SELECTION, summary, region: [], problem: null };
}

export function graphView(graph: string): Partial<State> {
  return { ...summaryView(null), graph, hidden: [], query: '', draft: null };
}

/** Reads the list of graphs again, then goes to `next`. */
export async function refresh(store: Store, next: Partial<View> = {}): Promise<void> {
  const { graphs } = await request(GRAPHS, {});
  store.navigate({ ...next, graphs, problem: null, busy: null });
}

function fetchScene(store: Store): void {
  store.watch(['graphs', 'graph', 'summary'], async ({ graphs, graph, summary }, signal) => {
    store.set({ scene: null, heaviest: null, contents: null });
    if (!graphs?.length) return;
    if (graph === null) {
      // A server with several graphs need not have a default.
      const preferred = await request(DEFAULT_GRAPH, {}, signal).catch(() => signal.throwIfAborted());
      return store.set({ graph: preferred?.graph?.id ?? graphs[0].id });
    }
    const summaries = graphs.find(({ id }) => id === graph)?.summaries;
    if (!summaries)
      throw new Problem(`There is no graph named “${graph}”.`, { suggestion: 'Choose one above.' });
    const found = (summaries.find(({ id }) => id === summary) ?? summaries.at(-1))?.id ?? null;
    // Ranks in a link to a summary that has gone would point at other hypernodes.
    if (found !== summary) return store.set(summary === null ? { summary: found } : summaryView(found));
    store.set({ scene: await loadScene(graph, summary, signal), problem: null });
  });
}

function fetchLinks(store: Store): void {
  store.watch(['scene', 'hidden', 'links'], async ({ scene, hidden, links }, signal) => {
    if (!scene?.summary) return;
    const variables = { id: scene.summary.id, first: Number(links), labels: shownLabels(scene, hidden) };
    store.set({ heaviest: present((await request(HYPEREDGES, variables, signal)).summary).hyperedges });
  });
  store.watch(['scene', 'hidden', 'links', 'cell'], async ({ scene, hidden, links, cell }, signal) => {
    store.set({ cellLinks: null });
    const id = hypernodeAt(scene, cell)?.id;
    if (!scene || !id) return;
    const variables = { id, first: Number(links), labels: shownLabels(scene, hidden) };
    const { outgoing, incoming } = present((await request(HYPERNODE_LINKS, variables, signal)).hypernode);
    const nodes = [...outgoing.nodes, ...incoming.nodes.filter(({ source }) => source.id !== id)]
      .sort((a, b) => b.weight - a.weight)
      .slice(0, variables.first);
    store.set({ cellLinks: { nodes, leaving: outgoing.totalCount, entering: incoming.totalCount } });
  });
}

function fetchForTreemap(store: Store): void {
  store.watch(['scene', 'tab'], async ({ scene, tab }, signal) => {
    if (!scene?.summary || tab !== 'treemap' || store.state.contents) return;
    const variables = { id: scene.summary.id, withVertices: !scene.graph.summaryOnly };
    const { nodes } = present((await request(INSIDES, variables, signal)).summary).hypernodes;
    store.set({ contents: new Map(nodes.map((node) => [node.id, node])) });
  });
  store.watch(['scene', 'tab', 'pattern'], async ({ scene, tab, pattern }, signal) => {
    store.set({ usedLinks: null });
    if (!scene?.summary || tab !== 'treemap' || !pattern) return;
    const wanted = labelsOf(pattern);
    const labels = scene.summary.labels.filter((label) => wanted.has(label));
    if (labels.length === 0) return store.set({ usedLinks: [] });
    const { nodes } = present(
      (await request(HYPEREDGES, { id: scene.summary.id, first: 1000, labels }, signal)).summary,
    ).hyperedges;
    const typesOf = ({ id }: { id: string }): string[] =>
      scene.byId.get(id)?.types.map(({ type }) => type) ?? [];
    store.set({
      usedLinks: nodes.filter(({ label, source, target }) =>
        usesLink(pattern, label, typesOf(source), typesOf(target)),
      ),
    });
  });
}

function fetchFromGraph(store: Store): void {
  store.watch(['scene', 'cell', 'inside'], async ({ scene, cell, inside }, signal) => {
    store.set({ supernodes: null });
    const id = hypernodeAt(scene, cell)?.id;
    if (!scene || !inside) return;
    if (!id || scene.graph.summaryOnly) return store.set({ inside: false, supernode: null });
    store.set({
      supernodes: present((await request(SUPERNODES, { id }, signal)).hypernode).supernodes.nodes,
    });
  });
  store.watch(['scene', 'tab'], async ({ scene, tab }, signal) => {
    store.set({ sample: null });
    if (!scene?.summary || scene.graph.summaryOnly || tab !== 'node-link') return;
    const variables = { id: scene.graph.id, summary: scene.summary.id };
    store.set({ sample: present((await request(SAMPLE, variables, signal)).graph).sample });
  });
}

export function startFetching(store: Store): void {
  // This comes first, so that no other effect sees the scene of one graph with the view of another.
  fetchScene(store);
  fetchLinks(store);
  fetchForTreemap(store);
  fetchFromGraph(store);
  store.attempt(async () => store.set(await request(GRAPHS, {})));
}
