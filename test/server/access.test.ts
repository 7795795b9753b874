import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { beforeAll, describe, expect, it } from 'vitest';
import { chainCsv } from '../support/edge-lists.ts';
import { grasp, SOCIAL } from '../support/process.ts';
import { serve, type Served } from '../support/server.ts';

const STUDIO = 'https://studio.apollographql.com';
const FRIEND = 'https://app.example.com';
const OTHER = 'https://other.example.com';
const READ = JSON.stringify({ query: '{ graph { edgeCount } }' });
const WRITE = JSON.stringify({ query: 'mutation { deleteGraph(id: "none") }' });

/** Unlike fetch, this sends whatever headers a browser might. */
async function send(
  { port }: Served,
  headers: Record<string, string>,
  body = READ,
  path = '/graphql',
  method = 'POST',
) {
  const sent = request({
    host: '127.0.0.1',
    port,
    path,
    method,
    headers: { 'content-type': 'application/json', ...headers },
  });
  const [response] = (await once(sent.end(method === 'POST' ? body : undefined), 'response')) as [
    IncomingMessage,
  ];
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

/** The error code of a read, a mutation and an upload, or "ok". */
async function outcomes(server: Served, headers: Record<string, string>) {
  const replies = [
    await send(server, headers),
    await send(server, headers, WRITE),
    await send(server, headers, chainCsv(1), '/import?name=upload&wait'),
  ];
  return replies.map(({ body }) => JSON.parse(body).errors?.[0].extensions.code ?? 'ok').join(' ');
}

describe('on loopback with no token', () => {
  let server: Served;
  beforeAll(async () => {
    server = await serve([SOCIAL, '--cors-origin', `${FRIEND}/`, '--allow-host', 'proxy.example.com']);
  });

  it.each([
    ['a program', {}, 'ok ok ok'],
    ['its own page', { host: 'localhost:1', origin: 'http://localhost:1' }, 'ok ok ok'],
    ['a listed origin', { origin: FRIEND }, 'ok ok ok'],
    ['a listed host name', { host: 'Proxy.example.com:443' }, 'ok ok ok'],
    ['Apollo Studio', { origin: STUDIO }, 'ok FORBIDDEN FORBIDDEN'],
    ['another site', { origin: OTHER }, 'FORBIDDEN FORBIDDEN FORBIDDEN'],
    [
      'a page on another local port',
      { host: 'localhost:1', origin: 'http://localhost:2' },
      'FORBIDDEN FORBIDDEN FORBIDDEN',
    ],
    ['a sandboxed page', { origin: 'null' }, 'FORBIDDEN FORBIDDEN FORBIDDEN'],
    ['a site that is not named', { 'sec-fetch-site': 'cross-site' }, 'FORBIDDEN FORBIDDEN FORBIDDEN'],
    [
      'a name pointed at this machine',
      { host: 'other.example.com', origin: 'http://other.example.com' },
      'FORBIDDEN FORBIDDEN FORBIDDEN',
    ],
    ['a name that only looks local', { host: '127.0.0.1.example.com' }, 'FORBIDDEN FORBIDDEN FORBIDDEN'],
  ])('treats %s as it should', async (_, headers, expected) => {
    expect(await outcomes(server, headers)).toBe(expected);
  });

  it("passes Studio's private-network preflight, without credentials, and no other site's", async () => {
    const asking = {
      'access-control-request-headers': 'content-type',
      'access-control-request-private-network': 'true',
    };
    const { status, headers } = await send(server, { origin: STUDIO, ...asking }, '', '/graphql', 'OPTIONS');
    expect([status, headers['access-control-allow-credentials']]).toEqual([204, undefined]);
    expect(headers).toMatchObject({
      'access-control-allow-origin': STUDIO,
      'access-control-allow-headers': 'content-type',
      'access-control-allow-private-network': 'true',
    });
    expect((await send(server, { origin: STUDIO })).headers['access-control-allow-origin']).toBe(STUDIO);
    const refused = await send(server, { origin: OTHER, ...asking }, '', '/graphql', 'OPTIONS');
    expect([refused.status, refused.headers['access-control-allow-origin']]).toEqual([403, undefined]);
  });

  it('takes no form post, and no mutation from a link', async () => {
    const query = `query=${encodeURIComponent('mutation { deleteGraph(id: "social") }')}`;
    expect((await send(server, { 'content-type': 'application/x-www-form-urlencoded' }, query)).status).toBe(
      415,
    );
    expect((await send(server, { 'content-type': 'text/plain' }, WRITE)).status).toBe(415);
    const link = { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'navigate' };
    expect((await send(server, link, '', `/graphql?${query}`, 'GET')).status).toBe(405);
    expect((await send(server, link, '', '/health', 'GET')).status).toBe(200);
    expect((await server.count('knows')).count).toBe(11);
  });
});

describe('with a token', () => {
  const env = { GRASP_TOKEN: 'right' };

  it('protects mutations and uploads', async () => {
    const server = await serve([SOCIAL], { env });
    for (const authorization of ['', 'Bearer wrong', 'Bearer righ', 'right']) {
      expect(await outcomes(server, { authorization })).toBe('ok UNAUTHENTICATED UNAUTHENTICATED');
    }
    expect(await outcomes(server, { authorization: 'Bearer right', origin: STUDIO })).toBe('ok ok ok');
    const { errors } = await server.ask(
      'mutation { cancelJob(id: "a") { id } summarize(graph: "social") { id } }',
    );
    expect(errors!.map(({ extensions }) => extensions.code)).toEqual(['UNAUTHENTICATED', 'UNAUTHENTICATED']);
    expect((await server.ask('mutation { deleteSummary(id: "a") }')).errors![0].extensions.code).toBe(
      'UNAUTHENTICATED',
    );
    expect(server.output.stderr + server.output.stdout).not.toContain('right');
  });

  it('protects reads and metrics too if asked, but not the health routes', async () => {
    const server = await serve([SOCIAL], { env: { ...env, GRASP_PROTECT_READS: 'true' } });
    expect(await outcomes(server, {})).toBe('UNAUTHENTICATED UNAUTHENTICATED UNAUTHENTICATED');
    expect(await outcomes(server, { authorization: 'bearer right' })).toBe('ok ok ok');
    const statuses = ['/metrics', '/health', '/ready'].map(
      async (path) => (await fetch(server.url + path)).status,
    );
    expect(await Promise.all(statuses)).toEqual([401, 200, 200]);
    const page = await send(server, { accept: 'text/html' }, '', '/graphql', 'GET');
    expect([page.status, page.body.includes('query: \\"knows')]).toEqual([200, false]);
  });

  it('must be there to protect reads', () => {
    expect(grasp(['serve', '--protect-reads'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('GRASP_TOKEN'),
    });
  });
});

it('is read-only beyond loopback with no token, and says so', async () => {
  const server = await serve([SOCIAL, '--host', '0.0.0.0']);
  expect(await outcomes(server, { host: 'grasp.example.com' })).toBe('ok FORBIDDEN FORBIDDEN');
  expect(server.output.stderr).toContain('read-only');
});
