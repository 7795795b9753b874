// Our own side of a comparison: the code that a server runs, or the built command itself.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { Answer, Method } from '../dist/answer/answer.js';
import { answerQuery, type Sources } from '../dist/count/methods.js';
import type { Graph } from '../dist/graph/graph.js';
import { CountPool, defaultThreads } from '../dist/pool/count-pool.js';
import type { Query } from '../dist/query/tree.js';
import type { SummaryData } from '../dist/summary/data.js';
import { treeOf } from './queries.ts';

const BIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const PEAK = `data:text/javascript,process.on('exit',()=>console.log('Peak',process.resourceUsage().maxRSS))`;

export async function startPool(threads = defaultThreads()): Promise<CountPool> {
  const pool = new CountPool(threads, 100, (error) => console.error(error));
  await pool.warm();
  return pool;
}

/**
 * Parses and counts, with nothing kept from one call to the next. With no summary, the graph does all the work.
 * Given a tree that has been counted before, it uses the plan that was kept, as a server does.
 */
export async function count(
  pool: CountPool,
  graph: Graph,
  query: string | Query,
  method: Method = 'EXACT',
  summary: SummaryData | null = null,
): Promise<Answer> {
  const tree = typeof query === 'string' ? treeOf(query, graph.catalog) : query;
  const onGraph: Sources['graph'] = ({ kind, maxError }) =>
    pool.count(graph, { query: tree, goal: { kind, maxError, maxRows: 100 }, members: null }, () => ({
      timeLimitMs: 600_000,
    }));
  return answerQuery({ summary, graph: onGraph }, tree, method, 0.01);
}

/** Runs a command to its end. */
export async function command(
  args: string[],
): Promise<{ ms: number; peakBytes: number; error: string | null }> {
  const began = performance.now();
  const child = spawn(process.execPath, ['--import', PEAK, BIN, ...args]);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) child[name].on('data', (text) => (output[name] += text));
  const [status] = await once(child, 'close');
  const peakBytes = 1024 * Number(/Peak (\d+)\n$/.exec(output.stdout)?.[1]);
  return { ms: performance.now() - began, peakBytes, error: status === 0 ? null : output.stderr.trim() };
}

export interface Running {
  port: number;
  /** From the start of the process until it is ready. */
  startMs: number;
  isAlive(): boolean;
  stop(): Promise<unknown>;
}

export async function serve(args: string[]): Promise<Running> {
  const began = performance.now();
  const child = spawn(process.execPath, [BIN, 'serve', '--port', '0', '--log-level', 'error', ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  let printed = '';
  for await (const text of child.stdout) {
    const port = /:(\d+)\/graphql/.exec((printed += text))?.[1];
    if (!port) continue;
    const isAlive = (): boolean => child.exitCode === null && child.signalCode === null;
    return {
      port: Number(port),
      startMs: performance.now() - began,
      isAlive,
      stop: () => (child.kill(), exited),
    };
  }
  throw new Error('The server did not start.');
}
