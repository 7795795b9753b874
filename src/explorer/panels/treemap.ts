// The linked treemap of the hypernodes, or the treemap of the supernodes inside one.
import { sum } from 'd3';
import { strengthOf, type Mark } from '../draw/marks.ts';
import type { Inside } from '../draw/nested.ts';
import { paletteOf } from '../draw/palette.ts';
import { showTooltips } from '../draw/tooltip.ts';
import { drawTreemap, type Tile } from '../draw/treemap.ts';
import { button, byId, fill } from '../elements.ts';
import { layOutTreemap, type Treemap } from '../layout/treemap.ts';
import { hypernodeAt, type Hypernode, type Scene } from '../scene.ts';
import type { State, Store } from '../store.ts';
import { shortName, vertexName } from '../text/names.ts';
import { brief, counted, percent, roughly, vertices, whole } from '../text/numbers.ts';
import { usesLink } from '../usage.ts';
import { NO_SELECTION } from '../view.ts';
import { hypernodeActions, linkNote, linksOf, marker, nameOf } from './summary-marks.ts';

const VIEW = ['tab', 'size', 'scale', 'cell', 'inside', 'supernode', 'region', 'box', 'isDark'] as const;
const DATA = [
  'scene',
  'heaviest',
  'cellLinks',
  'supernodes',
  'shares',
  'pattern',
  'usedLinks',
  'contents',
  'hidden',
  'links',
] as const;
type Shown = Pick<State, (typeof VIEW | typeof DATA)[number]>;

const SMALLEST_SEEN = 3;

function measure(
  { vWeight, eWeight }: Pick<Hypernode, 'vWeight' | 'eWeight'>,
  { size }: Shown,
): [number, string[]] {
  const [value, text] =
    size === 'vertices' ? [vWeight, vertices(vWeight)] : [eWeight, counted(eWeight, 'inner edge')];
  return [value, [text, brief(value)]];
}

/** The labels inside a hypernode that the pattern can use. */
function innerLabelsUsed(node: Hypernode, { pattern, contents }: Shown): string[] {
  const types = node.types.map(({ type }) => type);
  const inner = contents
    ?.get(node.id)
    ?.labels.flatMap(({ label, innerEdges }) => (innerEdges > 0 ? label : []));
  const labels = inner ?? (node.dominantLabel === null ? [] : [node.dominantLabel]);
  return labels.filter((label) => pattern && usesLink(pattern, label, types, types));
}

function insideOf(node: Hypernode, mark: Mark, shown: Shown): Inside | undefined {
  const contents = shown.contents?.get(node.id);
  if (!contents) return undefined;
  const used = innerLabelsUsed(node, shown);
  const labels = contents.labels
    .filter(({ innerEdges }) => innerEdges > 0)
    .sort((a, b) => b.innerEdges - a.innerEdges)
    .map(({ label, innerEdges, lReach, lReachSampled }) => {
      const [name, edges] = [shortName(label), counted(innerEdges, 'inner edge')];
      const pairs = `${lReachSampled ? 'about ' : ''}${counted(lReach, 'pair')} joined by a path of them`;
      return {
        value: innerEdges,
        group: label,
        strength: !shown.pattern || used.includes(label) ? 0.62 : 0.15,
        lines: [
          [`${name}: ${edges}`, `${name} ${brief(innerEdges)}`, name],
          [pairs, ''],
        ],
        tip: [`${name} in H${node.rank}`, edges, pairs],
      };
    });
  // Vertices that no label grouped are each a supernode, with nothing to show.
  const largest = node.dominantLabel === null ? [] : (contents.supernodes?.nodes ?? []);
  const group = node.dominantLabel;
  const supernodes = largest.map(({ vWeight, vertices: { nodes } }, index) => {
    const keys = `${nodes.map(vertexName).join(', ')}${vWeight > nodes.length ? ', …' : ''}`;
    return {
      value: vWeight,
      group,
      strength: strengthOf(mark) + (mark.light === 0 ? 0.05 : 0.09),
      lines: [
        [`S${index + 1}: ${vertices(vWeight)}`, `S${index + 1}: ${brief(vWeight)}`, `S${index + 1}`],
        [keys, ''],
      ],
      tip: [`Supernode S${index + 1} of H${node.rank}`, vertices(vWeight), keys],
    };
  });
  const others = node.supernodeCount - largest.length;
  if (largest.length > 0 && others > 0) {
    const value = node.vWeight - sum(largest, ({ vWeight }) => vWeight);
    const text = counted(others, 'smaller supernode');
    const lines = [[text, `${brief(others)} more`]];
    supernodes.push({
      value,
      group,
      strength: strengthOf(mark) * 0.6,
      lines,
      tip: [`${text} of H${node.rank}`, vertices(value)],
    });
  }
  return { labels, supernodes };
}

function hypernodeTiles({ hypernodes }: Scene, shown: Shown): Tile[] {
  const markOf = marker(shown);
  const linked = new Set(shown.usedLinks?.flatMap(({ source, target }) => [source.id, target.id]));
  return hypernodes.map((node) => {
    const [value, amount] = measure(node, shown);
    const share = shown.shares?.get(node.id);
    const part = share
      ? [[`${roughly(share)} of matches start here`, `${roughly(share)} start here`, roughly(share)]]
      : [];
    const mark = markOf(node);
    if (mark.light === 0 && (linked.has(node.id) || innerLabelsUsed(node, shown).length > 0))
      mark.light = Number.MIN_VALUE;
    return {
      ...mark,
      value,
      lines: [[nameOf(node), nameOf(node).replace(/,.*/, '…'), `H${node.rank}`], amount, ...part],
      inside: insideOf(node, mark, shown),
    };
  });
}

function supernodeTiles(parent: Hypernode, shown: Shown): Tile[] {
  return (shown.supernodes ?? []).map((node, index) => {
    const [value, amount] = measure(node, shown);
    const rank = index + 1;
    return {
      id: node.id,
      rank,
      group: parent.dominantLabel,
      value,
      tip: [`Supernode S${rank}`, `${vertices(node.vWeight)}, ${counted(node.eWeight, 'inner edge')}`],
      lines: [[`S${rank}`], amount, ...node.vertices.nodes.slice(0, 3).map(({ key }) => [shortName(key)])],
      light: null,
      isSelected: rank === shown.supernode,
      isInRegion: false,
    };
  });
}

function unseenNotes(tiles: Tile[], { cells }: Treemap<Tile>, { scale }: Shown): string[] {
  const empty = tiles.filter(({ value }) => value === 0).length;
  const tiny = cells.filter(({ width, height }) => Math.min(width, height) < SMALLEST_SEEN).length;
  return [
    empty > 0 && `${counted(empty, 'cell')} with no inner edge left out.`,
    tiny > 0 && `${counted(tiny, 'cell')} too small to see${scale === 'log' ? '' : ': try another scale'}.`,
  ].filter((note) => note !== false);
}

export function mountTreemap(store: Store): void {
  const svg = byId('treemap', SVGSVGElement);
  const note = byId('note');
  showTooltips(svg);

  function drawInside(scene: Scene, parent: Hypernode, shown: Shown): void {
    const tiles = supernodeTiles(parent, shown);
    const map = layOutTreemap(tiles, shown.box, shown.scale);
    const select = (supernode: number): void => store.navigate({ supernode });
    drawTreemap(svg, shown.box, map, [], paletteOf(scene, shown.isDark), { select });
    const held = percent(sum(shown.supernodes ?? [], ({ vWeight }) => vWeight) / parent.vWeight);
    const all = counted(parent.supernodeCount, 'supernode');
    const text =
      tiles.length < parent.supernodeCount
        ? `Inside H${parent.rank}: the ${tiles.length} largest of ${all}, with ${held} of its vertices.`
        : `Inside H${parent.rank}: ${all}.`;
    const back = button('← All hypernodes', () => store.navigate({ inside: false, supernode: null }), 'link');
    fill(
      note,
      back,
      ' ',
      shown.supernodes ? [text, ...unseenNotes(tiles, map, shown)].join(' ') : 'Loading…',
    );
  }

  function drawAll(scene: Scene, shown: Shown): void {
    const { heaviest, cellLinks, cell } = shown;
    const tiles = hypernodeTiles(scene, shown);
    const map = layOutTreemap(tiles, shown.box, shown.scale);
    const used =
      shown.pattern && (shown.usedLinks ?? []).filter(({ label }) => !shown.hidden.includes(label));
    const links = linksOf(scene, cellLinks?.nodes ?? used?.slice(0, Number(shown.links)) ?? heaviest?.nodes);
    const drawn = drawTreemap(
      svg,
      shown.box,
      map,
      links,
      paletteOf(scene, shown.isDark),
      hypernodeActions(store),
    );
    const missing = (scene.summary?.hypernodeCount ?? 0) - tiles.length;
    const notes = [
      cellLinks
        ? `${counted(drawn, 'hyperedge')} of H${cell} drawn, of ${whole(cellLinks.leaving)} that leave it and ${whole(cellLinks.entering)} that enter.`
        : used
          ? `The cells that the query can use stand out. ${used.length === 0 ? 'It needs no hyperedge' : `${whole(drawn)} of its ${counted(used.length, 'hyperedge')} drawn`}.`
          : heaviest && linkNote(drawn, heaviest.totalCount, scene),
      missing > 0 && `The ${whole(missing)} smallest hypernodes are left out.`,
      ...unseenNotes(tiles, map, shown),
    ];
    const showAll = cellLinks && button('Show all', () => store.navigate(NO_SELECTION), 'link');
    fill(note, notes.filter(Boolean).join(' '), ' ', showAll);
  }

  // The cell that has the keyboard's focus goes when the treemap changes level.
  let hasFocus = false;
  store.watch([...VIEW, ...DATA], (shown) => {
    const { scene, tab, cell, inside } = shown;
    if (!scene || tab !== 'treemap') return;
    hasFocus = svg.contains(document.activeElement) || (hasFocus && document.activeElement === document.body);
    const parent = inside && hypernodeAt(scene, cell);
    if (parent) drawInside(scene, parent, shown);
    else drawAll(scene, shown);
    if (hasFocus && !svg.contains(document.activeElement))
      svg.querySelector<SVGElement>('[tabindex="0"]')?.focus({ preventScroll: true });
  });
}
