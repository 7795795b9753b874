// Finds a giant strong component as giant.ts does, but in the graph's own lists of edges, so that the edges inside it
// need never be laid out. A mark is a byte of all ones, and place 0 of the marks takes the writes that are not wanted.
import { Ints } from './arrays';

@inline
function spread(from: i32, to: i32, marks: usize, before: i32): void {
  store<u8>(marks + <usize>((to - before) & <i32>load<i8>(marks + <usize>(from - before))), 0xff);
}

/** Marks the `to` end of each edge whose `from` end is marked. `marks` starts at the vertex `before` the first. */
export function spreadMarks(fromEnds: Ints, toEnds: Ints, low: i32, high: i32, marks: usize, before: i32): void {
  let from = fromEnds.from(low);
  let to = toEnds.from(low);
  for (let fours = (high - low) >> 2; fours > 0; fours--, from = from.from(4), to = to.from(4)) {
    spread(from.ahead(0), to.ahead(0), marks, before);
    spread(from.ahead(1), to.ahead(1), marks, before);
    spread(from.ahead(2), to.ahead(2), marks, before);
    spread(from.ahead(3), to.ahead(3), marks, before);
  }
  for (let k = 0; k < ((high - low) & 3); k++) spread(from[k], to[k], marks, before);
}

/** How many vertices have both marks, which are written to `both`, with place 0 cleared. `length` is a multiple of 16. */
export function meetMarks(a: usize, b: usize, length: i32, both: usize): i32 {
  let count = 0;
  store<u8>(a, 0);
  for (let at: usize = 0; at < <usize>length; at += 16) {
    const met = v128.and(v128.load(a + at), v128.load(b + at));
    v128.store(both + at, met);
    count += popcnt(i8x16.bitmask(met));
  }
  return count;
}

/** Lists the marked vertices, and returns how many. There must be room for one more. */
export function listMarked(marks: usize, before: i32, length: i32, ids: Ints): i32 {
  let size = 0;
  for (let place = 1; place < length; place++) {
    ids[size] = before + place;
    size -= <i32>load<i8>(marks + <usize>place);
  }
  return size;
}

/** Appends the edges that have an end which is not marked, and returns the new size. There must be room for one more. */
export function listEdgesOutside(
  near: Ints, far: Ints, low: i32, high: i32, marks: usize, before: i32, outNear: Ints, outFar: Ints, size: i32,
): i32 {
  const origin = marks - <usize>before;
  for (let e = low; e < high; e++) {
    const from = (outNear[size] = near[e]);
    const to = (outFar[size] = far[e]);
    size += 1 + (<i32>load<i8>(origin + <usize>from) & <i32>load<i8>(origin + <usize>to));
  }
  return size;
}

export function fillAt(ids: Ints, count: i32, value: i32, out: Ints): void {
  for (let i = 0; i < count; i++) out[ids[i]] = value;
}
