// Groups that are gathered from several runs of a query, each on some of the vertices of one variable.
import type { Interval } from '../../answer/count.ts';
import type { Factor } from '../../planner/factor.ts';
import type { Aggregate, Variable } from '../../query/tree.ts';
import { identityOf, type Identity, type Value } from '../../values/value.ts';
import type { Execution } from '../execution.ts';
import { checkRowCount } from '../limits.ts';
import type { Grouped } from '../select.ts';

export interface CellBounds extends Interval {
  confidence: number;
}

export interface EstimatedGroups extends Grouped {
  /** Null where nothing is known of how far off the value may be. */
  boundsOf(aggregate: Aggregate, group: number): CellBounds | null;
  /** Whether every group had its fair chance to be seen. */
  isEven?: boolean;
  note: string;
}

export function among(variable: Variable, values: Map<number, number>): Factor[] {
  return [
    {
      kind: 'weight',
      variable,
      weight: {
        kind: 'among',
        vertices: Int32Array.from(values.keys()),
        values: Float64Array.from(values.values()),
      },
    },
  ];
}

/** Groups, gathered from one run after another. */
export class Gathered<Cell> {
  readonly keys: Value[][] = [];
  readonly cells: Cell[] = [];
  readonly #numbers = new Map<Identity, number>();

  get size(): number {
    return this.keys.length;
  }

  keyOf(group: number, key: number): Value {
    return this.keys[group][key];
  }

  cellOf(execution: Execution, keys: Value[], start: () => Cell): Cell {
    const identity = identityOf(keys, execution.graph);
    if (!this.#numbers.has(identity)) {
      this.#numbers.set(identity, this.keys.push(keys) - 1);
      this.cells.push(start());
      checkRowCount(this.keys.length);
    }
    return this.cells[this.#numbers.get(identity) ?? 0];
  }
}
