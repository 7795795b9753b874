// Puts edges in order by one end, then the other, and indexes and measures the result.
// The ends are sorted by a stable radix sort, least digit first. Its digits are small enough for the counters
// to stay in the cache, and smaller still for a short list, so a label costs only its own edges.
import { Doubles, Ints, given } from './arrays';

const MAX_DIGIT_BITS = 11;

/**
 * Sorts `keys` in place, with `others` and `ids` (which may be absent) beside them, keeping the order of equals.
 * The spare arrays are as long, and `counters` has 2,048 entries.
 */
export function sortByKey(
  keys: Ints, others: Ints, ids: Ints, count: i32, spareKeys: Ints, spareOthers: Ints, spareIds: Ints, counters: Ints,
): void {
  if (count < 2) return;
  let least = keys[0];
  let most = least;
  let falls = 0;
  for (let i = 1; i < count; i++) {
    const key = keys[i];
    falls |= <i32>(key < keys[i - 1]);
    least = min(least, key);
    most = max(most, key);
  }
  if (falls == 0) return;
  const keyBits = 32 - clz(most - least);
  const widest = min(MAX_DIGIT_BITS, max(4, 32 - clz(count)));
  const passes = (keyBits + widest - 1) / widest;
  const bits = (keyBits + passes - 1) / passes;
  const mask = (1 << bits) - 1;
  for (let pass = 0; pass < passes; pass++) {
    const shift = pass * bits;
    counters.fill(0, mask + 1);
    for (let i = 0; i < count; i++) {
      const digit = ((keys[i] - least) >> shift) & mask;
      counters[digit] = counters[digit] + 1;
    }
    for (let digit = 0, total = 0; digit <= mask; digit++) {
      const size = counters[digit];
      counters[digit] = total;
      total += size;
    }
    for (let i = 0; i < count; i++) {
      const key = keys[i];
      const digit = ((key - least) >> shift) & mask;
      const place = counters[digit];
      counters[digit] = place + 1;
      spareKeys[place] = key;
      spareOthers[place] = others[i];
      if (given(ids)) spareIds[place] = ids[i];
    }
    let held = keys;
    keys = spareKeys;
    spareKeys = held;
    held = others;
    others = spareOthers;
    spareOthers = held;
    if (!given(ids)) continue;
    held = ids;
    ids = spareIds;
    spareIds = held;
  }
  if ((passes & 1) == 0) return;
  const bytes = (<usize>count) << 2;
  memory.copy(changetype<usize>(spareKeys), changetype<usize>(keys), bytes);
  memory.copy(changetype<usize>(spareOthers), changetype<usize>(others), bytes);
  if (given(ids)) memory.copy(changetype<usize>(spareIds), changetype<usize>(ids), bytes);
}

/** Writes where each bucket from `next` on starts, as far as `near[low, high)` shows. Returns the next to write. */
export function indexRuns(near: Ints, low: i32, high: i32, first: i32, shift: i32, offsets: Ints, next: i32): i32 {
  for (let k = low; k < high; k++) {
    for (const bucket = (near[k] - first) >> shift; next <= bucket; next++) offsets[next] = k;
  }
  return next;
}

/** Writes five figures of sorted edges: loops, repeats of both ends, different near ends, their most edges, and squares. */
export function measureRuns(near: Ints, far: Ints, low: i32, high: i32, figures: Doubles): void {
  let loops = 0;
  let parallels = 0;
  let ends = 0;
  let most = 0;
  let squares: i64 = 0;
  for (let k = low, degree = 0, lastNear = -1, lastFar = -1; k < high; k++) {
    const isSame = near[k] == lastNear;
    parallels += <i32>isSame & <i32>(far[k] == lastFar);
    lastNear = near[k];
    lastFar = far[k];
    loops += <i32>(lastNear == lastFar);
    ends += <i32>!isSame;
    degree = select(degree, 0, isSame) + 1;
    most = max(most, degree);
    squares += <i64>(2 * degree - 1);
  }
  figures[0] = loops;
  figures[1] = parallels;
  figures[2] = ends;
  figures[3] = most;
  figures[4] = <f64>squares;
}
