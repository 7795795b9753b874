import type { Answer } from '../answer/answer.ts';
import type { Count } from '../answer/count.ts';
import { GraspError } from '../errors.ts';
import type { Graph } from '../graph/graph.ts';
import type { PlanContext } from '../planner/context.ts';
import type { Query, VariableInfo } from '../query/tree.ts';
import { seededRandom } from '../traversal/random.ts';
import { takeSweep, type Sweep } from '../traversal/sweep.ts';
import { Vectors } from '../traversal/vector.ts';
import { Answering, planCount, planSample, type CountPlan, type Goal } from './answering.ts';
import type { Scheduler } from './execution.ts';
import { Executor } from './executor.ts';
import { drawMatches, type Binding } from './matches.ts';
import { countReach } from './reach.ts';
import { compileSearch, takeBlocks, type SearchWork } from './search-blocks.ts';
import { Rounded } from './weights.ts';

/** What a count needs of a summary, to tell which hypernode each vertex is in. */
interface Members {
  supernodeOf: Int32Array;
  hypernodeOfSupernode: Int32Array;
}

export interface CountOptions {
  timeLimitMs: number;
  isCancelled?: () => boolean;
  /** Needed by a query on a region. */
  members?: Members | null;
  /** Whose members they are. While it stays the same, they are not read again. */
  summaryId?: string;
  /** Fixes the random draws. */
  seed?: number;
  scheduler?: Scheduler;
  /** For tests, to force other plans. */
  planning?: Partial<PlanContext>;
}

/** A count that may be sampled settles for a plainer plan after this much of its time. */
const PLANNING_SHARE = 0.3;

export function timeout(timeLimitMs: number): GraspError {
  return new GraspError('TIMEOUT', `Counting did not finish within the time limit of ${timeLimitMs} ms.`, {
    suggestion: 'Use method AUTO for the best answer in that time, or raise timeLimitMs.',
  });
}

/** Counts on the graph itself, on this thread. Past the time limit it throws `TIMEOUT`. */
export class GraphCounter {
  readonly graph: Graph;
  readonly #vectors = new Map<Graph, Vectors>();
  readonly #plans = new WeakMap<Query, { plan: CountPlan; variables: VariableInfo[] }>();
  /** Each vertex's hypernode in the last summary that a region was of. */
  #regions: { hypernodeOf: Int32Array; summaryId?: string } | undefined;

  constructor(graph: Graph) {
    this.graph = graph;
  }

  count(query: Query, goal: Goal, options: CountOptions): Answer {
    const known = options.planning ? undefined : this.#plans.get(query);
    return this.#execute(
      { ...query, variables: known?.variables ?? query.variables },
      options,
      (execution) => {
        const warned = (answer: Answer): Answer => {
          const unknown = [...execution.walker.unknownKeys]
            .slice(0, 5)
            .map((key) => `No vertex has the key "${key}".`);
          return { ...answer, warnings: [...answer.warnings, ...unknown, ...execution.warnings] };
        };
        const { context } = execution.planner;
        const planningMs = goal.kind === 'EXACT' ? Infinity : PLANNING_SHARE * execution.remainingMs;
        const best =
          (context.subtracts && known?.plan) ||
          execution.within(planningMs, () => planCount(execution, query));
        if (best && !known && !options.planning)
          this.#plans.set(query, { plan: best, variables: [...context.variables] });
        const plan = best ?? planSample(execution, query);
        return warned(
          new Answering(
            execution,
            query,
            { ...goal, report: (answer) => goal.report(warned(answer)) },
            plan,
          ).answer(),
        );
      },
    );
  }

  reach(query: Query, vertices: number[], options: CountOptions): Count[] {
    return this.#execute(query, options, (execution) =>
      countReach(execution, query, this.graph.catalog, vertices),
    );
  }

  /** Fewer than `count` only if there is none. */
  matches(query: Query, count: number, options: CountOptions): Binding[][] {
    return this.#execute(query, options, (execution) => drawMatches(execution, query, count));
  }

  /** Takes blocks of another thread's search. One that raises a warning is left for that thread. */
  help(work: SearchWork, options: CountOptions): void {
    const { search, variables, onTerms, now, known, hypernodeOf } = work;
    const graph = onTerms ? this.graph.terms : this.graph;
    const vectors = this.#vectorsOf(graph);
    this.within(options, (deadline) => {
      const execution = new Executor(graph, {
        vectors,
        variables,
        now,
        deadline,
        hypernodeOf,
        random: Math.random,
      });
      execution.prepare(search);
      const program = compileSearch(execution, search, { isLarge: work.isLarge, known });
      takeBlocks(
        execution,
        program,
        work,
        () => true,
        () => execution.warnings.size === 0,
      );
    });
  }

  /** Takes blocks of another thread's sweep, and finishes each that it takes. */
  helpSweep(sweep: Sweep, goOn: () => boolean, options: CountOptions): void {
    const vectors = this.#vectorsOf(this.graph.terms);
    this.within(options, () => takeSweep(vectors, sweep, goOn));
  }

  /** Writes to this thread's own vectors, and to any other memory of the heap. */
  touch(other: Uint8Array | null): void {
    const { heap } = this.graph;
    const { slotOf, scratch } = this.#vectorsOf(this.graph);
    for (const array of [slotOf, scratch.ids, scratch.values]) heap.zeroed(array);
    heap.refresh();
    if (other) heap.zeroed(other);
  }

  /** Runs any work on the graph's heap under a time limit, and frees what it made. */
  within<T>({ timeLimitMs, isCancelled }: CountOptions, work: (deadline: number) => T): T {
    const { heap } = this.graph;
    const deadline = performance.now() + timeLimitMs;
    const { onTick, onStep } = heap;
    heap.onTick = () => {
      if (isCancelled?.()) throw new GraspError('CANCELLED', 'The count was cancelled.');
      if (performance.now() > deadline) throw timeout(timeLimitMs);
    };
    try {
      return heap.scope(() => work(deadline));
    } finally {
      Object.assign(heap, { onTick, onStep });
    }
  }

  #vectorsOf(graph: Graph): Vectors {
    const vectors = this.#vectors.get(graph) ?? new Vectors(graph);
    this.#vectors.set(graph, vectors);
    return vectors;
  }

  #hypernodesOf({ supernodeOf, hypernodeOfSupernode }: Members, summaryId?: string): Int32Array {
    const { heap, terms } = this.graph;
    // A literal is in no hypernode.
    const regions = (this.#regions ??= {
      hypernodeOf: heap.ints(terms.catalog.vertexCount).fill(-1, supernodeOf.length),
    });
    const { hypernodeOf } = regions;
    if (summaryId !== undefined && summaryId === regions.summaryId) return hypernodeOf;
    heap.scope(() => {
      const table = heap.adopt(hypernodeOfSupernode);
      hypernodeOf.set(supernodeOf);
      heap.kernels.gatherInts(table, hypernodeOf, supernodeOf.length, hypernodeOf);
    });
    regions.summaryId = summaryId;
    return hypernodeOf;
  }

  #execute<T>(
    { onTerms, variables, select }: Query,
    options: CountOptions,
    work: (execution: Executor) => T,
  ): T {
    const { members, summaryId, seed = Math.random() * 2 ** 32, scheduler, planning } = options;
    const graph = onTerms ? this.graph.terms : this.graph;
    const vectors = this.#vectorsOf(graph);
    const hypernodeOf = members ? this.#hypernodesOf(members, summaryId) : null;
    return this.within(options, (deadline) => {
      const execution = new Executor(graph, {
        vectors,
        variables,
        random: seededRandom(seed),
        deadline,
        scheduler,
        hypernodeOf,
        planning,
      });
      execution.prepare(select);
      try {
        return execution.scope(() => work(execution));
      } catch (error) {
        if (!(error instanceof Rounded)) throw error;
        execution.planner.context.subtracts = false;
        return work(execution);
      }
    });
  }
}
