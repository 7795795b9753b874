import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createYoga } from 'graphql-yoga';
import { expect, it } from 'vitest';
import * as library from '../src/index.ts';
import { ROOT, scratch, SOCIAL, start } from './support/process.ts';

const { GraspError, loadGraph, openGrasp } = library;

it('exports little', () => {
  expect(Object.keys(library).sort()).toEqual(['GraspError', 'loadGraph', 'openGrasp']);
});

it('loads, summarises, counts and saves a summary that answers alone', async () => {
  const stages = new Set<string>();
  const graph = await loadGraph(SOCIAL, { onProgress: ({ stage }) => stages.add(stage) });
  expect([graph.name, graph.vertexCount, graph.edgeCount, graph.report!.files.length]).toEqual([
    'social',
    25,
    37,
    2,
  ]);
  expect(stages.size).toBeGreaterThan(1);
  const query = '(knows|follows)+';
  const { count } = await graph.count(query, { method: 'EXACT' });
  await graph.summarize({ workload: [query] });
  const file = join(scratch(), 'new', 'social.grasp');
  await graph.saveSummary(file);
  await expect(graph.saveSummary(join(file, 'inside.grasp'))).rejects.toBeInstanceOf(GraspError);
  await expect(graph.count('knows/')).rejects.toBeInstanceOf(GraspError);
  await expect(graph.summarize({ merge: 'target' as never })).rejects.toMatchObject({ code: 'BAD_ARGUMENT' });
  await expect(graph.summarize({ signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'CANCELLED' });
  await graph.close();

  const summary = await loadGraph(file);
  expect(await summary.count(query)).toMatchObject({ count, exact: true, method: 'SUMMARY' });
  await summary.close();
});

it("keeps graphs in a data folder, and mounts in the user's own Yoga", async () => {
  const dataDir = scratch();
  const first = await openGrasp({ dataDir });
  await first.load(SOCIAL, { name: 'people' });
  await first.close();

  const grasp = await openGrasp({ dataDir });
  expect((await grasp.graph('people').count('knows+')).count).toBe(15);
  const canWrite = ({ request }: { request: Request }) => request.headers.get('role') === 'admin';
  const ask = async (options: object, query: string, role = '') => {
    const yoga = createYoga({ schema: await grasp.schema(options) });
    const init = {
      method: 'POST',
      headers: { 'content-type': 'application/json', role },
      body: JSON.stringify({ query }),
    };
    return (await yoga.fetch('http://localhost/graphql', init)).json();
  };
  expect(await ask({}, '{ estimateCount(query: "knows+") { count } }')).toEqual({
    data: { estimateCount: { count: 15 } },
  });
  const remove = 'mutation { deleteGraph(id: "people") }';
  expect((await ask({}, remove, 'admin')).errors[0].extensions.code).toBe('FORBIDDEN');
  expect((await ask({ canWrite }, remove)).errors[0].extensions.code).toBe('FORBIDDEN');
  expect(await ask({ canWrite }, remove, 'admin')).toEqual({ data: { deleteGraph: true } });
  await grasp.close();
});

it('lets a program end by itself, with its temporary folder removed', async () => {
  const temporary = scratch();
  const program = `const { loadGraph } = await import('grasp-graphql');
    console.log((await (await loadGraph('examples/social')).count('knows+', { method: 'EXACT' })).count);`;
  const { exited, output } = start(process.execPath, ['--input-type=module', '-e', program], {
    cwd: ROOT,
    env: { TMPDIR: temporary },
  });
  expect([await exited, output.stdout, readdirSync(temporary)]).toEqual([0, '15\n', []]);
});
