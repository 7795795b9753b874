// Samples the closure of a DAG from up to 64 sources. Each is drawn with a chance in proportion to its weight times
// its importance, and reweighted so that any linear count over the draw is unbiased (Hansen and Hurwitz, 1943).
// The draw is stratified: one source from each equal slice of the total. A row of one word for each component says
// which sources reach it, so that the rows of a large DAG still fit a cache, as those of closure.ts do not.
import { Doubles, Ints } from './arrays';
import { tickAt } from './host';
import { fillTables, weighWord } from './row-weights';

/**
 * Adds to `received` the drawn weights above each component. `randoms` holds 64 numbers in [0, 1), `rows` a zeroed
 * word for each component, and `drawn` has room for 64 weights.
 */
export function sampleClosure(
  offsets: Ints, heads: Ints, count: i32, weights: Doubles, importance: Doubles, randoms: Doubles,
  rows: usize, drawn: Doubles, tables: usize, received: Doubles,
): void {
  let total: f64 = 0;
  for (let c = count - 1; c >= 0; c--) total += weights[c] * importance[c];
  const slice = total / 64;
  let passed: f64 = 0;
  let draw = 0;
  for (let c = count - 1; c >= 0; c--) {
    tickAt(c);
    const above = load<u64>(rows + (<usize>c << 3));
    let row = above;
    passed += weights[c] * importance[c];
    for (; draw < 64 && (<f64>draw + randoms[draw]) * slice < passed; draw++) {
      drawn[draw] = slice / importance[c];
      row |= (<u64>1) << <u64>draw;
    }
    if (row == 0) continue;
    for (let arc = offsets[c], end = offsets[c + 1]; arc < end; arc++) {
      const to = rows + (<usize>heads[arc] << 3);
      store<u64>(to, load<u64>(to) | row);
    }
  }
  for (; draw < 64; draw++) drawn[draw] = 0;
  fillTables(drawn, tables, 0);
  for (let c = 0; c < count; c++) {
    const row = load<u64>(rows + (<usize>c << 3));
    if (row != 0) received[c] = received[c] + weighWord(changetype<Doubles>(tables), row);
  }
}
