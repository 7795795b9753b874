// Cyclic patterns, which random trees seldom hold: tallies, negation by subtraction, and atoms that match one edge.
import { expect, test } from 'vitest';
import { GraphCounter } from '../../src/executor/counter.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { Interpreter, TooManyRows } from '../oracle/interpreter.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';
import { AMPLE, EXACT, shuffled, treeOf } from './options.ts';

const CORES = [
  'ab ab',
  'ab bc ca',
  'ab bc cd da',
  'ab bc cd de ea',
  'ab bc ca cd da',
  'ab ac ad bc bd cd',
  'ab bc ca cd',
  'ab ac bd ce',
  'aa ab bc',
];

/** `many` has loops and parallel edges, `simple` has neither, and no vertex has two of `one`. */
function graphOf(dice: Dice, size: number) {
  const vertex = () => dice.int(0, size - 1);
  const pairs = new Set(dice.list(3 * size, 3 * size, () => vertex() * size + vertex()));
  return toGraph(
    plainGraph(size, [
      ...dice.list(3 * size, 3 * size, () => [vertex(), 'many', vertex()]),
      ...[...pairs]
        .map((pair) => [pair % size, 'simple', Math.floor(pair / size)])
        .filter(([a, , b]) => a !== b),
      ...dice.list(size - 1, size - 1, (v) => [v, 'one', dice.int(0, 3)]),
    ]),
  );
}

function patternOf(dice: Dice): string {
  const core = dice.pick(CORES).split(' ');
  const labels = dice.some(1, 3, ['many', 'simple', 'one', 'many|one']);
  const atom = ([from, to]: string | string[]) => {
    const edge = `-[:${dice.pick(labels)}]-`;
    return `(${from})${dice.pick([`${edge}>`, `${edge}>`, `<${edge}`, edge])}(${to})`;
  };
  const two = () => dice.some(2, 2, [...new Set(core.join(''))]);
  const conditions = dice.list(0, 2, () =>
    dice.pick([two().join(' <> '), `NOT ${atom(two())}`, `EXISTS { MATCH ${atom(two())} }`]),
  );
  const where = conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
  const rows = dice.pick(['count(*)', 'count(*)', 'count(DISTINCT a)', 'b, count(*)']);
  return `MATCH ${core.map(atom).join(dice.pick([', ', ' MATCH ', ' MATCH ']))}${where} RETURN ${rows}`;
}

test.each(seeds(12))('cores count as the interpreter lists them, under four plans, on graph %i', (seed) => {
  const dice = new Dice(seed);
  const graph = graphOf(dice, dice.pick([5, 8, 18]));
  const counter = new GraphCounter(graph);
  let matched = 0;
  for (let round = 0; round < 20; round++) {
    const text = patternOf(dice);
    const query = treeOf(text, graph.catalog);
    let count;
    try {
      count = new Interpreter(graph, query, 5000).count();
    } catch (error) {
      if (error instanceof TooManyRows) continue;
      throw error;
    }
    matched += Math.sign(count);
    for (const plan of [0, 1, 2, 3])
      expect(
        counter.count(query, EXACT, plan === 0 ? AMPLE : shuffled(seed + plan)).count,
        `${text}, plan ${plan}`,
      ).toBe(count);
  }
  expect(matched).toBeGreaterThan(3);
});

test('a hub with more neighbours than a tally holds is counted, and so is a large core that is scouted', () => {
  const size = 70_000;
  const ring = Array.from({ length: size }, (_, v) => [v + 1, 'next', ((v + 1) % size) + 1]);
  const graph = toGraph(plainGraph(size + 1, [...ring, ...ring.map(([v]) => [0, 'spoke', v])]));
  const query = treeOf(
    'MATCH (h)-[:spoke]->(a)-[:next]->(b) MATCH (h)-[:spoke]->(b) RETURN count(*)',
    graph.catalog,
  );
  expect(new GraphCounter(graph).count(query, EXACT, AMPLE).count).toBe(size);
});
