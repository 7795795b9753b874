// Samples the closed walks of two, three and four edges, for all labels at once. A step is a degree feature: a label
// and a direction. From a sampled edge u → v, some neighbours of u are marked, and short walks from v look for them.
// Each list of neighbours is thinned evenly, and a find weighs the inverse of its chance (Horvitz and Thompson, 1952).
// Walks of four edges that meet a vertex twice are left out: pair counts give those better.
import { Bytes, Doubles, Ints } from './arrays';
import { tickAt } from './host';
import { Adjacency, endOf, narrowed, runOf, startOf } from './neighbours';

/** The most neighbours by one step that are marked, tried as a third vertex, walked through, and tried as a fourth. */
const MARKED = 64;
const THIRDS = 32;
const THROUGH = 2;
const FOURTHS = 16;
/** Finding a run costs as much as reading this many neighbours. */
const RUN_COST = 8;

/** A cycle's key has a byte for each step, plus one, with the first step lowest. This is its least spelling. */
function canonical(key: u32): u32 {
  const bits: u32 = (39 - <u32>clz(key)) & ~7;
  let reversed: u32 = 0;
  for (let rest = key; rest != 0; rest >>= 8) reversed = (reversed << 8) | ((((rest & 255) - 1) ^ 1) + 1);
  let least = key;
  for (let turn: u32 = 0; turn < bits; turn += 8) {
    key = (key >> 8) | ((key & 255) << (bits - 8));
    reversed = (reversed >> 8) | ((reversed & 255) << (bits - 8));
    least = min(least, min(key, reversed));
  }
  return least;
}

/** The slot that holds a key or is free for it, or -1 where the table is crowded. */
@inline
function slotOf(keys: Ints, mask: i32, key: i32): i32 {
  let slot = ((key * 0x9e3779b1) >>> 10) & mask;
  let tries = 16;
  for (; tries > 0 && keys[slot] != key && keys[slot] != 0; tries--) slot = (slot + 1) & mask;
  return tries > 0 ? slot : -1;
}

/** `used` has a count, and then the slots that are taken. */
function record(own: Ints, ownSums: Doubles, used: Ints, mask: i32, key: i32, weight: f64): void {
  const slot = slotOf(own, mask, key);
  if (slot < 0) return;
  if (own[slot] == 0) {
    own[slot] = key;
    used[0] = used[0] + 1;
    used[used[0]] = slot;
    ownSums.from(2 * slot).clear(2);
  }
  ownSums[2 * slot] = ownSums[2 * slot] + 1;
  ownSums[2 * slot + 1] = ownSums[2 * slot + 1] + weight;
}

/** Every so many places of a run are read, so that there are at most `most`. */
@inline
function gapOf(run: i64, most: i32): i32 {
  return (endOf(run) - startOf(run) + most - 1) / most;
}

@inline
function firstOf(run: i64, gap: i32, salt: i32): i32 {
  return startOf(run) + (gap == 1 ? 0 : (((salt + startOf(run)) * 0x9e3779b1) >>> 8) % gap);
}

/**
 * Samples the cycles that open with `step`, whose edges are at [low, high), until `budget` is spent, and returns the
 * work done. `stride` shares no factor with their number. Each cycle's slot in `keys` gets two `sums`: its finds, and
 * the share of such cycles that were looked at. `heads` (by vertex) and `own` (by slot) are zeros, and are left so.
 */
export function sampleCycles(
  adjacencies: Ints, step: i32, low: i32, high: i32, stride: i32, budget: i32, rowOffsets: Ints, rowIds: Bytes,
  width: i32, heads: Ints, marks: Ints, markWeights: Doubles, own: Ints, ownSums: Doubles, used: Ints,
  keys: Ints, sums: Doubles, mask: i32,
): i32 {
  const opening = changetype<Adjacency>(adjacencies[step]);
  const count = high - low;
  let work = 0;
  let drawn = 0;
  used[0] = 0;
  for (let place = count >> 1; drawn < count && work < budget; drawn++) {
    tickAt(drawn << 6 | 63);
    place = <i32>((<u32>place + <u32>stride) % <u32>count);
    const u = opening.near[low + place];
    const v = opening.far[low + place];
    const salt = drawn * 0x632be5ab;

    // A mark is its vertex, the step back to u, and the mark before it at that vertex. The first is number 1.
    let marked = 0;
    for (let i = rowOffsets[u]; i < rowOffsets[u + 1] && rowIds[i] < width; i++) {
      const adjacency = changetype<Adjacency>(adjacencies[rowIds[i]]);
      const back = (rowIds[i] ^ 1) + 1;
      const run = runOf(adjacency, u);
      const direct = narrowed(adjacency.far, run, v);
      const parallels = endOf(direct) - startOf(direct);
      if (parallels > 0) record(own, ownSums, used, mask, (step + 1) | (back << 8), <f64>parallels);
      const gap = gapOf(run, MARKED);
      for (let k = firstOf(run, gap, salt); k < endOf(run); k += gap) {
        const x = adjacency.far[k];
        const mark = marks.from(3 * ++marked);
        mark[0] = x;
        mark[1] = back;
        mark[2] = heads[x];
        markWeights[marked] = <f64>gap;
        heads[x] = marked;
      }
      work += 2 * RUN_COST;
    }
    work += marked;

    for (let i = rowOffsets[v]; i < rowOffsets[v + 1] && rowIds[i] < width; i++) {
      const second = changetype<Adjacency>(adjacencies[rowIds[i]]);
      const two = (step + 1) | ((rowIds[i] + 1) << 8);
      const run = runOf(second, v);
      work += RUN_COST;
      let gap = gapOf(run, THIRDS);
      for (let k = firstOf(run, gap, salt + 1); k < endOf(run); k += gap, work++) {
        for (let m = heads[second.far[k]]; m != 0; m = marks[3 * m + 2], work += 2) {
          record(own, ownSums, used, mask, two | (marks[3 * m + 1] << 16), <f64>gap * markWeights[m]);
        }
      }
      gap = gapOf(run, THROUGH);
      for (let k = firstOf(run, gap, salt + 2); k < endOf(run); k += gap) {
        const w = second.far[k];
        if (w == u) continue;
        for (let j = rowOffsets[w]; j < rowOffsets[w + 1] && rowIds[j] < width; j++) {
          const third = changetype<Adjacency>(adjacencies[rowIds[j]]);
          const three = two | ((rowIds[j] + 1) << 16);
          const onward = runOf(third, w);
          const thinning = gapOf(onward, FOURTHS);
          const weight = <f64>gap * <f64>thinning;
          work += RUN_COST;
          for (let n = firstOf(onward, thinning, salt + 3); n < endOf(onward); n += thinning, work++) {
            if (third.far[n] == v) continue;
            for (let m = heads[third.far[n]]; m != 0; m = marks[3 * m + 2], work += 2) {
              record(own, ownSums, used, mask, three | (marks[3 * m + 1] << 24), weight * markWeights[m]);
            }
          }
        }
      }
    }
    for (let m = 1; m <= marked; m++) heads[marks[3 * m]] = 0;
  }

  for (let i = 1; i <= used[0]; i++) {
    const from = used[i];
    const key = <i32>canonical(<u32>own[from]);
    const slot = slotOf(keys, mask, key);
    own[from] = 0;
    if (slot < 0) continue;
    const finds = ownSums[2 * from];
    keys[slot] = key;
    sums[2 * slot] = sums[2 * slot] + finds;
    sums[2 * slot + 1] = sums[2 * slot + 1] + (finds / ownSums[2 * from + 1]) * (<f64>drawn / <f64>count);
  }
  return work;
}
