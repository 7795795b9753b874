// Decides whether the last step of a search can be counted as assembly/tally.ts does, and along which route.
import { sizeOfRoute } from '../planner/cost.ts';
import type { Guard, RouteGuard } from '../planner/plan.ts';
import { hopOf, hopOnceOf, legsOf } from '../planner/routes.ts';
import { hasRepeat } from '../query/path.ts';
import type { Edge, Variable } from '../query/tree.ts';
import { skipsLoops, spanOf } from '../traversal/hop.ts';
import { hullOf, type Span } from '../traversal/vector.ts';
import type { Execution } from './execution.ts';

export interface TallyPlan {
  /** The route that is followed for each row. It ends with a step along `edges`, which lead into `span`. */
  last: RouteGuard;
  edges: Edge[];
  span: Span;
  /** What is painted, and the variables that it depends on. */
  older: RouteGuard[];
  guards: Guard[];
  keys: Variable[];
}

/** `routes` lead to the variable, oldest source first, and `others` are the step's other guards. */
export function planTally(
  { graph, walker, planner }: Execution,
  variable: Variable,
  routes: RouteGuard[],
  others: Guard[],
): TallyPlan | null {
  const hasClosure = ({ route }: RouteGuard): boolean =>
    route.some((leg) => leg.kind !== 'weight' && hasRepeat(leg) && !hopOnceOf([leg]));
  if (routes.length < 2 || routes.some(hasClosure)) return null;
  const newest = routes[routes.length - 1].from;
  const [chosen] = routes
    .flatMap((last) => {
      const edges = last.from === newest && hopOf(legsOf(last.route).slice(-1));
      return edges && edges.every((edge) => !edge.filter || skipsLoops(edge)) ? { last, edges } : [];
    })
    .sort(
      (a, b) => sizeOfRoute(b.last.route, graph.catalog).work - sizeOfRoute(a.last.route, graph.catalog).work,
    );
  if (!chosen) return null;
  const { last } = chosen;
  let { edges } = chosen;
  const older = routes.toSpliced(routes.indexOf(last), 1);
  const keys = [...new Set(older.map(({ from }) => from))];
  const guards: Guard[] = [];
  for (const guard of others) {
    const other =
      guard.kind === 'different' &&
      guard.variables.includes(variable) &&
      guard.variables.find((one) => one !== variable);
    const isOwn = (guard.kind === 'test' || guard.kind === 'weight') && guard.variable === variable;
    if (isOwn || (typeof other === 'number' && keys.includes(other))) guards.push(guard);
    else if (other === newest && hopOf(last.route) && planner.context.variables[other].sort === 'vertex')
      edges = edges.map((edge) => ({ ...edge, filter: { kind: 'loop', negated: true } }));
    else return null;
  }
  const span = hullOf(edges.flatMap((edge) => walker.adjacencies(edge, true)).map(spanOf));
  return { last, edges, span, older, guards, keys };
}
