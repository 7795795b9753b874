// Cycles on graphs large enough to be joined in many batches, with hubs and crowds that a batch cannot hold.
import { expect, test, vi } from 'vitest';
import { GraphCounter } from '../../src/executor/counter.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { plainGraph, toGraph, type PlainGraph } from '../oracle/plain-graph.ts';
import { AMPLE, EXACT, shuffled, treeOf } from './options.ts';

const SIZE = 1500;

interface Side {
  label: string;
  way: '>' | '<' | '-';
  /** What is asked of the vertex that it leads to. */
  check: 'none' | 'type' | 'leaf';
}

function graphOf(dice: Dice): PlainGraph {
  const any = () => dice.int(0, SIZE - 1);
  const near = (v: number) => Math.min(SIZE - 1, Math.max(0, v + dice.int(-6, 6)));
  const graph = plainGraph(SIZE, [
    ...dice.list(5000, 5000, () => any()).map((v) => [v, 'near', near(v)]),
    ...dice.list(600, 600, () => (dice.chance(0.5) ? [700, 'near', any()] : [any(), 'near', 700])),
    ...dice.list(2500, 2500, () => [dice.int(0, 11), 'near', dice.int(0, 11)]),
    ...dice.list(200, 200, () => any()).map((v) => [v, 'rare', near(v)]),
    ...dice.list(1200, 1200, () => [any(), 'leaf', any()]),
  ]);
  for (const vertex of graph.vertices) if (dice.chance(0.7)) vertex.types.push('T');
  return graph;
}

/** The closed walks from each vertex, a hop at a time. */
function cyclesIn({ vertices, edges }: PlainGraph, sides: Side[]): number[] {
  const leaves = vertices.map(() => 0);
  for (const { source, label } of edges) if (label === 'leaf') leaves[source]++;
  const hops = sides.map(({ label, way, check }) => {
    const next = vertices.map(() => new Map<number, number>());
    const add = (from: number, to: number) => {
      const weight = check === 'leaf' ? leaves[to] : check === 'type' ? vertices[to].types.length : 1;
      next[from].set(to, (next[from].get(to) ?? 0) + weight);
    };
    for (const { source, target } of edges.filter((edge) => label.includes(edge.label))) {
      if (way !== '<') add(source, target);
      if (way === '<' || (way === '-' && source !== target)) add(target, source);
    }
    return next;
  });
  return vertices.map((_, root) => {
    let at = new Map([[root, 1]]);
    for (const next of hops.slice(0, -1)) {
      const reached = new Map<number, number>();
      for (const [v, paths] of at)
        for (const [to, n] of next[v]) reached.set(to, (reached.get(to) ?? 0) + paths * n);
      at = reached;
    }
    return [...at].reduce((sum, [v, paths]) => sum + paths * (hops.at(-1)[v].get(root) ?? 0), 0);
  });
}

test.each(seeds(3))('a cycle is joined to the count of its closed walks, on graph %i', (seed) => {
  const dice = new Dice(seed);
  const plain = graphOf(dice);
  const graph = toGraph(plain);
  const counter = new GraphCounter(graph);
  const joins = vi.spyOn(graph.heap.kernels, 'joinEach');
  for (const length of [2, 3, 3, 3, 4]) {
    const sides: Side[] = dice.list(length, length, () => ({
      label: dice.pick(['near', 'near', 'near', 'rare', 'near|rare']),
      way: dice.pick(['>', '<', '-'] as const),
      check: dice.pick(['none', 'none', 'type', 'leaf'] as const),
    }));
    const clauses = sides.map(({ label, way, check }, i) => {
      const to = `v${(i + 1) % length}`;
      const edge = `${way === '<' ? '<' : ''}-[:${label}]-${way === '>' ? '>' : ''}`;
      return `MATCH (v${i})${edge}(${to}${check === 'type' ? ':T' : ''})${check === 'leaf' ? ` MATCH (${to})-[:leaf]->()` : ''}`;
    });
    const byRoot = cyclesIn(plain, sides);
    const text = clauses.join(' ');
    for (const options of [AMPLE, shuffled(seed)])
      expect(
        counter.count(treeOf(`${text} RETURN count(*)`, graph.catalog), EXACT, options).count,
        text,
      ).toBe(byRoot.reduce((a, b) => a + b));
    const { table } = counter.count(
      treeOf(`${text} RETURN elementId(v0), count(*)`, graph.catalog),
      EXACT,
      AMPLE,
    );
    expect(Object.fromEntries(table.rows.map(({ values }) => values)), text).toEqual(
      Object.fromEntries(byRoot.flatMap((count, v) => (count > 0 ? [[`v${v}`, count]] : []))),
    );
  }
  expect(joins).toHaveBeenCalled();
});
