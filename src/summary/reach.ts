// How many vertices each vertex reaches through a closure, and is reached by: exactly within a budget, and
// by sampling beyond it. The budget counts work, not time, and the seed is fixed, so a build is repeatable.
import type { Heap } from '../kernels/heap.ts';
import type { Repeat } from '../query/tree.ts';
import { runBlocks, type BlockWork } from '../traversal/blocks.ts';
import { Closure } from '../traversal/closure.ts';
import { DRAWS } from '../traversal/dag.ts';
import { replicateInterval, type Interval } from '../traversal/interval.ts';
import { seededRandom } from '../traversal/random.ts';
import { ONES, type SparseVector } from '../traversal/vector.ts';
import type { Walker } from '../traversal/walker.ts';
import { ENDS, SOURCE, type End } from './features.ts';
import { keep } from './kept.ts';

export const DEFAULT_CLOSURE_BUDGET = 200_000_000;
const SKETCH_PASSES = 16;
const REPLICATES = 64;

/**
 * A sampled closure's features have a relative deviation of 1/16 (256 minima), and so has any sum of them.
 * Scaling them to the sampled total can at worst double that. This factor covers two such deviations.
 */
export const SAMPLED_SPREAD = 1.33;

export interface Reach {
  /** At each source, then (if asked for) at each target. */
  ends: SparseVector[];
  onCycles: SparseVector | null;
  /** The number of pairs, if it was sampled. */
  sampled: Interval | null;
}

/** One of `count` equal shares of a closure's work. */
export interface Share {
  index: number;
  count: number;
}

/** Some blocks of one run: the work of each by its turn, or -1 if it was left out, and what they add up to. */
interface Blocks {
  costs: Float64Array;
  out: Float64Array;
}

/** One end of a sampled closure, before it is scaled. The sources' end also samples the total. */
interface Sketch extends SparseVector {
  total: number;
  lower: Float64Array;
  upper: Float64Array;
  sampled: Interval | null;
}

/** What one share found, as plain data. It only spares `measureReach` work, and never changes its result. */
export interface ReachShare {
  /** Every `count`-th block of each run, in the order of the runs. */
  runs: Blocks[];
  /** If its blocks went over the budget: by end, the sketch that fell to this share. */
  sketches: (Sketch | null)[];
  /** Whether it left no block out before that, so that the whole must go over it too. */
  isOverBudget: boolean;
  onCycles: SparseVector | null;
}

class OverBudget extends Error {}

/** Adds the block that has this turn to `out`, and returns its work. That of the last is not needed, and is 0. */
function runBlock(heap: Heap, work: BlockWork, turn: number, out: Float64Array): number {
  let cost = 0;
  work.taken[0] = turn;
  runBlocks(heap, work, out, ({ totalWork }) => {
    cost = Math.round(totalWork / (work.starts.length - 1));
    return false;
  });
  return cost;
}

/** The exact reach at some ends, or null if the blocks so far, at any time, foretell more than the budget. */
function reachExactly(
  { vectors }: Walker,
  closure: Closure,
  ends: End[],
  budget: number,
  /** Starts a run, and gives a function that does a block and returns its work, or -1 to leave it out. */
  begin: (work: BlockWork, out: Float64Array) => (turn: number) => number,
): SparseVector[] | null {
  try {
    return ends.map((end) => {
      let left = budget;
      const run = (work: BlockWork, out: Float64Array): void => {
        const blocks = work.starts.length - 1;
        const take = begin(work, out);
        let forecast = 0;
        for (let turn = 0, done = 0, spent = 0; turn < blocks; turn++) {
          const cost = take(turn);
          if (cost < 0 || turn === blocks - 1) continue;
          forecast = ((spent += cost) / ++done) * blocks;
          if (forecast > left) throw new OverBudget();
        }
        left -= forecast;
      };
      return vectors.toSparse(closure.cross(ONES, end === SOURCE, { kind: 'exact', run }));
    });
  } catch (error) {
    if (error instanceof OverBudget) return null;
    throw error;
  }
}

function copyOf({ ids, values }: SparseVector): SparseVector {
  return { ids: keep(ids), values: keep(values) };
}

function sketchEnd({ heap, vectors }: Walker, closure: Closure, end: End, endCount: number): Sketch {
  const backward = end === SOURCE;
  // One sequence has the numbers of each end's sketch, and then those of the samples.
  const random = seededRandom(1);
  const skip = (sketches: number): unknown => Array.from({ length: sketches * SKETCH_PASSES }, random);
  skip(end);
  const sketch = closure.cross(ONES, backward, { kind: 'sketch', passes: SKETCH_PASSES, random });
  skip(endCount - end - 1);
  const replicates = (): number[] => {
    const sample = closure.sampler(ONES);
    return Array.from({ length: REPLICATES }, () => heap.scope(() => vectors.sum(sample(random))));
  };
  const sampled = backward ? replicateInterval(heap.scope(replicates), DRAWS) : null;
  const total = vectors.sum(sketch);
  const sparse = vectors.toSparse(sketch);
  const bound = (kind: 'lower' | 'upper'): Float64Array =>
    keep(vectors.valuesAt(closure.cross(ONES, backward, { kind }), sparse.ids));
  return { ...copyOf(sparse), total, lower: bound('lower'), upper: bound('upper'), sampled };
}

/** Counts a share of the blocks. If they are too costly, the first two shares sketch an end each instead. */
export function measureShare(
  walker: Walker,
  repeat: Repeat,
  budget: number,
  { index, count }: Share,
): ReachShare {
  const { heap } = walker;
  const closure = new Closure(walker, repeat, ONES);
  const onCycles = closure.onCycles();
  const runs: Blocks[] = [];
  let hasSkipped = false;
  const exact = reachExactly(walker, closure, ENDS, budget, (work, out) => {
    const blocks: Blocks = {
      costs: new Float64Array(work.starts.length - 1).fill(-1),
      out: new Float64Array(0),
    };
    const own = heap.zeroed(heap.like(out));
    runs.push(blocks);
    return (turn) => {
      const cost = turn % count === index ? runBlock(heap, work, turn, own) : -1;
      hasSkipped ||= cost < 0;
      blocks.costs[turn] = cost;
      if (turn === blocks.costs.length - 1) blocks.out = keep(own);
      return cost;
    };
  });
  return {
    runs: exact ? runs : runs.slice(0, -1),
    sketches: ENDS.map((end) =>
      !exact && end === index ? sketchEnd(walker, closure, end, ENDS.length) : null,
    ),
    isOverBudget: !exact && !hasSkipped,
    onCycles: index === 0 && onCycles ? copyOf(onCycles) : null,
  };
}

/** `shares` are for both ends and all edges, in their order. Whatever they lack is done here. */
export function measureReach(
  walker: Walker,
  repeat: Repeat,
  options: { budget: number; bothEnds: boolean; allowedEdges?: Uint8Array; shares?: ReachShare[] },
): Reach {
  const { heap } = walker;
  const { budget, shares = [] } = options;
  const ends: End[] = options.bothEnds ? ENDS : [SOURCE];
  let built: Closure | undefined;
  const closure = (): Closure => (built ??= new Closure(walker, repeat, ONES, options.allowedEdges));
  const isOverBudget = shares.some((share) => share.isOverBudget);
  const onCycles = isOverBudget ? shares[0].onCycles : closure().onCycles();
  let runCount = 0;
  const begin = (work: BlockWork, out: Float64Array): ((turn: number) => number) => {
    const known = shares.flatMap(({ runs }) => runs[runCount] ?? []);
    runCount++;
    for (const blocks of known) for (let k = 0; k < blocks.out.length; k++) out[k] += blocks.out[k];
    return (turn) =>
      known.find(({ costs }) => costs[turn] >= 0)?.costs[turn] ?? runBlock(heap, work, turn, out);
  };
  const exact = isOverBudget ? null : reachExactly(walker, closure(), ends, budget, begin);
  if (exact) return { ends: exact, onCycles, sampled: null };

  const sketches = ends.map(
    (end) => shares.at(end)?.sketches[end] ?? sketchEnd(walker, closure(), end, ends.length),
  );
  const { sampled } = sketches[SOURCE];
  const calibrated = ({ ids, values, total, lower, upper }: Sketch): SparseVector => {
    const scale = (sampled?.estimate ?? total) / total;
    const scaled = heap.like(values);
    for (let i = 0; i < values.length; i++)
      scaled[i] = Math.round(Math.min(Math.max(values[i] * scale, lower[i]), upper[i]));
    return { ids, values: scaled };
  };
  return { ends: sketches.map(calibrated), onCycles, sampled };
}
