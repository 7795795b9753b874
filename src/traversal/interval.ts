import type { Interval } from '../answer/count.ts';

export type { Interval };

const MIN_REPLICATES = 3;
/** Fewer than this may agree by luck, so their interval is at least this wide either way. */
const [TRUSTED_REPLICATES, EARLY_HALF] = [5, 0.03];

/** Student's t at 0.99, by Fisher's expansion round the normal quantile; within 1% from 2 degrees of freedom. */
export function studentT(degrees: number): number {
  return 2.3263 + 3.729 / degrees + 5.72 / degrees ** 2 + 7.7 / degrees ** 3 + 12 / degrees ** 5;
}

/**
 * A 95% interval from independent unbiased estimates, each from `draws` sources.
 * It takes the 98% quantile, which pays for stopping as soon as the interval looks narrow enough. And it is
 * never narrower than the rule of three allows: a kind of source that no draw met may hold 3 / draws of the
 * total, and be misjudged by half.
 */
export function replicateInterval(replicates: number[], draws: number): Interval {
  const n = replicates.length;
  const estimate = replicates.reduce((sum, value) => sum + value / n, 0);
  if (n < MIN_REPLICATES || estimate === 0) return { estimate, lower: 0, upper: Infinity };
  const variance = replicates.reduce((sum, value) => sum + (value / estimate - 1) ** 2, 0) / (n - 1);
  const least = n < TRUSTED_REPLICATES ? EARLY_HALF : 1.5 / (n * draws);
  const half = Math.hypot(studentT(n - 1) * Math.sqrt(variance / n), least);
  return { estimate, lower: estimate * Math.max(1 - half, 0), upper: estimate * (1 + half) };
}

/**
 * A 95% interval for the mean of draws that lie in [0, 1], whatever their distribution: Chernoff's bound, by
 * bisection on the Kullback-Leibler divergence.
 */
export function boundedMeanInterval(mean: number, draws: number): Interval {
  const term = (p: number, q: number): number => (p <= 0 ? 0 : p * Math.log(p / q));
  const plausible = (q: number): boolean => draws * (term(mean, q) + term(1 - mean, 1 - q)) <= Math.log(40);
  const edge = (end: number): number => {
    let [inside, outside] = [mean, end];
    for (let round = 0; round < 50; round++) {
      const middle = (inside + outside) / 2;
      if (plausible(middle)) inside = middle;
      else outside = middle;
    }
    return outside;
  };
  return { estimate: mean, lower: edge(0), upper: edge(1) };
}
