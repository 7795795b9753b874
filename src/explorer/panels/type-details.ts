// A type's steps and properties, each of which adds to the pattern, and the list of all types.
import { startAt, vertexOfType, withFilter, withStep, type Filter } from '../draft.ts';
import type { Palette } from '../draw/palette.ts';
import { button, el, fill, type Child } from '../elements.ts';
import type { ProfileFragment } from '../generated/graphql.ts';
import { loadProfiles, loadTriples, type Scene, type SchemaEdge } from '../scene.ts';
import type { Store } from '../store.ts';
import { shortName, typeName, valueText } from '../text/names.ts';
import { brief, percent, vertices, whole } from '../text/numbers.ts';
import { variablesOf } from '../text/write-query.ts';
import { NO_SELECTION } from '../view.ts';
import { build, selectingType } from './builder.ts';
import { disclosure, heading, labelChip } from './parts.ts';

const MOST_STEPS = 8;
const MOST_TYPES = 100;
const LABELS_PROFILED = 12;

function stepList(store: Store, edges: SchemaEdge[], isBackward: boolean, palette: Palette): Child {
  const { draft } = store.state;
  const items = edges.map((edge) => {
    const [near, far] = isBackward ? [edge.targetType, edge.sourceType] : [edge.sourceType, edge.targetType];
    const from = draft ? vertexOfType(draft, near) : -1;
    const step = (closing?: number) => (): void => build(store, withStep(draft, edge, isBackward, closing));
    // The first vertex of the far type is the one that closes the longest cycle.
    const closing =
      draft && from >= 0 ? draft.vertices.findIndex(({ type }, at) => type === far && at !== from) : -1;
    const name = draft && closing >= 0 && variablesOf(draft)[closing];
    const text = [labelChip(edge.label, palette), ` ${isBackward ? '←' : '→'} ${typeName(far)}`];
    return el(
      'li',
      {},
      button(
        [el('span', {}, text), el('small', {}, edge.exact ? '' : '≈', brief(edge.count))],
        step(),
        'row',
      ),
      name &&
        Object.assign(button(`↩ ${name}`, step(closing), 'chip'), {
          title: `Join to ${name}, which is in the pattern already`,
        }),
    );
  });
  const list = (rows: Child): HTMLElement => el('ul', { className: 'rows' }, rows);
  return (
    items.length > 0 && [
      el('h3', {}, isBackward ? 'Edges in' : 'Edges out'),
      list(items.slice(0, MOST_STEPS)),
      items.length > MOST_STEPS &&
        disclosure(`${whole(items.length - MOST_STEPS)} rarer`, list(items.slice(MOST_STEPS))),
    ]
  );
}

function profileList(
  profiles: ProfileFragment[],
  total: number | null,
  chip: (filter: Filter, content: Child) => HTMLElement,
): Child {
  const items = profiles.map(({ name, kind, multiple, count, min, max, commonValues, exact }) => {
    const about = exact ? '' : '≈';
    const values = commonValues.map(({ value, count: times }) => {
      const content = [
        el('span', { title: valueText(value) }, valueText(value) || '“”'),
        el('small', {}, about || '×', brief(times)),
      ];
      if (kind === 'date' || total === null) return el('span', { className: 'chip' }, content);
      return chip({ property: name, value: value as Filter['value'], isList: multiple }, content);
    });
    const share = total !== null && count < total && `, ${about}${percent(count / total)} have it`;
    const range = [min, max].map((end) =>
      kind === 'text' ? valueText(end).replace(/^(.{16}).{2,}/su, '$1…') : valueText(end),
    );
    return el(
      'li',
      {},
      el('b', { title: name }, shortName(name)),
      el('small', {}, ` ${kind}${multiple ? ' list' : ''}`, share),
      min !== max && el('div', { className: 'range' }, `${exact ? '' : 'within '}${range.join(' to ')}`),
      el('div', { className: 'chips' }, values),
    );
  });
  return el('ul', { className: 'profiles' }, items);
}

export async function showType(
  panel: HTMLElement,
  store: Store,
  scene: Scene,
  type: string | null,
  palette: Palette,
  signal: AbortSignal,
): Promise<void> {
  const { draft } = store.state;
  const total = scene.types.find((one) => one.type === type)?.count;
  const title = heading(typeName(type), () => store.navigate(NO_SELECTION));
  if (total === undefined) return fill(panel, title, el('p', {}, 'The graph has no such type.'));
  const at = draft ? vertexOfType(draft, type) : -1;
  const triples = await loadTriples(scene, type);
  signal.throwIfAborted();
  const outgoing = triples.filter(({ sourceType }) => sourceType === type);
  const properties = el('div', {}, el('p', { className: 'hint' }, 'Reading its properties…'));
  fill(
    panel,
    title,
    el(
      'p',
      { className: 'hint' },
      `${vertices(total)}. `,
      draft && at >= 0
        ? ['Click an edge or a value to add it at ', el('b', {}, variablesOf(draft)[at]), '.']
        : type !== null && button('Start a pattern here', () => build(store, startAt(type)), 'link'),
      type === null &&
        scene.types.length > 1 &&
        ' A pattern leaves their type open, so it matches vertices of any.',
    ),
    stepList(store, outgoing, false, palette),
    stepList(
      store,
      triples.filter(({ targetType }) => targetType === type),
      true,
      palette,
    ),
    properties,
  );

  const chip = (filter: Filter, content: Child): HTMLElement => {
    const isSet = draft?.vertices[at]?.filters.some(
      ({ property, value }) => property === filter.property && value === filter.value,
    );
    return Object.assign(
      button(content, () => build(store, withFilter(draft, type, filter)), 'chip'),
      { ariaPressed: String(isSet === true) },
    );
  };
  const labels =
    scene.graph.edgeProperties.length > 0
      ? [...new Set(outgoing.map(({ label }) => label))].slice(0, LABELS_PROFILED)
      : [];
  const [own, ...ofLabels] = await Promise.all([
    loadProfiles(scene, 'type', type),
    ...labels.map((label) => loadProfiles(scene, 'label', label)),
  ]);
  fill(
    properties,
    el('h3', {}, 'Properties'),
    own.length > 0 ? profileList(own, total, chip) : el('p', { className: 'hint' }, 'None.'),
    ofLabels.map(
      (profiles, i) =>
        profiles.length > 0 && [
          el('h3', {}, `On all ${shortName(labels[i])} edges`),
          profileList(profiles, null, chip),
        ],
    ),
  );
}

export function typeList(store: Store, { types }: Scene): Child {
  const list = el('ul', { className: 'rows' });
  const search = el('input', {
    type: 'search',
    ariaLabel: 'Find a type',
    placeholder: 'Find a type',
    hidden: types.length <= 14,
  });
  const draw = (): void => {
    const found = types.filter(({ type }) =>
      typeName(type).toLowerCase().includes(search.value.toLowerCase()),
    );
    fill(
      list,
      found.slice(0, MOST_TYPES).map(({ type, count }) =>
        el(
          'li',
          {},
          button(
            [el('span', { title: type ?? '' }, typeName(type)), el('small', {}, whole(count))],
            () => store.navigate(selectingType(type)),
            'row',
          ),
        ),
      ),
      found.length > MOST_TYPES &&
        el('li', { className: 'hint' }, `and ${whole(found.length - MOST_TYPES)} rarer`),
    );
  };
  search.oninput = draw;
  draw();
  return [
    el('h2', {}, 'Types'),
    el('p', { className: 'hint' }, 'Choose one to see its edges, and what its properties hold.'),
    search,
    list,
  ];
}
