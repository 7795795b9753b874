// The `SUMMARY` method. It reads the summary alone (docs/summary.md).
import { answerFrom, type Answer } from '../answer/answer.ts';
import { limitWarning, paged, SAMPLED, settle, type Count } from '../answer/count.ts';
import type { Aggregate, Query } from '../query/tree.ts';
import type { SummaryData } from '../summary/data.ts';
import { Bounder, type Range } from './bounds.ts';
import { closeBounds } from './cell-bounds.ts';
import { Estimator } from './estimate.ts';
import { estimateGroups } from './groups.ts';
import { questionOf } from './question.ts';
import { tableOf } from './table.ts';
import { beginAnswer, lacksMemory } from './workspace.ts';

/** What a summary can say of a query. Its bounds come first, since they may settle the matter, or be of no use. */
export interface SummaryVerdict {
  bounds: Count;
  answer(): Answer;
}

const ROUGH =
  'This pattern is too large for the summary to follow in full, so the estimate is rough. The bounds hold.';
const NO_MEMORY =
  'The system refused memory for the estimate, so it is rough. The bounds hold. Raise ulimit -v, or set NODE_OPTIONS=--disable-wasm-trap-handler.';

export function askSummary(data: SummaryData, query: Query): SummaryVerdict {
  const question = questionOf(data, query);
  const { statistics, joins, offset, limit } = question;
  const quick = new Bounder(statistics);
  const range = quick.joins(joins);
  const confidence = question.usesSample ? SAMPLED : 1;
  // LIMIT may cut a count that no double holds.
  const rowsIn = ({ lower, upper }: Range, estimate: number): Count =>
    settle(
      { estimate, lower: limit < Infinity ? Math.min(lower, Number.MAX_VALUE) : lower, upper },
      confidence,
    );
  return {
    bounds: paged(rowsIn(range, 0), offset, limit),
    answer() {
      beginAnswer(statistics);
      // The cells' bounds would take a sampled closure's features for exact.
      const close = range.lower === range.upper || confidence < 1 ? range : closeBounds(quick, joins);
      const estimator = new Estimator(quick);
      const rows = rowsIn(close, close.lower === close.upper ? close.lower : estimator.joins(joins));
      const count = paged(rows, offset, limit);
      const groups = estimateGroups(data, query, estimator, count);
      const countOf = (aggregate: Aggregate): Count =>
        askSummary(data, question.counting(aggregate)).answer();
      const { table, warnings } = question.hasTable
        ? tableOf(query, count, groups, countOf)
        : { table: null, warnings: [] as string[] };
      warnings.unshift(...(groups?.warnings ?? []));
      if (!query.isAsk && rows.count - offset > limit) warnings.push(limitWarning(limit));
      if (!count.exact) warnings.push(...question.blindSpots);
      const notes =
        confidence < 1
          ? ['A closure here was too costly to count when the summary was built, so it was sampled.']
          : [];
      if (estimator.budget.isSpent) warnings.push(lacksMemory() ? NO_MEMORY : ROUGH);
      return answerFrom(count, {
        method: 'SUMMARY',
        groups: groups?.groups ?? null,
        table,
        warnings,
        notes,
        plan: question.plan,
      });
    },
  };
}
