// Draws matches uniformly at random. Each vertex in turn is drawn in proportion to the matches that it has with those
// drawn before, which after the first costs only what they touch. Where the first one's counts are too slow, it is
// drawn by an upper bound on them, and kept with the chance that its count is of that bound.
import { firstCountOf, rowsCountedBy } from '../planner/count.ts';
import { bindsOf, vertexVariablesOf, type Factor } from '../planner/factor.ts';
import { Planner } from '../planner/fold.ts';
import { lower, lowerSelect } from '../planner/lower.ts';
import { partsOfWeight, productOf, type Weight } from '../planner/plan.ts';
import { rewrite } from '../planner/rewrite.ts';
import { Printer } from '../query/print.ts';
import type { Query, Variable } from '../query/tree.ts';
import { ONES, type Vector } from '../traversal/vector.ts';
import { asJson, type Json } from '../values/json.ts';
import { isElement, type Value } from '../values/value.ts';
import type { Execution } from './execution.ts';
import { Urn } from './sampling/draws.ts';
import { spanningTreesOf } from './sampling/importance.ts';
import { asSearch, isHard } from './sampling/spine.ts';
import { prepareScan } from './scan.ts';
import { hasSearch, Weigher } from './weights.ts';

export interface Binding {
  variable: string;
  /** Its id, if the variable holds a vertex of the ordinary view. */
  vertex: number | null;
  value: Json;
}

const NONE: ReadonlySet<Variable> = new Set();
/** The time that counting each first vertex gets, before drawing by a bound is tried. */
const EXACT_MS = 300;

/** The factors of what is counted, and the variables to show, with their names. */
function shownOf(
  { planner, graph }: Execution,
  { select }: Query,
): { factors: Factor[]; shown: [Variable, string][] } {
  const { context } = planner;
  const rows = select.grouping ? rowsCountedBy(select.pattern, firstCountOf(select), context) : select;
  if (rows.distinct) {
    const printer = new Printer(graph.catalog, context.variables);
    const variables = rows.columns.map(
      ({ variable }) => context.variables.push(context.variables[variable]) - 1,
    );
    const factors = lowerSelect({ ...rows, order: [], offset: 0, limit: Infinity }, variables, NONE, context);
    return {
      factors,
      shown: rows.columns.map(({ name, expression }, i) => [
        variables[i],
        name || printer.expression(expression),
      ]),
    };
  }
  const factors = lower(rows.pattern, NONE, context);
  const all = [...new Set(factors.flatMap(bindsOf))];
  const named = new Map(
    all.flatMap((variable) =>
      context.variables[variable].name ? [[context.variables[variable].name, variable] as const] : [],
    ),
  );
  const vertices = [...vertexVariablesOf(factors)];
  const nameOf = (i: number): string => (vertices.length === 2 ? ['start', 'end'][i] : `vertex ${i + 1}`);
  return {
    factors,
    shown:
      named.size > 0
        ? [...named].map(([name, variable]) => [variable, name])
        : vertices.map((variable, i) => [variable, nameOf(i)]),
  };
}

export function drawMatches(execution: Execution, query: Query, count: number): Binding[][] {
  const { planner, graph, vectors, random } = execution;
  const { factors: given, shown } = shownOf(execution, query);
  const needed = shown.map(([variable]) => variable);
  const solid = vertexVariablesOf(
    rewrite(given, { bound: NONE, needed: new Set(needed), isSet: false }, planner.context),
  );
  const order = needed.filter((variable) => solid.has(variable));
  const weightAt = (variable: Variable, factors: Factor[]): Weight =>
    new Planner(planner.context).weightAt(
      variable,
      rewrite(factors, { bound: NONE, needed: new Set([variable]), isSet: false }, planner.context),
    );
  const drawFirst = order.length > 0 ? firstDrawer(execution, order[0], weightAt(order[0], given)) : () => 0;

  const matches: Binding[][] = [];
  while (drawFirst && matches.length < count) {
    let values: Value[] | null = null;
    const first = drawFirst();
    execution.scope(() => {
      const factors = [...given];
      for (const variable of order) {
        const draw =
          variable === order[0]
            ? () => first
            : drawerOf(execution, new Weigher(execution).apply(weightAt(variable, factors), ONES));
        factors.push({
          kind: 'weight',
          variable,
          weight: { kind: 'among', vertices: Int32Array.of(draw?.() ?? 0) },
        });
      }
      const { row, run } = prepareScan(execution, { factors, needed, isSet: false }, null);
      let seen = 0;
      run(
        (weight) =>
          void (
            random() * (seen += weight) < weight && (values = needed.map((variable) => row.get(variable)))
          ),
      );
    });
    if (values === null) break;
    const literals = graph.catalog.firstLiteral ?? vectors.length;
    matches.push(
      (values as Value[]).map((value, i) => ({
        variable: shown[i][1].replace(/^[?$]/, ''),
        vertex: isElement(value) && value.kind === 'vertex' && value.id < literals ? value.id : null,
        value: asJson(value, graph, query.language === 'SPARQL'),
      })),
    );
  }
  return matches;
}

/** Null if the vector is zero. */
function drawerOf({ vectors, random }: Execution, vector: Vector): (() => number) | null {
  const { ids, values } = vectors.toSparse(vector);
  const urn = new Urn(values, ids.length, random);
  return ids.length > 0 ? () => ids[urn.draw()] : null;
}

function firstDrawer(execution: Execution, variable: Variable, weight: Weight): (() => number) | null {
  const { vectors, heap, random } = execution;
  const weigher = new Weigher(execution);
  const exactly = (): Vector => weigher.apply(weight, ONES);
  const counts = isHard(weight) ? execution.within(EXACT_MS, exactly) : exactly();
  const bound = counts ? null : boundOf(execution, variable, weight);
  if (!bound) return drawerOf(execution, counts ?? exactly());
  const draw = drawerOf(execution, bound);
  const isKept = (vertex: number): boolean =>
    execution.scope(
      () =>
        random() * vectors.valuesAt(bound, heap.adopt(Int32Array.of(vertex)))[0] <
        vectors.sum(weigher.apply(weight, vectors.at([vertex]))),
    );
  // A rare pattern may keep no draw for long. Whether it has any match is then settled by counting after all.
  let fallback: (() => number) | null | undefined;
  const next = (): number => {
    for (const until = performance.now() + execution.remainingMs / 4; draw && fallback === undefined;) {
      const vertex = draw();
      if (isKept(vertex)) return vertex;
      if (performance.now() > until) fallback = drawerOf(execution, exactly());
    }
    return fallback?.() ?? 0;
  };
  return draw && next;
}

/** At least the weight at each vertex, if that can be had in a few passes. */
function boundOf(execution: Execution, variable: Variable, weight: Weight): Vector | null {
  const upper = new Weigher(execution, { crossing: { kind: 'upper' } });
  const searches = partsOfWeight(weight).filter(hasSearch);
  const rest = upper.apply(productOf(partsOfWeight(weight).filter((part) => !searches.includes(part))), ONES);
  if (searches.length === 0) return rest;
  const tree = spanningTreesOf(execution, asSearch(productOf(searches), variable), new Map())(false);
  return tree.isBound ? execution.vectors.multiply(rest, tree.matches) : null;
}
