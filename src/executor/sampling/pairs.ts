// Estimates `start × closure × end` with no set-up, by drawing a start and an end and asking whether they are joined
// (assembly/meet.ts). Each draw is 0 or 1, so the interval is Chernoff's. It narrows quickly where there is a giant
// component, which is just where searching from each start is slow.
import { SAMPLED } from '../../answer/count.ts';
import { nodesOf } from '../../query/path.ts';
import type { Repeat } from '../../query/tree.ts';
import { automatonOf, firstEdges, type Automaton } from '../../traversal/automaton.ts';
import { boundedMeanInterval } from '../../traversal/interval.ts';
import { shiftFor } from '../../traversal/product.ts';
import { ONES, type Vector } from '../../traversal/vector.ts';
import type { Execution } from '../execution.ts';
import { packClosure, ROUTE_FIELDS, type Address } from '../records.ts';
import { Urn } from './draws.ts';
import { errorOf, SLICE_MS, wantedError, type Estimate, type Target } from './goal.ts';

/** With fewer joined pairs than this, only guaranteed bounds are given. */
const MIN_JOINED = 12;
/** A search that finds this many nodes is in a large component. */
const FAR = 1000;
/** Searches that visit more nodes than this for each pair, and a few pairs more, have no short way to meet. */
const NODES_PER_PAIR = 8000;
const SPARE_PAIRS = 8;
/** As in assembly/meet.ts. */
const GAVE_UP = -2;
/** An estimate that would still be wider than this at the time limit gives way to condensing. */
const USEFUL_ERROR = 0.15;

/** The starts of some random first edges. */
function probesOf({ walker, random }: Execution, repeat: Repeat, count: number): number[] {
  const lanes = firstEdges(repeat)
    .flatMap((edge) => walker.lanes(edge, false))
    .filter(({ low, high }) => low < high);
  return Array.from({ length: lanes.length > 0 ? count : 0 }, (_, probe) => {
    const { near, low, high } = lanes[probe % lanes.length];
    return near[low + Math.floor(random() * (high - low))];
  });
}

/** Whether searches from a few starts all run out soon, so that very many can be drawn. */
export function isShallow(execution: Execution, repeat: Repeat): boolean {
  if (!nodesOf(repeat).some((node) => node.kind === 'repeat' && node.max > 8)) return true;
  return execution.scope(() => {
    const route = packClosure(execution, null, automatonOf(repeat, false));
    return probesOf(execution, repeat, 16).every(
      (start) => execution.heap.kernels.growClosure(route, start, 4 * FAR) < 4 * FAR,
    );
  });
}

/** Searches along an automaton from both ends, which say where they met. */
function searchesOf(
  execution: Execution,
  automaton: Automaton,
): { meet(from: number, to: number, limit: number, hub?: Address[]): number; visited: number } {
  const { kernels } = execution.heap;
  const accepting = automaton.accept << shiftFor(execution.walker, automaton);
  const [ahead, behind] = [false, true].map((isReversed) =>
    packClosure(execution, null, automaton, isReversed),
  );
  return {
    visited: 0,
    meet(from, to, limit, hub = []) {
      const [into, outOf] = [0, 1].map((side) => hub[side]?.[ROUTE_FIELDS.set] ?? 0);
      const node = kernels.meet(
        ahead,
        behind,
        from,
        accepting | to,
        into,
        outOf,
        Math.min(limit, 2 ** 31 - 1),
      );
      this.visited += kernels.growClosure(ahead, from, 0) + kernels.growClosure(behind, accepting | to, 0);
      return node;
    },
  };
}

/** Whether a short search leads back to any of a few starts, as it does in a giant component. */
function hasCycles(execution: Execution, repeat: Repeat): boolean {
  const limit = Math.ceil(10 * Math.sqrt(execution.vectors.length));
  return execution.scope(() => {
    const searches = searchesOf(execution, automatonOf({ ...repeat, min: 1, max: Infinity }, false));
    return probesOf(execution, repeat, 8).some((start) => searches.meet(start, start, limit) >= 0);
  });
}

/** `start × repeat × end`. */
type Pairs = [start: Vector, repeat: Repeat, end: Vector];

/** Samples for as long as that is better than condensing. Returns whether it gave up because each search is long. */
export function* refinePairs(
  execution: Execution,
  pairs: Pairs,
  target: Target,
  share: number,
  condenseMs: number,
): Generator<Estimate, boolean> {
  if (!hasCycles(execution, pairs[1])) {
    execution.walker.giantless.add(pairs[1]);
    return true;
  }
  const sample = pairSampler(execution, pairs);
  for (let spentMs = SLICE_MS; ; spentMs += SLICE_MS) {
    const estimate = sample(SLICE_MS);
    if (!estimate) return true;
    yield estimate;
    const leftMs = share * execution.remainingMs;
    const errorAfter = (ms: number): number => errorOf(estimate) * Math.sqrt(spentMs / (spentMs + ms));
    const goesOn =
      condenseMs > leftMs
        ? errorAfter(leftMs) <= USEFUL_ERROR
        : target.kind === 'SAMPLE' && errorAfter(condenseMs / 4) <= wantedError(target);
    if (spentMs >= 3 * SLICE_MS && !goesOn) return false;
  }
}

/** Returns what draws for some more time, and gives the estimate so far: null if the searches are too long. */
export function pairSampler(
  execution: Execution,
  [start, repeat, end]: Pairs,
): (ms: number) => Estimate | null {
  const { vectors, walker, random, heap } = execution;
  // As a loop it has half the states, but cannot tell a cycle from a walk of no steps.
  const automaton = automatonOf(repeat, true);
  const searches = searchesOf(execution, automaton);
  const sides = [true, false].map((isReversed) => packClosure(execution, null, automaton, isReversed));
  let cycles: typeof searches | undefined;
  const [starts, ends] = [start, end].map((vector, side) => {
    // A vertex that cannot go round once is joined to none, and would only widen the interval.
    const rounds = repeat.min > 0 ? walker.walk([repeat.path], ONES, side === 0, () => ONES) : ONES;
    const weights = vector.values ? vectors.multiply(vector, vectors.indicator(rounds)) : rounds;
    const { ids, values } = weights.values ? vectors.toSparse(weights) : weights;
    const urn = new Urn(vector.values && values, ids?.length ?? vectors.length, random);
    return { total: urn.total, draw: () => (ids ? ids[urn.draw()] : urn.draw()) };
  });
  const most = starts.total * ends.total;
  let [draws, joined, hub] = [0, 0, -1];
  const marked = (node: number, size: number): boolean =>
    sides.map((side) => heap.kernels.growClosure(side, node, size)).every((held) => held >= size);
  return (ms) => {
    for (
      const until = performance.now() + ms;
      most > 0 && (draws % 4 > 0 || performance.now() < until);
      draws++
    ) {
      const [from, to, limit] = [
        starts.draw(),
        ends.draw(),
        NODES_PER_PAIR * (draws + SPARE_PAIRS) - searches.visited,
      ];
      const node =
        from === to
          ? (cycles ??= searchesOf(execution, automatonOf(repeat, false))).meet(from, to, limit)
          : searches.meet(from, to, limit, hub < 0 ? [] : sides);
      if (node === GAVE_UP) return null;
      joined += Number(node >= 0);
      if (hub < 0 && node >= 0 && from !== to && marked(node, FAR)) hub = node;
      // A search ends the sooner the more is marked, so marking gets as much work as searching does.
      if (hub >= 0 && draws % 8 === 0) marked(hub, Math.min(FAR + searches.visited / 2, 2 ** 30));
    }
    execution.tick();
    const { estimate, lower, upper } = boundedMeanInterval(joined / Math.max(draws, 1), draws);
    const note = `The closure was sampled on ${draws.toLocaleString('en')} pairs of a start and an end.`;
    if (joined < MIN_JOINED)
      return { estimate: estimate * most, lower: Math.min(joined, 1), upper: most, confidence: 1, note };
    return {
      estimate: estimate * most,
      lower: lower * most,
      upper: upper * most,
      confidence: SAMPLED,
      note,
    };
  };
}
