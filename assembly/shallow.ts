// Crosses a closure of plain edges by breadth-first searches, a batch of sources at a time (see batch.ts). Where few
// pairs are joined, as in trees of replies or of places, that costs less than laying the graph out to condense it. Where
// many are, it runs out of the steps that it was allowed, and returns -1.
import { Bytes, Doubles, Ints, given } from './arrays';
import { Batch, follow, nextWidth } from './batch';
import { spend } from './host';
import { Adjacency, endOf, runOf, startOf } from './neighbours';
import { addPairs, clearTable } from './pair-table';
import { originOf } from './runs';
import { Scratch } from './scratch';
import { addEntry } from './vector';

@unmanaged
class Reach {
  /** The address of each label's adjacency. */
  lanes: Ints;
  laneCount: i32;
  /** The most edges in a path. */
  depth: i32;
  /** Whether a source that comes back to itself is left out. */
  skipsSelf: i32;
  /** In units of `CHARGE` steps, shared by all threads. A step is one pair of a batch, made or followed. */
  allowed: i32;
}

const CHARGE = 256;
const UNLIMITED = i32.MAX_VALUE;
/** What it costs in steps to start a level of a batch, and to visit a vertex or an edge outside a batch. */
const LEVEL_STEPS = 16;
const ALONE_STEPS = 3;
const ALIKE = 16;
const FIRST_WIDTH = 64;
const TOO_MANY = -1;
const TOO_SLOW = -2;

/** Marks are numbered as in vertex-set.ts, and never cleared. */
let base = 0;
let steps = 0;

/** What the last call of `reachFrom` found: the sources that it took, and the vertices reached, each with its source. */
let taken = 0;
let reached = changetype<Ints>(0);
/** Null for a single source. */
let owners = changetype<Ints>(0);
/** How many of those are -1, which stands for none. */
let dropped = 0;
let width = FIRST_WIDTH;

/** Pays for the steps so far. False if there were too many. */
@inline
function charge(reach: Reach, more: i32): bool {
  if ((steps += more) < 4 * CHARGE) return true;
  const units = steps / CHARGE;
  steps -= units * CHARGE;
  spend(units * CHARGE);
  return reach.allowed == UNLIMITED || atomic.sub<i32>(changetype<usize>(reach), units, offsetof<Reach>('allowed')) >= units;
}

/** Lists what some sources reach, after the sources themselves, and returns where the list ends. */
function searchBatch(reach: Reach, batch: Batch, sources: Ints, count: i32): i32 {
  const list = batch.list(0);
  const none = changetype<Doubles>(0);
  clearTable(batch);
  for (let owner = 0; owner < count; owner++) {
    list.vertices[owner] = sources[owner];
    list.tags[owner] = owner;
  }
  if (reach.skipsSelf) addPairs(batch, list, 0, count, none);
  let size = count;
  dropped = 0;
  for (let level = 0, left = reach.depth; level < size && left > 0; left--) {
    const levelEnd = size;
    let made = size;
    for (let l = 0; l < reach.laneCount; l++) {
      const lane = changetype<Adjacency>(reach.lanes[l]);
      const before = made;
      made = follow(batch, lane, false, list, level, levelEnd, list, made, i32.MAX_VALUE, changetype<Bytes>(0));
      if (!charge(reach, LEVEL_STEPS + levelEnd - level + max(made - before, 0))) return TOO_SLOW;
      if (made < 0) return TOO_MANY;
    }
    dropped += addPairs(batch, list, levelEnd, (size = made), none);
    level = levelEnd;
  }
  return size;
}

/**
 * For a source that reaches more than a batch holds. Lists that in `queue`, and returns how many it is. The sources that
 * are `left` may well reach as much, so it gets only its share of the steps, as one of up to `ALIKE`.
 */
function searchAlone(reach: Reach, source: i32, left: i32, slotOf: Ints, queue: Ints): i32 {
  const share = reach.allowed == UNLIMITED ? i64.MAX_VALUE : (<i64>reach.allowed * CHARGE) / min(left, ALIKE);
  let work: i64 = 0;
  const skipped = reach.skipsSelf ? source : -1;
  const first = base;
  let size = 0;
  for (let vertex = source, next = 0, levelEnd = 0, levels = reach.depth; ; vertex = queue[next++]) {
    for (let l = 0; l < reach.laneCount; l++) {
      const adjacency = changetype<Adjacency>(reach.lanes[l]);
      const run = runOf(adjacency, vertex);
      const far = adjacency.far;
      const more = ALONE_STEPS * min(endOf(run) - startOf(run) + 1, 1 << 28);
      work += more;
      if (!charge(reach, more)) return TOO_SLOW;
      for (let k = startOf(run), end = endOf(run); k < end; k++) {
        const to = far[k];
        const slot = slotOf[to] - first;
        if ((<u32>slot < <u32>size && queue[slot] == to) || to == skipped) continue;
        slotOf[to] = first + size;
        queue[size++] = to;
      }
    }
    if (next == size) break;
    if (work > share) return TOO_SLOW;
    if (next == levelEnd) {
      if (--levels == 0) break;
      levelEnd = size;
    }
  }
  base = first + size;
  return size;
}

/** Searches from as many of `left` sources as suits, and returns the length of `reached`, or `TOO_SLOW`. */
function reachFrom(reach: Reach, scratch: Scratch, sources: Ints, left: i32): i32 {
  let size = TOO_MANY;
  do {
    size = searchBatch(reach, scratch.batch, sources, (taken = min(width, left)));
    width = nextWidth(taken, size);
  } while (size == TOO_MANY && taken > 1);
  if (size == TOO_SLOW) return size;
  const list = scratch.batch.list(0);
  if (size < 0) dropped = 0;
  reached = size < 0 ? scratch.ids : list.vertices.from(taken);
  owners = size < 0 ? changetype<Ints>(0) : list.tags.from(taken);
  return size < 0 ? searchAlone(reach, sources[0], left, scratch.slotOf, scratch.ids) : size - taken;
}

/**
 * A block of a sweep over `sources`. Writes to `out` the sum of `x` over what each reaches; with no `x`, how many
 * that is. It returns the number of pairs, which is all that it does if there is no `out`.
 */
export function pullReach(
  start: i32, end: i32, scratch: Scratch,
  reach: Reach, sources: Ints, x: Doubles, xFirst: i32, xLength: i32, out: Doubles,
): f64 {
  let pairs: f64 = 0;
  steps = 0;
  width = FIRST_WIDTH;
  if (given(out)) out.from(start).clear(end - start);
  for (let i = start; i < end; i += taken) {
    const size = reachFrom(reach, scratch, sources.from(i), end - i);
    if (size < 0) return -1;
    pairs += <f64>(size - dropped);
    if (!given(out) || (given(x) && xLength == 0)) continue;
    const sums = out.from(i);
    const vertices = reached;
    const tags = owners;
    for (let k = 0; k < size; k++) {
      const owner = given(tags) ? tags[k] : 0;
      const place = <u32>(vertices[k] - xFirst);
      const held = given(x) ? reinterpret<i64>(x[<i32>min(place, <u32>xLength - 1)]) & -<i64>(place < <u32>xLength) : 0;
      sums[owner] = sums[owner] + (given(x) ? reinterpret<f64>(held) : <f64>(~vertices[k] >>> 31));
    }
  }
  return pairs;
}

/**
 * Adds each source's weight to all that it reaches: in a dense vector from `yFirst`, or, if `ySlots` is given, in a
 * sparse one, whose size it returns.
 */
export function pushReach(
  reach: Reach, sources: Ints, weights: Doubles, count: i32, scratch: Scratch,
  ySlots: Ints, yIds: Ints, yValues: Doubles, yFirst: i32,
): i32 {
  const y = originOf(yValues, yFirst);
  let entries = 0;
  steps = 0;
  width = FIRST_WIDTH;
  for (let i = 0; i < count; i += taken) {
    const size = reachFrom(reach, scratch, sources.from(i), count - i);
    if (size < 0) return -1;
    const vertices = reached;
    const tags = owners;
    for (let k = 0; k < size; k++) {
      if (vertices[k] < 0) continue;
      const weight = weights[i + (given(tags) ? tags[k] : 0)];
      if (!given(ySlots)) y[vertices[k]] = y[vertices[k]] + weight;
      else if (weight != 0) entries = addEntry(ySlots, yIds, yValues, entries, vertices[k], weight);
    }
  }
  return entries;
}

/** Appends to `size` ids the near ends of a label's edges that have none in any lane before `lane`. Returns the new size. */
export function listStarts(reach: Reach, lane: i32, low: i32, high: i32, ids: Ints, size: i32): i32 {
  const near = changetype<Adjacency>(reach.lanes[lane]).near;
  const start = size;
  for (let e = low, before = -1; e < high; e++) {
    const vertex = near[e];
    ids[size] = vertex;
    size += <i32>(vertex != before);
    before = vertex;
  }
  for (let l = 0; l < lane; l++) {
    const earlier = changetype<Adjacency>(reach.lanes[l]);
    const end = size;
    size = start;
    for (let i = start; i < end; i++) {
      const run = runOf(earlier, (ids[size] = ids[i]));
      size += <i32>(startOf(run) == endOf(run));
    }
    spend(end - start);
  }
  return size;
}
