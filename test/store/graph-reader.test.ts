// Graphs that are read in part, or lie outside the kernels' memory. The limits are lowered so that small ones do.
import { rmSync, statSync, writeFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { GraphCounter } from '../../src/executor/counter.ts';
import { GraphBuilder } from '../../src/graph/builder.ts';
import type { Graph } from '../../src/graph/graph.ts';
import { MEMORY_LIMITS } from '../../src/graph/limits.ts';
import { allParts } from '../../src/graph/parts.ts';
import { partsRead } from '../../src/query/parts-read.ts';
import { parseOnce, treeOn } from '../../src/service/queries.ts';
import { sampleGraph } from '../../src/service/graph-sample.ts';
import { openGraphFile, writeGraphFile } from '../../src/store/graph-file.ts';
import { AMPLE, EXACT } from '../executor/options.ts';
import { spell } from '../formats/read.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { toGraph } from '../oracle/plain-graph.ts';
import { randomGraph } from '../oracle/random-graph.ts';
import { randomTree } from '../oracle/random-tree.ts';
import { scratch } from '../support/process.ts';

const limits = { ...MEMORY_LIMITS };
afterEach(() => void Object.assign(MEMORY_LIMITS, limits));

const report = { files: [], vertexCount: 0, edgeCount: 0, skippedRows: 0, warnings: [] };
const path = join(scratch(), 'graph');

async function store(graph: Graph, lowered: Partial<typeof MEMORY_LIMITS> = {}) {
  Object.assign(MEMORY_LIMITS, { eagerBytes: 0, segmentEdges: 1 }, lowered);
  await writeGraphFile(path, { name: 'g', versionId: 'v', report, origin: null }, graph);
}

const open = async () => (await openGraphFile(path)).reader!;

function plainGraph(seed: number) {
  const dice = new Dice(seed);
  const plain = randomGraph(dice, dice.pick([6, 8, 20]));
  plain.edges = plain.edges
    .slice(0, 20)
    .map((edge) => ({ ...edge, undirected: seed % 3 === 0 && dice.chance(0.3) }));
  return plain;
}

function people() {
  const builder = new GraphBuilder();
  for (const [source, target, label] of ['abk', 'bck', 'cak', 'acl', 'bcl', 'cbm']) {
    const edge = builder.addEdge(source, target, label);
    builder.edgeProperties.add(edge, 'since', 2000 + edge);
    builder.vertexProperties.add(builder.vertex(source), 'name', source.toUpperCase());
  }
  return builder.build();
}

const treeOf = (text: string, graph: Graph) =>
  treeOn(parseOnce(text), { name: 'g', catalog: graph.catalog, graph });

test.each(seeds(8))('a count reads no more than it is said to, on graph %i', async (seed) => {
  const whole = toGraph(plainGraph(seed));
  await store(whole, seed % 2 ? { sharedBytes: 0 } : {});
  const outcome = (graph: Graph, query: ReturnType<typeof randomTree>) => {
    const { count, exact, table } = new GraphCounter(graph).count(query, EXACT, AMPLE);
    return { count, exact, table };
  };
  for (let round = 0; round < 20; round++) {
    const query = randomTree(new Dice(1000 * seed + round), whole.catalog);
    const reader = await open();
    const part = await reader.toCount(partsRead(query, whole.catalog));
    await reader.close();
    expect(outcome(part, query), `round ${round}`).toEqual(outcome(whole, query));
  }
});

test.each([
  ['k/l+', { labels: [0, 1] }],
  ['MATCH (a)-[e:m]->(b) WHERE e.since > 2001 RETURN count(*)', { labels: [2], edgeColumns: [0] }],
  ["MATCH (a {name: 'A'})-[:l]->(b) RETURN count(*)", { labels: [1], vertexColumns: [0] }],
  ["MATCH (a) WHERE id(a) = 'a' RETURN count(*)", { keys: true }],
])('%s reads only what it names', (text, parts) => {
  const graph = people();
  const none = { labels: [], vertexColumns: [], edgeColumns: [], keys: false };
  expect(partsRead(treeOf(text, graph), graph.catalog)).toEqual({ ...none, ...parts });
});

test("an excerpt shows an edge's stored number, and outlives its file", async () => {
  const whole = people();
  await store(whole, { sharedBytes: 0 });
  const reader = await open();
  rmSync(path);
  const query = treeOf('MATCH ()-[e:m]->() RETURN max(id(e)), max(e.since)', whole);
  const part = await reader.toCount(partsRead(query, whole.catalog));
  expect(part.data.sources.length).toBe(1);
  expect(new GraphCounter(part).count(query, EXACT, AMPLE).table?.rows[0].values).toEqual([5, 2005]);
  await reader.close();
});

test('what has not been brought in cannot be used, and damage shows when it is', async () => {
  await store(people());
  const bytes = readFileSync(path);
  bytes[statSync(path).size - 1] ^= 1;
  writeFileSync(path, bytes);
  const reader = await open();
  await reader.bring({ labels: [1] });
  expect([...reader.graph.adjacency(1, false).offsets]).toEqual([3, 4, 5]);
  expect(() => reader.graph.adjacency(0, false)).toThrow(/brought in/);
  expect(() => reader.graph.keyOf(0)).toThrow(/brought in/);
  expect(['a', 'c', 'z'].map((key) => reader.hasKey(key))).toEqual([true, true, false]);
  await expect(reader.bring({ edgeColumns: [0] })).rejects.toMatchObject({ code: 'DAMAGED_FILE' });
  await reader.close();
});

test.each(seeds(6))(
  'a graph too large for a heap is built, stored and browsed alike (seed %i)',
  async (seed) => {
    const whole = toGraph(plainGraph(seed));
    Object.assign(MEMORY_LIMITS, { listBytes: 300 * seed, residentBytes: 100 });
    const built = toGraph(plainGraph(seed));
    await store(built);
    const reader = await open();
    await reader.bring(allParts(built.catalog));
    await reader.close();
    for (const graph of [built, reader.graph]) {
      expect(() => graph.heap).toThrow(/too large/);
      expect([graph.catalog, spell(graph), sampleGraph(graph, 4, 1)]).toEqual([
        whole.catalog,
        spell(whole),
        sampleGraph(whole, 4, 1),
      ]);
    }
  },
);
