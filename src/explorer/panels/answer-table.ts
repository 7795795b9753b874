// The rows of a query that aggregates: sortable, with a bar and an interval for each figure.
import { download } from '../download.ts';
import { button, el, fill, type Child } from '../elements.ts';
import type { AnswerFragment, TableFragment } from '../generated/graphql.ts';
import { textOf, toCsv } from '../text/csv.ts';
import { valueText } from '../text/names.ts';
import { counted, decimal, whole } from '../text/numbers.ts';

type Row = TableFragment['rows'][number];

const FIRST_SHOWN = 10;
const COLLATOR = new Intl.Collator('en', { numeric: true });

function compare(a: unknown, b: unknown): number {
  return typeof a === 'number' && typeof b === 'number' ? a - b : COLLATOR.compare(textOf(a), textOf(b));
}

/** The table that is worth showing for an answer, if any. */
export function tableOf({ table, groups, count }: AnswerFragment): TableFragment | null {
  if (!table || (!table.exact && table.rows.length === 0)) return null;
  if (table.columns.length > 1) return table;
  // A query may group by what it does not select, and then only its groups say which count is which.
  const isCounts =
    groups?.length === table.rows.length &&
    String(groups.map((one) => one.count).sort()) ===
      String(table.rows.map(({ values }) => values[0]).sort());
  if (groups && isCounts) {
    const rows = groups.map(({ key, count: value, lower, upper, exact, confidence }) => ({
      values: [key, value],
      lower: [null, lower],
      upper: [null, upper],
      exact,
      confidence,
    }));
    return { ...table, columns: ['group', ...table.columns], rows };
  }
  // One figure alone is the count itself.
  return table.rows.length === 1 && table.rows[0].values[0] === count ? null : table;
}

/** Each column that has an estimate is followed by its bounds. */
function csvOf({ columns, rows }: TableFragment): string {
  const isBounded = columns.map((_, i) =>
    rows.some((row) => !row.exact && (row.lower[i] ?? row.upper[i]) !== null),
  );
  const isEstimated = rows.some(({ exact }) => !exact);
  return toCsv([
    [
      ...columns.flatMap((name, i) => (isBounded[i] ? [name, `${name} lower`, `${name} upper`] : name)),
      ...(isEstimated ? ['exact', 'confidence'] : []),
    ],
    ...rows.map(({ values, lower, upper, exact, confidence }) => [
      ...values.flatMap((value, i) => (isBounded[i] ? [value, lower[i], upper[i]] : [value])),
      ...(isEstimated ? [exact, confidence] : []),
    ]),
  ]);
}

/** `scale` is what a full bar stands for; 0 for a column with no bars. */
function cellOf({ values, lower, upper, exact }: Row, column: number, scale: number): HTMLElement {
  const [value, low, high] = [values[column], lower[column], upper[column]];
  if (typeof value !== 'number')
    return el(
      'td',
      { className: 'text', title: textOf(value) },
      value === null ? el('small', {}, '(none)') : valueText(value),
    );
  const isRange = !exact && low !== null && high !== null && low < high;
  const at = (figure: number): string => `${Math.min(100, (100 * figure) / scale)}%`;
  return el(
    'td',
    { className: scale > 0 ? 'figure' : '' },
    scale > 0 ? `${isRange ? '≈ ' : ''}${decimal(value)}` : valueText(value),
    isRange &&
      el(
        'small',
        {},
        high === Number.MAX_VALUE ? `${decimal(low)} or more` : `${decimal(low)} to ${decimal(high)}`,
      ),
    scale > 0 &&
      el(
        'span',
        { className: 'bar', style: `--share: ${at(Math.max(0, value))}` },
        isRange && el('i', { style: `left: ${at(low)}; right: calc(100% - ${at(high)})` }),
      ),
  );
}

/** Returns what shows a table. The order that the user has chosen lasts from one refinement to the next. */
export function tableView(
  parent: HTMLElement,
  name: string,
  withAllRows: (table: TableFragment) => Promise<TableFragment | null>,
): (table: TableFragment) => void {
  let order: { column: number; sign: number } | null = null;
  let most = FIRST_SHOWN;
  return function show(table: TableFragment): void {
    const { columns, rows, exact, truncated } = table;
    const by = order;
    const sorted = by
      ? rows.toSorted((a, b) => by.sign * compare(a.values[by.column], b.values[by.column]))
      : rows;
    const scales = columns.map((_, i) =>
      rows.some(({ lower }) => lower[i] !== null)
        ? Math.max(0, ...rows.map(({ values }) => (typeof values[i] === 'number' ? values[i] : 0)))
        : 0,
    );
    const heads = columns.map((title, column) => {
      const isNumeric = rows.some(({ values }) => typeof values[column] === 'number');
      const sign = by?.column === column ? by.sign : 0;
      const sort = (): void => {
        order = { column, sign: -sign || (isNumeric ? -1 : 1) };
        show(table);
        parent.querySelectorAll<HTMLElement>('th button')[column].focus();
      };
      const ariaSort = ['descending', 'none', 'ascending'][sign + 1];
      return el(
        'th',
        { scope: 'col', ariaSort, className: isNumeric ? '' : 'text' },
        button(title, sort, 'link'),
      );
    });
    const body: Child = sorted.slice(0, most).map((row) =>
      el(
        'tr',
        {},
        scales.map((scale, i) => cellOf(row, i, scale)),
      ),
    );
    const save = async (): Promise<void> => {
      const all = await withAllRows(table);
      if (all) download(`${name}.csv`, 'text/csv', csvOf(all === table ? { ...table, rows: sorted } : all));
    };
    const more = (): void => ((most *= 10), show(table));
    fill(
      parent,
      el(
        'div',
        { className: 'scroller' },
        el('table', {}, el('thead', {}, el('tr', {}, heads)), el('tbody', {}, body)),
      ),
      el(
        'div',
        { className: 'actions' },
        el(
          'small',
          {},
          rows.length > most && `${whole(most)} of `,
          counted(rows.length, 'row'),
          truncated && '; there may be more',
          !exact && '. Their choice and order are not proved',
        ),
        rows.length > most && button('Show more', more, 'link'),
        button('Export CSV', () => void save(), 'link'),
      ),
    );
  };
}
