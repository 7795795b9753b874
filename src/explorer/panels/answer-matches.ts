// A few random matches, whose vertices open in the inspector.
import { button, el, fill, type Child } from '../elements.ts';
import type { MatchesQuery, MatchesQueryVariables } from '../generated/graphql.ts';
import { request } from '../remote/client.ts';
import { problemOf } from '../remote/errors.ts';
import { MATCHES } from '../remote/operations.ts';
import type { Store } from '../store.ts';
import { valueText, vertexName } from '../text/names.ts';
import { NO_SELECTION } from '../view.ts';

type Binding = NonNullable<NonNullable<MatchesQuery['estimateCount']>['matches']>[number]['bindings'][number];

export function matchesView(
  store: Store,
  variables: MatchesQueryVariables,
  signal: AbortSignal,
): HTMLElement {
  const list = el('ol', {}, el('li', { className: 'hint' }, 'Drawing…'));
  const bindingView = ({ variable, vertex, value }: Binding): Child => {
    const content = [
      el('small', {}, variable),
      el('span', {}, vertex ? vertexName(vertex) : valueText(value) || '(none)'),
    ];
    if (!vertex) return el('span', { className: 'chip plain' }, content);
    return Object.assign(
      button(content, () => store.navigate({ ...NO_SELECTION, vertex: vertex.key }), 'chip'),
      { title: vertex.key },
    );
  };
  const draw = async (): Promise<void> => {
    try {
      const matches = (await request(MATCHES, variables, signal)).estimateCount?.matches ?? [];
      const named = matches.filter(({ bindings }) => bindings.length > 0);
      const none = matches.length > 0 ? 'Name a variable to see what it matches.' : 'None was found.';
      fill(
        list,
        named.map(({ bindings }) => el('li', { className: 'chips' }, bindings.map(bindingView))),
        named.length === 0 && el('li', { className: 'hint' }, none),
      );
    } catch (error) {
      fill(list, el('li', { className: 'hint' }, problemOf(error).message));
    }
  };
  void draw();
  const again = button('Draw again', () => void draw(), 'link');
  return el('div', { id: 'matches' }, el('header', {}, el('h3', {}, 'Random matches'), again), list);
}
