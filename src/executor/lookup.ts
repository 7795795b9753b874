// Runs a scan that follows an equality as a hash join. A search from one vertex must not pay for an index, so the
// vertices are tried in turn until that has cost as much as indexing them would have. The equality is still checked.
import { GraspError } from '../errors.ts';
import type { Lookup } from '../planner/plan.ts';
import type { Expression, Variable } from '../query/tree.ts';
import type { Vector } from '../traversal/vector.ts';
import { identityOf, type Identity } from '../values/value.ts';
import type { Row } from './evaluate.ts';
import type { Execution } from './execution.ts';
import type { RowGenerator } from './generators.ts';
import { MAX_HELD_ROWS } from './limits.ts';

const INDEXED_PER_MS = 5000;

/** Places in a vector. Each leads to the one before it that has the same key, or to -1. */
interface Index {
  /** How many places it holds so far. A count that is stopped and taken up again goes on from there. */
  size: number;
  last: Map<Identity, number>;
  before: Int32Array;
  /** If the vertices are added up, a place's weight includes those before it. */
  weights: Float64Array;
}

export class LookupScan {
  readonly #execution: Execution;
  readonly #row: Row;
  readonly #variable: Variable;
  readonly #vector: Vector;
  readonly #size: number;
  readonly #isSummed: boolean;
  readonly #key: () => Identity;
  readonly #probe: () => Identity;
  #index: Index | undefined;
  #spentMs = 0;

  /** The vector is sparse, or 1 everywhere. */
  constructor(execution: Execution, row: Row, variable: Variable, vector: Vector, lookup: Lookup) {
    this.#execution = execution;
    this.#row = row;
    this.#variable = variable;
    this.#vector = vector;
    this.#size = vector.ids?.length ?? execution.vectors.length;
    this.#isSummed = lookup.isSummed;
    this.#key = identifier(execution, row, lookup.keys, [variable]);
    this.#probe = identifier(execution, row, lookup.probes, lookup.reads);
  }

  /** Counts the rest of one row, by `scan` or from the rows that a lookup finds. */
  run(scan: () => number, count: (rows: RowGenerator) => number): number {
    const isDue = this.#spentMs > this.#size / INDEXED_PER_MS && this.#size <= MAX_HELD_ROWS;
    const rows = isDue ? this.#lookUp() : null;
    if (rows) return count(rows);
    const began = performance.now();
    try {
      return scan();
    } finally {
      this.#spentMs += performance.now() - began;
    }
  }

  /** Null if a key or a probe is refused. Another condition may keep the scan from ever working that one out. */
  #lookUp(): RowGenerator | null {
    try {
      const { last, before, weights } = this.#whole();
      const found = last.get(this.#probe()) ?? -1;
      return (onRow) => {
        for (let at = found, seen = 1; at >= 0; at = before[at], seen++) {
          if (seen % 1024 === 0) this.#execution.tick();
          this.#bind(at);
          if (!onRow(weights[at]) || this.#isSummed) return;
        }
      };
    } catch (error) {
      if (!(error instanceof GraspError) || error.code === 'TIMEOUT' || error.code === 'CANCELLED')
        throw error;
      return null;
    }
  }

  #bind(at: number): void {
    this.#row.ids[this.#variable] = this.#vector.ids?.[at] ?? at;
  }

  #whole(): Index {
    const size = this.#size;
    this.#index ??= {
      size: 0,
      last: new Map(),
      before: new Int32Array(size),
      weights: new Float64Array(size),
    };
    const index = this.#index;
    for (const { last, before, weights } = index; index.size < size; index.size++) {
      const at = index.size;
      if (at % 1024 === 1023) this.#execution.tick();
      this.#bind(at);
      const key = this.#key();
      if (key === null) continue;
      before[at] = last.get(key) ?? -1;
      const carried = this.#isSummed && before[at] >= 0 ? weights[before[at]] : 0;
      weights[at] = carried + (this.#vector.values?.[at] ?? 1);
      last.set(key, at);
    }
    return index;
  }
}

/** One identity for the values of all the expressions. It is null if any is, since null equals nothing. */
function identifier(
  execution: Execution,
  row: Row,
  expressions: Expression[],
  reads: Variable[],
): () => Identity {
  const readers = expressions.map((expression) => execution.compile(expression, row, reads));
  const { graph } = execution;
  if (readers.length === 1) return () => identityOf(readers[0](), graph);
  return () => {
    const values = readers.map((read) => read());
    return values.includes(null) ? null : identityOf(values, graph);
  };
}
