import { request } from '../remote/client.ts';
import { HYPEREDGES } from '../remote/operations.ts';
import { paletteOf } from '../draw/palette.ts';
import { button, byId, fill, type Child } from '../elements.ts';
import { present, shownLabels } from '../scene.ts';
import type { Store } from '../store.ts';
import { whole } from '../text/numbers.ts';
import { labelChip, row, table } from './parts.ts';
import { hypernodeActions, nameOf } from './summary-marks.ts';

const PAGE = 100;

export function mountHyperedgeList(store: Store): void {
  const { select } = hypernodeActions(store);
  store.watch(['scene', 'tab', 'hidden', 'isDark'], async ({ scene, tab, hidden, isDark }, signal) => {
    if (!scene?.summary || tab !== 'list') return;
    const palette = paletteOf(scene, isDark);
    const variables = { id: scene.summary.id, first: PAGE, labels: shownLabels(scene, hidden) };
    const end = ({ id }: { id: string }): Child => {
      const node = scene.byId.get(id);
      return node ? button(nameOf(node), () => select(node.rank), 'link') : nameOf(node);
    };
    const list = table(
      [['Label'], ['From'], ['To'], ['Edges', 'The edges of the graph that it stands for']],
      [],
    );
    const [body] = list.tBodies;
    let after: string | null | undefined;
    const addPage = async (): Promise<void> => {
      more.disabled = true;
      const reply = await request(HYPEREDGES, { ...variables, after }, signal).finally(
        () => (more.disabled = false),
      );
      const { nodes, pageInfo, totalCount } = present(reply.summary).hyperedges;
      for (const { label, source, target, weight } of nodes)
        body.append(row([labelChip(label, palette), end(source), end(target), whole(weight)]));
      after = pageInfo.endCursor;
      more.hidden = !pageInfo.hasNextPage;
      fill(byId('note'), `${whole(body.rows.length)} of ${whole(totalCount)} listed, heaviest first.`);
    };
    const more = button('Show more', () => store.attempt(addPage, signal));
    fill(byId('list'), list, more);
    fill(byId('note'), 'Loading…');
    await addPage();
  });
}
