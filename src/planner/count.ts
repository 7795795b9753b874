// What a query's `count` counts (docs/counting.md).
import { filter, isNotNull, selectFrom } from '../query/nodes.ts';
import type { Aggregate, Expression, Pattern, Query, Select, Variable } from '../query/tree.ts';
import { newVariable, type PlanContext } from './context.ts';
import type { Factor } from './factor.ts';
import { lowerSelect } from './lower.ts';
import { rewrite } from './rewrite.ts';

const NONE: ReadonlySet<Variable> = new Set();

export function firstCountOf({ grouping }: Select): Aggregate | undefined {
  return grouping?.aggregates.find(({ name }) => name === 'count');
}

/** The different values of some expressions, as a query. */
export function distinctRows(pattern: Pattern, expressions: Expression[], context: PlanContext): Select {
  const columns = expressions.map((expression) => {
    const sort = expression.kind === 'variable' ? context.variables[expression.variable].sort : 'value';
    return { name: '', variable: newVariable(context, sort), expression };
  });
  return selectFrom(pattern, { columns, distinct: true });
}

/** The rows that an aggregate counts, with no grouping. With none, all the rows. */
export function rowsCountedBy(pattern: Pattern, count: Aggregate | undefined, context: PlanContext): Select {
  const counted = [...pattern, ...(count?.args ?? []).map((arg) => filter(isNotNull(arg)))];
  return count?.distinct ? distinctRows(counted, count.args, context) : selectFrom(counted);
}

/** Factors whose count is the number of a query's rows, before its OFFSET and LIMIT. */
export function rowFactors(select: Select, context: PlanContext, isSet = false): Factor[] {
  const whole = { ...select, order: [], offset: 0, limit: Infinity, distinct: select.distinct && !isSet };
  return rewrite(lowerSelect(whole, [], NONE, context), { bound: NONE, needed: NONE, isSet }, context);
}

/** The count is that of `factors`, less `offset`, and at most `limit`. With `isSet`, only whether it is 0 matters. */
export interface Counted {
  rows: Select;
  factors: Factor[];
  isSet: boolean;
  offset: number;
  limit: number;
}

export function countedBy({ select, isAsk }: Query, context: PlanContext): Counted {
  const rows = select.grouping ? rowsCountedBy(select.pattern, firstCountOf(select), context) : select;
  const isSet = isAsk && rows.offset === 0;
  return {
    rows,
    factors: rowFactors(rows, context, isSet),
    isSet,
    offset: rows.offset,
    limit: Math.min(rows.limit, isAsk ? 1 : Infinity),
  };
}
