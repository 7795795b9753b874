import { pointer, select } from 'd3';
import { byId, el, fill } from '../elements.ts';
import type { LabelledLink } from './arrows.ts';
import type { Mark } from './marks.ts';

const GAP = 14;

/** Arrows take no pointer events, so the one under the pointer has to be looked for. */
function tipAt(svg: SVGSVGElement, event: PointerEvent): string[] | undefined {
  const point = new DOMPoint(...pointer(event, svg));
  const shaft = [...svg.querySelectorAll<SVGPathElement>('.shaft')].findLast((path) =>
    path.isPointInStroke(point),
  );
  const piece = [...svg.querySelectorAll<SVGPathElement>('.piece')].find((path) => path.isPointInFill(point));
  const shape = shaft ?? piece ?? (event.target as Element);
  const datum = select<Element, { item?: Mark; link?: LabelledLink } | undefined>(shape).datum();
  return (datum?.link ?? datum?.item)?.tip;
}

export function showTooltips(svg: SVGSVGElement): void {
  const tooltip = byId('tooltip');
  svg.onpointerleave = svg.onpointerdown = () => (tooltip.hidden = true);
  svg.onpointermove = (event) => {
    const tip = tipAt(svg, event);
    tooltip.hidden = !tip;
    if (!tip) return;
    fill(
      tooltip,
      tip.map((line) => el('div', {}, line)),
    );
    const left = Math.min(event.clientX + GAP, innerWidth - tooltip.offsetWidth - GAP);
    const top = Math.min(event.clientY + GAP, innerHeight - tooltip.offsetHeight - GAP);
    tooltip.style.translate = `${Math.max(0, left)}px ${top}px`;
  };
}
