// The editor, its examples and recent queries, and the count of what it holds.
import { paletteOf } from '../draw/palette.ts';
import { Editor } from '../editor/editor.ts';
import { forgetQueries, recentQueries, rememberQuery } from '../editor/recent.ts';
import { button, byId, el, fill, type Child } from '../elements.ts';
import type { AnswerFragment, RefineSubscriptionVariables, TableFragment } from '../generated/graphql.ts';
import { request, subscribe } from '../remote/client.ts';
import { problemOf } from '../remote/errors.ts';
import { ALL_ROWS, COUNT, PAPER_COUNT, REFINE, ROWS_FETCHED } from '../remote/operations.ts';
import { hypernodeAt, loadProfiles, present, type Scene } from '../scene.ts';
import type { Store } from '../store.ts';
import { toggled, type View } from '../view.ts';
import { matchesView } from './answer-matches.ts';
import { patternView } from './answer-pattern.ts';
import { tableOf, tableView } from './answer-table.ts';
import { showAnswer } from './answer.ts';
import { problemView } from './problem.ts';
import { showRequest } from './request-dialog.ts';

/** The width of an interval, as a share of the count, past which an answer is refined unasked. */
const ROUGH = 0.05;
const NO_ANSWER = { shares: null, pattern: null, total: null };

/** A button that streams narrower answers until the exact one, or until it is pressed again. */
function refineButton(
  variables: RefineSubscriptionVariables,
  onAnswer: (answer: AnswerFragment) => void,
  signal: AbortSignal,
): HTMLElement {
  let run: AbortController | null = null;
  const refine = async (): Promise<void> => {
    if (run) return run.abort();
    const stop = AbortSignal.any([signal, (run = new AbortController()).signal]);
    fill(control, el('span', { className: 'spinner' }), 'Stop');
    fill(byId('query-problem'));
    try {
      await subscribe(REFINE, variables, ({ refineCount }) => onAnswer(refineCount), stop);
      control.remove();
    } catch (error) {
      if (!stop.aborted) fill(byId('query-problem'), problemView(problemOf(error)));
    }
    run = null;
    fill(control, 'Refine');
  };
  const control = button('Refine', () => void refine(), 'primary');
  return control;
}

function mountRegion(store: Store): void {
  store.watch(['region'], ({ region }) => {
    const chips = region.map((rank) => {
      const chip = button(`H${rank} ×`, () => store.navigate({ region: toggled(region, rank) }), 'chip');
      return Object.assign(chip, { ariaLabel: `Remove H${rank} from the region` });
    });
    const everywhere = button('Count everywhere', () => store.navigate({ region: [] }), 'link');
    fill(byId('region'), region.length > 0 && ['Only matches that start in', chips, everywhere]);
  });
}

async function count(
  store: Store,
  scene: Scene,
  { query, method, region }: Pick<View, 'query' | 'method' | 'region'>,
  signal: AbortSignal,
): Promise<void> {
  const ids = region.flatMap((rank) => hypernodeAt(scene, rank)?.id ?? []);
  const variables = {
    query,
    graph: scene.graph.id,
    summary: scene.summary?.id,
    region: ids.length > 0 ? ids : null,
  };
  const answer = present((await request(COUNT, { ...variables, method }, signal)).estimateCount);
  // The paper's method can refuse even a query that it translates, if the summary lacks one of its labels.
  const paper =
    answer.explanation.translation &&
    (await request(PAPER_COUNT, variables, signal).catch(() => signal.throwIfAborted()));
  const withAllRows = async (table: TableFragment): Promise<TableFragment | null> => {
    if (table.rows.length < ROWS_FETCHED) return table;
    try {
      const all = await request(
        ALL_ROWS,
        { ...variables, method: table.exact && !scene.graph.summaryOnly ? 'EXACT' : method },
        signal,
      );
      return all.estimateCount?.table ?? null;
    } catch (error) {
      if (!signal.aborted) fill(byId('query-problem'), problemView(problemOf(error)));
      return null;
    }
  };
  const rows = el('div', { id: 'table' });
  const showTable = tableView(rows, scene.graph.id, withAllRows);
  const show = (latest: AnswerFragment): void => {
    update(latest);
    const table = tableOf(latest);
    if (table) showTable(table);
    else fill(rows);
    store.set({ total: latest });
  };
  const hasGraph = !scene.graph.summaryOnly;
  const isSettled = answer.exact && answer.table?.exact !== false;
  const refine = !isSettled && hasGraph && refineButton(variables, show, signal);
  const update = showAnswer(
    byId('answer'),
    answer,
    paper?.estimateCount?.count,
    [
      refine,
      button('Copy as GraphQL', () => showRequest(COUNT, { ...variables, method }), 'link'),
      button('Clear', () => store.navigate({ query: '', draft: null }), 'link'),
    ],
    [
      el('div', { id: 'understood' }),
      rows,
      hasGraph && answer.upper > 0 && matchesView(store, variables, signal),
    ],
  );
  show(answer);
  // AUTO gives its best answer after a moment. If that is rough, or lacks rows, the page goes on by itself.
  const isRough = answer.upper - answer.lower > ROUGH * answer.count || answer.table?.rows.length === 0;
  if (refine && method === 'AUTO' && isRough) refine.click();
  const shares = new Map(answer.explanation.hypernodes.map(({ hypernode, share }) => [hypernode.id, share]));
  store.set({ shares, pattern: answer.pattern });
}

function mountSuggestions(store: Store, ask: (query: string) => void): () => void {
  const item = (query: string, description?: string): Child =>
    el(
      'li',
      {},
      button([description && el('small', {}, description), el('code', {}, query)], () => ask(query)),
    );
  const showRecent = (): void => {
    const graph = store.state.scene?.graph.id ?? '';
    const queries = recentQueries(graph);
    byId('recent').hidden = queries.length === 0;
    byId('recent-forget').onclick = () => (forgetQueries(graph), showRecent());
    fill(
      byId('recent-queries'),
      queries.map((query) => item(query)),
    );
  };
  store.watch(['scene'], ({ scene }) => {
    // Whole patterns, which are written on several lines, come before bare paths.
    fill(
      byId('examples'),
      scene?.graph.exampleQueries
        .toSorted((a, b) => Number(b.query.includes('\n')) - Number(a.query.includes('\n')))
        .map(({ query, description }) => item(query, description)),
    );
    showRecent();
  });
  return showRecent;
}

export function mountAsk(store: Store): void {
  const [answer, problem] = [byId('answer'), byId('query-problem')];
  const editor = new Editor(byId('editor'), () => ask(editor.text.trim() && editor.text));
  const showRecent = mountSuggestions(store, ask);
  function ask(query: string): void {
    const { scene, draft, region } = store.state;
    if (scene && query) rememberQuery(scene.graph.id, query);
    showRecent();
    editor.text = query;
    byId('ask-form').scrollIntoView({ block: 'nearest' });
    // A new array for the region runs the count again, even if nothing else has changed.
    store.navigate({ query, draft: query === store.state.query ? draft : null, region: [...region] });
  }
  byId('ask-form').onsubmit = (event) => {
    event.preventDefault();
    ask(editor.text.trim() && editor.text);
  };
  mountRegion(store);

  store.watch(['scene'], ({ scene }) => {
    editor.vocabulary = scene && {
      spelling: scene.spelling,
      triples: scene.triples,
      propertiesOf: async (space, name) =>
        (await loadProfiles(scene, space, name).catch(() => [])).map((one) => one.name),
    };
  });
  store.watch(['graph', 'query'], ({ query }) => void (editor.text = query));
  store.watch(['pattern', 'isDark'], ({ pattern, isDark }) => {
    const [place, { scene }] = [document.getElementById('understood'), store.state];
    if (place && scene && pattern)
      fill(place, patternView(pattern, place.clientWidth - 16, paletteOf(scene, isDark)));
  });

  store.watch(['scene', 'query', 'method', 'region'], async ({ scene, ...view }, outdated) => {
    editor.markError(null);
    fill(problem);
    if (!scene || view.query === '') {
      fill(answer);
      return store.set(NO_ANSWER);
    }
    const stop = new AbortController();
    store.set({ total: null });
    fill(
      answer,
      el(
        'div',
        { className: 'actions hint' },
        el('span', {}, el('span', { className: 'spinner' }), 'Counting…'),
        button('Stop', () => stop.abort(), 'link'),
      ),
    );
    try {
      await count(store, scene, view, AbortSignal.any([outdated, stop.signal]));
    } catch (error) {
      if (outdated.aborted) return;
      store.set(NO_ANSWER);
      if (stop.signal.aborted) return fill(answer, el('p', { className: 'hint' }, 'The count was stopped.'));
      const refusal = problemOf(error);
      const { position } = refusal.details;
      fill(answer);
      fill(problem, problemView(refusal));
      if (position && editor.text === view.query)
        editor.markError({ offset: position.offset, message: refusal.message });
    }
  });
}
