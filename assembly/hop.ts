// One hop: a vector times the adjacency matrix of the edges in [low, high), added to the output.
// `near` and `far` give each edge's two ends in the direction of travel. A dense vector scans the edges;
// a sparse one visits only its vertices' runs in one label's adjacency.
import { Doubles, Ints, given } from './arrays';
import { Test, passes } from './filter';
import { tickAt } from './host';
import { Adjacency, edgeAt, endOf, runOf, startOf } from './neighbours';
import { originOf } from './runs';
import { Scratch } from './scratch';
import { addEntry, placeOf, valueAt } from './vector';

const SLICE = 1 << 16;

/** `x` has `xLength` vertices from `xFirst`, each 1 if it is not given. `y` starts at `yFirst`, and has every far end. */
export function hopDense(
  near: Ints, far: Ints, low: i32, high: i32, filter: Test,
  x: Doubles, xFirst: i32, xLength: i32, yValues: Doubles, yFirst: i32,
): void {
  const y = originOf(yValues, yFirst);
  for (let first = low; first < high; first += SLICE) {
    const last = min(first + SLICE, high);
    tickAt(last - first - 1);
    for (let e = first; e < last; e++) {
      const place = near[e] - xFirst;
      if (<u32>place >= <u32>xLength || (given(filter) && !passes(filter, e))) continue;
      const to = far[e];
      y[to] = y[to] + (given(x) ? x[place] : 1);
    }
  }
}

/** `hopDense` with no filter, where `x` has every near end. */
export function pushEdges(near: Ints, far: Ints, low: i32, high: i32, xValues: Doubles, xFirst: i32, yValues: Doubles, yFirst: i32): void {
  const x = originOf(xValues, xFirst);
  const y = originOf(yValues, yFirst);
  let from = near.from(low);
  let to = far.from(low);
  for (let fours = (high - low) >> 2; fours > 0; fours--, from = from.from(4), to = to.from(4)) {
    y.add(to.ahead(0), x[from.ahead(0)]);
    y.add(to.ahead(1), x[from.ahead(1)]);
    y.add(to.ahead(2), x[from.ahead(2)]);
    y.add(to.ahead(3), x[from.ahead(3)]);
  }
  for (let k = 0; k < ((high - low) & 3); k++) y.add(to[k], x[from[k]]);
}

@inline
function twoProducts(x: Doubles, near: Ints, z: Doubles, far: Ints): v128 {
  const product = f64x2.mul(x.two(near.ahead(0), near.ahead(1)), z.two(far.ahead(0), far.ahead(1)));
  return v128.and(product, f64x2.eq(product, product));
}

/**
 * A block of a sweep over edges: the sum of `x` at each one's near end times `z` at its far end. They have all those
 * ends. Zero times an overflow is zero.
 */
export function dotEdges(
  start: i32, end: i32, scratch: Scratch, near: Ints, far: Ints, xValues: Doubles, xFirst: i32, zValues: Doubles, zFirst: i32,
): f64 {
  const x = originOf(xValues, xFirst);
  const z = originOf(zValues, zFirst);
  let from = near.from(start);
  let to = far.from(start);
  let sum = f64x2.splat(0);
  for (let fours = (end - start) >> 2; fours > 0; fours--, from = from.from(4), to = to.from(4))
    sum = f64x2.add(sum, f64x2.add(twoProducts(x, from, z, to), twoProducts(x, from.from(2), z, to.from(2))));
  let total = f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
  for (let k = 0; k < ((end - start) & 3); k++) {
    const product = x[from[k]] * z[to[k]];
    if (product == product) total += product;
  }
  return total;
}

/** The sum of what `hopDense` would add, without writing it. `x` has every near end. */
export function hopTotal(near: Ints, low: i32, high: i32, xValues: Doubles, xFirst: i32): f64 {
  const x = originOf(xValues, xFirst);
  let even: f64 = 0;
  let odd: f64 = 0;
  let e = low;
  for (; e + 2 <= high; e += 2) {
    even += x[near[e]];
    odd += x[near[e + 1]];
  }
  return even + odd + (e < high ? x[near[e]] : 0);
}

/** Returns the new size of the output. */
export function hopSparse(
  adjacency: Adjacency, filter: Test,
  ids: Ints, values: Doubles, count: i32, slotOf: Ints, outIds: Ints, outValues: Doubles, size: i32,
): i32 {
  const far = adjacency.far;
  let steps = 0;
  for (let i = 0; i < count; i++) {
    const value = values[i];
    if (value == 0) continue;
    const run = runOf(adjacency, ids[i]);
    for (let k = startOf(run), end = endOf(run); k < end; k++) {
      tickAt(steps++);
      if (given(filter) && !passes(filter, edgeAt(adjacency, ids[i], run, k))) continue;
      size = addEntry(slotOf, outIds, outValues, size, far[k], value);
    }
  }
  return size;
}

/** Adds 1 to a sparse vector for each loop, and returns its new size. */
export function addLoops(near: Ints, far: Ints, low: i32, high: i32, slotOf: Ints, ids: Ints, values: Doubles, size: i32): i32 {
  for (let first = low; first < high; first += 4) {
    tickAt((first - low) >> 2);
    const same = i32x4.eq(v128.load(changetype<usize>(near.from(first))), v128.load(changetype<usize>(far.from(first))));
    if (!v128.any_true(same)) continue;
    for (let e = first; e < min(first + 4, high); e++) if (near[e] == far[e]) size = addEntry(slotOf, ids, values, size, near[e], 1);
  }
  return size;
}

/** Adds to a set the near ends at which `x` is not zero, and returns its new size. */
export function collectEnds(
  near: Ints, low: i32, high: i32, x: Doubles, xFirst: i32, xLength: i32, slotOf: Ints, ids: Ints, size: i32,
): i32 {
  for (let e = low; e < high; e++) {
    tickAt(e);
    const vertex = near[e];
    if ((given(x) && valueAt(x, xFirst, xLength, vertex) == 0) || placeOf(slotOf, ids, size, vertex) >= 0) continue;
    slotOf[vertex] = size;
    ids[size++] = vertex;
  }
  return size;
}
