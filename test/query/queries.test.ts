import { describe, expect, test } from 'vitest';
import { GraphCounter } from '../../src/count/graph/counter.ts';
import { GraphBuilder } from '../../src/graph/builder.ts';
import type { Graph } from '../../src/graph/graph.ts';
import { sequence } from '../../src/query/path.ts';
import { planQuery } from '../../src/query/plan-query.ts';
import { printPath } from '../../src/query/print.ts';
import { AMPLE, EXACT } from '../count/allowances.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';
import { SOCIAL } from '../oracle/social.ts';

const social = toGraph(SOCIAL);
const answer = (graph: Graph, query: string, params = {}) =>
  new GraphCounter(graph).count(planQuery(query, graph.catalog, params), EXACT, AMPLE);
const withLabels = (labels: string[]) =>
  toGraph(
    plainGraph(
      2,
      labels.map((label) => [0, label, 1]),
    ),
  );
const pathOf = (query: string, { catalog }: Graph) =>
  printPath(sequence(planQuery(query, catalog).parts), catalog);

test.each([
  ['() -[:l]-> ()', 'l'],
  ['() -[:l?]-> ()', 'l?'],
  ['() -/:l+/-> ()', 'l+'],
  ['() -/:l*/-> ()', 'l*'],
  ['() -[:l1|l2]-> ()', 'l1|l2'],
  ['() -[:l1]-> () <-[:l2]- ()', 'l1/^l2'],
  ['() -[:l1]-> () -[:l2]-> ()', 'l1/l2'],
  ['() <-[:l1]- () <-[:l2]- ()', '^l1/^l2'],
  ['() <-[:l1]- () -[:l2]-> ()', '^l1/l2'],
  ['(x0)-[:producer]->()<-[:paymentAccepted]-(x1)', 'producer/^paymentAccepted'],
  ['(x0)-[:totalVotes]->()<-[:price]-(x1)', 'totalVotes/^price'],
  ['(x0)-[:jobTitle]->()<-[:keywords]-(x1)', 'jobTitle/^keywords'],
  ['(x0)<-[:title]-()-[:performedIn]->(x1)', '^title/performedIn'],
  ['(x0)-[:artist]->()<-[:employee]-(x1)', 'artist/^employee'],
  ['(x0)-[:follows]->()<-[:editor]-(x1)', 'follows/^editor'],
])("the paper's SELECT COUNT(*) MATCH %s is %s", (pattern, path) => {
  expect(pathOf(`SELECT COUNT(*) MATCH ${pattern}`, withLabels(path.match(/\w+/g)!))).toBe(path);
});

test.each([
  ['a/b|c', 'a/b|c'],
  ['a/(b|c)', 'a/(b|c)'],
  ['^a/b', '^a/b'],
  ['^(a/b+)', '^b+/^a'],
  ['^^a', 'a'],
  ['(a+)?', 'a*'],
  ['a{1,}', 'a+'],
  ['a{,1}', 'a?'],
  [' a { 2 , 3 } # a comment', 'a{2,3}'],
  ['!(a|b|match|path|select)', 'c'],
  ['match/path+', 'match/path+'],
  ['select | path', 'path|select'],
  ['select*', 'select*'],
  ['match{2}', 'match{2}'],
  ['select count(*) from g match (x)-[e IS a]->(y);', 'a'],
  ['SELECT COUNT(*) MATCH (y)-[:b]->(z), (x)-[:a]->(y)', 'a/b'],
  ['SELECT COUNT(*) FROM MATCH (x)-[:a]->(y), MATCH (z)-[:b]->(y)', 'a/^b'],
  ['SELECT COUNT(*) MATCH ()-/:a+/-()', '(^a|a)+'],
  ['PATH ab AS ()-[:a]->()-[:b]->() SELECT COUNT(*) MATCH ()<-/:ab*/-()', '(^b/^a)*'],
  ['SELECT (COUNT(*) AS ?n) { ?x :a [ :b ?z ] }', 'a/b'],
  ['select (count(?x) as ?n) where { ?y :b ?z . ?x ^<a> ?y }', '^a/b'],
])('%s reads as %s', (query, path) => {
  expect(pathOf(query, withLabels(['a', 'b', 'c', 'match', 'path', 'select']))).toBe(path);
});

test.each(['works at', 'a`b', 'a/b', 'http://example.org/p#q', 'größe', '__proto__', '7', 'match'])(
  'the label %s is printed so that it reads back',
  (label) => {
    const graph = withLabels([label]);
    expect(answer(graph, pathOf(`\`${label.replaceAll('`', '``')}\``, graph)).count).toBe(1);
  },
);

test.each([
  ['SELECT COUNT(*) MATCH ()-->()', 37],
  ['SELECT COUNT(*) MATCH ()-[]-()', 74],
  ['SELECT COUNT(*) MATCH (x:Forum|Reply)', 9],
  ["SELECT COUNT(*) MATCH (x) WHERE type(x) <> 'Person'", 15],
  ['SELECT COUNT(*) MATCH (x) WHERE NOT x.age > 30', 6],
  ['SELECT COUNT(*) MATCH (x) WHERE NOT (x.age > 30 AND x.age IS NOT NULL)', 21],
  ['SELECT COUNT(*) MATCH (x) WHERE x.age < 20 OR x.age > 40 AND x.age < 50', 3],
  ['SELECT COUNT(*) MATCH (x)-[:knows]->(y) WHERE NOT (x.age < 30 OR y.age < 30)', 2],
  ['SELECT COUNT(*) MATCH (x) WHERE x.age < 1e999', 10],
  ['PATH person AS (x:Person) SELECT COUNT(*) MATCH (x)-/:person/->(x)', 10],
  ['PATH stay AS (x) SELECT COUNT(*) MATCH (x)-/:stay/->(x)', 25],
  ['SELECT (COUNT(*) AS ?n) { :P2 :knows+ :P9 }', 1],
  ['SELECT (COUNT(*) AS ?n) { :P2 :knows* :P2 }', 1],
  ['SELECT (COUNT(*) AS ?n) { ?x :age 19 }', 1],
  ['SELECT (COUNT(*) AS ?n) { ?x !() ?y }', 37],
  ['SELECT (COUNT(*) AS ?n) { ?e_b :knows _:b }', 11],
  ['SELECT (COUNT(DISTINCT *) AS ?n) { ?x :authors/^:authors ?y }', 11],
  ['SELECT (COUNT(DISTINCT *) AS ?n) { ?x :authors ?y } VALUES ?y { :P3 :P1 }', 3],
  ['SELECT (COUNT(DISTINCT *) AS ?n) { :P6 :follows/:knows :P4 }', 1],
  ['SELECT (COUNT(DISTINCT *) AS ?n) { ?x :knows [] ; :age ?age }', 8],
])('%s counts %i', (query, count) => {
  expect(answer(social, query).count).toBe(count);
});

describe('a property with several values', () => {
  const plain = plainGraph(4, []);
  [['a'], ['a', 'b', 'a'], ['b', 1], []].forEach((tags, v) => (plain.vertices[v].properties = { tags }));
  const graph = toGraph(plain);

  test.each([
    ["x.tags = 'a'", 2],
    ["x.tags <> 'a'", 2],
    ["NOT x.tags = 'a'", 1],
    ["x.tags = 'a' AND NOT x.tags = 'a'", 0],
    ["x.tags = 'a' AND x.tags = 'b'", 1],
    ["x.tags NOT IN ('a', 1)", 0],
    ['NOT x.tags = 2', 1],
  ])('meets %s at %i vertices', (condition, count) => {
    expect(answer(graph, `SELECT COUNT(*) MATCH (x) WHERE ${condition}`).count).toBe(count);
  });

  test('puts a vertex once in the group of each', () => {
    const { groups } = answer(graph, 'SELECT COUNT(*) MATCH (x) GROUP BY x.tags');
    expect(groups?.map(({ key, count }) => [key, count])).toEqual([
      ['a', 2],
      ['b', 2],
      [1, 1],
      [null, 1],
    ]);
  });

  test('cannot be bound in SPARQL', () => {
    expect(() => answer(graph, 'SELECT (COUNT(*) AS ?n) { ?x :tags ?t }')).toThrow('several values');
  });
});

describe('on RDF', () => {
  const builder = new GraphBuilder();
  builder.prefixes.set('ex', 'http://example.org/');
  builder.addEdge('http://example.org/a', 'http://example.org/b', 'http://example.org/knows');
  builder.addEdge('http://example.org/a', 'http://example.org/b', 'http://example.org/name');
  builder.addEdge('http://example.org/a', 'http://example.org/b', 'http://example.com/name');
  builder.addType(builder.vertex('http://example.org/a'), 'http://example.org/Person');
  const graph = builder.build();

  test.each([
    'knows',
    'ex:knows',
    '<http://example.org/knows>',
    "SELECT COUNT(*) MATCH (x:Person)-[:ex:name]->() WHERE id(x) = 'ex:a'",
    'SELECT (COUNT(*) AS ?n) { ex:a a ex:Person ; ex:knows ?y }',
    'PREFIX e: <http://example.org/> SELECT (COUNT(*) AS ?n) { ?x e:knows+ e:b }',
    'BASE <http://example.org/> SELECT (COUNT(*) AS ?n) { <a> <name> ?y }',
    'SELECT # counts what we match\n (COUNT(*) AS ?n) { ?x ex:knows ?y }',
  ])('%s finds the edge', (query) => {
    expect(answer(graph, query).count).toBe(1);
  });

  test('a local name with two meanings is refused', () => {
    expect(() => answer(graph, 'name')).toThrow(
      expect.objectContaining({
        code: 'BAD_ARGUMENT',
        suggestion: expect.stringContaining('<http://example.com/name>'),
      }),
    );
  });
});

test.each([
  ['knws+', 'The graph has no label "knws". Did you mean "knows"?'],
  ['SELECT COUNT(*) MATCH (:person)', 'The graph has no type "person". Did you mean "Person"?'],
  [
    'SELECT COUNT(*) MATCH (x) WHERE x.agee > 1',
    'The graph has no vertex property "agee". Did you mean "age"?',
  ],
  [
    "SELECT COUNT(*) MATCH (x) WHERE x.age = '19'",
    '"age" holds number values, which never compare with "19".',
  ],
])('%s matches nothing, with a warning', (query, warning) => {
  expect(planQuery(query, social.catalog).warnings).toEqual([warning]);
  expect(answer(social, query).count).toBe(0);
});

describe.each([
  ['PGQL', 'SELECT COUNT(*) MATCH (x)-[:knows]->() WHERE id(x) = $key'],
  ['SPARQL', 'SELECT (COUNT(*) AS ?n) { $key :knows ?y }'],
])('a parameter in %s', (_, query) => {
  test.each([
    ['P2', 2],
    ["P2' OR id(x) = 'P1", 0],
    ['P2> :knows ?y . ?y :knows <P4', 0],
    ['$key', 0],
    ['?x', 0],
  ])('with the value %s is a key, never query text', (key, count) => {
    expect(answer(social, query, { key }).count).toBe(count);
  });

  test.each([[null], [['P2']], [{}], [NaN]])('may not be %j', (key) => {
    expect(() => answer(social, query, { key })).toThrow(expect.objectContaining({ code: 'BAD_ARGUMENT' }));
  });
});
