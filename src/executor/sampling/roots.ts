// Estimates a search from a sample of its root vertices. A census of them narrows down to the exact count. Where that
// is far off, a short trial says whether random walks narrow faster.
import { SAMPLED } from '../../answer/count.ts';
import type { Vector } from '../../traversal/vector.ts';
import type { Execution } from '../execution.ts';
import { SearchRun } from '../search-blocks.ts';
import type { RootedSearch } from '../weight-guards.ts';
import { Census } from './census.ts';
import {
  errorOf,
  SLICE_MS,
  TRIFLE_MS,
  wantedError,
  type Estimate,
  type Refinement,
  type Target,
} from './goal.ts';
import { weighRoots } from './importance.ts';
import { RandomWalks } from './walks.ts';

/** Each slice is reported, so they must not shrink to nothing as the time runs out. */
const MIN_SLICE_MS = 1;
/** Up to this, a count that fits the time is finished without an estimate first. */
const DIRECT_MS = 120;
/** A census that would end within so many times the time left soon outruns any walks. */
const NEAR = 3;
/** A census that gets through this many roots in its trial is not held up by any of them. */
const MANY_ROOTS = 4000;

/** `share` is the part of the time that is this count's. Any number from `enough` up will do. */
export function* refineSearch(
  execution: Execution,
  search: RootedSearch,
  start: Vector,
  target: Target,
  share: number,
  enough: number,
): Refinement {
  const timeLeft = (): number => share * execution.remainingMs;
  const whole = new SearchRun(execution, search, start, false);
  const directMs = target.kind === 'REFINE' ? TRIFLE_MS : Math.min(0.4 * timeLeft(), DIRECT_MS);
  if (finishes(execution, whole, directMs, enough)) return whole.sum;

  const roots = weighRoots(execution, search, start, whole.program.known);
  if (roots.upper === 0) return 0;
  const census = new Census(execution, whole, roots);
  const estimateOf = (sampler: Census | RandomWalks): Estimate =>
    bounded(sampler, Math.max(whole.sum, census.sum), roots.upper);
  const sliceMs = (wantedMs: number): number =>
    Math.max(Math.min(wantedMs, 0.3 * execution.remainingMs), MIN_SLICE_MS);
  const trialMs = Math.min(0.06 * timeLeft(), 2 * TRIFLE_MS);
  let walks: RandomWalks | null = null;
  for (let mayWalk = !search.isSet && search.steps.length > 1; ;) {
    if (walks && !isExactDue(census, walks, estimateOf(walks), target, timeLeft()))
      walks.advance(sliceMs(SLICE_MS));
    else census.advance(sliceMs(census.spentMs / 2));
    if (census.isDone || census.sum >= enough) return census.sum;
    if (mayWalk && census.spentMs >= trialMs) {
      mayWalk = false;
      if (census.forecastMs > NEAR * Math.min(timeLeft(), DIRECT_MS))
        walks = ifBetter(execution, census, () => new RandomWalks(execution, whole, roots), trialMs);
    }
    const [counted, walked] = [estimateOf(census), walks && estimateOf(walks)];
    yield walked && !(errorOf(counted) < errorOf(walked)) ? walked : counted;
  }
}

/** Counts for a moment, and then to the end if that would take no more than `ms`. */
function finishes(execution: Execution, run: SearchRun, ms: number, enough: number): boolean {
  let forecastMs = Infinity;
  const countFor = (limitMs: number): boolean =>
    execution.within(limitMs, () =>
      run.run(({ remainingMs, elapsedMs }) => {
        forecastMs = remainingMs;
        return (enough === Infinity || run.sum < enough) && (elapsedMs < 3 || remainingMs <= ms);
      }),
    ) === true || run.sum >= enough;
  return countFor(Math.min(ms / 4, TRIFLE_MS)) || (forecastMs <= ms && countFor(1.3 * ms));
}

function ifBetter(
  execution: Execution,
  census: Census,
  start: () => RandomWalks,
  ms: number,
): RandomWalks | null {
  const { relativeVariance } = census.estimate();
  if (census.draws >= MANY_ROOTS && relativeVariance < Infinity) return null;
  const walks = start();
  execution.within(2 * ms, () => walks.advance(ms));
  const [theirs, its] = [
    walks.estimate().relativeVariance * walks.spentMs,
    relativeVariance * census.spentMs,
  ];
  return theirs < its || (its === Infinity && walks.draws > 4 * census.draws) ? walks : null;
}

/** Whether the census should have the next slice, though the walks did better in the trial. */
function isExactDue(
  census: Census,
  walks: RandomWalks,
  walked: Estimate,
  target: Target,
  leftMs: number,
): boolean {
  const walkingMs = walks.spentMs * ((errorOf(walked) / wantedError(target)) ** 2 - 1);
  if (walkingMs <= 0 ? target.kind === 'REFINE' : census.forecastMs < Math.min(walkingMs, leftMs))
    return true;
  // With no interval, the census gets a fifth of the time: it may have just begun badly.
  return walked.confidence === 1 && 4 * census.spentMs < walks.spentMs;
}

/** `lower` and `upper` are guaranteed. */
function bounded(sampler: Census | RandomWalks, lower: number, upper: number): Estimate {
  const { interval, mean } = sampler.estimate();
  const least = Math.max(lower, Number(mean > 0));
  const from = `${sampler.draws.toLocaleString('en')} starting vertices, drawn by how much each may count`;
  if (!interval || interval.upper < least || interval.lower > upper)
    return {
      estimate: mean,
      lower: least,
      upper,
      confidence: 1,
      note: `Too few of ${from}, had a match for an interval, so the bounds are guaranteed ones.`,
    };
  return {
    estimate: mean,
    lower: Math.max(interval.lower, least),
    upper: Math.min(interval.upper, upper),
    confidence: SAMPLED,
    note: `The pattern was sampled from ${from}.`,
  };
}
