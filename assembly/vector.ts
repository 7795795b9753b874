// Vectors of counts over the vertices. A dense one is values from some `first` vertex on, and zero outside them; a
// sparse one has distinct `ids`.
// Absent values are all 1. A sparse vector is built with `slotOf`, which needs no clearing: an entry counts
// only if the id list points back at it (Briggs and Torczon, 1993).
import { Doubles, Ints, given } from './arrays';

/** The place of `id` among the first `size` of `ids`, or -1. */
@inline
export function placeOf(slotOf: Ints, ids: Ints, size: i32, id: i32): i32 {
  const slot = slotOf[id];
  return <u32>slot < <u32>size && ids[slot] == id ? slot : -1;
}

/** One entry of a dense vector. */
@inline
export function valueAt(values: Doubles, first: i32, length: i32, vertex: i32): f64 {
  return <u32>(vertex - first) < <u32>length ? values[vertex - first] : 0;
}

/** Reads a dense vector at each of `wanted`. */
export function readDense(values: Doubles, first: i32, length: i32, wanted: Ints, count: i32, out: Doubles): void {
  for (let i = 0; i < count; i++) out[i] = valueAt(values, first, length, wanted[i]);
}

/** Adds those of the entries that a dense vector has room for. */
export function addToDense(ids: Ints, values: Doubles, count: i32, dense: Doubles, first: i32, length: i32): void {
  for (let i = 0; i < count; i++) {
    const place = ids[i] - first;
    if (<u32>place < <u32>length) dense[place] = dense[place] + values[i];
  }
}

/** Writes the least of the ids, and one more than the greatest. */
export function boundIds(ids: Ints, count: i32, out: Ints): void {
  let least = i32.MAX_VALUE;
  let most = -1;
  for (let i = 0; i < count; i++) {
    least = min(least, ids[i]);
    most = max(most, ids[i]);
  }
  out[0] = min(least, most + 1);
  out[1] = most + 1;
}

/** Adds to one entry of a sparse vector, and returns its new size. */
@inline
export function addEntry(slotOf: Ints, ids: Ints, values: Doubles, size: i32, id: i32, value: f64): i32 {
  const slot = placeOf(slotOf, ids, size, id);
  if (slot >= 0) {
    values[slot] = values[slot] + value;
    return size;
  }
  slotOf[id] = size;
  ids[size] = id;
  values[size] = value;
  return size + 1;
}

export function addEntries(
  ids: Ints, values: Doubles, count: i32, slotOf: Ints, outIds: Ints, outValues: Doubles, size: i32,
): i32 {
  for (let i = 0; i < count; i++) size = addEntry(slotOf, outIds, outValues, size, ids[i], given(values) ? values[i] : 1);
  return size;
}

/** Reads a sparse vector at each of `wanted`. */
export function lookUp(
  ids: Ints, values: Doubles, size: i32, slotOf: Ints, wanted: Ints, count: i32, out: Doubles,
): void {
  for (let i = 0; i < size; i++) slotOf[ids[i]] = i;
  for (let i = 0; i < count; i++) {
    const slot = placeOf(slotOf, ids, size, wanted[i]);
    out[i] = slot < 0 ? 0 : values[slot];
  }
}

export function scatterAdd(ids: Ints, values: Doubles, count: i32, dense: Doubles): void {
  for (let i = 0; i < count; i++) {
    const id = given(ids) ? ids[i] : i;
    dense[id] = dense[id] + values[i];
  }
}

export function scatterZero(ids: Ints, count: i32, dense: Doubles): void {
  for (let i = 0; i < count; i++) dense[ids[i]] = 0;
}

/** Lists the entries that are not zero, and returns how many. The outputs need room for one more. */
export function compact(ids: Ints, values: Doubles, count: i32, outIds: Ints, outValues: Doubles, first: i32): i32 {
  let size = 0;
  for (let i = 0; i < count; i++) {
    const value = values[i];
    outIds[size] = given(ids) ? ids[i] : first + i;
    outValues[size] = value;
    size += <i32>(value != 0);
  }
  return size;
}

/** May write one entry past the end. */
export function fillDoubles(out: Doubles, count: i32, value: f64): void {
  const two = f64x2.splat(value);
  for (let i = 0; i < count; i += 2) v128.store(changetype<usize>(out.from(i)), two);
}

export function sum(values: Doubles, count: i32): f64 {
  let a = f64x2.splat(0);
  let b = a;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    const at = changetype<usize>(values.from(i));
    a = f64x2.add(a, v128.load(at));
    b = f64x2.add(b, v128.load(at, 16));
  }
  a = f64x2.add(a, b);
  let total = f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
  for (; i < count; i++) total += values[i];
  return total;
}

/** Entry by entry. Zero times an overflow is zero. May write one entry past the end. */
export function multiply(a: Doubles, b: Doubles, count: i32, out: Doubles): void {
  for (let i = 0; i < count; i += 2) {
    const product = f64x2.mul(v128.load(changetype<usize>(a.from(i))), v128.load(changetype<usize>(b.from(i))));
    v128.store(changetype<usize>(out.from(i)), v128.and(product, f64x2.eq(product, product)));
  }
}

/** 1 where the value is not zero. May write one entry past the end. */
export function indicate(values: Doubles, count: i32, out: Doubles): void {
  for (let i = 0; i < count; i += 2) {
    const present = f64x2.ne(v128.load(changetype<usize>(values.from(i))), f64x2.splat(0));
    v128.store(changetype<usize>(out.from(i)), v128.and(present, f64x2.splat(1)));
  }
}

export function scale(values: Doubles, count: i32, by: f64, out: Doubles): void {
  for (let i = 0; i < count; i++) out[i] = values[i] == 0 || by == 0 ? 0 : values[i] * by;
}

/** 1 where the value is zero, and elsewhere the value if it `keeps` them, or 0. May write one entry past the end. */
export function fillZeros(values: Doubles, count: i32, keeps: bool, out: Doubles): void {
  const kept = i64x2.splat(-<i64>keeps);
  for (let i = 0; i < count; i += 2) {
    const two = v128.load(changetype<usize>(values.from(i)));
    const filled = v128.bitselect(f64x2.splat(1), v128.and(two, kept), f64x2.eq(two, f64x2.splat(0)));
    v128.store(changetype<usize>(out.from(i)), filled);
  }
}
