import { describe, expect, test } from 'vitest';
import { Heap } from '../../src/kernels/heap.ts';
import { runBlocks } from '../../src/traversal/blocks.ts';
import { condense } from '../../src/traversal/condense.ts';
import { Dag, type BlockRunner } from '../../src/traversal/dag.ts';
import { Dice, seeds } from '../oracle/dice.ts';

const heap = new Heap();
const run: BlockRunner = (work, out) => void runBlocks(heap, work, out, () => true);
const total = (values: Iterable<number>) => [...values].reduce((sum, value) => sum + value, 0);

function arcsOf(successors: number[][]) {
  let end = 0;
  const offsets = Int32Array.from([0, ...successors.map((list) => (end += list.length))]);
  return {
    count: successors.length,
    offsets: heap.adopt(offsets),
    heads: heap.adopt(Int32Array.from(successors.flat())),
  };
}

/** What each node reaches by one arc or more. */
function descendantsOf(successors: number[][]) {
  const seenFrom = new Int32Array(successors.length).fill(-1);
  return successors.map((_, start) => {
    const found: number[] = [];
    for (let node = start, next = 0; node !== undefined; node = found[next++]) {
      for (const head of successors[node]) {
        if (seenFrom[head] !== start) found.push(head);
        seenFrom[head] = start;
      }
    }
    return found;
  });
}

/** The successors of a node, all of which are lower. */
const SHAPES: Record<string, (dice: Dice, node: number, size: number) => number[]> = {
  chain: (_, node) => [node - 1],
  'forest of in-trees': (dice, node) => dice.list(0, 1, () => dice.int(0, node - 1)),
  'out-tree': (_, node, size) => [2 * node - size, 2 * node - size - 1],
  'sparse DAG': (dice, node) => dice.list(0, 3, () => dice.int(0, node - 1)),
  'dense DAG': (dice, node) => dice.list(2, 4, () => node - dice.int(1, 12)),
  'bow tie': (dice, node, size) => {
    const knot = size >> 1;
    if (node === knot) return dice.list(size, size, () => dice.int(0, knot));
    const near = dice.list(0, 2, () => node - dice.int(1, 40));
    return node > knot && dice.chance(0.6) ? [knot, ...near] : near;
  },
};
const LINEAR = ['chain', 'forest of in-trees', 'out-tree'];

function dagOf(shape: string, size: number, dice: Dice) {
  const successors = dice.list(size, size, (node) =>
    [...new Set(SHAPES[shape](dice, node, size))].filter((head) => head >= 0 && head < node),
  );
  return { dag: new Dag(heap, arcsOf(successors)), below: descendantsOf(successors) };
}

function spreadPlainly(below: number[][], weights: Float64Array) {
  const received = new Float64Array(below.length);
  below.forEach((nodes, source) => nodes.forEach((node) => (received[node] += weights[source])));
  return received;
}

// Rows hold 64 bits a word, 128 a lane and 512 a block; the queue of components has 4,096 to a word.
const CASES = Object.keys(SHAPES).flatMap((shape) =>
  [1, 65, 129, 512, 513, 1100, shape === 'sparse DAG' ? 9000 : shape === 'bow tie' ? 5000 : 2600].map(
    (size) => [shape, size] as const,
  ),
);

test.each(CASES)('weights cross a %s of %i components exactly, and within their bounds', (shape, size) =>
  heap.scope(() => {
    const dice = new Dice(size);
    const { dag, below } = dagOf(shape, size, dice);
    for (const weigh of [
      () => 1,
      () => 3,
      () => dice.pick([1, 1, 1, 2, 1000]),
      () => (dice.chance(0.05) ? dice.int(1, 9) : 0),
    ]) {
      const weights = heap.adopt(Float64Array.from(below, weigh));
      const received = spreadPlainly(below, weights);
      const collected = below.map((nodes) => nodes.reduce((sum, node) => sum + weights[node], 0));
      expect(dag.spread(weights, run).join()).toBe(received.join());
      expect(dag.collect(weights, heap.doubles(size).fill(1), run).join()).toBe(collected.join());
      expect(dag.reversed().spread(heap.clone(weights).reverse(), run).reverse().join()).toBe(
        collected.join(),
      );
      const [lower, upper] = [dag.bound(weights, false), dag.bound(weights, true)];
      const isWrong = (value: number, c: number) =>
        lower[c] > value || value > upper[c] || lower[c] > 0 !== upper[c] > 0;
      expect(received.findIndex(isWrong)).toBe(-1);
    }
  }),
);

test.each(Object.keys(SHAPES))('a %s needs bit rows only if its paths meet again', (shape) => {
  let sources = 0;
  dagOf(shape, 600, new Dice(1)).dag.spread(
    heap.doubles(600).fill(1),
    (work) => (sources += work.sources.length),
  );
  expect(sources === 0).toBe(LINEAR.includes(shape));
});

test('the sources above a hub are counted apart, on the DAG without it', () => {
  const { dag } = dagOf('bow tie', 5000, new Dice(5000));
  const arcs: number[] = [];
  dag.spread(heap.doubles(5000).fill(1), (work) => void arcs.push(work.arcs.offsets[5000]));
  expect(arcs).toHaveLength(2);
  expect(arcs[0]).toBeLessThan(arcs[1] / 2);
});

describe.each(['sparse DAG', 'dense DAG'])('on a %s', (shape) => {
  const dice = new Dice(1);
  const { dag, below } = dagOf(shape, 1500, dice);
  const weights = heap.adopt(Float64Array.from(below, () => dice.pick([0, 1, 1, 5, 400])));

  test('a sketch of 4,096 minima is near the weight below every component', () => {
    const sketch = dag.sketch(weights, 256, dice.random);
    const errors = below.map((nodes, c) => {
      const truth = total(nodes.map((node) => weights[node]));
      return truth === 0 ? sketch[c] : Math.abs(sketch[c] / truth - 1);
    });
    expect(Math.max(...errors)).toBeLessThan(0.07);
  });

  test('samples average to the exact count, however poor the importance', () => {
    const importance = heap.adopt(Float64Array.from(below, () => dice.int(1, 4)));
    const sample = dag.sampler(weights, importance);
    const samples = dice.list(2400, 2400, () => heap.scope(() => total(sample(dice.random))));
    expect(total(samples) / 2400 / total(spreadPlainly(below, weights))).toBeCloseTo(1, 2);
  });
});

test.each(seeds(120))('strong components are the sets that reach each other, on random graph %i', (seed) =>
  heap.scope(() => {
    const dice = new Dice(seed);
    const size = dice.int(1, 40);
    // The denser ones have a giant component. Where arcs are short, sweeps find only a part of it.
    const [most, span] = [dice.pick([1, 2, 4, 7, 9]), dice.pick([2, size])];
    const near = (node: number) => Math.min(Math.max(node + dice.int(-span, span), 0), size - 1);
    const successors = dice.list(size, size, (node) => dice.list(0, most, () => near(node)));
    const { offsets, heads } = arcsOf(successors);
    const { arcs, componentOf, cyclic } = condense(heap, { nodeCount: size, offsets, heads }, true);
    const { count, offsets: dagOffsets, heads: dagHeads } = arcs;

    const below = descendantsOf(successors);
    const nodes = [...successors.keys()];
    expect(count).toBe(new Set(componentOf).size);
    for (const v of nodes) {
      const c = componentOf[v];
      const together = nodes.filter((w) => w === v || (below[v].includes(w) && below[w].includes(v)));
      const next = new Set(together.flatMap((w) => successors[w].map((head) => componentOf[head])));
      next.delete(c);
      expect(nodes.filter((w) => componentOf[w] === c)).toEqual(together);
      expect(cyclic[c] === 1).toBe(below[v].includes(v));
      expect([...dagHeads.subarray(dagOffsets[c], dagOffsets[c + 1])].sort()).toEqual([...next].sort());
      expect(Math.max(...next)).toBeLessThan(c);
    }
  }),
);
