import { answerFrom, MAX_ROWS, METHODS, type Answer, type Method } from '../answer/answer.ts';
import { stepsOf } from '../count/explain.ts';
import { answerQuery, refineQuery, type Sources } from '../count/methods.ts';
import { performOn, type ResultOf, type SummaryTask } from '../count/summary-tasks.ts';
import { GraspError } from '../errors.ts';
import type { Share } from '../estimator/shares.ts';
import type { Binding } from '../executor/matches.ts';
import type { QueryTask } from '../pool/count-messages.ts';
import type { CountPool, RunOptions } from '../pool/count-pool.ts';
import { SummaryRunner } from '../pool/summary-runner.ts';
import { startingWhere } from '../query/start.ts';
import type { Language, Query } from '../query/tree.ts';
import type { SupernodeEvaluation } from '../summary/supernodes.ts';
import { asideOn } from './aside.ts';
import { Budget } from './budget.ts';
import { parseHypernodeId } from './ids.ts';
import type { Limits } from './limits.ts';
import { graphOf, graphToCount, inTime, membersOf, withParts } from './loaded-parts.ts';
import { graphMeantBy, parseOnce, treeOn, type ReadQuery } from './queries.ts';
import type { LoadedGraph, LoadedSummary, Registry } from './registry.ts';

interface CountRequest {
  query: string;
  language?: Language | null;
  graph?: string | null;
  summary?: string | null;
  method?: Method | null;
  params?: unknown;
  maxError?: number | null;
  timeLimitMs?: number | null;
  region?: string[] | null;
}

/** Who is asking. The signal is read only when a worker is needed, since making one is not free. */
export interface Caller {
  readonly signal?: AbortSignal;
  budget?: Budget;
  /** In place of the service's limit. */
  maxTimeMs?: number;
}

/** A query, and what it is asked of. */
interface Asked {
  loaded: LoadedGraph;
  summary: LoadedSummary | null;
  query: Query;
  hasRegion: boolean;
}

/** An answer, with what it takes to explain it and to draw its matches. */
export interface Estimate extends Answer, Asked {
  elapsedMs: number;
}

export const DEFAULT_TIME_LIMIT_MS = 250;
/** With reading the graph, a served answer may take this many times the default limit. */
const READ_ALLOWANCE = 1.4;
export const MAX_MATCHES = 1000;
/** For a whole batch of vertices, or of matches. */
export const BATCH_TIME_LIMIT_MS = 5000;

interface Prepared extends Asked {
  finish(answer: Answer): Estimate;
}

/** Answers count requests from what the registry holds. */
export class Counts {
  /** Told of every answer to `count`. */
  onAnswer: (estimate: Estimate) => void = () => {};
  /** Told of every traversal for `reach`. */
  onBatch: () => void = () => {};
  readonly runner: SummaryRunner;
  readonly #registry: Registry;
  readonly #pool: CountPool;
  readonly #limits: Limits;

  constructor(registry: Registry, pool: CountPool, limits: Limits) {
    this.#registry = registry;
    this.#pool = pool;
    this.#limits = limits;
    this.runner = new SummaryRunner(limits.maxTimeMs);
  }

  /** Answers at once where the summary can. */
  count(request: CountRequest, caller: Caller = {}): Estimate | Promise<Estimate> {
    const method = request.method ?? 'AUTO';
    const maxError = request.maxError ?? 0.01;
    const maxTimeMs = caller.maxTimeMs ?? this.#limits.maxTimeMs;
    const timeLimitMs =
      request.timeLimitMs ?? (method === 'EXACT' ? maxTimeMs : Math.min(DEFAULT_TIME_LIMIT_MS, maxTimeMs));
    if (!METHODS.includes(method))
      throw new GraspError('BAD_ARGUMENT', `The method must be one of ${METHODS.join(', ')}.`);
    if (!(maxError >= 0))
      throw new GraspError('BAD_ARGUMENT', 'maxError cannot be negative.', {
        suggestion: 'For 1%, give 0.01.',
      });
    if (!(timeLimitMs > 0)) throw new GraspError('BAD_ARGUMENT', 'timeLimitMs must be at least 1.');
    if (timeLimitMs > maxTimeMs)
      throw new GraspError('LIMIT_EXCEEDED', `timeLimitMs is over this server's limit of ${maxTimeMs} ms.`);

    const prepared = this.#prepare(request);
    const finish = (answer: Answer): Estimate => {
      const estimate = prepared.finish(answer);
      this.onAnswer(estimate);
      return estimate;
    };
    const { loaded, summary, query } = prepared;
    // Reading the graph may come on top of the default limit, or a first answer would be a worse one. But where a
    // server has a summary to fall back on, it may add only a little.
    const isServed = summary && caller.budget && method !== 'EXACT';
    const readMs = request.timeLimitMs
      ? null
      : Math.min(maxTimeMs, isServed ? READ_ALLOWANCE * timeLimitMs : Infinity);
    const answer =
      summary && (method === 'SUMMARY' || (method === 'AUTO' && !loaded.graph))
        ? this.#onSummary(summary, query, { kind: 'count', method }, caller)
        : answerQuery(this.#sources(prepared, timeLimitMs, caller, readMs), query, method, maxError);
    return answer instanceof Promise ? answer.then(finish) : finish(answer);
  }

  /** Checks the request at once, and returns what refines it. */
  refiner(
    request: CountRequest,
  ): (onEstimate: (estimate: Estimate) => void, signal: AbortSignal) => Promise<void> {
    const prepared = this.#prepare(request);
    return (onEstimate, signal) => {
      const sources = this.#sources(prepared, this.#limits.maxTimeMs, {
        signal,
        budget: new Budget(Infinity),
      });
      return refineQuery(sources, prepared.query, (answer) => onEstimate(prepared.finish(answer)));
    };
  }

  /** The matches of a query that start at each of these vertices, in one traversal where it can be. */
  async reach(loaded: LoadedGraph, text: string, vertices: number[], caller: Caller): Promise<Estimate[]> {
    graphOf(loaded, 'reach');
    const read = parseOnce(text);
    graphMeantBy(read, loaded.name, (name) => !!this.#registry.find(name));
    const { query, summary, finish } = this.#prepareOn(loaded, loaded.summaries.at(-1) ?? null, read, {});
    if (query.select.grouping?.keys.length) {
      throw new GraspError(
        'QUERY_UNSUPPORTED',
        'reach gives one count for each vertex, so it takes no GROUP BY.',
        {
          suggestion: 'Use estimateCount, with WHERE id(x) = $key.',
        },
      );
    }
    const graph = await graphToCount(loaded, query, 'reach', { keys: true });
    const from = (vertex: number): Query =>
      startingWhere(query, loaded.catalog, { kind: 'keys', keys: [graph.keyOf(vertex)], negated: false });
    this.onBatch();
    let answers: Answer[];
    try {
      const counts = await this.#pool.run(
        graph,
        { kind: 'reach', query, vertices },
        this.#batchOptions(caller),
      );
      const notes = [
        `It was one traversal for ${vertices.length} ${vertices.length === 1 ? 'vertex' : 'vertices'}.`,
      ];
      answers = counts.map((count) => answerFrom(count, { method: count.exact ? 'EXACT' : 'SAMPLE', notes }));
    } catch (error) {
      if (!(error instanceof GraspError && error.code === 'TIMEOUT' && summary)) throw error;
      const average = await this.#onSummary(
        summary,
        from(vertices[0]),
        { kind: 'count', method: 'SUMMARY' },
        caller,
      );
      answers = vertices.map(() => average);
    }
    return answers.map((answer, index) => {
      let own: Query | undefined;
      // Only an explanation or a match reads it, and making thousands at once would hold the event loop.
      const get = (): Query => (own ??= from(vertices[index]));
      return Object.defineProperty(finish(answer), 'query', { get });
    });
  }

  /** How an answer was reached, a sentence at a time. */
  steps(
    { loaded, summary, query, hasRegion, elapsedMs, ...answer }: Estimate,
    caller: Caller,
  ): string[] | Promise<string[]> {
    if (!summary) return stepsOf(loaded.catalog, query, answer);
    return this.#onSummary(
      summary,
      query,
      { kind: 'steps', answer: { ...answer, groups: null, table: null } },
      caller,
    );
  }

  /** Where the matches of an answer start. */
  shares({ summary, query, method, count }: Estimate, caller: Caller): Share[] | Promise<Share[]> {
    return summary
      ? this.#onSummary(summary, query, { kind: 'shares', answer: { method, count } }, caller)
      : [];
  }

  /** Matches of what an answer counted, drawn uniformly and independently. */
  matches(asked: Asked, count: number, seed: number | undefined, caller: Caller): Promise<Binding[][]> {
    if (!(Number.isInteger(count) && count >= 0))
      throw new GraspError('BAD_ARGUMENT', 'The number of matches must be a whole number from 0 up.');
    if (count > MAX_MATCHES)
      throw new GraspError('LIMIT_EXCEEDED', `At most ${MAX_MATCHES} matches can be drawn at once.`);
    return Promise.resolve(graphToCount(asked.loaded, asked.query, 'Drawing matches', { keys: true })).then(
      (graph) =>
        this.#pool.run(graph, { kind: 'matches', ...taskOf(asked), count, seed }, this.#batchOptions(caller)),
    );
  }

  evaluateSupernodes(
    summary: LoadedSummary,
    supernodes: number[],
    caller: Caller,
  ): Promise<SupernodeEvaluation> {
    const graph = graphOf(summary.owner, 'A supernode');
    const task = {
      kind: 'supernodes' as const,
      members: membersOf(summary, 'A supernode'),
      labels: summary.data.labels,
      supernodes,
    };
    const run = (): Promise<SupernodeEvaluation> =>
      this.#pool.run(graph, task, this.#runOptions(this.#limits.maxTimeMs, caller));
    return Promise.resolve(withParts(summary.owner, ({ labels }) => ({ labels }), run));
  }

  /** A caller with no budget shares its event loop with no other. */
  #onSummary<T extends SummaryTask>(
    { data }: LoadedSummary,
    query: Query,
    task: T,
    { budget }: Caller,
  ): ResultOf<T> | Promise<ResultOf<T>> {
    return budget ? this.runner.run(data, query, task, budget) : performOn(data, query, task);
  }

  #prepare(request: CountRequest): Prepared {
    const began = performance.now();
    const read = parseOnce(request.query, request.language);
    const graph = graphMeantBy(read, request.graph, (name) => !!this.#registry.find(name));
    // A region's ids say which summary they are of.
    const summaryId =
      request.summary ?? (request.region?.length ? parseHypernodeId(request.region[0])?.summary : null);
    if (summaryId != null) {
      const summary = this.#registry.chooseSummary(summaryId, graph);
      return this.#prepareOn(summary.owner, summary, read, request, began);
    }
    const loaded = this.#registry.choose(graph);
    return this.#prepareOn(loaded, loaded.summaries.at(-1) ?? null, read, request, began);
  }

  #prepareOn(
    loaded: LoadedGraph,
    summary: LoadedSummary | null,
    read: ReadQuery,
    { params, region }: Partial<CountRequest>,
    began = performance.now(),
  ): Prepared {
    const whole = treeOn(read, loaded, params);
    const hypernodes = region && [...new Set(region.map((id) => hypernodeIn(summary, id)))];
    const query = hypernodes ? startingWhere(whole, loaded.catalog, { kind: 'region', hypernodes }) : whole;
    const hasRegion = !!hypernodes;
    const finish = (answer: Answer): Estimate => {
      const { count, exact, lower, upper, confidence, method, groups, table, plan, notes } = answer;
      const warnings = query.warnings.length > 0 ? [...query.warnings, ...answer.warnings] : answer.warnings;
      const elapsedMs = performance.now() - began;
      // Field by field, since spreading an object costs more than many summary answers do.
      return {
        count,
        exact,
        lower,
        upper,
        confidence,
        method,
        warnings,
        groups,
        table,
        plan,
        notes,
        query,
        loaded,
        summary,
        hasRegion,
        elapsedMs,
      };
    };
    return { loaded, summary, query, hasRegion, finish };
  }

  /** Reading the graph is part of the time limit, unless it has a limit of its own. */
  #sources(asked: Asked, timeLimitMs: number, caller: Caller, readLimitMs: number | null = null): Sources {
    const began = performance.now();
    const leftOf = (limitMs: number): number => Math.max(1, limitMs - Math.floor(performance.now() - began));
    const summary = asked.summary?.data ?? null;
    const aside =
      summary && caller.budget
        ? asideOn(this.runner, summary, asked.query, caller.budget, timeLimitMs)
        : undefined;
    const onGraph: NonNullable<Sources['graph']> = async ({ report, ...goal }) => {
      const isBestEffort = goal.kind === 'SAMPLE';
      // What is to stand in for a count that runs out of time is made while there is still some.
      const standIn = isBestEffort && aside && setTimeout(aside.prepare, timeLimitMs / 2);
      try {
        let graph = graphToCount(asked.loaded, asked.query, 'Counting');
        let left = isBestEffort ? leftOf(timeLimitMs) : timeLimitMs;
        if (graph instanceof Promise) {
          const wholeMs = readLimitMs ?? timeLimitMs;
          graph = await inTime(graph, wholeMs, caller.signal, leftOf(wholeMs));
          left = Math.min(timeLimitMs, leftOf(wholeMs));
        }
        const options = (): RunOptions => ({ ...this.#runOptions(left, caller), onInterim: report });
        const task = { ...taskOf(asked), goal: { ...goal, maxRows: MAX_ROWS } };
        return await this.#pool.count(graph, task, options);
      } finally {
        if (standIn) clearTimeout(standIn);
      }
    };
    return { summary, graph: asked.loaded.graph && onGraph, aside };
  }

  #batchOptions(caller: Caller): RunOptions {
    return this.#runOptions(
      caller.maxTimeMs ?? Math.min(BATCH_TIME_LIMIT_MS, this.#limits.maxTimeMs),
      caller,
    );
  }

  #runOptions(timeLimitMs: number, { signal, budget }: Caller): RunOptions {
    return { timeLimitMs, signal, onSpent: budget?.charge, admit: budget?.check };
  }
}

function taskOf({ query, summary, hasRegion }: Asked): QueryTask {
  return {
    query,
    members: hasRegion && summary ? membersOf(summary, 'A region') : null,
    summaryId: summary?.id,
  };
}

function hypernodeIn(summary: LoadedSummary | null, id: string): number {
  const parsed = parseHypernodeId(id);
  if (parsed && parsed.summary === summary?.id && parsed.index < summary.data.hypernodes.vWeights.length)
    return parsed.index;
  throw new GraspError('NOT_FOUND', `"${id}" is not a hypernode of the summary in use.`, {
    suggestion: 'Take the ids of a region from the hypernodes of one summary.',
  });
}
