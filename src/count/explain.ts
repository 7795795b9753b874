import type { Catalog } from '../graph/catalog.ts';
import { sequence } from '../query/path.ts';
import type { Plan } from '../query/plan.ts';
import { printPath } from '../query/print.ts';
import type { SummaryData } from '../summary/data.ts';
import type { Answer } from './answer.ts';
import { paperTranslation } from './paper-translation.ts';
import { paperQueryOf, paperTerms } from './paper.ts';
import { FlowModel, sumOf } from './summary/flow.ts';
import { Statistics } from './summary/statistics.ts';

export interface Share {
  hypernode: number;
  share: number;
  count: number;
}

const format = (count: number): string => count.toLocaleString('en', { maximumFractionDigits: 1 });

/** How an answer was reached, a sentence at a time. */
export function stepsOf(catalog: Catalog, plan: Plan, answer: Answer): string[] {
  const path = printPath(sequence(plan.parts), catalog);
  const what = [
    'the matches',
    'the different vertices at one place in the matches',
    'the different pairs of vertices in the matches',
  ];
  const steps = [
    `Count ${what[plan.distinct.length]} of ${path}${plan.cyclic ? ' that end where they start' : ''}.`,
  ];
  if (answer.method === 'PAPER') {
    steps.push(
      "The paper's translation adds up what lies inside each hypernode and on each hyperedge. It misses longer paths between supernodes, and guesses at pairs of edges inside them.",
    );
  } else if (answer.method === 'SUMMARY' && answer.exact) {
    steps.push(
      'The summary alone settles this, from totals that were counted over every vertex when it was built.',
    );
  } else if (answer.method === 'SUMMARY') {
    steps.push(
      'The summary knows how many matches each pair of steps has in each part of the graph. The estimate carries those from step to step, taking the vertices of a part to be alike.',
    );
  } else if (answer.exact)
    steps.push('Counts were carried over the graph itself, one step at a time, without listing any path.');
  steps.push(...answer.notes);
  const range = `between ${format(answer.lower)} and ${format(answer.upper)}`;
  if (answer.exact) return [...steps, `The count is exactly ${format(answer.count)}.`];
  return [
    ...steps,
    `The estimate is ${format(answer.count)}. The true count ${answer.confidence === 1 ? `is certainly ${range}` : `is ${range}, with 95% confidence`}.`,
  ];
}

export function translationOf(summary: SummaryData, plan: Plan): string[] | null {
  const query = paperQueryOf(plan);
  return query && paperTranslation(query, summary.catalog);
}

/** The count shared among hypernodes, largest first: by where its matches start, or by the paper's terms. */
export function sharesOf(summary: SummaryData, plan: Plan, answer: Answer): Share[] {
  const query = answer.method === 'PAPER' ? paperQueryOf(plan) : null;
  const weights = query ? paperTerms(summary, query) : new Float64Array(summary.hypernodes.vWeights.length);
  if (!query) {
    const byCell = new FlowModel(Statistics.of(summary)).through(plan.parts, 0);
    byCell.forEach((matches, cell) => (weights[summary.cells.hypernodeOf[cell]] += matches));
  }
  const total = sumOf(weights);
  return Array.from(weights, (weight, hypernode) => ({
    hypernode,
    share: weight / total,
    count: (weight * answer.count) / total,
  }))
    .filter(({ count }) => count > 0 && Number.isFinite(count))
    .sort((a, b) => b.share - a.share);
}
