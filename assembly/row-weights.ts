// Turns 512-bit rows into weighted counts, for closure.ts.
// With equal weights that is a population count. Otherwise a word with few bits is walked bit by bit, and
// a fuller one goes through eight tables of 256 sums, one a byte (the method of four Russians).
import { Doubles } from './arrays';

/** 64 tables of 256 doubles, then a flag for each word whose tables are filled. */
export const TABLE_BYTES = 64 * 256 * 8 + 8;
const FLAGS = 64 * 256 * 8;
const FEW_BITS = 4;

/** Returns the weight that the whole block shares, or 0. */
export function prepareWeights(weights: Doubles, size: i32, tables: usize): f64 {
  store<u64>(tables, 0, FLAGS);
  for (let k = 1; k < size; k++) if (weights[k] != weights[0]) return 0;
  return isFinite(weights[0]) ? weights[0] : 0;
}

export function fillTables(weights: Doubles, tables: usize, word: i32): void {
  store<u8>(tables + <usize>word, 1, FLAGS);
  for (let byte = 8 * word; byte < 8 * word + 8; byte++) {
    const table = changetype<Doubles>(tables).from(byte << 8);
    table[0] = 0;
    for (let bit = 0; bit < 8; bit++) {
      const weight = weights[8 * byte + bit];
      for (let below = 0; below < 1 << bit; below++) table[(1 << bit) + below] = table[below] + weight;
    }
  }
}

@inline
function entry(table: Doubles, bits: u64, byte: i32): f64 {
  return table[(byte << 8) + (<i32>(bits >> <u64>(8 * byte)) & 255)];
}

/** The total weight of a word's bits, from its eight tables. */
@inline
export function weighWord(table: Doubles, bits: u64): f64 {
  return (
    entry(table, bits, 0) + entry(table, bits, 1) + (entry(table, bits, 2) + entry(table, bits, 3)) +
    (entry(table, bits, 4) + entry(table, bits, 5) + (entry(table, bits, 6) + entry(table, bits, 7)))
  );
}

function weighUnequal(row: usize, weights: Doubles, tables: usize): f64 {
  let total: f64 = 0;
  for (let word = 0; word < 8; word++) {
    let bits = load<u64>(row + (<usize>word << 3));
    if (popcnt(bits) <= <u64>FEW_BITS) {
      for (; bits != 0; bits &= bits - 1) total += weights[(word << 6) + <i32>ctz(bits)];
      continue;
    }
    if (load<u8>(tables + <usize>word, FLAGS) == 0) fillTables(weights, tables, word);
    total += weighWord(changetype<Doubles>(tables).from(word << 11), bits);
  }
  return total;
}

/** The total weight of the row's bits. */
@inline
export function weigh(row: usize, uniform: f64, weights: Doubles, tables: usize): f64 {
  if (uniform == 0) return weighUnequal(row, weights, tables);
  const bits =
    popcnt(load<u64>(row)) + popcnt(load<u64>(row, 8)) + popcnt(load<u64>(row, 16)) + popcnt(load<u64>(row, 24)) +
    popcnt(load<u64>(row, 32)) + popcnt(load<u64>(row, 40)) + popcnt(load<u64>(row, 48)) + popcnt(load<u64>(row, 56));
  return uniform * <f64><i32>bits;
}

/** Adds `weight` to the total of each of the row's bits, or leaves it in the tables for `finishCredits`. */
export function credit(row: usize, weight: f64, tables: usize, totals: Doubles): void {
  if (weight == 0) return;
  for (let word = 0; word < 8; word++) {
    let bits = load<u64>(row + (<usize>word << 3));
    if (popcnt(bits) <= <u64>FEW_BITS) {
      for (; bits != 0; bits &= bits - 1) {
        const k = (word << 6) + <i32>ctz(bits);
        totals[k] = totals[k] + weight;
      }
      continue;
    }
    const table = changetype<Doubles>(tables).from(word << 11);
    for (let byte = 0; byte < 8; byte++, bits >>= 8) {
      const place = (byte << 8) + (<i32>bits & 255);
      table[place] = table[place] + weight;
    }
  }
}

export function finishCredits(tables: usize, size: i32, totals: Doubles): void {
  for (let k = 0; k < size; k++) {
    const table = changetype<Doubles>(tables).from((k >>> 3) << 8);
    const bit = 1 << (k & 7);
    let total = totals[k];
    for (let value = bit; value < 256; value = (value + 1) | bit) total += table[value];
    totals[k] = total;
  }
}
