// The `SUMMARY` method. It reads the summary alone (docs/summary.md).
import { answerFrom, type Answer } from '../answer/answer.ts';
import { limitWarning, paged, SAMPLED, settle, type Count } from '../answer/count.ts';
import { fixedKeys } from '../query/conditions.ts';
import { nodesOf } from '../query/path.ts';
import type { Aggregate, Path, Query } from '../query/tree.ts';
import type { SummaryData } from '../summary/data.ts';
import { SOURCE } from '../summary/features.ts';
import { Bounder, type Range } from './bounds.ts';
import { closeBounds } from './cell-bounds.ts';
import { Estimator } from './estimate.ts';
import { estimateGroups } from './groups.ts';
import { pathsIn } from './join.ts';
import { questionOf } from './question.ts';
import type { Statistics } from './statistics.ts';
import { tableOf } from './table.ts';

/** What a summary can say of a query. Its bounds come first, since they may settle the matter, or be of no use. */
export interface SummaryVerdict {
  bounds: Count;
  answer(): Answer;
}

const ROUGH =
  'This pattern is too large for the summary to follow in full, so the estimate is rough. The bounds hold.';

export function askSummary(data: SummaryData, query: Query): SummaryVerdict {
  const question = questionOf(data, query);
  const { statistics, joins, offset, limit } = question;
  const quick = new Bounder(statistics);
  const range = quick.joins(joins);
  const confidence = statistics.sampled.size > 0 && usesSample(statistics, pathsIn(joins)) ? SAMPLED : 1;
  // LIMIT may cut a count that no double holds.
  const rowsIn = ({ lower, upper }: Range, estimate: number): Count =>
    settle(
      { estimate, lower: limit < Infinity ? Math.min(lower, Number.MAX_VALUE) : lower, upper },
      confidence,
    );
  return {
    bounds: paged(rowsIn(range, 0), offset, limit),
    answer() {
      // The cells' bounds would take a sampled closure's features for exact.
      const close = range.lower === range.upper || confidence < 1 ? range : closeBounds(quick, joins);
      const estimator = new Estimator(quick);
      const rows = rowsIn(close, close.lower === close.upper ? close.lower : estimator.joins(joins));
      const count = paged(rows, offset, limit);
      const groups = estimateGroups(data, query, estimator, count);
      const countOf = (aggregate: Aggregate): Count =>
        askSummary(data, question.counting(aggregate)).answer();
      const { table, warnings } = tableOf(query, count, groups, countOf);
      warnings.unshift(...(groups?.warnings ?? []));
      if (!query.isAsk && rows.count - offset > limit) warnings.push(limitWarning(limit));
      if (!count.exact) warnings.push(...blindSpots(statistics, pathsIn(joins)));
      const notes =
        confidence < 1
          ? ['A closure here was too costly to count when the summary was built, so it was sampled.']
          : [];
      if (estimator.budget.isSpent) warnings.push(ROUGH);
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

function usesSample(statistics: Statistics, paths: Path[]): boolean {
  const { features, sampled } = statistics;
  return paths.flatMap(nodesOf).some((node) => {
    if (node.kind !== 'repeat') return false;
    const terms = statistics.terms(node, SOURCE);
    if (terms) return terms.some(([feature]) => sampled.has(feature));
    // The bounds of other closures lean on those of their labels.
    const labels = nodesOf(node).flatMap((inner) => (inner.kind === 'edge' ? inner.labels : []));
    return node.max === Infinity && labels.some((label) => sampled.has(features.far(label, SOURCE)));
  });
}

function blindSpots(statistics: Statistics, paths: Path[]): string[] {
  const nodes = paths.flatMap(nodesOf);
  const warnings: string[] = [];
  const unknown = nodes
    .flatMap((node) => (node.kind === 'edge' ? node.labels : []))
    .find((label) => !statistics.covers(label));
  if (unknown !== undefined)
    warnings.push(
      `"${statistics.data.catalog.labels[unknown].name}" is not a query label of this summary, so the estimate is rough.`,
    );
  if (nodes.some((node) => node.kind === 'test' && fixedKeys(node.filter)))
    warnings.push('A summary holds no keys, so this is the estimate for a typical vertex that has a match.');
  return warnings;
}
