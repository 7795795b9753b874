import { appendFileSync, chmodSync, readdirSync, rmSync, truncateSync, watch } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { readMeasuresFile, writeMeasuresFile } from '../../src/store/measures-file.ts';
import { chainCsv, dagCsv } from '../support/edge-lists.ts';
import { FOLLOW_JOB, SUMMARIZE } from '../support/operations.ts';
import { BIN, grasp, scratch, start } from '../support/process.ts';
import { clientOf, serve, type Served } from '../support/server.ts';
import { edge, UPDATE, updatesOf } from './client.ts';

const EDGES = 25_000;
const BIG = dagCsv(EDGES);

async function serveGraph(csv = chainCsv(3)) {
  const server = await serve(['--threads', '1']);
  await server.upload('name=g&wait', csv);
  return { server, ...updatesOf(server) };
}

async function restart(server: Served, args: string[] = []) {
  await server.stop('SIGKILL');
  return serve(['--threads', '1', ...args], { dataDir: server.dataDir });
}

const inFolder = ({ dataDir }: { dataDir: string }, ...parts: string[]) =>
  readdirSync(join(dataDir, ...parts));

it('applies a batch, reports it, and renews each summary with its options', async () => {
  const { server, update, state } = await serveGraph(`${chainCsv(3)}v0,v1,next\nv0,v3,other\n`);
  const { summarize } = await server.get(SUMMARIZE, { graph: 'g', merge: 'TARGET', labels: ['next'] });
  await server.ended(summarize.id);
  const before = await state();
  const job = await update({
    removeEdges: [edge('v0', 'v1'), edge('v1', 'v0')],
    removeVertices: ['v3', 'nobody'],
    addVertices: [{ key: 'v1', types: ['T'], properties: { age: 3 } }, { key: 'v3' }],
    addEdges: [edge('v2', 'v0'), edge('v3', 'v4', 'fresh')],
  });
  expect(job.update).toMatchObject({
    vertices: { added: 2, changed: 1, removed: 1, notFound: 1 },
    edges: { added: 2, removed: 4, notFound: 1 },
    notFound: ['v1 -[next]-> v0', 'nobody'],
  });
  const after = await state();
  expect(after).toMatchObject({
    version: job.update!.version,
    summaries: [
      { merge: 'SOURCE', labels: ['next', 'fresh'] },
      { merge: 'TARGET', labels: ['next'] },
    ],
  });
  expect(after.version).not.toBe(before.version);
  for (const { id } of after.summaries)
    expect((await server.count('next+', { summary: id, method: 'SUMMARY' })).count).toBe(3);
  const stale = await server.countError('next', { summary: before.summaries[0].id });
  expect(stale.extensions.code).toBe('NOT_FOUND');
  expect((await server.count('SELECT COUNT(*) MATCH (x:T) WHERE x.age = 3')).count).toBe(1);
});

it('refuses a stale version and a bad batch, and applies a repeated request once', async () => {
  const { server, update, state, expectEdges } = await serveGraph();
  const first = { addEdges: [edge('a', 'b')], ifVersion: (await state()).version, idempotencyKey: 'k' };
  const done = (await update(first)).update!;
  expect(await update(first)).toMatchObject({ state: 'DONE', update: { ...done, repeated: true } });
  const conflict = { state: 'FAILED', error: { code: 'CONFLICT' } };
  expect(await update({ ...first, idempotencyKey: null })).toMatchObject(conflict);
  expect(await update({ addEdges: [edge('a', 'c')], idempotencyKey: 'k' })).toMatchObject(conflict);
  for (const [changes, message] of [
    [{}, 'nothing to add'],
    [{ addVertices: [{ key: 'a', properties: { p: { q: 1 } } }] }, 'addVertices[0].properties.p must be'],
    [{ addEdges: [edge('a', '')] }, 'addEdges[0].target must be'],
    [{ graph: 'h', addEdges: [edge('a', 'b')] }, 'no graph "h"'],
  ] as const)
    expect((await server.ask(String(UPDATE), { graph: 'g', ...changes })).errors![0].message).toContain(
      message,
    );
  expect((await state()).version).toBe(done.version);
  await expectEdges(4);
  expect(inFolder(server, 'staging')).toEqual([]);
});

it('takes files through POST /import', async () => {
  const { server, expectEdges } = await serveGraph();
  const post = (search: string, body: BodyInit, key?: string) =>
    server.upload(`name=g&wait&${search}`, body, key ? { 'idempotency-key': key } : {});
  for (const repeated of [false, true]) {
    const response = await post('mode=add', chainCsv(2, 'more'), 'k');
    expect((await response.json()).update).toMatchObject({ edges: { added: 2 }, repeated });
  }
  const reread = await post('mode=add&undirected=true', chainCsv(2, 'more'), 'k');
  expect(await reread.text()).toContain('used for other changes');
  const form = (...fields: string[]) => {
    const data = new FormData();
    for (const field of fields)
      data.append(field, new Blob([chainCsv(field === 'add' ? 1 : 3)]), `${field}.csv`);
    return data;
  };
  expect((await (await post('mode=update', form('add', 'remove'))).json()).update.edges).toEqual({
    added: 1,
    removed: 3,
    notFound: 0,
  });
  const refused = [
    post('mode=update', form('file')),
    post('mode=add', form('remove')),
    post('mode=merge', chainCsv(1)),
    post('ifVersion=x', chainCsv(1)),
    post('mode=add', 'source,target\n"a,b\n'),
    post('mode=remove&ifVersion=x', chainCsv(1)),
  ];
  expect((await Promise.all(refused)).map(({ status }) => status)).toEqual([400, 400, 400, 400, 400, 409]);
  await expectEdges(3);
});

it('needs the right to write', async () => {
  const server = await serve(['--threads', '1'], { env: { GRASP_TOKEN: 'secret' } });
  const writer = clientOf(server.url, { authorization: 'Bearer secret' });
  await writer.upload('name=g&wait', chainCsv(3));
  const changes = { graph: 'g', removeVertices: ['v0'] };
  expect((await server.ask(UPDATE, changes)).errors![0].extensions.code).toBe('UNAUTHENTICATED');
  expect((await server.upload('name=g&mode=remove', chainCsv(3))).status).toBe(401);
  await updatesOf(writer).update(changes);
  await updatesOf(server).expectEdges(2);
});

it('runs waiting updates as one, in order, without those that fail or are cancelled', async () => {
  const { server, submit, outcome, state, expectEdges } = await serveGraph();
  const versions = () =>
    Number(
      inFolder(server, 'graphs')
        .find((name) => name.endsWith(imported))!
        .split('-')[1],
    );
  const imported = (await state()).version!;
  const before = versions();
  // An import that takes long holds the queue until it is cancelled.
  const { id: blocker } = await (await server.upload('name=other', dagCsv(600_000))).json();
  const ids = await Promise.all(
    Array.from({ length: 40 }, (_, n) => submit({ addEdges: [edge('hub', `n${n}`)] })),
  );
  ids.push(await submit({ removeVertices: ['n0'] }), await submit({ addEdges: [edge('n0', 'v0')] }));
  const [stale, unwanted] = [
    await submit({ removeVertices: ['hub'], ifVersion: imported }),
    await submit({ removeVertices: ['hub'] }),
  ];
  for (const id of [unwanted, blocker]) await server.get(`mutation { cancelJob(id: "${id}") { state } }`);
  for (const id of ids) expect((await outcome(id)).state).toBe('DONE');
  expect([(await outcome(stale)).error?.code, (await outcome(unwanted)).state]).toEqual([
    'CONFLICT',
    'CANCELLED',
  ]);
  await expectEdges(3 + 40);
  expect(versions()).toBe(before + 1);
});

it('loses nothing when two servers update one folder at once', async () => {
  const { server } = await serveGraph();
  const both = [server, await serve(['--threads', '1'], { dataDir: server.dataDir })].map(updatesOf);
  const jobs = await Promise.all(
    both.map(async ({ update }, side) => {
      const shared = await update({ addEdges: [edge('a', 'b')], idempotencyKey: 'both' });
      for (let n = 0; n < 3; n++)
        expect((await update({ addEdges: [edge(`s${side}`, `n${n}`)] })).state).toBe('DONE');
      return shared;
    }),
  );
  expect(jobs.map(({ update }) => update!.repeated).sort()).toEqual([false, true]);
  for (const { expectEdges } of both) await expectEdges(3 + 1 + 6);
  expect(inFolder(server, 'graphs')).toHaveLength(1);
});

it('keeps updates across a restart with the same files, and says when changed files replace them', async () => {
  const file = join(scratch({ 'g.csv': chainCsv(3), 'more.csv': chainCsv(2, 'more') }), 'g.csv');
  let server = await serve(['--threads', '1', file]);
  const updated = grasp(['update', 'g', '--add', join(file, '../more.csv'), '--data-dir', server.dataDir]);
  expect(updated.stdout).toMatch(
    /vertices: no change\n {2}edges: 2 added\ng: 4 vertices, 5 edges\n {2}summary/,
  );
  await updatesOf(server).expectEdges(5);
  chmodSync(file, 0o600);
  server = await restart(server, [file]);
  await updatesOf(server).expectEdges(5);
  appendFileSync(file, 'v3,v0,next\n');
  server = await restart(server, [file]);
  await updatesOf(server).expectEdges(4);
  expect(server.output.stderr).toContain('replace the graph with its updates');
});

it('renews deferred summaries, even after a kill, and a server of summaries alone answers meanwhile', async () => {
  const { server, update, state, expectEdges } = await serveGraph();
  const replica = await serve(['--summaries-only'], { dataDir: server.dataDir });
  await update({ addEdges: [edge('a', 'b')], deferSummaries: true });
  await expectEdges(4);
  await vi.waitFor(async () => expect((await replica.count('next')).count).toBe(4), 30_000);

  // As a kill before the renewal leaves it.
  const { version, summaries } = await state();
  await Promise.all([server.stop(), replica.stop()]);
  const folder = join(server.dataDir, 'graphs', inFolder(server, 'graphs')[0]);
  for (const part of ['summary', 'members']) rmSync(join(folder, `${summaries[0].id}.${part}`));
  const again = updatesOf(await serve(['--threads', '1'], { dataDir: server.dataDir }));
  await again.expectEdges(4);
  expect(await again.state()).toMatchObject({ version, summaries });
});

it('keeps what was measured of the labels that an update leaves alone, and does without if that is damaged', async () => {
  const { server, update, expectEdges } = await serveGraph(`${BIG}p,q,next\n`);
  const measuresPath = () => {
    const [version] = inFolder(server, 'graphs');
    const name = inFolder(server, 'graphs', version).find((file) => file.endsWith('.measures'))!;
    return join(server.dataDir, 'graphs', version, name);
  };
  // No measuring gives this figure, so it shows which are kept.
  const measures = (await readMeasuresFile(measuresPath()))!;
  for (const [, figures] of measures.components) figures[0] = -1;
  await writeMeasuresFile(measuresPath(), measures);
  const kept = async () =>
    (await readMeasuresFile(measuresPath()))!.components.map(([, [pairs]]) => pairs < 0);

  for (const [turn, deferSummaries] of [false, true].entries()) {
    await update({ addEdges: [edge('q', `r${turn}`)], deferSummaries });
    await expectEdges(EDGES + 2 + turn);
    expect(await kept()).toEqual(measures.components.map((_, label, all) => label < all.length - 1));
  }
  truncateSync(measuresPath(), 40);
  expect((await update({ addEdges: [edge('q', 's')] })).state).toBe('DONE');
  expect(await kept()).not.toContain(true);
  expect((await server.count('next+', { method: 'SUMMARY' })).count).toBe(7);
});

describe('an update is all or nothing', () => {
  it('under a kill, and its retry is applied once', async () => {
    let { server } = await serveGraph(BIG);
    let edges = EDGES;
    for (const moment of [/Applying|Storing/, /Storing the summary|Done/, 'claim', 'promotion']) {
      const changes = { addEdges: [edge('a', 'b'), edge('b', 'c')], idempotencyKey: String(moment) };
      const graphs = join(server.dataDir, 'graphs');
      const changed = new Promise<void>((resolve) => {
        const watcher = watch(
          moment === 'claim' ? join(graphs, readdirSync(graphs)[0]) : graphs,
          () => (watcher.close(), resolve()),
        );
        watcher.on('error', () => {}).unref();
      });
      const id = await updatesOf(server).submit(changes);
      if (typeof moment === 'string') await changed;
      else
        for await (const { data } of server.subscribe(FOLLOW_JOB, { id }))
          if (moment.test(data!.job.stage)) break;
      server = await restart(server);
      const { state, update, expectEdges } = updatesOf(server);
      const { edgeCount } = await state();
      expect(typeof moment === 'string' ? [edges + 2] : [edges, edges + 2]).toContain(edgeCount);
      await expectEdges(edgeCount);
      expect([inFolder(server, 'graphs').length, inFolder(server, 'staging')]).toEqual([1, []]);
      expect((await update(changes)).update!.repeated).toBe(edgeCount > edges);
      await expectEdges((edges += 2));
    }
  });

  it.skipIf(process.platform === 'win32')('when the disk takes no more', async () => {
    const { server } = await serveGraph(BIG);
    await server.stop();
    const command = [process.execPath, BIN, 'serve', '--port', '0', '--data-dir', server.dataDir];
    const program = start('bash', ['-c', 'ulimit -f 300; exec "$@"', 'bash', ...command]);
    const { update, expectEdges } = updatesOf(
      clientOf((await program.printed(/GraphQL +(\S+)\/graphql/))[1]),
    );
    expect(await update({ addEdges: [edge('a', 'b')] })).toMatchObject({
      state: 'FAILED',
      error: { code: 'UNAVAILABLE' },
    });
    await expectEdges(EDGES);
    expect(inFolder(server, 'staging')).toEqual([]);
  });
});

it('reports the files that it passes over in a folder, and reads data whatever its name', () => {
  const folder = scratch({ 'readme_links.csv': chainCsv(3), 'README_en.txt': 'Hello' });
  const dataDir = scratch();
  for (const command of [
    ['import', folder, '--name', 'g'],
    ['update', 'g', '--add', folder],
  ]) {
    const { stdout, stderr } = grasp([...command, '--data-dir', dataDir]);
    expect(stdout + stderr).toContain('README_en.txt: left out, since it is a note.');
    expect(stdout + stderr).not.toContain('readme_links.csv: left out');
  }
});
