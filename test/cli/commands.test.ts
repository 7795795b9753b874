import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { chainCsv, dagCsv } from '../support/edge-lists.ts';
import { GRAPHS } from '../support/operations.ts';
import { BIN, grasp, scratch, SOCIAL, start } from '../support/process.ts';
import { serve } from '../support/server.ts';

const json = (args: string[], cwd?: string) => JSON.parse(grasp([...args, '--json'], { cwd }).stdout);

describe('grasp count', () => {
  it('prints the count alone, and leaves no file behind', () => {
    const cwd = scratch();
    expect(grasp(['count', 'knows+', SOCIAL], { cwd })).toEqual({ status: 0, stdout: '15\n', stderr: '' });
    expect(readdirSync(cwd)).toEqual([]);
  });

  it('prints one JSON object, and reads the method in any case', () => {
    const exact = { count: 15, exact: true, lower: 15, upper: 15, confidence: 1, warnings: [], groups: null };
    expect(json(['count', 'knows+', SOCIAL, '--method', 'Summary'])).toMatchObject({
      ...exact,
      method: 'SUMMARY',
    });
  });

  it('prints groups, and an estimate with its bounds', () => {
    const query = 'SELECT COUNT(*) MATCH (x)-[]->(y) WHERE y.age > $age GROUP BY type(x)';
    expect(grasp(['count', query, SOCIAL, '--params', '{"age":40}']).stdout).toBe('Person\t8\nForum\t2\n');
    const { stdout } = grasp(['count', '(knows|follows)+', SOCIAL, '--method', 'summary']);
    expect(stdout).toMatch(/^about \d+ \(\d+ to \d+, guaranteed\)\n$/);
  });

  it.each([
    [['knows/(', SOCIAL], /column 8/],
    [['knows', 'missing.csv'], /missing\.csv/],
    [['knows'], /no data folder/],
    [['knows', '--undirected'], /need files/],
    [[SOCIAL, 'knows+'], /query comes first/],
    [['knows', SOCIAL, '--method', 'best'], /AUTO, SUMMARY/],
    [['knows', SOCIAL, '--params', '[1]'], /JSON object/],
  ])('fails on %j with a message and no stack trace', (args, message) => {
    const { status, stdout, stderr } = grasp(['count', ...args]);
    expect([status, stdout, stderr]).toEqual([1, '', expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it('does not let a name steer the terminal', () => {
    const cwd = scratch({ 'g.csv': 'source,target\n\u001b[2J,b\n' });
    expect(
      grasp(['count', 'SELECT COUNT(*) MATCH (x)-[]->(y) GROUP BY id(x)', 'g.csv'], { cwd }).stdout,
    ).toBe('\\x1b[2J\t1\n');
  });
});

describe('a data folder', () => {
  it("takes a workload whose closure tests an edge's property", () => {
    const query = 'PATH r AS ()-[e:l]->() WHERE e.since > 1 SELECT COUNT(*) MATCH ()-/:r+/->()';
    const cwd = scratch({
      'w.txt': query,
      'g.csv': 'source,target,label,since\na,b,l,2\nb,c,l,2\nc,d,l,1\n',
    });
    grasp(['import', 'g.csv', '--workload', 'w.txt'], { cwd });
    expect(json(['count', query, '--method', 'summary'], cwd)).toMatchObject({ count: 3, exact: true });
  });

  it('is filled, summarised, listed, asked and emptied by commands', () => {
    const cwd = scratch({ 'workload.txt': '# Compound closures\n(knows|follows)+\n' });
    expect([json(['list'], cwd), existsSync(join(cwd, 'grasp-data'))]).toEqual([[], false]);
    const imported = grasp(['import', SOCIAL], { cwd });
    expect(imported.stdout).toContain('social: 25 vertices, 37 edges');
    expect(imported.stderr).toContain('age (number)');
    expect(grasp(['summarize', '--merge', 'target'], { cwd }).stdout).toContain('4 hypernodes, 6 hyperedges');
    grasp(['summarize', 'social', '--workload', 'workload.txt'], { cwd });
    expect(json(['count', '(knows|follows)+'], cwd)).toMatchObject({ exact: true, method: 'SUMMARY' });
    expect(json(['count', 'knows+', '--method', 'exact'], cwd)).toMatchObject({ count: 15, method: 'EXACT' });

    const [{ summaries }] = json(['list'], cwd);
    grasp(['delete', 'social', '--summary', summaries[0].id], { cwd });
    expect(json(['list'], cwd)).toEqual([
      {
        id: 'social',
        version: summaries[0].id,
        vertexCount: 25,
        edgeCount: 37,
        summaries: summaries.slice(1),
      },
    ]);
    expect(grasp(['delete', 'socal'], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('"social"'),
    });
    grasp(['delete', 'social'], { cwd });
    expect(json(['list'], cwd)).toEqual([]);
  });

  it('answers from a summary whose graph is not there', () => {
    const cwd = scratch();
    grasp(['import', SOCIAL], { cwd });
    const graphs = join(cwd, 'grasp-data', 'graphs');
    rmSync(join(graphs, readdirSync(graphs)[0], 'graph'));
    expect(grasp(['count', 'knows+'], { cwd })).toMatchObject({ status: 0, stdout: '15\n' });
    expect(grasp(['count', 'knows+', '--method', 'exact'], { cwd }).stderr).toContain('only its summary');
  });

  it('never gives the name of one graph to files from elsewhere', () => {
    const cwd = scratch({ 'a/links.txt': chainCsv(1), 'b/a.csv': chainCsv(2) });
    for (const path of ['a/links.txt', 'b/a.csv']) grasp(['import', path], { cwd });
    expect(json(['list'], cwd)).toMatchObject([
      { id: 'a', edgeCount: 1 },
      { id: 'a-2', edgeCount: 2 },
    ]);
  });

  it('shows a running server what a command has imported', async () => {
    const server = await serve();
    grasp(['import', SOCIAL, '--data-dir', server.dataDir]);
    await vi.waitFor(
      async () => expect((await server.get(GRAPHS)).graphs).toMatchObject([{ id: 'social' }]),
      30_000,
    );
  });

  it('is left as it was by an import that is interrupted', async () => {
    const cwd = scratch({ 'dag.csv': dagCsv(1_000_000) });
    const staging = join(cwd, 'grasp-data/staging');
    const importing = start(process.execPath, [BIN, 'import', 'dag.csv'], { cwd });
    await vi.waitUntil(() => existsSync(staging) && readdirSync(staging).length > 0, {
      timeout: 30_000,
      interval: 10,
    });
    expect(await importing.stop('SIGINT')).toBe(130);
    expect([readdirSync(staging), json(['list'], cwd)]).toEqual([[], []]);
  });
});

describe('grasp export', () => {
  it('replaces a file only when told to', () => {
    const cwd = scratch({ 'mine/edges.csv': chainCsv(2) });
    const args = ['export', 'mine', '--format', 'csv'];
    grasp(['import', 'mine'], { cwd });
    expect(grasp(args, { cwd })).toMatchObject({ status: 1, stderr: expect.stringContaining('--force') });
    expect(readFileSync(join(cwd, 'mine/edges.csv'), 'utf8')).toBe(chainCsv(2));
    expect(grasp([...args, '--force'], { cwd }).status).toBe(0);
  });

  it.each([['out.graphml'], ['out.json'], ['out', '--format', 'csv']])(
    'writes %s, which is a graph again',
    (path, ...flags) => {
      const cwd = scratch();
      grasp(['import', SOCIAL], { cwd });
      expect(grasp(['export', path, ...flags], { cwd }).status).toBe(0);
      const query =
        'SELECT COUNT(*) MATCH (x:Hypernode)-[e]->(y) WHERE y.LREACH_knows = 15 AND e.EWEIGHT IN (7, 2)';
      expect(json(['count', query, path], cwd)).toMatchObject({ count: 2, warnings: [] });
    },
  );

  it('writes one file that answers with nothing else present', async () => {
    const cwd = scratch();
    grasp(['import', SOCIAL], { cwd });
    grasp(['export', 'social.grasp'], { cwd });
    rmSync(join(cwd, 'grasp-data'), { recursive: true });
    expect(grasp(['count', 'knows+', 'social.grasp'], { cwd }).stdout).toBe('15\n');

    const server = await serve([join(cwd, 'social.grasp')]);
    expect(await server.count('^authors/replies', { method: 'SUMMARY' })).toMatchObject({
      count: 7,
      exact: true,
    });
    expect(await server.count('(knows|follows)+')).toMatchObject({
      method: 'SUMMARY',
      warnings: [expect.stringContaining('only the summary')],
    });
    expect((await server.countError('knows', { method: 'EXACT' })).extensions.code).toBe('GRAPH_NOT_LOADED');
    const { errors } = await server.ask(
      '{ _entities(representations: [{ __typename: "Vertex", graphId: "social", key: "P1" }]) { __typename } }',
    );
    expect(errors![0].extensions.code).toBe('GRAPH_NOT_LOADED');
  });
});
