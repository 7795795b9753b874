import type { Answer } from '../answer/answer.ts';
import { GraspError } from '../errors.ts';
import { startingWhere } from '../query/start.ts';
import type { Query } from '../query/tree.ts';
import type { SummaryData } from '../summary/data.ts';
import { Bounder } from './bounds.ts';
import { Estimator } from './estimate.ts';
import { sumOf } from './arithmetic.ts';
import { paperQueryOf, paperTerms } from './paper.ts';
import { questionOf } from './question.ts';
import { MARK } from './relax.ts';
import { beginAnswer } from './workspace.ts';

export interface Share {
  hypernode: number;
  share: number;
  count: number;
}

/** The count shared among hypernodes, largest first: by where its matches start, or by the paper's terms. */
export function sharesOf(data: SummaryData, query: Query, answer: Pick<Answer, 'method' | 'count'>): Share[] {
  // Literals lie in no hypernode.
  if (questionOf(data, query).statistics.data !== data) return [];
  const form = answer.method === 'PAPER' ? paperQueryOf(data, query) : null;
  const weights = form ? paperTerms(data, form) : startsOf(data, query);
  const total = sumOf(weights);
  return Array.from(weights, (weight, hypernode) => ({
    hypernode,
    share: weight / total,
    count: (weight * answer.count) / total,
  }))
    .filter(({ count }) => count > 0 && Number.isFinite(count))
    .sort((a, b) => b.share - a.share);
}

/** All zeros if the matches have no start. */
function startsOf(data: SummaryData, query: Query): Float64Array {
  const weights = new Float64Array(data.hypernodes.vWeights.length);
  const question = questionOf(data, query);

  try {
    const { joins } = questionOf(
      data,
      question.variant('start', () => startingWhere(query, data.catalog, MARK)),
    );
    beginAnswer(question.statistics);
    const byCell = new Estimator(new Bounder(question.statistics)).marked(joins);
    byCell.forEach((matches, cell) => (weights[data.cells.hypernodeOf[cell]] += matches));
  } catch (error) {
    if (!(error instanceof GraspError) || error.code !== 'QUERY_UNSUPPORTED') throw error;
  }
  return weights;
}
