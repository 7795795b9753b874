// The quick path for plain rows against the full reader, on tables of many blocks with some awkward rows in them.
import { afterEach, expect, test, vi } from 'vitest';
import { GraspError } from '../../src/errors.ts';
import { SCAN_LIMITS } from '../../src/formats/delimited/block-scanner.ts';
import { PlainRows } from '../../src/formats/delimited/plain-rows.ts';
import type { ReadOptions } from '../../src/formats/options.ts';
import { diceOf } from '../oracle/../update/plain-model.ts';
import { read, spell } from './read.ts';

const limits = { ...SCAN_LIMITS };
afterEach(() => {
  Object.assign(SCAN_LIMITS, limits);
  vi.restoreAllMocks();
});

const ODD = [
  '',
  ' 7',
  'NA',
  '"1,5"',
  '"a\nb"',
  'a"b',
  'é',
  '""',
  '"9"',
  'Total',
  'sum',
  'v3',
  '007',
  '#x',
  'x,y',
];
const HEADERS = [
  ['source,target,label,since,note', 'id,type,age,town'],
  [':START_ID,:END_ID,:TYPE,since:int,note:string', 'name:ID,:LABEL,age:int,town:string'],
];

function tables(seed: number, rows: number, oddOneIn: number): Record<string, string> {
  const { below } = diceOf(seed);
  const key = (n: number) => `v${n}-${'k'.repeat(n % 40)}`;
  const maybe = (cell: string | number) => (below(4) === 0 ? '' : cell);
  const table = (header: string, cellsOf: (row: number) => (string | number)[]) =>
    [
      header,
      ...Array.from({ length: rows }, (_, row) =>
        cellsOf(row)
          .map((cell) => (row > 2500 && below(oddOneIn) === 0 ? ODD[below(ODD.length)] : cell))
          .join(),
      ),
    ].join(seed % 3 === 0 ? '\r\n' : '\n');
  const [edges, vertices] = HEADERS[seed % 2];
  return {
    'edges.csv': table(edges, (row) => [
      key(below(rows)),
      key(below(row + 1)),
      `l${below(1 + row / 20)}`,
      maybe(2000 + below(row + 1)),
      maybe(`n${below(50)}`),
    ]),
    'vertices.csv': table(vertices, (row) => [
      key(row > 2500 && below(oddOneIn) === 0 ? below(row) : row),
      maybe(['A', 'B', 'A;C'][below(3)]),
      maybe(below(90)),
      maybe(`t${below(rows)}`),
    ]),
  };
}

async function outcome(files: Record<string, string>, options: ReadOptions) {
  try {
    const { graph, report } = await read(files, options);
    const keys = Array.from({ length: graph.catalog.vertexCount }, (_, vertex) => graph.keyOf(vertex));
    return JSON.stringify({ report, labels: graph.catalog.labels, keys, content: spell(graph) }, null, 1);
  } catch (error) {
    if (error instanceof GraspError) return error.message;
    throw error;
  }
}

test.each([
  [1, 7000, 4000, false, Infinity],
  [2, 7000, 4000, false, Infinity],
  [3, 7000, 2000, true, Infinity],
  [4, 7000, 2000, true, Infinity],
  [5, 7000, 300, true, Infinity],
  [6, 7000, 300, true, 0],
  [7, 45_000, 20_000, true, 0],
])('seed %d gives the same graph, ids and report', async (seed, rows, oddOneIn, skipBadRows, threadBytes) => {
  const files = tables(seed, rows, oddOneIn);
  const options = { skipBadRows, decimal: 'point' as const, missing: '' };
  SCAN_LIMITS.threadBytes = threadBytes;
  const take = vi.spyOn(PlainRows.prototype, 'take');
  const quick = await outcome(files, options);
  expect(take.mock.results.some(({ value }) => value > 0)).toBe(true);
  if (skipBadRows) expect(quick).toContain('"content"');
  vi.spyOn(PlainRows, 'suits').mockReturnValue(false);
  const [lines, expected] = [quick, await outcome(files, options)].map((text) => text.split('\n'));
  const differs = expected.findIndex((line, at) => line !== lines[at]);
  expect([lines.length, lines[differs]]).toEqual([expected.length, expected[differs]]);
});
