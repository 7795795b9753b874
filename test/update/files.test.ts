import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { ReadOptions } from '../../src/formats/options.ts';
import { readGraph } from '../../src/formats/read-graph.ts';
import type { Graph } from '../../src/graph/graph.ts';
import { applyChanges } from '../../src/update/apply-changes.ts';
import { checkChanges } from '../../src/update/changes.ts';
import { mergeGraph } from '../../src/update/merge-graph.ts';
import { Patch } from '../../src/update/patch.ts';
import { readChanges } from '../../src/update/read-changes.ts';
import { scratch } from '../support/process.ts';
import { contentOf, diceOf } from './plain-model.ts';

type Files = Record<string, string>;

function inputs(files: Files = {}) {
  const folder = scratch(files);
  return Object.keys(files).map((name) => ({ name, path: join(folder, name) }));
}

const read = async (files: Files, options?: ReadOptions) => (await readGraph(inputs(files), options)).graph;

async function apply(
  patch: Patch,
  { remove, add }: { remove?: Files; add?: Files },
  options: ReadOptions = {},
) {
  const changes = await readChanges(
    { remove: inputs(remove), add: inputs(add) },
    options,
    patch.base,
    () => {},
  );
  checkChanges(patch, changes);
  const report = applyChanges(patch, changes, 'v');
  return { ...report, warnings: [...changes.warnings, ...report.warnings] };
}

async function update(base: Graph, files: Parameters<typeof apply>[1]) {
  const patch = new Patch(base);
  const report = await apply(patch, files);
  return { report, graph: mergeGraph(patch).graph };
}

const XSD = 'http://www.w3.org/2001/XMLSchema#';
const LITERALS = [
  '"x"',
  '"x"@en',
  '"x"@de',
  '"a \\" b"',
  `"1"^^<${XSD}integer>`,
  `"01"^^<${XSD}integer>`,
  `"2020-01-02"^^<${XSD}date>`,
  `"NaN"^^<${XSD}double>`,
];
const PREDICATES = ['<urn:p>', '<urn:q>', '<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>'];

test.each([...Array(12).keys()])('RDF is updated as a set of triples (seed %d)', async (seed) => {
  const { below, pick, some } = diceOf(seed);
  const options: ReadOptions = seed % 4 === 3 ? { literals: 'vertices' } : {};
  const iri = () => `<urn:v${below(seed % 2 ? 4 : 40)}>`;
  const triple = () => `${iri()} ${pick(PREDICATES)} ${below(2) ? iri() : pick(LITERALS)} .\n`;
  const KEPT = '<urn:a> <urn:p> <urn:b> .\n';
  const triples = new Set([triple(), ...some(60, triple)]);
  const importAll = () => read({ 'all.nt': KEPT + [...triples].join('') }, options);
  let graph = await importAll();
  for (let round = 0; round < 3; round++) {
    const patch = new Patch(graph);
    for (let count = 1 + below(2); count > 0; count--) {
      const removed = new Set([triple(), ...some(12, () => pick([...triples]) ?? triple())]);
      const added = new Set([triple(), ...some(8, () => (below(4) ? triple() : pick([...removed])))]);
      const files = { remove: { 'r.nt': [...removed].join('') }, add: { 'a.nt': [...added].join('') } };
      const { edges, literals } = await apply(patch, files);
      const gone = [...removed].filter((one) => triples.delete(one)).length;
      const fresh = [...added].filter((one) => !triples.has(one) && triples.add(one)).length;
      expect((['added', 'removed', 'notFound'] as const).map((what) => edges[what] + literals[what])).toEqual(
        [fresh, gone, removed.size - gone],
      );
    }
    graph = mergeGraph(patch).graph;
    expect(contentOf(graph)).toEqual(contentOf(await importAll()));
  }
});

test('a blank node of an update is its own', async () => {
  const files = { 'a.ttl': '<urn:a> <urn:p> [ <urn:q> 1 ], _:x .' };
  const base = await read(files);
  expect((await update(base, { add: files })).graph.catalog).toMatchObject({ vertexCount: 5, edgeCount: 4 });
  await expect(update(base, { remove: files })).rejects.toThrow('blank node');
  await expect(update(base, { add: { ...files, 'b.csv': 'source,target\na,b\n' } })).rejects.toThrow(
    'mix RDF',
  );
});

const PEOPLE = {
  'vertices.csv': 'id,type,zip,age\na,Person,01234,30\nb,Person,99999,31\nc,Person,12345,32\nNA,Country,,\n',
  'edges.csv': 'source,target,label\na,b,knows\nb,c,knows\nc,a,knows\n',
};

test('a few rows are read as the whole table would be', async () => {
  const { graph, report } = await update(await read(PEOPLE), {
    add: {
      'vertices.csv': 'id,type,zip,age\nd,Person,55555,n/a\nb,,77777,\n',
      'edges.csv': 'source,target,label\na,NA,livesIn\n',
    },
  });
  const fresh = await read({
    'vertices.csv': `${PEOPLE['vertices.csv'].replace('99999', '77777')}d,Person,55555,n/a\n`,
    'edges.csv': `${PEOPLE['edges.csv']}a,NA,livesIn\n`,
  });
  expect(contentOf(graph)).toEqual(contentOf(fresh));
  expect(report).toMatchObject({ vertices: { added: 1, changed: 1 }, warnings: [] });
  expect(graph.keyProperty(graph.find('d'), 'id')).toBe('d');
});

test('removals take the vertices that they declare, but not the mere ends of their edges', async () => {
  const base = await read(PEOPLE);
  const sizes = async (remove: Files) => {
    const { graph, report } = await update(base, { remove });
    return [graph.catalog.vertexCount, graph.catalog.edgeCount, report.warnings.length];
  };
  const edges = 'source,target,label\na,b,knows\n';
  expect(await sizes({ 'edges.csv': edges })).toEqual([4, 2, 0]);
  expect(await sizes({ 'gone.csv': 'id\na\n' })).toEqual([3, 1, 0]);
  expect(await sizes({ 'gone.csv': 'id\na\nb\n', 'edges.csv': edges })).toEqual([2, 0, 0]);
  const whole = {
    nodes: [{ id: 'a' }, { id: 'b' }, { id: 'NA' }],
    links: [{ source: 'a', target: 'b', label: 'knows' }],
  };
  expect(await sizes({ 'part.json': JSON.stringify(whole) })).toEqual([3, 2, 1]);
});

test('directed edges under a label that had none are warned of', async () => {
  const base = await read({ 'e.csv': 'source,target\na,b\n' }, { undirected: true });
  const add = { 'e.csv': 'source,target\nb,c\n' };
  expect((await update(base, { add })).report.warnings).toEqual([expect.stringContaining('all undirected')]);
  expect((await apply(new Patch(base), { add }, { undirected: true })).warnings).toEqual([]);
});

test('edges from tables do not become triples when the graph gains some RDF', async () => {
  const edges = { 'e.csv': 'source,target,label\na,b,knows\n' };
  const { graph } = await update(await read(edges), { add: { 'a.nt': '<urn:a> <urn:p> <urn:b> .\n' } });
  expect((await update(graph, { add: edges })).report.edges.added).toBe(1);
  expect((await update(graph, { remove: edges })).report.vertices.removed).toBe(0);
  const triple = { 'e.csv': 'source,target,label\nurn:a,urn:b,urn:p\n' };
  expect((await update(graph, { add: triple })).report.edges.added).toBe(0);
});

test('a new key that the graph spells otherwise is warned of', async () => {
  const people = { 'person_0_0.csv': 'id|firstName\n933|Ann\n934|Bo\n' };
  const ldbc = await read({ ...people, 'Person_knows_Person_0_0.csv': 'Person.id|Person.id\n933|934\n' });
  expect((await update(ldbc, { add: { 'more.csv': 'id\n933\n' } })).report.warnings.join()).toContain(
    'has "Person:933"',
  );
  const numbered = await read({ 'e.csv': 'source,target\n1,2\n' });
  const { report } = await update(numbered, { add: { 'e.csv': 'source,target\nx,2.0\ny,z\n' } });
  expect(report.warnings.join()).toContain('has "2"');
});

const LDBC = {
  'Person.csv': 'id|firstName\n1|Ann\n2|Bo\n',
  'Post.csv': 'id|length\n1|10\n',
  'Place.csv': 'id|name\n1|Oslo\n',
  'Person_likes_Post.csv': 'Person.id|Post.id\n1|1\n',
};

test.each([
  ['a lone table of vertices', LDBC, { 'person_1_0.csv': 'id|firstName\n3|Cy\n' }],
  ['a lone table of edges', LDBC, { 'Person_knows_Person.csv': 'from|to\n1|2\n' }],
  ['edges to a kind of place', LDBC, { 'Person_isLocatedIn_City.csv': 'Person.id|City.id\n2|1\n' }],
  [
    'keys written as floats',
    { 'a.csv': 'source,target,label\n1,2,l\n' },
    { 'b.csv': 'source,target,label\n2.0,3.0,l\n' },
  ],
  [
    'floats for a graph of floats',
    { 'a.csv': 'source,target,label\n1.0,2.0,l\n' },
    { 'b.csv': 'source,target,label\n2.0,3.0,l\n' },
  ],
] as [string, Files, Files][])('%s: an update has the keys of a fresh import', async (_, first, add) => {
  const { graph } = await update(await read(first), { add });
  expect(contentOf(graph)).toEqual(contentOf(await read({ ...first, ...add })));
});

test.each(['a.csv', 'z.csv'])(
  'a vertex that %s lists goes, though a whole graph beside it has it as an end',
  async (name) => {
    const base = await read({ 'edges.csv': 'source,target,label\na,b,l\nb,c,l\na,c,l\n' });
    const whole = JSON.stringify({
      nodes: [{ id: 'a' }, { id: 'b' }],
      links: [{ source: 'a', target: 'b', label: 'l' }],
    });
    const { graph, report } = await update(base, { remove: { 'm.json': whole, [name]: 'id\nb\n' } });
    expect(report).toMatchObject({ vertices: { removed: 1 }, edges: { removed: 2 } });
    expect(['a', 'b', 'c'].map((key) => graph.find(key))).toEqual([0, -1, 1]);
  },
);
