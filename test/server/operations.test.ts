import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { auditServer } from 'graphql-http';
import { beforeAll, expect, it, vi } from 'vitest';
import { chainCsv, dagCsv } from '../support/edge-lists.ts';
import { BIN, grasp, scratch, SOCIAL, start } from '../support/process.ts';
import { serve, type Served } from '../support/server.ts';

let server: Served;
beforeAll(async () => {
  server = await serve([SOCIAL]);
});

const logsOf = ({ output }: Pick<Served, 'output'>) =>
  output.stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

it("passes all of graphql-http's audits", async () => {
  const results = await auditServer({ url: `${server.url}/graphql` });
  expect(results.length).toBeGreaterThan(50);
  expect(results.filter(({ status }) => status !== 'ok').map(({ name }) => name)).toEqual([]);
});

it('serves GraphiQL with nothing to fetch, on queries that run, and with names as text', async () => {
  const label = '</script><b>$&';
  const odd = await serve([join(scratch({ 'odd.csv': chainCsv(3, label) }), 'odd.csv')]);
  for (const one of [server, odd]) {
    const page = await (await fetch(`${one.url}/graphql`, { headers: { accept: 'text/html' } })).text();
    expect(page.includes(label) || /<(script|link)[^>]+(src|href)="http/.test(page)).toBe(false);
    const tabs: { query: string }[] = JSON.parse(/"defaultTabs":(\[.*\])\}/.exec(page.slice(-10_000))![1]);
    expect(tabs).toHaveLength(4);
    for (const { query } of tabs.filter((tab) => !tab.query.includes('subscription'))) await one.get(query);
  }
});

it('has Prometheus metrics, and logs in JSON', async () => {
  await server.count('knows+');
  expect(await server.metric('grasp_count_seconds_count{method="SUMMARY",exact="true"}')).toBeGreaterThan(0);
  expect(
    await server.metric('grasp_http_request_seconds_count{route="/graphql",status="200"}'),
  ).toBeGreaterThan(0);
  expect(await server.metric('grasp_jobs_total{kind="IMPORT",state="DONE"}')).toBe(1);
  expect(logsOf(server)).toContainEqual(
    expect.objectContaining({ level: 'info', msg: 'Ready.', graphs: ['social'] }),
  );
});

it.each([
  ['GET', '/nothing', 404],
  ['GET', '/assets/..%2f..%2fpackage.json', 404],
  ['GET', '/import', 405],
  ['DELETE', '/graphql', 405],
])('answers %s %s with %d', async (method, path, status) => {
  expect((await fetch(server.url + path, { method })).status).toBe(status);
});

it('says plainly that a port is taken', () => {
  const { status, stderr } = grasp(['serve', '--port', String(server.port)]);
  expect([status, stderr]).toEqual([
    1,
    `error: Port ${server.port} is already in use.\nStop what is using it, or choose another with --port.\n`,
  ]);
});

it.each([
  [['--port', '70000'], {}, '--port'],
  [[], { GRASP_MAX_DEPTH: 'deep' }, 'GRASP_MAX_DEPTH'],
  [[], { GRASP_SUMMARIES_ONLY: 'maybe' }, 'GRASP_SUMMARIES_ONLY'],
  [['--cors-origin', 'app.example.com'], {}, '--cors-origin'],
  [['--port', '0', '--name', 'none'], {}, '"none"'],
  [['--port', '0', 'missing.csv'], {}, 'missing.csv'],
])('does not start with %j and %j', (args, env, named) => {
  expect(grasp(['serve', ...args], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(named),
  });
});

it('is alive but not ready while it loads, and stops cleanly even then', async () => {
  const spare = await serve();
  await spare.stop();
  const file = join(scratch({ 'dag.csv': dagCsv(1_000_000) }), 'dag.csv');
  const loading = start(process.execPath, [BIN, 'serve', file], { env: { GRASP_PORT: String(spare.port) } });
  await vi.waitFor(async () => expect((await fetch(`${spare.url}/health`)).status).toBe(200), {
    timeout: 30_000,
    interval: 10,
  });
  expect((await fetch(`${spare.url}/ready`)).status).toBe(503);
  expect(await loading.stop()).toBe(0);
});

it('finishes a request in hand on SIGTERM, then stops', async () => {
  const stopping = await serve();
  let finish = () => {};
  const body = new ReadableStream({
    start(stream) {
      stream.enqueue(Buffer.from('{"query":'));
      finish = () => (stream.enqueue(Buffer.from('"{ __typename }"}')), stream.close());
    },
  });
  const reply = stopping.post({}, { body, duplex: 'half' } as object);
  await stopping.get('{ __typename }');
  const exited = stopping.stop();
  await vi.waitUntil(
    () =>
      fetch(`${stopping.url}/ready`).then(
        ({ ok }) => !ok,
        () => true,
      ),
    { timeout: 30_000, interval: 10 },
  );
  finish();
  expect(await (await reply).json()).toEqual({ data: { __typename: 'Query' } });
  expect([await exited, logsOf(stopping).at(-1).msg]).toEqual([0, 'Stopped.']);
});

it('masks and logs a fault that is not the fault of the client', async () => {
  const broken = await serve([SOCIAL]);
  const staging = join(broken.dataDir, 'staging');
  rmSync(staging, { recursive: true });
  // A link to itself: an error that the server has no words of its own for.
  symlinkSync(staging, staging);
  const { errors } = await broken.ask('mutation { summarize(graph: "social") { id } }');
  expect(errors).toMatchObject([
    { message: 'Unexpected error.', extensions: { code: 'INTERNAL_SERVER_ERROR' } },
  ]);
  const response = await broken.upload('name=g', chainCsv(1));
  expect([response.status, await response.text()]).toEqual([
    500,
    expect.not.stringContaining(broken.dataDir),
  ]);
  await vi.waitFor(() =>
    expect(logsOf(broken).filter(({ err }) => err?.message.includes('ELOOP'))).toHaveLength(2),
  );
});
