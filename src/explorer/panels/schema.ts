// The schema: types as boxes, and labels as arrows between them.
import { startAt, vertexOfType, withArrow } from '../draft.ts';
import { drawDiagram, nameSize, nodeSize, type DiagramArrow, type DiagramNode } from '../draw/diagram.ts';
import { paletteOf } from '../draw/palette.ts';
import { showTooltips } from '../draw/tooltip.ts';
import { byId, fill } from '../elements.ts';
import { layOutDiagram, type Diagram, type DiagramLink } from '../layout/diagram.ts';
import type { Size } from '../layout/geometry.ts';
import type { Scene, SchemaEdge } from '../scene.ts';
import type { Store } from '../store.ts';
import { fitText, shortName, typeName } from '../text/names.ts';
import { brief, counted, vertices, whole } from '../text/numbers.ts';
import { usesLink } from '../usage.ts';
import { build, selectingType } from './builder.ts';

type Type = Scene['types'][number];
type Link = DiagramLink & { edge: SchemaEdge; text: string };

const AREA_PER_TYPE = 24_000;
const MOST_ARROWS = 36;
const MOST_ARROWS_OF_PART = 22;
const MOST_BETWEEN_TWO = 4;

/** As many types as there is room for: the wanted ones, then the ends of the commonest edges. */
function chooseTypes({ types, triples }: Scene, wanted: (string | null)[], { width, height }: Size): Type[] {
  const room = Math.min(16, Math.max(8, Math.floor((width * height) / AREA_PER_TYPE)));
  // If some must go anyway, it is better that the rest are clear.
  const most = types.length <= room ? room : Math.max(5, Math.floor(room * 0.6));
  const linked = triples.flatMap(({ sourceType, targetType }) => [sourceType, targetType]);
  const usual = [...new Set([...linked, ...types.map(({ type }) => type)])].slice(0, most);
  const extra = wanted.filter((type) => !usual.includes(type));
  const chosen = new Set([...extra, ...usual].slice(0, most));
  return types.filter(({ type }) => chosen.has(type));
}

function linesOf({ type, count }: Type): string[] {
  return [fitText(typeName(type), 11), brief(count)];
}

function layOut({ triples, types: all }: Scene, types: Type[], hidden: string[], size: Size): Diagram<Link> {
  const places = new Map(types.map(({ type }, place) => [type, place]));
  const between = new Map<string, number>();
  const links = triples.flatMap((edge) => {
    const [source, target] = [places.get(edge.sourceType), places.get(edge.targetType)];
    if (source === undefined || target === undefined || hidden.includes(edge.label)) return [];
    const pair = String([source, target].sort());
    between.set(pair, (between.get(pair) ?? 0) + 1);
    if ((between.get(pair) ?? 0) > (types.length === 1 ? 14 : MOST_BETWEEN_TWO)) return [];
    const amount = size.width < 480 ? '' : ` ${edge.exact ? '' : '≈'}${brief(edge.count)}`;
    const text = fitText(shortName(edge.label), 12) + amount;
    return {
      edge,
      source,
      target,
      text,
      name: nameSize(text),
      width: 1.1 + 3 * Math.sqrt(edge.count / triples[0].count),
    };
  });
  return layOutDiagram(
    types.map(linesOf).map(nodeSize),
    links.slice(0, types.length < all.length ? MOST_ARROWS_OF_PART : MOST_ARROWS),
    size,
  );
}

export function mountSchema(store: Store): void {
  const svg = byId('schema', SVGSVGElement);
  showTooltips(svg);
  let last: { scene: Scene; key: string; diagram: Diagram<Link> } | undefined;

  /** A click never replaces a query that the user wrote, unless it is on an arrow. */
  function clickType(type: string | null): void {
    const { draft, query } = store.state;
    const at = draft ? vertexOfType(draft, type) : -1;
    if (draft && at >= 0) build(store, { ...draft, at });
    else if (type !== null && (draft ? draft.edges.length === 0 : query === '')) build(store, startAt(type));
    else store.navigate(selectingType(type));
  }

  store.watch(['scene', 'tab', 'box', 'hidden', 'type', 'draft', 'pattern', 'isDark'], (shown) => {
    const { scene, tab, box, hidden, draft, pattern } = shown;
    if (!scene || tab !== 'schema' || box.width === 0) return;
    const selected = shown.type === null ? [] : [shown.type || null];
    const inPattern =
      draft?.vertices.map(({ type }) => type) ?? pattern?.vertices.flatMap(({ types }) => types) ?? [];
    const types = chooseTypes(scene, [...selected, ...inPattern], box);
    const key = JSON.stringify([types, hidden, box]);
    if (last?.scene !== scene || last.key !== key)
      last = { scene, key, diagram: layOut(scene, types, hidden, box) };

    const arrows = last.diagram.arrows.map((arrow) => {
      const { edge } = arrow.link;
      const { sourceType, label, targetType } = edge;
      const isUsed = pattern !== null && usesLink(pattern, label, [sourceType], [targetType]);
      const isNear = [...selected, ...(draft ? inPattern : [])].some(
        (type) => type === sourceType || type === targetType,
      );
      const link: DiagramArrow = {
        ...arrow.link,
        label,
        tip: [
          `${typeName(sourceType)} ${shortName(label)} ${typeName(targetType)}`,
          `${edge.exact ? '' : 'About '}${counted(edge.count, 'edge')}`,
        ],
        isUsed,
        isFaint: (pattern !== null || selected.length > 0) && !isUsed && !isNear,
        act: () => build(store, withArrow(store.state.draft, edge)),
      };
      return { ...arrow, link };
    });
    const nodes = types.map((one, place): DiagramNode => ({
      lines: linesOf(one),
      tip: [typeName(one.type), vertices(one.count)],
      isCurrent: selected.includes(one.type),
      isUsed:
        inPattern.includes(one.type) ||
        arrows.some(({ link }) => link.isUsed && (link.source === place || link.target === place)),
      act: () => clickType(one.type),
    }));
    drawDiagram(svg, box, nodes, { ...last.diagram, arrows }, paletteOf(scene, shown.isDark));
    const isWhole = types.length === scene.types.length && arrows.length === scene.tripleCount;
    const part = `${whole(types.length)} of ${counted(scene.types.length, 'type')} and ${whole(arrows.length)} of ${counted(scene.tripleCount, 'arrow')} drawn. Choose a type for all of its own.`;
    const refusal = scene.tripleRefusal && `No arrows are drawn. ${scene.tripleRefusal}`;
    fill(byId('note'), refusal ?? (!isWhole && part));
  });
}
