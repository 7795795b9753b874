// Builds a summary on every core. This thread only hands the parts out, so it is free to flush files meanwhile.
import { once } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { usableCores } from '../cores.ts';
import { fromPlainError, type PlainError } from '../errors.ts';
import type { Graph, GraphData } from '../graph/graph.ts';
import type { OnProgress } from '../progress.ts';
import { spawn } from '../spawn.ts';
import { assemble, buildSummary, progressOf, type Built } from '../summary/build.ts';
import type { SummaryOptions } from '../summary/data.ts';
import { inputOf, needed, runPart, type Found, type Part, type Settings } from '../summary/parts.ts';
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
/** The parts that take the most scratch memory, but for shares, which are made to run side by side. */
const BULKY: Part['kind'][] = ['closures', 'inner', 'cells', 'closureTriples', 'evaluation'];
/** Those of them that can be most of the work, and so are not left waiting while a thread is idle. */
const LONG: Part['kind'][] = ['closures', 'inner'];

interface ThreadOptions {
  known?: Found;
  /** No part is begun before this has resolved. */
  start?: Promise<unknown>;
  runners?: number;
}

function threadsFor({ terms }: Graph): number {
  return Math.min(usableCores(), MAX_THREADS, Math.floor(terms.catalog.edgeCount / EDGES_PER_THREAD));
}

export async function buildOnThreads(
  graph: Graph,
  options: SummaryOptions,
  onProgress: OnProgress,
  { known = {}, start, runners = threadsFor(graph) }: ThreadOptions = {},
): Promise<Built> {
  if (runners < 2) {
    await start;
    return buildSummary(graph, options, onProgress, known);
  }
  const { heap, data, catalog } = graph;
  const plan = planSummary(catalog, options, { runners, known });
  const found: Found[] = [];
  const waiting = new Set(plan.keys());
  const running = new Map<number, Promise<void>>();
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
  /** Scratch memory is never given back, so bulky parts are kept to half of the threads. */
  const choose = (): number | undefined => {
    const ready = [...waiting].filter((place) => plan[place].needs.every((need) => found[need]));
    const isBulky = (place: number): boolean => BULKY.includes(plan[place].kind);
    if (2 * [...running.keys()].filter(isBulky).length < runners) return ready.at(0);
    return ready.find((place) => !isBulky(place)) ?? ready.find((place) => LONG.includes(plan[place].kind));
  };
  try {
    await start;
    do {
      while (idle.length > 0 && !isShortOfMemory) {
        const place = choose();
        if (place === undefined) break;
        waiting.delete(place);
        running.set(
          place,
          run(needed(idle.pop()), place).then(() => void running.delete(place)),
        );
      }
      if (running.size > 0) await Promise.race(running.values());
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
