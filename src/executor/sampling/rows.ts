// Estimates the groups of a query whose exact table is too slow.
import { point, SAMPLED, type Interval } from '../../answer/count.ts';
import { vertexVariablesOf, type Factor } from '../../planner/factor.ts';
import { lower } from '../../planner/lower.ts';
import { partsOfWeight, productOf } from '../../planner/plan.ts';
import { rewrite } from '../../planner/rewrite.ts';
import type { Aggregate, Select, Variable } from '../../query/tree.ts';
import { studentT } from '../../traversal/interval.ts';
import { ONES } from '../../traversal/vector.ts';
import { AGGREGATES } from '../../values/aggregates.ts';
import { identityOf, type Identity, type Value } from '../../values/value.ts';
import { Aggregation } from '../aggregation.ts';
import type { Execution } from '../execution.ts';
import { vertexNamedBy } from '../group-index.ts';
import { checkRowCount } from '../limits.ts';
import type { Grouped } from '../select.ts';
import { hasSearch, Weigher } from '../weights.ts';
import { Urn } from './draws.ts';
import { weighRoots, type Roots } from './importance.ts';
import { asSearch, isHard } from './spine.ts';

export interface CellBounds extends Interval {
  confidence: number;
}

export interface EstimatedGroups extends Grouped {
  /** Null where nothing is known of how far off the value may be. */
  boundsOf(aggregate: Aggregate, group: number): CellBounds | null;
  /** Whether every group had its fair chance to be seen. */
  isEven?: boolean;
  note: string;
}

const NONE: ReadonlySet<Variable> = new Set();
/** A cell gets an interval once this many replicates have met its group. */
const MIN_HITS = 8;
const REPLICATE_MS = 6;

const hasInterval = ({ name, distinct }: Aggregate): boolean =>
  !distinct && ['count', 'sum', 'avg'].includes(name);
const isPlainCount = ({ name, distinct }: Aggregate): boolean => name === 'count' && !distinct;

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

/** Ever closer groups, from replicates that each draw some vertices of one variable and finish exactly from those. */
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
  const weight = planner.weightAt(
    root,
    rewrite(factors, { bound: NONE, needed: new Set([root]), isSet: false }, planner.context),
  );
  const parts = partsOfWeight(weight);
  const start = new Weigher(execution).apply(productOf(parts.filter((part) => !isHard(part))), ONES);
  const roots = weighRoots(execution, asSearch(productOf(parts.filter(isHard)), root), start, new Map());
  if (roots.upper === 0) return;
  if (named === undefined && !aggregates.some(hasInterval)) return;
  yield* named === undefined
    ? replicated(execution, select, root, roots)
    : heaviest(execution, select, root, roots);
}

function among(variable: Variable, values: Map<number, number>): Factor[] {
  return [
    {
      kind: 'weight',
      variable,
      weight: {
        kind: 'among',
        vertices: Int32Array.from(values.keys()),
        values: Float64Array.from(values.values()),
      },
    },
  ];
}

/** Groups, gathered from one run after another. */
class Gathered<Cell> {
  readonly keys: Value[][] = [];
  readonly cells: Cell[] = [];
  readonly #numbers = new Map<Identity, number>();

  get size(): number {
    return this.keys.length;
  }

  keyOf(group: number, key: number): Value {
    return this.keys[group][key];
  }

  cellOf(execution: Execution, keys: Value[], start: () => Cell): Cell {
    const identity = identityOf(keys, execution.graph);
    if (!this.#numbers.has(identity)) {
      this.#numbers.set(identity, this.keys.push(keys) - 1);
      this.cells.push(start());
      checkRowCount(this.keys.length);
    }
    return this.cells[this.#numbers.get(identity) ?? 0];
  }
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

/** For one aggregate in one group: its value in each replicate that met the group, and for AVG, the count beside it. */
type Seen = { values: Value[]; counts: number[] };

function* replicated(
  execution: Execution,
  select: Select,
  root: Variable,
  { ids, shares }: Roots,
): Generator<EstimatedGroups> {
  const { keys = [], aggregates = [] } = select.grouping ?? {};
  const counts = aggregates.map((aggregate): Aggregate =>
    aggregate.name === 'avg' ? { ...aggregate, name: 'count' } : aggregate,
  );
  const counted = {
    ...select,
    grouping: { keys, having: null, aggregates: [...new Set([...aggregates, ...counts])] },
  };
  const urn = new Urn(shares, ids.length, execution.random);
  let groups = new Gathered<Seen[]>();
  let [size, replicates] = [4, 0];
  // Past a few draws for each root, counting from every one is cheaper.
  for (let isSized = false; size * replicates < 4 * ids.length;) {
    const batch = new Map<number, number>();
    for (let i = 0; i < size; i++) {
      const place = urn.draw();
      batch.set(ids[place], (batch.get(ids[place]) ?? 0) + 1 / shares[place] / size);
    }
    const began = performance.now();
    execution.scope(() => {
      const run = new Aggregation(execution, counted, null, { extra: among(root, batch) }).run();
      for (let group = 0; group < run.groups.size; group++) {
        const cell = groups.cellOf(
          execution,
          keys.map((_, key) => run.groups.keyOf(group, key)),
          () => aggregates.map(() => ({ values: [], counts: [] })),
        );
        aggregates.forEach((aggregate, i) => {
          cell[i].values.push(run.valueOf(aggregate, group));
          cell[i].counts.push(Number(run.valueOf(counts[i], group)));
        });
      }
    });
    replicates++;
    const [seen, runs] = [groups, replicates];
    const boundsOf = (aggregate: Aggregate, group: number): CellBounds | null =>
      intervalOf(aggregate, seen.cells[group][aggregates.indexOf(aggregate)], runs);
    const valueOf = (aggregate: Aggregate, group: number): Value => {
      const bounds = boundsOf(aggregate, group);
      if (bounds) return aggregate.name === 'count' ? Math.round(bounds.estimate) : bounds.estimate;
      return extremeOf(execution, aggregate, seen.cells[group][aggregates.indexOf(aggregate)].values);
    };
    // Replicates must be of one size, so those that find it are dropped.
    if (!isSized && performance.now() - began < REPLICATE_MS / 2 && size < Math.min(2 ** 14, ids.length / 64))
      [groups, size, replicates] = [new Gathered(), 4 * size, 0];
    else {
      isSized = true;
      yield {
        groups: seen,
        valueOf,
        boundsOf,
        isEven: true,
        note: `The groups were sampled from ${(size * runs).toLocaleString('en')} starting vertices.`,
      };
    }
  }
}

/** A least or greatest value is that of the sample. Nothing is claimed of any other aggregate. */
function extremeOf(execution: Execution, { name }: Aggregate, values: Value[]): Value {
  if (!AGGREGATES[name].ignoresRepeats) return null;
  const accumulator = AGGREGATES[name].start([], execution);
  for (const value of values) accumulator.add(value, 1);
  return accumulator.result();
}

/** Student's interval over the replicates. That of an average is the ratio estimator's. */
function intervalOf(aggregate: Aggregate, { values, counts }: Seen, replicates: number): CellBounds | null {
  const isAverage = aggregate.name === 'avg';
  if (!hasInterval(aggregate)) return null;
  const sums = values.flatMap((value, i) =>
    typeof value === 'number' ? [[value * (isAverage ? counts[i] : 1), isAverage ? counts[i] : 1]] : [],
  );
  if (sums.length === 0) return null;
  const weight = isAverage ? sums.reduce((all, [, count]) => all + count, 0) : replicates;
  const estimate = sums.reduce((all, [sum]) => all + sum, 0) / weight;
  const least = isPlainCount(aggregate) ? Number(estimate > 0) : -Infinity;
  if (sums.filter(([sum]) => sum !== 0).length < MIN_HITS)
    return { estimate, lower: least, upper: Infinity, confidence: 1 };
  const missed = isAverage ? 0 : (replicates - sums.length) * estimate ** 2;
  const squares = sums.reduce((all, [sum, count]) => all + (sum - estimate * count) ** 2, missed);
  // Values that never varied say nothing of how a rare one might.
  if (!isPlainCount(aggregate) && squares <= 1e-18 * (estimate * weight) ** 2)
    return { estimate, lower: least, upper: Infinity, confidence: 1 };
  const half =
    (1.2 * studentT(sums.length - 1) * Math.sqrt((squares * replicates) / (replicates - 1))) / weight;
  return {
    estimate,
    lower: Math.max(estimate - half, least),
    upper: estimate + half * (isAverage ? 1 : 1 + Math.min(half / Math.abs(estimate), 1)),
    confidence: SAMPLED,
  };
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
