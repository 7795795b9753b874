import { expect, test } from 'vitest';
import type { Repeat } from '../../src/query/tree.ts';
import { runBlocks } from '../../src/traversal/blocks.ts';
import { LazyClosure, looksQuick } from '../../src/traversal/lazy-closure.ts';
import { ONES, Vectors, type Vector } from '../../src/traversal/vector.ts';
import { Walker } from '../../src/traversal/walker.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';

const SIZE = 400;

/** The targets of a vertex. */
const SHAPES: Record<string, (dice: Dice, v: number) => number[]> = {
  forest: (dice, v) => (v > 20 && dice.chance(0.9) ? [dice.int(20, v - 1)] : []),
  'one edge each, with cycles': (dice, v) => [(v + dice.int(1, SIZE - 1)) % SIZE],
  sparse: (dice) => dice.list(0, 1, () => 0).flatMap(() => dice.list(1, 2, () => dice.int(0, SIZE - 1))),
  'small clusters': (dice, v) => dice.list(1, 3, () => v - (v % 5) + dice.int(0, 4)),
  'one deep corner': (dice, v) =>
    v < 3 ? dice.list(60, 60, () => dice.int(0, SIZE - 1)) : v % 3 ? [] : [v % 2, v - 1],
  dense: (dice) => dice.list(2, 4, () => dice.int(0, SIZE - 1)),
};

function setUp(shape: string, dice: Dice) {
  const name = dice.some(SIZE, SIZE, [...Array(SIZE).keys()]);
  const isTurned = dice.chance(0.5);
  const edges = name.flatMap((_, v) =>
    SHAPES[shape](dice, v).map((to) => (isTurned ? [name[to], 'a', name[v]] : [name[v], 'a', name[to]])),
  );
  edges.push(...dice.list(9, 9, () => [dice.int(0, SIZE - 1), 'b', dice.int(0, SIZE - 1)]));
  const graph = toGraph(plainGraph(SIZE, edges));
  return { edges, walker: new Walker(graph, new Vectors(graph)) };
}

test.each(Object.keys(SHAPES).flatMap((shape) => seeds(3).map((seed) => [shape, seed] as const)))(
  'a closure of shape "%s" is crossed both ways as a plain search does, on graph %i',
  (shape, seed) => {
    const dice = new Dice(seed);
    const { edges, walker } = setUp(shape, dice);
    const { heap, vectors } = walker;
    const exact = { kind: 'exact', run: (work, out) => void runBlocks(heap, work, out, () => true) } as const;
    const draw = (): Vector => {
      const share = dice.pick([0.005, 0.05, 0.7]);
      const values = heap.adopt(
        Float64Array.from({ length: SIZE - 9 }, () => dice.int(1, 5) * +dice.chance(share)),
      );
      const dense = { ids: null, values, first: dice.int(0, 9) };
      return dice.pick([ONES, dense, vectors.toSparse(dense)]);
    };
    for (let round = 0; round < 12; round++) {
      const [labels, backward] = [dice.pick([[0], [0], [0, 1]]), dice.chance(0.5)];
      const path = { kind: 'edge', labels, backward, filter: null } as const;
      const repeat: Repeat = {
        kind: 'repeat',
        path,
        min: dice.int(0, 1),
        max: dice.pick([1, 3, Infinity, Infinity]),
      };
      const next = Array.from({ length: SIZE }, (): number[] => []);
      for (const [source, label, target] of edges)
        if (label === 'a' || labels.length > 1)
          next[backward ? target : source].push(backward ? source : target);
      const [from, far] = [draw(), draw()];
      const [x, z] = [from, far].map((vector) => vectors.toDense(vector));
      const [ahead, back] = [new Float64Array(SIZE), new Float64Array(SIZE)];
      for (let source = 0; source < SIZE; source++) {
        const reached = new Set(repeat.min === 0 ? [source] : []);
        for (let level = [source], depth = 0; x[source] && level.length > 0 && depth < repeat.max; depth++)
          level = level.flatMap((v) => next[v]).filter((v) => !reached.has(v) && reached.add(v));
        for (const v of reached)
          [ahead[v], back[source]] = [ahead[v] + x[source], back[source] + x[source] * z[v]];
      }
      const closure = new LazyClosure(walker, repeat, from);
      expect(vectors.toDense(closure.cross(from, false, exact)).join(), `round ${round}`).toBe(ahead.join());
      expect(vectors.toDense(vectors.multiply(from, closure.cross(far, true, exact))).join()).toBe(
        back.join(),
      );
      expect(new LazyClosure(walker, repeat, from).total(from, exact)).toBe(
        ahead.reduce((sum, value) => sum + value),
      );
    }
  },
);

test('a closure of very many labels does not look quick, since a search reads each at every vertex', () => {
  const graph = toGraph(
    plainGraph(
      SIZE,
      Array.from({ length: SIZE - 1 }, (_, v) => [v + 1, `l${v % 200}`, v >> 1]),
    ),
  );
  const path = {
    kind: 'edge',
    labels: [...graph.catalog.labels.keys()],
    backward: false,
    filter: null,
  } as const;
  expect(
    looksQuick(new Walker(graph, new Vectors(graph)), { kind: 'repeat', path, min: 1, max: Infinity }),
  ).toBe(false);
});

test.each([
  ['forest', true],
  ['small clusters', true],
  ['dense', false],
])('whether "%s" looks quick: %s', (shape, isQuick) => {
  const path = { kind: 'edge', labels: [0], backward: false, filter: null } as const;
  expect(looksQuick(setUp(shape, new Dice(1)).walker, { kind: 'repeat', path, min: 1, max: Infinity })).toBe(
    isQuick,
  );
});
