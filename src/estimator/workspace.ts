// A summary's part of its thread's arena: vectors by cell, the arithmetic on them, and the indexes that are derived once.
import { Arena } from './arena.ts';
import { giveUp } from './budget.ts';
import type { EstimatorKernels } from './signatures.ts';
import { keyOf, type Statistics, type Terms } from './statistics.ts';

/** A double for each cell, in the arena. Only its maker writes to it. */
export type Vector = Float64Array;

/** Once the arena holds more than this, the next answer starts it afresh. */
const KEPT_BYTES = 32 << 20;
/** An envelope's head is at most two records and an offset for each couple of cells (assembly/envelopes.ts). */
const RECORD_BYTES = 128;

/** Null if the system refused it. */
let arena: Arena | null | undefined;
let workspaces = new WeakMap<Statistics, Workspace>();

function opened(): Arena | null {
  try {
    return arena === undefined ? (arena = new Arena()) : arena;
  } catch (error) {
    if (error instanceof RangeError) return (arena = null);
    throw error;
  }
}

/** Whether estimates are rough for want of memory. */
export function lacksMemory(): boolean {
  return arena === null;
}

/** Call it before an answer. The vectors and envelopes of the last one are taken over. */
export function beginAnswer(statistics: Statistics): void {
  if (arena && arena.usedBytes > KEPT_BYTES) {
    arena.clear();
    workspaces = new WeakMap();
  }
  workspaces.get(statistics)?.reuse();
}

/** Call it only inside a budget's `attempt`. */
export function workspaceOf(statistics: Statistics): Workspace {
  let workspace = workspaces.get(statistics);
  if (!workspace) workspaces.set(statistics, (workspace = new Workspace(statistics, opened() ?? giveUp())));
  return workspace;
}

export class Workspace {
  readonly arena: Arena;
  readonly kernels: EstimatorKernels;
  /** Of a vector, as the kernels take it. */
  readonly bytes: number;
  readonly sizes: Vector;
  readonly ones: Vector;
  readonly #statistics: Statistics;
  readonly #kept = new Map<string | number, unknown>();
  readonly #ids = new Map<string, number>();
  readonly #tables: (number | undefined)[] = [];
  readonly #vectors: Vector[] = [];
  readonly #envelopes: number[] = [];
  #vectorsTaken = 0;
  #envelopesTaken = 0;

  constructor(statistics: Statistics, own: Arena) {
    this.#statistics = statistics;
    this.arena = own;
    this.kernels = own.kernels;
    this.bytes = 16 * Math.ceil(statistics.cellCount / 2);
    this.sizes = this.lasting(statistics.data.cells.sizes);
    this.ones = this.lasting([]).fill(1);
  }

  reuse(): void {
    this.#vectorsTaken = this.#envelopesTaken = 0;
  }

  /**
   * A statistic that no query's conditions enter. Whatever `make` returns must be lasting. Keys from 0 up are pairs of
   * terms, and those below 0 are profiles if they are odd, and envelopes if even.
   */
  kept<T>(key: string | number, make: () => T): T {
    let value = this.#kept.get(key) as T | undefined;
    if (value !== undefined) return value;
    const vectors = this.#vectorsTaken;
    const envelopes = this.#envelopesTaken;
    this.#kept.set(key, (value = make()));
    this.#vectorsTaken = vectors;
    this.#envelopesTaken = envelopes;
    return value;
  }

  /** The same whole number for the same terms. */
  idOf(terms: Terms): number {
    if (terms.length === 1 && terms[0][1] === 1) return 2 * (terms[0][0] + 1);
    const key = keyOf(terms);
    let id = this.#ids.get(key);
    if (id === undefined) this.#ids.set(key, (id = 2 * this.#ids.size + 1));
    return id;
  }

  /** A copy that outlasts the answer. */
  lasting(values: ArrayLike<number>): Vector {
    const out = this.arena.doubles(this.#statistics.cellCount);
    this.kernels.fillCells(out.byteOffset, 0, this.bytes);
    out.set(values);
    return out;
  }

  /** Leftovers, for a kernel to write over. */
  blank(): Vector {
    return (this.#vectors[this.#vectorsTaken++] ??= this.arena.doubles(this.#statistics.cellCount));
  }

  /** The address of room for an envelope. */
  blankEnvelope(): number {
    const bytes = (this.bytes / 16) * (RECORD_BYTES + 4) + 3 * RECORD_BYTES;
    return (this.#envelopes[this.#envelopesTaken++] ??= this.arena.allocate(bytes));
  }

  zeros(): Vector {
    const out = this.blank();
    this.kernels.fillCells(out.byteOffset, 0, this.bytes);
    return out;
  }

  copied(values: ArrayLike<number>): Vector {
    const out = this.blank();
    if (this.bytes > 0) this.kernels.fillCells(out.byteOffset + this.bytes - 16, 0, 16);
    out.set(values);
    return out;
  }

  scaled(a: Vector, by: number): Vector {
    const out = this.blank();
    this.kernels.scaleCells(out.byteOffset, a.byteOffset, by, this.bytes);
    return out;
  }

  multiplied(a: Vector, b: Vector): Vector {
    const out = this.blank();
    this.kernels.multiplyCells(out.byteOffset, a.byteOffset, b.byteOffset, this.bytes);
    return out;
  }

  /** With 0 where `b` is. */
  divided(a: Vector, b: Vector): Vector {
    const out = this.blank();
    this.kernels.divideCells(out.byteOffset, a.byteOffset, b.byteOffset, this.bytes);
    return out;
  }

  sum(a: Vector): number {
    return this.kernels.sumCells(a.byteOffset, this.bytes);
  }

  /** The address of a label's links, by the cell that they reach (`LinkRow` in assembly/cell-vectors.ts). */
  linkTable(label: number, backward: boolean): number {
    return (this.#tables[2 * label + Number(backward)] ??= this.#tableOf(label, backward));
  }

  #tableOf(label: number, backward: boolean): number {
    const { offsets, froms, tos, weights } = this.#statistics.data.cells.links;
    const [near, far] = backward ? [tos, froms] : [froms, tos];
    const [start, end] = [offsets[label], offsets[label + 1]];
    const counts = new Int32Array(this.#statistics.cellCount);
    for (let k = start; k < end; k++) counts[far[k]]++;
    const rows = new Int32Array(counts.length);
    let length = 0;
    for (let cell = 0; cell < counts.length; cell++) {
      rows[cell] = length;
      if (counts[cell] > 0) length += 2 + 4 * Math.ceil(counts[cell] / 2);
    }
    const table = this.arena.ints(length + 2).fill(0);
    for (let k = start; k < end; k++) {
      const row = rows[far[k]];
      const at = row + 2 + table[row + 1] / 4;
      // Every link has a weight. One that is the last of an odd number has its own cell beside it, with none.
      if (table[row + 1] > 0 && table[at - 1] === 0) {
        table[at - 3] = near[k];
        table[at - 1] = weights[k];
      } else {
        table[row] = far[k];
        table[row + 1] += 16;
        table[at] = table[at + 1] = near[k];
        table[at + 2] = weights[k];
      }
    }
    return table.byteOffset;
  }
}
