import { layOutArrows } from '../layout/arrows.ts';
import type { Box, Size } from '../layout/geometry.ts';
import { HEADING_HEIGHT, type Treemap } from '../layout/treemap.ts';
import { BOLD_WIDTH, fitText, groupName, textWidth } from '../text/names.ts';
import { drawArrows, withArrowNames, type LabelledLink } from './arrows.ts';
import { drawCaptions, drawPlates, layersOf, type Caption } from './canvas.ts';
import { makeInteractive, strengthOf, type Mark, type MarkActions } from './marks.ts';
import { drawPieces, fittedWording, layOutInside, type Inside } from './nested.ts';
import type { Palette } from './palette.ts';

export interface Tile extends Mark {
  value: number;
  /** Written in the cell as far as there is room. Each line is a list of wordings, the longest first. */
  lines: string[][];
  inside?: Inside;
}

const FONT = 11.5;
const LINE = 15;
const INSET = 6;

type Cell = Treemap<Tile>['cells'][number];

/** What is left of a cell under its lines. */
function bodyOf({ x, y, width, height, item }: Cell): Box {
  const top = item.lines.length * LINE + INSET + 2;
  return { x: x + 4, y: y + top, width: width - 8, height: height - top - 4 };
}

/** Where a cell's arrows end: under its lines or else beside them, if there is room. */
function landingOf(cell: Cell, captions: Caption[]): Box {
  const own = captions.filter(({ x, y }) => x === cell.x + INSET && y > cell.y && y < cell.y + cell.height);
  const top = own.length > 0 ? own.length * LINE + INSET : 0;
  const left = INSET + Math.max(0, ...own.map(({ text }) => FONT * textWidth(text)));
  const below = { ...cell, y: cell.y + top, height: cell.height - top };
  const beside = { ...cell, x: cell.x + left, width: cell.width - left };
  return below.height >= Math.min(24, beside.width) ? below : beside;
}

function captionsOf({ groups, cells }: Treemap<Tile>, palette: Palette): Caption[] {
  const headings = groups
    .filter(({ hasHeading }) => hasHeading)
    .map(({ x, y, width, group }) => ({
      x: x + 1,
      y: y + HEADING_HEIGHT - 6,
      text: fitText(groupName(group), (width - 4) / 12 / BOLD_WIDTH),
      size: 12,
      isBold: true,
      colour: palette.colour(group),
    }));
  const lines = cells.flatMap(({ x, y, width, height, item }) => {
    const ems = (width - 1.5 * INSET) / FONT / BOLD_WIDTH;
    const fitted = (wordings: string[]): string => fittedWording(wordings, ems);
    if (fitted(item.lines[0]) === '') return [];
    const halo = palette.tint(item.group, strengthOf(item));
    return item.lines.slice(0, Math.max(0, Math.floor((height - INSET) / LINE))).map((wordings, line) => ({
      x: x + INSET,
      y: y + 1 + (line + 1) * LINE,
      text: fitted(wordings),
      size: FONT,
      isBold: line === 0,
      colour: item.light === 0 ? palette.muted : palette.ink,
      halo,
    }));
  });
  return [...headings, ...lines];
}

/** Returns how many of the links could be drawn. */
export function drawTreemap(
  svg: SVGSVGElement,
  size: Size,
  map: Treemap<Tile>,
  links: LabelledLink[],
  palette: Palette,
  actions: MarkActions,
): number {
  const names = ['cells', 'pieces', 'inner-captions', 'outlines', 'arrows', 'plates', 'captions'];
  const [cells, pieces, innerCaptions, outlines, arrows, plates, captions] = layersOf(svg, size, names);
  const rects = cells
    .selectAll<SVGElement, (typeof map.cells)[number]>('rect')
    .data(map.cells, ({ item }) => item.id)
    .join<SVGElement>('rect')
    .attr('x', ({ x }) => x)
    .attr('y', ({ y }) => y)
    .attr('width', ({ width }) => width)
    .attr('height', ({ height }) => height)
    .attr('rx', ({ width, height }) => Math.min(4, width / 8, height / 8))
    .attr('fill', ({ item }) => palette.tint(item.group, strengthOf(item)))
    .attr('stroke', ({ item }) => palette.tint(item.group, item.light ? 1 : strengthOf(item) + 0.26))
    .attr('stroke-width', ({ item, width, height }) =>
      Math.min(item.light ? 1.2 : 0.7, width / 10, height / 10),
    );
  makeInteractive(rects, actions);

  outlines
    .attr('pointer-events', 'none')
    .attr('fill', 'none')
    .attr('stroke', palette.ink)
    .selectAll('path')
    .data(map.cells.filter(({ item }) => item.isSelected || item.isInRegion))
    .join('path')
    .attr('d', ({ x, y, width, height }) => `M${x + 1},${y + 1}h${width - 2}v${height - 2}h${2 - width}Z`)
    .attr('stroke-linejoin', 'round')
    .attr('stroke-width', 2)
    .attr('stroke-dasharray', ({ item }) => (item.isInRegion ? '6 4' : null));

  const titles = captionsOf(map, palette);
  const insides = map.cells.flatMap((cell) =>
    cell.item.inside ? layOutInside(cell.item.inside, bodyOf(cell), map.scale) : [],
  );
  const inner = drawPieces(pieces, insides, palette);
  drawCaptions(innerCaptions, inner, palette);
  drawPlates(plates, titles, palette);

  const isCrowded = links.length > 100;
  const thickest = Math.min(isCrowded ? 4 : 6, Math.min(size.width, size.height) / 80);
  const placed = layOutArrows(
    links,
    new Map(map.cells.map((cell) => [cell.item.id, landingOf(cell, titles)])),
    'cell',
    thickest,
  );
  drawArrows(arrows, placed, palette, isCrowded ? 0.5 : 0.82);
  const written = [...titles, ...inner];
  const arrowNames = withArrowNames(written, placed, palette).slice(written.length);
  drawCaptions(captions, [...titles, ...arrowNames], palette);
  return placed.length;
}
