// Crosses a closure of plain edges by a breadth-first search from each source. Where few pairs are joined, as in
// trees of replies or of places, that costs less than laying the graph out to condense it. Where many are, it runs
// out of the steps that it was allowed, and returns -1. Marks are numbered as in vertex-set.ts, and never cleared.
import { Doubles, Ints, given } from './arrays';
import { spend } from './host';
import { Adjacency, endOf, runOf, startOf } from './neighbours';
import { originOf } from './runs';
import { addEntry, valueAt } from './vector';

@unmanaged
class Reach {
  /** The address of each label's adjacency. */
  lanes: Ints;
  laneCount: i32;
  /** The most edges in a path. */
  depth: i32;
  /** Whether a source that comes back to itself is left out. */
  skipsSelf: i32;
  /** In units of `CHARGE` steps, shared by all threads. */
  allowed: i32;
  /** Written only so that `fetchAhead` is not compiled away. */
  fetched: i32;
}

const CHARGE = 256;
/** Until a search has met this many, a word of bits and its own list say which, and no mark is read. */
const FEW = 12;
const AHEAD = 32;
let base = 0;
let steps = 0;

/** Pays for the steps so far. False if there were too many. */
function charge(reach: Reach): bool {
  const units = steps / CHARGE;
  steps -= units * CHARGE;
  spend(units * CHARGE);
  return atomic.sub<i32>(changetype<usize>(reach), units, offsetof<Reach>('allowed')) >= units;
}

@inline
function holds(queue: Ints, size: i32, vertex: i32): bool {
  let found = 0;
  for (let i = 0; i < size; i++) found |= <i32>(queue[i] == vertex);
  return found != 0;
}

/** Reads where the next sources' first edges lead on to. These reads do not wait for each other, as a search's do. */
function fetchAhead(reach: Reach, sources: Ints, start: i32, end: i32): void {
  let sum = 0;
  for (let l = 0; l < reach.laneCount; l++) {
    const adjacency = changetype<Adjacency>(reach.lanes[l]);
    if (adjacency.shift != 0 || adjacency.span < 1 << 16) continue;
    const offsets = adjacency.offsets;
    const far = adjacency.far;
    const first = adjacency.first;
    const last = <u32>adjacency.span;
    for (let i = start; i < end; i++) {
      const next = far[offsets[<i32>min(<u32>(sources[i] - first), last - 1)]];
      sum += far[offsets[<i32>min(<u32>(next - first), last - 1)]];
    }
  }
  if (sum == -1) reach.fetched = sum;
}

/** Lists in `queue` what one source reaches, and returns how many, or -1. */
@inline
function search(reach: Reach, source: i32, slotOf: Ints, queue: Ints): i32 {
  const lanes = reach.lanes;
  const laneCount = reach.laneCount;
  const skipped = reach.skipsSelf ? source : -1;
  const first = base;
  let size = 0;
  let sieve: u64 = 0;
  let work = steps;
  for (let vertex = source, next = 0, levelEnd = 0, left = reach.depth; ; vertex = queue[next++]) {
    for (let l = 0; l < laneCount; l++) {
      const adjacency = changetype<Adjacency>(lanes[l]);
      const run = runOf(adjacency, vertex);
      const end = endOf(run);
      let k = startOf(run);
      work += end - k + 1;
      for (const far = adjacency.far; k < end; k++) {
        const to = far[k];
        if (to == skipped) continue;
        if (size < FEW) {
          const bit = (<u64>1) << <u64>((to * <i32>0x9e3779b1) >>> 26);
          if (sieve & bit && holds(queue, size, to)) continue;
          sieve |= bit;
          queue[size++] = to;
          if (size == FEW) for (let i = 0; i < FEW; i++) slotOf[queue[i]] = first + i;
          continue;
        }
        const slot = slotOf[to] - first;
        if (<u32>slot < <u32>size && queue[slot] == to) continue;
        slotOf[to] = first + size;
        queue[size++] = to;
      }
    }
    if (work >= 4 * CHARGE) {
      steps = work;
      if (!charge(reach)) return -1;
      work = steps;
    }
    if (next == size) break;
    if (next == levelEnd) {
      if (--left == 0) break;
      levelEnd = size;
    }
  }
  steps = work;
  base = first + size;
  return size;
}

/**
 * A block of a sweep over `sources`. Writes to `out` the sum of `x` over what each reaches; with no `x`, how many
 * that is.
 */
export function pullReach(
  start: i32, end: i32, slotOf: Ints, queue: Ints,
  reach: Reach, sources: Ints, x: Doubles, xFirst: i32, xLength: i32, out: Doubles,
): f64 {
  steps = 0;
  for (let i = start; i < end; i++) {
    if ((i & (AHEAD - 1)) == 0) fetchAhead(reach, sources, i, min(i + AHEAD, end));
    const size = search(reach, sources[i], slotOf, queue);
    if (size < 0) return -1;
    let total = given(x) ? 0 : <f64>size;
    if (given(x)) for (let k = 0; k < size; k++) total += valueAt(x, xFirst, xLength, queue[k]);
    out[i] = total;
  }
  return 0;
}

/**
 * Adds each source's weight to all that it reaches: in a dense vector from `yFirst`, or, if `ySlots` is given, in a
 * sparse one, whose size it returns.
 */
export function pushReach(
  reach: Reach, sources: Ints, weights: Doubles, count: i32, slotOf: Ints, queue: Ints,
  ySlots: Ints, yIds: Ints, yValues: Doubles, yFirst: i32,
): i32 {
  const y = originOf(yValues, yFirst);
  let entries = 0;
  steps = 0;
  for (let i = 0; i < count; i++) {
    if ((i & (AHEAD - 1)) == 0) fetchAhead(reach, sources, i, min(i + AHEAD, count));
    const weight = weights[i];
    const size = weight == 0 ? 0 : search(reach, sources[i], slotOf, queue);
    if (size < 0) return -1;
    if (given(ySlots)) for (let k = 0; k < size; k++) entries = addEntry(ySlots, yIds, yValues, entries, queue[k], weight);
    else for (let k = 0; k < size; k++) y[queue[k]] = y[queue[k]] + weight;
  }
  return entries;
}
