import { beforeAll, expect, it } from 'vitest';
import { SOCIAL } from '../support/process.ts';
import { serve, type Served } from '../support/server.ts';

let server: Served;
beforeAll(async () => {
  server = await serve([SOCIAL, '--max-body-mb', '1']);
});

const times = (count: number, text: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => text(i)).join(' ');
const counts = (count: number, method: string) =>
  `{ ${times(count, (i) => `q${i}: estimateCount(query: "knows/knows{1,${2 + (i % 5)}}", method: ${method}) { count exact lower upper confidence method warnings }`)} }`;
const nested = (depth: number) =>
  `{ graph { ${times(depth, () => 'summary { graph {')} id ${times(depth, () => '} }')} } }`;

it('answers a dashboard of 200 counts', async () => {
  const answers = Object.values((await server.get(counts(200, 'EXACT'))) as object);
  expect(answers.filter(({ exact }) => exact)).toHaveLength(200);
});

it.each([
  ['body size', `{ __typename } #${'x'.repeat(2 ** 20)}`],
  ['depth', nested(8)],
  ['depth', `${'{a'.repeat(6000)}${'}'.repeat(6000)}`],
  ['aliases', `{ ${times(1001, (i) => `a${i}: __typename`)} }`],
  ['token', `{ graph(id: [${times(30_000, () => '1')}]) { id } }`],
  ['selected more than', `{ ${times(5000, () => '__typename')} }`],
  [
    'fields in one response',
    `{ graph { vertices { nodes { hypernode { vertices { nodes { hypernode { vertices { nodes { ${times(300, (i) => `k${i}: key`)} } } } } } } } } } }`,
  ],
])('names the limit on %s', async (name, query) => {
  const { errors } = await server.ask(query);
  expect(errors![0]).toMatchObject({
    message: expect.stringMatching(new RegExp(name, 'i')),
    extensions: { code: 'LIMIT_EXCEEDED' },
  });
});

it('refuses a body that grows past the limit with no length given', async () => {
  const body = new Blob([JSON.stringify({ query: `{ __typename } #${'x'.repeat(2 ** 21)}` })]).stream();
  const init = { method: 'POST', body, duplex: 'half', headers: { 'content-type': 'application/json' } };
  expect((await fetch(`${server.url}/graphql`, init)).status).toBe(413);
});

it('limits the counting time of one request, and starts afresh with the next', async () => {
  const hurried = await serve([SOCIAL, '--max-request-time-ms', '1']);
  const { data, errors } = await hurried.ask(counts(500, 'SUMMARY'));
  expect(errors![0].message).toBe('The limit of 1 ms of counting time per request is reached.');
  expect(data).toMatchObject({ q0: { method: 'SUMMARY' }, q499: null });
  expect((await hurried.count('knows')).count).toBe(11);
});
