// Follows edges from a batch of sources at once, a hop at a time (as a vectorised database does: Boncz, Zukowski and
// Nes, 2005). A search from one source waits on each miss of the cache and each short loop's end. Here every loop is
// long and has hardly a branch. A pair is a vertex and a tag, whose low bits say which source of the batch led there:
// its owner. A pair whose vertex is -1 has been dropped. Loops take four pairs at a time, and may run past a list's end.
import { Bytes, Ints } from './arrays';
import { Adjacency, endOf, runInBucket, startOf } from './neighbours';

export const OWNER_BITS = 10;
export const MAX_OWNERS = 1 << OWNER_BITS;
export const OWNER = MAX_OWNERS - 1;
/** The most pairs in a list. A batch that needs more is tried again with fewer sources. */
export const ROOM = 8192;
/** Batches are sized to make about so many, which stay in the nearest cache. */
const WANTED = 1024;
/** The bytes of a column of ints. It has room for a copy past the end, and keeps out of the last one's cache sets. */
export const COLUMN = 4 * (ROOM + 272);
export const CELL_BITS = 14;

// Where things lie in a batch. The runs are three columns: start, length, and the place of the pair.
const AT_SHUFFLES = 0;
const AT_RUNS = 256;
const AT_LISTS = AT_RUNS + 3 * COLUMN;
export const AT_LINKS = AT_LISTS + 6 * COLUMN;
export const AT_CELLS = AT_LINKS + COLUMN;

@unmanaged
export class Pairs {
  @inline get vertices(): Ints {
    return changetype<Ints>(this);
  }
  @inline get tags(): Ints {
    return changetype<Ints>(changetype<usize>(this) + COLUMN);
  }
}

/** Scratch memory of `batchBytes`, with three lists and a table (see pair-table.ts). */
@unmanaged
export class Batch {
  @inline list(which: i32): Pairs {
    return changetype<Pairs>(changetype<usize>(this) + AT_LISTS + 2 * COLUMN * which);
  }
  /** A column that is free between hops. */
  @inline get spare(): Ints {
    return changetype<Ints>(changetype<usize>(this) + AT_RUNS);
  }
  /** Writes the `chosen` of four ints, and returns where the next goes. */
  @inline append(to: usize, four: v128, chosen: i32): usize {
    v128.store(to, v128.swizzle(four, v128.load(changetype<usize>(this) + (<usize>chosen << 4), AT_SHUFFLES)));
    return to + (<usize>popcnt(chosen) << 2);
  }
}

export function batchBytes(): i32 {
  return AT_CELLS + (2 << CELL_BITS);
}

/** Writes, for each choice among four ints, the shuffle that moves those to the front. */
export function prepareBatch(batch: Batch): void {
  for (let chosen = 0; chosen < 16; chosen++) {
    const shuffle = changetype<Ints>(changetype<usize>(batch) + AT_SHUFFLES + 16 * chosen);
    for (let rest = chosen, k = 0; k < 4; rest &= rest - 1) shuffle[k++] = 0x03020100 + 0x04040404 * (ctz(rest) & 3);
  }
}

/** The sources for the next batch, after `count` of them made so many pairs, or -1 for too many. */
@inline
export function nextWidth(count: i32, pairs: i32): i32 {
  return max(1, pairs < 0 ? count >> 2 : min(MAX_OWNERS, min(4 * count, (count * WANTED) / max(pairs, 1))));
}

/** Lists the runs of some pairs that are not empty, and returns where that list ends. For a label with shift 0. */
function listRuns(batch: usize, adjacency: Adjacency, list: Pairs, start: i32, end: i32): usize {
  const first = i32x4.splat(adjacency.first);
  const last = i32x4.splat(adjacency.span - 1);
  const offsets = i32x4.splat(changetype<i32>(adjacency.offsets));
  const ends = i32x4.splat(end);
  let places = i32x4.add(i32x4.splat(start), i32x4(0, 1, 2, 3));
  let to = batch + AT_RUNS;
  for (let at = changetype<usize>(list.vertices.from(start)), past = at + 4 * (end - start); at < past; at += 16) {
    const wanted = i32x4.sub(v128.load(at), first);
    const within = i32x4.min_u(wanted, last);
    const addresses = i32x4.add(offsets, i32x4.shl(within, 2));
    const a = v128.load64_lane(i32x4.extract_lane(addresses, 1), v128.load64_zero(i32x4.extract_lane(addresses, 0)), 1);
    const b = v128.load64_lane(i32x4.extract_lane(addresses, 3), v128.load64_zero(i32x4.extract_lane(addresses, 2)), 1);
    const starts = v128.shuffle<i32>(a, b, 0, 2, 4, 6);
    const lengths = i32x4.sub(v128.shuffle<i32>(a, b, 1, 3, 5, 7), starts);
    const isThere = v128.and(i32x4.eq(wanted, within), i32x4.gt_s(ends, places));
    const chosen = i32x4.bitmask(v128.and(isThere, i32x4.neg(lengths)));
    const shuffle = v128.load(batch + (<usize>chosen << 4), AT_SHUFFLES);
    v128.store(to, v128.swizzle(starts, shuffle));
    v128.store(to, v128.swizzle(lengths, shuffle), COLUMN);
    v128.store(to, v128.swizzle(places, shuffle), 2 * COLUMN);
    to += <usize>popcnt(chosen) << 2;
    places = i32x4.add(places, i32x4.splat(4));
  }
  return to;
}

/** The same for a rare label. */
function listRareRuns(batch: usize, adjacency: Adjacency, list: Pairs, start: i32, end: i32): usize {
  let to = batch + AT_RUNS;
  for (let i = start; i < end; i++) {
    const vertex = list.vertices[i];
    const place = vertex - adjacency.first;
    if (<u32>place >= <u32>adjacency.span) continue;
    const bucket = load<i64>(changetype<usize>(adjacency.offsets.from(place >> adjacency.shift)));
    const run = runInBucket(adjacency.near, bucket, vertex);
    const length = endOf(run) - startOf(run);
    store<i32>(to, startOf(run));
    store<i32>(to, length, COLUMN);
    store<i32>(to, i, 2 * COLUMN);
    to += <usize>(length != 0) << 2;
  }
  return to;
}

/**
 * Appends to the `size` pairs of `out` the neighbours of those from `start` up to `end` of a list, and returns the new
 * size, or -1 if there is no room. With `skipsLoops`, the pair for a loop is dropped. A run past `longest` is left out,
 * and its owner is marked in `putOff`.
 */
export function follow(
  batch: Batch, adjacency: Adjacency, skipsLoops: bool, list: Pairs, start: i32, end: i32, out: Pairs, size: i32,
  longest: i32, putOff: Bytes,
): i32 {
  if (adjacency.span == 0) return size;
  const runs = changetype<usize>(batch) + AT_RUNS;
  const past = adjacency.shift == 0
    ? listRuns(changetype<usize>(batch), adjacency, list, start, end)
    : listRareRuns(changetype<usize>(batch), adjacency, list, start, end);
  v128.store(past, i32x4.splat(0), COLUMN);
  let sums = i32x4.splat(0);
  for (let at = runs; at < past; at += 16) {
    if (v128.any_true(i32x4.gt_s(v128.load(at, COLUMN), i32x4.splat(longest)))) {
      for (let one = at; one < at + 16; one += 4) {
        if (load<i32>(one, COLUMN) <= longest) continue;
        store<i32>(one, 0, COLUMN);
        putOff[list.tags[load<i32>(one, 2 * COLUMN)] & OWNER] = 1;
      }
    }
    sums = i32x4.add(sums, i32x4.min_s(v128.load(at, COLUMN), i32x4.splat(ROOM + 1)));
  }
  const total = i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1) + i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3);
  if (total > ROOM - size) return -1;
  const far = changetype<usize>(adjacency.far);
  const from = changetype<usize>(list);
  const to = changetype<usize>(out.vertices.from(size));
  if (skipsLoops) copyLoopless(far, runs, past, from, to);
  else if (8 * total <= 3 * <i32>(past - runs)) copyNarrow(far, runs, past, from, to);
  else copyWide(far, runs, past, from, to);
  return size + total;
}

// Most runs are short, so each is copied in a fixed number of moves. These are exported only so that each is compiled
// apart, with all its values in registers.
export function copyNarrow(far: usize, runs: usize, past: usize, list: usize, to: usize): void {
  copyRuns(far, runs, past, list, to, 16, false);
}
export function copyWide(far: usize, runs: usize, past: usize, list: usize, to: usize): void {
  copyRuns(far, runs, past, list, to, 48, false);
}
export function copyLoopless(far: usize, runs: usize, past: usize, list: usize, to: usize): void {
  copyRuns(far, runs, past, list, to, 48, true);
}

@inline
function copyRuns(far: usize, runs: usize, past: usize, list: usize, to: usize, bytes: usize, skipsLoops: bool): void {
  for (; runs < past; runs += 4) {
    const pair = list + (load<u32>(runs, 2 * COLUMN) << 2);
    const tags = v128.load32_splat(pair, COLUMN);
    const own = skipsLoops ? v128.load32_splat(pair) : tags;
    const from = far + (load<u32>(runs) << 2);
    const length = <usize>load<u32>(runs, COLUMN) << 2;
    copySome(from, to, tags, own, bytes, skipsLoops);
    if (length > bytes) for (let done = bytes; done < length; done += bytes) copySome(from + done, to + done, tags, own, bytes, skipsLoops);
    to += length;
  }
}

@inline
function copySome(from: usize, to: usize, tags: v128, own: v128, bytes: usize, skipsLoops: bool): void {
  v128.store(to, kept(v128.load(from), own, skipsLoops));
  v128.store(to, tags, COLUMN);
  if (bytes == 16) return;
  v128.store(to, kept(v128.load(from, 16), own, skipsLoops), 16);
  v128.store(to, tags, COLUMN + 16);
  v128.store(to, kept(v128.load(from, 32), own, skipsLoops), 32);
  v128.store(to, tags, COLUMN + 32);
}

@inline
function kept(four: v128, own: v128, skipsLoops: bool): v128 {
  return skipsLoops ? v128.or(four, i32x4.eq(four, own)) : four;
}
