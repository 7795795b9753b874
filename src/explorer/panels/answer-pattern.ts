// The pattern as the server understood it, drawn small.
import { drawDiagram, nameSize, nodeSize, type DiagramArrow, type DiagramNode } from '../draw/diagram.ts';
import type { Palette } from '../draw/palette.ts';
import { showTooltips } from '../draw/tooltip.ts';
import { el, type Child } from '../elements.ts';
import { layOutDiagram, routeDiagram } from '../layout/diagram.ts';
import { fitText, withShortNames, shortName } from '../text/names.ts';
import type { Pattern } from '../usage.ts';

const MOST_VERTICES = 14;
const PRESENCES = {
  REQUIRED: '',
  OPTIONAL: 'optional ',
  ALTERNATIVE: 'or ',
  EXISTS: 'exists ',
  NOT_EXISTS: 'no ',
};

export function patternView(
  { vertices, edges, conditions }: Pattern,
  width: number,
  palette: Palette,
): Child {
  if (vertices.length === 0) return null;
  if (vertices.length > MOST_VERTICES || edges.length > 2 * MOST_VERTICES)
    return el(
      'p',
      { className: 'hint' },
      `The pattern has ${vertices.length} vertices and ${edges.length} edges, too many to draw.`,
    );
  const nodes = vertices.map(({ variable, types, conditions: own }): DiagramNode => {
    const name = [variable ?? '', ...(types.length > 0 ? [types.map(shortName).join('|')] : [])].join(':');
    const details = own.map(withShortNames);
    return {
      lines: [fitText(name, 9), ...details.slice(0, 2).map((text) => fitText(text, 11))],
      tip: [name || 'Any vertex', ...details],
    };
  });
  const links = edges.map(({ source, target, path, labels, directed, presence }): DiagramArrow => {
    const full = PRESENCES[presence] + withShortNames(path);
    const text = fitText(full, 12);
    const label = labels.length === 1 ? labels[0] : null;
    return {
      source,
      target,
      label,
      text,
      tip: [full],
      name: nameSize(text),
      width: 1.6,
      isDashed: presence !== 'REQUIRED',
      isUndirected: !directed,
    };
  });
  const sizes = nodes.map(({ lines }) => nodeSize(lines));
  const tallest = Math.max(...sizes.map(({ height }) => height));
  // A short chain reads best in a row, if its names fit between its vertices.
  const isChain =
    links.length === nodes.length - 1 &&
    links.every(({ source, target }, i) => Math.min(source, target) === i && Math.abs(source - target) === 1);
  const gaps = links.map(({ name }) => name.width + 36);
  const length = [...gaps, ...sizes.map((one) => one.width)].reduce((a, b) => a + b, 0);
  const isRow = isChain && length <= width;
  const loops = links.some(({ source, target }) => source === target) ? 70 : 0;
  const size = {
    width,
    height: isRow ? tallest + 6 : Math.min(340, 24 * nodes.length + 2 * tallest + 10 + loops),
  };
  let left = (width - length) / 2;
  const row = sizes.map((one, i) => {
    const x = left + one.width / 2;
    left += one.width + (gaps[i] ?? 0);
    return { x, y: size.height / 2 };
  });
  const diagram = isRow ? routeDiagram(row, sizes, links, size, 0) : layOutDiagram(sizes, links, size);
  const svg = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  Object.assign(svg, { id: 'pattern', role: 'group', ariaLabel: 'The pattern as it was understood' });
  drawDiagram(svg, size, nodes, diagram, palette);
  showTooltips(svg);
  const unnamed = diagram.arrows.flatMap(({ name, link }) =>
    name ? [] : `${nodes[link.source].tip[0]} → ${nodes[link.target].tip[0]}: ${link.tip[0]}`,
  );
  return [
    svg,
    [...unnamed, ...conditions.map(withShortNames)].map((text) =>
      el('code', { className: 'condition' }, text),
    ),
  ];
}
