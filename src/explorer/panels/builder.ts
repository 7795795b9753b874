// The pattern that clicks build: it is written into the editor and counted at each step.
import type { Draft } from '../draft.ts';
import { button, byId, el, fill } from '../elements.ts';
import type { State, Store } from '../store.ts';
import { shortName } from '../text/names.ts';
import { whole } from '../text/numbers.ts';
import { variablesOf, writeQuery } from '../text/write-query.ts';
import { NO_SELECTION, type View } from '../view.ts';

/** The change that shows the properties and steps of a type. */
export function selectingType(type: string | null): Partial<View> {
  return { ...NO_SELECTION, type: type ?? '' };
}

function written({ scene, language }: State, draft: Draft): Partial<View> {
  return scene ? { draft, query: writeQuery(draft, language, scene.spelling, scene.graph.id) } : {};
}

export function build(store: Store, draft: Draft): void {
  store.navigate({ ...written(store.state, draft), ...selectingType(draft.vertices[draft.at].type) });
}

export function mountBuilder(store: Store): void {
  store.watch(['language'], () => {
    if (store.state.draft) store.set(written(store.state, store.state.draft));
  });
  store.watch(['draft', 'total'], ({ draft, total }) => {
    if (!draft)
      return fill(
        byId('builder'),
        el(
          'span',
          { className: 'hint' },
          'Click a type to see its properties, and an arrow to build a pattern.',
        ),
      );
    const variables = variablesOf(draft);
    const chips = draft.vertices.map(({ type }, at) =>
      Object.assign(
        button(
          [el('b', {}, variables[at]), type !== null && ` ${shortName(type)}`],
          () => build(store, { ...draft, at }),
          'chip',
        ),
        {
          ariaPressed: String(at === draft.at),
          title: 'Go on from this vertex, to make a branch',
        },
      ),
    );
    fill(
      byId('builder'),
      el('span', { className: 'chips' }, el('span', { className: 'hint' }, 'Go on from'), chips),
      el(
        'b',
        { id: 'live-count' },
        total
          ? `${total.exact ? '' : '≈ '}${whole(total.count)} ${total.count === 1 ? 'match' : 'matches'}`
          : '…',
      ),
      button('Undo', () => history.back(), 'link'),
      button('Start over', () => store.navigate({ ...NO_SELECTION, draft: null, query: '' }), 'link'),
    );
  });
}
