// The frame of the picture: its headline, tabs, options and export.
import { HYPEREDGES, SAMPLE, SCHEMA_EDGES, SUMMARY, SUPERNODES } from '../remote/operations.ts';
import { exportSvg } from '../draw/export-svg.ts';
import { paletteOf } from '../draw/palette.ts';
import { byId, el, fill, type Child } from '../elements.ts';
import { hypernodeAt, shownLabels, type Scene } from '../scene.ts';
import type { State, Store } from '../store.ts';
import { counted, vertices } from '../text/numbers.ts';
import { CHOICES, NO_SELECTION, type Choice } from '../view.ts';
import { showRequest } from './request-dialog.ts';

function headline({ graph, summary }: Scene, isSchema: boolean): Child {
  const size = [
    el('b', {}, vertices(graph.vertexCount)),
    ' and ',
    el('b', {}, counted(graph.edgeCount, 'edge')),
  ];
  const types = graph.types.length > 0 && [el('b', {}, counted(graph.types.length, 'type')), ' and '];
  if (isSchema) return [size, ', with ', types, el('b', {}, counted(graph.labels.length, 'label'))];
  if (!summary) return size;
  const [nodes, edges] = [
    counted(summary.hypernodeCount, 'hypernode'),
    counted(summary.hyperedgeCount, 'hyperedge'),
  ];
  return [size, ', as ', el('b', {}, nodes), ' and ', el('b', {}, edges)];
}

function showPictureRequest({ scene, tab, cell, inside, hidden, links }: State): void {
  if (scene && tab === 'schema') return showRequest(SCHEMA_EDGES, { id: scene.graph.id });
  if (!scene?.summary) return;
  const { id } = scene.summary;
  const opened = inside && hypernodeAt(scene, cell);
  if (tab === 'list')
    showRequest(HYPEREDGES, { id, first: Number(links), labels: shownLabels(scene, hidden) });
  else if (tab === 'node-link' && !scene.graph.summaryOnly)
    showRequest(SAMPLE, { id: scene.graph.id, summary: id });
  else if (opened) showRequest(SUPERNODES, { id: opened.id });
  else showRequest(SUMMARY, { id });
}

/** Each choice is a select, or a set of radio buttons, with its name. */
function bindChoice(store: Store, name: Choice): void {
  const controls = [...document.querySelectorAll<HTMLInputElement | HTMLSelectElement>(`[name=${name}]`)];
  for (const control of controls) control.onchange = () => store.navigate({ [name]: control.value });
  store.watch([name], (state) => {
    for (const control of controls) {
      if (control instanceof HTMLInputElement) control.checked = control.value === state[name];
      else control.value = state[name];
    }
  });
}

export function mountControls(store: Store): void {
  for (const name of Object.keys(CHOICES) as Choice[]) bindChoice(store, name);
  store.watch(['scene', 'tab'], ({ scene, tab }) =>
    fill(byId('headline'), scene && headline(scene, tab === 'schema')),
  );
  store.watch(['tab'], ({ tab }) => void (byId('picture').dataset.tab = tab));

  const stage = byId('stage');
  new ResizeObserver(() =>
    store.set({ box: { width: stage.clientWidth, height: stage.clientHeight } }),
  ).observe(stage);
  stage.onkeydown = ({ key }) => {
    if (key === 'Escape')
      store.navigate(store.state.inside ? { inside: false, supernode: null } : NO_SELECTION);
  };

  byId('picture-request').onclick = () => showPictureRequest(store.state);
  byId('export').onclick = () => {
    const { scene, tab, isDark } = store.state;
    if (scene) exportSvg(byId(tab, SVGSVGElement), `${scene.graph.id}-${tab}`, paletteOf(scene, isDark));
  };
}
