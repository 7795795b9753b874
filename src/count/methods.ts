// Chooses and runs a method. `AUTO` is the cheapest that meets `maxError` in time, and never fails for lack of it.
import { answerFrom, meets, pendingRows, ROWS_PENDING, type Answer, type Method } from '../answer/answer.ts';
import { relativeError, settle, type Count } from '../answer/count.ts';
import { GraspError } from '../errors.ts';
import { askSummary } from '../estimator/count.ts';
import { countByPaper } from '../estimator/paper.ts';
import type { Goal } from '../executor/answering.ts';
import { aggregates } from '../query/aggregates.ts';
import { holdsNode } from '../query/search-tree.ts';
import type { Query } from '../query/tree.ts';
import type { SummaryData } from '../summary/data.ts';

/** What there is to answer from. Either may be missing. */
export interface Sources {
  summary: SummaryData | null;
  graph: ((goal: Omit<Goal, 'maxRows'>) => Promise<Answer>) | null;
  /** Does the summary's part of an answer from both, for a caller whose thread cannot be held for long. */
  aside?: Aside;
}

/** A summary's bounds, and its answer if that is as good as was asked for. */
export interface Verdict {
  bounds: Count;
  answer: Answer | null;
}

/** Each is null if it was not ready in time. */
export interface Aside {
  verdict(maxError: number | null): Verdict | Promise<Verdict | null>;
  estimate(): Answer | Promise<Answer | null>;
}

/** With no `maxError`, it has only the bounds. */
export function verdictOf(summary: SummaryData, query: Query, maxError: number | null): Verdict {
  const { bounds, answer: estimate } = askSummary(summary, query);
  if (maxError === null || !isPromising(query) || relativeError(bounds) > maxError)
    return { bounds, answer: null };
  const answer = estimate();
  return { bounds, answer: meets(answer, maxError) && isWhole(answer) ? answer : null };
}

function asideOf({ summary, aside }: Sources, query: Query): Aside | null {
  if (!summary) return null;
  return (
    aside ?? {
      verdict: (maxError) => verdictOf(summary, query, maxError),
      estimate: () => askSummary(summary, query).answer(),
    }
  );
}

/** What can be said with no summary and no time. */
function unknown({ select }: Query): Answer {
  const parts = aggregates(select) && pendingRows(select);
  return answerFrom(settle({ estimate: 0, lower: 0, upper: Infinity }), { method: 'SAMPLE', ...parts });
}

/** A summary seldom settles any groups but those of types, and trying costs more than counting them on the graph. */
function isPromising({ select }: Query): boolean {
  const keys = select.grouping?.keys ?? [];
  return keys.length === 0 || (keys.length === 1 && keys[0].spread && keys[0].expression.kind === 'call');
}

export function answerQuery(
  sources: Sources,
  query: Query,
  method: Method,
  maxError: number,
): Answer | Promise<Answer> {
  if (method === 'PAPER') return countByPaper(need(sources, 'summary', method), query);
  if (method === 'SUMMARY') return askSummary(need(sources, 'summary', method), query).answer();
  if (method === 'EXACT') {
    return need(
      sources,
      'graph',
      method,
    )({ kind: 'EXACT', maxError: 0, report: () => {} }).catch((error: unknown) => {
      const advice = error instanceof GraspError && error.code === 'TIMEOUT' && trailAdvice(query);
      throw advice ? new GraspError('TIMEOUT', `${error.message} ${advice}`, error) : error;
    });
  }

  if (method === 'AUTO' && sources.summary && !sources.graph) {
    const answer = askSummary(sources.summary, query).answer();
    return isExact(answer) && isWhole(answer)
      ? answer
      : warned(answer, 'This server holds only the summary of the graph, so it answered from that.');
  }
  const onGraph = need(sources, 'graph', method);
  const summary = asideOf(sources, query);
  if (!summary) return bestInTime(onGraph, query, maxError, () => unknown(query), null);
  const fallback = async (): Promise<Answer> => (await summary.estimate()) ?? unknown(query);
  const goOn = (verdict: Verdict | null): Answer | Promise<Answer> =>
    verdict?.answer ??
    bestInTime(onGraph, query, maxError, fallback, verdict?.bounds.confidence === 1 ? verdict.bounds : null);
  const verdict = summary.verdict(method === 'AUTO' ? maxError : null);
  return verdict instanceof Promise ? verdict.then(goOn) : goOn(verdict);
}

/** Ever narrower answers, ending with the exact one. */
export async function refineQuery(
  sources: Sources,
  query: Query,
  onAnswer: (answer: Answer) => void,
): Promise<void> {
  const rough = await asideOf(sources, query)?.estimate();
  let shown = rough;
  if (shown) onAnswer(shown);
  if (shown && isExact(shown) && isWhole(shown) && !shown.groups) return;
  const certain = shown?.confidence === 1 ? shown : null;
  const report = (answer: Answer): void => {
    const merged = rough ? withFallback(narrowed(answer, certain), rough) : answer;
    const addsRows = !answer.warnings.includes(ROWS_PENDING) && !!query.select.grouping?.keys.length;
    if (!shown || addsRows || merged.upper - merged.lower < 0.9 * (shown.upper - shown.lower))
      onAnswer((shown = merged));
  };
  onAnswer(await need(sources, 'graph', 'Refining')({ kind: 'REFINE', maxError: 0, report }));
}

async function bestInTime(
  onGraph: NonNullable<Sources['graph']>,
  query: Query,
  maxError: number,
  fallback: () => Answer | Promise<Answer>,
  certain: Count | null,
): Promise<Answer> {
  let latest: Answer | undefined;
  try {
    return narrowed(
      await onGraph({ kind: 'SAMPLE', maxError, report: (answer) => (latest = answer) }),
      certain,
    );
  } catch (error) {
    if (!(error instanceof GraspError) || (error.code !== 'TIMEOUT' && error.code !== 'LIMIT_EXCEEDED'))
      throw error;
    const reason = error.code === 'TIMEOUT' ? 'The time ran out before maxError was met.' : error.message;
    let best = latest ? narrowed(latest, certain) : await fallback();
    if (latest && (lacksCount(best) || lacksBounds(best) || lacksRows(best)))
      best = withFallback(best, await fallback());
    return warned(
      best,
      [reason, 'This is the best answer so far.', trailAdvice(query)].filter(Boolean).join(' '),
    );
  }
}

/** Trails that may run in cycles can only be listed, and there may be more than any machine could list. */
function trailAdvice({ select }: Query): string | null {
  const hasTrails = holdsNode(
    select,
    (node) => node.kind === 'walks' && node.selector === 'all' && node.max > 4,
  );
  return hasTrails
    ? 'A variable length counts every trail, and in a graph with cycles those are vast in number. To count each connected pair once, write MATCH (a)-[:label*]->(b) RETURN DISTINCT a, b.'
    : null;
}

function lacksCount({ exact, count, lower, confidence }: Answer): boolean {
  return !exact && count <= Math.max(lower, 0) && confidence === 1;
}

function lacksBounds({ upper }: Answer): boolean {
  return upper >= Number.MAX_VALUE;
}

function lacksRows({ warnings }: Answer): boolean {
  return warnings.includes(ROWS_PENDING);
}

/** The summary stands in for what a sample has not met: any match at all, enough for an interval, or any group. */
function withFallback(sampled: Answer, rough: Answer): Answer {
  const least = sampled.confidence === 1 ? sampled.lower : 0;
  const isBoundedByRough = lacksBounds(sampled) && !lacksBounds(rough) && rough.upper > least;
  const bounds = isBoundedByRough ? { ...rough, lower: Math.max(rough.lower, least) } : sampled;
  const { count } = lacksCount(sampled) ? rough : sampled;
  const counted = withCount(sampled, {
    ...bounds,
    count: Math.min(Math.max(count, bounds.lower), bounds.upper),
  });
  if (lacksRows(sampled))
    return {
      ...counted,
      groups: rough.groups,
      table: rough.table,
      warnings: [
        ...new Set([...sampled.warnings.filter((warning) => warning !== ROWS_PENDING), ...rough.warnings]),
      ],
    };
  return counted;
}

/** An answer, narrowed by the guaranteed bounds of another answer to the same query. */
export function narrowed(answer: Answer, certain: Count | null): Answer {
  if (answer.exact || !certain) return answer;
  const [low, high] = [Math.max(certain.lower, answer.lower), Math.min(certain.upper, answer.upper)];
  // A 95% interval that misses guaranteed bounds is one of the 5%, and one that holds them adds nothing.
  const isCertain = low > high || certain.exact;
  const { lower, upper, confidence } = isCertain
    ? certain
    : { lower: low, upper: high, confidence: answer.confidence };
  return withCount(answer, {
    count: Math.min(Math.max(answer.count, lower), upper),
    lower,
    upper,
    confidence,
    exact: confidence === 1 && lower === upper,
  });
}

/** A table that is just the count shows the new one too. */
function withCount(answer: Answer, { count, lower, upper, confidence, exact }: Count): Answer {
  const changed = { ...answer, count, lower, upper, confidence, exact };
  const [row, ...others] = answer.table?.rows ?? [];
  if (
    !answer.table ||
    !row ||
    others.length > 0 ||
    answer.groups ||
    row.values.length !== 1 ||
    row.values[0] !== answer.count ||
    row.lower[0] !== answer.lower
  )
    return changed;
  const rows = [
    { values: [count], lower: [lower], upper: [upper < Number.MAX_VALUE ? upper : null], confidence, exact },
  ];
  return { ...changed, table: { ...answer.table, rows } };
}

function isExact({ exact, groups, table }: Answer): boolean {
  return exact && (groups ?? []).every((group) => group.exact) && (table?.exact ?? true);
}

/** Whether no group or row is missing. */
function isWhole({ groups, table, warnings }: Answer): boolean {
  return !table?.truncated && (table?.exact !== false || !groups) && (!groups || warnings.length === 0);
}

function warned(answer: Answer, warning: string): Answer {
  return { ...answer, warnings: [...answer.warnings, warning] };
}

function need<K extends keyof Sources>(sources: Sources, source: K, user: string): NonNullable<Sources[K]> {
  const found = sources[source];
  if (found) return found;
  if (source === 'graph') throw graphNotLoaded(user);
  throw new GraspError('NOT_FOUND', `${user} needs a summary, and this graph has none.`, {
    suggestion: 'Run summarize first. After an update with deferSummaries, wait until it is renewed.',
  });
}

export function graphNotLoaded(user: string): GraspError {
  return new GraspError(
    'GRAPH_NOT_LOADED',
    `${user} needs the graph itself, and only its summary is loaded here.`,
    {
      suggestion: 'Ask a server that holds the whole graph. Here, counts by AUTO and SUMMARY work.',
    },
  );
}
