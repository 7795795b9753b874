import { expect, test } from 'vitest';
import { read } from '../formats/read.ts';
import { toGraph } from '../oracle/plain-graph.ts';
import { SOCIAL } from '../oracle/social.ts';
import { ask, errorOf as thrownBy } from './ask.ts';

const social = toGraph(SOCIAL);
// As doubles, these two are one number.
const [BIG, NEXT] = ['9007199254740992', '9007199254740993'];
const files = {
  'users.csv': `id:ID(User),:LABEL,ref,age\n${BIG},User,${BIG},30\n${NEXT},User,${NEXT},40\n`,
  'posts.csv': 'id:ID(Post),:LABEL,age\n1,Post,1\n2,Post,2\n',
};
const users = async () => (await read({ 'users.csv': files['users.csv'] })).graph;
const mixed = async () => (await read(files)).graph;

test.each([
  [`MATCH (x {ref: ${NEXT}}) RETURN count(*)`, 1],
  [`MATCH (x {id: ${NEXT}}) RETURN count(*)`, 1],
  [`MATCH (x:User) WHERE x.id <> ${NEXT} RETURN count(*)`, 1],
  [`MATCH (x) WHERE ${NEXT} = x.id RETURN count(*)`, 1],
  [`MATCH (x) WHERE x.id IN [${NEXT}, 9007199254740995] RETURN count(*)`, 1],
  [`MATCH (x) WHERE x.id = +${NEXT} AND x.ref = +${NEXT} RETURN count(*)`, 1],
  [`MATCH (x) WHERE x.id = 0x20000000000001 RETURN count(*)`, 1],
  [`MATCH (x) WHERE coalesce(x.ref, '') = ${NEXT} RETURN count(*)`, 1],
  [`WITH ${NEXT} AS wanted MATCH (x {id: wanted}) RETURN count(*)`, 1],
  [`MATCH (x:User) WHERE x.age + 1 < 9223372036854775807 RETURN count(*)`, 2],
  [`MATCH (x:User) RETURN x LIMIT 9223372036854775807`, 2],
  [`SELECT COUNT(*) MATCH (x) WHERE x.ref IN (${NEXT})`, 1],
])('%s', async (query, count) => {
  for (const graph of [await users(), await mixed()])
    expect(ask(graph, query)).toMatchObject({ count, exact: true, warnings: [] });
});

test.each([
  [`MATCH (x) WHERE x.id <> ${NEXT} RETURN count(*)`, 3],
  [`SELECT COUNT(*) MATCH (x) WHERE x.id = ${NEXT}`, 1],
  [`SELECT COUNT(*) MATCH (x) WHERE x.id <> ${NEXT}`, 3],
  [`SELECT COUNT(*) MATCH (x) WHERE NOT x.id = ${NEXT}`, 3],
  [`SELECT COUNT(*) MATCH (x) WHERE x.id IN (${NEXT}, 1)`, 2],
  [`SELECT COUNT(*) MATCH (x) WHERE x.id NOT IN (${NEXT})`, 3],
])('among keys that are texts and numbers, %s', async (query, count) => {
  expect(ask(await mixed(), query).count).toBe(count);
});

test.each([
  [`MATCH (x) WHERE x.ref > ${BIG} RETURN count(*)`, 'QUERY_UNSUPPORTED'],
  [`MATCH (x) WHERE coalesce(x.id, '') > ${BIG} RETURN count(*)`, 'LIMIT_EXCEEDED'],
  [`UNWIND [${NEXT}] AS wanted MATCH (x {ref: wanted}) RETURN count(*)`, 'LIMIT_EXCEEDED'],
  [`RETURN toInteger('${NEXT}') AS n, count(*)`, 'LIMIT_EXCEEDED'],
])('%s is refused', async (query, code) => {
  const graph = await users();
  expect(thrownBy(() => ask(graph, query))).toMatchObject({ code });
});

test.each([
  '9007199254740991 + 2',
  '-9007199254740991 - 2',
  '9007199254740993 - 9007199254740992',
  'size(toString(9007199254740993))',
  'CASE WHEN 9007199254740993 = 9007199254740992 THEN 1 END',
  'CASE WHEN 9007199254740993 IN [9007199254740992] THEN 1 END',
  'size([x IN [9007199254740993, 0x20000000000000] WHERE x = 9007199254740992.0])',
  '94906267 * 94906267 - 94906267 * 94906266',
  'p.age * 9007199254740991',
  'reduce(product = 1, x IN [94906267, 94906267] | product * x)',
])('integers are not rounded in %s', (value) => {
  const query = `MATCH (p:Person) WHERE ${value} > 0 RETURN count(*)`;
  expect(thrownBy(() => ask(social, query))).toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test.each([
  '9007199254740990 + 1 = 9007199254740991',
  '1.0 * p.age * 9007199254740991 > 1e16',
  '1e20 + p.age - 1e19 > 1e19',
  'reduce(product = 1.0, x IN [94906267, 94906267] | product * x) > 9e15',
])('floats, and integers below 2^53, give %s', (condition) => {
  expect(ask(social, `MATCH (p:Person) WHERE ${condition} RETURN count(*)`).count).toBe(10);
});
