// Narrows the vertices that each variable of a search may take, by dropping those that some route leaves with no
// partner, for a few rounds (arc consistency). A spanning tree alone knows nothing of the routes that close it.
import { sizeOfPath } from '../../planner/cost.ts';
import type { RouteGuard } from '../../planner/plan.ts';
import { hasRepeat, inverse, sequence } from '../../query/path.ts';
import type { Variable } from '../../query/tree.ts';
import { ONES, type Vector } from '../../traversal/vector.ts';
import type { Execution } from '../execution.ts';

const ROUNDS = 2;
/** A round that would pass over more edges than this costs more than it saves. */
const MAX_ROUND_WORK = 3_000_000;

export function isPlain({ route }: RouteGuard): boolean {
  return route.every((leg) => leg.kind === 'weight' || !hasRepeat(leg));
}

/** Zeroes each variable's weights at vertices that are in no match. */
export function keepCandidates(
  { vectors, walker, graph }: Execution,
  routes: RouteGuard[],
  weights: Map<Variable, Vector>,
): void {
  const links = routes.filter(isPlain).map(({ from, route, to }) => ({
    from,
    to,
    path: sequence(route.filter((leg) => leg.kind !== 'weight')),
  }));
  const work = links.reduce(
    (sum, { path }) => sum + 2 * (sizeOfPath(path, graph.catalog).work + vectors.length),
    0,
  );
  if (work > MAX_ROUND_WORK) return;
  const turned = links.map(({ from, to, path }) => ({ from: to, to: from, path: inverse(path) }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { from, to, path } of [...links, ...turned.toReversed()]) {
      const partners = walker.walk([path], weights.get(from) ?? ONES, false, (_, same) => same);
      weights.set(
        to,
        vectors.toSparse(vectors.multiply(weights.get(to) ?? ONES, vectors.indicator(partners))),
      );
    }
  }
}
