import { describe, expect, test } from 'vitest';
import { SHAPE_NAMES, shapedGraph } from '../../bench/shapes.ts';
import type { Answer } from '../../src/answer/answer.ts';
import { relativeError } from '../../src/answer/count.ts';
import { GraphCounter } from '../../src/executor/counter.ts';
import { askSummary } from '../../src/estimator/count.ts';
import { Executor } from '../../src/executor/executor.ts';
import { legsOf } from '../../src/executor/sampling/closures.ts';
import { errorOf } from '../../src/executor/sampling/goal.ts';
import { pairSampler } from '../../src/executor/sampling/pairs.ts';
import { remainderOf } from '../../src/executor/sampling/spine.ts';
import { rowFactors } from '../../src/planner/count.ts';
import type { Total } from '../../src/planner/plan.ts';
import type { Repeat } from '../../src/query/tree.ts';
import { Vectors } from '../../src/traversal/vector.ts';
import { GraphBuilder } from '../../src/graph/builder.ts';
import type { Graph } from '../../src/graph/graph.ts';
import { buildSummary } from '../../src/summary/build.ts';
import { countOf, groupsOf } from '../oracle/count.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';
import { LABELS, randomGraph } from '../oracle/random-graph.ts';
import { randomQuery } from '../oracle/random-query.ts';
import { writeQuery } from '../oracle/write-query.ts';
import { AMPLE, EXACT, hurried, treeOf } from '../executor/options.ts';

const exactly = (graph: Graph, query: string, options = AMPLE) =>
  new GraphCounter(graph).count(treeOf(query, graph.catalog), EXACT, options);

describe('on a chain a million deep', () => {
  const builder = new GraphBuilder();
  for (let v = 1; v < 1_000_000; v++) builder.addEdge(String(v - 1), String(v), 'next');
  const graph = builder.build();

  test('the summary counts the closure', () => {
    const answer = askSummary(buildSummary(graph).summary, treeOf('next+', graph.catalog)).answer();
    expect(answer).toMatchObject({ count: 499_999_500_000, exact: true });
  });

  test.each([
    ['^next*', 500_000_500_000],
    ['(next|^next)+', 1e12],
    ["SELECT COUNT(*) MATCH (x)-/(:next/:next)+/->() WHERE id(x) = '0'", 499_999],
  ])('%s is %i', (query, count) => {
    expect(exactly(graph, query)).toMatchObject({ count, exact: true });
  });

  test('a count above 2^53 is not called exact', () => {
    const { exact, lower, upper } = exactly(graph, 'next+/next+');
    const truth = (1e6 * 999_999 * 999_998) / 6;
    expect([exact, lower < truth, truth < upper, upper / lower < 1.0001]).toEqual([false, true, true, true]);
  });

  test('a time limit stops the work at its next look at the clock', () => {
    let looks = 0;
    const options = { timeLimitMs: 0, isCancelled: () => looks++ < 0 };
    expect(() => exactly(graph, 'next+', options)).toThrow(expect.objectContaining({ code: 'TIMEOUT' }));
    expect(looks).toBe(1);
  });

  test.each([1, 5, 20, 40])('cancelling at look %i stops a kernel, and leaves the counter sound', (last) => {
    const counter = new GraphCounter(graph);
    const count = (query: string, options = AMPLE) =>
      counter.count(treeOf(query, graph.catalog), EXACT, options).count;
    let looks = 0;
    expect(() =>
      count('next+', { ...AMPLE, planning: { condensesAll: last > 5 }, isCancelled: () => ++looks === last }),
    ).toThrow(expect.objectContaining({ code: 'CANCELLED' }));
    expect(looks).toBe(last);
    expect(count("SELECT COUNT(*) MATCH ()-/:next*/->(y) WHERE id(y) = '9'")).toBe(10);
  });
});

describe('past the largest double', () => {
  const graph = toGraph(plainGraph(1, Array(100).fill([0, 'l', 0])));
  const path = Array(200).fill('l').join('/');

  test('a count is refused', () => {
    expect(() => exactly(graph, path)).toThrow(expect.objectContaining({ code: 'LIMIT_EXCEEDED' }));
  });

  test('an estimate is as large as can be said', () => {
    const answer = askSummary(buildSummary(graph).summary, treeOf(path, graph.catalog)).answer();
    expect(answer).toMatchObject({ count: Number.MAX_VALUE, exact: false });
  });

  test('distinct vertices are still counted', () => {
    expect(exactly(graph, `SELECT COUNT(DISTINCT x) MATCH ()-/${path}/->(x)`)).toMatchObject({
      count: 1,
      exact: true,
    });
  });
});

// Here a few vertices are a sparse vector, so hops and closures take the paths that visit only what they touch.
test.each(seeds(4))('the oracle agrees on large sparse random graph %i', (seed) => {
  const dice = new Dice(seed);
  const plain = randomGraph(dice, 1200);
  const island = (v: number, to: number) => Math.min(v - (v % 8) + (to % 8), plain.vertices.length - 1);
  plain.edges = plain.edges
    .slice(0, 2000)
    .map((edge) => ({ ...edge, label: dice.pick(LABELS), target: island(edge.source, edge.target) }));
  const graph = toGraph(plain);
  const counter = new GraphCounter(graph);
  const { summary } = buildSummary(graph);
  for (let round = 0; round < 10; round++) {
    const query = randomQuery(dice, plain, 'PGQL');
    if (query.groupBy?.by === 'key') query.groupBy.by = 'type';
    const fixed = dice.list(
      1,
      dice.pick([1, 5]),
      () => `v${dice.pick([{ source: 0 }, ...plain.edges]).source}`,
    );
    const place = query.places[dice.int(0, query.hops.length - Number(query.closed))];
    if (dice.chance(0.7)) place.where = { op: 'in', property: null, values: fixed };
    const { text, params } = writeQuery(dice, query, 'PGQL');
    const plan = treeOf(text, graph.catalog, params);
    const { count, groups } = counter.count(plan, EXACT, AMPLE);
    const { lower, upper } = askSummary(summary, plan).bounds;
    expect([count, lower <= count, count <= upper], text).toEqual([countOf(plain, query), true, true]);
    if (groups)
      expect(new Map(groups.map(({ key, count }) => [key, count])), text).toEqual(groupsOf(plain, query));
  }
});

describe.each(SHAPE_NAMES)('sampling a %s', (shape) => {
  const graph = shapedGraph(shape, 6000, 1);
  const counter = new GraphCounter(graph);

  test.each([
    ['link+', 0.01],
    ['^tag/link*/^link+', 0.02],
    ['SELECT COUNT(DISTINCT x, y) MATCH (x)-/:link+/->()-[:link]->(y)', 0.02],
  ])('%s stops within %f of the truth, the same for the same seed', (query, maxError) => {
    const sample = () =>
      counter.count(treeOf(query, graph.catalog), { ...EXACT, kind: 'SAMPLE', maxError }, hurried(graph));
    const answer = sample();
    expect(answer).toMatchObject({ method: 'SAMPLE', exact: false });
    expect(relativeError(answer)).toBeLessThanOrEqual(maxError);
    expect(Math.abs(answer.count / exactly(graph, query).count - 1)).toBeLessThan(maxError);
    expect(sample()).toEqual(answer);
  });

  // How many roots a search draws depends on the clock, so its answer is not the same for the same seed.
  test('a closed chain stops within its error', () => {
    const query = 'SELECT COUNT(*) MATCH (x)-[:link]-()-[:link]-(x)';
    const answer = counter.count(
      treeOf(query, graph.catalog),
      { ...EXACT, kind: 'SAMPLE', maxError: 0.1 },
      hurried(graph, Infinity),
    );
    expect(answer).toMatchObject({ method: 'SAMPLE', exact: false });
    expect(relativeError(answer)).toBeLessThanOrEqual(0.1);
    expect(Math.abs(answer.count / exactly(graph, query).count - 1)).toBeLessThan(0.3);
  });

  test('refining reports samples, then counts exactly', () => {
    const reports: Answer[] = [];
    const goal = {
      ...EXACT,
      kind: 'REFINE' as const,
      maxError: 0,
      report: (answer: Answer) => void reports.push(answer),
    };
    expect(counter.count(treeOf('link+', graph.catalog), goal, hurried(graph))).toEqual(
      exactly(graph, 'link+'),
    );
    expect(reports.at(-1)).toMatchObject({ method: 'SAMPLE', confidence: 0.95 });
  });
});

test('only the largest thousand groups are listed', () => {
  const graph = toGraph(
    plainGraph(
      1500,
      Array.from({ length: 1499 }, (_, v) => [v, 'l', v + 1]),
    ),
  );
  const { groups, warnings } = exactly(graph, 'SELECT COUNT(*) MATCH (x)-/:l+/->() GROUP BY id(x)');
  expect([groups?.length, groups?.[0].key, groups?.at(-1)?.count]).toEqual([1000, 'v0', 500]);
  expect(warnings).toEqual(['Only the largest 1000 of 1499 groups are listed.']);
});

describe('with too little time to condense a closure', () => {
  const random = new Dice(1);
  const linked = (size: number, edges: number, target: (source: number) => number) => {
    const builder = new GraphBuilder();
    for (let edge = 0; edge < edges; edge++) {
      const source = random.int(0, size - 1);
      builder.addEdge(String(source), String(target(source)), 'l');
    }
    return builder.build();
  };
  const sampleOn = (graph: Graph, query: string) => {
    const { variables, select } = treeOf(query, graph.catalog);
    const execution = new Executor(graph, {
      vectors: new Vectors(graph),
      variables,
      random: random.random,
      deadline: Infinity,
    });
    const total = execution.planner.total(rowFactors(select, execution.planner.context)) as Total & {
      kind: 'vertices';
    };
    const { start, rest } = remainderOf(execution, total.weight, total.variable);
    const [{ traversal, weight }] = legsOf(execution, rest, start, () => true).legs;
    const sample = pairSampler(execution, [start, traversal.parts[0] as Repeat, weight]);
    let estimate;
    do estimate = sample(2)!;
    while (errorOf(estimate) > 0.25);
    return estimate;
  };
  const giant = linked(20_000, 40_000, () => random.int(0, 19_999));
  const islands = linked(2000, 8000, (source) => source - (source % 100) + random.int(0, 99));

  test.each([
    ['a giant component', giant, 'l+'],
    ['a giant component', giant, '^l/l*/l'],
    ['a giant component', giant, '(l/^l)+'],
    ['a giant component', giant, '(l/l/^l)+'],
    ['a giant component', giant, 'l{2,9}'],
    ['large components that do not meet', islands, 'l+'],
  ])('pairs drawn on %s come close', (_, graph, query) => {
    const { lower, upper, estimate } = sampleOn(graph, query);
    // Twice the width of a 95% interval, since how many are drawn depends on the clock.
    expect(Math.abs(estimate - exactly(graph, query).count)).toBeLessThan(upper - lower);
  });

  test('a vertex is joined to itself only by a cycle', () => {
    // Of the four pairs among the two with edges both in and out, only (1, 2) is joined.
    const graph = toGraph(
      plainGraph(
        4,
        [0, 1, 2].map((v) => [v, 'l', v + 1]),
      ),
    );
    const { lower, upper, estimate } = sampleOn(graph, 'l/l+/l');
    expect(Math.abs(estimate - 1)).toBeLessThan(upper - lower);
    expect(upper).toBeLessThan(2);
  });
});
