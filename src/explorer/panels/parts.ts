// The small displays that several panels are made of.
import type { Palette } from '../draw/palette.ts';
import { button, el, type Child } from '../elements.ts';
import { shortName } from '../text/names.ts';

export function labelChip(label: string, palette: Palette): HTMLElement {
  const swatch = el('i', { style: `background: ${palette.colour(label)}` });
  return el('span', { className: 'label', title: label }, swatch, el('span', {}, shortName(label)));
}

export function facts(rows: [name: string, value: Child][]): HTMLElement {
  return el(
    'dl',
    { className: 'facts' },
    rows.map(([name, value]) => [el('dt', {}, name), el('dd', {}, value)]),
  );
}

export function bars(rows: { name: string; value: number; text: string }[]): HTMLElement {
  const largest = Math.max(Number.MIN_VALUE, ...rows.map(({ value }) => value));
  const items = rows.map(({ name, value, text }) =>
    el(
      'li',
      { style: `--share: ${(100 * value) / largest}%` },
      el('span', { title: name }, shortName(name)),
      el('b', {}, text),
    ),
  );
  return el('ul', { className: 'bars' }, items);
}

export function row(cells: Child[]): HTMLElement {
  return el(
    'tr',
    {},
    cells.map((cell) => el('td', {}, cell)),
  );
}

export function table(headings: [text: string, meaning?: string][], rows: Child[][]): HTMLTableElement {
  const head = headings.map(([text, title = '']) => el('th', { scope: 'col', title }, text));
  return el('table', {}, el('thead', {}, el('tr', {}, head)), el('tbody', {}, rows.map(row)));
}

export function disclosure(title: string, ...content: Child[]): HTMLDetailsElement {
  return el('details', {}, el('summary', {}, title), content);
}

export function heading(text: string, close: () => void): HTMLElement {
  return el('header', {}, el('h2', {}, text), button('Close', close, 'link'));
}
