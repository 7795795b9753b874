import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { expect, test, vi } from 'vitest';
import { readMembersFile, readSummaryFile } from '../../src/store/records.ts';
import { graphql } from '../generated/index.ts';
import { chainCsv, dagCsv } from '../support/edge-lists.ts';
import { DELETE_GRAPH, GRAPHS, SUMMARIZE } from '../support/operations.ts';
import { grasp, scratch, SOCIAL } from '../support/process.ts';
import { deploy, follow, imported, PATIENCE, submit, takerOf } from './deployment.ts';
import { needRedis } from './redis.ts';

needRedis();

const CANCEL = graphql(`
  mutation ClusterCancel($id: ID!) {
    cancelJob(id: $id) {
      state
    }
  }
`);

async function twoAndTwo(secondServer: string[] = []) {
  const deployment = await deploy();
  const { server, worker } = deployment;
  const [a, b, ...workers] = await Promise.all([server(), server(secondServer), worker(), worker()]);
  return { ...deployment, a, b, workers };
}

/** What the newest summary in a folder with one graph holds, without its id and build time. */
async function storedSummary(dataDir: string) {
  const version = join(dataDir, 'graphs', readdirSync(join(dataDir, 'graphs'))[0]);
  const newest = (ending: string) =>
    join(
      version,
      readdirSync(version)
        .filter((name) => name.endsWith(ending))
        .sort()
        .at(-1)!,
    );
  return [
    (await readSummaryFile(newest('.summary'))).data,
    await readMembersFile(newest('.members')),
  ] as const;
}

test('every replica reports and streams a job, and serves a new, replaced or deleted graph', async () => {
  const { server, worker, cleared } = await deploy();
  const [a, b] = await Promise.all([server(), server()]);
  const id = await submit(a, 'chain', chainCsv(10));
  expect(await b.job(id)).toMatchObject({ state: 'QUEUED', stage: expect.stringContaining('no worker') });
  const { all } = await follow(b, id);
  await Promise.all([worker(), worker()]);
  const jobs = (await all).map(({ data }) => data!.job);
  expect([...new Set(jobs.map(({ state }) => state))]).toEqual(['QUEUED', 'RUNNING', 'DONE']);
  expect(jobs.at(-1)!.report).toEqual({ edgeCount: 10 });
  expect(await b.count('next+')).toMatchObject({ count: 55, exact: true });

  // This replica is told nothing of the jobs that follow.
  await imported(b, 'chain', chainCsv(20));
  await vi.waitFor(async () => expect((await a.count('next+')).count).toBe(210), PATIENCE);
  await b.get(DELETE_GRAPH, { id: 'chain' });
  await vi.waitFor(async () => expect((await a.get(GRAPHS)).graphs).toEqual([]), PATIENCE);

  const fromFiles = await server([SOCIAL]);
  expect((await fromFiles.get(GRAPHS)).graphs).toMatchObject([{ id: 'social', edgeCount: 37 }]);
  await cleared();
});

test('closures fan out over the workers, and give the summary that one process builds', async () => {
  const { a, b, workers, dataDir, cleared } = await twoAndTwo(['--summaries-only']);
  const csv = dagCsv(22_000);
  const workload = ['(a|b)+', '(a/b)+', 'a+', 'b+'];
  const cwd = scratch({ 'dag.csv': csv, workload: workload.join('\n') });
  const alone = () => storedSummary(join(cwd, 'grasp-data'));

  const first = await imported(a, 'dag', csv);
  const steps = new Set(workers.flatMap((worker) => worker.steps(first)));
  expect(steps).toEqual(new Set(['read', 'measure', 'summarize']));
  expect(grasp(['import', 'dag.csv'], { cwd }).status).toBe(0);
  expect(isDeepStrictEqual(await storedSummary(dataDir), await alone())).toBe(true);

  const { id } = (await a.get(SUMMARIZE, { graph: 'dag', workload })).summarize;
  expect(await b.ended(id)).toMatchObject({ state: 'DONE' });
  const measures = workers.map((worker) => worker.steps(id).filter((step) => step === 'measure').length);
  expect(measures).not.toContain(0);
  expect(grasp(['summarize', '--workload', 'workload'], { cwd }).status).toBe(0);
  const shared = await storedSummary(dataDir);
  expect(shared[0].compounds).toHaveLength(2);
  expect(isDeepStrictEqual(shared, await alone())).toBe(true);
  await cleared();

  // The second replica holds summaries alone.
  const query = 'a+/b+/a';
  expect(await b.count(query, { maxError: 0 })).toMatchObject({
    count: (await a.count(query, { method: 'SUMMARY' })).count,
    method: 'SUMMARY',
    warnings: [expect.stringContaining('holds only the summary')],
  });
  expect(await b.countError(query, { method: 'EXACT' })).toMatchObject({
    message: expect.stringContaining('only its summary is loaded'),
    extensions: { code: 'GRAPH_NOT_LOADED' },
  });
});

test('a bad file fails at the first try, and two imports of one name leave one whole graph', async () => {
  const { a, b, workers, dataDir, cleared } = await twoAndTwo();
  const bad = await submit(a, 'chain', `${chainCsv(3)}"never closed,x,next\n`);
  expect(await b.ended(bad)).toMatchObject({
    state: 'FAILED',
    error: { code: 'BAD_FILE', message: expect.stringContaining('edges.csv') },
  });
  expect(workers.flatMap((worker) => worker.steps(bad)).sort()).toEqual(['read', 'summarize']);

  await Promise.all([imported(a, 'chain', chainCsv(100)), imported(b, 'chain', chainCsv(200))]);
  await cleared();
  expect(readdirSync(join(dataDir, 'graphs'))).toHaveLength(1);
  const { graphs } = await vi.waitFor(async () => {
    const [fromA, fromB] = await Promise.all([a.get(GRAPHS), b.get(GRAPHS)]);
    expect(fromA).toEqual(fromB);
    return fromA;
  }, PATIENCE);
  const [{ edgeCount, summaries }] = graphs;
  expect([100, 200]).toContain(edgeCount);
  expect(summaries).toHaveLength(1);
  for (const method of ['EXACT', 'SUMMARY'] as const)
    expect((await b.count('next+', { method })).count).toBe((edgeCount * (edgeCount + 1)) / 2);
});

test('any replica cancels a queued, running or fanned-out job, and the limit counts jobs from all', async () => {
  const { server, worker, cleared } = await deploy();
  const limit = ['--max-queued-jobs', '2'];
  const [a, b] = await Promise.all([server(limit), server(limit)]);
  const cancel = async (id: string) => (await b.get(CANCEL, { id })).cancelJob?.state;

  const queued = [await submit(a, 'one', chainCsv(1)), await submit(b, 'two', chainCsv(2))];
  const refused = await a.upload('name=three&filename=edges.csv', chainCsv(3));
  expect(await refused.text()).toContain('The limit of 2 queued jobs');
  const { all } = await follow(a, queued[0]);
  for (const id of queued) expect(await cancel(id)).toBe('CANCELLED');
  expect((await all).at(-1)!.data!.job.state).toBe('CANCELLED');
  await cleared();

  const kept = await submit(a, 'dag', dagCsv(50_000));
  const workers = await Promise.all([worker(), worker()]);
  expect(await a.ended(kept)).toMatchObject({ state: 'DONE' });
  expect(await cancel(kept)).toBe('DONE');

  const running = await submit(a, 'dag', dagCsv(400_000));
  await takerOf(workers, running, 'read');
  expect(await cancel(running)).toBe('CANCELLED');

  const workload = Array.from(
    { length: 200 },
    (_, i) => `(a|b|${[...(i + 2).toString(2)].map((bit) => 'ab'[+bit]).join('/')})+`,
  );
  const fannedOut = (await a.get(SUMMARIZE, { graph: 'dag', workload })).summarize.id;
  await Promise.all(workers.map((one) => takerOf([one], fannedOut, 'measure')));
  expect(await a.job(fannedOut)).toMatchObject({ state: 'RUNNING' });
  expect(await cancel(fannedOut)).toBe('CANCELLED');

  // The workers break off what they were doing.
  await takerOf(workers, fannedOut, 'summarize');
  expect(workers.flatMap((one) => one.steps(fannedOut, 'A step failed.'))).toContain('measure');
  await cleared();
  for (const id of [...queued, running, fannedOut])
    expect(await a.job(id)).toMatchObject({ state: 'CANCELLED', error: null });
  expect((await a.get(GRAPHS)).graphs).toMatchObject([
    { id: 'dag', edgeCount: 50_000, summaries: [{ id: kept.replace('job_', '') }] },
  ]);
});

test('deployments on one Redis keep to their own data folders', async () => {
  const { server, worker } = await deploy();
  const elsewhere = scratch();
  const [ours, theirs, theirWorker] = await Promise.all([
    server(),
    server([], elsewhere),
    worker([], elsewhere),
  ]);
  const id = await submit(ours, 'ours', chainCsv(1));
  await imported(theirs, 'theirs', chainCsv(2));
  expect(theirWorker.steps(id)).toEqual([]);
  expect(await ours.job(id)).toMatchObject({ state: 'QUEUED', stage: expect.stringContaining('no worker') });
  expect(await theirs.job(id)).toBeNull();
});
