// Describes what is selected: a vertex, a type, a supernode or a hypernode, or else the whole picture.
import { request } from '../remote/client.ts';
import { HYPERNODE, VERTEX } from '../remote/operations.ts';
import { paletteOf, type Palette } from '../draw/palette.ts';
import { button, byId, el, fill, type Child } from '../elements.ts';
import { hypernodeAt, present, type Hypernode, type Scene } from '../scene.ts';
import type { Store, Supernode } from '../store.ts';
import { bytes, counted, duration, percent, whole } from '../text/numbers.ts';
import { NO_SELECTION } from '../view.ts';
import { reportView } from './import-report.ts';
import { labelFigures, memberList, propertyList } from './node-details.ts';
import { bars, disclosure, facts, heading, labelChip } from './parts.ts';
import { showRequest } from './request-dialog.ts';
import { hypernodeActions, nameOf } from './summary-marks.ts';
import { showType, typeList } from './type-details.ts';
import { selectingType } from './builder.ts';
import { shortName } from '../text/names.ts';

const MOST_TYPES = 6;

function overview({ graph, summary }: Scene): Child {
  return [
    summary && [
      el('h2', {}, 'This summary'),
      facts([
        ['Vertex compression', percent(summary.vertexCompression)],
        ['Edge compression', percent(summary.edgeCompression)],
        ['Supernodes', whole(summary.supernodeCount)],
        ['Size', bytes(summary.byteSize)],
        ['Built in', duration(summary.buildMs)],
      ]),
    ],
    graph.summaryOnly &&
      el(
        'p',
        { className: 'warning' },
        'This server holds only the summary, so it cannot show vertices or refine a count.',
      ),
    graph.importReport && disclosure('Import report', reportView(graph.importReport)),
  ];
}

function describe({ dominantLabel, supernodeCount }: Hypernode, { summary }: Scene, palette: Palette): Child {
  const edges = summary?.merge === 'TARGET' ? 'enter' : 'leave';
  const merged = supernodeCount > 1 && ` They are merged because the same labels ${edges} them.`;
  if (dominantLabel === null)
    return [`${counted(supernodeCount, 'vertex', 'vertices')} that no label grouped.`, merged];
  const groups = `${counted(supernodeCount, 'group')} of vertices held together by `;
  return [groups, labelChip(dominantLabel, palette), ' edges.', merged];
}

export function mountInspector(store: Store): void {
  const panel = byId('details');
  const { open, toggleRegion } = hypernodeActions(store);
  const regionBox = el('input', { type: 'checkbox' });
  store.watch(
    ['cell', 'region'],
    ({ cell, region }) => void (regionBox.checked = region.includes(cell ?? 0)),
  );

  function supernodeView(node: Supernode, title: string, palette: Palette): Child {
    return [
      heading(title, () => store.navigate({ supernode: null })),
      facts([
        ['Vertices', whole(node.vWeight)],
        ['Inner edges', whole(node.eWeight)],
      ]),
      memberList(node.vertices.nodes, node.vWeight),
      labelFigures(node.labels, palette),
    ];
  }

  function hypernodeView(node: Hypernode, scene: Scene, palette: Palette): Child {
    const types = node.types.slice(0, MOST_TYPES);
    const canOpen = !scene.graph.summaryOnly && !store.state.inside;
    regionBox.onchange = () => toggleRegion(node.rank);
    return [
      heading(`Hypernode H${node.rank}`, () => store.navigate(NO_SELECTION)),
      el('p', {}, describe(node, scene, palette)),
      facts([
        ['Vertices', `${whole(node.vWeight)} (${percent(node.vWeight / scene.graph.vertexCount)})`],
        ['Inner edges', whole(node.eWeight)],
        ['Supernodes', whole(node.supernodeCount)],
      ]),
      el(
        'div',
        { className: 'actions' },
        canOpen && button('Look inside', () => open(node.rank)),
        el('label', {}, regionBox, ' Count from here'),
      ),
      types.length > 0 && [
        el(
          'h3',
          {},
          types.length < node.types.length ? `${types.length} of its ${node.types.length} types` : 'Types',
        ),
        bars(types.map(({ type, count }) => ({ name: type, value: count, text: whole(count) }))),
      ],
    ];
  }

  async function showVertex(scene: Scene, key: string, signal: AbortSignal): Promise<void> {
    const { vertex } = present(
      (await request(VERTEX, { id: scene.graph.id, key, summary: scene.summary?.id }, signal)).graph,
    );
    const title = heading(shortName(key), () => store.navigate(NO_SELECTION));
    if (!vertex) return fill(panel, title, el('p', {}, 'The graph has no such vertex.'));
    const home = scene.byId.get(vertex.hypernode?.id ?? '');
    fill(
      panel,
      title,
      shortName(key) !== key && el('p', { className: 'hint' }, key),
      el(
        'p',
        { className: 'chips' },
        vertex.types.map((type) =>
          button(shortName(type), () => store.navigate(selectingType(type)), 'chip'),
        ),
      ),
      propertyList(vertex),
      home &&
        el(
          'p',
          {},
          'In ',
          button(
            nameOf(home),
            () => store.navigate({ ...NO_SELECTION, tab: 'treemap', cell: home.rank }),
            'link',
          ),
        ),
    );
    byId('inspector').scrollTop = 0;
    title.scrollIntoView({ block: 'nearest' });
  }

  const keys = [
    'tab',
    'type',
    'vertex',
    'draft',
    'scene',
    'cell',
    'inside',
    'supernode',
    'supernodes',
    'isDark',
  ] as const;
  store.watch(keys, async ({ scene, tab, type, vertex, cell, supernode, supernodes, isDark }, signal) => {
    const node = hypernodeAt(scene, cell);
    byId('guide').hidden = node !== undefined || type !== null || vertex !== null || tab === 'schema';
    if (!scene) return fill(panel);
    const palette = paletteOf(scene, isDark);
    if (vertex !== null) return showVertex(scene, vertex, signal);
    if (type !== null) return showType(panel, store, scene, type || null, palette, signal);
    if (!node) return fill(panel, tab === 'schema' && typeList(store, scene), overview(scene));
    const part = supernode && supernodes?.[supernode - 1];
    if (part) return fill(panel, supernodeView(part, `Supernode S${supernode} of H${cell}`, palette));

    const rest = el('div', {}, el('p', { className: 'hint' }, 'Loading…'));
    fill(panel, hypernodeView(node, scene, palette), rest);
    const variables = { id: node.id, withVertices: !scene.graph.summaryOnly };
    const { labels, vertices } = present((await request(HYPERNODE, variables, signal)).hypernode);
    fill(
      rest,
      labelFigures(labels, palette),
      vertices && memberList(vertices.nodes, node.vWeight),
      button('Copy as GraphQL', () => showRequest(HYPERNODE, variables), 'link'),
    );
  });
}
