// What the first rows of one table tell of another, before any is read.
import type { Graph } from '../../graph/graph.ts';
import { quoted } from '../file-errors.ts';
import { baseName } from '../file-names.ts';
import { columnWith } from '../table/layout.ts';
import { periodKind } from '../table/role-names.ts';
import { holdsEdges, valuesWith, type Table } from '../table/table.ts';
import { wholeKey } from '../values/numbers.ts';

const INTEGER = /^(0|-?[1-9]\d*)$/;
const NAMED_FOR_VALUES =
  /(?<![a-z])(labels?|class(es)?|features?|attributes?|names?|mapping|dict(ionary)?)(?![a-z])/i;

/**
 * A table with an id, a `from` and a `to` holds edges, unless the two are a period of time or its ids are what
 * other edges join.
 */
export function settleEdgesOrVertices(table: Table, tables: Table[]): void {
  const { file, layout, rows, asVertices } = table;
  if (!asVertices) return;
  const others = tables.filter((other) => !other.asVertices);
  const joined = new Set(others.flatMap((other) => valuesWith(other, 'source', 'target')));
  const declared = new Set(others.flatMap((other) => valuesWith(other, 'key')));
  const ends = valuesWith(table, 'source', 'target');
  const ids = valuesWith({ layout: asVertices, rows }, 'key');
  const period = periodKind(ends);
  const isTold = file.graph.columns.byName.has('key');
  if (ends.some((end) => joined.has(end) || declared.has(end))) return;
  const areJoined = ids.some((id) => joined.has(id) && (period || isTold || !INTEGER.test(id)));
  const [source, target, key] = [
    columnWith(layout, 'source'),
    columnWith(layout, 'target'),
    columnWith(asVertices, 'key'),
  ].map((column) => column?.header ?? '');
  const asEdges = `--columns source=${source},target=${target}`;
  if (areJoined || period === 'dates' || (period && isTold)) {
    table.layout = Object.assign(layout, asVertices);
    const why = areJoined
      ? `other edges join its ${quoted(key)}s`
      : `${quoted(source)} and ${quoted(target)} are ${period}`;
    if (!isTold) file.warn(`the rows were read as vertices, since ${why}. For edges, give ${asEdges}.`);
  } else if (period && layout.columns.some(({ role }) => role === 'property')) {
    throw file.error(
      `${quoted(source)} and ${quoted(target)} look like years, so the first row may be the vertex ${quoted(ids[0] ?? '')} or the edge ${ends[0]} -> ${valuesWith(table, 'target')[0]}. Give --columns key=${key} or ${asEdges}.`,
      0,
    );
  }
}

const isGuessedPairs = (table?: Table): boolean =>
  table?.isGuessed === true && table.layout.columns.length === 2;

/** Whether two columns with no header give each vertex a number, a name or a class, and so are no edges. */
function looksLikeDictionary({ file, rows }: Table, othersDiffer: boolean): boolean {
  const columns = [0, 1].map((index) => rows.map((row) => row[index]));
  const isNamedSo = NAMED_FOR_VALUES.test(baseName(file.stored.name));
  const isCounter = (values: string[]): boolean =>
    /^[01]$/.test(values[0]) && values.every((value, at) => value === String(Number(values[0]) + at));
  const differIn = (form: RegExp): boolean => {
    const [first, second] = columns.map(
      (values) => values.filter((value) => form.test(value)).length / rows.length,
    );
    return Math.min(first, second) === 0 && Math.max(first, second) > 0.5;
  };
  const isOneToOne = new Set(columns.flat()).size === 2 * rows.length;
  if (columns.some(isCounter)) return isNamedSo || (isOneToOne && differIn(INTEGER));
  return othersDiffer && isOneToOne && (isNamedSo || differIn(INTEGER) || differIn(/ /));
}

/** The dictionaries among the tables, if other files hold edges. Undefined stands for a file that is no table. */
export function findDictionaries(tables: (Table | undefined)[]): Table[] {
  const withEdges = tables.filter((table) => !table || holdsEdges(table));
  const othersDiffer = withEdges.some((table) => !isGuessedPairs(table));
  const found = withEdges.flatMap((table) =>
    table && isGuessedPairs(table) && table.rows.length > 1 && looksLikeDictionary(table, othersDiffer)
      ? table
      : [],
  );
  return found.length < withEdges.length ? found : [];
}

/** Where some keys are spelled `2` and a column of whole numbers has `2.0`, both are one vertex. The `2` may be in `base`. */
export function settleFloatKeys(tables: Table[], base?: Graph): void {
  const columns = tables.flatMap((table) =>
    table.layout.columns.flatMap((column, index) => {
      const isKey = column.link || ['source', 'target', 'key'].includes(column.role);
      const values = isKey && !table.layout.guarded ? table.rows.flatMap((row) => row[index] || []) : [];
      const numbers = values.filter((value) => /\d/.test(value));
      const isWhole =
        numbers.length > values.length / 2 && numbers.every((value) => INTEGER.test(wholeKey(value)));
      return isWhole ? { table, column, numbers } : [];
    }),
  );
  const inBase = (spell: (value: string) => string | false): boolean =>
    columns.some(({ column: { space }, numbers }) =>
      numbers.map(spell).some((key) => key && (base?.find(space ? `${space}:${key}` : key) ?? -1) >= 0),
    );
  // A graph that has `2.0` as a key was imported with no `2`.
  if (inBase((value) => !INTEGER.test(value) && value)) return;
  const hasPlainKeys =
    (tables.some(holdsEdges) &&
      columns.some(({ numbers }) => numbers.some((value) => INTEGER.test(value)))) ||
    base?.catalog.keyColumns.some(({ numeric }) => numeric) ||
    inBase(wholeKey);
  if (!hasPlainKeys) return;
  for (const { table, column, numbers } of columns) {
    const float = numbers.find((value) => !INTEGER.test(value));
    if (float === undefined) continue;
    column.hasFloatKeys = true;
    table.file.warn(
      `the keys in column ${quoted(column.header)} are whole numbers, so ${quoted(float)} was read as ${quoted(wholeKey(float))}.`,
    );
  }
}
