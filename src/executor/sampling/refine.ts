// The `SAMPLE` method. Each sum over vertices in a plan is counted exactly if that is quick, and otherwise estimated
// ever more closely, the widest first. Their intervals are put together as the plan puts their counts together.
import { point } from '../../answer/count.ts';
import { isAnchored } from '../../planner/cost.ts';
import type { Total, Weight } from '../../planner/plan.ts';
import { nodesOf } from '../../query/path.ts';
import type { Repeat } from '../../query/tree.ts';
import { looksQuick } from '../../traversal/lazy-closure.ts';
import { TooSlow, type Execution } from '../execution.ts';
import { clamped, hasSearch, holds, Rounded, Weigher } from '../weights.ts';
import { legsOf, refineClosures } from './closures.ts';
import { whileWorthIt, type Estimate, type Refinement, type Target } from './goal.ts';
import { isShallow, refinePairs } from './pairs.ts';
import { refineSearch } from './roots.ts';
import { asSearch, isHard, remainderOf } from './spine.ts';

type Leaf = Total & { kind: 'vertices' };

/** A closure is condensed at least this fast, whatever its shape. */
const EDGES_PER_MS = 3000;
/** Past this, an estimate comes before a closure is condensed, however much time there is. */
const EARLY_MS = 100;

/** The sums that are worth sampling. */
export function hardLeavesOf(total: Total): Leaf[] {
  if (total.kind === 'product') return total.parts.flatMap(hardLeavesOf);
  if (total.kind === 'sum') return total.terms.flatMap(({ of }) => hardLeavesOf(of));
  if (total.kind === 'clamp') return total.clamp === 'optional' ? hardLeavesOf(total.of) : [];
  return total.kind === 'vertices' && isHard(total.weight) ? [total] : [];
}

/** Whether each search in it would be sampled, and none have to be finished before the first draw. */
export function drawsThrough(total: Total): boolean {
  const isOpen = (weight: Weight): boolean => {
    if (!hasSearch(weight)) return true;
    if (!isHard(weight)) return false;
    if (weight.kind === 'search')
      return (
        weight.core.every((factor) => factor.kind !== 'weight' || !hasSearch(factor.weight)) &&
        weight.steps.every((step) => step.kind !== 'scan' || step.lookup !== null)
      );
    if (weight.kind === 'product') return weight.parts.every(isOpen);
    if (weight.kind === 'sum') return weight.terms.every(({ of }) => isOpen(of));
    return weight.kind === 'clamp' ? isOpen(weight.of) : weight.kind === 'branch' && isOpen(weight.weight);
  };
  if (total.kind === 'product') return total.parts.every(drawsThrough);
  if (total.kind === 'sum') return total.terms.every(({ of }) => drawsThrough(of));
  return total.kind !== 'vertices' || isOpen(total.weight);
}

/** Ends with the exact count, if it is not stopped first. Any number from `enough` up will do for that. */
export function* refineTotal(execution: Execution, total: Total, target: Target, enough: number): Refinement {
  const leaves = hardLeavesOf(total);
  const known = new Map<Total, Estimate>();
  const open = new Map<Leaf, Refinement>();
  const advance = (leaf: Leaf, refinement: Refinement): void => {
    const next = refinement.next();
    const [before, now] = [known.get(leaf), next.done ? { ...point(next.value), confidence: 1 } : next.value];
    if (next.done) open.delete(leaf);
    else open.set(leaf, refinement);
    known.set(leaf, before ? better(before, now) : now);
  };
  const estimateOf = (part: Total): Estimate => {
    let estimate = known.get(part);
    if (estimate) return estimate;
    if (hardLeavesOf(part).length > 0) return combined(part, estimateOf);
    known.set(
      part,
      (estimate = {
        ...point(new Weigher(execution).count(part, part === total ? enough : Infinity)),
        confidence: 1,
      }),
    );
    return estimate;
  };
  leaves.forEach((leaf, index) =>
    advance(
      leaf,
      refineLeaf(
        execution,
        leaf,
        target,
        1 / (leaves.length - index + open.size),
        leaf === total ? enough : Infinity,
      ),
    ),
  );
  while (open.size > 0) {
    yield estimateOf(total);
    // A slice may be too short for any kernel to look at the clock.
    execution.tick();
    const widthOf = ([leaf]: [Leaf, Refinement]): number =>
      Math.min(estimateOf(leaf).upper - estimateOf(leaf).lower, Number.MAX_VALUE) * execution.random();
    advance(
      ...[...open].map((entry) => ({ entry, width: widthOf(entry) })).sort((a, b) => b.width - a.width)[0]
        .entry,
    );
  }
  return estimateOf(total).estimate;
}

/** The later of two estimates, unless it is from a new way of sampling, which starts wide. */
function better(before: Estimate, now: Estimate): Estimate {
  const wayOf = ({ note }: Estimate): string | undefined => note?.replace(/[\d,]/g, '');
  if (wayOf(before) === wayOf(now) || now.upper - now.lower <= before.upper - before.lower) return now;
  return before.confidence < 1 || now.confidence < 1
    ? before
    : { ...now, lower: Math.max(before.lower, now.lower), upper: Math.min(before.upper, now.upper) };
}

function combined(total: Total, estimateOf: (part: Total) => Estimate): Estimate {
  const join = (
    a: Estimate,
    b: Estimate,
    of: (x: number, y: number) => number,
    isTurned = false,
  ): Estimate => ({
    estimate: of(a.estimate, b.estimate),
    lower: of(a.lower, isTurned ? b.upper : b.lower),
    upper: of(a.upper, isTurned ? b.lower : b.upper),
    confidence: Math.min(a.confidence, b.confidence),
    note: a.note ?? b.note,
  });
  if (total.kind === 'product')
    return total.parts.map(estimateOf).reduce((a, b) => join(a, b, (x, y) => x * y || 0));
  if (total.kind === 'clamp')
    return join(estimateOf(total.of), estimateOf(total.of), (count) => clamped(count, total.clamp));
  if (total.kind !== 'sum') return estimateOf(total);
  const isSigned = total.terms.some(({ sign }) => sign < 0);
  const sum = total.terms.reduce(
    (soFar: Estimate, { sign, of }) => {
      const term = estimateOf(of);
      if (isSigned && term.lower > Number.MAX_SAFE_INTEGER) throw new Rounded();
      return join(soFar, term, (x, y) => x + sign * y, sign < 0);
    },
    { ...point(0), confidence: 1 },
  );
  return { ...sum, lower: Math.max(sum.lower, 0) };
}

function* refineLeaf(
  execution: Execution,
  { weight, variable }: Leaf,
  target: Target,
  share: number,
  enough: number,
): Refinement {
  const keepGoing = whileWorthIt(execution, target);
  if (isAnchored(weight) && !hasSearch(weight)) {
    try {
      return new Weigher(execution, { keepGoing }).count({ kind: 'vertices', variable, weight });
    } catch (error) {
      if (!(error instanceof TooSlow)) throw error;
    }
  }
  const remainder = remainderOf(execution, weight, variable);
  const bySearch = (): Refinement =>
    refineSearch(
      execution,
      asSearch(remainder.rest, remainder.variable),
      remainder.start,
      target,
      share,
      enough,
    );
  if (hasSearch(remainder.rest)) return yield* bySearch();

  const repeats = repeatsOf(remainder.rest).filter((repeat) => !looksQuick(execution.walker, repeat));
  const condenseMs = edgesOf(execution, repeats) / EDGES_PER_MS;
  const isLarge = condenseMs > Math.min(share * execution.remainingMs, EARLY_MS);
  if (isLarge && repeats.every((repeat) => isShallow(execution, repeat))) return yield* bySearch();
  let chain;
  try {
    chain = legsOf(execution, remainder.rest, remainder.start, keepGoing);
  } catch (error) {
    if (!(error instanceof TooSlow)) throw error;
    return yield* bySearch();
  }
  const [repeat, ...others] = chain.legs.flatMap(({ traversal }) => traversal.parts);
  const isDeep =
    isLarge &&
    others.length === 0 &&
    repeat?.kind === 'repeat' &&
    (yield* refinePairs(execution, [chain.start, repeat, chain.legs[0].weight], target, share, condenseMs));
  return yield* refineClosures(execution, chain.start, chain.legs, target, isDeep);
}

function repeatsOf(weight: Weight): Repeat[] {
  const repeats: Repeat[] = [];
  holds(weight, (part) => {
    if (part.kind === 'branch') repeats.push(...nodesOf(part.path).filter((node) => node.kind === 'repeat'));
    return false;
  });
  return repeats;
}

function edgesOf({ graph }: Execution, repeats: Repeat[]): number {
  const labels = repeats.flatMap(nodesOf).flatMap((node) => (node.kind === 'edge' ? node.labels : []));
  return labels.reduce((sum, label) => sum + graph.catalog.labels[label].count, 0);
}
