import { describe, expect, test } from 'vitest';
import type { Answer, Method } from '../../src/answer/answer.ts';
import { GraphCounter, timeout } from '../../src/executor/counter.ts';
import { answerQuery, refineQuery, type Sources } from '../../src/count/methods.ts';
import { GraspError } from '../../src/errors.ts';
import { startingWhere } from '../../src/query/start.ts';
import { buildSummary } from '../../src/summary/build.ts';
import { toGraph } from '../oracle/plain-graph.ts';
import { SOCIAL } from '../oracle/social.ts';
import { AMPLE, treeOf } from '../executor/options.ts';

const graph = toGraph(SOCIAL);
const { summary } = buildSummary(graph);
/** The pairs of `(knows|follows)+`, spelt so that a summary bounds them loosely. */
const COMPOUND = '(knows|follows|knows/follows)+';

async function ask(query: string, method: Method, sources: Partial<Sources> = {}, maxError = 0.01) {
  const plan = treeOf(query, graph.catalog);
  const onGraph: Sources['graph'] = async (goal) =>
    new GraphCounter(graph).count(plan, { ...goal, maxRows: 100 }, AMPLE);
  return answerQuery({ summary, graph: onGraph, ...sources }, plan, method, maxError);
}

function sampled(lower: number, upper: number): Answer {
  const count = (lower + upper) / 2;
  return {
    count,
    lower,
    upper,
    exact: false,
    confidence: 0.95,
    method: 'SAMPLE',
    warnings: [],
    groups: null,
    table: null,
    plan: null,
    notes: [],
  };
}

/** A graph that reports these answers, then fails. */
function failing(error: Error, ...reports: Answer[]): Sources['graph'] {
  return async ({ report }) => {
    reports.forEach(report);
    throw error;
  };
}

describe('AUTO', () => {
  test.each([
    ['knows+', 0, 'SUMMARY'],
    [COMPOUND, 0.01, 'EXACT'],
    [COMPOUND, 10, 'SUMMARY'],
    ['SELECT COUNT(*) MATCH (x)-[:knows]->() GROUP BY type(x)', 0, 'SUMMARY'],
    ['SELECT COUNT(*) MATCH (x)-[:knows]->() GROUP BY id(x)', 10, 'EXACT'],
  ])('answers %s within %f by %s', async (query, maxError, method) => {
    expect((await ask(query, 'AUTO', {}, maxError)).method).toBe(method);
  });

  test.each([
    ['the summary, if nothing was reported', [], { method: 'SUMMARY', confidence: 1 }],
    [
      'the last report',
      [sampled(16, 30), sampled(20, 24)],
      { count: 22, lower: 20, upper: 24, confidence: 0.95 },
    ],
    ["a report cut to the summary's bounds", [sampled(0, 40)], { lower: 15, upper: 40, confidence: 0.95 }],
    ["the summary's bounds, if a report misses them", [sampled(2, 4)], { lower: 15, confidence: 1 }],
  ])('out of time, gives %s', async (_, reports, answer) => {
    expect(await ask(COMPOUND, 'AUTO', { graph: failing(timeout(1), ...reports) })).toMatchObject({
      ...answer,
      exact: false,
      warnings: [expect.stringContaining('The time ran out')],
    });
  });

  test("out of time with no interval yet, gives the sample's count within the summary's interval", async () => {
    const early = { ...sampled(12, Number.MAX_VALUE), count: 20, confidence: 1 };
    const aside = {
      verdict: () => ({ bounds: sampled(10, 50), answer: null }),
      estimate: () => sampled(10, 50),
    };
    const answer = await ask(COMPOUND, 'AUTO', { aside, graph: failing(timeout(1), early) });
    expect(answer).toMatchObject({ count: 20, lower: 12, upper: 50, confidence: 0.95, exact: false });
  });

  test("does not lend the summary's guarantee to a sampled lower bound", async () => {
    const aside = { verdict: async () => null, estimate: () => ({ ...sampled(10, 50), confidence: 1 }) };
    const early = { ...sampled(18, Number.MAX_VALUE), count: 20 };
    const answer = await ask(COMPOUND, 'AUTO', { aside, graph: failing(timeout(1), early) });
    expect(answer).toMatchObject({ count: 20, lower: 10, upper: 50, confidence: 1 });
  });

  test('out of time with no summary, claims nothing', async () => {
    const answer = await ask(COMPOUND, 'AUTO', { summary: null, graph: failing(timeout(1)) });
    expect(answer).toMatchObject({ exact: false, lower: 0, upper: Number.MAX_VALUE });
  });

  test.each([0.01, 10])('with only a summary, answers from it and says so, within %f', async (maxError) => {
    expect(await ask(COMPOUND, 'AUTO', { graph: null }, maxError)).toMatchObject({
      method: 'SUMMARY',
      warnings: [expect.stringContaining('only the summary')],
    });
  });

  test('with only a summary, has no warning for an exact answer', async () => {
    expect(await ask('knows+', 'AUTO', { graph: null })).toMatchObject({
      count: 15,
      exact: true,
      warnings: [],
    });
  });
});

test.each([
  ['EXACT', 'GRAPH_NOT_LOADED', { graph: null }],
  ['SAMPLE', 'GRAPH_NOT_LOADED', { graph: null }],
  ['SUMMARY', 'NOT_FOUND', { summary: null }],
  ['PAPER', 'NOT_FOUND', { summary: null }],
  ['EXACT', 'TIMEOUT', { graph: failing(timeout(1)) }],
  ['AUTO', 'CANCELLED', { graph: failing(new GraspError('CANCELLED', 'Stopped.')) }],
] as const)('%s fails with %s', async (method, code, sources) => {
  await expect(ask(COMPOUND, method, sources)).rejects.toMatchObject({ code });
});

test('refining passes on only the answers that are narrower', async () => {
  const widths: number[] = [];
  const onGraph: Sources['graph'] = async ({ report }) => {
    [sampled(16, 30), sampled(15, 33), sampled(20, 24)].forEach(report);
    return { ...sampled(22, 22), exact: true, confidence: 1 };
  };
  await refineQuery({ summary, graph: onGraph }, treeOf(COMPOUND, graph.catalog), ({ lower, upper }) =>
    widths.push(upper - lower),
  );
  expect(widths.slice(1)).toEqual([14, 4, 0]);
  expect(widths[0]).toBeGreaterThan(14);
});

test.each([
  ['EXACT', 'No vertex has the key "P99".'],
  ['SUMMARY', 'A summary holds no keys, so this is the estimate for a typical vertex that has a match.'],
] as const)('%s warns of a key that it cannot find', async (method, warning) => {
  expect((await ask("SELECT COUNT(*) MATCH (x)-[:knows]->() WHERE id(x) = 'P99'", method)).warnings).toEqual([
    warning,
  ]);
});

test('the summary answers repeats nested thirty deep', async () => {
  const query = Array.from({ length: 30 }).reduce<string>((inner) => `(${inner}/follows?)+`, 'knows');
  const [{ lower, upper }, { count }] = [await ask(query, 'SUMMARY'), await ask(query, 'EXACT')];
  expect([lower <= count, count <= upper]).toEqual([true, true]);
});

describe('a region', () => {
  const counter = new GraphCounter(graph);
  const exact = { kind: 'EXACT', maxError: 0, maxRows: 1, report: () => {} } as const;
  const verticesIn = (hypernodes: number[]) =>
    startingWhere(treeOf('SELECT COUNT(*) MATCH (x)', graph.catalog), graph.catalog, {
      kind: 'region',
      hypernodes,
    });

  test('is of the summary named, as summaries take turns on one counter', () => {
    for (const merge of ['SOURCE', 'SOURCE', 'TARGET', 'SOURCE'] as const) {
      const { summary, members } = buildSummary(graph, { merge });
      const sizes = [...summary.hypernodes.vWeights];
      const options = { ...AMPLE, members, summaryId: merge };
      expect(sizes.map((_, h) => counter.count(verticesIn([h]), exact, options).count)).toEqual(sizes);
    }
  });

  test('that is empty has no match, and needs no summary', () => {
    expect(counter.count(verticesIn([]), exact, AMPLE)).toMatchObject({ count: 0, exact: true });
  });
});
