// How a pattern is counted. It is plain data: the executor runs it on a graph, and the estimator on a summary.
import type { Condition, Expression, Path, Variable } from '../query/tree.ts';
import type { Clamp, Factor, FactorOf, TableFactor } from './factor.ts';

export interface Term<T> {
  sign: 1 | -1;
  of: T;
}

/** A number. */
export type Total =
  | { kind: 'product'; parts: Total[] }
  | { kind: 'sum'; terms: Term<Total>[] }
  | { kind: 'clamp'; clamp: Clamp; of: Total }
  /** The weight, added up over all vertices. */
  | { kind: 'vertices'; variable: Variable; weight: Weight }
  | ({ kind: 'search' } & Search);

/** A number at each vertex: the matches of some part of a pattern that have that vertex at one place. */
export type Weight =
  /** Of nothing, it is 1 everywhere. */
  | { kind: 'product'; parts: Weight[] }
  | { kind: 'sum'; terms: Term<Weight>[] }
  | { kind: 'clamp'; clamp: Clamp; of: Weight }
  | { kind: 'test'; condition: Condition }
  /** The same at every vertex. */
  | { kind: 'constant'; total: Total }
  /** At each of these different vertices, its value, or 1. */
  | { kind: 'among'; vertices: Int32Array; values?: Float64Array }
  /** 1 at the vertices that stand in one column of a table. */
  | { kind: 'column'; table: TableFactor['source']; column: number }
  /** The path's matrix times the weight at its far end, which is `variable`. */
  | { kind: 'branch'; path: Path; variable: Variable; weight: Weight }
  /** The same for all walks of `min` or more steps, over edges that have no cycle. */
  | { kind: 'walks'; step: Path; min: number; variable: Variable; weight: Weight }
  /** 1 at the vertices that a closure joins to themselves. */
  | { kind: 'cycles'; path: Path }
  /** A search from each vertex, with `variable` bound to it; or if not `isRooted`, one search that binds it. */
  | ({ kind: 'search'; variable: Variable; isRooted: boolean } & Search);

/** What cannot be folded: a cycle, or a condition across variables. */
export interface Search {
  /** With all that hangs off it folded into `weight` factors. */
  core: Factor[];
  /** None in a plan for a summary. */
  steps: Step[];
  /** Whether it matters only if there is a match. */
  isSet: boolean;
  /** About how many edges it visits; if it is rooted, from one vertex. */
  cost: number;
}

/** Paths one after another, and weights on the vertices between them. */
export type Route = (Path | { kind: 'weight'; weight: Weight })[];

/** Multiplies the weight of a row by some number, which is often 0. All of its variables are bound. */
export type Guard =
  | { kind: 'route'; from: Variable; route: Route; to: Variable }
  | FactorOf<'test' | 'weight' | 'different' | 'filter' | 'scale'>;

export type RouteGuard = Guard & { kind: 'route' };

/** Only the vertices whose keys equal the probes can pass the guards that follow a scan. */
export interface Lookup {
  /** These read the scan's variable alone. */
  keys: Expression[];
  probes: Expression[];
  /** The bound variables that the probes read. */
  reads: Variable[];
  /** Whether nothing else reads the variable, so that one vertex can stand for all that have its keys. */
  isSummed: boolean;
}

/** Each step runs those after it once for each row that it makes. */
export type Step =
  /** Binds a vertex to each neighbour that the routes which open its guards lead to, oldest source first. */
  | { kind: 'expand'; variable: Variable; guards: Guard[] }
  /** Binds a vertex to each one that has a weight. */
  | { kind: 'scan'; variable: Variable; weight: Weight; lookup: Lookup | null }
  /** Binds an edge to each one that leaves `from`, and its other end too unless `isToBound`. */
  | {
      kind: 'edges';
      from: Variable;
      path: Path;
      to: Variable;
      edge: Variable;
      isToBound: boolean;
      isEdgeBound: boolean;
    }
  | { kind: 'guard'; guards: Guard[] }
  /** Multiplies by the count of an independent part. */
  | { kind: 'nested'; clamp: Clamp | null; steps: Step[] }
  | { kind: 'union'; branches: Step[][] }
  /** Binds a vertex once to each that `steps` bind it to. */
  | { kind: 'distinct'; variable: Variable; steps: Step[] }
  /** These run outside the kernel. `bound` are those of their variables that have values already. */
  | { kind: 'generate'; factor: FactorOf<'bind' | 'unwind' | 'table' | 'walks'>; bound: Variable[] };

export const ONES: Weight = { kind: 'product', parts: [] };

export function partsOfWeight(weight: Weight): Weight[] {
  return weight.kind === 'product' ? weight.parts : [weight];
}

export function productOf(weights: Weight[]): Weight {
  const parts = weights.flatMap(partsOfWeight);
  return parts.length === 1 ? parts[0] : { kind: 'product', parts };
}
