// The built command on generated social graphs of two sizes: import, memory, storage, restart, SUMMARY and AUTO.
import { readdirSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { DEFAULT_TIME_LIMIT_MS } from '../../dist/service/counts.js';
import { Connection, countIn, countRequest } from '../connection.ts';
import { generated, load, type Dataset, type Setting } from '../datasets.ts';
import { command, serve, type Running } from '../grasp.ts';
import { inTurns, qError, quantile, timed } from '../measure.ts';
import { queryText, type Query } from '../queries.ts';
import {
  duration,
  figure,
  megabytes,
  percent,
  table,
  times,
  whole,
  type Findings,
  type Target,
} from '../report.ts';
import { Workload } from '../workload.ts';

const PER_CLASS = 10;
const ROUNDS = 7;

/** DuckDB reading both files, and numbering the keys in each. */
async function duckdbImportMs(folder: string): Promise<number> {
  const instance = await DuckDBInstance.create(':memory:', { threads: String(availableParallelism()) });
  const connection = await instance.connect();
  const { ms } = await timed(() =>
    connection.run(`
      CREATE TABLE listed AS FROM read_csv('${join(folder, 'vertices.csv')}', header = true);
      CREATE TABLE raw AS FROM read_csv('${join(folder, 'edges.csv')}', header = true);
      CREATE TABLE keys AS SELECT key, (row_number() OVER ())::INTEGER AS id
        FROM (SELECT id AS key FROM listed UNION SELECT source FROM raw UNION SELECT target FROM raw);
      CREATE TABLE vertices AS SELECT keys.id, listed.* EXCLUDE (id) FROM listed JOIN keys ON keys.key = listed.id;
      CREATE TABLE edges AS SELECT s.id AS source, t.id AS target, raw.* EXCLUDE (source, target)
        FROM raw JOIN keys s ON s.key = raw.source JOIN keys t ON t.key = raw.target`),
  );
  connection.closeSync();
  instance.closeSync();
  return ms;
}

async function store(
  { name, path }: Dataset,
  scratch: string,
): Promise<{ dataDir: string; ms: number; peakBytes: number; bytesOf(end: string): number }> {
  const dataDir = join(scratch, name);
  const { ms, peakBytes, error } = await command(['import', path, '--data-dir', dataDir]);
  if (error) throw new Error(error);
  const files = readdirSync(dataDir, { recursive: true, encoding: 'utf8' });
  const bytesOf = (end: string): number =>
    statSync(join(dataDir, files.find((file) => file.endsWith(end)) ?? '')).size;
  return { dataDir, ms, peakBytes, bytesOf };
}

/** Requests a second over 16 connections, which take the bodies in turn. */
async function throughput({ port }: Running, bodies: string[]): Promise<number> {
  let done = 0;
  const { ms } = await timed(() => {
    const until = performance.now() + 1000;
    const work = async (connection: Connection): Promise<void> => {
      while (performance.now() < until) {
        const reply = await connection.post(bodies[done++ % bodies.length]);
        if (reply.includes('"errors"')) throw new Error(reply);
      }
      connection.close();
    };
    return Promise.all(Array.from({ length: 16 }, () => work(new Connection(port))));
  });
  return (1000 * done) / ms;
}

async function classesOf(dataset: Dataset): Promise<Record<string, string[]>> {
  const graph = await load(dataset);
  const workload = new Workload(graph);
  const draws: Record<string, (index: number) => Query | null> = {
    'One or two steps': (index) => workload.chain(1 + (index % 2)),
    'Chains of 3 or 4': (index) => workload.chain(3 + (index % 2)),
    'Filtered chains': (index) => workload.filtered(2 + (index % 3)),
    '`a/b+/c`': () => workload.closureChain(),
    '`p/q*`, fixed end': () => workload.anchored(),
    '`(a|b)+`': () => workload.compound(),
  };
  const texts = (draw: (index: number) => Query | null): string[] =>
    Array.from({ length: PER_CLASS }, (_, index) => draw(index)).flatMap((query) =>
      query ? queryText(query, graph) : [],
    );
  return Object.fromEntries(Object.entries(draws).map(([name, draw]) => [name, texts(draw)]));
}

async function measureAuto(
  { port }: Running,
  queries: string[],
): Promise<{ ms: number; error: number; exact: boolean }[]> {
  const connection = new Connection(port);
  const results = [];
  for (const query of queries) {
    const { value, ms } = await timed(() => connection.post(countRequest(query, 'AUTO')));
    const [answer, truth] = [countIn(value), countIn(await connection.post(countRequest(query, 'EXACT')))];
    if (!answer || !truth || (answer.exact && answer.count !== truth.count))
      throw new Error(`${query}: ${value}`);
    results.push({ ms, error: qError(answer.count, truth.count), exact: answer.exact });
  }
  connection.close();
  return results;
}

export async function run({ edges, scratch }: Setting): Promise<Findings> {
  const datasets = [await generated('social', edges / 10), await generated('social', edges)];
  const peerMs = await duckdbImportMs(datasets[1].path);
  const reading = await command(['count', 'none', datasets[1].path]);
  if (reading.error) throw new Error(reading.error);
  const [small, large] = [await store(datasets[0], scratch), await store(datasets[1], scratch)];
  const classes = await classesOf(datasets[1]);
  const servers = [];
  for (const { dataDir } of [small, large])
    servers.push(await serve(['--data-dir', dataDir, '--max-time-ms', '600000']));

  const bodiesOf = (queries: string[]): string[] => queries.map((query) => countRequest(query, 'SUMMARY'));
  const mixed = bodiesOf(
    Object.entries(classes).flatMap(([name, queries]) => (name.includes('fixed') ? [] : queries)),
  );
  const loads: [Running, string[]][] = [
    [servers[1], [JSON.stringify({ query: '{ __typename }' })]],
    [servers[1], bodiesOf(classes['One or two steps'])],
    [servers[1], mixed],
    [servers[0], mixed],
  ];
  const measures = loads.map(
    ([server, bodies]) =>
      () =>
        throughput(server, bodies),
  );
  await inTurns(2, measures);
  const [empty, short, mixedLarge, mixedSmall] = await inTurns(ROUNDS, measures);
  const auto = [];
  for (const [name, queries] of Object.entries(classes))
    auto.push({ name, results: await measureAuto(servers[1], queries) });
  await Promise.all(servers.map((server) => server.stop()));

  const all = auto.flatMap(({ results }) => results);
  const slowest = Math.max(...all.map(({ ms }) => ms));
  const atMost = (
    work: string,
    value: number,
    most: number,
    show: (value: number) => string,
    detail = '',
  ): Target => ({
    work,
    target: `at most ${show(most)}`,
    measured: show(value) + (detail && ` (${detail})`),
    isMet: value <= most,
  });
  const rate = (work: string, value: number): Target => ({
    work: `\`SUMMARY\` over HTTP beside \`{ __typename }\`: ${work}`,
    target: 'at least 70%',
    measured: `${percent(value / empty, 0)} (${whole(value)} and ${whole(empty)} a second)`,
    isMet: value / empty >= 0.7,
  });
  const both = (show: (value: number) => string, a: number, b: number): string => `${show(a)} and ${show(b)}`;
  const [summaryBytes, graphBytes] = [large.bytesOf('.summary'), large.bytesOf('graph')];
  return {
    targets: [
      atMost(
        "Reading and indexing both files, beside DuckDB's time",
        reading.ms / peerMs,
        2,
        times,
        both(duration, reading.ms, peerMs),
      ),
      atMost(
        "Import and summarise, beside DuckDB's time",
        large.ms / peerMs,
        2,
        times,
        both(duration, large.ms, peerMs),
      ),
      atMost('Peak memory for that, in bytes an edge', large.peakBytes / edges, 70, figure),
      atMost(
        'Import and summarise, large beside small',
        large.ms / small.ms,
        13,
        times,
        both(duration, large.ms, small.ms),
      ),
      atMost(
        'The summary, beside the stored graph',
        summaryBytes / graphBytes,
        0.05,
        percent,
        both(megabytes, summaryBytes, graphBytes),
      ),
      atMost(
        'Restart, beside import',
        servers[1].startMs / large.ms,
        0.1,
        percent,
        duration(servers[1].startMs),
      ),
      rate('one or two steps', short),
      rate('every class', mixedLarge),
      atMost('Time of `SUMMARY`, large beside small', mixedSmall / mixedLarge, 1.5, times),
      atMost(
        "`AUTO`'s slowest answer, beside its time limit",
        slowest / DEFAULT_TIME_LIMIT_MS,
        1.5,
        times,
        duration(slowest),
      ),
      atMost(
        "`AUTO`'s q-error, 95th percentile",
        quantile(
          all.map(({ error }) => error),
          0.95,
        ),
        1.05,
        (value) => value.toFixed(3),
      ),
    ],
    tables: {
      auto: table(
        ['Queries', 'Exact', 'Median time', 'Slowest', 'Median q-error', 'Worst q-error'],
        auto.map(({ name, results }) => [
          name,
          `${results.filter(({ exact }) => exact).length} of ${results.length}`,
          ...[0.5, 1].map((share) =>
            duration(
              quantile(
                results.map(({ ms }) => ms),
                share,
              ),
            ),
          ),
          ...[0.5, 1].map((share) =>
            quantile(
              results.map(({ error }) => error),
              share,
            ).toFixed(3),
          ),
        ]),
      ),
    },
  };
}
