import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { listInputs } from '../../src/formats/inputs.ts';
import type { ReadOptions } from '../../src/formats/options.ts';
import { readGraph } from '../../src/formats/read-graph.ts';
import type { Progress } from '../../src/progress.ts';
import { linesOf, read, refusal, scratch } from './read.ts';

test('the report tells what was understood', async () => {
  const { report } = await read({ 'v.csv': 'id,age\na,30\n', 'e.csv.gz': gzipSync('from,to\na,b\n') });
  const role = (name: string, role: string) => ({ name, role, kind: null });
  const file = { format: 'csv', encoding: 'utf-8', skippedRows: 0 };
  expect(report).toEqual({
    files: [
      {
        ...file,
        name: 'e.csv.gz',
        gzipped: true,
        columns: [role('from', 'source'), role('to', 'target')],
        vertices: 0,
        edges: 1,
      },
      {
        ...file,
        name: 'v.csv',
        gzipped: false,
        columns: [role('id', 'key'), { name: 'age', role: 'vertex property', kind: 'number' }],
        vertices: 1,
        edges: 0,
      },
    ],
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
  [Buffer.from('504b0304', 'hex'), /zip archive or a workbook/],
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
  const inputs = await listInputs([folder, join(folder, 'a.csv')]);
  expect(inputs.map(({ path }) => path)).toEqual([join(folder, 'a.csv'), join(folder, 'sub/b.nt')]);
  await expect(listInputs([join(folder, 'nope')])).rejects.toThrow(
    /nope: cannot be read: there is no such file/,
  );
  await expect(listInputs([scratch()])).rejects.toThrow(/no graph files/);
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
