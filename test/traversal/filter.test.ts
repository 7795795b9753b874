import { expect, test } from 'vitest';
import { rangesFor } from '../../src/query/ranges.ts';
import { ONES, Vectors } from '../../src/traversal/vector.ts';
import { Walker } from '../../src/traversal/walker.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';

test.each(seeds(20))('a range keeps the vertices that have a value in it, on column %i', (seed) => {
  const dice = new Dice(seed);
  const size = dice.pick([3, 70, 500]);
  // Stretches of one value a vertex, which are read four at a time, are broken by vertices with none or several.
  const oddShare = dice.pick([0, 0.02, 0.5]);
  const plain = plainGraph(size, []);
  const held = plain.vertices.map(({ properties }, v) => {
    const count = v > 0 && dice.chance(oddShare) ? dice.pick([0, 2, 3]) : 1;
    return (properties.age = dice.list(count, count, () => dice.int(0, 9)));
  });
  const graph = toGraph(plain);
  const vectors = new Vectors(graph);
  const walker = new Walker(graph, vectors);
  for (let round = 0; round < 10; round++) {
    const first = dice.int(0, size - 1);
    const values = graph.heap.adopt(Float64Array.from(dice.list(0, size - first, () => dice.int(0, 3))));
    const vector = dice.pick([ONES, { ids: null, values, first }]);
    const least = dice.int(0, 9);
    const filter = { kind: 'values', column: 0, ranges: rangesFor('>=', least) } as const;
    const kept = walker.walk([{ kind: 'test', filter }], vector, false, (_, same) => same);
    expect([...vectors.toDense(kept)]).toEqual(
      [...vectors.toDense(vector)].map((value, v) => (held[v].some((age) => age >= least) ? value : 0)),
    );
  }
});
