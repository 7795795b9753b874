import { expect, test } from 'vitest';
import type { Edge } from '../../src/query/tree.ts';
import { hop, hopBetween, hopTotal } from '../../src/traversal/hop.ts';
import { ONES, Vectors, type Vector } from '../../src/traversal/vector.ts';
import { Walker } from '../../src/traversal/walker.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';

/** Labels of every density, each between two ranges of vertices. */
function check(dice: Dice, size: number, edgeCounts: number[], rounds: number) {
  const range = () =>
    dice.chance(0.4) || size > 1000
      ? [0, size - 1]
      : [dice.int(0, size - 1), dice.int(0, size - 1)].sort((a, b) => a - b);
  const edges = edgeCounts.flatMap((count, label) => {
    const [from, to] = [range(), range()];
    return dice.list(count, count, () => [dice.int(...from), `l${label}`, dice.int(...to)]);
  });
  const graph = toGraph(plainGraph(size, edges));
  const vectors = new Vectors(graph);
  const walker = new Walker(graph, vectors);
  const { heap, catalog } = graph;
  for (let round = 0; round < rounds; round++) {
    walker.threads = round % 2 === 0 ? 1 : 8;
    const labels = dice.some(1, dice.pick([1, 5]), [...catalog.labels.keys()]).sort();
    const edge: Edge = {
      kind: 'edge',
      labels,
      backward: dice.chance(0.5),
      filter: dice.chance(0.3) ? { kind: 'loop', negated: dice.chance(0.6) } : null,
    };
    const [first, last] = range();
    // The last value does not fit in 16 bits.
    const [share, choices] = [
      dice.pick([0.02, 0.5, 1]),
      [1, 7, 65_535, [3, 65_536, 0.5, -2][(round >> 1) % 4]],
    ];
    const values = dice.list(size, size, (v) =>
      v >= first && v <= last && dice.chance(share) ? dice.pick(choices) : 0,
    );
    const dense = { ids: null, values: heap.adopt(Float64Array.from(values.slice(first, last + 1))), first };
    const names = labels.map((label) => catalog.labels[label].name);
    const forms: [number[], Vector][] = [
      [values.map(() => 1), ONES],
      [values, dense],
      [values, vectors.toSparse(dense)],
    ];
    for (const [x, vector] of forms) {
      const wanted = new Float64Array(size);
      for (const [source, label, target] of edges)
        if (names.includes(label) && !(edge.filter && edge.filter.negated === (source === target)))
          wanted[edge.backward ? source : target] += x[edge.backward ? target : source];
      const found = vectors.toDense(hop(walker, edge, vector, false));
      expect(
        found.findIndex((value, v) => value !== wanted[v]),
        `round ${round}`,
      ).toBe(-1);
      if (!edge.filter && labels.length === 1 && vector === dense) {
        const [start, end] = range();
        const far = dice.list(end - start, end - start, () => dice.int(0, 3));
        const z = { ids: null, values: heap.adopt(Float64Array.from(far)), first: start };
        expect(hopBetween(walker, dense, edge, z)).toBe(
          far.reduce((sum, value, i) => sum + value * wanted[start + i], 0),
        );
      }
      if (!edge.filter)
        expect(hopTotal(walker, edge, vector)).toBe(wanted.reduce((sum, value) => sum + value));
    }
  }
}

test.each(seeds(20))('a hop adds up what a loop over the edges does, on graph %i', (seed) => {
  const dice = new Dice(seed);
  check(dice, dice.pick([1, 9, 300]), [1, 6, 40, 200, 900], 30);
});

test('so does one of several blocks, on a vector too long for the cache', () => {
  check(new Dice(1), 70_001, [150_000], 8);
});
