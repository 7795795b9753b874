// Ever closer aggregates, from replicates that each take some vertices of one variable and finish exactly from those.
import { SAMPLED } from '../../answer/count.ts';
import type { Aggregate, Select, Variable } from '../../query/tree.ts';
import { studentT } from '../../traversal/interval.ts';
import { AGGREGATES } from '../../values/aggregates.ts';
import type { Value } from '../../values/value.ts';
import { Aggregation } from '../aggregation.ts';
import type { Execution } from '../execution.ts';
import { among, Gathered, type CellBounds, type EstimatedGroups } from './groups.ts';

/** A way to draw the vertices of each replicate. */
export interface Batches {
  variable: Variable;
  /** How many things there are to draw. */
  population: number;
  /** Vertices with their weights, and what to multiply a sum over them by. Null once counting them all is cheaper. */
  next(size: number): { vertices: Map<number, number>; scale: number } | null;
  /** Whether a replicate is unbiased for an aggregate, or for the two sums of an average. */
  addsUp(aggregate: Aggregate): boolean;
  note(draws: number): string;
}

/** A cell gets an interval once this many replicates have met its group. */
const MIN_HITS = 8;
const REPLICATE_MS = 6;

const isCount = ({ name }: Aggregate): boolean => name === 'count';

export function isLinear({ name }: Aggregate): boolean {
  return name === 'count' || name === 'sum' || name === 'avg';
}

/** For one aggregate in one group: its value in each replicate that met the group, and for AVG, the count beside it. */
type Seen = { values: Value[]; counts: number[] };

export function* replicated(
  execution: Execution,
  select: Select,
  batches: Batches,
): Generator<EstimatedGroups> {
  const { keys = [], aggregates = [] } = select.grouping ?? {};
  const counts = aggregates.map((aggregate): Aggregate =>
    aggregate.name === 'avg' ? { ...aggregate, name: 'count' } : aggregate,
  );
  const counted = {
    ...select,
    grouping: { keys, having: null, aggregates: [...new Set([...aggregates, ...counts])] },
  };
  let groups = new Gathered<Seen[]>();
  let [size, replicates] = [4, 0];
  for (let isSized = false, lastMs = 0, batch; (batch = batches.next(size));) {
    const { vertices, scale } = batch;
    const began = performance.now();
    execution.scope(() => {
      const run = new Aggregation(execution, counted, null, {
        extra: among(batches.variable, vertices),
      }).run();
      for (let group = 0; group < run.groups.size; group++) {
        const cell = groups.cellOf(
          execution,
          keys.map((_, key) => run.groups.keyOf(group, key)),
          () => aggregates.map(() => ({ values: [], counts: [] })),
        );
        aggregates.forEach((aggregate, i) => {
          const value = run.valueOf(aggregate, group);
          const isScaled = typeof value === 'number' && aggregate.name !== 'avg' && batches.addsUp(aggregate);
          cell[i].values.push(isScaled ? scale * value : value);
          cell[i].counts.push(Number(run.valueOf(counts[i], group)));
        });
      }
    });
    replicates++;
    const [seen, runs] = [groups, replicates];
    const boundsOf = (aggregate: Aggregate, group: number): CellBounds | null =>
      batches.addsUp(aggregate)
        ? intervalOf(aggregate, seen.cells[group][aggregates.indexOf(aggregate)], runs)
        : null;
    const valueOf = (aggregate: Aggregate, group: number): Value => {
      const bounds = boundsOf(aggregate, group);
      if (bounds) return aggregate.name === 'count' ? Math.round(bounds.estimate) : bounds.estimate;
      return extremeOf(execution, aggregate, seen.cells[group][aggregates.indexOf(aggregate)].values);
    };
    // Replicates must be of one size, so those that find it are dropped. It grows while they are quick, or no slower.
    const elapsedMs = performance.now() - began;
    const isCheap =
      elapsedMs < REPLICATE_MS / 2 || (elapsedMs < 1.5 * lastMs && elapsedMs < 2 * REPLICATE_MS);
    lastMs = elapsedMs;
    if (!isSized && isCheap && size < Math.min(2 ** 14, batches.population / 64))
      [groups, size, replicates] = [new Gathered(), 4 * size, 0];
    else {
      isSized = true;
      yield {
        groups: seen,
        valueOf,
        boundsOf,
        isEven: true,
        note: batches.note(size * runs),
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
  const sums = values.flatMap((value, i) =>
    typeof value === 'number' ? [[value * (isAverage ? counts[i] : 1), isAverage ? counts[i] : 1]] : [],
  );
  if (sums.length === 0) return null;
  const weight = isAverage ? sums.reduce((all, [, count]) => all + count, 0) : replicates;
  const estimate = sums.reduce((all, [sum]) => all + sum, 0) / weight;
  const least = isCount(aggregate) ? Number(estimate > 0) : -Infinity;
  if (sums.filter(([sum]) => sum !== 0).length < MIN_HITS)
    return { estimate, lower: least, upper: Infinity, confidence: 1 };
  const missed = isAverage ? 0 : (replicates - sums.length) * estimate ** 2;
  const squares = sums.reduce((all, [sum, count]) => all + (sum - estimate * count) ** 2, missed);
  // Values that never varied say nothing of how a rare one might.
  if (!isCount(aggregate) && squares <= 1e-18 * (estimate * weight) ** 2)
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
