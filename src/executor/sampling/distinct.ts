// Estimates the different rows of a query whose columns are values, which no plan can add up vertex by vertex.
import { newVariable } from '../../planner/context.ts';
import { lower } from '../../planner/lower.ts';
import { readsIn } from '../../planner/variables.ts';
import type { Aggregate, Expression, Select } from '../../query/tree.ts';
import type { Execution } from '../execution.ts';
import { slicesBy } from './batches.ts';
import type { Estimate } from './goal.ts';
import { replicated } from './replicates.ts';

/** It ends when counting them exactly is no slower, or at once if they cannot be sampled. */
export function* refineDistinct(execution: Execution, rows: Select): Generator<Estimate, null> {
  const { context } = execution.planner;
  const { pattern, columns } = rows;
  const expressions = columns.map(({ expression }) => expression);
  const readsColumns = readsIn(expressions, new Set(columns.map(({ variable }) => variable))).length > 0;
  const slices = !readsColumns && slicesBy(execution, lower(pattern, new Set(), context), expressions);
  if (!slices) return null;
  // A count skips null, which is here a value like any other.
  const args = expressions.flatMap((expression): Expression[] => [
    { kind: 'isNull', args: [expression] },
    { kind: 'coalesce', args: [expression, { kind: 'constant', value: false }] },
  ]);
  const count: Aggregate = { variable: newVariable(context, 'value'), name: 'count', args, distinct: true };
  const select = { ...rows, grouping: { keys: [], aggregates: [count], having: null } };
  for (const { boundsOf, note } of replicated(execution, select, { ...slices, addsUp: () => true })) {
    const bounds = boundsOf(count, 0);
    if (bounds) yield { ...bounds, note };
  }
  return null;
}
