import type { Catalog } from '../graph/catalog.ts';
import type { Path, Variable, VariableInfo } from '../query/tree.ts';

/** What is known while one query is planned. */
export interface PlanContext {
  catalog: Catalog;
  /** The query's own, then those that planning adds. */
  variables: VariableInfo[];
  /** True only if no walk along these edges comes back to its start. */
  isAcyclic(step: Path): boolean;
  /** A plan for a summary orders no search, and subtracts nothing. */
  target: 'graph' | 'summary';
  /** Whether "not equal" may be counted as all less the equal. */
  subtracts: boolean;
  /** Whether all the cycles of a pattern stay in one search that follows its edges, so that draws can go through it. */
  isForSampling?: boolean;
  /** Called as planning goes; it throws when the time is up. */
  tick(): void;
  /** Scales each cost that a choice rests on. Tests force other plans with it. */
  distort(cost: number): number;
  /** Whether every closure is condensed, even one that joins few pairs. Tests of condensing and sampling ask for it. */
  condensesAll?: boolean;
}

export function planContext(
  catalog: Catalog,
  variables: VariableInfo[],
  options: Pick<PlanContext, 'target'> & Partial<PlanContext>,
): PlanContext {
  return {
    catalog,
    variables: [...variables],
    isAcyclic: () => false,
    subtracts: options.target === 'graph',
    tick: () => {},
    distort: (cost) => cost,
    ...options,
  };
}

export function newVariable(context: PlanContext, sort: VariableInfo['sort'], name = ''): Variable {
  return context.variables.push({ name, sort }) - 1;
}
