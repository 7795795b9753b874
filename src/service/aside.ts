// The summary's part of one request's `AUTO`, `SAMPLE` or refinement, on a server. The request never waits long for it.
import type { Answer } from '../answer/answer.ts';
import type { Aside } from '../count/methods.ts';
import type { SummaryRunner } from '../pool/summary-runner.ts';
import type { Query } from '../query/tree.ts';
import type { SummaryData } from '../summary/data.ts';
import type { Budget } from './budget.ts';

/** The share of the time limit that may go on waiting for the bounds. */
const VERDICT_SHARE = 1 / 4;
/** Without the estimate there may be no answer worth having, so it is waited for this long past the time limit. */
const ESTIMATE_WAIT_MS = 250;
const COUNT = { kind: 'count', method: 'SUMMARY' } as const;

/** `prepare` starts on the estimate before it is needed. */
export function asideOn(
  runner: SummaryRunner,
  summary: SummaryData,
  query: Query,
  budget: Budget,
  timeLimitMs: number,
): Aside & { prepare(): void } {
  // The estimate is what is left when time has run out, so it is never refused for lack of that.
  const unchecked = { check() {}, charge: budget.charge };
  let started: Answer | Promise<Answer> | undefined;
  const start = (): Answer | Promise<Answer> => (started ??= runner.run(summary, query, COUNT, unchecked));
  return {
    verdict(maxError) {
      const task = { kind: 'verdict', maxError } as const;
      const verdict = runner.run(summary, query, task, budget);
      return verdict instanceof Promise
        ? runner.awaited(verdict, summary, query, task, VERDICT_SHARE * timeLimitMs)
        : verdict;
    },
    estimate() {
      const estimate = start();
      return estimate instanceof Promise
        ? runner.awaited(estimate, summary, query, COUNT, ESTIMATE_WAIT_MS)
        : estimate;
    },
    // If it fails, whoever needs it will hear.
    prepare: () =>
      void Promise.resolve()
        .then(start)
        .catch(() => {}),
  };
}
