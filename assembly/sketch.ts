// Estimates, for every component of a DAG at once, the total weight below it (Cohen, 1997).
// Each component draws an exponential rank at a rate equal to its weight. The least rank in a set is then
// exponential at the set's total weight, however its members overlap, so k independent minima give the
// unbiased estimate (k - 1) / their sum, with a relative deviation of 1 / sqrt(k - 2) on any graph.
// One pass carries 16 minima, a byte each, so that an arc costs one instruction. The rounding is a tenth of a rank.
import { Doubles, Ints } from './arrays';
import { tickAt } from './host';

@inline
function scramble(x: v128): v128 {
  x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 16)), i32x4.splat(0x7feb352d));
  x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 15)), i32x4.splat(<i32>0x846ca68b));
  return v128.xor(x, i32x4.shr_u(x, 16));
}

/** Four standard exponentials, each as n ln 2 - ln(1 - v) with n geometric and v uniform below a half. */
@inline
function exponentials(counter: v128): v128 {
  const random = scramble(counter);
  const v = f32x4.mul(f32x4.convert_i32x4_s(v128.or(i32x4.shr_u(random, 1), i32x4.splat(1))), f32x4.splat(2.3283064e-10));
  const s = f32x4.div(v, f32x4.sub(f32x4.splat(2), v));
  const square = f32x4.mul(s, s);
  const series = f32x4.add(f32x4.splat(2), f32x4.mul(square, f32x4.add(f32x4.splat(0.6666667), f32x4.mul(square, f32x4.splat(0.43)))));
  const coins = v128.or(random, i32x4.splat(1 << 16));
  const lowestBit = f32x4.convert_i32x4_s(v128.and(coins, i32x4.neg(coins)));
  const n = f32x4.convert_i32x4_s(i32x4.sub(i32x4.shr_u(lowestBit, 23), i32x4.splat(127)));
  return f32x4.add(f32x4.mul(s, series), f32x4.mul(n, f32x4.splat(0.6931472)));
}

/** A rank is kept as a byte: the exponent and the first two bits of its float, counted from 2^-12. */
const LEAST_CODE = (127 - 12) << 2;

@inline
function codesOf(mean: v128, counter: v128): v128 {
  return i32x4.sub(i32x4.shr_u(f32x4.mul(mean, exponentials(counter)), 21), i32x4.splat(LEAST_CODE));
}

/** The middle of the ranks that have each of four codes. */
@inline
function ranksOf(codes: v128): v128 {
  return v128.or(i32x4.shl(i32x4.add(codes, i32x4.splat(LEAST_CODE)), 21), i32x4.splat(1 << 20));
}

@inline
function sumOfRanks(codes: v128): f64 {
  const low = i16x8.extend_low_i8x16_u(codes);
  const high = i16x8.extend_high_i8x16_u(codes);
  const lanes = f32x4.add(
    f32x4.add(ranksOf(i32x4.extend_low_i16x8_u(low)), ranksOf(i32x4.extend_high_i16x8_u(low))),
    f32x4.add(ranksOf(i32x4.extend_low_i16x8_u(high)), ranksOf(i32x4.extend_high_i16x8_u(high))),
  );
  return <f64>(f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1) + f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3));
}

/** Adds to `sums` the 16 least ranks below each component. Ranks are in units of 1 / `scale`. `rows` has 16 bytes each. */
export function sketchPass(
  offsets: Ints, heads: Ints, count: i32, weights: Doubles, scale: f64, seed: i32, rows: usize, sums: Doubles,
): void {
  const salt = scramble(i32x4.add(i32x4.splat(seed), i32x4(0, 0x3c6ef372, 0x78dde6e4, 0x1715609d)));
  // The last code stands for no rank at all.
  const none = i8x16.splat(-1);
  const greatest = i8x16.splat(-2);
  for (let component = 0; component < count; component++) {
    tickAt(component);
    let least = none;
    for (let arc = offsets[component], end = offsets[component + 1]; arc < end; arc++)
      least = i8x16.min_u(least, v128.load(rows + (<usize>heads[arc] << 4)));
    sums[component] = sums[component] + (i8x16.extract_lane_u(least, 0) == 255 ? Infinity : sumOfRanks(least));

    if (weights[component] != 0) {
      const mean = f32x4.splat(<f32>min(scale / weights[component], 1e30));
      const counter = v128.xor(salt, scramble(i32x4.add(i32x4.splat(component << 2), i32x4(0, 1, 2, 3))));
      const own = i8x16.narrow_i16x8_u(
        i16x8.narrow_i32x4_s(codesOf(mean, counter), codesOf(mean, i32x4.add(counter, i32x4.splat(0x61c88647)))),
        i16x8.narrow_i32x4_s(
          codesOf(mean, i32x4.add(counter, i32x4.splat(0x2545f491))),
          codesOf(mean, i32x4.add(counter, i32x4.splat(0x4f1bbcdd))),
        ),
      );
      least = i8x16.min_u(least, i8x16.min_u(own, greatest));
    }
    v128.store(rows + (<usize>component << 4), least);
  }
}

/** Turns the sums of `minima` ranks into estimates, in place. */
export function finishSketch(sums: Doubles, count: i32, minima: i32, scale: f64): void {
  for (let c = 0; c < count; c++) sums[c] = (<f64>(minima - 1) * scale) / sums[c];
}
