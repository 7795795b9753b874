// A pattern as the planner holds it: a set of factors in no order. Its count is the sum, over all values of the
// variables, of the product of the factors. Any factor that `binds` a variable may be the one to give it its value,
// and the others then check it. What a factor `reads` must have a value first.
import type { Clause, Condition, Expression, Select, Variable, Walks } from '../query/tree.ts';
import type { Weight } from './plan.ts';

/** What a nested pattern makes of its number of matches n: max(1, n), min(1, n), or 1 if n is 0 and else 0. */
export type Clamp = 'optional' | 'exists' | 'absent';

export type Atom = Extract<Clause, { kind: 'atom' }>;

/** Rows that are worked out apart, and joined in. */
export interface TableFactor {
  kind: 'table';
  source: Select | Expression[][];
  /** Null for a column that nothing reads. */
  variables: (Variable | null)[];
  reads: Variable[];
}

export type Factor =
  | Atom
  /** With no `edges`, nothing reads the edges. */
  | (Omit<Walks, 'edges'> & { edges: Variable | null })
  | TableFactor
  | { kind: 'vertex'; variable: Variable }
  | { kind: 'test'; variable: Variable; condition: Condition }
  /** A part of the pattern that has been folded into its matches at each vertex. */
  | { kind: 'weight'; variable: Variable; weight: Weight }
  | { kind: 'different'; variables: [Variable, Variable] }
  /** A `scale` multiplies by a number, which is how a sum is counted. */
  | { kind: 'filter' | 'scale'; expression: Expression; reads: Variable[] }
  | { kind: 'bind' | 'unwind'; variable: Variable; expression: Expression; reads: Variable[] }
  | { kind: 'nested'; clamp: Clamp; factors: Factor[]; reads: Variable[] }
  /** Rewriting turns it into a `nested` factor, or, if what it binds is read, into a union. */
  | { kind: 'optional'; factors: Factor[]; reads: Variable[]; binds: Variable[] }
  | { kind: 'union'; branches: Factor[][]; reads: Variable[]; binds: Variable[] }
  /** 1 for each different tuple of vertices that `binds` take in the matches of `factors`. */
  | { kind: 'distinct'; factors: Factor[]; reads: Variable[]; binds: Variable[] };

export type FactorOf<Kind extends Factor['kind']> = Factor & { kind: Kind };

export function readsOf(factor: Factor): Variable[] {
  if (factor.kind === 'test') return [factor.variable];
  if (factor.kind === 'different') return factor.variables;
  return 'reads' in factor ? factor.reads : [];
}

export function bindsOf(factor: Factor): Variable[] {
  switch (factor.kind) {
    case 'atom':
      return factor.edge === null ? [factor.from, factor.to] : [factor.from, factor.to, factor.edge];
    case 'walks':
      return factor.edges === null ? [factor.from, factor.to] : [factor.from, factor.to, factor.edges];
    case 'table':
      return factor.variables.filter((variable) => variable !== null);
    case 'vertex':
    case 'weight':
    case 'bind':
    case 'unwind':
      return [factor.variable];
    default:
      return 'binds' in factor ? factor.binds : [];
  }
}

const mentioned = new WeakMap<Factor, Variable[]>();

/** Each once. */
export function variablesOf(factor: Factor): Variable[] {
  if (factor.kind === 'atom' && factor.edge === null)
    return factor.from === factor.to ? [factor.from] : [factor.from, factor.to];
  if (factor.kind === 'test' || factor.kind === 'weight' || factor.kind === 'vertex')
    return [factor.variable];
  let variables = mentioned.get(factor);
  if (!variables) mentioned.set(factor, (variables = [...new Set([...bindsOf(factor), ...readsOf(factor)])]));
  return variables;
}

/** The variables that hold a vertex in every match, and that these factors can bind with nothing else bound. */
export function vertexVariablesOf(factors: Factor[]): Set<Variable> {
  const found = new Set<Variable>();
  for (const factor of factors) {
    if (factor.kind === 'atom' || factor.kind === 'walks') found.add(factor.from).add(factor.to);
    else if (factor.kind === 'vertex' || factor.kind === 'weight') found.add(factor.variable);
    else if (factor.kind === 'distinct') for (const variable of factor.binds) found.add(variable);
    else if (factor.kind === 'union') {
      const each = factor.branches.map(vertexVariablesOf);
      for (const variable of factor.binds) if (each.every((set) => set.has(variable))) found.add(variable);
    }
  }
  return found;
}

/** The factors in groups that share no variable but those in `cut`. */
export function componentsOf(factors: Factor[], cut: ReadonlySet<Variable>): Factor[][] {
  if (factors.length < 2) return factors.length === 0 ? [] : [factors];
  const parents = factors.map((_, index) => index);
  const find = (index: number): number => {
    while (parents[index] !== index) index = parents[index] = parents[parents[index]];
    return index;
  };
  const firstUse: number[] = [];
  factors.forEach((factor, index) => {
    for (const variable of variablesOf(factor))
      if (!cut.has(variable)) parents[find(index)] = find((firstUse[variable] ??= index));
  });
  const groups = new Map<number, Factor[]>();
  factors.forEach(
    (factor, index) => groups.get(find(index))?.push(factor) ?? groups.set(find(index), [factor]),
  );
  return [...groups.values()];
}

export function mentions(factors: Factor[], variable: Variable): boolean {
  return factors.some((factor) => variablesOf(factor).includes(variable));
}

export function without(factors: Factor[], ...dropped: Factor[]): Factor[] {
  return factors.filter((factor) => !dropped.includes(factor));
}

/** An atom between two different variables whose edge nothing reads: just a matrix. */
export function isLink(factor: Factor): factor is Atom {
  return factor.kind === 'atom' && factor.edge === null && factor.from !== factor.to;
}

/** A factor that no row passes. */
export const NOTHING: Factor = { kind: 'filter', expression: { kind: 'constant', value: false }, reads: [] };
