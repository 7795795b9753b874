import { textOf } from './csv.ts';

/** The API gives a day as its first instant. */
const MIDNIGHT = 'T00:00:00.000Z';

const NAMING = ['name', 'label', 'title', 'code', 'firstname'];
/** How much wider a bold text is, at most. */
export const BOLD_WIDTH = 1.14;

/** An IRI by its last part; any other name as it is. */
export function shortName(name: string): string {
  return /^[a-z][\w+.-]*:\/\/.*[/#]([^/#]+)$/i.exec(name)?.[1] ?? name;
}

/** A printed path or condition, with each IRI in it by its last part. */
export function withShortNames(text: string): string {
  return text.replace(/[<']([a-z][\w+.-]*:\/\/[^\s<>']*)[>']/gi, (_, iri: string) => shortName(iri));
}

export function typeName(type: string | null): string {
  return type === null ? 'no type' : shortName(type);
}

export function valueText(value: unknown): string {
  if (Array.isArray(value)) return value.map(valueText).join(', ');
  if (typeof value === 'number' && !Number.isInteger(value)) return String(Number(value.toPrecision(8)));
  return shortName(textOf(value)).replace(MIDNIGHT, '');
}

/** A vertex by the property that is likeliest to name it, or else by its key. */
export function vertexName({ key, properties }: { key: string; properties: unknown }): string {
  const entries = Object.entries(properties as Record<string, unknown>);
  const names = NAMING.map((word) => entries.find(([name]) => shortName(name).toLowerCase() === word)?.[1]);
  return valueText(names.flat().find((name) => typeof name === 'string') ?? key);
}

/** In ems. */
export function textWidth(text: string, isBold = false): number {
  return [...text].reduce((width, letter) => width + widthOf(letter), 0) * (isBold ? BOLD_WIDTH : 1);
}

/** What the cells with this dominant label are called. */
export function groupName(label: string | null): string {
  return label === null ? 'ungrouped' : shortName(label);
}

/** Cuts a text to about this many ems, or to nothing if too little of it would be left. */
export function fitText(text: string, ems: number): string {
  const letters = [...text];
  let width = 0;
  const over = letters.findIndex((letter) => (width += widthOf(letter)) > ems);
  if (over < 0) return text;
  return over < 5 ? '' : `${letters.slice(0, over - 2).join('')}…`;
}

const widths = new Map<string, number>();
const ruler = typeof document === 'undefined' ? null : document.createElement('canvas').getContext('2d');
if (ruler) ruler.font = `100px ${getComputedStyle(document.documentElement).fontFamily}`;

/** As the page's font has it, or about that where there is no page. */
function widthOf(letter: string): number {
  if (ruler && !widths.has(letter)) widths.set(letter, ruler.measureText(letter).width / 100);
  return widths.get(letter) ?? guessWidth(letter);
}

function guessWidth(letter: string): number {
  if (letter >= '\u2e80' || /[mwMW%]/.test(letter)) return 0.95;
  if (/[ijl.,:· ]/.test(letter)) return 0.32;
  return /[A-Z]/.test(letter) ? 0.72 : 0.58;
}

/** A name for the graph in these files that no other graph has. */
export function freeGraphName(fileName: string, taken: string[]): string {
  const stem = fileName.split('.')[0].replace(/[^\p{L}\p{N}_]+/gu, '-');
  const base = stem.replace(/^-|-$/g, '').slice(0, 80) || 'graph';
  let name = base;
  for (let copy = 2; taken.includes(name); copy++) name = `${base}-${copy}`;
  return name;
}
