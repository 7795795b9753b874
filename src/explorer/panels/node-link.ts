// The graph, or a sample of it, beside its summary.
import { drawNodeLink, TITLE_HEIGHT, type Disc, type Side } from '../draw/node-link.ts';
import { paletteOf } from '../draw/palette.ts';
import { showTooltips } from '../draw/tooltip.ts';
import { byId, fill } from '../elements.ts';
import type { Box, Size } from '../layout/geometry.ts';
import { layOutDiscs } from '../layout/node-link.ts';
import type { Scene } from '../scene.ts';
import type { State, Store } from '../store.ts';
import { shortName } from '../text/names.ts';
import { counted, percent, vertices, whole } from '../text/numbers.ts';
import { hypernodeActions, linkNote, linksOf, marker, nameOf } from './summary-marks.ts';

const KEYS = [
  'tab',
  'scene',
  'sample',
  'heaviest',
  'box',
  'hidden',
  'cell',
  'region',
  'shares',
  'isDark',
] as const;
type Shown = Pick<State, (typeof KEYS)[number]>;

/** The largest hypernodes are drawn, and any others that the heaviest hyperedges touch. */
const LARGEST = 30;

function framesOf({ width, height }: Size): [Box, Box] {
  const isStacked = width < 520;
  const size = isStacked
    ? { width, height: height / 2 - TITLE_HEIGHT }
    : { width: width / 2 - 10, height: height - TITLE_HEIGHT };
  const second = isStacked ? { x: 0, y: height / 2 + TITLE_HEIGHT } : { x: width / 2 + 10, y: TITLE_HEIGHT };
  return [
    { x: 0, y: TITLE_HEIGHT, ...size },
    { ...second, ...size },
  ];
}

/** Lays out again only when the discs, links or frame have changed, and not when a selection has. */
function placer(): (
  items: (Disc['item'] & { radius: number })[],
  links: Side['links'],
  frame: Box,
) => Disc[] {
  let last = { key: '', boxes: new Map<string, Box>() };
  return (items, links, frame) => {
    const key = JSON.stringify([
      items.map(({ id }) => id),
      links.map(({ source, target }) => [source, target]),
      frame,
    ]);
    if (key !== last.key) last = { key, boxes: layOutDiscs(items, links, frame) };
    return items.map((item) => ({ ...(last.boxes.get(item.id) ?? frame), item }));
  };
}

const [placeVertices, placeHypernodes] = [placer(), placer()];

function originalSide(scene: Scene, shown: Shown, frame: Box): Side {
  const { graph } = scene;
  const { sample, hidden } = shown;
  const subtitle = `${vertices(graph.vertexCount)}, ${counted(graph.edgeCount, 'edge')}`;
  if (!sample) {
    const placeholder = graph.summaryOnly ? 'This server holds only the summary.' : 'Loading…';
    return { frame, title: 'The graph', subtitle, placeholder, discs: [], links: [] };
  }
  const markOf = marker(shown);
  const items = sample.vertices.map(({ key, types, hypernode }) => {
    const home = scene.byId.get(hypernode?.id ?? '');
    return {
      ...(home ? markOf(home) : { rank: 0, light: null, isSelected: false, isInRegion: false }),
      id: key,
      name: shortName(key),
      group: hypernode?.dominantLabel ?? null,
      tip: [key, ...types.map(shortName), `In ${nameOf(home)}`],
      radius: sample.vertices.length <= 40 ? 11 : 4,
    };
  });
  const links = sample.edges.map((edge) => ({
    ...edge,
    weight: 1,
    tip: [shortName(edge.label), `${edge.source} → ${edge.target}`],
  }));
  return {
    frame,
    title: items.length < graph.vertexCount ? `The graph: a sample of ${items.length}` : 'The graph',
    subtitle,
    discs: placeVertices(items, links, frame),
    links: links.filter(({ label }) => !hidden.includes(label)),
  };
}

function summarySide(scene: Scene, shown: Shown, frame: Box): Side {
  const { summary, hypernodes } = scene;
  const links = linksOf(scene, shown.heaviest?.nodes);
  const linked = new Set(links.flatMap(({ source, target }) => [source, target]));
  const nodes = hypernodes.filter(({ id, rank }) => rank <= LARGEST || linked.has(id));
  const widest = Math.min(28, Math.sqrt(Math.max(0, frame.width * frame.height) / nodes.length) / 4.5);
  const markOf = marker(shown);
  const items = nodes.map((node) => ({
    ...markOf(node),
    name: `H${node.rank}`,
    radius: 3 + widest * (node.vWeight / hypernodes[0].vWeight) ** 0.3,
  }));
  const total = summary?.hypernodeCount ?? 0;
  return {
    frame,
    title: nodes.length < total ? `Its summary: ${nodes.length} of ${whole(total)}` : 'Its summary',
    subtitle: `${percent(summary?.vertexCompression ?? 0)} fewer vertices, ${percent(summary?.edgeCompression ?? 0)} fewer edges`,
    discs: placeHypernodes(items, links, frame),
    links,
  };
}

export function mountNodeLink(store: Store): void {
  const svg = byId('node-link', SVGSVGElement);
  showTooltips(svg);
  store.watch(KEYS, (shown) => {
    const { scene, tab, box, heaviest } = shown;
    if (!scene || tab !== 'node-link' || box.width === 0) return;
    const [first, second] = framesOf(box);
    const sides: [Side, Side] = [originalSide(scene, shown, first), summarySide(scene, shown, second)];
    drawNodeLink(svg, box, sides, paletteOf(scene, shown.isDark), hypernodeActions(store));
    fill(
      byId('note'),
      'A vertex has the colour of the hypernode that holds it. ',
      heaviest && linkNote(heaviest.nodes.length, heaviest.totalCount, scene),
    );
  });
}
