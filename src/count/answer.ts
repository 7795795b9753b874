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
  const count = Math.min(Math.max(Math.round(estimate) || 0, low), high);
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

/** Two answers to one query, made into one that is no wider than the better. `later` is the better informed. */
export function combine(earlier: Answer, later: Answer): Answer {
  if (later.exact || (earlier.confidence < 1 && later.confidence < 1)) {
    return later.exact || later.upper - later.lower <= earlier.upper - earlier.lower ? later : earlier;
  }
  const lower = Math.max(earlier.lower, later.lower);
  const upper = Math.min(earlier.upper, later.upper);
  // A 95% interval that misses guaranteed bounds is simply wrong.
  if (lower > upper) return later.confidence === 1 ? later : earlier;
  const narrows = lower > later.lower || upper < later.upper;
  const confidence = narrows ? Math.min(earlier.confidence, later.confidence) : later.confidence;
  return { ...later, ...settle({ estimate: later.count, lower, upper }, confidence) };
}
