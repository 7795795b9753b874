// Counts every path of three edges whose middle edge has one label: for features f and g, the sum over those
// edges of f at the source × g at the target. Each source first adds up its targets' rows, so the cost is
// a row for each edge and a product of two rows for each source.
// The far end's features are numbered as they are met, so that the product can take them four at a time.
import { Bytes, Doubles, Ints, given } from './arrays';
import { fetchRows } from './rows';

@inline
function addFour(to: usize, factor: v128, a: v128, b: v128): void {
  v128.store(to, f64x2.add(v128.load(to), f64x2.mul(factor, a)));
  v128.store(to, f64x2.add(v128.load(to, 16), f64x2.mul(factor, b)), 16);
}

/**
 * For features below `width`, and with that rounded up to fours as the stride: adds to `table[f × stride + slotOf[g]]`
 * f at each edge's near end × g at its far end; to `squares` the same with the mean of g over that vertex's edges,
 * squared, in place of g; and to `pairs[f]` just f. `near` and rows ascend. `slotOf` starts as -1. `scratch` has four
 * strides; the first is zeros, and is left so.
 */
export function sumTriples(
  near: Ints, far: Ints, low: i32, high: i32, rowOffsets: Ints, rowIds: Bytes, rowValues: Ints,
  width: i32, slotOf: Ints, scratch: Doubles, pairs: Doubles, table: Doubles, squares: Doubles,
): void {
  const stride = (width + 3) & ~3;
  const sums = scratch;
  const factors = scratch.from(stride);
  const places = changetype<Ints>(scratch.from(2 * stride));
  let slots = 0;
  for (let e = low; e < high; ) {
    const vertex = near[e];
    const first = e;
    for (; e < high && near[e] == vertex; e++) {
      fetchRows(far, e, high, rowOffsets, rowIds, rowValues);
      for (let j = rowOffsets[far[e]], end = rowOffsets[far[e] + 1]; j < end && rowIds[j] < width; j++) {
        let slot = slotOf[rowIds[j]];
        if (slot < 0) slotOf[rowIds[j]] = slot = slots++;
        sums[slot] = sums[slot] + <f64>rowValues[j];
      }
    }
    const degree = <f64>(e - first);
    let count = 0;
    for (let j = rowOffsets[vertex], end = rowOffsets[vertex + 1]; j < end && rowIds[j] < width; j++, count++) {
      const f = rowIds[j];
      factors[count] = <f64>rowValues[j];
      places[count] = (f * stride) << 3;
      pairs[f] = pairs[f] + factors[count] * degree;
    }
    const share = f64x2.splat(1 / degree);
    for (let slot = 0; slot < slots; slot += 4) {
      const at = changetype<usize>(sums.from(slot));
      const a = v128.load(at);
      const b = v128.load(at, 16);
      if (!v128.any_true(v128.or(a, b))) continue;
      v128.store(at, f64x2.splat(0));
      v128.store(at, f64x2.splat(0), 16);
      const aa = f64x2.mul(f64x2.mul(a, a), share);
      const bb = f64x2.mul(f64x2.mul(b, b), share);
      const toSquares = changetype<usize>(squares.from(slot));
      const toTable = changetype<usize>(table.from(slot));
      for (let i = 0; i < count; i++) {
        const factor = v128.load64_splat(changetype<usize>(factors.from(i)));
        const place = <usize>places[i];
        addFour(toSquares + place, factor, aa, bb);
        if (given(table)) addFour(toTable + place, factor, a, b);
      }
    }
  }
}
