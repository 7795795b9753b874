import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readGraph } from '../../src/formats/read-graph.ts';
import { GraphBuilder } from '../../src/graph/builder.ts';
import { termsOf } from '../../src/graph/catalog.ts';
import type { Graph } from '../../src/graph/graph.ts';
import { PLAIN, withContainer, writeContainer, type Unread } from '../../src/store/container.ts';
import type { GraphFile, StoredSegment } from '../../src/store/format-2.ts';
import { readGraphFile, readSummaryFile, writeGraphFile, writeSummaryFile } from '../../src/store/records.ts';
import { buildSummary } from '../../src/summary/build.ts';
import { scratch } from '../support/process.ts';
import { contentOf, diceOf, PlainModel, randomBatch } from '../update/plain-model.ts';

const report = { files: [], vertexCount: 0, edgeCount: 0, skippedRows: 0, warnings: [] };
const INFO = { name: 'g', versionId: 'v', report, origin: null };
const path = join(scratch(), 'graph');

async function stored(graph: Graph) {
  await writeGraphFile(path, INFO, graph);
  return (await readGraphFile(path)).graph;
}

/** Each label has the share of the edges that the next has twice. Each edge has its number as a property. */
function largeGraph(edges: number, isUndirected = false) {
  const { below } = diceOf(edges);
  const builder = new GraphBuilder();
  for (let n = 0; n < edges; n++) {
    const label = Math.clz32(below(2 ** 32) | 1);
    const add = isUndirected && label === 1 ? 'addUndirectedEdge' : 'addEdge';
    builder.edgeProperties.add(
      builder[add](`v${below(edges / 8)}`, `v${below(edges / 8)}`, `l${label}`),
      'n',
      n,
    );
  }
  return builder.build();
}

const bytesOf = (array: Int32Array | Float64Array | null) =>
  array && Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('base64');
const arraysOf = (graph: Graph, { data } = graph) =>
  [
    data.sources,
    data.targets,
    data.reversed.sources,
    data.reversed.targets,
    ...graph.catalog.labels.flatMap((_, id) =>
      [false, true].map((back) => graph.adjacency(id, back).offsets),
    ),
    data.twinOf,
    data.edgeColumns[0].owners,
    data.edgeColumns[0].values,
  ].map(bytesOf);

test.each([1, 2, 3])('a graph is read back as it was written (seed %d)', async (seed) => {
  const model = new PlainModel();
  model.apply(randomBatch(diceOf(seed), model, 12, 40));
  expect(contentOf(await stored(model.build()))).toEqual(contentOf(model.build()));
});

test('large labels are segments that can be read apart', async () => {
  const graph = largeGraph(140_000, true);
  const read = await stored(graph);
  expect([read.catalog, arraysOf(read)]).toEqual([graph.catalog, arraysOf(graph)]);
  const last = await withContainer(path, 'graph', ({ value, load }) => {
    const { segments } = value as Unread<GraphFile>;
    expect(segments.map(({ labelCount }) => labelCount)).toEqual([1, 1, graph.catalog.labels.length - 2]);
    return load<StoredSegment>(segments[2], PLAIN);
  });
  expect(bytesOf(last.targets)).toBe(bytesOf(graph.data.targets.subarray(graph.data.labelOffsets[2])));
});

test('RDF terms are kept whole, in the graph and in its summary', async () => {
  const turtle =
    '@prefix : <urn:> . :a :name "Gift"@en, "Gift"@DE, "Gift"@de, 1, 01, :b . :b :name "Gift"@en ; :knows :a, :c . :c :knows :b . :d :age 1 .';
  const graph = await stored(
    (await readGraph([{ name: 'a.ttl', path: join(scratch({ 'a.ttl': turtle }), 'a.ttl') }])).graph,
  );
  const { terms, catalog } = graph;
  expect(catalog).toMatchObject({ vertexCount: 4, edgeCount: 4, rdf: 'terms' });
  expect(terms.catalog.labels.map(({ name, count, literal }) => [name, count, literal])).toEqual([
    ['urn:knows', 3, undefined],
    ['urn:name', 1, undefined],
    ['urn:name', 5, true],
    ['urn:age', 1, true],
  ]);
  const integer = '^^<http://www.w3.org/2001/XMLSchema#integer>';
  const keys = ['"Gift"@en', '"Gift"@de', `"1"${integer}`, `"01"${integer}`];
  expect(keys.map((key) => [graph.find(key), terms.find(key)])).toEqual([4, 5, 6, 7].map((id) => [-1, id]));
  expect(terms.catalog).toBe(termsOf(catalog));

  const { summary } = buildSummary(graph);
  expect(summary.terms).toEqual(buildSummary(terms).summary);
  await writeSummaryFile(path, { id: 'i', graph: 'g', buildMs: 1, options: {}, data: summary });
  expect((await readSummaryFile(path)).data).toEqual(summary);
});

// The larger is converted on a thread.
test.each([500, 60_000])(
  'a graph of format 1 with %d edges opens with its ids, and its file is left alone',
  async (size) => {
    const graph = largeGraph(size);
    const { keys, labelOffsets, sources, targets, typeSetOf, edgeColumns } = graph.data;
    // Format 1 sorts edges by label and source, and then as they were added.
    const numbers = edgeColumns[0].values;
    const order = [...sources.keys()].sort(
      (a, b) => graph.labelOf(a) - graph.labelOf(b) || sources[a] - sources[b] || numbers[a] - numbers[b],
    );
    const { vertexCount, edgeCount, labels, types, typeSets } = graph.catalog;
    const edgeProperties = [{ name: 'n', kind: 'number', count: size, multiple: false }];
    const data = {
      catalog: {
        vertexCount,
        edgeCount,
        labels: labels.map(({ name, count }) => ({ name, count })),
        types,
        typeSets,
        vertexProperties: [],
        edgeProperties,
        prefixes: [],
      },
      keys,
      labelOffsets,
      sources,
      targets: Int32Array.from(order, (edge) => targets[edge]),
      typeSetOf,
      vertexColumns: [],
      edgeColumns: [{ ...edgeColumns[0], values: Float64Array.from(order, (edge) => numbers[edge]) }],
    };
    await writeContainer(path, 'graph', { name: 'g', report, origin: null, data });
    const bytes = readFileSync(path);
    bytes.writeUInt32LE(1, 8);
    writeFileSync(path, bytes);

    const read = (await readGraphFile(path)).graph;
    expect([read.catalog, arraysOf(read), read.find('v7')]).toEqual([
      graph.catalog,
      arraysOf(graph),
      graph.find('v7'),
    ]);
    expect(readFileSync(path).equals(bytes)).toBe(true);
    writeFileSync(path, bytes.with(-1, ~bytes.at(-1)!));
    await expect(readGraphFile(path)).rejects.toMatchObject({ code: 'DAMAGED_FILE' });
  },
);
