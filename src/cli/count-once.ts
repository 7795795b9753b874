// One count in this process. It stores nothing, and builds a summary only if the answer needs one.
import { existsSync } from 'node:fs';
import type { Answer, Method } from '../answer/answer.ts';
import { stepsOf } from '../count/explain.ts';
import { answerQuery, narrowed, type Sources } from '../count/methods.ts';
import { GraspError } from '../errors.ts';
import { GraphCounter } from '../executor/counter.ts';
import type { Binding } from '../executor/matches.ts';
import { isSummarised } from '../graph/limits.ts';
import { allParts } from '../graph/parts.ts';
import type { Parameters } from '../query/binder.ts';
import type { Language, Query } from '../query/tree.ts';
import { splitOptions } from '../service/build-options.ts';
import { NO_LIMIT_MS } from '../service/limits.ts';
import { graphToCount } from '../service/loaded-parts.ts';
import { parseOnce, treeOn } from '../service/queries.ts';
import { buildSummary } from '../summary/build.ts';
import type { SummaryData } from '../summary/data.ts';
import { loadSource, type Loaded, type SourceFlags } from './count-source.ts';
import { withProgressBar } from './progress-bar.ts';

export interface CountFlags extends SourceFlags {
  method: Method;
  language?: Language;
  maxError?: number;
  timeLimitMs?: number;
  params?: Parameters;
  matches?: number;
  seed?: number;
}

export interface Counted {
  query: Query;
  answer: Answer;
  elapsedMs: number;
  steps: string[];
  matches: Binding[][] | null;
}

const DEFAULT_TIME_LIMIT_MS = 10_000;

/** Starting threads takes about this long, so a count is first tried without them. */
const TRY_MS = 60;
const MAX_ROWS = 1_000_000;

/** Counts here if that is over in a moment, and otherwise on every core. */
function counterOn(
  loaded: Loaded,
  query: Query,
  timeLimitMs: number,
  onInterim: (answer: Answer) => void,
): Sources['graph'] {
  return async ({ report, ...target }) => {
    const goal = { ...target, maxRows: MAX_ROWS };
    const graph = await graphToCount(loaded, query, 'Counting');
    const isShort = timeLimitMs < 10 * TRY_MS;
    try {
      return new GraphCounter(graph).count(
        query,
        { ...goal, kind: isShort ? goal.kind : 'EXACT', report },
        { timeLimitMs: isShort ? timeLimitMs : TRY_MS },
      );
    } catch (error) {
      if (isShort || !(error instanceof GraspError && error.code === 'TIMEOUT')) throw error;
    }
    const { CountPool, defaultThreads } = await import('../pool/count-pool.ts');
    const pool = new CountPool(defaultThreads(), Infinity, () => {});
    try {
      await pool.warm();
      return await pool.run(
        graph,
        { kind: 'count', query, goal, members: null },
        { timeLimitMs, onInterim: (answer) => (report(answer), onInterim(answer)) },
      );
    } finally {
      await pool.close();
    }
  };
}

/** `onInterim` is told of each estimate on the way. */
export async function countOnce(
  text: string,
  paths: string[],
  flags: CountFlags,
  onInterim: (answer: Answer) => void,
): Promise<Counted> {
  if (existsSync(text) && paths.length > 0 && !paths.every((path) => existsSync(path))) {
    throw new GraspError('BAD_ARGUMENT', `${text} is a path on disk, and the query comes first.`, {
      suggestion: 'grasp count QUERY FILE...',
    });
  }
  const { method, maxError = method === 'SAMPLE' ? 0.01 : 0 } = flags;
  const { timeLimitMs = method === 'EXACT' ? NO_LIMIT_MS : DEFAULT_TIME_LIMIT_MS } = flags;
  const isFromSummary = method === 'SUMMARY' || method === 'PAPER';
  const read = parseOnce(text, flags.language);
  const loaded = await loadSource(read, paths, flags, !isFromSummary || flags.matches !== undefined);
  const { catalog, graph } = loaded;
  const query = treeOn(read, loaded, flags.params);
  const summarize = async (): Promise<SummaryData | null> => {
    await loaded.reader?.bring(allParts(catalog));
    return graph && withProgressBar((show) => buildSummary(graph, splitOptions(flags).summary, show).summary);
  };
  const sources: Sources = {
    summary: loaded.summary ?? (isFromSummary ? await summarize() : null),
    graph: graph && counterOn(loaded, query, Math.min(timeLimitMs, NO_LIMIT_MS), onInterim),
  };

  const began = performance.now();
  let answer = await answerQuery(sources, query, method, maxError);
  // The time ran out before the graph had given any bound.
  if (answer.upper === Number.MAX_VALUE && !sources.summary && isSummarised(catalog) && graph?.isResident) {
    const rough = await answerQuery({ summary: await summarize(), graph: null }, query, 'SUMMARY', maxError);
    answer = {
      ...(answer.count > 0 && rough.confidence === 1 ? narrowed(answer, rough) : rough),
      warnings: [...answer.warnings, ...rough.warnings],
    };
  }
  const elapsedMs = performance.now() - began;
  const matches =
    flags.matches === undefined
      ? null
      : new GraphCounter(await graphToCount(loaded, query, 'Drawing matches', { keys: true })).matches(
          query,
          flags.matches,
          {
            timeLimitMs: Math.max(flags.timeLimitMs ?? 0, DEFAULT_TIME_LIMIT_MS),
            seed: flags.seed,
          },
        );
  return {
    query,
    answer: { ...answer, warnings: [...query.warnings, ...answer.warnings] },
    elapsedMs,
    steps: stepsOf(catalog, query, answer),
    matches,
  };
}
