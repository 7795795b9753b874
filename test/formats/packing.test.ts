import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import Papa from 'papaparse';
import { afterEach, describe, expect, test } from 'vitest';
import { FILE_LIMITS } from '../../src/formats/limits.ts';
import { tar, workbook, zip } from './archives.ts';
import { fixture, fixtureBytes, linesOf, read, refusal, scratch, TOWNS } from './read.ts';

const real = { ...FILE_LIMITS };
afterEach(() => Object.assign(FILE_LIMITS, real));

const MIB = 2 ** 20;
const FOLDER = { 'g/towns.csv': fixture('towns.csv'), 'g/routes.csv': fixture('routes.csv') };

describe.each(['bz2', 'xz', 'zst'])('%s', (end) => {
  const routes = fixtureBytes(`routes.csv.${end}`);

  test('is read under any name', async () => {
    expect(await linesOf({ routes, towns: fixture('towns.csv') })).toEqual(TOWNS);
  });

  test('may be several streams in a row', async () => {
    expect((await read({ g: Buffer.concat([routes, routes, routes]) })).report.edgeCount).toBe(12);
  });

  test('is refused wherever it is cut', async () => {
    for (const length of [11, 40, routes.length - 20, routes.length - 5])
      expect(await refusal({ g: routes.subarray(0, length) })).toMatch(
        /^BAD_FILE g: .* damaged or cut short/,
      );
  });

  test('is read to its end, within the limits of gzip', async () => {
    const files = { g: fixtureBytes(`repeats.csv.${end}`) };
    expect((await read(files)).report.edgeCount).toBe(750_000);
    FILE_LIMITS.freelyUnpackedBytes = MIB;
    expect(await refusal(files)).toMatch(/^LIMIT_EXCEEDED g: it unpacks to more than 500 times its size/);
  });
});

test('a Zstandard file with any bit changed is refused, or holds the same graph', async () => {
  const routes = fixtureBytes('routes.csv.zst');
  const whole = await linesOf({ g: routes });
  const messages: string[] = [];
  for (let at = 10; at < routes.length; at += 3) {
    const changed = Buffer.from(routes);
    changed[at] ^= 1;
    const lines = await linesOf({ g: changed }).catch(
      (error: Error) => (messages.push(error.message), whole),
    );
    expect(lines, `byte ${at}`).toEqual(whole);
  }
  expect(messages).toContain(
    'g: the Zstandard data is damaged or cut short (its content fails its checksum).',
  );
});

test.each<[string, () => Promise<Buffer> | Buffer]>([
  ['zip', () => zip(FOLDER)],
  ['zip with no compression', () => zip(FOLDER, { deflates: false })],
  ['tar', () => tar(FOLDER)],
  ['gzipped tar', async () => gzipSync(await tar(FOLDER))],
  ['gzipped zip', () => gzipSync(zip(FOLDER))],
  ['zip in tar', () => tar({ 'inner.zip': zip(FOLDER) })],
  ['tar in zip', async () => zip({ 'inner.tar': await tar(FOLDER) })],
  [
    'compressed entries',
    () => zip({ 'a.gz': gzipSync(fixture('towns.csv')), 'b.xz': fixtureBytes('routes.csv.xz') }),
  ],
  [
    'what a Mac adds',
    () => zip({ ...FOLDER, '__MACOSX/g/._towns.csv': '\0\x05', 'g/README.md': '# Hi', 'g/': '' }),
  ],
])('%s', async (_, make) => {
  expect(await linesOf({ download: await make() })).toEqual(TOWNS);
});

test('entries are reported under the name of their archive, and their names are never paths', async () => {
  const outside = join(scratch(), 'e.csv');
  const files = { [outside]: 'from,to\na,b\n', '../../ü.csv': 'from,to\nb,c\n' };
  for (const archive of [zip(files), await tar(files, { 'link.csv': outside })]) {
    const { report } = await read({ g: archive });
    expect(report.files.map(({ name }) => name)).toEqual(['g/../../ü.csv', `g${outside}`]);
    expect([report.edgeCount, existsSync(outside)]).toEqual([2, false]);
  }
});

test('entries can be left out by name', async () => {
  const files = {
    'g.zip': zip({ ...FOLDER, 'g/old/stats.txt': 'mean 3\n4\n', 'g/notes.json': '{"by":"x"}' }),
  };
  await expect(read(files)).rejects.toMatchObject({
    suggestion: expect.stringMatching(/--exclude notes.json/),
  });
  expect(await linesOf(files, { exclude: 'old,*.json' })).toEqual(TOWNS);
  expect(await refusal(files, { exclude: 'g' })).toMatch(/No file is left to read/);
});

test('damage is refused', async () => {
  const flipped = zip(FOLDER, { deflates: false });
  flipped[flipped.indexOf('12500')] ^= 2;
  expect(await refusal({ g: flipped })).toMatch(/towns.csv: the zip data is damaged .*checksum/);
  expect(await refusal({ g: zip(FOLDER).subarray(0, -30) })).toMatch(/zip archive is damaged/);
  expect(await refusal({ g: (await tar(FOLDER)).subarray(0, 600) })).toMatch(/tar archive is damaged/);
  expect(await refusal({ g: zip(FOLDER, { flags: 1 }) })).toMatch(/is encrypted/);
  expect(await refusal({ g: zip({}) })).toMatch(/archive is empty/);
  expect(await refusal({ g: zip({ 'META-INF/manifest.xml': '' }) })).toMatch(/OpenDocument/);
});

test('all that is in an archive shares its limits', async () => {
  const part = 'a,b\n'.repeat(MIB / 8);
  const parts = (content: string | Buffer) => ({ a: content, b: content, c: content });
  FILE_LIMITS.unpackedBytes = MIB;
  for (const g of [zip(parts(part)), gzipSync(await tar(parts(part))), await tar(parts(gzipSync(part)))])
    expect(await refusal({ g })).toMatch(/^LIMIT_EXCEEDED g: it unpacks to more than 1 MiB/);
  Object.assign(FILE_LIMITS, real, { freelyUnpackedBytes: MIB });
  expect(await refusal({ g: zip({ inner: zip(parts(part)) }) })).toMatch(/more than 500 times its size/);
  expect(await refusal({ g: zip({ a: zip({ b: zip({ c: zip(FOLDER) }) }) }) })).toMatch(/more than 3 deep/);
  FILE_LIMITS.entries = 2;
  expect(await refusal({ g: zip(parts('a,b')) })).toMatch(/more than 2 files/);
});

describe('a workbook', () => {
  const typed = (cell: string) => {
    if (/^\d{4}-/.test(cell)) return new Date(cell);
    return /^(true|false|[1-9][\d.]*)$/.test(cell) ? JSON.parse(cell) : cell;
  };
  const sheet = (name: string) =>
    Papa.parse<string[]>(fixture(name).trim()).data.map((row) => row.map(typed));
  const sheets = { Towns: sheet('towns.csv'), Routes: sheet('routes.csv') };

  test('has a table on each sheet', async () => {
    const g = workbook({ ...sheets, Empty: [], Notes: [['Made in spring']] }, 3);
    expect(await linesOf({ g })).toEqual(TOWNS);
    expect(await linesOf({ g: zip({ 'g.xlsx': g }) }, { decimal: 'comma', encoding: 'gbk' })).toEqual(TOWNS);
    const { report } = await read({ g });
    expect(report.files.map(({ name, format }) => `${name} ${format}`)).toEqual([
      'g/Routes xlsx',
      'g/Towns xlsx',
    ]);
    expect(report.leftOut).toMatchObject([{ name: 'g/Notes' }]);
  });

  test('keeps its numbers, whatever the text beside them suggests', async () => {
    const g = workbook({
      S: [
        ['id', 'number', 'text'],
        ['a', 1.234, '2,5'],
      ],
    });
    expect(await linesOf({ g })).toEqual(['a number=1.234 text=2.5']);
  });

  test('has its faults placed by sheet and row', async () => {
    expect(await refusal({ g: workbook({ S: [['from', 'to'], ['a', 'b'], ['c']] }, 2) })).toMatch(
      /g\/S, row 4: /,
    );
  });

  test('is refused before it fills the memory', async () => {
    expect(await refusal({ g: workbook(sheets, 9_000_000) })).toMatch(/^LIMIT_EXCEEDED .*20,000,000 cells/);
    FILE_LIMITS.workbookBytes = 1024;
    expect(await refusal({ g: workbook(sheets) })).toMatch(/^LIMIT_EXCEEDED .*workbook unpacks/);
  });
});
