// Writes a pattern as a signed sum of simpler ones: a union as its branches, and "not the same" as all the matches
// less those where the two are one (inclusion and exclusion, by deletion and contraction).
import { choice } from '../query/path.ts';
import { repeat } from '../query/repeat.ts';
import type { Edge, Variable } from '../query/tree.ts';
import type { PlanContext } from './context.ts';
import {
  isLink,
  variablesOf,
  vertexVariablesOf,
  without,
  type Atom,
  type Factor,
  type FactorOf,
} from './factor.ts';
import type { Term } from './plan.ts';
import { dropImpossibleClashes } from './rewrites/differences.ts';
import { bothOf } from './rewrites/edge-tests.ts';
import { merged } from './rewrites/merge.ts';
import { dropUnread } from './rewrites/prune.ts';
import { mergeSameEdges } from './rewrites/same-edges.ts';
import { edgesOf } from './rewrites/walks.ts';
import { hopOf } from './routes.ts';
import { renamed } from './variables.ts';

/** Five variables that all differ make ten pairs, and 120 terms. */
const MAX_DIFFERENCES = 10;

/** `root` stays a variable of each term. */
export function splitUnion(
  factors: Factor[],
  root: Variable | null,
  context: PlanContext,
): Term<Factor[]>[] | null {
  const union = factors.find((factor) => factor.kind === 'union');
  if (!union) return null;
  return union.branches.map((branch) => ({
    sign: 1,
    of: tidied([...without(factors, union), ...branch], root, context),
  }));
}

/** Null unless every difference can be subtracted, since one that is left would need a search all the same. */
export function subtractDifference(
  factors: Factor[],
  root: Variable | null,
  context: PlanContext,
): Term<Factor[]>[] | null {
  const differences = factors.filter((factor) => factor.kind === 'different');
  const vertices = vertexVariablesOf(factors).add(root ?? -1);
  if (differences.length === 0) return subtractAbsence(factors, vertices, root, context);
  if (differences.length > MAX_DIFFERENCES) return null;
  const atomOf = (edge: Variable): Atom | undefined => {
    const atoms = factors.filter((factor): factor is Atom => factor.kind === 'atom' && factor.edge === edge);
    // What reads an undirected edge can tell which of its two stored edges it was given.
    const isRead = factors.some(
      (factor) => factor.kind !== 'different' && factor !== atoms[0] && variablesOf(factor).includes(edge),
    );
    return atoms.length === 1 && !(isRead && hasTwins(atoms[0], context)) ? atoms[0] : undefined;
  };
  const isPlain = ({ variables }: FactorOf<'different'>): boolean =>
    variables.every((variable) => vertices.has(variable) || atomOf(variable));
  if (!differences.every(isPlain)) return null;

  const [difference] = differences;
  const rest = without(factors, difference);
  const isKept = (variable: Variable): boolean => variable === root;
  const [first, second] = difference.variables.map(atomOf);
  const clashes =
    first && second
      ? sameEdge(rest, first, second, isKept, context)
      : [merged(rest, ...difference.variables, isKept)];
  return [
    { sign: 1, of: tidied(rest, root, context) },
    ...clashes.map((clash): Term<Factor[]> => ({ sign: -1, of: tidied(clash, root, context) })),
  ];
}

/** "No edge between these two" is all the matches less those that have one, which the edge itself helps to find. */
function subtractAbsence(
  factors: Factor[],
  vertices: Set<Variable>,
  root: Variable | null,
  context: PlanContext,
): Term<Factor[]>[] | null {
  for (const factor of factors) {
    if (factor.kind !== 'nested' || factor.clamp === 'optional' || factor.factors.length !== 1) continue;
    const [link] = factor.factors;
    if (
      !isLink(link) ||
      ![link.from, link.to].every((end) => factor.reads.includes(end) && vertices.has(end))
    )
      continue;
    const { path } = link;
    if (!hopOf([path])) continue;
    const isSimple =
      path.kind === 'edge' &&
      path.labels.length === 1 &&
      context.catalog.labels[path.labels[0]].shape?.parallels === 0;
    const rest = without(factors, factor);
    const joined = tidied([...rest, { ...link, path: isSimple ? path : repeat(path, 1, 1) }], root, context);
    return factor.clamp === 'exists'
      ? [{ sign: 1, of: joined }]
      : [
          { sign: 1, of: rest },
          { sign: -1, of: joined },
        ];
  }
  return null;
}

function tidied(given: Factor[], root: Variable | null, context: PlanContext): Factor[] {
  const scope = { bound: new Set(root === null ? [] : [root]), needed: new Set<Variable>(), isSet: false };
  let factors = given;
  for (
    let next;
    (next =
      dropImpossibleClashes(factors) ??
      dropUnread(factors, scope) ??
      mergeSameEdges(factors, scope, context));
  )
    factors = next;
  return factors;
}

function hasTwins({ path }: Atom, { catalog }: PlanContext): boolean {
  return edgesOf(path).some(({ labels }) => labels.some((label) => catalog.labels[label].shape?.twinned));
}

/** The patterns in which two atoms match one edge: with their ends in the same order, and in the other. */
function sameEdge(
  factors: Factor[],
  first: Atom,
  second: Atom,
  isKept: (variable: Variable) => boolean,
  { catalog }: PlanContext,
): Factor[][] {
  return [false, true].flatMap((isTurned) => {
    const edges = edgesOf(first.path).flatMap((a) =>
      edgesOf(second.path).flatMap((b): Edge[] => {
        // Stored ends that meet the other way round belong to the two halves of an undirected edge.
        const areTwins = (a.backward !== b.backward) !== isTurned;
        const shared = new Set(b.labels);
        const labels = a.labels.filter(
          (label) => shared.has(label) && (!areTwins || catalog.labels[label].shape?.twinned),
        );
        const filter = bothOf(
          bothOf(a.filter, b.filter),
          areTwins ? { kind: 'twinned', negated: false } : null,
        );
        return labels.length > 0 ? [{ ...a, labels, filter }] : [];
      }),
    );
    if (edges.length === 0 || first.edge === null || second.edge === null) return [];
    const both: Atom = { ...first, path: choice(edges) };
    // The second atom stays until its ends are merged, so that their new names can be read from it.
    const marker: Atom = isTurned ? { ...second, from: second.to, to: second.from } : second;
    let clash = renamed(
      [both, marker, ...without(factors, first, second)],
      new Map([[second.edge, first.edge]]),
    );
    for (const end of ['from', 'to'] as const)
      clash = merged(clash, (clash[0] as Atom)[end], (clash[1] as Atom)[end], isKept);
    const { from, to } = clash[0] as Atom;
    const hasLoops = edges.some(({ labels }) =>
      labels.some((label) => catalog.labels[label].shape?.loops !== 0),
    );
    return from === to && !hasLoops ? [] : [clash.toSpliced(1, 1)];
  });
}
