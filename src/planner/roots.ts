// Picks the variables at which a connected pattern may best be added up.
import { fixedKeys } from '../query/conditions.ts';
import { hasRepeat, nodesOf } from '../query/path.ts';
import type { Variable } from '../query/tree.ts';
import type { PlanContext } from './context.ts';
import { sizeOfCondition, sizeOfPath } from './cost.ts';
import { variablesOf, vertexVariablesOf, type Factor } from './factor.ts';

/** Each root that is tried costs one planning of the whole search. */
const MAX_ROOTS = 6;
const LARGE_CORE = 8;

/** Best first. For a tree, any root gives about the same cost, so the first will do. */
export function rootsOf(factors: Factor[], context: PlanContext): { roots: Variable[]; isTree: boolean } {
  const vertices = vertexVariablesOf(factors);
  const joins = factors.filter((factor) => variablesOf(factor).length > 1);
  const degrees = new Map<Variable, number>();
  for (const factor of joins)
    for (const variable of variablesOf(factor)) degrees.set(variable, (degrees.get(variable) ?? 0) + 1);
  const core = new Set(joins);
  const left = new Map(degrees);
  const isBridge = (factor: Factor): boolean =>
    (factor.kind === 'atom' || factor.kind === 'walks') && variablesOf(factor).length === 2;
  for (let size = Infinity; core.size < size;) {
    size = core.size;
    for (const factor of core) {
      if (!isBridge(factor) || !variablesOf(factor).some((variable) => left.get(variable) === 1)) continue;
      core.delete(factor);
      for (const variable of variablesOf(factor)) left.set(variable, (left.get(variable) ?? 0) - 1);
    }
  }
  const isTree = core.size === 0 && vertices.size > 0;
  const inner = [...vertices].filter((variable) => left.get(variable));
  const candidates = isTree || inner.length === 0 ? [...vertices] : inner;
  const rankOf = (variable: Variable): number =>
    isTree
      ? rankInTree(variable, factors, degrees.get(variable) ?? 0, context)
      : sizeAt(variable, factors, context);
  const ranked = candidates
    .map((variable) => ({ variable, rank: context.distort(rankOf(variable)) }))
    .sort((a, b) => a.rank - b.rank);
  return {
    roots: ranked.slice(0, ranked.length > LARGE_CORE ? 2 : MAX_ROOTS).map(({ variable }) => variable),
    isTree,
  };
}

/** A fixed vertex; else a leaf, since the way from the root to the last leaf is walked only once. */
function rankInTree(variable: Variable, factors: Factor[], degree: number, { catalog }: PlanContext): number {
  let rank = catalog.vertexCount + (degree > 1 ? 16 : 8);
  for (const factor of factors) {
    if (factor.kind === 'test' && factor.variable === variable)
      rank = fixedKeys(factor.condition)?.length ?? rank - 2;
    if (
      factor.kind !== 'atom' ||
      degree > 1 ||
      (factor.from !== variable && factor.to !== variable) ||
      !hasRepeat(factor.path)
    )
      continue;
    // Edges are stored by source, so a forward closure reads memory in order.
    if (
      nodesOf(factor.path).some((node) => node.kind === 'edge' && node.backward === (factor.to === variable))
    )
      rank -= 0.5;
  }
  return Math.max(rank, 0.5);
}

/** About how many vertices the variable can take, going by what is next to it. */
function sizeAt(variable: Variable, factors: Factor[], { catalog }: PlanContext): number {
  let size = catalog.vertexCount;
  for (const factor of factors) {
    if (factor.kind === 'test' && factor.variable === variable)
      size = Math.min(size, sizeOfCondition(factor.condition, catalog));
    if (factor.kind !== 'atom' || (factor.from !== variable && factor.to !== variable)) continue;
    const other = factor.to === variable ? factor.from : factor.to;
    const { fan, ends } = sizeOfPath(factor.path, catalog, factor.to !== variable);
    const isFixed = factors.some(
      (test) => test.kind === 'test' && test.variable === other && fixedKeys(test.condition),
    );
    size = Math.min(size, ends, isFixed ? fan : Infinity);
  }
  return size;
}
