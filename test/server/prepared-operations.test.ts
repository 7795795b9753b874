import { beforeAll, expect, it } from 'vitest';
import { SOCIAL } from '../support/process.ts';
import { serve, type Served } from '../support/server.ts';

let server: Served;
beforeAll(async () => {
  server = await serve([SOCIAL]);
});

const FIGURES = '{ n: count exact lower upper confidence method language warnings __typename }';
const WITH_VARIABLES = `query Q($q: String!, $m: CountMethod = SUMMARY, $e: Float, $t: Int, $p: JSON, $r: [ID!], $g: ID) {
  estimateCount(query: $q, method: $m, maxError: $e, timeLimitMs: $t, params: $p, region: $r, graph: $g) ${FIGURES} }`;
const BY_AGE = 'MATCH (a)-[:knows]->(b) WHERE a.age > $age RETURN count(*)';

it.each<[string, object?]>([
  [`query Q { a: estimateCount(query: "knows/nobody", graph: null) ${FIGURES} }`],
  [`query Q { estimateCount(query: "knows+", method: EXACT, maxError: 1) ${FIGURES} }`],
  [`query Q { estimateCount(query: "knows/") ${FIGURES} }`],
  ['query Q { __proto__: estimateCount(query: "knows") { __proto__: count constructor: exact } }'],
  ['query Q { estimateCount(query: "knows") { count count exact @skip(if: true) } }'],
  ['query Q($toString: String = "knows") { estimateCount(query: $toString) { count } }'],
  [`query Q($a: JSON) { estimateCount(query: "${BY_AGE}", params: { age: $a }) { count } }`, { a: 20 }],
  ['query Q { name: __typename }'],
  ...[
    { q: 'knows/knows/knows/knows/knows' },
    { q: 'knows+', m: 'EXACT', e: 0.5, t: 20_000, g: null },
    { q: BY_AGE, p: { age: 20 } },
    { q: BY_AGE, m: 'EXACT' },
    { q: 'knows', r: 'nowhere' },
    { q: 'knows', r: [null] },
    { q: 'knows', g: 7 },
    { q: 'knows', e: -1 },
    { q: 'knows', e: null },
    { q: 'knows', m: null },
    { q: 'knows', m: 'GUESS' },
    { q: 'knows', t: 1.5 },
    { q: 7 },
    { q: null },
    {},
  ].map((variables): [string, object] => [WITH_VARIABLES, variables]),
])('answers as the general executor does: %#', async (query, variables) => {
  const reply = async (text: string) => {
    const response = await server.post({ query: text, variables, operationName: 'Q' });
    return [response.status, await response.text()];
  };
  // A document with two operations is never prepared.
  const general = await reply(`${query} query Other { __typename }`);
  expect([await reply(query), await reply(query)]).toEqual([general, general]);
});

it('refuses the name of an operation that is not there', async () => {
  const body = { query: '{ estimateCount(query: "knows") { count } }', operationName: 'Q' };
  expect(await (await server.post(body)).json()).toMatchObject({
    errors: [{ message: expect.stringContaining('operation') }],
  });
});
