// Parquet is decoded in a child process. The library trusts the counts in a file, so on a damaged one it can loop
// for ever or exhaust the heap, and V8 then aborts the whole process, whichever thread it was.
import { fork, type ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fromPlainError } from '../../errors.ts';
import { GRAPH_LIMITS } from '../../graph/limits.ts';
import { badFile } from '../file-errors.ts';
import { FILE_LIMITS, inUnits, overLimit } from '../limits.ts';
import type { StoredFile } from '../text/bytes.ts';
import type { Footer, Reply, Request } from './messages.ts';

const IDLE_MS = 2000;
/** A sound file decodes many times as fast. */
const SLOWEST_BYTES_PER_MS = 1000;

/** One process serves all the files of an import, and ends soon after. */
let running: ChildProcess | undefined;
let idleTimer: NodeJS.Timeout | undefined;
let lastTurn: Promise<unknown> = Promise.resolve();

function start(): Promise<ChildProcess> {
  const extension = extname(import.meta.url);
  const child = fork(new URL(`./decoder-process${extension}`, import.meta.url), {
    execArgv:
      extension === '.ts'
        ? ['--import', pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href]
        : [],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  return new Promise((resolve, reject) => {
    child.once('message', () => resolve(child)).on('error', reject);
    child.once('exit', () => reject(new Error('The Parquet decoder did not start.')));
  });
}

async function exchange(request: Request): Promise<Reply> {
  clearTimeout(idleTimer);
  const child = (running = running?.connected && !running.killed ? running : await start());
  child.ref();
  const reply = await new Promise<Reply>((resolve) => {
    child
      .once('message', resolve)
      .once('exit', () => resolve({ error: { message: 'decoding ran out of time or memory' } }));
    child.send(request);
  });
  child.removeAllListeners('message').removeAllListeners('exit').unref();
  child.channel?.unref();
  idleTimer = setTimeout(() => child.kill(), IDLE_MS).unref();
  return reply;
}

async function ask<T>(request: Omit<Request, 'timeLimitMs'>, bytes: number): Promise<T> {
  const timeLimitMs = FILE_LIMITS.decodingMs + bytes / SLOWEST_BYTES_PER_MS;
  const turn = lastTurn.then(() => exchange({ ...request, timeLimitMs }));
  lastTurn = turn.catch(() => {});
  const reply = await turn;
  if ('value' in reply) return reply.value as T;
  if (reply.error.code) throw fromPlainError(reply.error);
  throw badFile(
    request.stored.name,
    `the Parquet is damaged, cut short or of a kind that cannot be read (${reply.error.message}).`,
  );
}

/** The footer, without empty row groups. A file whose footer shows it to be too large is refused. */
export async function decodeFooter(stored: StoredFile): Promise<Footer> {
  const { names, groups } = await ask<Footer>({ stored }, stored.gzipped ? stored.size : 0);
  const maxRows = GRAPH_LIMITS.edges + GRAPH_LIMITS.vertices;
  if (groups.reduce((sum, { rows }) => sum + rows, 0) > maxRows) {
    throw overLimit(stored.name, `the table has more than ${maxRows.toLocaleString('en')} rows`);
  }
  if (groups.some(({ bytes }) => bytes > FILE_LIMITS.rowGroupBytes)) {
    throw overLimit(stored.name, `a row group unpacks to more than ${inUnits(FILE_LIMITS.rowGroupBytes)}`);
  }
  return { names, groups: groups.filter(({ rows }) => rows > 0) };
}

/** The values in each column for the first `rows` rows of the group that begins at row `start`. */
export function decodeRows(
  stored: StoredFile,
  start: number,
  { rows, bytes }: Footer['groups'][number],
): Promise<unknown[][]> {
  return ask({ stored, rows: [start, start + rows] }, bytes + (stored.gzipped ? stored.size : 0));
}
