// Answers a query on the graph: its count, and then its groups and table.
import { answerFrom, meets, ROWS_PENDING, type Answer } from '../answer/answer.ts';
import { limitWarning, paged, point, relativeError, settle, type Count } from '../answer/count.ts';
import { GraspError } from '../errors.ts';
import { countedBy, type Counted } from '../planner/count.ts';
import type { Total } from '../planner/plan.ts';
import { aggregates } from '../query/aggregates.ts';
import type { Query } from '../query/tree.ts';
import { Aggregation } from './aggregation.ts';
import { TooSlow, type Execution } from './execution.ts';
import { refineDistinct } from './sampling/distinct.ts';
import { whileWorthIt, type Estimate, type Target } from './sampling/goal.ts';
import type { EstimatedGroups } from './sampling/groups.ts';
import { drawsThrough, hardLeavesOf, refineTotal } from './sampling/refine.ts';
import { boundedGroups, isSettled, sampledGroups } from './sampling/rows.ts';
import { TableBuilder, type Cells } from './table.ts';
import { Weigher } from './weights.ts';

export interface Goal extends Target {
  /** The most rows in a table. */
  maxRows: number;
  /** Told of each better answer on the way to the last. */
  report(answer: Answer): void;
}

export interface CountPlan extends Counted {
  total: Total;
}

/** A signed sum of more sampled terms than this is wider than one sample of the whole pattern. */
const MAX_SAMPLED_TERMS = 4;
/** While it refines, a query with groups gives estimates for about this long before it counts them exactly. */
const REFINE_GROUPS_MS = 200;

export function planCount({ planner }: Execution, query: Query): CountPlan {
  const counted = countedBy(query, planner.context);
  return { ...counted, total: planner.total(counted.factors, counted.isSet) };
}

/** A plan that is quick to make and to sample, though it may be slow to finish. */
export function planSample(execution: Execution, query: Query): CountPlan {
  const { context } = execution.planner;
  const { subtracts } = context;
  Object.assign(context, { subtracts: false, isForSampling: true });
  try {
    return planCount(execution, query);
  } finally {
    Object.assign(context, { subtracts, isForSampling: false });
  }
}

export class Answering {
  readonly #execution: Execution;
  readonly #query: Query;
  readonly #goal: Goal;
  readonly #plan: CountPlan;
  #retryAt = Infinity;

  constructor(execution: Execution, query: Query, goal: Goal, plan: CountPlan) {
    this.#execution = execution;
    this.#query = query;
    this.#goal = goal;
    this.#plan = plan;
  }

  answer(): Answer {
    const execution = this.#execution;
    const { select } = this.#query;
    if (!aggregates(select)) return this.#count((answer) => answer);
    const tables = new TableBuilder(execution, this.#query, this.#goal.maxRows);
    if (!select.grouping) {
      const answer = this.#count((count) => withParts(count, tables.pending));
      this.#goal.report(answer);
      return {
        ...answer,
        table: tables.ofRows(),
        warnings: answer.warnings.filter((warning) => warning !== ROWS_PENDING),
      };
    }
    const { keys, aggregates: all } = select.grouping;
    if (keys.length > 0 || all.some((aggregate) => aggregate !== tables.count)) return this.#grouped(tables);
    return this.#count((answer) => {
      const bounds = { ...answer, estimate: answer.count };
      const cells = {
        groups: { size: 1, keyOf: () => null },
        valueOf: () => answer.count,
        boundsOf: answer.exact ? undefined : () => bounds,
      };
      return withParts(answer, tables.ofGroups(cells));
    });
  }

  #grouped(tables: TableBuilder): Answer {
    const execution = this.#execution;
    const { kind, maxError, report } = this.#goal;
    const exactly = (keepGoing = whileWorthIt(execution, { kind: 'EXACT', maxError })): Answer => {
      const aggregation = new Aggregation(execution, tables.select, null, { keepGoing }).run();
      const parts = tables.ofGroups(aggregation);
      const total = tables.count && aggregation.totalOf(tables.count);
      return withParts(this.#answerOf({ ...point(total ?? this.#exactCount()), confidence: 1 }), parts);
    };
    if (kind === 'EXACT') return exactly();
    const isHard =
      hardLeavesOf(this.#plan.total).length > 0 ||
      !!tables.select.grouping?.aggregates.some(({ distinct }) => distinct);
    const firstMs = kind === 'REFINE' ? REFINE_GROUPS_MS : (isHard ? 0.35 : 0.65) * execution.remainingMs;
    try {
      const answer = execution.within(firstMs, () =>
        execution.scope(() => exactly(whileWorthIt(execution, this.#goal, true))),
      );
      if (answer) return answer;
    } catch (error) {
      // With too many groups to hold, the count can still be given.
      const isTooLarge = error instanceof GraspError && error.code === 'LIMIT_EXCEEDED';
      if (!(error instanceof TooSlow) && !isTooLarge) throw error;
    }

    const count = this.#count(
      (answer) => withParts(answer, tables.pending),
      Math.min(0.4 * execution.remainingMs, kind === 'REFINE' ? REFINE_GROUPS_MS : Infinity),
    );
    report(count);
    const withGroups = (groups: EstimatedGroups & Cells): Answer => {
      const { keys = [] } = tables.select.grouping ?? {};
      const warnings = [
        ...(groups.isPartial && keys.length > 0 ? ['Groups that the sample has not met are missing.'] : []),
        ...(keys.length > 0 && this.#query.select.limit < Infinity
          ? ['The top rows were chosen from estimates, so others may belong there.']
          : []),
      ];
      const answer = withParts(
        { ...count, method: 'SAMPLE', warnings, notes: [...count.notes, groups.note] },
        tables.ofGroups(groups),
      );
      report(answer);
      return answer;
    };
    const bounded = boundedGroups(execution, tables.select, count.count);
    const until = performance.now() + (kind === 'REFINE' ? REFINE_GROUPS_MS : Infinity);
    for (const groups of bounded ? [bounded] : sampledGroups(execution, tables.select)) {
      const answer = withGroups({ ...groups, isPartial: !bounded });
      const isDone = bounded !== null || (isSettled(groups, tables.select) && meets(answer, maxError));
      if (kind === 'SAMPLE' && isDone) return answer;
      if (performance.now() > until) break;
      execution.tick();
    }
    return exactly();
  }

  get #enough(): number {
    const { isSet, offset, limit } = this.#plan;
    return isSet ? 1 : offset + limit + 1;
  }

  #exactCount(): number {
    const { total, isSet } = this.#plan;
    return new Weigher(this.#execution, isSet ? { crossing: 'support' } : {}).count(total, this.#enough);
  }

  /** The count, as close as the goal asks or as it gets in some time. */
  #count(dress: (answer: Answer) => Answer, ms = Infinity): Answer {
    const execution = this.#execution;
    const { kind, maxError, report } = this.#goal;
    const exact = (count: number): Answer => dress(this.#answerOf({ ...point(count), confidence: 1 }));
    if (kind === 'EXACT' || this.#plan.isSet) return exact(this.#exactCount());
    const began = performance.now();
    const sampling = this.#sampling();
    if (typeof sampling === 'number') return exact(sampling);
    for (;;) {
      const next = sampling.refinement.next();
      if (next.done) return exact(next.value ?? this.#exactCount());
      const answer = dress(this.#answerOf(next.value, 'SAMPLE', sampling.total));
      const now = performance.now();
      if (answer.exact || (kind === 'SAMPLE' && relativeError(answer) <= maxError) || now > began + ms)
        return answer;
      report(answer);
      execution.tick();
      const count = now > this.#retryAt ? this.#tryExactCount((now - began) / 2) : null;
      if (count !== null) return exact(count);
    }
  }

  /** How the count is to be sampled; or the count itself, if that is quick or has nothing to sample. */
  #sampling(): { total: Total; refinement: Iterator<Estimate, number | null> } | number {
    const execution = this.#execution;
    const { rows, factors, total: best } = this.#plan;
    const hardLeaves = hardLeavesOf(best).length;
    const isRecast =
      !drawsThrough(best) || (execution.planner.context.subtracts && hardLeaves > MAX_SAMPLED_TERMS);
    const isByValue = rows.distinct && factors.some((factor) => factor.kind === 'table') && hardLeaves === 0;
    if (isRecast || isByValue) {
      const count = this.#tryExactCount(Math.min(0.2 * execution.remainingMs, REFINE_GROUPS_MS));
      if (count !== null) return count;
    }
    if (isByValue) return { total: best, refinement: refineDistinct(execution, rows) };
    const { total } = isRecast ? planSample(execution, this.#query) : this.#plan;
    if (hardLeavesOf(total).length === 0) return this.#exactCount();
    return { total, refinement: refineTotal(execution, total, this.#goal, this.#enough) };
  }

  /** The plan that is best for an exact count gets a try now and then, each several times as long as the last. */
  #tryExactCount(limitMs: number): number | null {
    const execution = this.#execution;
    const count = execution.within(limitMs, () => execution.scope(() => this.#exactCount()));
    this.#retryAt = performance.now() + 4 * limitMs;
    return count;
  }

  #answerOf(estimate: Estimate, method: Answer['method'] = 'EXACT', total = this.#plan.total): Answer {
    const { offset, limit } = this.#plan;
    const { isAsk } = this.#query;
    const isEnough = estimate.lower >= this.#enough && estimate.confidence === 1;
    const rows: Count = settle(isEnough ? point(this.#enough) : estimate, estimate.confidence);
    return answerFrom(paged(rows, offset, limit), {
      method,
      warnings: !isAsk && rows.count > offset + limit ? [limitWarning(limit)] : [],
      plan: { total, variables: this.#execution.planner.context.variables },
      notes: estimate.note ? [estimate.note] : [],
    });
  }
}

function withParts(answer: Answer, parts: Pick<Answer, 'table' | 'groups' | 'warnings'>): Answer {
  return { ...answer, ...parts, warnings: [...answer.warnings, ...parts.warnings] };
}
