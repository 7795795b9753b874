// Waking a thread costs more than many counts do. Those that look that small are first tried where they are asked.
import type { Answer } from '../answer/answer.ts';
import { GraspError } from '../errors.ts';
import { GraphCounter } from '../executor/counter.ts';
import { termsOf, type Catalog } from '../graph/catalog.ts';
import type { Graph } from '../graph/graph.ts';
import { sizeOfPath } from '../planner/cost.ts';
import { fixedKeys } from '../query/conditions.ts';
import { holdsNode } from '../query/search-tree.ts';
import type { Clause, Query } from '../query/tree.ts';

const TRY_MS = 3;
/** Edges and vertices that can be passed over in half that time. A try that fails is wasted. */
const SMALL = 1_000_000;
/** Planning does not look at the clock, and past this it could take a while. */
const MAX_CLAUSES = 10;

const counters = new WeakMap<Graph, GraphCounter>();

/** Whether kernels do all of it, so that nothing can run for long between looks at the clock. */
function isPlain(clause: Clause): boolean {
  if (clause.kind === 'atom') return !holdsNode(clause.path, ({ kind }) => kind === 'holds');
  return (
    clause.kind === 'vertex' ||
    (clause.kind === 'filter' && clause.expression.kind === 'test') ||
    (clause.kind === 'different' && clause.variables.length <= 2)
  );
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
  if (!isOneCount || !showsPlain || distinct || pattern.length > MAX_CLAUSES || !pattern.every(isPlain))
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
  const work = atoms.reduce(
    (sum, { path }) => sum + sizeOfPath(path, catalog).work,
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
