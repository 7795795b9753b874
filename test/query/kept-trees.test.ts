import { expect, test } from 'vitest';
import { parseOnce, treeOn } from '../../src/service/queries.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';

test('a tree, and so its plan, is kept for the same parameters and for no others', () => {
  const graph = toGraph(plainGraph(2, [[0, 'l', 1]]));
  const loaded = { name: 'g', catalog: graph.catalog, graph };
  const treeFor = (value: unknown) =>
    treeOn(parseOnce('MATCH (a)-[:l]->(b) RETURN $value'), loaded, { value });
  const values = () => [1, '1', null, [1], new Date(0), new Date(0).toISOString()];
  const trees = values().map(treeFor);
  expect(new Set(trees).size).toBe(trees.length);
  values().forEach((value, i) => expect(treeFor(value)).toBe(trees[i]));
  for (let other = 100; other < 200; other++) treeFor(other);
  expect(treeFor(1)).not.toBe(trees[0]);
});
