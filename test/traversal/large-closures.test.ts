// Closures large enough for a giant component to be merged, and for one source to reach more than a batch holds.
import { expect, test } from 'vitest';
import type { Edge, Repeat } from '../../src/query/tree.ts';
import { runBlocks } from '../../src/traversal/blocks.ts';
import { findGiant } from '../../src/traversal/giant.ts';
import { LazyClosure } from '../../src/traversal/lazy-closure.ts';
import { ONES, Vectors } from '../../src/traversal/vector.ts';
import { Walker } from '../../src/traversal/walker.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';

const SIZE = 900;

/** `a` has a dense core, with vertices that only lead in and ones that only lead out. `b` is sparse and everywhere. */
function setUp(dice: Dice, isAcyclic: boolean) {
  const name = dice.some(SIZE, SIZE, [...Array(SIZE).keys()]);
  const pairs = dice.list(12_000, 12_000, () => [dice.int(0, 599), dice.int(150, 749)]);
  const edges = [
    ...pairs.flatMap(([from, to]) => (isAcyclic && from >= to ? [] : [[name[from], 'a', name[to]]])),
    ...dice.list(200, 200, () => [dice.int(0, SIZE - 1), 'b', dice.int(0, SIZE - 1)]),
  ];
  const graph = toGraph(plainGraph(SIZE, edges));
  return { edges, walker: new Walker(graph, new Vectors(graph)) };
}

function reachOf(next: number[][], source: number, withSelf: boolean): Uint8Array {
  const isReached = new Uint8Array(SIZE);
  for (const stack = [source]; stack.length > 0;)
    for (const to of next[stack.pop()]) if (!isReached[to]) isReached[(stack.push(to), to)] = 1;
  if (withSelf) isReached[source] = 1;
  return isReached;
}

test.each(seeds(4))('a large closure is crossed both ways as a plain search does, on graph %i', (seed) => {
  const dice = new Dice(seed);
  const isAcyclic = seed % 4 === 0;
  const { edges, walker } = setUp(dice, isAcyclic);
  const { heap, vectors } = walker;
  const exact = { kind: 'exact', run: (work, out) => void runBlocks(heap, work, out, () => true) } as const;
  for (const sources of [1, 3, 6, 40, 200, SIZE]) {
    const path: Edge = {
      kind: 'edge',
      labels: dice.pick([[0], [0, 1]]),
      backward: dice.chance(0.5),
      filter: null,
    };
    const repeat: Repeat = { kind: 'repeat', path, min: dice.int(0, 1), max: Infinity };
    const next = Array.from({ length: SIZE }, (): number[] => []);
    for (const [source, label, target] of edges)
      if (label === 'a' || path.labels.length > 1)
        next[path.backward ? target : source].push(path.backward ? source : target);
    const from = sources === SIZE ? ONES : vectors.at(dice.some(sources, sources, [...next.keys()]), 2);
    const far = { ids: null, values: heap.adopt(Float64Array.from(next, () => dice.int(0, 3))), first: 0 };
    const x = vectors.toDense(from);
    const [ahead, back] = [new Float64Array(SIZE), new Float64Array(SIZE)];
    for (const source of [...next.keys()].filter((v) => x[v] > 0))
      reachOf(next, source, repeat.min === 0).forEach((isReached, v) => {
        ahead[v] += isReached * x[source];
        back[source] += isReached * x[source] * far.values[v];
      });
    const closure = new LazyClosure(walker, repeat, from);
    expect(vectors.toDense(closure.cross(from, false, exact)).join(), `from ${sources}`).toBe(ahead.join());
    expect(vectors.toDense(vectors.multiply(from, closure.cross(far, true, exact))).join()).toBe(back.join());
    expect(new LazyClosure(walker, repeat, from).total(from, exact)).toBe(ahead.reduce((a, b) => a + b));

    const members = [...(findGiant(walker, [path])?.members ?? [])];
    expect(members.length > 300).toBe(!isAcyclic);
    const around = members.slice(0, 3).map((member) => reachOf(next, member, false));
    expect(members.every((member) => around.every((isReached) => isReached[member]))).toBe(true);
  }
});
