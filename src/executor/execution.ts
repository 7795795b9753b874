// One query's work on one thread. The parts of the executor call each other through this, since a search may hold a
// subquery, which holds a search.
import type { Heap } from '../kernels/heap.ts';
import type { TableFactor } from '../planner/factor.ts';
import type { Planner } from '../planner/fold.ts';
import type { Weight } from '../planner/plan.ts';
import type { Expression, Select, Variable } from '../query/tree.ts';
import type { BlockWork, Forecast } from '../traversal/blocks.ts';
import type { Random } from '../traversal/random.ts';
import type { Sweep } from '../traversal/sweep.ts';
import type { Vector, Vectors } from '../traversal/vector.ts';
import type { Walker } from '../traversal/walker.ts';
import type { FunctionContext } from '../values/context.ts';
import type { Value } from '../values/value.ts';
import type { Evaluator, Row } from './evaluate.ts';
import type { SearchWork } from './search-blocks.ts';

/** Thrown when counting exactly turns out to take longer than is wanted. */
export class TooSlow extends Error {}

/** Says whether to go on with work that is done in blocks. */
export type KeepGoing = (forecast: Forecast) => boolean;

/** Runs work in blocks, perhaps with other threads. Each says false if it was told to stop. */
export interface Scheduler {
  closure(work: BlockWork, out: Float64Array, keepGoing: KeepGoing): boolean;
  /** With none, each sweep runs on this thread. */
  sweep?: (sweep: Sweep, take: (keepGoing: KeepGoing) => boolean) => void;
  /** How many threads may take part, with this one. */
  threads?: number;
  /** `takeBlocks` is this thread's part. */
  search(work: SearchWork, takeBlocks: (keepGoing: KeepGoing) => boolean, keepGoing: KeepGoing): boolean;
}

/** `weight` equal rows. */
export interface WeightedRow {
  values: Value[];
  weight: number;
}

export interface Execution extends FunctionContext {
  readonly heap: Heap;
  readonly walker: Walker;
  readonly vectors: Vectors;
  readonly planner: Planner;
  readonly random: Random;
  readonly scheduler: Scheduler;
  readonly warnings: Set<string>;
  readonly remainingMs: number;

  /** Runs `work`, then frees all that it made. */
  scope<T>(work: () => T): T;
  /** Runs `work`, or gives null if it is not done in this time. */
  within<T>(ms: number, work: () => T): T | null;
  newRow(): Row;
  /** The number by which a kernel calls `handler`. */
  hostCode(handler: (weight: number) => number): number;
  /** `bound` are the variables of the row that have values when it runs. */
  compile(expression: Expression, row: Row, bound: Variable[]): Evaluator;
  /** The weight times a vector, exactly. */
  weigh(weight: Weight, at: Vector): Vector;
  /** The rows of a table that reads no variable, worked out once. */
  tableOf(source: TableFactor['source']): WeightedRow[];
  /** What gives the rows of a query that reads these variables of a row. */
  correlated(select: Select, outer: Row, reads: Variable[]): () => WeightedRow[];
}
