import { expect, test } from 'vitest';
import { GraphCounter } from '../../src/executor/counter.ts';
import { GraphBuilder } from '../../src/graph/builder.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { Interpreter } from '../oracle/interpreter.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';
import { AMPLE, EXACT, shuffled, treeOf } from './options.ts';

const VALUES = [[], [0], [-0], [1], [1.5], ['1'], ['a'], [true], [new Date(1)], [1, 2], ['a', 'b']];

function graphOf(dice: Dice) {
  const edges = Array.from({ length: 16 }, () => [dice.int(0, 11), 'l', dice.int(0, 11)]);
  const plain = plainGraph(12, edges as [number, string, number][]);
  for (const vertex of plain.vertices) {
    vertex.types = dice.chance(0.7) ? ['T'] : [];
    vertex.properties = {
      n: dice.pick([[], [0], [1], [2]]),
      s: dice.pick([[], ['a'], ['b']]),
      any: dice.pick(VALUES),
    };
  }
  return toGraph(plain);
}

const QUERIES = [
  'MATCH (a), (b) WHERE a.n = b.n RETURN count(*)',
  'MATCH (a:T), (b:T) WHERE a.any = b.any RETURN count(*)',
  'MATCH (a), (b) WHERE a.n = b.any AND a <> b RETURN count(*)',
  'MATCH (a), (b) WHERE a.n + 1 = b.n AND b.s = a.s RETURN count(*)',
  'MATCH (a), (b) WHERE [a.n, a.s] = [b.n, b.s] RETURN count(*)',
  'MATCH (a), (b) WHERE a.n / 0.0 = b.n / 0.0 RETURN count(*)',
  'MATCH (a), (b) WHERE a.s = b.s AND a.n < b.n RETURN count(*)',
  'MATCH (a), (b), (c) WHERE a.n = b.n AND b.s = c.s RETURN count(*)',
  'MATCH (a), (b), (c) WHERE a.n + b.n = c.n RETURN count(*)',
  'MATCH (a)-[:l]->(x), (b)-[:l]->(y)-[:l]->() WHERE x.n = y.n RETURN count(*)',
  'MATCH (a)-[:l]->(x) MATCH (b)-[:l]->(y) WHERE a.s = b.s AND x.n = y.n RETURN count(*)',
  'MATCH (a), (b) WHERE a.n = b.n RETURN id(a) AS x, id(b) AS y, count(*) ORDER BY x, y',
  'MATCH (a), (b) WHERE a.s = b.s RETURN id(a) AS x, count(*), sum(b.n) ORDER BY x',
  'MATCH (a), (b) WHERE a.s = b.s RETURN count(DISTINCT b.n)',
  'MATCH (a) WHERE NOT EXISTS { MATCH (b:T)-[:l]->() WHERE b.n = a.n + 1 } RETURN count(*)',
  'MATCH (a) OPTIONAL MATCH (b:T) WHERE b.any = a.any RETURN count(b)',
  'MATCH (a), (b) WHERE COUNT { (a)-[:l]->() } = COUNT { (b)<-[:l]-() } RETURN count(*)',
  "UNWIND [1, 1, null, 'a', 1.5, [1, 2]] AS wanted MATCH (b {any: wanted})-[:l]->() RETURN count(*)",
  'SELECT COUNT(*) MATCH (a), (b) WHERE a.n = b.n AND a.any = b.any',
  'SELECT (COUNT(*) AS ?count) { ?a :n ?x . ?b :n ?y FILTER(?x = ?y) }',
];

test.each(seeds(8))(
  'equalities join as the interpreter lists them, under three plans, on graph %i',
  (seed) => {
    const graph = graphOf(new Dice(seed));
    const counter = new GraphCounter(graph);
    for (const text of QUERIES) {
      const query = treeOf(text, graph.catalog);
      const interpreter = new Interpreter(graph, query, 200_000);
      const [count, table] = [interpreter.count(), interpreter.table()];
      for (const options of [AMPLE, shuffled(seed), shuffled(seed + 100)]) {
        const answer = counter.count(query, EXACT, options);
        expect(answer, text).toMatchObject({ count, exact: true });
        expect(
          answer.table!.rows.map(({ values }) => values),
          text,
        ).toEqual(table);
      }
    }
  },
);

const SIZE = 100_000;
const builder = new GraphBuilder();
for (let v = 0; v < SIZE; v++) {
  const vertex = builder.vertex(String(v));
  builder.vertexProperties.add(vertex, 'half', v % 2);
  builder.vertexProperties.add(vertex, 'name', `n${v >> 1}`);
}
const large = builder.build();

test.each([
  ['MATCH (a), (b) WHERE a.half = b.half RETURN count(*)', SIZE ** 2 / 2],
  ['MATCH (a), (b) WHERE a.half = b.half AND a <> b RETURN count(*)', SIZE ** 2 / 2 - SIZE],
  ['MATCH (a), (b) WHERE a.name = b.name AND a.half < b.half RETURN count(*)', SIZE / 2],
  [
    'MATCH (a) WHERE EXISTS { MATCH (b) WHERE b.name = a.name AND b.half > a.half } RETURN count(*)',
    SIZE / 2,
  ],
  ["UNWIND range(1, 20000) AS i MATCH (b {name: 'n' + i}) RETURN count(*)", 40_000],
])('%s tries no more than a few pairs for each vertex', (text, count) => {
  let looks = 0;
  // It looks at the clock once in so much work.
  const options = { ...AMPLE, isCancelled: () => ++looks > SIZE / 10 };
  const answer = new GraphCounter(large).count(treeOf(text, large.catalog), EXACT, options);
  expect(answer).toMatchObject({ count, exact: true });
});

/** Each vertex has `n` = its number, and edges to the next four. */
function ring(size: number) {
  const edges = Array.from({ length: 4 * size }, (_, e) => [e >> 2, 'l', ((e >> 2) + 1 + (e % 4)) % size]);
  const plain = plainGraph(size, edges as [number, string, number][]);
  plain.vertices.forEach((vertex, v) => (vertex.properties = { n: [v], half: [v % 2], zero: [0] }));
  const graph = toGraph(plain);
  return (text: string) => new GraphCounter(graph).count(treeOf(text, graph.catalog), EXACT, AMPLE);
}

test('a key that is refused where another condition has failed leaves the count alone', () => {
  const text = 'MATCH (a), (b) WHERE b.n <= a.zero AND a.zero = b.n * 9007199254740991 RETURN count(*)';
  expect(ring(500)(text).count).toBe(500);
});

test('walks are followed before any vertex is looked up', () => {
  const text = 'MATCH (a)-[rs:l*1..3]->(b) WHERE a.half = b.half AND size(rs) > 1 RETURN count(*)';
  const { count, plan } = ring(2000)(text);
  expect(count).toBe((2000 * (4 ** 2 + 4 ** 3)) / 2);
  expect(JSON.stringify(plan)).not.toContain('probes');
});
