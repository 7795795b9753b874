export function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))] ?? NaN;
}

export const mean = (values: number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;
export const geometricMean = (values: number[]): number => Math.exp(mean(values.map(Math.log)));
export const qError = (a: number, b: number): number => Math.max(a, b, 1) / Math.max(Math.min(a, b), 1);

export async function timed<T>(work: () => T | Promise<T>): Promise<{ value: T; ms: number }> {
  const began = performance.now();
  const value = await work();
  return { value, ms: performance.now() - began };
}

/**
 * The median time of as many runs as fit in `forMs`, up to 1,001; but of two, if one
 * alone took less than five times that. Every engine is timed by this one rule.
 */
export async function repeated<T>(
  work: () => T | Promise<T>,
  forMs = 300,
): Promise<{ value: T; ms: number }> {
  const times: number[] = [];
  for (let spent = 0; ;) {
    const { value, ms } = await timed(work);
    times.push(ms);
    if ((spent += ms) >= (times.length === 1 ? 5 : 1) * forMs || times.length === 1001) {
      // Of two, the one that did not also warm up.
      return { value, ms: times.sort((a, b) => a - b)[(times.length - 1) >> 1] };
    }
  }
}

/** Runs each in turn for a few milliseconds, again and again, so that a compiler which works as code runs has done so. */
export async function warmUp(works: (() => unknown)[], forMs: number): Promise<void> {
  for (const until = performance.now() + forMs; works.length > 0 && performance.now() < until;)
    for (const work of works)
      for (const turnEnd = performance.now() + 20; performance.now() < turnEnd;) await work();
}

/** The median of each measure. They take turns, so that a machine whose speed drifts is fair to all. */
export async function inTurns(
  rounds: number,
  measures: (() => number | Promise<number>)[],
): Promise<number[]> {
  const results: number[][] = measures.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of measures.entries()) results[index].push(await measure());
  }
  return results.map((values) => quantile(values, 0.5));
}
