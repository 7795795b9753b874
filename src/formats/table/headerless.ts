import { roleNamed } from '../columns-option.ts';
import { parseHeaderCell } from './header-cell.ts';
import type { Layout } from './layout.ts';

const NUMERIC = /^[-+]?(\d+([.,]\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const HEADER_WORD =
  /(?<![a-z])(id|key|name|node|vertex|edge|source|target|from|to|src|dst|label|type|relation|weight|date|user|person|friend|follower|parent|child|sender|author|item)s?(?![a-z]|\W?\d\d|\W?[03-9])/;

/** The layout that a list of roles and property names stands for. */
export function layoutInOrder(names: string[]): Layout {
  const isEdges = names.some((name) => roleNamed(name) === 'source');
  const roles = isEdges ? ['source', 'target', 'label'] : ['key', 'type'];
  return {
    columns: names.map((header, index) => {
      if (header === '-' || header === '') return { header, role: 'ignored', declared: 'any' };
      const role = roleNamed(header);
      if (role && roles.includes(role)) return { header, role, declared: 'any' };
      const column = parseHeaderCell(header, index);
      return { ...column, role: 'property', property: column.property ?? header };
    }),
  };
}

/**
 * Whether the first row is a header with names of its own. It surely is if it has a word above a column of
 * numbers, and perhaps if it has a word that headers use and none of its cells comes again.
 */
export function looksLikeHeader([first, ...rows]: string[][]): 'surely' | 'perhaps' | 'no' {
  if (rows.length === 0 || first.some((cell) => NUMERIC.test(cell))) return 'no';
  const cells = new Set(first);
  if (rows.some((row) => row.some((cell) => cell !== '' && cells.has(cell)))) return 'no';
  if (first.some((_, index) => rows.every((row) => NUMERIC.test(row[index])))) return 'surely';
  const words = first.join(' ').replace(/([a-z])([A-Z])/g, '$1 $2');
  return HEADER_WORD.test(words.toLowerCase()) ? 'perhaps' : 'no';
}

function sharedCount(a: Set<string>, b: Set<string>): number {
  let count = 0;
  for (const value of a) if (b.has(value)) count++;
  return count;
}

/** Which of the first three columns is not an end of the edges, or -1 if the values do not tell. */
function findOddColumn(values: Set<string>[], numeric: boolean[], width: number): number {
  const [first, second, third] = values.map((set) => [...set]);
  if (
    numeric[2] &&
    third.some((value) => /\D/.test(value)) &&
    !second.some((value) => /^-?\d+[.,]/.test(value))
  ) {
    return 2;
  }
  if (numeric.every(Boolean)) {
    const isTime = (value: string): boolean => /^\d{9,13}$/.test(value);
    return third.every(isTime) && !first.some(isTime) && !second.some(isTime) ? 2 : -1;
  }
  if (numeric.filter(Boolean).length === 2 && (numeric[0] || width === 3)) {
    const text = numeric.indexOf(false);
    const isFewest = values.every((set) => set.size >= values[text].size);
    if (text === 1 || isFewest || sharedCount(values[(text + 1) % 3], values[(text + 2) % 3]) > 0)
      return text;
    return -1;
  }
  // Sources and targets are drawn from the same vertices, while labels are few and apart from both.
  const shared = [0, 1, 2].map((odd) => sharedCount(values[(odd + 1) % 3], values[(odd + 2) % 3]));
  const byOverlap = shared.findIndex((count, odd) =>
    shared.every((other, i) => i === odd || count > 4 * other),
  );
  if (byOverlap >= 0 || width > 3) return byOverlap;
  return values.findIndex(({ size }, odd) => values.every((other, i) => i === odd || 2 * size <= other.size));
}

/** Names for the columns of edges with no header, or null where the values leave them open. */
export function guessColumns(rows: string[][]): string[] | null {
  const width = rows[0].length;
  if (width < 3) return width === 2 ? ['source', 'target'] : null;
  const values = [0, 1, 2].map((index) => new Set(rows.map((row) => row[index]).filter(Boolean)));
  // NetworkX ends each line with a Python dictionary.
  if ([...values[2]].some((value) => value.startsWith('{'))) {
    return width === 3 && values[2].size === 1 && values[2].has('{}') ? ['source', 'target', '-'] : null;
  }
  const numeric = values.map((set) => set.size > 0 && [...set].every((value) => NUMERIC.test(value)));
  const odd = findOddColumn(values, numeric, width);
  if (odd < 0 || (numeric[odd] && odd !== 2)) return null;
  const names = ['source', 'target'].toSpliced(odd, 0, numeric[odd] ? 'weight' : 'label');
  return Array.from({ length: width }, (_, index) => names[index] ?? `column${index + 1}`);
}
