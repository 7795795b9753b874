// Samples how many different pairs some walks join. Both kernels draw edges at the golden ratio's multiples, so any
// first few are spread evenly, and weigh each draw by the inverse of its chance (Hansen and Hurwitz, 1943).
import { Bytes, Doubles, Ints } from './arrays';
import { spend } from './host';
import { Adjacency, endOf, narrowed, runOf, startOf } from './neighbours';

const MAX_DRAWS = 2048;
/** Finding a run, or a vertex in one, costs as much as reading this many neighbours. */
const RUN_COST = 8;
/** The most middle vertices that are tried for one pair. */
const MIDDLES = 64;

/** Few enough places are each drawn once. */
@inline
function placeOf(draw: i32, count: i32): i32 {
  return count <= MAX_DRAWS
    ? <i32>((<i64>draw * 1_000_003) % count)
    : <i32>((<u64>(<u32>(draw + 1) * 0x9e3779b9) * <u64>count) >> 32);
}

@inline
function sizeOf(run: i64): i32 {
  return endOf(run) - startOf(run);
}

/**
 * The different pairs that `first` and then `second` join, as a share of those paths: the mean of 1 ÷ the paths
 * between the ends of one. `first` has the places [low, low + count), and `back` is `second` the other way.
 */
export function sampleOverlap(
  first: Adjacency, low: i32, count: i32, second: Adjacency, back: Adjacency, budget: i32,
): f64 {
  let paths: f64 = 0;
  let pairs: f64 = 0;
  for (let draw = 0, work = 0; draw < min(count, MAX_DRAWS) && work < budget; draw++, work += RUN_COST) {
    const place = low + placeOf(draw, count);
    const middle = first.far[place];
    const onward = runOf(second, middle);
    if (sizeOf(onward) == 0) continue;
    const end = second.far[startOf(onward) + <i32>((<u32>(draw * 0x632be5ab) >> 4) % <u32>sizeOf(onward))];
    const out = runOf(first, first.near[place]);
    const into = runOf(back, end);
    const isOutShort = sizeOf(out) < sizeOf(into);
    const short = isOutShort ? out : into;
    const long = isOutShort ? into : out;
    const shortFar = isOutShort ? first.far : back.far;
    const longFar = isOutShort ? back.far : first.far;
    let ways = <f64>sizeOf(narrowed(first.far, out, middle)) * <f64>sizeOf(narrowed(back.far, into, middle));
    const gap = (sizeOf(short) + MIDDLES - 1) / MIDDLES;
    for (let k = startOf(short) + draw % gap; k < endOf(short); k += gap, work += RUN_COST) {
      if (shortFar[k] != middle) ways += <f64>gap * <f64>sizeOf(narrowed(longFar, long, shortFar[k]));
    }
    paths += <f64>sizeOf(onward);
    pairs += <f64>sizeOf(onward) / ways;
  }
  spend(budget);
  return paths > 0 ? pairs / paths : 1;
}

/** Queues the neighbours that `seen` lacks `bit` for, up to `room` in all, and returns the new size. */
@inline
function visit(step: Adjacency, run: i64, bit: i32, seen: Bytes, queue: Ints, size: i32, room: i32): i32 {
  for (let k = startOf(run); k < endOf(run) && size < room; k++) {
    const vertex = step.far[k];
    if (seen[vertex] & bit) continue;
    seen[vertex] = seen[vertex] | bit;
    queue[size++] = vertex;
  }
  return size;
}

/**
 * Searches breadth first, for up to `depth` edges, from the sources of drawn edges. An edge is of either step, or with
 * `alternates`, of each in turn, and then only whole rounds count. `secondCount` is 0 unless a walk may start by
 * `second`. Writes the pairs joined to `out[0]`, and to `out[1]` the searches done, or 0 if one took half the budget
 * and was cut short. `seen` is zeros, and is left so. `queue` has `budget` places.
 */
export function sampleNeighbourhoods(
  first: Adjacency, firstLow: i32, firstCount: i32, second: Adjacency, secondLow: i32, secondCount: i32,
  alternates: bool, depth: i32, budget: i32, seen: Bytes, queue: Ints, out: Doubles,
): void {
  const count = firstCount + secondCount;
  let sum: f64 = 0;
  let draws = 0;
  let isCut = false;
  for (let work = 0; draws < min(count, MAX_DRAWS) && work < budget && !isCut; draws++) {
    const place = placeOf(draws, count);
    const source = place < firstCount ? first.near[firstLow + place] : second.near[secondLow + place - firstCount];
    const limit = work + (budget >> 1);
    let reached = 0;
    let size = 1;
    queue[0] = source;
    for (let level = 0, head = 0; level < depth && head < size && !isCut; level++) {
      const isSecond = alternates && (level & 1) == 1;
      const step = isSecond ? second : first;
      const end = size;
      for (; head < end && !isCut; head++) {
        const run = runOf(step, queue[head]);
        size = visit(step, run, isSecond ? 2 : 1, seen, queue, size, budget);
        work += RUN_COST + sizeOf(run);
        if (secondCount > 0) {
          const other = runOf(second, queue[head]);
          size = visit(second, other, 1, seen, queue, size, budget);
          work += RUN_COST + sizeOf(other);
        }
        isCut = work > limit;
      }
      if (isSecond || !alternates) reached += size - end;
    }
    for (let k = 0; k < size; k++) seen[queue[k]] = 0;
    const degree = sizeOf(runOf(first, source)) + (secondCount > 0 ? sizeOf(runOf(second, source)) : 0);
    sum += <f64>reached / <f64>degree;
  }
  spend(budget);
  out[0] = (sum / <f64>draws) * <f64>count;
  out[1] = isCut ? 0 : <f64>draws;
}
