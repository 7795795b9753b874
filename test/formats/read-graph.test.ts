import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { surveyInputs } from '../../src/formats/inputs.ts';
import type { ReadOptions } from '../../src/formats/options.ts';
import { readGraph } from '../../src/formats/read-graph.ts';
import { withRelativeNames } from '../../src/formats/report.ts';
import type { Progress } from '../../src/progress.ts';
import { linesOf, read, refusal, scratch } from './read.ts';

test('the report tells what was understood', async () => {
  const { report } = await read({ 'v.csv': 'id,age\na,30\n', 'e.csv.gz': gzipSync('from,to\na,b\n') });
  const role = (name: string, role: string) => ({ name, role, kind: null });
  const file = { format: 'csv', convention: null, encoding: 'utf-8', skippedRows: 0 };
  expect(report).toEqual({
    files: [
      {
        ...file,
        name: 'e.csv.gz',
        gzipped: true,
        packing: ['gzip'],
        columns: [role('from', 'source'), role('to', 'target')],
        vertices: 0,
        edges: 1,
      },
      {
        ...file,
        name: 'v.csv',
        gzipped: false,
        packing: [],
        columns: [role('id', 'key'), { name: 'age', role: 'vertex property', kind: 'number' }],
        vertices: 1,
        edges: 0,
      },
    ],
    leftOut: [],
    labels: [{ name: 'edge', count: 1 }],
    types: [],
    vertexCount: 2,
    edgeCount: 1,
    skippedRows: 0,
    warnings: ['1 vertex is mentioned only by edges, with no type or properties. The first is "b".'],
  });
});

test('files of several formats make one graph', async () => {
  const files = { a: 'id,type\nu:a,T\n', b: '{"source":"u:a","target":"u:b"}', c: '<u:b> <u:p> <u:a> .' };
  expect(await linesOf(files)).toEqual(['u:a -edge-> u:b', 'u:a:T', 'u:b -u:p-> u:a']);
});

test.each<[string | Buffer, RegExp]>([
  ['', /the file is empty/],
  [Buffer.from('504b0304', 'hex'), /zip archive is damaged/],
  [Buffer.from('377abcaf271c', 'hex'), /7-Zip archive/],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /Excel 97/],
  [Buffer.from('80049500', 'hex'), /Python pickle/],
  [gzipSync(gzipSync('a,b')), /compressed twice/],
  ['format-version: 1.2\n\n[Term]\nid: X:1\n', /OBO flat file/],
  ['Prefix(:=<u:>)\nOntology(<u:o>\n)', /OWL's functional syntax/],
  ['<?xml version="1.0"?><Ontology xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>', /OWL\/XML/],
  ['c a road map\np sp 3 2\na 1 2 7\n', /DIMACS/],
  ['t 2 1\nv 0 1 1\nv 1 1 1\ne 0 1\n', /subgraph-matching/],
  ['// made by a tool\ngraph g {\na -- b\n}', /this is DOT/],
  ['% a note\n*Vertices 2\n', /this is Pajek/],
  ['CREATE (a:Town)\n', /Cypher script/],
  ['-- a dump\nCREATE TABLE t (a int);\n', /SQL script/],
  [';p;q;r\np;0;1;0\nq;0;0;1\nr;0;0;0\n', /adjacency matrix/],
  ['id,p,q,r\np,0,1,0\nq,0,0,1\nr,0,0,0\n', /adjacency matrix/],
  ['0 1 0\n0 0 1\n1 0 0\n', /adjacency matrix/],
  [gzipSync('a,b\n'.repeat(99)).subarray(0, 20), /gzip data is damaged or cut short/],
  ['digraph G {\na -> b\n}', /this is DOT/],
  ['*Vertices 2\n1 "a"\n', /this is Pajek/],
  ['%%MatrixMarket matrix\n2 2 1\n', /Matrix Market/],
  ['<!DOCTYPE html>\n<html><body>Sign in</body></html>', /web page/],
  ['<!doctype html>\n<html lang=en><body>Sign in', /web page/],
  ['version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n', /Git LFS pointer/],
])('%j is refused for what it is', async (content, message) => {
  expect(await refusal({ 'edges.csv': content })).toMatch(message);
});

test.each([
  [{ format: 'xls' }, /format must be one of/],
  [{ encoding: 'klingon' }, /encoding "klingon" is unknown/],
  [{ columns: 'source,source' }, /gives a role twice/],
  [{ columns: 'boss=source' }, /ROLE=NAME/],
])('the option %j is refused', async (options, message) => {
  expect(await refusal({ g: 'a b' }, options as ReadOptions)).toMatch(message);
});

test('a folder gives its data files, each once', async () => {
  const folder = scratch();
  mkdirSync(join(folder, 'sub'));
  for (const name of ['a.csv', 'sub/b.nt', 'README.md', '.hidden', '_SUCCESS'])
    writeFileSync(join(folder, name), '');
  const inputs = (await surveyInputs([folder, join(folder, 'a.csv')])).files;
  expect(inputs.map(({ path }) => path)).toEqual([join(folder, 'a.csv'), join(folder, 'sub/b.nt')]);
  expect(inputs.map(({ name }) => name).at(-1)).toMatch(/^case-\w+\/sub\/b.nt$/);
  await expect(surveyInputs([join(folder, 'nope')])).rejects.toThrow(
    /nope: cannot be read: there is no such file/,
  );
  await expect(surveyInputs([scratch()])).rejects.toThrow(/no graph files/);
});

test('names are relative to what was given, and as long as it takes to tell them apart', async () => {
  const folder = scratch();
  const paths = ['x/e.csv', 'y/e.csv', 'y/v.csv', 'Person/part-0.csv'].map((name) => join(folder, name));
  for (const path of paths) {
    mkdirSync(join(path, '..'), { recursive: true });
    writeFileSync(path, '');
  }
  const names = async (given: string[]) => (await surveyInputs(given)).files.map(({ name }) => name);
  expect(await names([folder])).toEqual(['Person/part-0.csv', 'x/e.csv', 'y/e.csv', 'y/v.csv']);
  expect(await names(paths)).toEqual(['x/e.csv', 'y/e.csv', 'v.csv', 'Person/part-0.csv']);
  expect(await names([join(folder, 'Person')])).toEqual(['Person/part-0.csv']);
});

test('a report of the first release is shown without its paths', async () => {
  const { report } = await read({ '/srv/data/e.csv': 'source,target,label\na,b,\n' });
  const { files, warnings } = withRelativeNames({ ...report, leftOut: undefined });
  expect([files[0].name, warnings]).toEqual(['e.csv', [expect.stringMatching(/^e.csv, line 2: /)]]);
});

test('no warning is left out, however many there are', async () => {
  const files = Array.from({ length: 120 }, (_, i) => [`${i}.csv`, `source,target,label\na,${i},\n`]);
  expect((await read(Object.fromEntries(files))).report.warnings).toHaveLength(120);
});

test.each([
  ['csv', 'a,b\n'.repeat(100_000)],
  ['json', JSON.stringify({ edges: Array(40_000).fill(['a', 'b']) })],
])('progress through %s rises to the end', async (_, text) => {
  const path = join(scratch(), 'g');
  writeFileSync(path, text);
  const told: Progress[] = [];
  await readGraph([{ path, name: 'g' }], {}, (progress) => told.push(progress));
  const fractions = told.filter(({ stage }) => stage === 'Reading').map(({ fraction }) => fraction);
  expect(fractions.length).toBeGreaterThan(3);
  expect(fractions).toEqual(fractions.toSorted());
  expect([fractions.at(-1), told.at(-1)]).toEqual([1, { stage: 'Indexing', fraction: 1 }]);
});

test.each([
  ['id,n\n1,2\n', [{ name: 'id', prefix: '' }]],
  ['pid:ID(Person)\n1\n', [{ name: 'pid', prefix: 'Person:' }]],
  [':ID,n\n1,2\n', []],
  ['~id,n\n1,2\n', [{ name: 'id', prefix: '' }]],
  ['{"key":1}', [{ name: 'key', prefix: '' }]],
  ['graph [ node [ id 1 ] ]', [{ name: 'id', prefix: '' }]],
])('the graph of %j knows the name of its key', async (g, columns) => {
  expect((await read({ g })).graph.catalog.keyColumns).toMatchObject(columns);
});
