import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { surveyInputs } from '../../src/formats/inputs.ts';
import { readGraph } from '../../src/formats/read-graph.ts';
import { writeGraph } from '../../src/formats/write-graph.ts';
import { GraphBuilder } from '../../src/graph/builder.ts';
import { scratch, spell } from './read.ts';

const AWKWARD = [
  '=1+1',
  '+1',
  '-x',
  '@a',
  '007',
  '1e5',
  '1,5',
  'TRUE',
  'NA',
  '2020-01-02',
  'Mar 1',
  "'a",
  ' a ',
  'a;b',
  'a,"b"',
  'a\r\nb',
  '\ta',
  ':A:B',
  '# c',
  'e\u0301',
  '<&>',
  'Total',
  '\ufeffa',
];
const ROLE_WORDS = [
  'id',
  'key',
  'type',
  'label',
  'labels',
  'labelV',
  'source',
  'x:int',
  '~id',
  '_id',
  'data',
  '$date',
  '__proto__',
];
const name = fc.oneof(
  fc.constantFrom(...AWKWARD, ...ROLE_WORDS),
  fc.string({ unit: 'grapheme', minLength: 1, maxLength: 3 }),
);
const value = fc.oneof(
  name,
  fc.constant(''),
  fc.double({ noNaN: true }),
  fc.integer(),
  fc.boolean(),
  fc.date({ noInvalidDate: true }),
);
const properties = fc.array(fc.tuple(fc.oneof(fc.constant('p'), name), value), { maxLength: 4 });
const graphs = fc.record({
  vertices: fc.array(fc.tuple(name, fc.array(name, { maxLength: 2 }), properties), { maxLength: 4 }),
  edges: fc.array(fc.tuple(name, name, name, properties), { maxLength: 4 }),
});

function build({ vertices, edges }: typeof graphs extends fc.Arbitrary<infer T> ? T : never) {
  const builder = new GraphBuilder();
  for (const [key, types, values] of vertices) {
    const vertex = builder.vertex(key);
    for (const type of types) builder.addType(vertex, type);
    for (const entry of values) builder.vertexProperties.add(vertex, ...entry);
  }
  for (const [source, target, label, values] of edges) {
    const edge = builder.addEdge(source, target, label);
    for (const entry of values) builder.edgeProperties.add(edge, ...entry);
  }
  return builder.build();
}

test.each(['csv', 'graphml', 'json'] as const)('%s reads back as the same graph', async (format) => {
  const property = fc.asyncProperty(graphs, async (content) => {
    const graph = build(content);
    const paths = await writeGraph(graph, format, join(scratch(), 'out'));
    expect(spell((await readGraph((await surveyInputs(paths)).files)).graph)).toEqual(spell(graph));
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test('exported text stays text in a spreadsheet', async () => {
  const texts = ['=1+1', '+1', '-x', '@a', '\t=1', '007', '1e5', '1/2', 'TRUE', 'Mar 1', '12345678901234567'];
  const graph = build({
    vertices: texts.map((text) => [text, [text], [['p', text]]]),
    edges: texts.map((text) => [text, text, text, [['=name', text]]]),
  });
  const [vertices, edges] = (await writeGraph(graph, 'csv', scratch())).map(
    (path) => Papa.parse<string[]>(readFileSync(path, 'utf8'), { skipEmptyLines: true }).data,
  );
  const cells = [...vertices.slice(1), ...edges.slice(1), [edges[0][3]]].flat();
  expect(cells).toHaveLength(7 * texts.length + 1);
  expect(cells.filter((cell) => cell[0] !== "'")).toEqual([]);
});

test('a failed export leaves the old file and nothing else', async () => {
  const folder = scratch();
  const path = join(folder, 'g.graphml');
  writeFileSync(path, 'old');
  const graph = build({ vertices: [['a\0', [], []]], edges: [] });
  await expect(writeGraph(graph, 'graphml', path)).rejects.toThrow(/control character.*CSV or JSON/);
  await expect(writeGraph(graph, 'csv', path)).rejects.toThrow(/cannot be written/);
  expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['g.graphml'], 'old']);
});
