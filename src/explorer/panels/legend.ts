import { paletteOf } from '../draw/palette.ts';
import { byId, el, fill } from '../elements.ts';
import type { Store } from '../store.ts';
import { shortName } from '../text/names.ts';
import { brief, whole } from '../text/numbers.ts';
import { toggled } from '../view.ts';

const MOST_LISTED = 200;
const SEARCHED_FROM = 20;

export function mountLegend(store: Store): void {
  const list = byId('legend-labels');
  const search = byId('legend-search', HTMLInputElement);

  const tick = (): void => {
    const hidden = new Set(store.state.hidden);
    for (const box of list.querySelectorAll('input')) box.checked = !hidden.has(box.value);
  };
  const draw = (): void => {
    const { scene, isDark } = store.state;
    if (!scene) return;
    const palette = paletteOf(scene, isDark);
    const found = scene.graph.labels.filter(({ label }) =>
      label.toLowerCase().includes(search.value.toLowerCase()),
    );
    const items = found.slice(0, MOST_LISTED).map(({ label, count }) => {
      const onchange = (): void => store.navigate({ hidden: toggled(store.state.hidden, label) });
      return el(
        'label',
        { title: label, style: `--colour: ${palette.colour(label)}` },
        el('input', { type: 'checkbox', value: label, onchange }),
        el('span', {}, shortName(label)),
        el('small', {}, brief(count)),
      );
    });
    const rest = found.length - items.length;
    fill(
      list,
      items,
      rest > 0 && el('small', {}, `and ${whole(rest)} rarer`),
      found.length === 0 && 'No label.',
    );
    tick();
  };

  search.oninput = draw;
  byId('legend-all').onclick = () => store.navigate({ hidden: [] });
  byId('legend-none').onclick = () =>
    store.navigate({ hidden: store.state.scene?.graph.labels.map(({ label }) => label) ?? [] });
  store.watch(['scene'], ({ scene }) => {
    search.value = '';
    search.hidden = (scene?.graph.labels.length ?? 0) < SEARCHED_FROM;
  });
  store.watch(['scene', 'isDark'], draw);
  store.watch(['hidden'], tick);
}
