import { GraspError } from '../errors.ts';

export interface Interval {
  estimate: number;
  lower: number;
  upper: number;
}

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

/** The count of the rows that OFFSET and LIMIT leave. Bounds that both pass the limit prove it. */
export function paged(rows: Count, offset: number, limit: number): Count {
  if (offset === 0 && limit === Infinity) return rows;
  const cut = (count: number): number =>
    count === Number.MAX_VALUE ? Math.min(count, limit) : Math.min(Math.max(count - offset, 0), limit);
  const [lower, upper] = [cut(rows.lower), cut(rows.upper)];
  return {
    count: cut(rows.count),
    lower,
    upper,
    confidence: rows.confidence,
    exact: lower === upper && rows.confidence === 1,
  };
}

export function limitWarning(limit: number): string {
  return `LIMIT ${limit} cut the count. Remove it to count all the rows.`;
}
