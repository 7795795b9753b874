// The (owner, value) entries of a column in the order read, and their sort by owner.
import type { Store } from '../kernels/space.ts';

/** Entry `k` has the value `values[codes[k]]`, where NaN is no value; with no codes, it has `values[k]`. */
export interface Entries {
  owners: Int32Array;
  codes: Int32Array | null;
  values: Float64Array;
  size: number;
  free(): void;
}

export class ValueEntries implements Entries {
  owners: Int32Array;
  readonly codes = null;
  values: Float64Array;
  size = 0;
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
    [this.owners, this.values] = [store.ints(8), store.doubles(8)];
  }

  add(owner: number, value: number): void {
    if (this.size === this.owners.length) {
      this.owners = this.#store.grown(this.owners, this.size + 1);
      this.values = this.#store.grown(this.values, this.size + 1);
    }
    this.owners[this.size] = owner;
    this.values[this.size++] = value;
  }

  free(): void {
    this.#store.free(this.owners, this.values);
  }
}

/** Entries that have a code for each value, and learn later what it stands for. */
export class CodedEntries {
  owners: Int32Array;
  codes: Int32Array;
  size = 0;
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
    [this.owners, this.codes] = [store.ints(8), store.ints(8)];
  }

  add(owner: number, code: number): void {
    this.reserve(1);
    this.owners[this.size] = owner;
    this.codes[this.size++] = code;
  }

  /** Makes room for the caller to write so many more. */
  reserve(count: number): void {
    if (this.size + count <= this.owners.length) return;
    this.owners = this.#store.grown(this.owners, this.size + count);
    this.codes = this.#store.grown(this.codes, this.size + count);
  }

  /** The entries as each table reads them. They share these arrays, which go when the last is freed. */
  decoded(tables: Float64Array[]): Entries[] {
    const { owners, codes, size } = this;
    const store = this.#store;
    this.owners = this.codes = new Int32Array();
    let users = tables.length;
    if (users === 0) store.free(owners, codes);
    return tables.map((values) => ({
      owners,
      codes,
      values,
      size,
      free: () => store.free(values, ...(--users === 0 ? [owners, codes] : [])),
    }));
  }
}

/** A set of owners, in which each has a rank. */
interface Ranks {
  add(owner: number): void;
  /** Call it after the last `add`. Returns how many there are. */
  close(): number;
  rankOf(owner: number): number;
}

function bitCount(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** For each 32 owners, a word of bits and then the number of owners before them. */
class BitRanks implements Ranks {
  readonly #words: Int32Array;

  constructor(ownerCount: number) {
    this.#words = new Int32Array(2 * (ownerCount >> 5) + 2);
  }

  add(owner: number): void {
    this.#words[2 * (owner >> 5)] |= 1 << owner;
  }

  close(): number {
    const words = this.#words;
    let count = 0;
    for (let at = 0; at < words.length; at += 2) {
      words[at + 1] = count;
      count += bitCount(words[at]);
    }
    return count;
  }

  rankOf(owner: number): number {
    const at = 2 * (owner >> 5);
    return this.#words[at + 1] + bitCount(this.#words[at] & ~(-1 << owner));
  }
}

/** Bits cost as much as there are owners, which is too much for each of many rare properties. */
class SparseRanks implements Ranks {
  readonly #ranks = new Map<number, number>();

  add(owner: number): void {
    this.#ranks.set(owner, 0);
  }

  close(): number {
    const owners = Int32Array.from(this.#ranks.keys()).sort();
    owners.forEach((owner, rank) => this.#ranks.set(owner, rank));
    return owners.length;
  }

  rankOf(owner: number): number {
    return this.#ranks.get(owner) ?? 0;
  }
}

const SPARSE_SHARE = 2048;

/** Adds the owners that have a value, and returns the number of such entries. */
function addOwners({ owners, codes, values, size }: Entries, ids: Int32Array | null, ranks: Ranks): number {
  let count = 0;
  for (let k = 0; k < size; k++) {
    if (codes && Number.isNaN(values[codes[k]])) continue;
    ranks.add(ids ? ids[owners[k]] : owners[k]);
    count++;
  }
  return count;
}

/** Writes each entry at its owner's rank, or, with `next`, at the next place for that rank. With no `out`, only counts. */
function place(
  { owners, codes, values, size }: Entries,
  ids: Int32Array | null,
  ranks: Ranks,
  next: Int32Array | null,
  out: { owners: Int32Array; values: Float64Array } | null,
): void {
  for (let k = 0; k < size; k++) {
    const value = values[codes ? codes[k] : k];
    if (Number.isNaN(value)) continue;
    const owner = ids ? ids[owners[k]] : owners[k];
    const rank = ranks.rankOf(owner);
    const at = next ? next[rank]++ : rank;
    if (!out) continue;
    out.owners[at] = owner;
    out.values[at] = value;
  }
}

/**
 * The entries by owner, with each value of an owner once, in the order given, and the number of owners.
 * `ids` has the final id of each owner, if that is another. The lists are freed.
 */
export function mergeEntries(
  target: Store,
  lists: Entries[],
  ownerCount: number,
  ids: Int32Array | null,
): { owners: Int32Array; values: Float64Array; count: number } {
  const isSparse = SPARSE_SHARE * lists.reduce((sum, { size }) => sum + size, 0) < ownerCount;
  const ranks = isSparse ? new SparseRanks() : new BitRanks(ownerCount);
  const size = lists.reduce((sum, list) => sum + addOwners(list, ids, ranks), 0);
  const count = ranks.close();
  const next = size > count ? new Int32Array(count) : null;
  if (next) {
    for (const list of lists) place(list, ids, ranks, next, null);
    for (let rank = count - 1, end = size; rank >= 0; rank--) next[rank] = end -= next[rank];
  }
  const out = { owners: target.ints(size), values: target.doubles(size) };
  for (const list of lists) {
    place(list, ids, ranks, next, out);
    list.free();
  }
  const kept = next ? dropRepeats(out.owners, out.values) : size;
  return { owners: out.owners.subarray(0, kept), values: out.values.subarray(0, kept), count };
}

/** Keeps each value of an owner once, in place. Returns how many entries are left. */
function dropRepeats(owners: Int32Array, values: Float64Array): number {
  let size = 0;
  for (let start = 0, end = 0; start < owners.length; start = end) {
    const owner = owners[start];
    while (end < owners.length && owners[end] === owner) end++;
    if (end - start === 1) {
      owners[size] = owner;
      values[size++] = values[start];
      continue;
    }
    for (const value of new Set(values.subarray(start, end))) {
      owners[size] = owner;
      values[size++] = value;
    }
  }
  return size;
}
