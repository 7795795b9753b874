import { beforeEach, describe, expect, test, vi } from 'vitest';
import { shapedGraph } from '../../bench/shapes.ts';
import type { Answer } from '../../src/answer/answer.ts';
import { GraspError } from '../../src/errors.ts';
import { GraphCounter } from '../../src/executor/counter.ts';
import { Executor } from '../../src/executor/executor.ts';
import { Census } from '../../src/executor/sampling/census.ts';
import { refineDistinct } from '../../src/executor/sampling/distinct.ts';
import { Tally } from '../../src/executor/sampling/draws.ts';
import { spanningTreesOf, weighRoots } from '../../src/executor/sampling/importance.ts';
import { sampledGroups } from '../../src/executor/sampling/rows.ts';
import { asSearch, remainderOf } from '../../src/executor/sampling/spine.ts';
import { compileSearch, SearchRun } from '../../src/executor/search-blocks.ts';
import { countedBy } from '../../src/planner/count.ts';
import { seededRandom } from '../../src/traversal/random.ts';
import { Vectors } from '../../src/traversal/vector.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { Interpreter, TooManyRows } from '../oracle/interpreter.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';
import { randomGraph } from '../oracle/random-graph.ts';
import { randomTree } from '../oracle/random-tree.ts';
import { AMPLE, EXACT, hurried, treeOf } from './options.ts';

const STOP = new Error('Seen enough.');

/** The first few answers on the way, with exact work refused. */
function reportsOf(counter, query, isEnough: (reports: Answer[]) => boolean, options = {}) {
  const reports: Answer[] = [];
  const report = (answer: Answer) => {
    if (isEnough([...reports, answer]) && reports.push(answer)) throw STOP;
    reports.push(answer);
  };
  try {
    reports.push(
      counter.count(
        query,
        { ...EXACT, kind: 'SAMPLE', maxError: 0.001, report },
        { ...hurried(counter.graph, Infinity), ...options },
      ),
    );
  } catch (error) {
    if (error !== STOP && !(error instanceof GraspError && error.code === 'TIMEOUT')) throw error;
  }
  return reports;
}

function executionOf(graph, query, seed = 1) {
  return new Executor(graph, {
    vectors: new Vectors(graph),
    variables: query.variables,
    random: seededRandom(seed),
    deadline: Infinity,
    planning: { subtracts: false },
  });
}

function searchOf(graph, pattern: string, prefix = '') {
  const query = treeOf(`${prefix} SELECT COUNT(*) MATCH ${pattern}`, graph.catalog);
  const execution = executionOf(graph, query);
  execution.prepare(query.select);
  const { weight, variable } = execution.planner.total(
    countedBy(query, execution.planner.context).factors,
  ) as never;
  const { start, rest } = remainderOf(execution, weight, variable);
  return { query, execution, start, search: asSearch(rest, variable) };
}

test.each(seeds(6))('guaranteed bounds hold while random trees are sampled, on graph %i', (seed) => {
  const dice = new Dice(seed);
  const plain = randomGraph(dice, 8);
  const graph = toGraph({ ...plain, edges: plain.edges.slice(0, 20) });
  const counter = new GraphCounter(graph);
  for (let round = 0; round < 15; round++) {
    const query = randomTree(dice, graph.catalog);
    let truth;
    try {
      truth = new Interpreter(graph, query, 10_000).count();
    } catch (error) {
      if (error instanceof TooManyRows) continue;
      throw error;
    }
    for (const { count, lower, upper, confidence, exact } of reportsOf(counter, query, () => true, {
      timeLimitMs: 60,
    })) {
      expect(lower <= count && count <= upper, `round ${round}`).toBe(true);
      if (confidence === 1) expect(lower <= truth && truth <= upper, `round ${round}`).toBe(true);
      if (exact) expect(count, `round ${round}`).toBe(truth);
    }
  }
});

describe('a search that draws one neighbour at each step', () => {
  const dice = new Dice(1);
  const graph = toGraph(
    plainGraph(
      30,
      dice.list(260, 260, () => [Math.floor(30 * dice.random() ** 1.5), 'l', dice.int(0, 29)]),
    ),
  );

  test.each([
    '(a)-[:l]->(b)-[:l]->(c)-[:l]->(d), (a)-[:l]->(c), (b)-[:l]->(d), (a)-[:l]->(d)',
    '(a)-[:l]->(b)-[:l]->(c)-[:l]->(d)-[:l]->(e), (c)-[:l]->(a) WHERE ALL_DIFFERENT(a, b, c, d, e)',
  ])('is unbiased on %s', (pattern) => {
    const { query, execution, search, start } = searchOf(graph, pattern);
    const program = compileSearch(execution, search, {
      isLarge: true,
      draws: spanningTreesOf(execution, search, new Map())(false).importance(),
    });
    graph.heap.kernels.seedDraws(12345);
    const tally = new Tally();
    const size = start.ids?.length ?? 30;
    for (let round = 0; round < 3000; round++)
      tally.add(
        graph.heap.kernels.searchEach(
          program.start,
          program.root,
          null,
          start.ids,
          start.values,
          0,
          size,
          null,
        ),
      );
    const truth = new Interpreter(graph, query).count();
    expect(tally.relativeVariance).toBeGreaterThan(0);
    expect(tally.interval!.lower).toBeLessThan(truth);
    expect(tally.interval!.upper).toBeGreaterThan(truth);
    expect(tally.interval!.upper / tally.interval!.lower).toBeLessThan(1.1);
  });
});

describe.each([
  '(a)-[:l]->(b)-[:l]->(c), (a)-[:l]->(c)',
  '(a)-[:l]->(b)-[:l]->(c)<-[:l]-(d)<-[:l]-(a), (c)-[:l]->()',
])('a census of %s', (pattern) => {
  const dice = new Dice(2);
  const skewed = () => Math.floor(400 * dice.random() ** 1.6);
  const graph = toGraph(
    plainGraph(
      400,
      dice.list(2000, 2000, () => [skewed(), 'l', skewed()]),
    ),
  );
  const { query, execution, search, start } = searchOf(graph, pattern);
  const truth = new Interpreter(graph, query, Infinity).count();
  const whole = new SearchRun(execution, search, start, false);
  const roots = weighRoots(execution, search, start, whole.program.known);
  // With this much time, each stage doubles the roots that are done.
  const after = (stages: number) => {
    const census = new Census(execution, whole, roots);
    for (let stage = 0; stage < stages && !census.isDone; stage++) census.advance(1e6);
    return census;
  };

  test('ends with the exact count, under its guaranteed bound', () => {
    expect(after(Infinity).sum).toBe(truth);
    expect(roots.upper).toBeGreaterThanOrEqual(truth);
  });

  test('is right on average part of the way, where its interval holds', () => {
    const samples = dice.list(200, 200, () => after(4));
    const estimates = samples.map((census) => census.estimate());
    expect(samples.filter(({ isDone, sum }) => isDone || sum > truth)).toEqual([]);
    expect(Math.abs(estimates.reduce((sum, { mean }) => sum + mean, 0) / 200 / truth - 1)).toBeLessThan(
      0.015,
    );
    const intervals = estimates.flatMap(({ interval }) => interval ?? []);
    expect(intervals.length).toBeGreaterThan(150);
    expect(
      intervals.filter(({ lower, upper }) => lower <= truth && truth <= upper).length / intervals.length,
    ).toBeGreaterThan(0.95);
  });
});

test.each([
  ['rare hits', (random) => Number(random() < 0.02), 0.02],
  [
    'a log-normal',
    (random) => Math.exp(1.5 * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random())),
    Math.exp(1.125),
  ],
])('the interval of a tally holds on %s', (_, draw, mean) => {
  const random = seededRandom(1);
  const intervals = Array.from({ length: 300 }, () => {
    const tally = new Tally();
    for (let i = 0; i < 1000; i++) tally.add(draw(random));
    return tally.interval ?? [];
  }).flat();
  expect(intervals.length).toBeGreaterThan(250);
  expect(
    intervals.filter(({ lower, upper }) => lower <= mean && mean <= upper).length / intervals.length,
  ).toBeGreaterThan(0.95);
});

test('a pattern that no draw has hit gets guaranteed bounds, not a confident 0', () => {
  const ring = Array.from({ length: 5000 }, (_, v): [number, string, number] => [v, 'l', (v + 1) % 5000]);
  const counter = new GraphCounter(toGraph(plainGraph(5000, ring)));
  const [first] = reportsOf(
    counter,
    treeOf('SELECT COUNT(*) MATCH (a)-[:l]->()-[:l]->()-[:l]->(a)', counter.graph.catalog),
    () => true,
  );
  expect(first).toMatchObject({ count: 0, exact: false, confidence: 1, lower: 0, upper: 5000 });
});

describe('a search that is stopped inside its kernel, and taken up again,', () => {
  /** Stops it at one look at the clock in three, up to 400 times. */
  function interrupted(graph, pattern: string, prefix = '') {
    const { execution, search, start } = searchOf(graph, pattern, prefix);
    const run = new SearchRun(execution, search, start, false);
    const { onTick } = graph.heap;
    const dice = new Dice(1);
    let stops = 0;
    graph.heap.onTick = () => {
      if (stops < 400 && dice.chance(1 / 3)) throw STOP;
    };
    for (let isDone = false; !isDone;) {
      try {
        isDone = run.run(() => true);
      } catch (error) {
        if (error !== STOP) throw error;
        stops++;
      }
    }
    graph.heap.onTick = onTick;
    expect(stops).toBeGreaterThan(0);
    return run.sum;
  }

  test('loses no edge of a closure with a computed condition', () => {
    const size = 3000;
    const chain = Array.from({ length: size - 1 }, (_, v): [number, string, number] => [v, 'r', v + 1]);
    const plain = plainGraph(size, [...chain, [size - 1, 's', 0]]);
    for (const vertex of plain.vertices) vertex.properties = { n: [1] };
    const prefix = 'PATH p AS (x)-[e:r]->(y) WHERE x.n + y.n > 0';
    expect(interrupted(toGraph(plain), '(a)-/:p+/->(b)-[:s]->(a)', prefix)).toBe(1);
  });

  const dice = new Dice(4);
  const skewed = () => Math.floor(300 * dice.random() ** 2);
  const dense = toGraph(
    plainGraph(
      300,
      dice.list(9000, 9000, () => [skewed(), dice.pick(['l', 'l', 'm']), skewed()]),
    ),
  );

  test.each([
    '(a)-[:l]->(b)-[:l]->(c)-[:l]->(a)',
    '(a)-[:l]->(b)-[:l]->(c)<-[:m]-(d)<-[:l]-(a)',
    '(a)-[:l]->(b)-[:l]->(c)-[:m]->(d)-[:l]->(e)-[:m]->(a)',
    '(a)-[:l]->(b)-[:l]->(c)-[:m]->(d), (a)-[:m]->(c), (b)-[:m]->(d), (a)-[:l]->(d)',
    '(a)-[:l]->(b)-[:m]->(c)-/:m{1,2}/->(a) WHERE a <> c',
  ])('counts %s as it does in one go', (pattern) => {
    const query = treeOf(`SELECT COUNT(*) MATCH ${pattern}`, dense.catalog);
    expect(interrupted(dense, pattern)).toBe(new GraphCounter(dense).count(query, EXACT, AMPLE).count);
  });
});

test('a sample that is past its time limit reports no more', () => {
  const counter = new GraphCounter(shapedGraph('hubs', 3000, 1));
  const query = treeOf(
    'SELECT COUNT(DISTINCT a, c) MATCH (a)-[:link]->()<-[:link]-(c)',
    counter.graph.catalog,
  );
  let reports = 0;
  // The clock creeps until the first report, and is then past the limit.
  const began = performance.now();
  let reads = 0;
  const clock = vi
    .spyOn(performance, 'now')
    .mockImplementation(() => began + reads++ / 100 + (reports > 0 ? 1e9 : 0));
  const report = () => {
    if (++reports > 1) throw STOP;
  };
  try {
    expect(() =>
      counter.count(
        query,
        { ...EXACT, kind: 'SAMPLE', maxError: 1e-6, report },
        hurried(counter.graph, Infinity),
      ),
    ).toThrow('time limit');
  } finally {
    clock.mockRestore();
  }
  expect(reports).toBe(1);
});

test.each(['tree', 'hubs'] as const)("a closure's first interval holds 95 times in 100, on %s", (shape) => {
  const counter = new GraphCounter(shapedGraph(shape, 3000, 1));
  const query = treeOf('^tag/link+/tag', counter.graph.catalog);
  const { count } = counter.count(query, EXACT, AMPLE);
  const hasInterval = (reports: Answer[]) => reports.at(-1)!.confidence < 1;
  const first = seeds(100).map((seed) => reportsOf(counter, query, hasInterval, { seed }).at(-1)!);
  expect(first.every(({ confidence }) => confidence === 0.95)).toBe(true);
  expect(first.filter(({ lower, upper }) => lower <= count && count <= upper).length).toBeGreaterThan(94);
});

describe('groups that are too slow', () => {
  const counter = new GraphCounter(shapedGraph('hubs', 3000, 1));
  const TRIANGLE = '(a)-[:link]-(b)-[:link]-(c)-[:link]-(a)';
  const sampled = (text: string, replicates: number) => {
    const query = treeOf(text, counter.graph.catalog);
    let tries = 0;
    // Only the first try at the whole table is refused: the replicates are exact searches too.
    const search = (work, takeBlocks, keepGoing) => (tries++ === 0 ? false : takeBlocks(keepGoing));
    const options = { scheduler: { ...hurried(counter.graph).scheduler, search } };
    const isEnough = (reports: Answer[]) =>
      reports.filter(({ table }) => table!.rows.length > 0).length >= replicates;
    return [reportsOf(counter, query, isEnough, options).at(-1)!, counter.count(query, EXACT, AMPLE)];
  };

  test('by a vertex have exact figures, and a top few says that it was chosen from estimates', () => {
    const [{ table, warnings }, exact] = sampled(
      `SELECT a, COUNT(*) AS n MATCH ${TRIANGLE} GROUP BY a ORDER BY n DESC LIMIT 1`,
      3,
    );
    expect(table).toMatchObject({ exact: false, rows: exact.table!.rows });
    expect(warnings).toEqual([
      expect.stringContaining('are missing'),
      expect.stringContaining('chosen from estimates'),
    ]);
  });

  test('by a value get intervals', () => {
    const [{ table }, exact] = sampled(
      `SELECT length(id(a)) AS digits, COUNT(*) MATCH ${TRIANGLE} GROUP BY digits ORDER BY digits`,
      12,
    );
    expect(table!.exact).toBe(false);
    const [{ values, lower, upper, confidence }] = table!.rows;
    const [digits, truth] = exact.table!.rows[0].values as number[];
    expect([values[0], lower[0], confidence]).toEqual([digits, null, 0.95]);
    // Twice the width of the interval, since how many are drawn depends on the clock.
    expect(Math.abs(Number(values[1]) - truth)).toBeLessThanOrEqual(upper[1]! - lower[1]! + 1);
  });

  test('show null for what a sample cannot tell', () => {
    const sum = 'sum(DISTINCT size(id(a) + id(b)))';
    const [{ table }] = sampled(`MATCH ${TRIANGLE} RETURN count(*), ${sum}, ${sum} + 1`, 3);
    expect(table).toMatchObject({ exact: false, rows: [{ values: [expect.any(Number), null, null] }] });
  });

  test('get no interval of no width from values that never varied', () => {
    const [{ table }] = sampled(
      `SELECT AVG(CASE WHEN id(a) = id(c) THEN 1000000 ELSE 1 END) MATCH ${TRIANGLE}`,
      12,
    );
    const [{ lower, upper, confidence, exact }] = table!.rows;
    expect(exact || confidence === 1 || upper[0]! > lower[0]!).toBe(true);
  });
});

describe('DISTINCT over values', () => {
  const dice = new Dice(3);
  const plain = plainGraph(
    1200,
    dice.list(2400, 2400, () => [dice.int(0, 1199), 'l', dice.int(0, 1199)]),
  );
  // Half of the vertices have no `x`, and all of those share the one value null.
  plain.vertices.forEach(
    (vertex, v) => (vertex.properties = { x: v % 2 ? [dice.int(0, 399)] : [], y: [dice.int(0, 2)] }),
  );
  const graph = toGraph(plain);
  // With the clock stopped, the replicates are few and large on any machine.
  beforeEach(() => {
    const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
    return () => clock.mockRestore();
  });
  const meanOf = (estimate: (seed: number) => number) =>
    dice.list(12, 12, estimate).reduce((sum, value) => sum + value / 12, 0);

  test('is estimated from slices of them, with null as one', () => {
    const query = treeOf('MATCH (a)-[:l]->(b) RETURN DISTINCT a.x, b.y', graph.catalog);
    const mean = meanOf(
      (seed) => [...refineDistinct(executionOf(graph, query, seed), query.select)].at(-1)!.estimate,
    );
    expect(mean / new Interpreter(graph, query, Infinity).count()).toBeCloseTo(1, 1);
  });

  test('counts a hub for certain, since few samples would meet it', () => {
    const edges = dice.list(3000, 3000, (v): [number, string, number] => [v < 2000 ? v + 1 : 0, 'l', v]);
    const starred = plainGraph(3000, edges);
    starred.vertices.forEach((vertex, v) => (vertex.properties = { x: [v] }));
    const withHub = toGraph(starred);
    const query = treeOf('MATCH (a)-[:l]->(b) RETURN DISTINCT a, b.x', withHub.catalog);
    const lasts = seeds(6).map((seed) =>
      [...refineDistinct(executionOf(withHub, query, seed), query.select)].at(-1)!,
    );
    for (const { estimate } of lasts) expect(estimate / 3000).toBeCloseTo(1, 1);
  });

  test('is estimated in each group, and nothing is claimed of another DISTINCT beside it', () => {
    const query = treeOf(
      'MATCH (a)-[:l]->(b) RETURN b.y, count(DISTINCT a.x), count(DISTINCT b.x) ORDER BY b.y',
      graph.catalog,
    );
    const [own, other] = query.select.grouping!.aggregates;
    const mean = meanOf((seed) => {
      const { groups, boundsOf } = [...sampledGroups(executionOf(graph, query, seed), query.select)].at(-1)!;
      const group = [0, 1, 2].find((index) => groups.keyOf(index, 0) === 0)!;
      expect(boundsOf(other, group)).toBeNull();
      return boundsOf(own, group)!.estimate;
    });
    const [, truth] = new GraphCounter(graph).count(query, EXACT, AMPLE).table!.rows[0].values;
    expect(mean / Number(truth)).toBeCloseTo(1, 1);
  });
});
