// What stands in for the picture when there is none, and the banner over it when there is.
import { button, byId, el, fill, type Child } from '../elements.ts';
import { refresh } from '../fetching.ts';
import type { Store } from '../store.ts';
import { chooseMerge } from './header.ts';
import { problemView } from './problem.ts';

export function mountStatus(store: Store): void {
  const retry = (): HTMLElement => button('Try again', () => store.attempt(() => refresh(store)));
  const waiting = (text: string): Child => [el('span', { className: 'spinner' }), el('p', {}, text)];
  const importButton = (): HTMLElement => button('Choose files…', () => byId('import').click(), 'primary');

  function placeholder(): Child {
    const { graphs, scene, problem, busy, tab } = store.state;
    if (scene?.hypernodes.length || (tab === 'schema' && scene?.types.length)) return null;
    if (problem) return [el('h2', {}, 'Nothing to show'), problemView(problem), retry()];
    if (graphs?.length === 0) {
      const formats = 'Drop CSV, JSON, GraphML, RDF or Parquet files anywhere on this page.';
      return [el('h2', {}, 'Bring a graph'), el('p', {}, formats), importButton()];
    }
    if (!scene || busy) return waiting(busy ?? 'Loading…');
    if (scene.summary) return [el('h2', {}, 'This graph has no vertices'), importButton()];
    const build = button('Build a summary', () => chooseMerge(store, 'SOURCE'), 'primary');
    return [
      el('h2', {}, 'This graph has no summary'),
      el('p', {}, 'It can be counted, and its schema drawn, but this view needs one.'),
      build,
    ];
  }

  store.watch(['graphs', 'scene', 'problem', 'busy', 'tab'], ({ scene, problem, busy }) => {
    const content = placeholder();
    fill(byId('placeholder'), content);
    document.body.classList.toggle('no-picture', content !== null);
    document.body.classList.toggle('no-graph', !scene);
    const dismiss = button('Dismiss', () => store.set({ problem: null }));
    fill(
      byId('banner'),
      !content && (problem ? [problemView(problem), retry(), dismiss] : busy && waiting(busy)),
    );
  });
}
