// A hop with no filter over one label, where each vertex adds up its own run of edges (see neighbours.ts). Runs are
// short and of every length, so the loops go edge by edge and have no branch for the end of a run.
// A dense vector `x` holds the vertices from `xFirst` on, and covers every one that is read.
import { Doubles, Ints, given } from './arrays';
import { tickAt } from './host';
import { Adjacency, endOf, runOf, startOf } from './neighbours';
import { Scratch } from './scratch';

/** Where vertex 0 would be. Addresses wrap round, so that may lie before the memory's start. */
@inline
export function originOf(values: Doubles, first: i32): Doubles {
  return values.from(-first);
}

/** `sum` if the edge goes on with the run of the one before it, and else 0; plus `value`. */
@inline
function carried(sum: v128, near: Ints, edge: i32, value: v128): v128 {
  const at = changetype<usize>(near.from(edge - 1));
  return f64x2.add(v128.and(sum, i32x4.eq(v128.load32_splat(at), v128.load32_splat(at, 4))), value);
}

/**
 * A block of a sweep, from `start` up to `end` of the edges that begin at `low`. It holds whole runs. Writes `y` from
 * just past the near end of the edge before the block, up to its own last. If it `isShort`, `x` is from `packShorts`.
 */
export function pullRuns(
  start: i32, end: i32, scratch: Scratch,
  near: Ints, far: Ints, low: i32, xValues: Doubles, xFirst: i32, isShort: bool, isLoopless: bool,
  yValues: Doubles, yFirst: i32,
): f64 {
  const x = originOf(xValues, xFirst);
  const y = originOf(yValues, yFirst);
  const from = start == low ? yFirst : near[start - 1] + 1;
  y.from(from).clear(near[end - 1] + 1 - from);
  if (isLoopless) {
    const shorts = changetype<usize>(xValues) - (<usize>xFirst << 1);
    let sum = f64x2.splat(0);
    for (let e = start; e < end; e++) {
      const to = far[e];
      const value = to == near[e] ? 0 : isShort ? <f64>(<i32>load<u16>(shorts + (<usize>to << 1))) : x[to];
      sum = carried(sum, near, e, f64x2.splat(value));
      y[near[e]] = f64x2.extract_lane(sum, 0);
    }
    return 0;
  }
  if (isShort) {
    const shorts = changetype<usize>(xValues) - (<usize>xFirst << 1);
    let total: i64 = 0;
    for (let e = start, before = -1; e < end; e++) {
      const vertex = near[e];
      total = (total & -<i64>(vertex == before)) + <i64>load<u16>(shorts + (<usize>far[e] << 1));
      y[(before = vertex)] = <f64>total;
    }
    return 0;
  }
  let sum = f64x2.splat(0);
  for (let e = start; e < end; e++) {
    sum = carried(sum, near, e, v128.load64_zero(changetype<usize>(x.from(far[e]))));
    y[near[e]] = f64x2.extract_lane(sum, 0);
  }
  return 0;
}

/** Writes each value in 16 bits, and returns whether they all fit. */
export function packShorts(values: Doubles, count: i32, shorts: usize): bool {
  // Adding 2^52 leaves a whole number in the low bits.
  const shifter = f64x2.splat(4503599627370496.0);
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    const a = v128.load(changetype<usize>(values.from(i)));
    const b = v128.load(changetype<usize>(values.from(i)), 16);
    const kept = v128.or(shifter, i64x2.splat(0xffff));
    const first = v128.and(f64x2.add(a, shifter), kept);
    const second = v128.and(f64x2.add(b, shifter), kept);
    if (v128.any_true(v128.or(f64x2.ne(f64x2.sub(first, shifter), a), f64x2.ne(f64x2.sub(second, shifter), b)))) return false;
    store<i64>(shorts + (<usize>i << 1), i64x2.extract_lane(v128.shuffle<u16>(first, second, 0, 4, 8, 12, 0, 0, 0, 0), 0));
  }
  for (; i < count; i++) {
    if (!(values[i] >= 0 && values[i] <= 0xffff) || floor(values[i]) != values[i]) return false;
    store<u16>(shorts + (<usize>i << 1), <i32>values[i]);
  }
  return true;
}

/** `pullRuns` as a sparse vector, whose size it returns. With no `x`, the degrees. */
export function listRuns(
  near: Ints, far: Ints, low: i32, high: i32, xValues: Doubles, xFirst: i32, ids: Ints, values: Doubles,
): i32 {
  const x = originOf(xValues, xFirst);
  let sum = f64x2.splat(0);
  let last = -1;
  for (let e = low, before = -1; e < high; e++) {
    tickAt(e);
    const vertex = near[e];
    sum = carried(sum, near, e, f64x2.splat(given(xValues) ? x[far[e]] : 1));
    last += <i32>(vertex != before);
    ids[last] = before = vertex;
    values[last] = f64x2.extract_lane(sum, 0);
  }
  return last + 1;
}

@inline
function twoDegrees(offsets: Ints, i: i32): v128 {
  const at = changetype<usize>(offsets.from(i));
  return f64x2.convert_low_i32x4_s(i32x4.sub(v128.load64_zero(at, 4), v128.load64_zero(at)));
}

/** From the offsets of `count` vertices. May write one entry past the end. */
export function listDegrees(offsets: Ints, count: i32, out: Doubles): void {
  for (let i = 0; i < count; i += 2) v128.store(changetype<usize>(out.from(i)), twoDegrees(offsets, i));
}

/** The sum of each value times its degree. Zero times an overflow is zero. */
export function dotDegrees(offsets: Ints, values: Doubles, count: i32): f64 {
  let sum = f64x2.splat(0);
  let i = 0;
  for (; i + 2 <= count; i += 2) {
    const product = f64x2.mul(twoDegrees(offsets, i), v128.load(changetype<usize>(values.from(i))));
    sum = f64x2.add(sum, v128.and(product, f64x2.eq(product, product)));
  }
  const degree = i < count ? offsets[i + 1] - offsets[i] : 0;
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1) + (degree == 0 ? 0 : values[i] * <f64>degree);
}

/** The edges of every `step`th of these vertices. */
export function countRuns(adjacency: Adjacency, ids: Ints, count: i32, step: i32): i32 {
  let total = 0;
  for (let i = 0; i < count; i += step) {
    const run = runOf(adjacency, ids[i]);
    total += endOf(run) - startOf(run);
  }
  return total;
}

/** `dotDegrees` for a sparse vector. */
export function sumRuns(adjacency: Adjacency, ids: Ints, values: Doubles, count: i32): f64 {
  let total: f64 = 0;
  for (let i = 0; i < count; i++) {
    tickAt(i);
    const run = runOf(adjacency, ids[i]);
    const product = values[i] * <f64>(endOf(run) - startOf(run));
    if (product == product) total += product;
  }
  return total;
}
