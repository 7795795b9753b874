// The table of a query that aggregates. A summary can fill in keys and counts; what it cannot, it says.
import type { Group, GroupValue, Table, TableRow } from '../answer/answer.ts';
import type { Count } from '../answer/count.ts';
import { firstCountOf } from '../planner/count.ts';
import { compareScalars } from '../query/ranges.ts';
import type { Aggregate, Expression, Query, Select } from '../query/tree.ts';
import type { Groups } from './groups.ts';

/** Each further COUNT is a query of its own. */
const MAX_COUNTS = 4;

export function tableOf(
  { select }: Query,
  total: Count,
  groups: Groups | null,
  countOf: (aggregate: Aggregate) => Count | null,
): { table: Table; warnings: string[] } {
  const { grouping, order, offset, limit } = select;
  const columns = select.columns.map(({ name }) => name);
  const none = {
    table: { columns, rows: [], exact: false, truncated: true },
    warnings: ['A summary cannot work out the rows of this table. EXACT lists them.'],
  };
  if (!grouping || grouping.having || (grouping.keys.length > 0 && !groups)) return none;

  const first = firstCountOf(select);
  const roleOf = (expression: Expression): 'key' | Aggregate | null => {
    if (expression.kind !== 'variable') return null;
    const column = select.columns.find(({ variable }) => variable === expression.variable);
    if (column) return roleOf(column.expression);
    if (grouping.keys[0]?.variable === expression.variable) return 'key';
    const aggregate = grouping.aggregates.find(({ variable }) => variable === expression.variable);
    return aggregate?.name === 'count' && (aggregate === first || !groups) ? aggregate : null;
  };
  const roles = select.columns.map(({ expression }) => roleOf(expression));
  const sortRoles = groups ? order.map(({ expression }) => roleOf(expression)) : [];
  if (
    roles.every((role) => role === null) ||
    sortRoles.includes(null) ||
    (groups && select.distinct && !roles.includes('key'))
  )
    return none;

  const others = roles
    .filter((role) => role !== null && role !== 'key' && role !== first)
    .slice(0, MAX_COUNTS);
  const unknown = new Set<string>();
  const rowOf = (group: Group): TableRow => {
    const cells = roles.map((role, column) => {
      if (role === 'key') return null;
      const count = role === first ? group : role && others.includes(role) ? countOf(role) : null;
      if (!count) unknown.add(columns[column]);
      return count;
    });
    return {
      values: cells.map((count, column) => (roles[column] === 'key' ? group.key : (count?.count ?? null))),
      exact:
        (!groups || group.lower > 0) &&
        cells.every((count, column) => roles[column] === 'key' || count?.exact),
      lower: cells.map((count) => count?.lower ?? null),
      upper: cells.map((count) => count?.upper ?? null),
      confidence: Math.min(group.confidence, ...cells.map((count) => count?.confidence ?? 1)),
    };
  };
  const all = groups ? groups.groups.toSorted(comparing(order, sortRoles)) : [{ ...total, key: null }];
  const rows = all.slice(offset, offset + limit).map(rowOf);
  // A group whose COUNT of some value is 0 is a row of the table, but is not among the groups.
  const isComplete = !groups || (groups.isComplete && !first?.args.length);
  const isOrdered =
    order.length === 0 ||
    !groups ||
    sortRoles.every((role) => role !== 'key') ||
    all.every(({ key }) => key === null || typeof key === typeof all.find((one) => one.key !== null)?.key);
  const exact =
    isComplete &&
    isOrdered &&
    rows.every((row) => row.exact) &&
    (!groups || all.every((group) => group.exact && group.confidence === 1));
  const warnings =
    unknown.size > 0
      ? [
          `A summary cannot work out ${[...unknown].join(', ')}, so the table has null there. EXACT fills it in.`,
        ]
      : [];
  return { table: { columns, rows, exact, truncated: !isComplete }, warnings };
}

function comparing(order: Select['order'], roles: unknown[]): (a: Group, b: Group) => number {
  const scalar = (key: GroupValue): string | number => (typeof key === 'string' ? key : Number(key));
  return (a, b) => {
    for (const [index, { descending, nullsFirst }] of order.entries()) {
      const nulls = roles[index] === 'key' ? Number(a.key === null) - Number(b.key === null) : 0;
      if (nulls !== 0) return nullsFirst ? -nulls : nulls;
      const sign = roles[index] === 'key' ? compareScalars(scalar(a.key), scalar(b.key)) : a.count - b.count;
      if (sign) return descending ? -sign : sign;
    }
    return 0;
  };
}
