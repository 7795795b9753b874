import { describe, expect, test } from 'vitest';
import { askSummary } from '../../src/estimator/count.ts';
import { buildSummary } from '../../src/summary/build.ts';
import { treeOf } from '../executor/options.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';

type Edge = [number, string, number];

/** A summary's answers, and the truth from plain searches. */
function summarised(vertices: number, edges: Edge[]) {
  const graph = toGraph(plainGraph(vertices, edges));
  const { summary } = buildSummary(graph);
  const lists = new Map<string, number[]>();
  for (const [source, label, target] of edges) {
    for (const [key, far] of [
      [`${label} ${source}`, target],
      [`^${label} ${target}`, source],
    ] as const)
      lists.set(key, [...(lists.get(key) ?? []), far]);
  }
  const next = (step: string, vertex: number) => lists.get(`${step} ${vertex}`) ?? [];
  /** What up to so many rounds of `a|b` or `a/b` reach. */
  const reached = (body: string, source: number, rounds = Infinity) => {
    const seen = new Set<number>();
    for (let frontier = [source]; rounds-- > 0 && frontier.length > 0;) {
      frontier = body
        .split('/')
        .reduce((at, part) => at.flatMap((v) => part.split('|').flatMap((step) => next(step, v))), frontier)
        .filter((vertex) => !seen.has(vertex) && seen.add(vertex));
    }
    return seen;
  };
  const sum = (each: (vertex: number) => number) =>
    Array.from({ length: vertices }, (_, vertex) => each(vertex)).reduce((a, b) => a + b);
  const ask = (text: string, data = summary) => askSummary(data, treeOf(text, graph.catalog)).answer();
  return { summary, ask, next, reached, sum };
}

describe.each(seeds(6))('on random graph %i', (seed) => {
  const dice = new Dice(seed);
  const vertex = () => Math.floor(40 * dice.random() ** 2);
  const edges = dice.list(60, 110, (): Edge => [vertex(), dice.pick(['p', 'q']), vertex()]);
  // No edge follows one of these.
  edges.push(...dice.list(10, 20, (): Edge => [vertex(), 'r', 40 + (vertex() % 5)]));
  const { summary, ask, next, reached, sum } = summarised(45, edges);
  const steps = ['p', '^p', 'q', '^q', 'r'];
  const back = (step: string) => (step.startsWith('^') ? step.slice(1) : `^${step}`);

  test('a closure between two edges is exact', () => {
    for (let round = 0; round < 30; round++) {
      const [a, l, b] = [dice.pick(steps), dice.pick(steps.slice(0, 4)), dice.pick(steps)];
      const star = dice.chance(0.5);
      const truth = sum((source) =>
        [...new Set([...reached(l, source), ...(star ? [source] : [])])].reduce(
          (count, target) => count + next(back(a), source).length * next(b, target).length,
          0,
        ),
      );
      const text = `${a}/(${l})${star ? '*' : '+'}/${b}`;
      expect(ask(text), text).toMatchObject({ count: truth, exact: true });
    }
  });

  test('the bounds of repeats hold', () => {
    for (const a of steps) {
      for (const body of [a, ...steps.flatMap((b) => [`${a}|${b}`, `${a}/${b}`])]) {
        for (const rounds of [2, 3, 6, Infinity]) {
          const text = `(${body})${rounds < Infinity ? `{1,${rounds}}` : '+'}`;
          const [{ lower, upper }, truth] = [ask(text), sum((source) => reached(body, source, rounds).size)];
          expect([lower <= truth, truth <= upper], text).toEqual([true, true]);
        }
      }
    }
  });

  test('an answer does not depend on what was asked before', () => {
    const texts = dice.list(25, 25, () => dice.list(4, 7, () => dice.pick([...steps, 'p+', 'q?'])).join('/'));
    expect(texts.map((text) => ask(text))).toEqual(texts.map((text) => ask(text, { ...summary })));
  });
});

describe('where walks stay in communities', () => {
  const dice = new Dice(1);
  const near = (vertex: number) => vertex - (vertex % 20) + Math.floor(20 * dice.random());
  const edges = Array.from({ length: 2000 }, (_, v) =>
    ['p', 'p', 'p', 'p', 'q', 'q'].map((label): Edge => [v, label, near(v)]),
  ).flat();
  const { ask, reached, sum } = summarised(2000, edges);

  test.each([
    ['p{1,3}', 'p', 3],
    ['(p|^p){1,2}', 'p|^p', 2],
    ['(p|^q)+', 'p|^q', Infinity],
    ['(p/q)+', 'p/q', Infinity],
    ['SELECT COUNT(DISTINCT a, c) MATCH (a)-[:p]->(b)<-[:p]-(c)', 'p/^p', 1],
  ])('%s is within a tenth', (text, body, rounds) => {
    const ratio = ask(text).count / sum((source) => reached(body, source, rounds).size);
    expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
  });
});
