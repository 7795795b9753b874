// What a count may cost, judged by how often it looks at the clock, which it does once in so much work.
import { expect, test } from 'vitest';
import { GraphCounter } from '../../src/executor/counter.ts';
import { Executor } from '../../src/executor/executor.ts';
import { GraphBuilder } from '../../src/graph/builder.ts';
import { help, sharingScheduler } from '../../src/pool/work-sharing.ts';
import { Graph } from '../../src/graph/graph.ts';
import { Heap } from '../../src/kernels/heap.ts';
import { Vectors } from '../../src/traversal/vector.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';
import { AMPLE, EXACT, treeOf } from './options.ts';

const SIZE = 100_000;
const builder = new GraphBuilder();
for (let v = 0; v < SIZE; v++) {
  for (const gap of [1, 2, 3]) builder.addEdge(String(v), String((v + gap) % SIZE), 'next');
  builder.addEdge(String(v), 'hub', 'in');
}
const graph = builder.build();
const counter = new GraphCounter(graph);

function run(text: string) {
  let looks = 0;
  const answer = counter.count(treeOf(text, graph.catalog), EXACT, {
    ...AMPLE,
    isCancelled: () => ++looks > 5 * SIZE,
  });
  return { ...answer, looks };
}

test.each([
  ['SELECT COUNT(*) MATCH (a)-[:in]->(h), (b)-[:in]->(h), (c)-[:in]->(h)', SIZE ** 3],
  [
    'SELECT COUNT(*) MATCH (a)-[:in]->(h), (b)-[:in]->(h), (c)-[:in]->(h) WHERE ALL_DIFFERENT(a, b, c)',
    SIZE * (SIZE - 1) * (SIZE - 2),
  ],
  ['MATCH (a)-[:in]->(h)<-[:in]-(b), (b)-[:next]->() RETURN count(*)', 3 * SIZE * (SIZE - 1)],
  ['SELECT COUNT(*) MATCH (a)-[:in]->(h), (h)<-[:in]-(b), (b)-/:next+/->(c)', SIZE ** 3],
  ['SELECT COUNT(DISTINCT a, b) MATCH (a)-[:in]->(h)<-[:in]-(b)', SIZE ** 2],
])('%s is counted without listing its matches', (text, count) => {
  expect(run(text)).toMatchObject({ count, exact: true });
});

test('an aggregate on another branch than its key lists no pairs', () => {
  const { table } = run(
    'SELECT a, SUM(length(id(b))) AS n MATCH (a)-[:in]->(h)<-[:in]-(b) GROUP BY a ORDER BY n DESC, a LIMIT 1',
  );
  expect(table!.rows.map(({ values }) => values)).toEqual([
    ['0', 10 + 2 * 90 + 3 * 900 + 4 * 9000 + 5 * 90_000],
  ]);
});

test.each([
  ["SELECT COUNT(*) MATCH (a)-[:next]->(b)-[:next]->(), (b)<-[:next]-()-[:next]->() WHERE id(a) = '7'", 81],
  [
    "SELECT COUNT(*) MATCH (a)-[:next]->(b)-[:next]->(c), (a)-[:next]->(c), (c)-[:next]->()-[:next]->() WHERE id(a) = '7'",
    27,
  ],
])('%s never passes over a label', (text, count) => {
  const scans: string[] = [];
  const { kernels } = graph.heap;
  const plain = { ...kernels };
  for (const name of ['hopDense', 'hopTotal', 'pullRuns', 'listRuns', 'listDegrees', 'dotDegrees'])
    kernels[name] = (...args) => (scans.push(name), plain[name](...args));
  // With the clock still, nothing is ever found to have taken as long as a pass.
  const { now } = performance;
  performance.now = () => 0;
  try {
    expect([run(text).count, scans]).toEqual([count, []]);
  } finally {
    performance.now = now;
    Object.assign(kernels, plain);
  }
});

test('a computed condition in a repeat is tested only where a fixed vertex leads', () => {
  const text =
    "MATCH (a) ((x)-[:next]->(y) WHERE toInteger(id(x)) + toInteger(id(y)) < 20)+ (b) WHERE id(a) = '7' RETURN count(DISTINCT b)";
  // The first count finds out whether the label has cycles.
  run(text);
  const { count, looks } = run(text);
  // 7 leads to 8, 9 and 10, 8 to 11, and 9 to 10.
  expect(count).toBe(4);
  expect(looks).toBeLessThan(50);
});

test('a LIMIT that is reached ends a search', () => {
  const rows = 'SELECT a MATCH (a)-[:next]->(b)-[:next]->(c), (a)-[:next]->(c)';
  const [cut, all] = [run(`${rows} LIMIT 5`), run(rows)];
  expect(cut).toMatchObject({ count: 5, exact: true, warnings: [expect.stringContaining('LIMIT 5')] });
  expect(cut.looks).toBeLessThan(all.looks / 10);
});

test('another thread takes blocks of a search, and the total is the same', () => {
  const helper = new GraphCounter(new Graph(new Heap(graph.heap.memory), graph.data));
  let taken = 0;
  const shared = sharingScheduler(graph.heap, 1, ([offer]) => {
    let looks = 0;
    // It is called away in the middle, so the block in its hand has to be done again.
    help(helper, structuredClone(offer), () => ++looks > 100);
    taken = 'search' in offer ? offer.search.sums.filter((sum) => sum > 0).length : 0;
  });
  const search = (work, takeBlocks, keepGoing) =>
    shared.search(
      work,
      (going) => takeBlocks((forecast) => going({ ...forecast, remainingMs: 1000 })),
      keepGoing,
    );
  const query = treeOf(
    'SELECT COUNT(*) MATCH (a)-[:next]->(b)-[:next]->(c), (a)-[:next]->(c), (b)-[:in]->() WHERE length(id(a)) <= length(id(c)) + 9',
    graph.catalog,
  );
  expect(counter.count(query, EXACT, { ...AMPLE, scheduler: { ...shared, search } }).count).toBe(3 * SIZE);
  expect(taken).toBeGreaterThan(10);
});

test.each([
  ['next/next/next', 27 * SIZE],
  ['SELECT COUNT(*) MATCH ()-/:next{1,2}/->()', 6 * SIZE],
])('another thread takes blocks of the sweep for %s', (text, count) => {
  const helper = new GraphCounter(new Graph(new Heap(graph.heap.memory), graph.data));
  let taken = 0;
  const shared = sharingScheduler(graph.heap, 1, ([offer]) => {
    let looks = 0;
    // It is called away after two blocks, which leaves the rest to the owner.
    help(helper, structuredClone(offer), () => ++looks > 1);
    taken += looks;
  });
  const sweep = (work, take) =>
    shared.sweep(work, (going) => take((forecast) => going({ ...forecast, remainingMs: 1000 })));
  const options = { ...AMPLE, scheduler: { ...shared, sweep } };
  expect(counter.count(treeOf(text, graph.catalog), EXACT, options).count).toBe(count);
  expect(taken).toBe(2);
});

test('a regular expression that backtracking would never finish is answered', () => {
  const plain = plainGraph(1, []);
  plain.vertices[0].properties = { name: [`${'a'.repeat(5000)}!`] };
  const one = toGraph(plain);
  const query = treeOf("MATCH (x) WHERE x.name =~ '(a+)+b' RETURN count(*)", one.catalog);
  expect(new GraphCounter(one).count(query, EXACT, AMPLE)).toMatchObject({ count: 0, exact: true });
});

test('a count by label lists no edge', () => {
  const { table, looks } = run('MATCH ()-[r]->() RETURN type(r), count(r)');
  expect(table!.rows.map(({ values }) => values)).toEqual([
    ['next', 3 * SIZE],
    ['in', SIZE],
  ]);
  expect(looks).toBeLessThan(20);
});

test('a closure that only one vertex starts has no cycle at the vertices that it reaches', () => {
  const edges = [[0, 'p', 1], ...Array.from({ length: 200 }, (_, v) => [v, 'q', v])];
  const sparse = toGraph(plainGraph(200, edges as never));
  expect(
    new GraphCounter(sparse).count(
      treeOf('SELECT COUNT(*) MATCH (y)-/:p+/->(y)', sparse.catalog),
      EXACT,
      AMPLE,
    ).count,
  ).toBe(0);
});

test('lists inside a list cannot fill the memory', () => {
  expect(() => run('RETURN max(size([i IN range(1, 2000) | range(1, 2000)]))')).toThrow(
    expect.objectContaining({ code: 'LIMIT_EXCEEDED' }),
  );
});

test('whom trails with no arrow reach is found without listing them', () => {
  const all = Array.from({ length: 60 * 60 }, (_, i): [number, string, number] => [
    i % 60,
    'l',
    Math.floor(i / 60),
  ]);
  const dense = toGraph(
    plainGraph(
      60,
      all.filter(([source, , target]) => source !== target),
    ),
  );
  const query = treeOf("MATCH (a)-[:l*]-(b) WHERE id(a) = 'v0' RETURN count(DISTINCT b)", dense.catalog);
  let looks = 0;
  expect(
    new GraphCounter(dense).count(query, EXACT, { ...AMPLE, isCancelled: () => ++looks > 50 }).count,
  ).toBe(60);
});

test('an EXISTS that was cut short is not remembered as false', () => {
  const query = treeOf(
    'MATCH (a) WHERE EXISTS { MATCH (x)-[:next]->(y) WHERE toInteger(id(x)) + toInteger(id(y)) = 199997 } OR size(id(a)) > 9 RETURN count(*)',
    graph.catalog,
  );
  let exists;
  JSON.stringify(query.select, (_, node) => ((exists ??= node?.kind === 'exists' ? node : undefined), node));
  const execution = new Executor(graph, {
    vectors: new Vectors(graph),
    variables: query.variables,
    deadline: Infinity,
    random: Math.random,
    hypernodeOf: null,
  });
  execution.prepare(query.select);
  const holds = execution.compile(exists, execution.newRow(), []);
  expect(execution.within(-1, holds)).toBe(null);
  expect(holds()).toBe(true);
});
