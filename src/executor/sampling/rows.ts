// Estimates the groups of a query whose exact table is too slow.
import { point } from '../../answer/count.ts';
import { vertexVariablesOf } from '../../planner/factor.ts';
import { lower } from '../../planner/lower.ts';
import { rewrite } from '../../planner/rewrite.ts';
import type { Aggregate, Select, Variable } from '../../query/tree.ts';
import type { Value } from '../../values/value.ts';
import { Aggregation } from '../aggregation.ts';
import type { Execution } from '../execution.ts';
import { vertexNamedBy } from '../group-index.ts';
import { hasSearch } from '../weights.ts';
import { drawnBy, rootsAt, slicesBy } from './batches.ts';
import { among, Gathered, type CellBounds, type EstimatedGroups } from './groups.ts';
import type { Roots } from './importance.ts';
import { isLinear, replicated } from './replicates.ts';

const NONE: ReadonlySet<Variable> = new Set();
/**
 * For counts over closures, by the vertices of one variable: guaranteed bounds, and a sketched share of the total,
 * since a small group meets too few draws for an interval. Null for any other query.
 */
export function boundedGroups(execution: Execution, select: Select, total: number): EstimatedGroups | null {
  const { aggregates = [] } = select.grouping ?? {};
  const upper = new Aggregation(execution, select, null, { crossing: { kind: 'upper' } });
  const [first] = aggregates;
  if (!first || !aggregates.every((aggregate) => upper.isVectorCount(aggregate))) return null;
  const weight = execution.planner.weightAt(
    upper.groups.variables[0],
    rewrite(
      upper.factors,
      { bound: NONE, needed: new Set(upper.groups.variables), isSet: false },
      execution.planner.context,
    ),
  );
  if (hasSearch(weight)) return null;
  upper.run();
  const [least, sketched] = [
    { kind: 'lower' as const },
    { kind: 'sketch' as const, passes: 4, random: execution.random },
  ].map((crossing) => new Aggregation(execution, select, null, { crossing, groups: upper.groups }).run());
  const scale = total / (sketched.totalOf(first) ?? total) || 1;
  const boundsOf = (aggregate: Aggregate, group: number): CellBounds => {
    const [low, high, guess] = [least, upper, sketched].map((one) => Number(one.valueOf(aggregate, group)));
    return {
      lower: low,
      upper: high,
      estimate: Math.min(Math.max(Math.round(guess * scale), low), high),
      confidence: 1,
    };
  };
  const note = 'Each group has guaranteed bounds, and a sketched share of the total.';
  return {
    groups: upper.groups,
    boundsOf,
    valueOf: (aggregate, group) => boundsOf(aggregate, group).estimate,
    note,
  };
}

/** Ever closer groups. It ends when counting them exactly is no slower. */
export function* sampledGroups(execution: Execution, select: Select): Generator<EstimatedGroups> {
  const { planner } = execution;
  const { keys = [], aggregates = [] } = select.grouping ?? {};
  const factors = lower(select.pattern, NONE, planner.context);
  const vertices = vertexVariablesOf(factors);
  const named = keys
    .flatMap(({ expression }) => vertexNamedBy(expression, execution) ?? [])
    .find((variable) => vertices.has(variable));
  const whole = planner.total(
    rewrite(factors, { bound: NONE, needed: vertices, isSet: false }, planner.context),
  );
  const root =
    named ?? (whole.kind === 'vertices' && vertices.has(whole.variable) ? whole.variable : [...vertices][0]);
  if (root === undefined) return;
  const different =
    named === undefined && aggregates.find((aggregate) => aggregate.distinct && isLinear(aggregate));
  const slices =
    different &&
    slicesBy(execution, factors, different.name === 'count' ? different.args : different.args.slice(0, 1));
  if (slices) return yield* replicated(execution, select, slices);
  const roots = rootsAt(execution, factors, root);
  if (roots.upper === 0) return;
  const batches = drawnBy(execution, root, roots);
  if (named !== undefined) yield* heaviest(execution, select, root, roots);
  else if (aggregates.some(batches.addsUp)) yield* replicated(execution, select, batches);
}

/** Where the vertex is itself a key, its groups come out exact. The likeliest to be large are taken first. */
function* heaviest(
  execution: Execution,
  select: Select,
  root: Variable,
  { ids, shares }: Roots,
): Generator<EstimatedGroups> {
  const { keys = [], aggregates = [] } = select.grouping ?? {};
  const ranked = shares.toSorted().reverse();
  const groups = new Gathered<Value[]>();
  for (let taken = 0, size = 4, above = Infinity; taken < ranked.length && ranked[taken] > 0; size *= 2) {
    const least = Math.max(ranked[Math.min(taken + size, ranked.length) - 1], Number.MIN_VALUE);
    const batch = new Map<number, number>();
    for (let i = 0; i < shares.length; i++) if (shares[i] >= least && shares[i] < above) batch.set(ids[i], 1);
    [taken, above] = [taken + batch.size, least];
    execution.scope(() => {
      const run = new Aggregation(execution, select, null, { extra: among(root, batch) }).run();
      for (let group = 0; group < run.groups.size; group++)
        groups.cellOf(
          execution,
          keys.map((_, key) => run.groups.keyOf(group, key)),
          () => aggregates.map((aggregate) => run.valueOf(aggregate, group)),
        );
    });
    const valueOf = (aggregate: Aggregate, group: number): Value =>
      groups.cells[group][aggregates.indexOf(aggregate)];
    const boundsOf = (aggregate: Aggregate, group: number): CellBounds | null => {
      const value = valueOf(aggregate, group);
      return typeof value === 'number' ? { ...point(value), confidence: 1 } : null;
    };
    yield {
      groups,
      valueOf,
      boundsOf,
      note: `Only the groups of the ${taken.toLocaleString('en')} vertices that are likeliest to count most were counted.`,
    };
  }
}

/** Whether a sample has met some group, gave all a fair chance, and has an interval for every aggregate of each. */
export function isSettled(sample: EstimatedGroups, select: Select): boolean {
  const { aggregates = [] } = select.grouping ?? {};
  if (!sample.isEven || sample.groups.size === 0) return false;
  for (let group = 0; group < sample.groups.size; group++)
    if (aggregates.some((aggregate) => !Number.isFinite(sample.boundsOf(aggregate, group)?.upper)))
      return false;
  return true;
}
