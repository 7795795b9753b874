// Arithmetic on two doubles at once. The estimator's kernels take cells two by two, as a "couple".

@inline export function both(value: f64): v128 { return f64x2.splat(value); }
@inline export function add(a: v128, b: v128): v128 { return f64x2.add(a, b); }
@inline export function sub(a: v128, b: v128): v128 { return f64x2.sub(a, b); }
@inline export function mul(a: v128, b: v128): v128 { return f64x2.mul(a, b); }
@inline export function div(a: v128, b: v128): v128 { return f64x2.div(a, b); }

/** These two keep `a` where either is NaN. */
@inline export function lesser(a: v128, b: v128): v128 { return f64x2.pmin(a, b); }
@inline export function greater(a: v128, b: v128): v128 { return f64x2.pmax(a, b); }

@inline export function isPositive(a: v128): v128 { return f64x2.gt(a, both(0)); }
/** 0 outside the mask. */
@inline export function where(mask: v128, a: v128): v128 { return v128.and(mask, a); }
@inline export function lanesIn(mask: v128): i32 { return popcnt(i64x2.bitmask(mask)); }

@inline export function first(a: v128): f64 { return f64x2.extract_lane(a, 0); }
@inline export function second(a: v128): f64 { return f64x2.extract_lane(a, 1); }
@inline export function firsts(a: v128, b: v128): v128 { return i64x2.shuffle(a, b, 0, 2); }
@inline export function seconds(a: v128, b: v128): v128 { return i64x2.shuffle(a, b, 1, 3); }
@inline export function sumOfLanes(a: v128): f64 { return first(a) + second(a); }
