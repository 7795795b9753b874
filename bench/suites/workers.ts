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
import { inTurns, timed } from '../measure.ts';
import { denseDag, load, generated, type Setting } from '../datasets.ts';
import { duration, table, times, type Findings } from '../report.ts';

/** Times are from submitting a summary to its being served. */
interface WorkerTimes {
  labels: number;
  oneWorkerMs: number;
  twoWorkersMs: number;
  /** Of one worker, while another builds the same summary in a data folder of its own. */
  besideMs: number;
}

const ROUNDS = 3;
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

async function timeSummaries(...services: Service[]): Promise<number> {
  const summarise = async ({ jobs }: Service): Promise<unknown> =>
    jobs.complete(await jobs.summarize(null, {}));
  const runs = await Promise.all(services.map((service) => timed(() => summarise(service))));
  return runs.reduce((sum, { ms }) => sum + ms, 0) / runs.length;
}

/** Needs `redis-server` on PATH. Each number of workers has a data folder, so that they can be timed in turn. */
async function measureWorkers(files: string[]): Promise<WorkerTimes> {
  const scratch = await mkdtemp(join(tmpdir(), 'grasp-bench-'));
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const children: ChildProcess[] = [];
  const services: Service[] = [];
  try {
    const args = ['--port', `${port}`, '--bind', '127.0.0.1', '--dir', scratch, '--save', ''];
    children.push(await launch('redis-server', args, 'Ready to accept connections'));
    let labels = 0;
    for (const workers of [1, 2, 1]) {
      const dataDir = join(scratch, `data-${services.length}`);
      const queue = await redisQueueFor(parseRedisUrl(url), dataDir, pino({ level: 'warn' }, process.stderr));
      const service = new Service({ dataDir, summariesOnly: true, queue });
      services.push(service);
      await service.open();
      const flags = [BIN, 'worker', '--redis', url, '--data-dir', dataDir, '--log-level', 'info'];
      for (let k = 0; k < workers; k++) children.push(await launch(process.execPath, flags, '"Ready."'));
      labels = (await loadFiles(service, files, {})).loaded.catalog.labels.length;
    }
    const [one, two, other] = services;
    const [oneWorkerMs, twoWorkersMs, besideMs] = await inTurns(ROUNDS, [
      () => timeSummaries(one),
      () => timeSummaries(two),
      () => timeSummaries(one, other),
    ]);
    return { labels, oneWorkerMs, twoWorkersMs, besideMs };
  } finally {
    for (const service of services) await service.close();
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
    const { labels, oneWorkerMs, twoWorkersMs, besideMs } = await measureWorkers([dataset.path]);
    speedUps.push(oneWorkerMs / twoWorkersMs);
    rows.push([
      dataset.name,
      labels,
      ...[alone.ms, oneWorkerMs, twoWorkersMs].map((ms) => duration(ms)),
      times(oneWorkerMs / twoWorkersMs),
      times((2 * oneWorkerMs) / besideMs),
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
        [
          'Graph',
          'Labels',
          'One thread, with no queue or files',
          'One worker',
          'Two workers',
          'Speed-up',
          'That of two separate jobs',
        ],
        rows,
      ),
    },
  };
}
