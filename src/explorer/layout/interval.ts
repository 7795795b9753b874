interface Estimate {
  count: number;
  lower: number;
  upper: number;
}

/** Where a value lies on an estimate's interval, from 0 to 1. It is logarithmic if the upper bound dwarfs the estimate. */
export function placeOnAxis(value: number, { count, lower, upper }: Estimate): number {
  if (upper <= lower) return 0.5;
  const warp = upper > 20 * Math.max(1, count) ? Math.log1p : Number;
  return Math.min(1, Math.max(0, (warp(value) - warp(lower)) / (warp(upper) - warp(lower))));
}
