// Exact reachability from a block of up to 512 components of a DAG whose arcs go downwards.
// Each component gets a 512-bit row that says which of the block's sources reach it by one arc or more.
// Rows are ORed along the arcs in topological order, four 128-bit lanes at a time. A two-level bit set
// holds the components still to visit, so a block costs only what it touches and rows need no clearing.
import { Doubles, Ints } from './arrays';
import { tickAt } from './host';
import { TABLE_BYTES, finishCredits, credit, prepareWeights, weigh } from './row-weights';

/** Marks a component as waiting. Returns whether it was already. */
@inline
function enqueue(waiting: usize, upper: usize, component: i32): bool {
  const at = waiting + (<usize>(component >>> 6) << 3);
  const word = load<u64>(at);
  const bit = (<u64>1) << <u64>component;
  if (word & bit) return true;
  store<u64>(at, word | bit);
  const above = upper + (<usize>(component >>> 12) << 3);
  store<u64>(above, load<u64>(above) | ((<u64>1) << <u64>(component >>> 6)));
  return false;
}

@inline
function sweep(
  offsets: Ints, heads: Ints, sources: Ints, size: i32, rows: usize, waiting: usize, tables: usize,
  collecting: bool, uniform: f64, weights: Doubles, out: Doubles,
): f64 {
  const upper = waiting + (<usize>((sources[0] >>> 6) + 1) << 3);
  for (let k = 0; k < size; k++) {
    enqueue(waiting, upper, sources[k]);
    const row = rows + (<usize>sources[k] << 6);
    for (let lane: usize = 0; lane < 64; lane += 16) v128.store(row + lane, i64x2.splat(0));
  }
  let work: i64 = 0;
  let visits = 0;
  let next = 0;
  let nextSource = sources[0];
  for (let group = sources[0] >>> 12; group >= 0; group--) {
    const above = upper + (<usize>group << 3);
    while (load<u64>(above) != 0) {
      const index = (group << 6) + 63 - <i32>clz(load<u64>(above));
      const at = waiting + (<usize>index << 3);
      for (let word = load<u64>(at); word != 0; word = load<u64>(at)) {
        const component = (index << 6) + 63 - <i32>clz(word);
        store<u64>(at, word ^ ((<u64>1) << <u64>component));
        const row = rows + (<usize>component << 6);
        tickAt(visits++);

        if (collecting) credit(row, weights[component], tables, out);
        else out[component] = out[component] + weigh(row, uniform, weights, tables);

        let a = v128.load(row);
        let b = v128.load(row, 16);
        let c = v128.load(row, 32);
        let d = v128.load(row, 48);
        if (component == nextSource) {
          // Lane j of the four holds bits 128j to 128j + 127.
          const bit = i32x4.splat(1 << next);
          const place = i32x4.splat(next >>> 5);
          a = v128.or(a, v128.and(bit, i32x4.eq(place, i32x4(0, 1, 2, 3))));
          b = v128.or(b, v128.and(bit, i32x4.eq(place, i32x4(4, 5, 6, 7))));
          c = v128.or(c, v128.and(bit, i32x4.eq(place, i32x4(8, 9, 10, 11))));
          d = v128.or(d, v128.and(bit, i32x4.eq(place, i32x4(12, 13, 14, 15))));
          nextSource = ++next < size ? sources[next] : -1;
        }
        const end = offsets[component + 1];
        let arc = offsets[component];
        work += end - arc + 1;
        for (; arc < end; arc++) {
          const head = heads[arc];
          const to = rows + (<usize>head << 6);
          // A row met for the first time holds leftovers. Masking them is cheaper than a branch.
          const at = waiting + (<usize>(head >>> 6) << 3);
          const word = load<u64>(at);
          const keep = i64x2.splat(-<i64>((word >> <u64>head) & 1));
          store<u64>(at, word | ((<u64>1) << <u64>head));
          if (word == 0) {
            const top = upper + (<usize>(head >>> 12) << 3);
            store<u64>(top, load<u64>(top) | ((<u64>1) << <u64>(head >>> 6)));
          }
          v128.store(to, v128.or(a, v128.and(keep, v128.load(to))));
          v128.store(to, v128.or(b, v128.and(keep, v128.load(to, 16))), 16);
          v128.store(to, v128.or(c, v128.and(keep, v128.load(to, 32))), 32);
          v128.store(to, v128.or(d, v128.and(keep, v128.load(to, 48))), 48);
        }
      }
      store<u64>(above, load<u64>(above) & ~((<u64>1) << <u64>index));
    }
  }
  return <f64>work;
}

/**
 * Adds `weights[k]` to `received` at every component below `sources[k]`. Sources descend. `rows` has 64 bytes
 * a component; `waiting` is zeros, and is left so. Returns the components and arcs visited.
 */
export function spreadBlock(
  offsets: Ints, heads: Ints, sources: Ints, size: i32, rows: usize, waiting: usize, tables: usize,
  weights: Doubles, received: Doubles,
): f64 {
  const uniform = prepareWeights(weights, size, tables);
  return sweep(offsets, heads, sources, size, rows, waiting, tables, false, uniform, weights, received);
}

/** The other way round: adds to `totals[k]` the `weights` of all the components below `sources[k]`. */
export function collectBlock(
  offsets: Ints, heads: Ints, sources: Ints, size: i32, rows: usize, waiting: usize, tables: usize,
  weights: Doubles, totals: Doubles,
): f64 {
  memory.fill(tables, 0, TABLE_BYTES);
  const work = sweep(offsets, heads, sources, size, rows, waiting, tables, true, 0, weights, totals);
  finishCredits(tables, size, totals);
  return work;
}

/**
 * Lists, descending, the components whose weight is `wanted`, or (with `others`) neither that nor zero.
 * The list grows from `size`; returns its new size.
 */
export function listSources(
  weights: Doubles, count: i32, wanted: f64, others: bool, sources: Ints, sourceWeights: Doubles, size: i32,
): i32 {
  for (let c = count - 1; c >= 0; c--) {
    const weight = weights[c];
    sources[size] = c;
    sourceWeights[size] = weight;
    size += <i32>(weight != 0) & <i32>((weight != wanted) == others);
  }
  return size;
}
