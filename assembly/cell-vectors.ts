// Vectors of a double for each cell of a summary. Each is `bytes` long, with a zero after an odd number of cells.
import { Doubles, Ints } from './arrays';
import { add, both, div, greater, isPositive, lesser, mul, sumOfLanes, where } from './lanes';

export function fillCells(out: usize, value: f64, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(out + at, both(value));
}

export function scaleCells(out: usize, a: usize, by: f64, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(out + at, mul(v128.load(a + at), both(by)));
}

export function multiplyCells(out: usize, a: usize, b: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(out + at, mul(v128.load(a + at), v128.load(b + at)));
}

/** Adds a × b. */
export function addProductOfCells(out: usize, a: usize, b: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(out + at, add(v128.load(out + at), mul(v128.load(a + at), v128.load(b + at))));
}

/** 0 where `b` is. */
export function divideCells(out: usize, a: usize, b: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const divisor = v128.load(b + at);
    v128.store(out + at, where(isPositive(divisor), div(v128.load(a + at), divisor)));
  }
}

/** Makes 0 of what is less. */
export function clampCells(out: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(out + at, greater(v128.load(out + at), both(0)));
}

export function sumCells(a: usize, bytes: usize): f64 {
  let even = both(0);
  let odd = both(0);
  let at: usize = 0;
  for (; at + 16 < bytes; at += 32) {
    even = add(even, v128.load(a + at));
    odd = add(odd, v128.load(a + at, 16));
  }
  return sumOfLanes(add(at < bytes ? add(even, v128.load(a + at)) : even, odd));
}

/**
 * The links of one label in one direction, by the cell that they reach. A row is that cell and its size in bytes,
 * then its links two by two: two cells that they leave, and two weights. A row of size 0 ends the table.
 */
@unmanaged
export class LinkRow {
  cell: i32;
  bytes: u32;

  @inline get links(): usize { return changetype<usize>(this) + 8; }
  @inline get next(): LinkRow { return changetype<LinkRow>(this.links + this.bytes); }
}

@inline export function weightsAt(links: usize): v128 {
  return f64x2.convert_low_i32x4_s(v128.load64_zero(links, 8));
}

/** Adds to each cell its links' weights, each times the rate of the cell that it leaves. */
export function carryOverLinks(out: Doubles, row: LinkRow, rate: usize): void {
  for (; row.bytes > 0; row = row.next) {
    let sum = both(0);
    for (let at = row.links, end = at + row.bytes; at < end; at += 16) {
      const one = v128.load64_zero(rate + (load<usize>(at) << 3));
      sum = add(sum, mul(v128.load64_lane(rate + (load<usize>(at, 4) << 3), one, 1), weightsAt(at)));
    }
    out[row.cell] = out[row.cell] + sumOfLanes(sum);
  }
}

/**
 * Brings one more feature into the estimated sum of a product. Each earlier one shifts the chance that it is there at
 * all, and its size where it is. `earlier` has three addresses for each: its products with this one, its sums and
 * its holders. The first `factors` of all the features are factors, and the rest only masks.
 */
export function extendProduct(
  out: usize, product: usize, sums: usize, holders: usize, maxima: usize, sizes: usize,
  earlier: Ints, count: i32, factors: i32, bytes: usize,
): void {
  const one = both(1);
  for (let at: usize = 0; at < bytes; at += 16) {
    const before = v128.load(product + at);
    const isUsed = v128.and(f64x2.ne(before, both(0)), isPositive(v128.load(sums + at)));
    v128.store(out + at, both(0));
    if (!v128.any_true(isUsed)) continue;
    const held = v128.load(holders + at);
    const mean = div(v128.load(sums + at), held);
    const prior = div(held, v128.load(sizes + at));
    let likeliest = prior;
    let rarest = prior;
    let growth = one;
    for (let k = 0; k < count; k++) {
      const seen = div(div(v128.load(<usize>earlier[3 * k] + at), v128.load(<usize>earlier[3 * k + 1] + at)), mean);
      const chance = lesser(lesser(seen, one), div(held, v128.load(<usize>earlier[3 * k + 2] + at)));
      likeliest = greater(likeliest, chance);
      rarest = lesser(rarest, chance);
      if (k < factors && count < factors) growth = mul(growth, greater(one, div(seen, chance)));
    }
    const size = count < factors ? lesser(mul(mean, growth), v128.load(maxima + at)) : one;
    v128.store(out + at, where(isUsed, mul(before, mul(mul(likeliest, div(rarest, prior)), size))));
  }
}
