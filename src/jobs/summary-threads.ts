// Builds a summary on every core. This thread only hands the parts out, so it is free to write files meanwhile.
import { once } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { usableCores } from '../cores.ts';
import { fromPlainError, type PlainError } from '../errors.ts';
import type { Graph, GraphData } from '../graph/graph.ts';
import type { OnProgress } from '../progress.ts';
import { spawn } from '../spawn.ts';
import { assemble, buildSummary, progressOf, type Built } from '../summary/build.ts';
import type { SummaryOptions } from '../summary/data.ts';
import { inputOf, runPart, type Found, type Part, type Settings } from '../summary/parts.ts';
import { planSummary, settingsOf } from '../summary/plan.ts';

export interface SummaryThreadInput {
  memory: WebAssembly.Memory;
  data: GraphData;
  settings: Settings;
}

export interface PartRequest {
  part: Part;
  given: Found;
}

export type PartReply = { found: Found } | { error: PlainError };

/** With fewer edges to a thread, starting it would take longer than its parts do. */
const EDGES_PER_THREAD = 100_000;
const MAX_THREADS = 8;

export async function buildOnThreads(
  graph: Graph,
  options: SummaryOptions,
  onProgress: OnProgress,
  known: Found = {},
  runners = Math.min(
    usableCores(),
    MAX_THREADS,
    Math.floor(graph.terms.catalog.edgeCount / EDGES_PER_THREAD),
  ),
): Promise<Built> {
  if (runners < 2) return buildSummary(graph, options, onProgress, known);
  const { heap, data, catalog } = graph;
  const plan = planSummary(catalog, options, { runners, known });
  const found: Found[] = [];
  const waiting = new Set(plan.keys());
  const running = new Set<Promise<void>>();
  let done = 0;
  let isShortOfMemory = false;

  const settings = settingsOf(catalog, options);
  const input: SummaryThreadInput = { memory: heap.memory, data, settings };
  const threads = Array.from({ length: runners }, () => spawn('jobs/summary-thread', input));
  const threadIds = threads.map(({ threadId }) => threadId);
  const idle = [...threads];
  let crash: Error | undefined;
  for (const thread of threads) thread.on('error', (error: Error) => (crash = error));
  const run = async (thread: Worker, place: number): Promise<void> => {
    if (crash) throw crash;
    const part = plan[place];
    onProgress(progressOf(part, done, plan.length));
    thread.postMessage({ part, given: inputOf(part, found, known) } satisfies PartRequest);
    const [reply] = (await once(thread, 'message')) as [PartReply];
    if ('found' in reply) found[place] = reply.found;
    else if (reply.error.code === 'LIMIT_EXCEEDED') isShortOfMemory = true;
    else throw fromPlainError(reply.error);
    done++;
    idle.push(thread);
  };
  try {
    do {
      for (const place of isShortOfMemory ? [] : waiting) {
        const thread = plan[place].needs.every((need) => found[need]) && idle.pop();
        if (!thread) continue;
        waiting.delete(place);
        const work: Promise<void> = run(thread, place).then(() => void running.delete(work));
        running.add(work);
      }
      if (running.size > 0) await Promise.race(running);
    } while (running.size > 0 || (waiting.size > 0 && !isShortOfMemory));
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
    for (const id of threadIds) heap.reclaim(id);
    heap.refresh();
  }
  // Parts that do not fit the graph's memory side by side may do so one at a time.
  plan.forEach((part, place) => {
    if (found[place]) return;
    onProgress(progressOf(part, place, plan.length));
    found[place] = runPart(graph, settings, part, inputOf(part, found, known));
  });
  return assemble(catalog, options, plan, found, known);
}
