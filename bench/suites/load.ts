// 64 connections on one server: cheap counts and bad requests, with and without long counts and imports.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Connection, countIn, countRequest } from '../connection.ts';
import { denseDag, generated, load, type Setting } from '../datasets.ts';
import { command, count, serve, startPool } from '../grasp.ts';
import { quantile, timed } from '../measure.ts';
import { queryText } from '../queries.ts';
import { duration, megabytes, times, whole, type Findings } from '../report.ts';
import { Workload } from '../workload.ts';

const CONNECTIONS = { cheap: 56, bad: 4, long: 3, importing: 1 };
const BAD = [
  '{"query":',
  '{"query":"{ nothing }"}',
  countRequest('knows/(', 'AUTO', 'social'),
  countRequest('a', 'AUTO', 'none'),
];

export async function run({ scratch }: Setting): Promise<Findings> {
  const [social, dag] = [await generated('social', 100_000), denseDag(500_000)];
  const [graph, pool] = [await load(social), await startPool()];
  const workload = new Workload(graph);
  const cheap: [string, number][] = [];
  for (let index = 0; index < 20; index++) {
    const query = queryText(workload.chain(1 + (index % 2)), graph);
    cheap.push([countRequest(query, 'AUTO', 'social'), (await count(pool, graph, query)).count]);
  }
  const longCount = (await count(pool, await load(dag), 'next+')).count;
  await pool.close();
  const dataDir = join(scratch, 'load');
  await command(['import', dag.path, '--name', 'dag', '--data-dir', dataDir]);
  const server = await serve([social.path, '--name', 'social', '--data-dir', dataDir]);
  const upload = readFileSync(join(social.path, 'edges.csv'), 'utf8');

  const tally = { cheap: 0, bad: 0, long: 0, importing: 0, wrong: 0 };
  const requests: Record<
    keyof typeof CONNECTIONS,
    (connection: Connection, turn: number) => Promise<boolean>
  > = {
    cheap: async (connection, turn) => {
      const [body, truth] = cheap[turn % cheap.length];
      return countIn(await connection.post(body))?.count === truth;
    },
    bad: async (connection, turn) =>
      /^\{"errors":\[\{"message":"(?!Unexpected error)/.test(await connection.post(BAD[turn % BAD.length])),
    long: async (connection) =>
      countIn(await connection.post(countRequest('next+', 'EXACT', 'dag')))?.count === longCount,
    importing: async (connection) =>
      (await connection.post(upload, '/import?name=upload&wait')).includes('"edgeCount":100000'),
  };

  /** The 99th percentile of the cheap counts, and the server's memory each second. */
  async function phase(
    kinds: (keyof typeof CONNECTIONS)[],
    seconds: number,
  ): Promise<{ p99: number; memory: number[] }> {
    const latencies: number[] = [];
    let isOver = false;
    const client = async (kind: keyof typeof CONNECTIONS): Promise<void> => {
      const connection = new Connection(server.port);
      while (!isOver) {
        const { value: isRight, ms } = await timed(() => requests[kind](connection, tally[kind]++));
        tally.wrong += Number(!isRight);
        if (kind === 'cheap') latencies.push(ms);
      }
      connection.close();
    };
    const clients = Promise.all(
      kinds.flatMap((kind) => Array.from({ length: CONNECTIONS[kind] }, () => client(kind))),
    );
    const memory = [];
    while (memory.length < seconds) {
      await sleep(1000);
      const metrics = await (await fetch(`http://127.0.0.1:${server.port}/metrics`)).text();
      memory.push(Number(/^process_resident_memory_bytes (\d+)/m.exec(metrics)?.[1]));
    }
    isOver = true;
    await clients;
    return { p99: quantile(latencies, 0.99), memory };
  }

  await phase(['cheap', 'bad'], 2);
  const calm = await phase(['cheap', 'bad'], 8);
  const busy = await phase(['cheap', 'bad', 'long', 'importing'], 36);
  const isAlive = server.isAlive();
  await server.stop();

  const [middle, last] = [12, 24].map((start) => quantile(busy.memory.slice(start, start + 12), 0.5));
  const sent = `${whole(tally.cheap)} cheap counts, ${whole(tally.bad)} bad requests, ${tally.long} long counts and ${tally.importing} imports`;
  return {
    targets: [
      {
        work: 'Wrong answers and crashes',
        target: 'none',
        measured: `${tally.wrong + Number(!isAlive)} in ${sent}`,
        isMet: isAlive && tally.wrong === 0,
      },
      {
        work: "Cheap counts' 99th percentile, with the long work beside without",
        target: 'at most 5×',
        measured: `${times(busy.p99 / calm.p99)} (${duration(busy.p99)} and ${duration(calm.p99)})`,
        isMet: busy.p99 <= 5 * calm.p99,
      },
      {
        work: 'Memory in the last third of the run, beside the middle third',
        target: 'at most 1.1×',
        measured: `${times(last / middle)} (${megabytes(last)} and ${megabytes(middle)})`,
        isMet: last <= 1.1 * middle,
      },
    ],
  };
}
