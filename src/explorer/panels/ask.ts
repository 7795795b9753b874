import { request, subscribe } from '../remote/client.ts';
import { problemOf } from '../remote/errors.ts';
import { COUNT, PAPER_COUNT, REFINE } from '../remote/operations.ts';
import { button, byId, el, fill } from '../elements.ts';
import type { AnswerFragment, RefineSubscriptionVariables } from '../generated/graphql.ts';
import { hypernodeAt, present, type Scene } from '../scene.ts';
import type { Store } from '../store.ts';
import { toggled, type View } from '../view.ts';
import { showAnswer } from './answer.ts';
import { problemView } from './problem.ts';
import { QueryBox } from './query-box.ts';
import { showRequest } from './request-dialog.ts';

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
  const canRefine = !answer.exact && !scene.graph.summaryOnly;
  const update = showAnswer(byId('answer'), answer, paper?.estimateCount?.count, [
    canRefine && refineButton(variables, (refined) => update(refined), signal),
    button('Copy as GraphQL', () => showRequest(COUNT, { ...variables, method })),
    button('Clear', () => store.navigate({ query: '' }), 'link'),
  ]);
  const { hypernodes } = answer.explanation;
  store.set({ shares: new Map(hypernodes.map(({ hypernode, share }) => [hypernode.id, share])) });
}

function mountRegion(store: Store): void {
  store.watch(['region'], ({ region }) => {
    const chips = region.map((rank) => {
      const chip = button(`H${rank} ×`, () => store.navigate({ region: toggled(region, rank) }), 'chip');
      return Object.assign(chip, { ariaLabel: `Remove H${rank} from the region` });
    });
    const everywhere = button('Count everywhere', () => store.navigate({ region: [] }), 'link');
    fill(byId('region'), region.length > 0 && ['Only paths that start in', chips, everywhere]);
  });
}

export function mountAsk(store: Store): void {
  const box = new QueryBox();
  const [answer, problem] = [byId('answer'), byId('query-problem')];
  // A new array for the region runs the count again, even if nothing else has changed.
  const ask = (query: string): void => store.navigate({ query, region: [...store.state.region] });
  byId('ask-form').onsubmit = (event) => {
    event.preventDefault();
    ask(box.text.trim() && box.text);
  };
  mountRegion(store);

  store.watch(['scene'], ({ scene }) => {
    if (!scene) return;
    const { labels, types, vertexProperties, edgeProperties, exampleQueries } = scene.graph;
    box.vocabulary = {
      label: labels.map(({ label }) => label),
      type: types.map(({ type }) => type),
      property: [...new Set([...vertexProperties, ...edgeProperties].map(({ name }) => name))],
    };
    const examples = exampleQueries.map(({ query, description }) =>
      el(
        'li',
        {},
        button([el('code', {}, query), el('small', {}, description)], () => ask((box.text = query))),
      ),
    );
    fill(byId('examples'), examples);
  });
  store.watch(['graph', 'query'], ({ query }) => void (box.text = query));

  store.watch(['scene', 'query', 'method', 'region'], async ({ scene, ...view }, signal) => {
    box.markError(null);
    fill(problem);
    if (!scene || view.query === '') {
      fill(answer);
      return store.set({ shares: null });
    }
    fill(answer, el('p', { className: 'hint' }, el('span', { className: 'spinner' }), ' Counting…'));
    try {
      await count(store, scene, view, signal);
    } catch (error) {
      if (signal.aborted) return;
      const refusal = problemOf(error);
      fill(answer);
      fill(problem, problemView(refusal));
      if (box.text === view.query) box.markError(refusal.details.position?.offset ?? null);
      store.set({ shares: null });
    }
  });
}
