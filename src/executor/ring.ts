// Finds the searches that are one cycle of plain hops through their root, and lays them out for assembly/ring.ts.
import { packRecords } from '../kernels/records.ts';
import { sizeOfRoute } from '../planner/cost.ts';
import type { Guard, Route, RouteGuard } from '../planner/plan.ts';
import { hopOf, legsOf } from '../planner/routes.ts';
import type { Edge } from '../query/tree.ts';
import { skipsLoops } from '../traversal/hop.ts';
import { newBatch } from '../traversal/vector.ts';
import type { Execution } from './execution.ts';
import { CHECK, DO, packHop, packStep, type Address, type GuardRecord } from './records.ts';
import type { RootedSearch, WeightGuards } from './weight-guards.ts';

/** As in assembly/batch.ts. */
const MAX_OWNERS = 1024;
const ROOM = 8192;

/** A hop, and the tests and weights of the vertex that it leads to. */
interface Leg {
  edges: Edge[];
  checks: Route;
}

/** Two routes from the root that end at the same vertex, which is checked by the first. Null for any other search. */
function routesOf({ steps, variable: root, isSet }: RootedSearch, { graph }: Execution): Route[] | null {
  const routes = new Map<number, Route>([[root, []]]);
  for (const [index, step] of steps.entries()) {
    if (isSet || step.kind !== 'expand') return null;
    const isOwn = (guard: Guard): boolean =>
      (guard.kind === 'test' || guard.kind === 'weight') && guard.variable === step.variable;
    const arriving = step.guards.filter(
      (guard): guard is RouteGuard => guard.kind === 'route' && guard.to === step.variable,
    );
    const checks = step.guards.flatMap((guard): Route => {
      if (guard.kind === 'weight') return [{ kind: 'weight', weight: guard.weight }];
      return guard.kind === 'test' ? [{ kind: 'test', filter: guard.condition }] : [];
    });
    const isLast = index === steps.length - 1;
    if (arriving.length !== (isLast ? 2 : 1)) return null;
    if (arriving.length + step.guards.filter(isOwn).length !== step.guards.length) return null;
    const extended: Route[] = [];
    for (const { from, route } of arriving) {
      const before = routes.get(from);
      if (!before) return null;
      // A vertex other than the root leads on just once.
      if (from !== root) routes.delete(from);
      extended.push([...before, ...legsOf(route)]);
    }
    const workOf = (route: Route): number => sizeOfRoute(route, graph.catalog).work;
    const [first, ...others] = extended.sort((a, b) => workOf(a) - workOf(b));
    if (isLast) return routes.size === 1 ? [[...first, ...checks], ...others] : null;
    routes.set(step.variable, [...first, ...checks]);
  }
  return null;
}

function plainLegsOf(route: Route): Leg[] | null {
  const legs: Leg[] = [];
  for (const part of route) {
    const edges = hopOf([part]);
    if (edges?.every((edge) => !edge.filter || skipsLoops(edge))) legs.push({ edges, checks: [] });
    else if (legs.length > 0 && (part.kind === 'weight' || part.kind === 'test'))
      legs[legs.length - 1].checks.push(part);
    else return null;
  }
  return legs.length > 0 ? legs : null;
}

export function packRing(execution: Execution, search: RootedSearch, weights: WeightGuards): Address | null {
  const [kept, probed] = routesOf(search, execution)?.map(plainLegsOf) ?? [];
  if (!kept || !probed) return null;
  const { heap, walker } = execution;
  const legs = [...kept, ...probed].map(({ edges, checks }) => {
    const slot = heap.ints(1);
    const guards = checks.flatMap((check): GuardRecord[] => {
      if (check.kind === 'weight') return weights.guardsOf(check.weight, slot);
      return check.kind === 'test' ? [{ kind: CHECK.test, slot, data: walker.programOf(check) }] : [];
    });
    const step =
      guards.length > 0
        ? packStep(execution, { kind: DO.guard, next: null, guards, onGuard: weights.placed })
        : null;
    return [packHop(execution, slot, edges, false), step, slot];
  });
  const byOwner = [heap.ints(MAX_OWNERS), heap.ints(MAX_OWNERS), heap.doubles(MAX_OWNERS)];
  const flags = [heap.bytes(MAX_OWNERS), heap.bytes(MAX_OWNERS)];
  const byPair = [heap.doubles(2 * ROOM + 1).fill(1, 0, 1), heap.doubles(ROOM)];
  return packRecords(heap, [
    [
      packRecords(heap, legs),
      kept.length,
      legs.length,
      newBatch(heap),
      ...byPair,
      ...byOwner,
      ...flags,
      0,
      0,
      0,
    ],
  ]);
}
