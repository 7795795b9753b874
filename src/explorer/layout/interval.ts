interface Estimate {
  count: number;
  lower: number;
  upper: number;
}

/** An estimate's axis is logarithmic if the upper bound dwarfs it. */
export function isLogarithmic({ count, upper }: Estimate): boolean {
  return upper > 20 * Math.max(1, count);
}

/** Where a value lies on an estimate's interval, from 0 to 1. */
export function placeOnAxis(value: number, estimate: Estimate): number {
  const { lower, upper } = estimate;
  if (upper <= lower) return 0.5;
  const warp = isLogarithmic(estimate) ? Math.log1p : Number;
  return Math.min(1, Math.max(0, (warp(value) - warp(lower)) / (warp(upper) - warp(lower))));
}
