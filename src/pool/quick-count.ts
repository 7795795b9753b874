// Waking a thread costs more than many counts do. Those that look that small are first tried where they are asked.
import type { Answer } from '../answer/answer.ts';
import { GraspError } from '../errors.ts';
import { GraphCounter } from '../executor/counter.ts';
import { termsOf, type Catalog } from '../graph/catalog.ts';
import type { Graph } from '../graph/graph.ts';
import { HOST_COST, sizeOfPath } from '../planner/cost.ts';
import type { Atom } from '../planner/factor.ts';
import { variablesIn } from '../planner/variables.ts';
import { fixedKeys } from '../query/conditions.ts';
import { holdsNode } from '../query/search-tree.ts';
import type { Clause, Expression, Query } from '../query/tree.ts';
import { COMPARISONS } from '../values/comparisons.ts';

const TRY_MS = 3;
/** Edges and vertices that can be passed over in half that time. A try that fails is wasted. */
const SMALL = 1_000_000;
/** Planning does not look at the clock, and past this it could take a while. */
const MAX_CLAUSES = 10;

const counters = new WeakMap<Graph, GraphCounter>();

/** Whether it only compares keys and single numbers, so that working it out takes a moment whatever they are. */
function isBrief(expression: Expression, catalog: Catalog): boolean {
  switch (expression.kind) {
    case 'constant':
      return typeof expression.value !== 'object';
    case 'variable':
    case 'test':
      return true;
    case 'property': {
      const { vertex, edge } = expression.columns;
      const infos = [
        ...vertex.map((id) => catalog.vertexProperties[id]),
        ...edge.map((id) => catalog.edgeProperties[id]),
      ];
      return (
        expression.of.kind === 'variable' && infos.every(({ kind, multiple }) => kind !== 'text' && !multiple)
      );
    }
    case 'call':
    case 'coalesce': {
      const isKnown =
        expression.kind === 'coalesce' || expression.name === 'keyProperty' || expression.name in COMPARISONS;
      return isKnown && expression.args.every((arg) => isBrief(arg, catalog));
    }
    default:
      return false;
  }
}

/** Whether nothing in it can run for long between looks at the clock. */
function isPlain(clause: Clause, catalog: Catalog): boolean {
  if (clause.kind === 'atom') return !holdsNode(clause.path, ({ kind }) => kind === 'holds');
  return (
    clause.kind === 'vertex' ||
    (clause.kind === 'filter' && isBrief(clause.expression, catalog)) ||
    (clause.kind === 'different' && clause.variables.length <= 2)
  );
}

/** The work of a condition that no kernel runs: once for each vertex that its one variable can take. */
function workOfFilter(expression: Expression, atoms: Atom[], catalog: Catalog): number {
  if (expression.kind === 'test') return 0;
  const [variable, ...others] = variablesIn(expression);
  const sizes = atoms.map(({ from, to, path }) =>
    from === variable || to === variable ? sizeOfPath(path, catalog, from !== variable).starts : Infinity,
  );
  return others.length > 0 ? Infinity : HOST_COST * Math.min(catalog.vertexCount, ...sizes);
}

function looksSmall({ select }: Query, catalog: Catalog): boolean {
  const { pattern, grouping, distinct } = select;
  const isOneCount =
    !grouping ||
    (grouping.keys.length === 0 &&
      !grouping.having &&
      grouping.aggregates.every(
        ({ name, args }) => name === 'count' && args.every(({ kind }) => kind === 'variable'),
      ));
  const showsPlain = !grouping || select.columns.every(({ expression }) => expression.kind === 'variable');
  if (
    !isOneCount ||
    !showsPlain ||
    distinct ||
    pattern.length > MAX_CLAUSES ||
    !pattern.every((clause) => isPlain(clause, catalog))
  )
    return false;
  // From a fixed vertex, a count costs only what it touches, however large the graph is.
  if (
    pattern.some(
      (clause) =>
        clause.kind === 'filter' &&
        clause.expression.kind === 'test' &&
        fixedKeys(clause.expression.condition),
    )
  )
    return true;
  const atoms = pattern.filter((clause) => clause.kind === 'atom');
  const isCyclic = new Set(atoms.flatMap(({ from, to }) => [from, to])).size <= atoms.length;
  const work = pattern.reduce(
    (sum, clause) =>
      sum +
      (clause.kind === 'atom' ? sizeOfPath(clause.path, catalog).work : 0) +
      (clause.kind === 'filter' ? workOfFilter(clause.expression, atoms, catalog) : 0),
    (pattern.length * catalog.vertexCount) / 2,
  );
  return work * (isCyclic || grouping?.aggregates[0]?.distinct ? 20 : 1) <= SMALL;
}

/** The exact count, if it takes no more than a moment. */
export function countQuickly(graph: Graph, query: Query, maxRows: number): Answer | null {
  if (!looksSmall(query, query.onTerms ? termsOf(graph.catalog) : graph.catalog)) return null;
  let counter = counters.get(graph);
  if (!counter) counters.set(graph, (counter = new GraphCounter(graph)));
  try {
    return counter.count(
      query,
      { kind: 'EXACT', maxError: 0, maxRows, report: () => {} },
      { timeLimitMs: TRY_MS },
    );
  } catch (error) {
    if (error instanceof GraspError && error.code === 'TIMEOUT') return null;
    throw error;
  }
}
