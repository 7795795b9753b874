import { describe, expect, test } from 'vitest';
import { read } from '../formats/read.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';
import { SOCIAL } from '../oracle/social.ts';
import { ask, bound } from './ask.ts';

const social = toGraph(SOCIAL);

describe('on a triangle with a loop and two parallel edges', () => {
  // prettier-ignore
  const plain = plainGraph(3, [[0, 'a', 1], [0, 'a', 1], [1, 'a', 2], [2, 'a', 0], [2, 'b', 2]]);
  plain.edges.forEach((edge, i) => (edge.properties = { w: [i + 1] }));
  const graph = toGraph(plain);

  test.each([
    ['MATCH ()--() RETURN count(*)', 9],
    ['SELECT COUNT(*) MATCH ()--()', 10],
    ['SELECT COUNT(*) FROM GRAPH_TABLE (g MATCH (x)-(y) COLUMNS (1))', 9],
    ['MATCH ()-[:a]->()<-[:a]-() RETURN count(*)', 2],
    ['MATCH ()-[:a]->(x) MATCH (x)<-[:a]-() RETURN count(*)', 6],
    ['MATCH REPEATABLE ELEMENTS ()-[:a]->()<-[:a]-() RETURN count(*)', 6],
    ['SELECT COUNT(*) MATCH DIFFERENT EDGES ()-[:a]->()<-[:a]-()', 2],
    ['MATCH ()-[r]->(), ()-[r]->() RETURN count(*)', 0],
    ['MATCH ()-[:a*]->() RETURN count(*)', 17],
    ['MATCH (x)-[:a*]->(y) RETURN DISTINCT x, y', 9],
    ['MATCH ()-[:b*2]->() RETURN count(*)', 0],
    ['MATCH ()-[:a*2..1]->() RETURN count(*)', 0],
    ['SELECT COUNT(*) FROM GRAPH_TABLE (g MATCH ()-[:b]->{1,3}() COLUMNS (1))', 3],
    ['MATCH ACYCLIC ()-[:a]->()-[:a]->()-[:a]->() RETURN count(*)', 0],
    ['MATCH ACYCLIC ()-[:a]->()-[:a]->+() RETURN count(*)', 5],
    ['MATCH SIMPLE ()-[:a]->()-[:a]->+() RETURN count(*)', 11],
    ['MATCH ()-[:!a]->() RETURN count(*)', 1],
    ['MATCH ()-[:%&!(b|c)]->() RETURN count(*)', 4],
    ["MATCH p = shortestPath((x)-[*]->(y)) WHERE id(x) = 'v0' AND length(p) <= 2 RETURN p", 2],
    ["MATCH p = allShortestPaths((x)-[*]->(y)) WHERE id(x) = 'v0' AND x <> y RETURN p", 4],
    ['MATCH p = shortestPath((x)-[*]->(y)) WHERE none(r IN relationships(p) WHERE r.w = 1) RETURN p', 9],
    ['MATCH p = shortestPath((x)-[rs*]->(y)) WHERE all(r IN rs WHERE r.w < 4) AND x <> y RETURN p', 3],
    ['MATCH ANY (x)-[:a]->(y) RETURN count(*)', 3],
    ['MATCH p = ANY SHORTEST (x)-[:b]->()-[:a]->+(y) RETURN count(p)', 3],
    ['MATCH (x), (y) MATCH ANY (x)-[:b]->()-[:a]->+(y) RETURN count(*)', 3],
    ['MATCH (x) (()-[:a]->()-[:a]->()){1,2} (y) RETURN count(*)', 7],
    ['MATCH (x) (()-[:a]->()-[:b]->()){0,1} (y) RETURN count(*)', 4],
    ['MATCH (x) ((p)-[:a]->(q) WHERE id(p) < id(q))+ (y) RETURN count(*)', 5],
    ['MATCH ()-[r:b]->(x) MATCH (x)-[s WHERE s.w >= r.w - 4 + s.w % 2]->{1,2}(y) RETURN count(*)', 4],
    ['MATCH p = ()-[:a*2]->() WHERE all(r IN relationships(p) WHERE r.w > 1) RETURN p', 3],
    ['MATCH ()-[rs:a*2]->() WHERE reduce(s = 0, r IN rs | s + r.w) = 5 RETURN rs', 2],
    ['MATCH ()-[r:a]->{2}() LET total = sum(r.w) FILTER total = 5 RETURN r', 2],
    [
      'MATCH p = (x)-[:a]-()-[:a]-(y) WHERE nodes(p)[2] = y AND startNode(relationships(p)[0]) = x RETURN p',
      7,
    ],
    ['MATCH ()~[]~() RETURN count(*)', 0],
  ])('%s counts %i', (query, count) => {
    expect(ask(graph, query).count).toBe(count);
  });
});

describe('an edge that was imported as undirected', () => {
  // prettier-ignore
  const plain = plainGraph(2, [[0, 'a', 1], [1, 'a', 1]]);
  const graph = toGraph({ ...plain, edges: plain.edges.map((edge) => ({ ...edge, undirected: true })) });

  test.each([
    ['MATCH ()-[r]-() RETURN count(*)', 3],
    ['MATCH ()~[r]~() RETURN count(*)', 3],
    ['MATCH ()-[r]-() RETURN count(DISTINCT r)', 2],
    ['MATCH ()--()--() RETURN count(*)', 2],
    ['MATCH ()-[*]-() RETURN count(*)', 5],
    ['SELECT COUNT(*) MATCH (x)-[]-(y) WHERE x <> y', 2],
    ['SELECT COUNT(*) MATCH (x)-/:a/-(y) WHERE x <> y', 2],
  ])('is one edge: %s counts %i', (query, count) => {
    expect(ask(graph, query).count).toBe(count);
  });
});

test.each([
  ['MATCH (x:Person&!Forum) RETURN x', 10],
  ['FROM GRAPH_TABLE (g MATCH (x:Forum) COLUMNS (x.age))', 2],
  ['MATCH (x:Person:Forum) RETURN x', 0],
  ['MATCH (x:Person) WHERE x.age <> "old" RETURN x', 10],
  ['MATCH (x:Person) WHERE NOT x.age < "old" RETURN x', 0],
  ['MATCH (x:Person) WHERE 20 <= x.age < 30 XOR x.age > 25 RETURN x', 7],
  ['MATCH (x) WHERE NOT x.age IN [] RETURN x', 25],
  ['MATCH (x) WHERE NOT x.age IN [19, null] RETURN x', 0],
  ['MATCH (x:Person) WHERE NOT (x)-[:knows]->() RETURN x', 2],
  ['MATCH (x) WHERE exists((x)-[:follows]->()) AND exists(x.age) RETURN x', 2],
  ['MATCH (x) WHERE size((x)<-[:knows]-()) > 2 RETURN x', 2],
  ['MATCH (x:Person) OPTIONAL MATCH (x)-[:follows]->(y) WITH x, y WHERE y.age IS NULL RETURN x', 8],
  ['MATCH (x:Person) OPTIONAL MATCH p = (x)-[:follows]->() RETURN count(length(p))', 3],
  ['MATCH (x:Person) OPTIONAL CALL (x) { MATCH (x)-[:follows]->() RETURN 1 AS one } RETURN count(one)', 3],
  ['MATCH (x:Forum) CALL { MATCH (x:Reply) RETURN x AS y } RETURN y', 14],
  ['MATCH (x:Forum) CALL { WITH x MATCH (x)-[:contains]->(y) RETURN y LIMIT 2 } RETURN y', 4],
  ['MATCH (x:Forum) RETURN x UNION MATCH (x)-[:moderates]->() RETURN x UNION ALL RETURN 1 AS x', 3],
  ['MATCH ()-[:knows]->(y) WITH collect(DISTINCT y) AS ys UNWIND ys AS y MATCH (y)-[:knows]->() RETURN y', 3],
  ['MATCH (x:Person) RETURN x NEXT MATCH (x)-[:follows]->(y) RETURN y', 3],
  ['MATCH (x:Person) RETURN x LIMIT 5 SKIP 3', 2],
  ['MATCH (x) WHERE x.age IN $ages OR x.age = $some.age OR x.age = $nothing RETURN x', 3],
])('%s counts %i', (query, count) => {
  expect(ask(social, query, { ages: [19, 20], some: { age: 52 }, nothing: null }).count).toBe(count);
});

test('a UNION with nothing after it adds no rows, and says so', () => {
  const { count, warnings } = ask(social, 'MATCH ()-[:knows]->(y) RETURN y UNION ;');
  expect([count, warnings]).toEqual([4, [expect.stringContaining('UNION')]]);
});

// prettier-ignore
test.each([
  ['MATCH (x:Person) WITH x ORDER BY x.age DESC WITH x.age AS age LIMIT 2 RETURN sum(age)', [[97]]],
  ['MATCH (x:Person) WITH x ORDER BY x.age RETURN collect(x.age)[..3]', [[[17, 19, 20]]]],
  ['MATCH (x)-[:knows]->(y) WITH x, y ORDER BY x.age DESC RETURN y, head(collect(x)) ORDER BY y LIMIT 2', [['P4', 'P2'], ['P5', 'P2']]],
  ['MATCH ()-[:knows]->(y) WITH y, count(*) AS n ORDER BY n DESC RETURN y.age, n LIMIT 2', [[45, 5], [52, 3]]],
  ['MATCH ()-[:knows]->(y) WITH y, count(*) AS n ORDER BY n DESC LIMIT 2 WHERE n < 5 RETURN y, n', [['P9', 3]]],
  ['UNWIND [3, 1, 3, 2] AS n RETURN collect(n), collect(DISTINCT n)', [[[3, 1, 3, 2], [3, 1, 2]]]],
  ['UNWIND [3, 1, 2] AS n WITH n LIMIT 2 RETURN sum(n)', [[4]]],
  ['MATCH (x:Forum) RETURN sum(x.age), avg(x.age), collect(x.age), stDev(x.age)', [[0, null, [], 0]]],
  ['MATCH (x:Person) RETURN sum(x.age) / count(*), toFloat(sum(x.age)) / count(*)', [[29, 29.5]]],
  ['MATCH (x:Person) RETURN percentileDisc(x.age, 0.5), percentileCont(x.age, 0.5), percentileDisc(x.age, 0)', [[24, 25.5, 17]]],
  ['UNWIND [2, 4, 4, 4, 5, 5, 7, 9] AS n RETURN stDevP(n), round(stDev(n), 3)', [[2, 2.138]]],
  ['MATCH (x) RETURN labels(x), count(*) ORDER BY count(*) LIMIT 1', [[['Forum'], 2]]],
  ["MATCH (x {age: 24}) RETURN x {.age, n: size([(x)-[:follows]->(y) WHERE y.age > 25 | y])} AS m, count(*)", [[{ age: 24, n: 1 }, 1]]],
  ['MATCH (x {age: 24}) RETURN COLLECT { MATCH (x)-[:knows]->(y) RETURN y.age ORDER BY y.age } AS ages, count(*)', [[[17, 45], 1]]],
  ['MATCH (x:Person) RETURN x.age > 30 AS old, count(*) AS n GROUP BY old ORDER BY n', [[true, 4], [false, 6]]],
])('%s has its table', (query, rows) => {
  expect(ask(social, query).rows).toEqual(rows);
});

const TABLE = 'GRAPH_TABLE (g MATCH (A IS person)-[IS KNOWS]->(b) COLUMNS (a.AGE, B.age AS "other"))';

// prettier-ignore
test.each([
  [`SELECT Other, count(*) FROM ${TABLE} t WHERE t.age > 30 GROUP BY t.other ORDER BY 1`, [[27, 1], [45, 1], [52, 1]]],
  [`FROM ${TABLE} SELECT count(*) WHERE age > 30`, [[3]]],
  [`SELECT max(age) / 4, count(*) FILTER (WHERE age < other) FROM ${TABLE}`, [[9.5, 8]]],
  [`SELECT other, count(*) n FROM ${TABLE} GROUP BY ALL ORDER BY n DESC FETCH FIRST ROW ONLY`, [[45, 5]]],
  [`WITH k AS (SELECT * FROM ${TABLE}) SELECT count(*), count(q.age) FROM k p LEFT JOIN k q ON p.other = q.age`, [[12, 4]]],
])('%s has its table', (query, rows) => {
  expect(ask(social, query).rows).toEqual(rows);
});

test('a key column reads as a property, from which a search can start', async () => {
  const { graph } = await read({
    'nodes.csv': 'id,name\n1,a\n2,b\n10,c\n',
    'edges.csv': 'source,target\n1,2\n2,10\n10,7\n',
  });
  const count = (condition: string) =>
    ['MATCH (x)-->() WHERE ? RETURN x', 'SELECT x MATCH (x)-->() WHERE ?'].map(
      (query) => ask(graph, query.replace('?', condition)).count,
    );
  expect(['x.id = 10', 'x.id > 1', 'x.id IN [1, 2, 3]', 'NOT x.id = 1', "x.id = '1'"].map(count)).toEqual(
    [1, 2, 2, 2, 0].map((n) => [n, n]),
  );
  expect(JSON.stringify(bound(graph, 'MATCH (x {id: 10})-->() RETURN x').select.pattern)).toContain(
    '"keys":["10"]',
  );
});

test.each([
  ['{r: 2.0}', 3.5],
  ['{r: 2}', 3],
  ["{r: 2, s: 'a'}", 3],
])('a number in %s keeps its type', (map, quotient) => {
  expect(ask(social, `WITH ${map} AS m RETURN 7 / m.r AS q, count(*)`).rows).toEqual([[quotient, 1]]);
});

test('a key that is also stored is tested by a kernel, unless some vertex has only the key', async () => {
  const people = 'id:ID(Person),:LABEL\n1,Person\n2,Person\n3,Person\n';
  const query = 'MATCH (x) WHERE x.id >= 2 RETURN count(*)';
  const [{ graph: stored }, { graph: mixed }] = [
    await read({ 'people.csv': people }),
    await read({ 'people.csv': people, 'more.csv': 'id,age\n7,30\n' }),
  ];
  expect([ask(stored, query).count, ask(mixed, query).count]).toEqual([2, 3]);
  expect(JSON.stringify(bound(stored, query).select.pattern)).not.toContain('keyProperty');
});
