// What the commands and the API say of the files that they read.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, vi } from 'vitest';
import { tar, workbook, zip } from '../formats/archives.ts';
import { parquet } from '../formats/parquet.ts';
import { fixtureBytes } from '../formats/read.ts';
import { BIN, grasp, scratch } from '../support/process.ts';
import { serve } from '../support/server.ts';

const FILES = {
  'sf0.003/people.csv': 'id,type,age\nann,Person,30\nbob,Person,40\n',
  'sf0.003/links.csv': 'from,to,label\nann,bob,knows\nbob,ann,Knows\n',
  'sf0.003/entities.dict': '0\tann\n1\tbob\n',
  'sf0.003/README.md': '# People',
};

function piped(input: string | Buffer, args: string[], cwd = scratch()) {
  const env = { PATH: process.env.PATH, TMPDIR: cwd, GRASP_LAZY_KERNELS: '1' };
  return spawnSync(process.execPath, [BIN, ...args], { input, cwd, env, encoding: 'utf8' });
}

describe('grasp inspect', () => {
  it('shows how each file would be read or why not, and stores nothing', () => {
    const cwd = scratch(FILES);
    const { status, stdout, stderr } = grasp(['inspect', 'sf0.003'], { cwd });
    expect(stdout.split('\n')).toEqual([
      'links.csv: csv, utf-8; 0 vertices, 2 edges',
      '  from (source), to (target), label (label)',
      '    ann -knows-> bob',
      '    bob -Knows-> ann',
      'people.csv: csv, utf-8; 2 vertices, 0 edges',
      '  id (key), type (type), age (number)',
      expect.stringMatching(/^entities.dict: left out, since it holds a dictionary/),
      'README.md: left out, since it is a note.',
      'In all: 2 vertices, 2 edges',
      'labels: Knows (1), knows (1)',
      'types: Person (2)',
      '',
    ]);
    expect([status, stderr, readdirSync(cwd)]).toEqual([
      0,
      expect.stringContaining('only in case'),
      ['sf0.003'],
    ]);
  });

  it('goes on past files that would stop an import', () => {
    const cwd = scratch({
      'a.dot': 'digraph { a -> b }',
      'b.csv': 'from,to\na\n',
      'c.csv': 'from,to\na,b\n',
    });
    const { status, stdout } = grasp(['inspect', '.', '--json'], { cwd });
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      files: [{ name: 'c.csv', sample: [{ source: 'a', label: 'edge', target: 'b' }], partial: false }],
      errors: [{ file: 'a.dot', code: 'BAD_FILE' }, { file: 'b.csv' }],
    });
  });

  it('reads only the start of a large file', () => {
    const cwd = scratch({ 'e.csv': `from,to\n${'ann,bob\n'.repeat(5_000_000)}` });
    const [file] = JSON.parse(grasp(['inspect', 'e.csv', '--json'], { cwd }).stdout).files;
    expect([file.partial, file.edges < 200_000]).toEqual([true, true]);
  });
});

it('the built command loads the library of every format', () => {
  const names = [
    'routes.csv.bz2',
    'routes.csv.xz',
    'routes.csv.zst',
    'towns.rdf',
    'towns.jsonld',
    'towns.gexf',
  ];
  const files = Object.fromEntries(names.map((name) => [name, fixtureBytes(name)]));
  const cwd = scratch({
    'all.zip': zip({
      ...files,
      'g.xlsx': workbook({
        S: [
          ['from', 'to'],
          ['a', 'b'],
        ],
      }),
    }),
  });
  const { files: read, leftOut, errors } = JSON.parse(grasp(['inspect', '.', '--json'], { cwd }).stdout);
  const copies = leftOut.filter(({ reason }: { reason: string }) => reason.includes('same as'));
  expect([errors, read.length + copies.length]).toEqual([[], 7]);
});

describe('grasp import', () => {
  it("keeps a folder's whole name, and ends with the labels, the types and the warnings", () => {
    const { stdout, stderr } = grasp(['import', join(scratch(FILES), 'sf0.003')]);
    expect(stdout).toMatch(/^sf0.003: 2 vertices, 2 edges/);
    expect(stderr).toMatch(/\nlabels: Knows \(1\), knows \(1\)\ntypes: Person \(2\)\n(warning: .*\n){2}$/);
  });

  it('names a graph after its archive', async () => {
    const cwd = scratch({ 'sf0.1.tar.gz': gzipSync(await tar(FILES)) });
    expect(grasp(['import', 'sf0.1.tar.gz'], { cwd }).stdout).toMatch(/^sf0.1: 2 vertices, 2 edges/);
  });
});

describe('standard input', () => {
  it('is counted, whatever it holds, and leaves no file behind', () => {
    const cwd = scratch();
    for (const input of ['1 2\n2 3\n', gzipSync('1 2\n2 3\n'), zip({ 'e.csv': 'from,to\na,b\nb,c\n' })])
      expect(piped(input, ['count', 'edge+', '-'], cwd).stdout).toBe('3\n');
    expect(readdirSync(cwd)).toEqual([]);
    expect(piped('', ['count', 'edge', '-']).stderr).toMatch(/stdin: the file is empty/);
  });

  it('is imported anew each time, and replaces a graph only by name', () => {
    const cwd = scratch();
    expect(piped('1 2\n', ['import', '-'], cwd).stdout).toMatch(/^stdin: 2 vertices/);
    expect(piped('1 2\n2 3\n', ['import', '-'], cwd).stdout).toMatch(/^stdin-2: 3 vertices/);
    expect(piped('1 1\n', ['import', '-', '--name', 'stdin'], cwd).stdout).toMatch(/^stdin: 1 vertex/);
  });
});

describe('a server', () => {
  it('tells no reader where its files lie', async () => {
    const folder = join(scratch(FILES), 'sf0.003');
    const server = await serve([folder]);
    const data = await server.get(
      '{ graph { report: importReport { files { name packing } leftOut { name } warnings } } }',
    );
    expect(JSON.stringify(data)).not.toContain(folder);
    expect(data).toMatchObject({
      graph: {
        report: {
          files: [{ name: 'links.csv' }, { name: 'people.csv' }],
          leftOut: [{ name: 'entities.dict' }, { name: 'README.md' }],
        },
      },
    });
  });

  it('takes an archive, and the options that settle it', async () => {
    const server = await serve();
    const body = zip({ 'e.csv': 'from,to\nann,NA\n', 'x.dot': 'digraph {}' });
    const response = await server.upload('name=g&wait&exclude=*.dot&missing=', body);
    expect(await response.json()).toMatchObject({ state: 'DONE', report: { edgeCount: 1 } });
  });

  it.runIf(process.platform === 'linux')('is left with no process after Parquet, good or bad', async () => {
    const server = await serve();
    const file = parquet({ source: ['a'], target: ['b'] });
    expect((await server.upload('name=g&wait', file)).status).toBe(200);
    expect((await server.upload('name=g&wait', file.subarray(0, -9))).status).not.toBe(200);
    expect(childrenOf(server.child.pid!)).toEqual([]);
  });

  it.runIf(process.platform === 'linux').each(['name=new', 'name=g&mode=add'])(
    'is left with no process after Parquet that is cancelled (%s)',
    async (search) => {
      const server = await serve(['--threads', '1']);
      await server.upload('name=g&wait', 'source,target\nx,y\n');
      const keys = Array<string>(1000).fill('a');
      const part = parquet({ source: keys, target: keys }, 1);
      const parts = Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`${i}.parquet`, part]));
      const { id } = await (await server.upload(search, zip(parts, { deflates: false }))).json();
      await vi.waitUntil(() => childrenOf(server.child.pid!).length > 0, { timeout: 60_000, interval: 20 });
      await server.get(`mutation { cancelJob(id: "${id}") { id } }`);
      expect([(await server.ended(id)).state, childrenOf(server.child.pid!)]).toEqual(['CANCELLED', []]);
      expect((await server.count('!none', { method: 'EXACT' })).count).toBe(1);
    },
  );
});

/** Zombies too. */
function childrenOf(pid: number) {
  return readdirSync('/proc').filter((name) => {
    try {
      return (
        readFileSync(`/proc/${name}/stat`, 'utf8')
          .replace(/^.*\) /s, '')
          .split(' ')[1] === String(pid)
      );
    } catch {
      return false;
    }
  });
}
