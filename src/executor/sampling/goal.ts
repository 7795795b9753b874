import type { Interval } from '../../answer/count.ts';
import type { Execution, KeepGoing } from '../execution.ts';

/**
 * What is wanted from the graph. `EXACT` gives the count or runs out of time. `SAMPLE` stops at `maxError`.
 * `REFINE` samples for as long as that pays, then counts exactly.
 */
export interface Target {
  kind: 'EXACT' | 'SAMPLE' | 'REFINE';
  maxError: number;
}

export interface Estimate extends Interval {
  /** 1 if the bounds are guaranteed. */
  confidence: number;
  /** How it was sampled, in words. */
  note?: string;
}

/** Ever better estimates of one number, each after a slice of work. It returns the number itself. */
export type Refinement = Generator<Estimate, number>;

/** The longest stretch of draws between two reports. */
export const SLICE_MS = 10;
/** An exact count that is this quick is always worth finishing. */
export const TRIFLE_MS = 20;
/** Refining turns to the exact count at this error. */
const REFINED = 0.001;

export function wantedError({ kind, maxError }: Target): number {
  return kind === 'REFINE' ? REFINED : maxError;
}

export function errorOf({ estimate, lower, upper }: Interval): number {
  return (upper - lower) / 2 / Math.max(estimate, 1);
}

/** Whether to go on with the bit rows of a closure: yes if they fit the time, and sampling would not be much quicker. */
export function whileWorthIt(execution: Execution, target: Target, wantsExact = false): KeepGoing {
  if (target.kind === 'EXACT') return () => true;
  // The draws that one block pays for have a relative deviation near 1.2%; bounds and the sketch cost about two more.
  const passes = wantsExact ? Infinity : 2 + Math.max(1, (0.03 / target.maxError) ** 2);
  return ({ remainingMs, totalWork, passWork }) => {
    if (remainingMs > 0.7 * execution.remainingMs) return false;
    return remainingMs <= TRIFLE_MS || (target.kind === 'SAMPLE' && totalWork <= 4 * passes * passWork);
  };
}
