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
  /** Vertices that are counted once, and never drawn. */
  certain?: Map<number, number>;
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

/** An aggregate's value in one group of one run, and for AVG, the count beside it. */
type Figure = { value: Value; count: number };
/** Its figure among the vertices that are certain, and in each replicate that met the group. */
type Seen = { certain: Figure | null; drawn: Figure[] };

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
  const groups = new Gathered<Seen[]>();
  const runOn = (
    vertices: Map<number, number>,
    scale: number,
    take?: (seen: Seen, figure: Figure) => void,
  ): void =>
    execution.scope(() => {
      const run = new Aggregation(execution, counted, null, {
        extra: among(batches.variable, vertices),
      }).run();
      for (let group = 0; take && group < run.groups.size; group++) {
        const cell = groups.cellOf(
          execution,
          keys.map((_, key) => run.groups.keyOf(group, key)),
          () => aggregates.map(() => ({ certain: null, drawn: [] })),
        );
        aggregates.forEach((aggregate, i) => {
          const value = run.valueOf(aggregate, group);
          const isScaled = typeof value === 'number' && aggregate.name !== 'avg' && batches.addsUp(aggregate);
          take(cell[i], {
            value: isScaled ? scale * value : value,
            count: scale * Number(run.valueOf(counts[i], group)),
          });
        });
      }
    });

  // Replicates must be of one size, so those that find it are dropped. It grows while they are quick, or no slower.
  let size = 4;
  for (
    let lastMs = 0, batch;
    size < Math.min(2 ** 14, batches.population / 64) && (batch = batches.next(size));
    size *= 4
  ) {
    const began = performance.now();
    runOn(batch.vertices, 1);
    const elapsedMs = performance.now() - began;
    if (elapsedMs >= Math.max(REPLICATE_MS / 2, Math.min(1.5 * lastMs, 2 * REPLICATE_MS))) break;
    lastMs = elapsedMs;
  }
  if (batches.certain?.size) runOn(batches.certain, 1, (seen, figure) => (seen.certain = figure));
  for (let replicates = 1, batch; (batch = batches.next(size)); replicates++) {
    runOn(batch.vertices, batch.scale, (seen, figure) => seen.drawn.push(figure));
    const seenOf = (aggregate: Aggregate, group: number): Seen =>
      groups.cells[group][aggregates.indexOf(aggregate)];
    const boundsOf = (aggregate: Aggregate, group: number): CellBounds | null =>
      batches.addsUp(aggregate) ? intervalOf(aggregate, seenOf(aggregate, group), replicates) : null;
    const valueOf = (aggregate: Aggregate, group: number): Value => {
      const bounds = boundsOf(aggregate, group);
      if (!bounds) return extremeOf(execution, aggregate, seenOf(aggregate, group));
      return isCount(aggregate) ? Math.round(bounds.estimate) : bounds.estimate;
    };
    yield { groups, valueOf, boundsOf, isEven: true, note: batches.note(size * replicates) };
  }
}

/** A least or greatest value is that of the sample. Nothing is claimed of any other aggregate. */
function extremeOf(execution: Execution, { name }: Aggregate, { certain, drawn }: Seen): Value {
  if (!AGGREGATES[name].ignoresRepeats) return null;
  const accumulator = AGGREGATES[name].start([], execution);
  for (const { value } of certain ? [certain, ...drawn] : drawn) accumulator.add(value, 1);
  return accumulator.result();
}

/** Student's interval over the replicates. That of an average is the ratio estimator's. */
function intervalOf(aggregate: Aggregate, { certain, drawn }: Seen, replicates: number): CellBounds | null {
  const isAverage = aggregate.name === 'avg';
  const sumsOf = (figures: Figure[]): { sum: number; count: number }[] =>
    figures.flatMap(({ value, count }) =>
      typeof value !== 'number' ? [] : isAverage ? { sum: value * count, count } : { sum: value, count: 0 },
    );
  const [known, sums] = [sumsOf(certain ? [certain] : []).at(0), sumsOf(drawn)];
  if (!known && sums.length === 0) return null;
  const [total, weight] = (['sum', 'count'] as const).map((field) =>
    sums.reduce((all, one) => all + one[field] / replicates, known?.[field] ?? 0),
  );
  const estimate = isAverage ? total / weight : total;
  const least = isCount(aggregate) ? Math.max(known?.sum ?? 0, Number(estimate > 0)) : -Infinity;
  const unbounded = { estimate, lower: least, upper: Infinity, confidence: 1 };
  if (sums.filter(({ sum }) => sum !== 0).length < MIN_HITS) return unbounded;
  // A replicate that missed the group has a residual of 0.
  const residuals = sums.map(({ sum, count }) => sum - estimate * count);
  const mean = residuals.reduce((all, residual) => all + residual / replicates, 0);
  const squares = residuals.reduce(
    (all, residual) => all + (residual - mean) ** 2,
    (replicates - sums.length) * mean ** 2,
  );
  // Values that never varied say nothing of how a rare one might.
  if ((!isCount(aggregate) || aggregate.distinct) && squares <= 1e-18 * (total * replicates) ** 2)
    return unbounded;
  const deviation = Math.sqrt(squares / replicates / (replicates - 1)) / (isAverage ? weight : 1);
  const half = 1.2 * studentT(sums.length - 1) * deviation;
  return {
    estimate,
    lower: Math.max(estimate - half, least),
    upper: estimate + half * (isAverage ? 1 : 1 + Math.min(half / Math.abs(estimate), 1)),
    confidence: SAMPLED,
  };
}
