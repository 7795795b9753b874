// Chooses and runs a method. `AUTO` is the cheapest that meets `maxError` in time, and never fails for lack of it.
import { GraspError } from '../errors.ts';
import type { Plan } from '../query/plan.ts';
import type { SummaryData } from '../summary/data.ts';
import { combine, meets, relativeError, settle, type Answer, type Count, type Method } from './answer.ts';
import type { Goal } from './graph/goal.ts';
import { countByPaper } from './paper.ts';
import { askSummary } from './summary/count.ts';

/** What there is to answer from. Either may be missing. */
export interface Sources {
  summary: SummaryData | null;
  graph: ((goal: Goal) => Promise<Answer>) | null;
}

const UNKNOWN: Answer = {
  ...settle({ estimate: 0, lower: 0, upper: Infinity }),
  method: 'SAMPLE',
  warnings: [],
  groups: null,
  notes: [],
};

export function answerQuery(
  sources: Sources,
  plan: Plan,
  method: Method,
  maxError: number,
): Answer | Promise<Answer> {
  if (method === 'PAPER') return countByPaper(need(sources, 'summary', method), plan);
  if (method === 'SUMMARY') return askSummary(need(sources, 'summary', method), plan).answer();
  if (method === 'EXACT')
    return need(sources, 'graph', method)({ kind: 'EXACT', maxError: 0, report: () => {} });

  const verdict = sources.summary && askSummary(sources.summary, plan);
  if (method === 'SAMPLE') {
    return bestInTime(need(sources, 'graph', method), maxError, () => verdict?.answer() ?? UNKNOWN, null);
  }
  // The summary seldom settles the groups of a property, and trying costs more than counting them on the graph.
  const isPromising = !plan.group || plan.group.key.kind === 'type';
  if (verdict && (!sources.graph || (isPromising && relativeError(verdict.bounds) <= maxError))) {
    const answer = verdict.answer();
    const isClose = sources.graph ? meets(answer, maxError) : isExact(answer);
    if (isClose && (!plan.group || answer.warnings.length === 0)) return answer;
    if (!sources.graph)
      return warned(answer, 'This server holds only the summary of the graph, so it answered from that.');
  }
  const certain = verdict?.bounds.confidence === 1 ? verdict.bounds : null;
  return bestInTime(need(sources, 'graph', method), maxError, () => verdict?.answer() ?? UNKNOWN, certain);
}

/** Ever narrower answers, ending with the exact one. */
export async function refineQuery(
  sources: Sources,
  plan: Plan,
  onAnswer: (answer: Answer) => void,
): Promise<void> {
  let shown = sources.summary && askSummary(sources.summary, plan).answer();
  if (shown) onAnswer(shown);
  if (shown?.exact && !plan.group) return;
  const certain = shown?.confidence === 1 ? shown : null;
  const report = (answer: Answer): void => {
    const merged = certain ? combine(certain, answer) : answer;
    if (!shown || merged.upper - merged.lower < 0.9 * (shown.upper - shown.lower)) onAnswer((shown = merged));
  };
  onAnswer(await need(sources, 'graph', 'Refining')({ kind: 'REFINE', maxError: 0, report }));
}

async function bestInTime(
  onGraph: NonNullable<Sources['graph']>,
  maxError: number,
  fallback: () => Answer,
  certain: Count | null,
): Promise<Answer> {
  let latest: Answer | undefined;
  const narrowed = (answer: Answer): Answer => (certain ? combine(certain, answer) : answer);
  try {
    return narrowed(await onGraph({ kind: 'SAMPLE', maxError, report: (answer) => (latest = answer) }));
  } catch (error) {
    if (!(error instanceof GraspError) || (error.code !== 'TIMEOUT' && error.code !== 'LIMIT_EXCEEDED'))
      throw error;
    const reason = error.code === 'TIMEOUT' ? 'The time ran out before maxError was met.' : error.message;
    const best = latest && latest.upper < Number.MAX_VALUE ? narrowed(latest) : withGuess(fallback(), latest);
    return warned(best, `${reason} This is the best answer so far.`);
  }
}

/** A guess has no bounds of its own, so it takes those of the summary. */
export function withGuess(rough: Answer, guess: Answer | undefined): Answer {
  return guess ? combine(rough, { ...guess, confidence: rough.confidence }) : rough;
}

function isExact({ exact, groups }: Answer): boolean {
  return exact && (groups ?? []).every((group) => group.exact);
}

function warned(answer: Answer, warning: string): Answer {
  return { ...answer, warnings: [...answer.warnings, warning] };
}

function need<K extends keyof Sources>(sources: Sources, source: K, user: string): NonNullable<Sources[K]> {
  const found = sources[source];
  if (found) return found;
  if (source === 'graph') throw graphNotLoaded(user);
  throw new GraspError('NOT_FOUND', `${user} needs a summary, and this graph has none.`, {
    suggestion: 'Run summarize first.',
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
