// Joins the atoms of a core into routes, through the vertices that nothing else looks at. A route's matches from one
// vertex are added up hop by hop, so a cycle is met in the middle where a plain search would list its paths.
import type { Catalog } from '../graph/catalog.ts';
import { alternativesOf, inverse, partsOf } from '../query/path.ts';
import type { Edge, Variable } from '../query/tree.ts';
import { sizeOfRoute } from './cost.ts';
import { isLink, variablesOf, type Factor } from './factor.ts';
import type { Route } from './plan.ts';

export interface Link {
  from: Variable;
  route: Route;
  to: Variable;
}

export function turned({ from, route, to }: Link): Link {
  return {
    from: to,
    route: route.map((leg) => (leg.kind === 'weight' ? leg : inverse(leg))).reverse(),
    to: from,
  };
}

/** The edges of a route that is one step along any of them. */
export function hopOf(route: Route): Edge[] | null {
  const alternatives = route.length === 1 && route[0].kind !== 'weight' ? alternativesOf(route[0]) : null;
  return alternatives?.every((path) => path.kind === 'edge') ? alternatives : null;
}

/** The same for a step that joins each pair once, however many edges do. */
export function hopOnceOf([leg, ...rest]: Route): Edge[] | null {
  return rest.length === 0 && leg?.kind === 'repeat' && leg.min === 1 && leg.max === 1
    ? hopOf([leg.path])
    : null;
}

export function legsOf(route: Route): Route {
  return route.flatMap((leg): Route => (leg.kind === 'weight' ? [leg] : partsOf(leg)));
}

export interface Core {
  links: Link[];
  others: Factor[];
}

/** Each atom whose edge is not read is a link of its own. */
export function asLinks(factors: Factor[]): Core {
  const core: Core = { links: [], others: [] };
  for (const factor of factors) {
    if (factor.kind === 'atom' && factor.edge === null)
      core.links.push({ from: factor.from, route: [factor.path], to: factor.to });
    else core.others.push(factor);
  }
  return core;
}

/** Null if there is nothing to join. */
export function asRoutes(
  factors: Factor[],
  isPinned: (variable: Variable) => boolean,
  catalog: Catalog,
): Core | null {
  const uses = new Map<Variable, Factor[]>();
  for (const factor of factors)
    for (const variable of variablesOf(factor)) uses.set(variable, [...(uses.get(variable) ?? []), factor]);
  const isInner = (variable: Variable): boolean => {
    const all = uses.get(variable) ?? [];
    return (
      !isPinned(variable) &&
      all.filter(isLink).length === 2 &&
      all.every((factor) => isLink(factor) || factor.kind === 'weight')
    );
  };
  const joined = new Set<Factor>();
  const links: Link[] = [];
  const join = (hops: Link[]): void => {
    const route = hops.flatMap(({ from, route: legs }, i): Route => {
      const weights = i === 0 ? [] : (uses.get(from) ?? []).filter((factor) => factor.kind === 'weight');
      for (const factor of weights) joined.add(factor);
      return [...weights.map(({ weight }) => ({ kind: 'weight' as const, weight })), ...legs];
    });
    links.push({ from: hops[0].from, route, to: hops[hops.length - 1].to });
  };

  for (const first of factors.filter(isLink)) {
    if (joined.has(first) || isInner(first.from) === isInner(first.to)) continue;
    const hops: Link[] = [];
    for (
      let atom: Factor | undefined = first, at = isInner(first.from) ? first.to : first.from;
      atom && isLink(atom);
    ) {
      joined.add(atom);
      const link = { from: atom.from, route: [atom.path], to: atom.to };
      hops.push(atom.from === at ? link : turned(link));
      at = hops[hops.length - 1].to;
      atom = isInner(at) ? uses.get(at)?.find((other) => isLink(other) && !joined.has(other)) : undefined;
    }
    if (hops[0].from !== hops[hops.length - 1].to) join(hops);
    else if (hops.length < 4) for (const hop of hops) join([hop]);
    else {
      const workOf = (part: Link[]): number =>
        sizeOfRoute(
          part.flatMap(({ route }) => route),
          catalog,
        ).work;
      const costs = hops.map((_, cut) =>
        cut === 0 ? Infinity : workOf(hops.slice(0, cut)) + workOf(hops.slice(cut).map(turned).reverse()),
      );
      const middle = costs.indexOf(Math.min(...costs));
      join(hops.slice(0, middle));
      join(hops.slice(middle));
    }
  }
  if (links.every(({ route }) => route.length === 1)) return null;
  const rest = asLinks(factors.filter((factor) => !joined.has(factor)));
  return { links: [...links, ...rest.links], others: rest.others };
}
