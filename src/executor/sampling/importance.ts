// How much each vertex is likely to count in a search: its matches of a spanning tree of the core. Those are at least
// its matches of the core, so none that counts is ever passed over. A tree is blind to a hub on a route that it leaves
// out, so the shares of two trees and of the root's degrees are averaged.
import type { Route, RouteGuard, Step, Weight } from '../../planner/plan.ts';
import { sizeOfRoute } from '../../planner/cost.ts';
import { inverse, isNullable } from '../../query/path.ts';
import type { Path, Variable } from '../../query/tree.ts';
import { firstEdges } from '../../traversal/automaton.ts';
import { ONES, type SparseVector, type Vector } from '../../traversal/vector.ts';
import type { Execution } from '../execution.ts';
import { rangeOfRoots } from '../search-blocks.ts';
import { Traversal } from '../traversal.ts';
import type { RootedSearch } from '../weight-guards.ts';
import { hasClosure, hasSearch } from '../weights.ts';
import { isPlain, keepCandidates } from './candidates.ts';

/** The vertices at which a search may have matches, with the weight that each starts with. */
export interface Roots extends SparseVector {
  /** Of the importance. None is 0. */
  shares: Float64Array;
  /** A guaranteed bound on the count, or Infinity. */
  upper: number;
  tree: SpanningTree | null;
}

interface SpanningTree {
  /** At the root. */
  matches: Vector;
  /** For each other variable, the matches of what lies beyond it, at the vertices that it may take. */
  importance(): Map<Variable, Float64Array>;
  /** Whether some variable could have been reached by another route. */
  hasOthers: boolean;
  /** Whether the core has no more matches than the tree, as it may with parallel edges or parts left out. */
  isBound: boolean;
}

/** The steps that every match passes, in order. */
function requiredSteps(steps: Step[]): Step[] {
  return steps.flatMap((step) =>
    (step.kind === 'nested' && (!step.clamp || step.clamp === 'exists')) || step.kind === 'distinct'
      ? requiredSteps(step.steps)
      : [step],
  );
}

const isCheap = (weight: Weight): boolean => !hasSearch(weight) && !hasClosure(weight);

function routesOf(step: Step): RouteGuard[] {
  if (step.kind === 'edges') return [{ kind: 'route', from: step.from, route: [step.path], to: step.to }];
  return 'guards' in step ? step.guards.filter((guard) => guard.kind === 'route') : [];
}

export function weighRoots(
  execution: Execution,
  search: RootedSearch,
  start: Vector,
  known: Map<Weight, Vector>,
): Roots {
  const { vectors, heap } = execution;
  const trees = execution.within(0.2 * execution.remainingMs, () =>
    spanningTreesOf(execution, search, known),
  );
  const tree = trees && execution.within(0.25 * execution.remainingMs, () => trees(false));
  const other =
    trees && tree?.hasOthers ? execution.within(0.12 * execution.remainingMs, () => trees(true)) : null;
  const likely = vectors.multiply(start, tree?.matches ?? ONES);
  const [first, end] = rangeOfRoots(execution, search);
  const range = heap.ints(likely.values ? 0 : end - first);
  for (let i = 0; i < range.length; i++) range[i] = first + i;
  const { ids, values: narrow } = likely.values ? vectors.toSparse(likely) : vectors.constant(range, 1);
  const values = vectors.valuesAt(start, ids);
  const wide = other ? vectors.valuesAt(other.matches, ids) : heap.clone(narrow);
  const shares = rootDegrees(execution, search, ids);
  let [size, narrowSum, wideSum, degreeSum] = [0, 0, 0, 0];
  for (let i = 0; i < ids.length; i++) {
    if (wide[i] === 0 || shares[i] === 0) continue;
    // The degrees leave out all that is further off.
    degreeSum += shares[size] = tree ? Math.sqrt(shares[i] * narrow[i] * values[i]) : shares[i] * values[i];
    wideSum += wide[size] = other ? wide[i] * values[i] : shares[size];
    narrowSum += narrow[size] = tree ? narrow[i] : shares[size];
    values[size] = values[i];
    ids[size++] = ids[i];
  }
  for (let i = 0; i < size; i++)
    shares[i] = (shares[i] / degreeSum + narrow[i] / narrowSum + wide[i] / wideSum) / 3;
  // Matches past the largest double tell nothing apart.
  if (!Number.isFinite(degreeSum + narrowSum + wideSum)) shares.fill(1 / size);
  return {
    ids: ids.subarray(0, size),
    values: values.subarray(0, size),
    shares: shares.subarray(0, size),
    upper:
      size === 0 ? 0 : Math.min(tree?.isBound ? narrowSum : Infinity, other?.isBound ? wideSum : Infinity),
    tree,
  };
}

/** Gives trees in which each variable hangs by the route to it that fans out least, or if one `takesWidest`, most. */
export function spanningTreesOf(
  execution: Execution,
  search: RootedSearch,
  known: Map<Weight, Vector>,
): (takesWidest: boolean) => SpanningTree {
  const { vectors, walker, graph } = execution;
  const { catalog } = graph;
  const steps = requiredSteps(search.steps);
  let hasAllWeights = true;
  const weighed = (weight: Weight, at: Vector): Vector => {
    const ready = known.get(weight);
    hasAllWeights &&= isCheap(weight);
    if (!isCheap(weight)) return at;
    const tests = (weight.kind === 'product' ? weight.parts : [weight]).filter(({ kind }) => kind === 'test');
    return ready
      ? execution.weigh({ kind: 'product', parts: tests }, vectors.multiply(ready, at))
      : execution.weigh(weight, at);
  };
  const back = (vector: Vector, leg: Route[number]): Vector =>
    leg.kind === 'weight'
      ? weighed(leg.weight, vector)
      : walker.walk([inverse(leg)], vector, false, (_, same) => same);
  const isSingle = ([path, ...rest]: Route): boolean =>
    rest.length === 0 &&
    (path.kind === 'repeat' ||
      (path.kind === 'edge' &&
        path.labels.length === 1 &&
        catalog.labels[path.labels[0]].shape?.parallels === 0));
  const own = new Map<Variable, Vector>();
  for (const guard of steps.flatMap((step) => ('guards' in step ? step.guards : []))) {
    if (guard.kind === 'weight')
      own.set(guard.variable, weighed(guard.weight, own.get(guard.variable) ?? ONES));
    hasAllWeights &&= guard.kind !== 'scale';
  }
  keepCandidates(execution, steps.flatMap(routesOf), own);

  return (takesWidest) => {
    const [beyond, matches] = [new Map<Variable, Vector>(), new Map<Variable, Vector>()];
    const matchesAt = (variable: Variable): Vector =>
      vectors.multiply(own.get(variable) ?? ONES, beyond.get(variable) ?? ONES);
    let [isBound, hasOthers] = [true, false];
    for (const step of steps.toReversed()) {
      const variable =
        step.kind === 'expand' ? step.variable : step.kind === 'edges' && !step.isToBound ? step.to : null;
      const routes = routesOf(step);
      const parents = routes
        .filter((guard) => guard.to === variable && guard.from !== variable && isPlain(guard))
        .sort((a, b) => sizeOfRoute(a.route, catalog).fan - sizeOfRoute(b.route, catalog).fan);
      const parent = parents.at(takesWidest ? -1 : 0);
      hasOthers ||= parents.length > 1;
      isBound &&=
        routes.every((guard) => guard === parent || isSingle(guard.route)) &&
        (variable === null
          ? step.kind === 'guard' ||
            step.kind === 'edges' ||
            (step.kind === 'nested' && step.clamp === 'absent')
          : !!parent);
      // A variable that DISTINCT searches for more than once is in the tree once.
      if (variable === null || !parent || matches.has(variable)) {
        isBound &&= variable === null;
        continue;
      }
      const far = matchesAt(variable);
      matches.set(variable, far);
      beyond.set(
        parent.from,
        vectors.multiply(beyond.get(parent.from) ?? ONES, parent.route.reduceRight(back, far)),
      );
    }
    return {
      matches: matchesAt(search.variable),
      isBound: isBound && hasAllWeights,
      hasOthers,
      importance: () =>
        new Map(
          [...matches].flatMap(([variable, far]) =>
            far.values
              ? [
                  [
                    variable,
                    vectors.toDense(vectors.multiply(vectors.indicator(far), beyond.get(variable) ?? ONES)),
                  ] as const,
                ]
              : [],
          ),
        ),
    };
  };
}

/** At some vertices, the product of their numbers of first edges along each route that leaves the root. */
function rootDegrees(execution: Execution, search: RootedSearch, ids: Int32Array): Float64Array {
  const { vectors } = execution;
  const at = vectors.constant(ids, 1);
  let product: Vector = at;
  for (const { from, route } of requiredSteps(search.steps).flatMap(routesOf)) {
    const path: Path = { kind: 'sequence', parts: route.filter((leg) => leg.kind !== 'weight') };
    if (from !== search.variable || isNullable(path, true)) continue;
    const first = new Traversal(execution, {
      kind: 'choice',
      parts: firstEdges(path).map((edge) => ({ ...edge, filter: null })),
    });
    product = vectors.multiply(product, first.trace(at).back(ONES, { kind: 'lower' }));
  }
  return vectors.valuesAt(product, ids);
}
