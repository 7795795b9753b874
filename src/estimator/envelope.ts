// Bounds on a whole number at each vertex, cell by cell. assembly/envelopes.ts lays them out.
import type { Edge } from '../query/tree.ts';
import type { Terms } from './statistics.ts';
import type { Vector } from './workspace.ts';

export interface Fields {
  /** Over a cell's vertices, the sum, the sum of squares and the greatest are at most these. */
  sum: Vector;
  squares: Vector;
  max: Vector;
  /** The sum and the least are at least these. */
  leastSum: Vector;
  min: Vector;
  /** At each vertex, the number is from `low` to `high` times the product of the factors. */
  low: Vector;
  high: Vector;
}

/** In the order of a record. */
export const FIELDS: (keyof Fields)[] = ['sum', 'squares', 'max', 'leastSum', 'min', 'low', 'high'];

export interface Envelope {
  readonly address: number;
  readonly bytes: number;
  /** How many cells have a sum. Every field is 0 in the others. */
  readonly cells: number;
  /** They have no negative term. */
  readonly factors: Terms[];
  /** Bounds on the sum over all cells. */
  total: number;
  leastTotal: number;
  /** The number is just its one factor; or it counts some of the paths that take an edge after some degrees, or all. */
  origin: 'feature' | { before: Terms; edge: Edge; isWhole: boolean } | null;
}
