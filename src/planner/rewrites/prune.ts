// Drops what nothing reads: a computed value, an edge's name, a column, what an optional part binds.
// And a type that is asked of one variable again.
import type { Variable } from '../../query/tree.ts';
import { bindsOf, variablesOf, vertexVariablesOf, type Factor } from '../factor.ts';
import { isPinned, type Scope } from './scope.ts';

export function dropUnread(factors: Factor[], scope: Scope): Factor[] | null {
  const uses: number[] = [];
  for (const factor of factors)
    for (const variable of variablesOf(factor)) uses[variable] = (uses[variable] ?? 0) + 1;
  const isUnread = (variable: Variable | null): boolean =>
    variable !== null && uses[variable] === 1 && !isPinned(variable, scope);
  const ranged = vertexVariablesOf(factors.filter(({ kind }) => kind !== 'vertex'));
  const neverNull = new Set(
    factors.flatMap((factor) => (['atom', 'walks', 'vertex'].includes(factor.kind) ? bindsOf(factor) : [])),
  );
  const typed = new Set<string>();

  const pruned = (factor: Factor): Factor | null => {
    switch (factor.kind) {
      case 'vertex':
        return ranged.has(factor.variable) ? null : factor;
      case 'test': {
        const key = factor.condition.kind === 'types' && `${factor.variable} ${factor.condition.sets.join()}`;
        return !key || (!typed.has(key) && typed.add(key)) ? factor : null;
      }
      case 'bind':
        return isUnread(factor.variable) ? null : factor;
      case 'atom':
        return isUnread(factor.edge) ? { ...factor, edge: null } : factor;
      case 'walks':
        return isUnread(factor.edges) ? { ...factor, edges: null } : factor;
      case 'table': {
        const isIdle = (variable: Variable | null, i: number): boolean =>
          isUnread(variable) && !factor.variables.some((other, k) => k !== i && other === variable);
        if (!factor.variables.some(isIdle)) return factor;
        return {
          ...factor,
          variables: factor.variables.map((variable, i) => (isIdle(variable, i) ? null : variable)),
        };
      }
      case 'optional':
        if (!factor.binds.every(isUnread)) return factor;
        return scope.isSet
          ? null
          : { kind: 'nested', clamp: 'optional', factors: factor.factors, reads: factor.reads };
      case 'filter': {
        const { expression } = factor;
        const tested =
          expression.kind === 'not' && expression.args[0].kind === 'isNull'
            ? expression.args[0].args[0]
            : null;
        return tested?.kind === 'variable' && neverNull.has(tested.variable) ? null : factor;
      }
      default:
        return factor;
    }
  };
  const next = factors.map(pruned);
  return next.some((factor, i) => factor !== factors[i]) ? next.filter((factor) => factor !== null) : null;
}
