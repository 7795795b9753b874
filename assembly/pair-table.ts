// A hash table of the pairs in one list of a batch (see batch.ts), by owner and vertex. A cell holds the place of the
// last pair that fell there, plus 1, and each pair links to the one before it. The table is large enough that most
// cells are empty, so a loop with no branch settles nearly every pair, and only the others are compared.
import { Doubles, Ints, given } from './arrays';
import { AT_CELLS, AT_LINKS, Batch, CELL_BITS, COLUMN, OWNER, Pairs } from './batch';

@inline
export function clearTable(batch: Batch): void {
  memory.fill(changetype<usize>(batch) + AT_CELLS, 0, 2 << CELL_BITS);
}

@inline
function linksOf(batch: Batch): Ints {
  return changetype<Ints>(changetype<usize>(batch) + AT_LINKS);
}

/** The addresses of four pairs' cells. */
@inline
function cellsOf(cells: v128, pairs: usize): v128 {
  const owners = v128.and(v128.load(pairs, COLUMN), i32x4.splat(OWNER));
  const mixed = i32x4.mul(i32x4.add(v128.load(pairs), i32x4.mul(owners, i32x4.splat(0x85ebca6b))), i32x4.splat(0x9e3779b1));
  return i32x4.add(cells, i32x4.shl(i32x4.shr_u(mixed, 32 - CELL_BITS), 1));
}

@inline
function link(cell: usize, at: usize, place: i32): void {
  store<i32>(at, <i32>load<u16>(cell));
  store<u16>(cell, place + 1);
}

/** Puts the pairs from `start` up to `end` in the table. It is exported only so that it is compiled apart. */
export function linkPairs(batch: Batch, list: Pairs, start: i32, end: i32): void {
  const cells = i32x4.splat(changetype<i32>(batch) + AT_CELLS);
  let pairs = changetype<usize>(list.vertices.from(start));
  let links = changetype<usize>(linksOf(batch).from(start));
  for (; start + 4 <= end; start += 4, pairs += 16, links += 16) {
    const four = cellsOf(cells, pairs);
    link(i32x4.extract_lane(four, 0), links, start);
    link(i32x4.extract_lane(four, 1), links + 4, start + 1);
    link(i32x4.extract_lane(four, 2), links + 8, start + 2);
    link(i32x4.extract_lane(four, 3), links + 12, start + 3);
  }
  for (; start < end; start++, pairs += 4, links += 4) link(i32x4.extract_lane(cellsOf(cells, pairs), 0), links, start);
  v128.store(links, i32x4.splat(0));
}

/** The place of a pair in the table's list, looking from the link `next` on, or -1. */
@inline
export function findPair(batch: Batch, list: Pairs, next: i32, vertex: i32, tag: i32): i32 {
  while (next != 0 && ((list.vertices[next - 1] ^ vertex) | ((list.tags[next - 1] ^ tag) & OWNER)) != 0) next = linksOf(batch)[next - 1];
  return next - 1;
}

/**
 * Puts the pairs from `start` up to `end` in the table, drops those that it holds already, and returns how many that
 * was. If there are `sums`, by place, a dropped pair's is added to that of the one that stays.
 */
export function addPairs(batch: Batch, list: Pairs, start: i32, end: i32, sums: Doubles): i32 {
  const links = linksOf(batch);
  linkPairs(batch, list, start, end);
  const places = batch.spare;
  const count = listLinked(batch, start, end);
  let dropped = 0;
  for (let k = 0; k < count; k++) {
    const place = places[k];
    let next = links[place];
    // No link leads to a dropped pair, so a pair that comes many times makes no long chain.
    if (list.vertices[next - 1] < 0) links[place] = next = links[next - 1];
    const found = findPair(batch, list, next, list.vertices[place], list.tags[place]);
    if (found < 0) continue;
    list.vertices[place] = -1;
    if (given(sums)) sums[found] = sums[found] + sums[place];
    dropped++;
  }
  return dropped;
}

/** Lists in the spare column the places that link to another. */
@inline
function listLinked(batch: Batch, start: i32, end: i32): i32 {
  let to = changetype<usize>(batch.spare);
  let places = i32x4.add(i32x4.splat(start), i32x4(0, 1, 2, 3));
  for (let at = changetype<usize>(linksOf(batch).from(start)), past = at + 4 * (end - start); at < past; at += 16) {
    to = batch.append(to, places, i32x4.bitmask(i32x4.neg(v128.load(at))));
    places = i32x4.add(places, i32x4.splat(4));
  }
  return <i32>(to - changetype<usize>(batch.spare)) >> 2;
}

/**
 * Lists in the spare column the pairs of another list whose cells are not empty, and returns how many. Each is its
 * place above 16 bits of link. It is exported only so that it is compiled apart.
 */
export function listProbes(batch: Batch, list: Pairs, size: i32): i32 {
  const cells = i32x4.splat(changetype<i32>(batch) + AT_CELLS);
  const ends = i32x4.splat(size << 16);
  let to = changetype<usize>(batch.spare);
  let places = i32x4(0, 1 << 16, 2 << 16, 3 << 16);
  for (let at = changetype<usize>(list), past = at + 4 * size; at < past; at += 16) {
    const four = cellsOf(cells, at);
    let links = v128.load16_lane(i32x4.extract_lane(four, 0), i32x4.splat(0), 0);
    links = v128.load16_lane(i32x4.extract_lane(four, 1), links, 2);
    links = v128.load16_lane(i32x4.extract_lane(four, 2), links, 4);
    links = v128.load16_lane(i32x4.extract_lane(four, 3), links, 6);
    to = batch.append(to, v128.or(places, links), i32x4.bitmask(v128.and(i32x4.neg(links), i32x4.gt_s(ends, places))));
    places = i32x4.add(places, i32x4.splat(4 << 16));
  }
  return <i32>(to - changetype<usize>(batch.spare)) >> 2;
}
