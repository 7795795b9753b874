import { isDeepStrictEqual } from 'node:util';
import { describe, expect, test } from 'vitest';
import { shapedGraph } from '../../bench/shapes.ts';
import { GraphCounter } from '../../src/executor/counter.ts';
import { askSummary } from '../../src/estimator/count.ts';
import { GraphBuilder } from '../../src/graph/builder.ts';
import { buildOnThreads } from '../../src/jobs/summary-threads.ts';
import { assemble, buildSummary } from '../../src/summary/build.ts';
import { inputOf, runPart, type Found } from '../../src/summary/parts.ts';
import { planSummary, settingsOf } from '../../src/summary/plan.ts';
import type { SummaryOptions } from '../../src/summary/data.ts';
import { seededRandom } from '../../src/traversal/random.ts';
import { AMPLE, EXACT, treeOf } from '../executor/options.ts';
import { Figures } from '../../src/summary/figures.ts';
import { evaluateSupernodes } from '../../src/summary/supernodes.ts';
import { countOf, type Path, type Test } from '../oracle/count.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';
import { randomGraph } from '../oracle/random-graph.ts';
import { SOCIAL } from '../oracle/social.ts';
import { writeQuery } from '../oracle/write-query.ts';

const social = toGraph(SOCIAL);
const tangled = shapedGraph('deep DAG', 5000, 1);

function asker(graph: typeof social, options?: SummaryOptions) {
  const { summary } = buildSummary(graph, options);
  const counter = new GraphCounter(graph);
  return (query: string) => {
    const plan = treeOf(query, graph.catalog);
    return { ...askSummary(summary, plan).answer(), truth: counter.count(plan, EXACT, AMPLE).count };
  };
}

/** One acyclic label, whose closure takes several blocks each way. */
const deep = (() => {
  const random = seededRandom(5);
  const builder = new GraphBuilder();
  for (let edge = 0; edge < 15_000; edge++) {
    const source = Math.floor(edge / 3);
    builder.addEdge(`${source}`, `${source + 1 + Math.floor(200 * random())}`, 'next');
  }
  return builder.build();
})();

test('threads begin no part before they are told to, and pass on the failure of what they wait for', async () => {
  const stages: string[] = [];
  const start = new Promise((_, reject) => setTimeout(reject, 50, new Error('The disk is full.')));
  const built = buildOnThreads(tangled, {}, ({ stage }) => stages.push(stage), { start, runners: 2 });
  await expect(built).rejects.toThrow('The disk is full.');
  expect(stages).toEqual([]);
});

test('threads build the summary that one does', async () => {
  const options = { workload: ['(link|tag)+'] };
  expect(await buildOnThreads(tangled, options, () => {}, { runners: 2 })).toEqual(
    buildSummary(tangled, options),
  );
});

test.each([
  ['a random graph', toGraph(randomGraph(new Dice(3), 200)), {}],
  ['a workload', social, { workload: ['(knows|follows)+', 'knows{2}/^authors'], merge: 'TARGET' }],
  ['many blocks', deep, {}],
  ...[3e4, 1e5, 2e5, 3e5].map((closureBudget) => ['a budget near the work', deep, { closureBudget }]),
  ['sampled closures', tangled, { closureBudget: 0, workload: ['(link|tag)+'] }],
] as [string, typeof social, SummaryOptions][])(
  'closures shared out give the same summary, for %s',
  (_, graph, options) => {
    const whole = buildSummary(graph, options);
    for (const runners of [2, 7]) {
      const plan = planSummary(graph.catalog, options, { runners });
      if (runners === 7) expect(plan.map(({ kind }) => kind)).toContain('share');
      const found: Found[] = [];
      for (const part of plan)
        found.push(runPart(graph, settingsOf(graph.catalog, options), part, inputOf(part, found, {})));
      expect(isDeepStrictEqual(assemble(graph.catalog, options, plan, found, {}), whole)).toBe(true);
    }
  },
);

test.each([
  ['l', 0],
  ['l*', 0],
  ['SELECT COUNT(DISTINCT x) MATCH (x)-/:l+/->(x) GROUP BY type(x)', 0],
])('a graph with no vertices counts %s as %i', (query, count) => {
  expect(asker(new GraphBuilder().build())(query)).toMatchObject({ count, exact: true, truth: count });
});

describe('query labels', () => {
  const ask = asker(social, {
    workload: ['(knows|follows)+', 'SELECT COUNT(*) MATCH ()-/(^:authors/:replies)*/->()'],
  });

  test.each([
    '(knows|follows)+',
    '(follows|knows)+',
    '(^knows|^follows)+',
    'authors/(knows|follows)+',
    '(^replies/authors)*/knows',
  ])('from a workload make %s exact', (query) => {
    const { count, exact, truth } = ask(query);
    expect({ count, exact }).toEqual({ count: truth, exact: true });
  });

  test('leave other labels rough, and say so', () => {
    expect(ask('moderates/knows')).toMatchObject({
      exact: false,
      warnings: [expect.stringContaining('"moderates" is not a query label')],
    });
    expect(ask('moderates')).toMatchObject({ count: 2, exact: true });
  });

  test.each([
    [{ labels: ['knws'] }, { code: 'BAD_ARGUMENT', suggestion: 'Did you mean "knows"?' }],
    [{ labels: [] }, { code: 'BAD_ARGUMENT' }],
    [
      { workload: ['knows', 'knows/('] },
      { code: 'QUERY_SYNTAX', message: expect.stringMatching(/^Workload query 2/) },
    ],
    [{ workload: Array(1001).fill('knows') }, { code: 'LIMIT_EXCEEDED' }],
  ])('are refused in case %#', (options, error) => {
    expect(() => buildSummary(social, options)).toThrow(expect.objectContaining(error));
  });
});

describe('past the closure budget', () => {
  const ask = asker(tangled, { closureBudget: 0, workload: ['(link|tag)+'] });

  test.each([
    'link+',
    '^link*',
    'tag/link+',
    'link+/^link+',
    '(link|tag)+',
    'tag/link+/^tag',
    '(link|^tag)+',
    'SELECT COUNT(DISTINCT x) MATCH (x)-/:link+/->()-[:tag]->()',
  ])('%s is marked as sampled, and its interval holds', (query) => {
    const { lower, upper, truth, exact, confidence, notes } = ask(query);
    expect({ exact, confidence, holds: lower <= truth && truth <= upper }).toEqual({
      exact: false,
      confidence: 0.95,
      holds: true,
    });
    expect(notes[0]).toContain('sampled');
  });

  test("a supernode's LReach is marked by its own count, not by the summary's", () => {
    const { summary, members } = buildSummary(tangled, { closureBudget: 0 });
    const link = tangled.catalog.labels.findIndex(({ name }) => name === 'link');
    const all = [...members.hypernodeOfSupernode.keys()];
    const isSampled = (budget?: number) => {
      const evaluation = evaluateSupernodes(tangled, members, summary.labels, all, budget);
      return new Figures(evaluation, 0, evaluation.sampledLReach).isLReachSampled(link);
    };
    expect([summary.sampledLReach.includes(link), isSampled(0), isSampled()]).toEqual([true, true, false]);
  });

  test.each(['link', 'link?/tag', 'link/link/link'])('%s stays exact', (query) => {
    const { count, exact, truth } = ask(query);
    expect({ count, exact }).toEqual({ count: truth, exact: true });
  });
});

test('steps over hundreds of labels are exact in pairs', () => {
  const dice = new Dice(1);
  const plain = plainGraph(
    60,
    dice.list(3000, 3000, () => [dice.int(0, 59), `l${dice.int(0, 199)}`, dice.int(0, 59)]),
  );
  const ask = asker(toGraph(plain));
  const any = (count: number, sign: string) =>
    `(${dice.list(count, count, (i) => `l${i}${sign}`).join('|')})`;
  for (const query of [
    '!l1/!l2',
    '!l1/^!l1',
    'l3*/!()',
    `${any(9, '')}/${any(9, '')}`,
    `${any(60, '*')}/^${any(60, '?')}`,
  ]) {
    const { count, exact, truth } = ask(query);
    expect({ count, exact }, query).toEqual({ count: truth, exact: true });
  }
});

test('three edges are exact over the commonest labels, and bounded over the rest', () => {
  const dice = new Dice(1);
  const label = () => `l${Math.floor(150 * dice.random() ** 2)}`;
  const ask = asker(
    toGraph(
      plainGraph(
        40,
        dice.list(2000, 2000, () => [dice.int(0, 39), label(), dice.int(0, 39)]),
      ),
    ),
  );
  expect(ask('l0/^l1/l2').exact).toBe(true);
  for (let round = 0; round < 60; round++) {
    const query = dice.list(3, 3, () => dice.pick(['', '^']) + label()).join('/');
    const { lower, upper, truth } = ask(query);
    expect([lower <= truth, truth <= upper], query).toEqual([true, true]);
  }
});

test.each(seeds(4))('bounds hold on properties with more values than buckets, on random graph %i', (seed) => {
  const dice = new Dice(seed);
  const domains = {
    real: () => (dice.chance(0.2) ? 5 : dice.random() ** 3 * 100 - 10),
    text: () => dice.pick(['', 'é'.repeat(119), 'x'.repeat(130)]) + dice.int(0, 999),
    many: () => dice.int(0, 999),
  };
  const properties = () => ({
    real: dice.list(0, 1, domains.real),
    text: [domains.text()],
    many: dice.list(0, 3, domains.many),
  });
  const plain = plainGraph(
    800,
    dice.list(1200, 1200, () => [dice.int(0, 799), dice.pick(['p', 'q']), dice.int(0, 799)]),
  );
  for (const owner of [...plain.vertices, ...plain.edges]) owner.properties = properties();
  const graph = toGraph(plain);
  const { summary } = buildSummary(graph);
  const counter = new GraphCounter(graph);
  for (let round = 0; round < 40; round++) {
    const [property, draw] = dice.pick(Object.entries(domains));
    const value = dice.pick([draw(), ...(dice.pick(plain.vertices).properties[property] ?? [])]);
    const test: Test = { op: dice.pick(['=', '<>', '<', '<=', '>', '>='] as const), property, value };
    const where: Test = dice.chance(0.3) ? { op: 'not', test } : test;
    const hop: Path = dice.chance(0.5)
      ? { op: 'filtered', labels: ['p'], where }
      : { op: 'label', label: 'p' };
    const query = dice.chance(0.4)
      ? { places: [{ where }], hops: [] }
      : { places: [hop.op === 'label' ? { where } : {}, {}], hops: [hop] };
    const { text, params } = writeQuery(dice, query, 'PGQL');
    const plan = treeOf(text, graph.catalog, params);
    const truth = countOf(plain, query);
    const { lower, upper } = askSummary(summary, plan).bounds;
    expect([lower <= truth, truth <= upper, counter.count(plan, EXACT, AMPLE).count], text).toEqual([
      true,
      true,
      truth,
    ]);
  }
});
