// Estimates a chain of closures from their strong components. Only the closures are sampled; every other step stays
// exact. Reach is heavy-tailed (the root of a tree reaches everything), so sources are not drawn evenly. A sketch first
// says, within about a quarter on any graph, what each source is worth, and they are drawn in proportion to that.
// What is left to vary is the sketch's own error, which has light tails.
import { SAMPLED } from '../../answer/count.ts';
import { productOf, type Weight } from '../../planner/plan.ts';
import { hasRepeat, inverseParts, partsOf, sequence } from '../../query/path.ts';
import type { Crossing } from '../../traversal/closure.ts';
import { DRAWS } from '../../traversal/dag.ts';
import { replicateInterval } from '../../traversal/interval.ts';
import { ONES, type Vector } from '../../traversal/vector.ts';
import { TooSlow, type Execution, type KeepGoing } from '../execution.ts';
import { Traversal } from '../traversal.ts';
import { hasClosure, Weigher } from '../weights.ts';
import { errorOf, wantedError, whileWorthIt, type Refinement, type Target } from './goal.ts';

/** A deep closure gets this many before the exact count is tried. */
const EARLY_REPLICATES = 16;

/** Paths, each followed by a weight at its end. */
export type Legs = { traversal: Traversal; weight: Vector }[];

/** Follows the branch with closures at each vertex. All else is worked out exactly, so this may throw `TooSlow`. */
export function legsOf(
  execution: Execution,
  rest: Weight,
  start: Vector,
  keepGoing: KeepGoing,
): { start: Vector; legs: Legs } {
  const weigher = new Weigher(execution, { keepGoing });
  const split = (weight: Weight, at: Vector): [Vector, (Weight & { kind: 'branch' }) | null] => {
    const parts = weigher.ordered(weight, ONES);
    const next =
      parts.findLast(
        (part): part is Weight & { kind: 'branch' } => part.kind === 'branch' && hasClosure(part),
      ) ?? null;
    return [weigher.apply(productOf(parts.filter((part) => part !== next)), at), next];
  };
  const legs: Legs = [];
  const [first, branch] = split(rest, start);
  for (let at = branch; at;) {
    const [beside, next] = split(at.weight, ONES);
    const steps = partsOf(at.path);
    // The steps after the last closure would be repeated by every crossing.
    const kept = next ? steps.length : steps.findLastIndex(hasRepeat) + 1;
    const traversal = new Traversal(execution, sequence(steps.slice(0, kept)));
    legs.push({
      traversal,
      weight: execution.walker.walk(
        inverseParts(steps.slice(kept)),
        beside,
        false,
        traversal.leap({ kind: 'lower' }),
      ),
    });
    at = next;
  }
  return { start: first, legs };
}

/** Where searches have shown that it `isDeep`, an estimate comes before the exact count is tried or bounded. */
export function* refineClosures(
  execution: Execution,
  start: Vector,
  legs: Legs,
  target: Target,
  isDeep: boolean,
): Refinement {
  const { walker, vectors, random, scheduler } = execution;
  const total = (crossing: Crossing, from = start, rest = legs): number =>
    vectors.sum(
      rest.reduce(
        (vector, { traversal, weight }) =>
          vectors.multiply(walker.walk(traversal.parts, vector, false, traversal.leap(crossing)), weight),
        from,
      ),
    );
  const exactly = (keepGoing: KeepGoing): number | null => {
    try {
      return total({
        kind: 'exact',
        run(work, out) {
          if (!scheduler.closure(work, out, keepGoing)) throw new TooSlow();
        },
      });
    } catch (error) {
      if (error instanceof TooSlow) return null;
      throw error;
    }
  };
  let certain = { lower: 0, upper: Infinity };
  const countOrBound = (): number | null => {
    const count = exactly(whileWorthIt(execution, target));
    if (count === null) certain = { lower: total({ kind: 'lower' }), upper: total({ kind: 'upper' }) };
    return count;
  };
  const count = isDeep ? null : countOrBound();
  if (count !== null) return count;
  // This condenses each closure from the vertices that reach it.
  if (isDeep)
    legs.reduce((from, { traversal, weight }, index) => {
      const trace = traversal.trace(from);
      return index + 1 < legs.length ? vectors.multiply(trace.ends(), weight) : from;
    }, start);

  const sketch: Crossing = { kind: 'sketch', passes: 1, random };
  const worth = legs.reduceRight(
    (vector: Vector, { traversal, weight }) =>
      walker.walk(traversal.parts, vectors.multiply(vector, weight), true, traversal.leap(sketch)),
    ONES,
  );
  const sketched = vectors.sum(vectors.multiply(start, worth));
  if (sketched === 0) return 0;
  const [first, ...others] = legs;
  const sample = first.traversal.sampler(start);
  const replicate = (): number =>
    total({ kind: 'sample', random }, vectors.multiply(sample(), first.weight), others);
  const replicates: number[] = [];
  for (let isBounded = !isDeep; ;) {
    replicates.push(execution.scope(replicate));
    const { lower, upper } = certain;
    const interval = replicateInterval(replicates, DRAWS);
    const isTight = errorOf({ estimate: sketched, lower, upper }) <= wantedError(target);
    const isSampled =
      !isTight && interval.upper < Infinity && interval.lower <= upper && interval.upper >= lower;
    const bounds = isSampled
      ? { lower: Math.max(lower, interval.lower), upper: Math.min(upper, interval.upper) }
      : certain;
    const note = `Closures were sampled from ${(replicates.length * DRAWS).toLocaleString('en')} starting points, drawn by how much each reaches.`;
    const estimate = { ...bounds, estimate: interval.estimate, confidence: isSampled ? SAMPLED : 1, note };
    yield estimate;
    const isDue = target.kind === 'REFINE' && errorOf(estimate) <= wantedError(target);
    const isLate = !isBounded && replicates.length >= EARLY_REPLICATES;
    const exact = isDue ? exactly(() => true) : isLate ? countOrBound() : null;
    if (exact !== null) return exact;
    isBounded ||= isLate;
  }
}
