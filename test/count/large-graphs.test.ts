import { describe, expect, test } from 'vitest';
import { SHAPE_NAMES, shapedGraph } from '../../bench/shapes.ts';
import { relativeError, type Answer } from '../../src/count/answer.ts';
import { GraphCounter } from '../../src/count/graph/counter.ts';
import { guessClosure } from '../../src/count/graph/guess.ts';
import { problemOf, trimmed } from '../../src/count/graph/problem.ts';
import { Session } from '../../src/count/graph/session.ts';
import { askSummary } from '../../src/count/summary/count.ts';
import { GraphBuilder } from '../../src/graph/builder.ts';
import type { Graph } from '../../src/graph/graph.ts';
import { planQuery } from '../../src/query/plan-query.ts';
import type { Repeat } from '../../src/query/plan.ts';
import { buildSummary } from '../../src/summary/build.ts';
import { Vectors } from '../../src/traversal/vector.ts';
import { Walker } from '../../src/traversal/walker.ts';
import { countOf, groupsOf } from '../oracle/count.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';
import { LABELS, randomGraph } from '../oracle/random-graph.ts';
import { randomQuery } from '../oracle/random-query.ts';
import { writeQuery } from '../oracle/write-query.ts';
import { AMPLE, EXACT, hurried } from './allowances.ts';

const exactly = (graph: Graph, query: string, allowance = AMPLE) =>
  new GraphCounter(graph).count(planQuery(query, graph.catalog), EXACT, allowance);

describe('on a chain a million deep', () => {
  const builder = new GraphBuilder();
  for (let v = 1; v < 1_000_000; v++) builder.addEdge(String(v - 1), String(v), 'next');
  const graph = builder.build();

  test('the summary counts the closure', () => {
    const answer = askSummary(buildSummary(graph).summary, planQuery('next+', graph.catalog)).answer();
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
    const allowance = { timeLimitMs: 0, isCancelled: () => looks++ < 0 };
    expect(() => exactly(graph, 'next+', allowance)).toThrow(expect.objectContaining({ code: 'TIMEOUT' }));
    expect(looks).toBe(1);
  });

  test.each([1, 5, 20, 40])('cancelling at look %i stops a kernel, and leaves the counter sound', (last) => {
    const counter = new GraphCounter(graph);
    const count = (query: string, allowance = AMPLE) =>
      counter.count(planQuery(query, graph.catalog), EXACT, allowance).count;
    let looks = 0;
    expect(() => count('next+', { ...AMPLE, isCancelled: () => ++looks === last })).toThrow(
      expect.objectContaining({ code: 'CANCELLED' }),
    );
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
    const answer = askSummary(buildSummary(graph).summary, planQuery(path, graph.catalog)).answer();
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
    const plan = planQuery(text, graph.catalog, params);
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
    ['SELECT COUNT(*) MATCH (x)-[:link]-()-[:link]-(x)', 0.3],
  ])('%s stops within %f of the truth, the same for the same seed', (query, maxError) => {
    const sample = () =>
      counter.count(planQuery(query, graph.catalog), { ...EXACT, kind: 'SAMPLE', maxError }, hurried(graph));
    const answer = sample();
    expect(answer).toMatchObject({ method: 'SAMPLE', exact: false });
    expect(relativeError(answer)).toBeLessThanOrEqual(maxError);
    expect(Math.abs(answer.count / exactly(graph, query).count - 1)).toBeLessThan(maxError);
    expect(sample()).toEqual(answer);
  });

  test('refining reports samples, then counts exactly', () => {
    const reports: Answer[] = [];
    const goal = {
      kind: 'REFINE' as const,
      maxError: 0,
      report: (answer: Answer) => void reports.push(answer),
    };
    expect(counter.count(planQuery('link+', graph.catalog), goal, hurried(graph))).toEqual(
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
  const guessOn = (graph: Graph, query: string) => {
    const walker = new Walker(graph, new Vectors(graph));
    const session = new Session(walker, random.random, Infinity);
    const { start, parts, end } = trimmed(session, problemOf(session, planQuery(query, graph.catalog)), true);
    return guessClosure(session, start, parts[0] as Repeat, end);
  };
  const giant = linked(20_000, 40_000, () => random.int(0, 19_999));
  const smallTrees = linked(20_000, 15_000, (source) => (source >> 1) + 1e6 * Number(source < 2000));

  test.each([
    ['a giant component', giant, 'l+'],
    ['a giant component', giant, '^l/l*/l'],
    ['small trees', smallTrees, 'l*'],
    ['small trees', smallTrees, 'l/^l+'],
  ])('the guess on %s is within a tenth', (_, graph, query) => {
    expect(Math.abs(guessOn(graph, query)! / exactly(graph, query).count - 1)).toBeLessThan(0.1);
  });

  test('there is no guess where large components do not meet', () => {
    const islands = linked(50_000, 200_000, (source) => source - (source % 100) + random.int(0, 99));
    expect(guessOn(islands, 'l+')).toBeNull();
  });
});
