// A plain branch is one or two steps with no condition, and nothing else off them. What it sends to each cell is a
// statistic of its labels, whatever the query, so a summary works that out on first use and keeps it.
import type { Path, Variable } from '../query/tree.ts';
import { repeatKey, SOURCE } from '../summary/features.ts';
import { linksAt, otherEnd, pathFrom, type Link, type Network } from './join.ts';
import type { Statistics } from './statistics.ts';

const MAX_STEPS = 2;
/** A step over more features than this is too rare to keep. */
const MAX_TERMS = 8;

/** Its steps from the leaf inwards, names for what it sends, and about the entries that using them reads. */
export interface Plain {
  paths: Path[];
  keys: Record<'flow' | 'chances' | 'envelopes', string>;
  cost: number;
}

/** A link as seen from the vertex that it sends to. */
export interface Branch {
  link: Link;
  far: Variable;
  /** From `far` to the vertex. */
  path: Path;
  plain: Plain | null;
}

interface Layout {
  branches: Map<Variable, Branch[]>;
  roots: Variable[];
}

/** A network belongs to one query on one summary. */
const layouts = new WeakMap<Network, Layout>();

/** Null unless each of these is a step of few labels. */
export function plainOf(statistics: Statistics, paths: Path[]): Plain | null {
  if (paths.some((path) => (statistics.terms(path, SOURCE)?.length ?? Infinity) > MAX_TERMS)) return null;
  const key = paths.map(repeatKey).join(' ');
  const keys = { flow: `flow ${key}`, chances: `chances ${key}`, envelopes: `envelopes ${key}` };
  return { paths, keys, cost: 4 * paths.length * statistics.cellCount };
}

export function branchesAt(statistics: Statistics, tree: Network, vertex: Variable): Branch[] {
  return layoutOf(statistics, tree).branches.get(vertex) ?? [];
}

/** The vertices of a tree at which branches may meet: first those that need the fewest steps carried, then the innermost. */
export function rootsOf(statistics: Statistics, tree: Network): Variable[] {
  return layoutOf(statistics, tree).roots;
}

/** The steps that must be carried over the cells to bring every branch to a vertex. */
export function stepsTo(
  statistics: Statistics,
  tree: Network,
  vertex: Variable,
  back: Link | null = null,
): number {
  return branchesAt(statistics, tree, vertex).reduce(
    (sum, { link, far, plain }) =>
      link === back || plain ? sum : sum + 1 + stepsTo(statistics, tree, far, link),
    0,
  );
}

function layoutOf(statistics: Statistics, tree: Network): Layout {
  let layout = layouts.get(tree);
  if (layout) return layout;
  const branchOf = (link: Link, vertex: Variable): Branch => {
    const far = otherEnd(link, vertex);
    const paths = bareSteps(tree, link, far, MAX_STEPS);
    const plain = paths && plainOf(statistics, paths);
    return { link, far, path: pathFrom(link, far), plain };
  };
  const branches = new Map(
    tree.vertices.map((vertex) => [
      vertex,
      linksAt(tree.links, vertex).map((link) => branchOf(link, vertex)),
    ]),
  );
  const roots = [
    ...new Set([...centresOf(tree), ...tree.vertices.filter((vertex) => tree.tests.has(vertex))]),
  ];
  layouts.set(tree, (layout = { branches, roots }));
  const costs = new Map(roots.map((root) => [root, stepsTo(statistics, tree, root)]));
  roots.sort((a, b) => (costs.get(a) ?? 0) - (costs.get(b) ?? 0));
  return layout;
}

function bareSteps(tree: Network, link: Link, far: Variable, most: number): Path[] | null {
  const path = pathFrom(link, far);
  const [next, fork] = linksAt(tree.links, far).filter((other) => other !== link);
  if (fork || tree.tests.has(far) || tree.pendants.some(({ at }) => at[0] === far)) return null;
  const before = !next ? [] : most > 1 ? bareSteps(tree, next, otherEnd(next, far), most - 1) : null;
  return before && [...before, path];
}

/** The vertices of a tree that are no leaves, innermost first. */
function centresOf({ vertices, links }: Network): Variable[] {
  const order: Variable[] = [];
  for (let [left, rest] = [vertices, links]; left.length > 0;) {
    const leaves = left.filter((vertex) => linksAt(rest, vertex).length < 2);
    if (left !== vertices || leaves.length === left.length) order.unshift(...leaves);
    left = left.filter((vertex) => !leaves.includes(vertex));
    rest = rest.filter(({ from, to }) => left.includes(from) && left.includes(to));
  }
  return order;
}
