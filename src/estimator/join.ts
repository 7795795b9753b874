// A pattern as a summary can judge it: vertices joined by paths, and the residue that is not of that shape.
import { inverse } from '../query/path.ts';
import type { Clamp } from '../planner/factor.ts';
import type { Condition, Expression, Path, Variable } from '../query/tree.ts';

/** Its path is no sequence and no test. */
export interface Link {
  from: Variable;
  to: Variable;
  path: Path;
}

/** A nested pattern that meets the rest at these vertices. */
export interface Nested {
  clamp: Clamp;
  at: Variable[];
  /** What `of` calls them. Each is a vertex of all its joins. */
  inner: Variable[];
  of: Join[];
}

export interface Network {
  vertices: Variable[];
  links: Link[];
  tests: Map<Variable, Condition>;
  /** Each of these meets it at one vertex. */
  pendants: Nested[];
}

/** Keeps the matches but for those in which each of `pairs` is one vertex, and a `twice` link is one edge with another. */
export interface Difference {
  kind: 'different';
  pairs: [Variable, Variable][];
  twice: Link | null;
}

/** Each multiplies every match of the network by some number. */
export type Residue =
  /** A number that is known only to lie in a range. */
  | { kind: 'range'; lower: number; upper: number; estimate: number }
  | Difference
  /** It is `isLoose` if it also reads what is no vertex of the network. */
  | ({ kind: 'nested'; isLoose: boolean } & Nested)
  /** The rows of a pattern apart. With `isJoined`, only some of them go with each match. */
  | { kind: 'rows'; rows: Rows; isJoined: boolean; at: Variable[]; readCount: number }
  /** The network lists each match of a pattern, of which only the different tuples should count. */
  | { kind: 'deduplication'; rows: Rows };

/** Its count is that of the network, times the residues. A union is a list of these. */
export interface Join extends Network {
  residues: Residue[];
  /** The vertex that the caller marked, to learn how the matches fall on it. */
  marked: Variable | null;
}

/** The matches of some joins, or the different tuples in them, after OFFSET and LIMIT. */
export interface Rows {
  joins: Join[];
  /** If they are `spread`, one match may give several tuples. */
  distinct: { vertices: Variable[]; values: Expression[]; spread: boolean } | null;
  offset: number;
  limit: number;
}

export function otherEnd({ from, to }: Link, vertex: Variable): Variable {
  return from === vertex ? to : from;
}

/** The link's path, read away from one of its ends. */
export function pathFrom({ from, path }: Link, vertex: Variable): Path {
  return from === vertex ? path : inverse(path);
}

export function linksAt(links: Link[], vertex: Variable): Link[] {
  return links.filter(({ from, to }) => from === vertex || to === vertex);
}

export function testAt({ tests }: Network, vertex: Variable): Path[] {
  const filter = tests.get(vertex);
  return filter ? [{ kind: 'test', filter }] : [];
}

export function addTest(tests: Network['tests'], vertex: Variable, condition: Condition): void {
  const before = tests.get(vertex);
  tests.set(vertex, before ? { kind: 'all', parts: [before, condition] } : condition);
}

const knownComponents = new WeakMap<Network, Network[]>();

/** Its connected parts, whose counts multiply. */
export function componentsOf(network: Network): Network[] {
  let components = knownComponents.get(network);
  if (components) return components;
  components = [];
  const left = new Set(network.vertices);
  for (const start of left) {
    const reached = new Set([start]);
    for (const vertex of reached) {
      left.delete(vertex);
      for (const link of linksAt(network.links, vertex)) reached.add(otherEnd(link, vertex));
    }
    components.push({
      vertices: [...reached],
      links: network.links.filter(({ from }) => reached.has(from)),
      tests: network.tests,
      pendants: network.pendants.filter(({ at }) => reached.has(at[0])),
    });
  }
  knownComponents.set(network, components);
  return components;
}

const knownChains = new WeakMap<Network, Path[] | null>();

/** The network as one path; null unless it is an open chain. */
export function chainOf(network: Network): Path[] | null {
  let chain = knownChains.get(network);
  if (chain === undefined) knownChains.set(network, (chain = walked(network)));
  return chain;
}

function walked(network: Network): Path[] | null {
  const { vertices, links, pendants } = network;
  if (pendants.length > 0 || links.length !== vertices.length - 1) return null;
  let at = vertices.find((vertex) => linksAt(links, vertex).length < 2);
  if (at === undefined) return null;
  const parts = testAt(network, at);
  for (let left = links; left.length > 0;) {
    const [link, fork]: Link[] = linksAt(left, at);
    if (!link || fork || link.from === link.to) return null;
    parts.push(pathFrom(link, at), ...testAt(network, otherEnd(link, at)));
    [at, left] = [otherEnd(link, at), left.filter((other) => other !== link)];
  }
  return parts;
}

/** The network with `dropped` made the same vertex as `kept`. */
export function identified(network: Network, kept: Variable, dropped: Variable): Network {
  const rename = (vertex: Variable): Variable => (vertex === dropped ? kept : vertex);
  const tests = new Map<Variable, Condition>();
  for (const [vertex, condition] of network.tests) addTest(tests, rename(vertex), condition);
  return {
    vertices: [...new Set(network.vertices.map(rename))],
    links: network.links.map(({ from, to, path }) => ({ from: rename(from), to: rename(to), path })),
    tests,
    pendants: network.pendants.map((pendant) => ({ ...pendant, at: pendant.at.map(rename) })),
  };
}

/** The matches that a difference rules out. */
export function clashOf(network: Network, { pairs, twice }: Difference): Network {
  const index = network.links.findIndex(
    ({ from, to, path }) => from === twice?.from && to === twice.to && path === twice.path,
  );
  let clash = index < 0 ? network : { ...network, links: network.links.toSpliced(index, 1) };
  const names = new Map<Variable, Variable>();
  const nameOf = (vertex: Variable): Variable =>
    names.has(vertex) ? nameOf(names.get(vertex) ?? vertex) : vertex;
  for (const [kept, dropped] of pairs) {
    if (nameOf(kept) === nameOf(dropped)) continue;
    clash = identified(clash, nameOf(kept), nameOf(dropped));
    names.set(nameOf(dropped), nameOf(kept));
  }
  return clash;
}

/** Every path and test in some joins, at any depth. */
export function pathsIn(joins: Join[]): Path[] {
  return joins.flatMap((join) => [
    ...join.links.map(({ path }) => path),
    ...join.vertices.flatMap((vertex) => testAt(join, vertex)),
    ...pathsIn(
      [...join.pendants, ...join.residues].flatMap((part) =>
        'of' in part ? part.of : 'rows' in part ? part.rows.joins : [],
      ),
    ),
  ]);
}

/** The links of a spanning tree, taken cheapest first (Kruskal). */
export function spanningLinks({ links }: Network, costOf: (link: Link) => number): Link[] {
  const parents = new Map<Variable, Variable>();
  const rootOf = (vertex: Variable): Variable =>
    parents.has(vertex) ? rootOf(parents.get(vertex) ?? vertex) : vertex;
  return links
    .toSorted((a, b) => costOf(a) - costOf(b))
    .filter(({ from, to }) => rootOf(from) !== rootOf(to) && parents.set(rootOf(from), rootOf(to)));
}

/** The paths along a shortest way between two vertices, which the links must connect. */
export function routeBetween(links: Link[], from: Variable, to: Variable): Path[] {
  const routes = new Map<Variable, Path[]>([[from, []]]);
  for (const [vertex, route] of routes) {
    if (vertex === to) return route;
    for (const link of linksAt(links, vertex)) {
      if (!routes.has(otherEnd(link, vertex)))
        routes.set(otherEnd(link, vertex), [...route, pathFrom(link, vertex)]);
    }
  }
  return [];
}
