// Finds the conditions by which a search can look a vertex up, as a hash join does, and need not try each in turn.
import type { Expression, Variable } from '../query/tree.ts';
import { variablesOf, type Factor } from './factor.ts';
import type { Lookup } from './plan.ts';
import type { Scope } from './rewrites/scope.ts';
import { readsIn } from './variables.ts';

/** Each is true only of two values that have one identity. */
const EQUALITIES = ['=', 'equals'];

/** `others` are the factors that are left once the variable has been bound and weighed. */
export function lookupOf(variable: Variable, others: Factor[], { bound, needed }: Scope): Lookup | null {
  const readers = others.filter((factor) => variablesOf(factor).includes(variable));
  const pairs = readers.map((factor) => keyAndProbe(factor, variable, bound)).filter((pair) => pair !== null);
  if (pairs.length === 0) return null;
  const probes = pairs.map(([, probe]) => probe);
  return {
    keys: pairs.map(([key]) => key),
    probes,
    reads: readsIn(probes, bound),
    isSummed: pairs.length === readers.length && !needed.has(variable),
  };
}

/** The sides of an equality, if one reads this variable alone and the other only bound ones. */
function keyAndProbe(
  factor: Factor,
  variable: Variable,
  bound: ReadonlySet<Variable>,
): [key: Expression, probe: Expression] | null {
  if (factor.kind !== 'filter') return null;
  const { expression, reads } = factor;
  if (expression.kind !== 'call' || !EQUALITIES.includes(expression.name)) return null;
  const [first, second] = expression.args;
  const readBy = (side: Expression): Variable[] => readsIn(side, new Set(reads));
  const [key, probe] = readBy(first).includes(variable) ? [first, second] : [second, first];
  const isApart = readBy(key).length === 1 && readBy(probe).every((other) => bound.has(other));
  return isApart && readBy(probe).length > 0 ? [key, probe] : null;
}
