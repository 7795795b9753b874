import { select } from 'd3';
import { download } from '../download.ts';
import { fitText, shortName } from '../text/names.ts';
import { drawCaptions } from './canvas.ts';
import type { Palette } from './palette.ts';

const MARGIN = 16;
const KEY_WIDTH = 170;
const KEY_HEIGHT = 20;
const PAGE_ONLY = ['id', 'role', 'tabindex', 'aria-current', 'aria-pressed'];
/** XML has no way to write these. */
const UNWRITABLE = /[^\P{Cc}\t\n\r]|[\ufffe\uffff]|\p{Cs}/gu;

/** The picture as a file that stands alone: with its background, and a key to the colours of its arrows. */
function standalone(svg: SVGSVGElement, palette: Palette): string {
  const { width, height } = svg.viewBox.baseVal;
  const copy = select(svg.cloneNode(true) as SVGSVGElement);
  for (const name of PAGE_ONLY) copy.attr(name, null).selectAll('*').attr(name, null);
  const labels = new Set(
    [...svg.querySelectorAll<SVGGElement>('.arrow')].map(({ dataset }) => dataset.label ?? ''),
  );
  const columns = Math.max(1, Math.floor(width / KEY_WIDTH));
  const keys = [...labels].reverse().map((label, index) => ({
    x: (index % columns) * KEY_WIDTH,
    y: height + (Math.floor(index / columns) + 1.2) * KEY_HEIGHT,
    text: fitText(`→ ${shortName(label)}`, (KEY_WIDTH - 10) / 12),
    size: 12,
    isBold: true,
    colour: palette.colour(label),
  }));
  drawCaptions(copy.append('g'), keys, palette);
  const page = { width: width + 2 * MARGIN, height: (keys.at(-1)?.y ?? height) + 2 * MARGIN };
  copy
    .attr('viewBox', `${-MARGIN} ${-MARGIN} ${page.width} ${page.height}`)
    .attr('width', page.width)
    .attr('height', page.height)
    .attr('font-family', getComputedStyle(svg).fontFamily)
    .insert('path', ':first-child')
    .attr('d', `M${-MARGIN},${-MARGIN}h${page.width}v${page.height}h${-page.width}Z`)
    .attr('fill', palette.paper);
  return new XMLSerializer().serializeToString(copy.nodes()[0]).replace(UNWRITABLE, '\ufffd');
}

export function exportSvg(svg: SVGSVGElement, name: string, palette: Palette): void {
  download(`${name}.svg`, 'image/svg+xml', standalone(svg, palette));
}
