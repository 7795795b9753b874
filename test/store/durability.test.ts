import { appendFileSync, readdirSync, renameSync, truncateSync, watch } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { chainCsv, dagCsv } from '../support/edge-lists.ts';
import { DELETE_GRAPH, FOLLOW_JOB, GRAPHS, SUMMARIZE } from '../support/operations.ts';
import { BIN, scratch, SOCIAL, start } from '../support/process.ts';
import { clientOf, serve as serveAny, type Served } from '../support/server.ts';

const EDGES = 60_000;
const BIG = dagCsv(EDGES);

/** Each count thread is started and warmed up with its server, and one is enough here. */
const serve: typeof serveAny = (args = [], options) => serveAny(['--threads', '1', ...args], options);

const filesOf = ({ dataDir }: Served) =>
  readdirSync(join(dataDir, 'graphs'), { recursive: true, encoding: 'utf8' }).map((name) =>
    join(dataDir, 'graphs', name),
  );

async function restart(server: Served, args: string[] = []) {
  await server.stop('SIGKILL');
  return serve(args, { dataDir: server.dataDir });
}

/** Returns at the first change in a folder. */
function changeIn(folder: string) {
  return new Promise<void>((resolve) => {
    const watcher = watch(folder, () => (watcher.close(), resolve()));
  });
}

async function reachStage(server: Served, id: string, stage: RegExp) {
  for await (const { data } of server.subscribe(FOLLOW_JOB, { id })) if (stage.test(data!.job.stage)) return;
}

/** The graphs of a server, having checked that each answers from both graph and summary, and nothing is left over. */
async function wholeGraphs(server: Served) {
  const { graphs } = await server.get(GRAPHS);
  for (const { id: graph, edgeCount, summaries } of graphs) {
    expect((await server.count('!none', { graph, method: 'EXACT' })).count).toBe(edgeCount);
    expect(summaries.length).toBeGreaterThan(0);
    for (const { id } of summaries)
      expect((await server.count('!none', { summary: id, method: 'SUMMARY' })).count).toBe(edgeCount);
  }
  expect(server.output.stderr).not.toContain('Skipped');
  expect(readdirSync(join(server.dataDir, 'staging'))).toEqual([]);
  expect(readdirSync(join(server.dataDir, 'graphs'))).toHaveLength(graphs.length);
  return graphs;
}

it('serves the same graph and summary after a restart, and imports again only when the files change', async () => {
  const file = join(scratch({ 'chain.csv': chainCsv(3) }), 'chain.csv');
  let server = await serve([file]);
  const before = await server.get(GRAPHS);
  for (const args of [[], [file]]) {
    server = await restart(server, args);
    expect(await server.get(GRAPHS)).toEqual(before);
  }
  appendFileSync(file, 'v3,v0,next\n');
  server = await restart(server, [file]);
  expect(await wholeGraphs(server)).toMatchObject([{ id: 'chain', edgeCount: 4 }]);
});

describe('a kill', () => {
  it('during an import leaves the old graph or the new', async () => {
    let server = await serve();
    let edges = 0;
    for (const moment of [
      /reading/i,
      /Storing the graph/,
      /closures|Summarising/,
      /Storing the summary/,
      'commit',
      /Done/,
    ]) {
      if (edges !== 5) await server.upload('name=g&wait', chainCsv(5));
      const committing = moment === 'commit' && changeIn(join(server.dataDir, 'graphs'));
      const { id } = await (await server.upload('name=g', BIG)).json();
      await (committing || reachStage(server, id, moment as RegExp));
      server = await restart(server);
      [{ edgeCount: edges }] = await wholeGraphs(server);
      expect(committing || String(moment) === '/Done/' ? [EDGES] : [5, EDGES]).toContain(edges);
    }
  });

  it('during a summary leaves the graph and its older summaries', async () => {
    let server = await serve();
    await server.upload('name=g&wait', BIG);
    for (const moment of [/Starting/, /closures|Summarising/, /Storing/, 'commit']) {
      const [before] = await wholeGraphs(server);
      const committing = moment === 'commit' && changeIn(filesOf(server)[0]);
      const { id } = (await server.get(SUMMARIZE, { graph: 'g', merge: 'TARGET' })).summarize;
      await (committing || reachStage(server, id, moment as RegExp));
      server = await restart(server);
      const [after] = await wholeGraphs(server);
      expect(after.summaries.filter((summary) => `job_${summary.id}` !== id)).toEqual(before.summaries);
    }
  });

  it('during a delete leaves the graph whole or gone, and the others alone', async () => {
    let server = await serve([SOCIAL]);
    for (const folder of ['staging', 'graphs']) {
      await server.upload('name=victim&wait', chainCsv(5));
      const changing = changeIn(join(server.dataDir, folder));
      void server.ask(DELETE_GRAPH, { id: 'victim' }).catch(() => {});
      await changing;
      server = await restart(server);
      const left = (await wholeGraphs(server)).map(({ edgeCount }) => edgeCount);
      expect(folder === 'graphs' ? [[37]] : [[37], [37, 5]]).toContainEqual(left);
    }
  });
});

it.skipIf(process.platform === 'win32')('keeps the old graph when the disk takes no more', async () => {
  const dataDir = scratch();
  // The upload fits under this limit on a file's size, and the stored graph does not.
  const limited = [
    '-c',
    'ulimit -f 1200; exec "$@"',
    'bash',
    process.execPath,
    BIN,
    'serve',
    SOCIAL,
    '--port',
    '0',
    '--data-dir',
    dataDir,
  ];
  const program = start('bash', limited);
  const client = clientOf((await program.printed(/GraphQL +(\S+)\/graphql/))[1]);
  for (const body of [BIG, BIG + BIG]) {
    const response = await client.upload('name=social&wait', body);
    expect([response.status, (await response.json()).errors[0].message]).toEqual([
      503,
      expect.stringContaining('Nothing was changed'),
    ]);
  }
  await program.stop();
  expect(await wholeGraphs(await serve([], { dataDir }))).toMatchObject([{ edgeCount: 37 }]);
});

it('names and skips a damaged file, and serves the rest', async () => {
  let server = await serve();
  const damaged: string[] = [];
  for (const part of ['graph', 'summary', 'members']) {
    const before = filesOf(server);
    await server.upload(`name=no-${part}&wait`, chainCsv(4));
    damaged.push(filesOf(server).find((file) => !before.includes(file) && file.endsWith(part))!);
  }
  for (const file of damaged) truncateSync(file, 40);
  server = await restart(server);
  for (const file of damaged) expect(server.output.stderr).toContain(`Skipped: ${file} is damaged`);
  expect(await server.count('next+', { graph: 'no-graph' })).toMatchObject({ count: 10, method: 'SUMMARY' });
  expect(await server.count('next+', { graph: 'no-summary' })).toMatchObject({ count: 10, method: 'EXACT' });
  expect(await server.count('next+', { graph: 'no-members', method: 'EXACT' })).toMatchObject({ count: 10 });
});

it('goes on answering when its data folder goes away', async () => {
  const server = await serve([SOCIAL]);
  renameSync(server.dataDir, join(scratch(), 'moved'));
  await server.printed(/The data folder cannot be read/);
  expect((await server.count('knows+', { method: 'EXACT' })).count).toBe(15);
});
