import type { Comparison } from './syntax.ts';

/** A value of a column: a text, or the number that stands for anything else. */
export type Scalar = string | number;

/** Where a range ends: just before or just after a value, or nowhere. */
export type Limit = { value: Scalar; after: boolean } | null;

export interface Range {
  low: Limit;
  high: Limit;
}

export const EVERYTHING: Range = { low: null, high: null };

/** Texts compare by code point, as their UTF-8 does. */
export function compareScalars(a: Scalar, b: Scalar): number {
  if (a === b) return 0;
  return typeof a === 'string' ? Buffer.compare(Buffer.from(a), Buffer.from(String(b))) : a - Number(b);
}

function compareLimits(a: NonNullable<Limit>, b: NonNullable<Limit>): number {
  return compareScalars(a.value, b.value) || Number(a.after) - Number(b.after);
}

function isEmpty({ low, high }: Range): boolean {
  return low !== null && high !== null && compareLimits(low, high) >= 0;
}

// Every list of ranges here ascends, and its ranges do not overlap.

export function rangesFor(comparison: Comparison, value: Scalar): Range[] {
  if (comparison === '=') return pointRanges([value]);
  if (comparison === '<>') return complement(pointRanges([value]));
  const limit = { value, after: comparison === '>' || comparison === '<=' };
  return [comparison.startsWith('>') ? { low: limit, high: null } : { low: null, high: limit }];
}

export function pointRanges(values: Scalar[]): Range[] {
  return [...new Set(values)]
    .sort(compareScalars)
    .map((value) => ({ low: { value, after: false }, high: { value, after: true } }));
}

export function complement(ranges: Range[]): Range[] {
  const gaps: Range[] = [];
  let from: Limit = null;
  for (const { low, high } of ranges) {
    if (low) gaps.push({ low: from, high: low });
    if (!high) return gaps.filter((gap) => !isEmpty(gap));
    from = high;
  }
  return [...gaps, { low: from, high: null }].filter((gap) => !isEmpty(gap));
}

export function intersect(a: Range[], b: Range[]): Range[] {
  const both: Range[] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const [p, q] = [a[i], b[j]];
    const endsFirst = q.high === null || (p.high !== null && compareLimits(p.high, q.high) <= 0);
    const startsLast = q.low === null || (p.low !== null && compareLimits(p.low, q.low) >= 0);
    const range = { low: (startsLast ? p : q).low, high: (endsFirst ? p : q).high };
    if (!isEmpty(range)) both.push(range);
    if (endsFirst) i++;
    else j++;
  }
  return both;
}

export function unite(a: Range[], b: Range[]): Range[] {
  return complement(intersect(complement(a), complement(b)));
}
