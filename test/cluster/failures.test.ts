import { cpSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { summaryIdOf } from '../../src/jobs/job.ts';
import { DataFolder } from '../../src/store/data-folder.ts';
import { chainCsv, dagCsv } from '../support/edge-lists.ts';
import { GRAPHS, SUMMARIZE } from '../support/operations.ts';
import { grasp, scratch, SOCIAL } from '../support/process.ts';
import type { Served } from '../support/server.ts';
import { deploy, follow, imported, PATIENCE, submit, takerOf } from './deployment.ts';
import { needRedis, PASSWORD } from './redis.ts';

needRedis();

const SHORT_LOCK = ['--lock-ms', '2000'];

async function expectNoJobs(server: Served) {
  const { errors } = await server.ask(SUMMARIZE, { graph: 'chain' });
  expect(errors).toMatchObject([
    { message: expect.stringContaining('Redis'), extensions: { code: 'UNAVAILABLE' } },
  ]);
}

function reconnected(server: Served) {
  return vi.waitFor(() => server.job('0'.repeat(19)), PATIENCE);
}

test('another worker finishes the job of one that is killed, or stopped', async () => {
  const { server, worker, cleared } = await deploy();
  const [a, b, ...workers] = await Promise.all([server(), server(), worker(SHORT_LOCK), worker(SHORT_LOCK)]);
  const csv = dagCsv(60_000);
  const id = await submit(a, 'dag', csv);
  const killed = await takerOf(workers, id, 'read');
  await killed.stop('SIGKILL');
  const survivor = workers.find((one) => one !== killed)!;
  expect(killed.steps(id, 'Ended a step.')).toEqual([]);

  await takerOf([survivor], id, 'measure');
  expect(await survivor.stop('SIGTERM')).toBe(0);
  expect(survivor.steps(id, 'Handed a step back.')).toHaveLength(1);
  expect(survivor.lines().at(-1)).toMatchObject({ level: 'info', msg: 'Stopped.' });
  // The job does not need the server that took it, either.
  expect(await a.stop()).toBe(0);

  await worker();
  expect(await b.ended(id)).toMatchObject({ state: 'DONE' });
  expect((await b.get(GRAPHS)).graphs).toMatchObject([
    { id: 'dag', edgeCount: 60_000, summaries: [{ id: summaryIdOf(id) }] },
  ]);
  const exact = await b.count('a+', { method: 'EXACT' });
  expect((await b.count('a+', { method: 'SUMMARY' })).count).toBe(exact.count);
  await cleared();
});

test('a step that three workers die of fails its job', async () => {
  const { server, worker, cleared } = await deploy();
  const a = await server();
  const id = await submit(a, 'dag', dagCsv(400_000));
  for (let deaths = 0; deaths < 3; deaths++) {
    const doomed = await takerOf([await worker(SHORT_LOCK)], id, 'read');
    await doomed.stop('SIGKILL');
  }
  await worker(SHORT_LOCK);
  expect(await a.ended(id)).toMatchObject({
    state: 'FAILED',
    error: { code: 'UNAVAILABLE', message: expect.stringContaining('Each worker that took the job died') },
  });
  await cleared();
});

test('a fault of the disk is tried again, and a commit that has happened is not made twice', async () => {
  const { server, worker, dataDir, cleared } = await deploy();
  const a = await server();
  const id = await submit(a, 'chain', chainCsv(10));
  const graphs = join(dataDir, 'graphs');
  const staging = join('staging', readdirSync(join(dataDir, 'staging'))[0]);
  renameSync(graphs, `${graphs}-away`);
  const first = await worker();
  await first.printed(/will be tried again/);
  await first.stop();

  // As if a worker had made the commit, and died before it could say so.
  renameSync(`${graphs}-away`, graphs);
  await new DataFolder(dataDir).commitGraph(join(staging, 'output'), 'chain', summaryIdOf(id));
  const committed = readdirSync(graphs);
  await worker();
  expect(await a.ended(id)).toMatchObject({ state: 'DONE' });
  expect(readdirSync(graphs)).toEqual(committed);
  expect((await a.count('next+')).count).toBe(55);
  await cleared();
});

test('a worker on a copy of the data folder says what is wrong', async () => {
  const { server, worker, dataDir, cleared } = await deploy();
  const a = await server();
  const copy = scratch();
  cpSync(dataDir, copy, { recursive: true });
  await worker([], copy);
  expect(await a.ended(await submit(a, 'chain', chainCsv(1)))).toMatchObject({
    state: 'FAILED',
    error: { message: "The job's files are not in the worker's data folder." },
  });
  await cleared();
});

test('while Redis is down counts are answered and jobs refused, and all recovers when it returns', async () => {
  const { redis, server, worker, cleared } = await deploy();
  const [a, first] = await Promise.all([server(), worker()]);
  await imported(a, 'chain', chainCsv(10));
  const id = await submit(a, 'dag', dagCsv(100_000));
  const { all } = await follow(a, id);
  await takerOf([first], id, 'read');

  await redis.stop();
  const [late, second] = await Promise.all([server(), worker()]);
  for (const replica of [a, late]) {
    expect((await replica.count('next+', { graph: 'chain', method: 'EXACT' })).count).toBe(55);
    await expectNoJobs(replica);
    expect((await replica.upload('name=more', chainCsv(1))).status).toBe(503);
  }

  await redis.restart();
  const events = await all;
  expect(events.flatMap(({ errors }) => errors ?? [])).toEqual([]);
  expect(events.at(-1)!.data!.job.state).toBe('DONE');
  await Promise.all([reconnected(late), first.stop()]);
  expect(second.steps(await imported(late, 'chain', chainCsv(20)))).toContain('read');
  await cleared();

  redis.signal('SIGSTOP');
  await expectNoJobs(a);
  redis.signal('SIGKILL');
  // Each must be able to stop in the middle of an outage, after several tries to reconnect.
  await sleep(3000);
  expect(await Promise.all([a.stop(), late.stop(), second.stop()])).toEqual([0, 0, 0]);
  for (const { output } of [a, late, first, second]) {
    expect(output.stderr).toContain('Redis cannot be reached.');
    expect(output.stdout + output.stderr).not.toContain(PASSWORD);
  }
});

test('when Redis comes back empty, its jobs are cleared away and new ones run', async () => {
  const { redis, server, worker, cleared } = await deploy();
  const [a, only] = await Promise.all([server(), worker()]);
  await imported(a, 'chain', chainCsv(10));
  const id = await submit(a, 'lost', dagCsv(200_000));
  const { all } = await follow(a, id);
  await takerOf([only], id, 'read');
  await redis.stop();
  await redis.restart({ isEmpty: true });

  expect((await all).at(-1)!.errors).toMatchObject([{ extensions: { code: 'NOT_FOUND' } }]);
  await cleared();
  await imported(a, 'after', chainCsv(1));
  expect((await a.get(GRAPHS)).graphs.map((graph) => graph.id)).toEqual(['after', 'chain']);
});

test('a wrong password is reported and not shown, and a server that cannot start exits', async () => {
  const { redis, server } = await deploy();
  const url = redis.url.replace(PASSWORD, 'a-wrong-secret');
  const refused = grasp(['serve', SOCIAL, '--port', '0', '--redis', url]);
  expect(refused).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/WRONGPASS[^]*Jobs are unavailable/),
  });
  expect(refused.stderr).not.toContain('a-wrong-secret');

  const taken = grasp(['serve', '--port', `${(await server()).port}`, '--redis', redis.url]);
  expect(taken).toMatchObject({ status: 1, stderr: expect.stringContaining('already in use') });
});
