import type { Forecast } from '../../traversal/blocks.ts';
import type { Answer, Count } from '../answer.ts';
import type { Session } from './session.ts';

/**
 * What is wanted from the graph. `EXACT` gives the count or runs out of time. `SAMPLE` stops at `maxError`.
 * `REFINE` samples for as long as that pays, then counts exactly.
 */
export interface Goal {
  kind: 'EXACT' | 'SAMPLE' | 'REFINE';
  maxError: number;
  /** Told of each better answer on the way to the last. */
  report(answer: Answer): void;
}

/** An exact count that is this quick is always worth finishing. */
const TRIFLE_MS = 20;

/** Whether to go on counting exactly: yes if it fits the time, and sampling would not be much quicker. */
export function patience(session: Session, goal: Goal, wantsExact: boolean): (forecast: Forecast) => boolean {
  if (goal.kind === 'EXACT') return () => true;
  // One block of draws has a relative deviation near 1.2%; bounds and the sketch cost about four blocks more.
  const passes = wantsExact ? Infinity : 4 + Math.max(5, (0.03 / goal.maxError) ** 2);
  return ({ remainingMs, totalWork, passWork }) => {
    if (remainingMs > 0.7 * session.remainingMs) return false;
    return remainingMs <= TRIFLE_MS || (goal.kind === 'SAMPLE' && totalWork <= 4 * passes * passWork);
  };
}

export function answerFrom(
  { count, exact, lower, upper, confidence }: Count,
  rest: Partial<Answer> = {},
): Answer {
  return {
    count,
    exact,
    lower,
    upper,
    confidence,
    method: 'EXACT',
    warnings: [],
    groups: null,
    notes: [],
    ...rest,
  };
}
