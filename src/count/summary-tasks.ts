// All that is asked of a summary alone, as plain data, so that any thread can do it.
import type { Answer } from '../answer/answer.ts';
import { questionOf } from '../estimator/question.ts';
import { sharesOf, type Share } from '../estimator/shares.ts';
import type { Query } from '../query/tree.ts';
import type { SummaryData } from '../summary/data.ts';
import { stepsOf } from './explain.ts';
import { answerQuery, verdictOf, type Verdict } from './methods.ts';

export type SummaryTask =
  | { kind: 'count'; method: 'SUMMARY' | 'AUTO' }
  | { kind: 'verdict'; maxError: number | null }
  | { kind: 'steps'; answer: Answer }
  | { kind: 'shares'; answer: Pick<Answer, 'method' | 'count'> };

export interface SummaryResults {
  count: Answer;
  verdict: Verdict;
  steps: string[];
  shares: Share[];
}

export type ResultOf<T extends SummaryTask> = SummaryResults[T['kind']];

export function performOn<T extends SummaryTask>(summary: SummaryData, query: Query, task: T): ResultOf<T>;
export function performOn(summary: SummaryData, query: Query, task: SummaryTask): ResultOf<SummaryTask> {
  switch (task.kind) {
    case 'count':
      // With no graph, nothing is waited for.
      return answerQuery({ summary, graph: null }, query, task.method, 0) as Answer;
    case 'verdict':
      return verdictOf(summary, query, task.maxError);
    case 'steps': {
      const { answer } = task;
      const plan = answer.plan ?? (answer.method === 'SUMMARY' ? questionOf(summary, query).plan : null);
      return stepsOf(summary.catalog, query, { ...answer, plan });
    }
    case 'shares':
      return sharesOf(summary, query, task.answer);
  }
}
