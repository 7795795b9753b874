import { GraspError } from '../errors.ts';
import { compareNames } from '../graph/catalog.ts';
import type { Interval } from '../traversal/interval.ts';

export const METHODS = ['AUTO', 'SUMMARY', 'SAMPLE', 'EXACT', 'PAPER'] as const;
export type Method = (typeof METHODS)[number];

/** A count, and how far to trust it. */
export interface Count {
  count: number;
  /** A proof, never a guess. */
  exact: boolean;
  lower: number;
  upper: number;
  /** The chance that the bounds hold: 1 when they are guaranteed, else 0.95. */
  confidence: number;
}

export type GroupValue = string | number | boolean | null;

export interface Group extends Count {
  /** Null for the vertices that have no value. A date is its ISO 8601 text. */
  key: GroupValue;
}

export interface Answer extends Count {
  method: Exclude<Method, 'AUTO'>;
  warnings: string[];
  groups: Group[] | null;
  /** What was done, in words, beyond what the method and the query already say. */
  notes: string[];
}

export const MAX_GROUPS = 1000;
export const SAMPLED = 0.95;

/** Sums of doubles past 2^53 are rounded, by less than this share in all. */
const ROUNDING = 1e-6;

/** A count from an estimate and its bounds. It is exact only if guaranteed bounds meet below 2^53. */
export function settle({ estimate, lower, upper }: Interval, confidence = 1): Count {
  if (lower === Infinity) {
    throw new GraspError('LIMIT_EXCEEDED', 'The count is larger than a double can hold.', {
      suggestion: 'Shorten the chain.',
    });
  }
  const low = lower > Number.MAX_SAFE_INTEGER ? lower * (1 - ROUNDING) : Math.max(0, Math.floor(lower));
  const high =
    upper > Number.MAX_SAFE_INTEGER ? Math.min(upper * (1 + ROUNDING), Number.MAX_VALUE) : Math.ceil(upper);
  // An estimate that overflowed on the way is not a number.
  const count = Number.isNaN(estimate) ? high : Math.min(Math.max(Math.round(estimate), low), high);
  return { count, exact: low === high && confidence === 1, lower: low, upper: high, confidence };
}

export function point(value: number): Interval {
  return { estimate: value, lower: value, upper: value };
}

/** Half the interval, as a share of the count. */
export function relativeError({ count, lower, upper }: Count): number {
  return (upper - lower) / 2 / Math.max(count, 1);
}

export function meets(answer: Answer, maxError: number): boolean {
  return [answer, ...(answer.groups ?? [])].every((count) => count.exact || relativeError(count) <= maxError);
}

/** The largest groups, largest first, and a warning if there were more. */
export function rankGroups(groups: Group[], total = groups.length): Pick<Answer, 'groups' | 'warnings'> {
  const ranked = groups.sort((a, b) => b.count - a.count || compareNames(String(a.key), String(b.key)));
  const warnings =
    total > MAX_GROUPS ? [`Only the largest ${MAX_GROUPS} of ${total} groups are listed.`] : [];
  return { groups: ranked.slice(0, MAX_GROUPS), warnings };
}

/** An answer, narrowed by the guaranteed bounds of another answer to the same query. */
export function combine(certain: Count, answer: Answer): Answer {
  if (answer.exact) return answer;
  const lower = Math.max(certain.lower, answer.lower);
  const upper = Math.min(certain.upper, answer.upper);
  // A 95% interval that misses guaranteed bounds is one of the 5%.
  const bounds = lower > upper ? certain : { lower, upper, confidence: answer.confidence };
  const count = Math.min(Math.max(answer.count, bounds.lower), bounds.upper);
  const isProved = bounds.confidence === 1 && bounds.lower === bounds.upper;
  return {
    ...answer,
    count,
    lower: bounds.lower,
    upper: bounds.upper,
    confidence: bounds.confidence,
    exact: isProved,
  };
}
