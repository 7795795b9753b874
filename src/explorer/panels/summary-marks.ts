// Hypernodes and hyperedges as things to draw, the same in every picture.
import type { LabelledLink } from '../draw/arrows.ts';
import type { Mark, MarkActions } from '../draw/marks.ts';
import type { Hypernode, Scene } from '../scene.ts';
import type { Hyperedge, State, Store } from '../store.ts';
import { shortName } from '../text/names.ts';
import { counted, roughly, vertices, whole } from '../text/numbers.ts';
import { NO_SELECTION, toggled } from '../view.ts';

/** Its commonest types, enough to cover most of its vertices. */
function typesOf({ types, vWeight }: Hypernode): string {
  const common = types.filter(({ count }, index) => index === 0 || (index < 3 && count > vWeight / 6));
  return common.map(({ type }) => shortName(type)).join(', ');
}

export function nameOf(node: Hypernode | undefined): string {
  return node ? `H${node.rank} ${typesOf(node)}`.trim() : 'a small hypernode';
}

export function marker({
  cell,
  region,
  shares,
}: Pick<State, 'cell' | 'region' | 'shares'>): (node: Hypernode) => Mark {
  const largest = [...(shares?.values() ?? [])].reduce((a, b) => Math.max(a, b), 0);
  return (node) => {
    const { id, rank, dominantLabel } = node;
    const share = shares?.get(id) ?? 0;
    return {
      id,
      rank,
      group: dominantLabel,
      tip: [
        nameOf(node),
        `${vertices(node.vWeight)}, ${counted(node.eWeight, 'inner edge')}`,
        dominantLabel === null
          ? 'Single vertices that no label grouped'
          : `${counted(node.supernodeCount, 'group')} held together by ${shortName(dominantLabel)}`,
        ...(share > 0 ? [`${roughly(share)} of the matches start here`] : []),
      ],
      light: shares && (share > 0 ? share / largest : 0),
      isSelected: rank === cell,
      isInRegion: region.includes(rank),
    };
  };
}

export function linksOf({ byId }: Scene, hyperedges: Hyperedge[] = []): LabelledLink[] {
  return hyperedges.map(({ label, weight, source, target }) => ({
    label,
    weight,
    source: source.id,
    target: target.id,
    tip: [
      shortName(label),
      `${nameOf(byId.get(source.id))} → ${nameOf(byId.get(target.id))}`,
      counted(weight, 'edge'),
    ],
  }));
}

export function hypernodeActions(store: Store): Required<MarkActions> {
  return {
    select: (cell) => store.navigate({ ...NO_SELECTION, cell }),
    open(cell) {
      if (!store.state.scene?.graph.summaryOnly)
        store.navigate({ tab: 'treemap', cell, inside: true, supernode: null });
    },
    toggleRegion: (rank) => store.navigate({ region: toggled(store.state.region, rank) }),
  };
}

/** Says how many of the hyperedges are drawn, and why not the others. */
export function linkNote(drawn: number, total: number, { summary }: Scene): string {
  const unticked = (summary?.hyperedgeCount ?? total) - total;
  const shown =
    drawn < total
      ? `${whole(drawn)} of ${counted(total, 'hyperedge')} drawn, heaviest first`
      : `${counted(total, 'hyperedge')} drawn`;
  return unticked > 0
    ? `${shown}; ${counted(unticked, 'more has', 'more have')} an unticked label.`
    : `${shown}.`;
}
