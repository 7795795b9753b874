// How long a summary takes to build with one worker and with two, on a Redis of the bench's own.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { pino } from 'pino';
import { parseRedisUrl } from '../../dist/jobs/redis/address.js';
import { redisQueueFor } from '../../dist/jobs/redis/redis-queue.js';
import { loadFiles } from '../../dist/service/load-files.js';
import { Service } from '../../dist/service/service.js';
import { buildSummary } from '../../dist/summary/build.js';
import { timed } from '../measure.ts';
import { denseDag, load, generated, type Setting } from '../datasets.ts';
import { duration, table, times, type Findings } from '../report.ts';

/** Times are from submitting a summary to its being served: the median of the runs. */
interface WorkerTimes {
  labels: number;
  oneWorkerMs: number;
  twoWorkersMs: number;
}

const BIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

function launch(command: string, args: string[], ready: string): Promise<ChildProcess> {
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  return new Promise((resolve, reject) => {
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => (output += text).includes(ready) && resolve(child));
    child.on('error', (error) => reject(new Error(`${command} could not be started: ${error.message}`)));
    child.on('exit', () => reject(new Error(`${command} ended early:\n${output}`)));
  });
}

async function stop(child: ChildProcess): Promise<void> {
  if (child.kill()) await once(child, 'exit');
}

async function timeSummary({ jobs }: Service, runs: number): Promise<number> {
  const times: number[] = [];
  while (times.length < runs) {
    const began = performance.now();
    await jobs.complete(await jobs.summarize(null, {}));
    times.push(performance.now() - began);
  }
  return times.sort((a, b) => a - b)[runs >> 1];
}

/** Needs `redis-server` on PATH. */
async function measureWorkers(files: string[], runs = 3): Promise<WorkerTimes> {
  const scratch = await mkdtemp(join(tmpdir(), 'grasp-bench-'));
  const dataDir = join(scratch, 'data');
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const children: ChildProcess[] = [];
  const addWorker = async (): Promise<void> => {
    const args = [BIN, 'worker', '--redis', url, '--data-dir', dataDir, '--log-level', 'info'];
    children.push(await launch(process.execPath, args, '"Ready."'));
  };
  let service: Service | undefined;
  try {
    const args = ['--port', `${port}`, '--bind', '127.0.0.1', '--dir', scratch, '--save', ''];
    children.push(await launch('redis-server', args, 'Ready to accept connections'));
    const queue = await redisQueueFor(parseRedisUrl(url), dataDir, pino({ level: 'warn' }, process.stderr));
    service = new Service({ dataDir, summariesOnly: true, queue });
    await Promise.all([service.open(), addWorker()]);
    const { catalog } = (await loadFiles(service, files, {})).loaded;
    const oneWorkerMs = await timeSummary(service, runs);
    await addWorker();
    const twoWorkersMs = await timeSummary(service, runs);
    return { labels: catalog.labels.length, oneWorkerMs, twoWorkersMs };
  } finally {
    await service?.close();
    for (const child of children.reverse()) await stop(child);
    await rm(scratch, { recursive: true, force: true });
  }
}

const TARGET = 1.7;

export async function run({ edges }: Setting): Promise<Findings> {
  const rows = [];
  const speedUps: number[] = [];
  for (const dataset of [
    await generated('citation', edges / 2),
    denseDag(edges / 50),
    await generated('social', edges / 10),
  ]) {
    const graph = await load(dataset);
    const alone = await timed(() => buildSummary(graph));
    const { labels, oneWorkerMs, twoWorkersMs } = await measureWorkers([dataset.path]);
    speedUps.push(oneWorkerMs / twoWorkersMs);
    rows.push([
      dataset.name,
      labels,
      ...[alone.ms, oneWorkerMs, twoWorkersMs].map((ms) => duration(ms)),
      times(oneWorkerMs / twoWorkersMs),
    ]);
  }
  const [citation] = speedUps;
  return {
    targets: [
      {
        work: 'A summary of the citation graph, by two workers beside one',
        target: `${TARGET}×`,
        measured: times(citation),
        isMet: citation >= TARGET,
      },
    ],
    tables: {
      workers: table(
        ['Graph', 'Labels', 'One thread, with no queue or files', 'One worker', 'Two workers', 'Speed-up'],
        rows,
      ),
    },
  };
}
