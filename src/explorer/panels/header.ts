// The choice of graph, summary and merge heuristic.
import { request } from '../remote/client.ts';
import { followJob } from '../remote/jobs.ts';
import { GRAPHS, SUMMARIZE } from '../remote/operations.ts';
import { byId, fill } from '../elements.ts';
import { graphView, summaryView } from '../fetching.ts';
import type { MergeHeuristic } from '../generated/graphql.ts';
import type { Store } from '../store.ts';
import { counted, percent } from '../text/numbers.ts';

/** Goes to the summary with this merge and the present query labels, which is built if there is none. The API's default stays as it is. */
export function chooseMerge(store: Store, merge: MergeHeuristic): void {
  const { scene } = store.state;
  if (!scene) return;
  const graph = scene.graph.id;
  const labels = scene.summary?.labels;
  const find = (): string | undefined =>
    store.state.graphs
      ?.find(({ id }) => id === graph)
      ?.summaries.findLast((one) => one.merge === merge && (!labels || String(one.labels) === String(labels)))
      ?.id;
  const built = find();
  if (built) return store.navigate(summaryView(built));
  store.attempt(async () => {
    store.set({ busy: 'Building the summary…', problem: null });
    const some = labels?.length === scene.graph.labels.length ? undefined : labels;
    const { id } = (await request(SUMMARIZE, { graph, merge, labels: some })).summarize;
    await followJob(id, ({ stage, progress }) =>
      store.set({ busy: `Building the summary. ${stage}: ${percent(progress)}` }),
    );
    const { graphs } = await request(GRAPHS, {});
    store.set({ graphs, busy: null });
    if (store.state.graph === graph) store.navigate(summaryView(find() ?? null));
  });
}

export function mountHeader(store: Store): void {
  const [graphBox, summaryBox, mergeBox] = ['graph', 'summary', 'merge'].map((id) =>
    byId(id, HTMLSelectElement),
  );
  graphBox.onchange = () => store.navigate(graphView(graphBox.value));
  summaryBox.onchange = () => store.navigate(summaryView(summaryBox.value));
  mergeBox.onchange = () => chooseMerge(store, mergeBox.value as MergeHeuristic);

  store.watch(['graphs', 'graph', 'summary', 'busy'], ({ graphs, graph, summary, busy }) => {
    const summaries = graphs?.find(({ id }) => id === graph)?.summaries ?? [];
    document.title = graph ? `${graph} · GRASP explorer` : 'GRASP explorer';
    fill(
      graphBox,
      graphs?.map(({ id }) => new Option(id, id)),
    );
    fill(
      summaryBox,
      summaries.map(({ id, hypernodeCount, labels }, index) => {
        const text = `${index + 1}: ${counted(hypernodeCount, 'hypernode')}, ${counted(labels.length, 'label')}${index === summaries.length - 1 && index > 0 ? ' (default)' : ''}`;
        return new Option(text, id);
      }),
    );
    graphBox.value = graph ?? '';
    summaryBox.value = summary ?? '';
    if (!busy) mergeBox.value = summaries.find(({ id }) => id === summary)?.merge ?? '';
    graphBox.disabled = !graphs?.length;
    summaryBox.disabled = summaries.length === 0;
    mergeBox.disabled = summaries.length === 0 || busy !== null;
  });
}
