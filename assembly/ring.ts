// Counts a cycle through each root by a hash join on batches of roots (see batch.ts). Two routes of plain hops leave
// the root and meet. The ends of one are put in the table, and those of the other are looked up. A root with a hub on
// its way is left to the search, which can probe a hub's edges. So are roots whose paths crowd, which the search merges.
import { Bytes, Doubles, Ints, given } from './arrays';
import { Batch, OWNER, OWNER_BITS, Pairs, ROOM, follow, nextWidth } from './batch';
import { spend } from './host';
import { addPairs, clearTable, findPair, listProbes } from './pair-table';
import { Route } from './route';
import { resume } from './search';

const HUB = 256;
/** Roots are crowded if each has more pairs than this in a list, or more that land on another in the table. */
const CROWD = 1024;
const CLASHES = 96;
/** After a crowded batch, this many times its roots are left to the search before another is tried. */
const RESPITE = 32;
/** The list that is in the table. The other two take turns on the way. */
const KEPT = 2;

/** A hop, and then the step, if any, that weighs the vertex in `slot`. */
@unmanaged
class Leg {
  hop: Route;
  guards: usize;
  slot: Ints;
}

/** Laid out by src/executor/ring.ts. */
@unmanaged
class Ring {
  /** The legs of the route that is put in the table, and then those of the other. */
  legs: usize;
  keptCount: i32;
  legCount: i32;
  batch: Batch;
  /** A tag's high bits are a place here. Place 0 holds 1, and then weighed lists take turns at two halves. */
  weights: Doubles;
  /** The weight of each pair in the table, with all that equal it. */
  sums: Doubles;
  /** By owner. */
  entries: Ints;
  roots: Ints;
  counts: Doubles;
  putOff: Bytes;
  isKept: Bytes;
  /** The most pairs in any list of this batch. */
  peak: i32;
  clashes: i32;
  /** How many roots are still to be left to the search. */
  respite: i32;
}

/** Drops the pairs that weigh nothing, and returns how many are left. */
function weighPairs(ring: Ring, leg: Leg, list: Pairs, size: i32, half: i32): i32 {
  const weights = ring.weights;
  let kept = 0;
  for (let i = 0; i < size; i++) {
    const tag = list.tags[i];
    const place = 1 + half * ROOM + kept;
    list.vertices[kept] = leg.slot[0] = list.vertices[i];
    const weight = resume(leg.guards, weights[tag >> OWNER_BITS]);
    weights[place] = weight;
    list.tags[kept] = (tag & OWNER) | (place << OWNER_BITS);
    kept += <i32>(weight != 0);
  }
  return kept;
}

/** Follows some legs from the pairs in list 0. Returns how many pairs that makes in `last`, or -1 for too many. */
function walk(ring: Ring, firstLeg: i32, endLeg: i32, size: i32, last: Pairs): i32 {
  const batch = ring.batch;
  for (let at = 0, half = 0; at < endLeg - firstLeg; at++) {
    const leg = changetype<Leg>(ring.legs + <usize>(firstLeg + at) * offsetof<Leg>());
    const next = firstLeg + at + 1 == endLeg ? last : batch.list(~at & 1);
    let made = 0;
    for (let l = 0; l < leg.hop.laneCount; l++) {
      const lane = leg.hop.lane(l);
      spend(size);
      made = follow(batch, lane.adjacency, given(lane.filter), batch.list(at & 1), 0, size, next, made, HUB, ring.putOff);
      if (made < 0) return -1;
    }
    spend(made);
    ring.peak = max(ring.peak, made);
    size = leg.guards == 0 ? made : weighPairs(ring, leg, next, made, (half ^= 1));
  }
  return size;
}

function keep(ring: Ring, size: i32): void {
  const list = ring.batch.list(KEPT);
  const weights = ring.weights;
  const sums = ring.sums;
  const isKept = ring.isKept;
  for (let i = 0; i < size; i++) {
    const tag = list.tags[i];
    sums[i] = weights[tag >> OWNER_BITS];
    isKept[tag & OWNER] = 1;
  }
  clearTable(ring.batch);
  ring.clashes = addPairs(ring.batch, list, 0, size, sums);
}

function lookUp(ring: Ring, list: Pairs, size: i32): void {
  const batch = ring.batch;
  const counts = ring.counts;
  const probes = listProbes(batch, list, size);
  ring.clashes += probes;
  for (let k = 0; k < probes; k++) {
    const probe = batch.spare[k];
    const vertex = list.vertices[probe >> 16];
    const tag = list.tags[probe >> 16];
    const found = findPair(batch, batch.list(KEPT), probe & 0xffff, vertex, tag);
    if ((found | vertex) >= 0) counts[tag & OWNER] = counts[tag & OWNER] + ring.sums[found] * ring.weights[tag >> OWNER_BITS];
  }
}

/** Counts from the first so many `roots`. False if they make too many pairs. */
function join(ring: Ring, count: i32): bool {
  const batch = ring.batch;
  const list = batch.list(0);
  ring.peak = count;
  ring.counts.clear(count);
  memory.fill(changetype<usize>(ring.putOff), 0, count);
  memory.fill(changetype<usize>(ring.isKept), 0, count);
  for (let owner = 0; owner < count; owner++) {
    list.vertices[owner] = ring.roots[owner];
    list.tags[owner] = owner;
  }
  let size = walk(ring, 0, ring.keptCount, count, batch.list(KEPT));
  if (size < 0) return false;
  keep(ring, size);
  size = 0;
  for (let owner = 0; owner < count; owner++) {
    list.vertices[size] = ring.roots[owner];
    list.tags[size] = owner;
    size += ring.isKept[owner] & ~ring.putOff[owner];
  }
  const last = batch.list((ring.legCount - ring.keptCount) & 1);
  size = walk(ring, ring.keptCount, ring.legCount, size, last);
  if (size >= 0) lookUp(ring, last, size);
  return size >= 0;
}

/** As `searchEach` in search.ts, whose `step` counts the same from the vertex in `root`. */
export function joinEach(
  ring: Ring, step: usize, root: Ints, ids: Ints, values: Doubles, first: i32, end: i32, out: Doubles, base: i32,
): f64 {
  let total: f64 = 0;
  for (let width = 64, wasCrowded = false; first < end; ) {
    let count = 0;
    let next = first;
    for (; next < end && count < width; next++) {
      ring.entries[count] = next;
      ring.roots[count] = given(ids) ? ids[next] : base + next;
      count += <i32>(!given(values) || values[next] != 0);
    }
    let isJoined = false;
    if (ring.respite > 0) ring.respite -= count;
    else {
      isJoined = join(ring, count);
      width = nextWidth(count, isJoined ? ring.peak : -1);
      if (!isJoined && count > 1) continue;
      // One crowded root may be the only one, so it takes two batches in a row.
      const isCrowded = !isJoined || ring.peak > CROWD * count || ring.clashes > CLASHES * count;
      if (isCrowded && wasCrowded) ring.respite = RESPITE * count;
      wasCrowded = isCrowded;
    }
    if (given(out)) out.from(first).clear(next - first);
    for (let owner = 0; owner < count; owner++) {
      const entry = ring.entries[owner];
      const value = given(values) ? values[entry] : 1;
      let product = value * ring.counts[owner];
      if (!isJoined || ring.putOff[owner]) {
        root[0] = ring.roots[owner];
        spend(4);
        product = resume(step, value);
      } else if (product != product && ring.counts[owner] == 0) product = 0;
      if (given(out)) out[entry] = product;
      total += product;
    }
    first = next;
  }
  return total;
}
