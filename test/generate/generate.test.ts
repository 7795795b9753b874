import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { generateGraph, GRAPH_KINDS, type GraphKind } from '../../src/generate/generate.ts';
import { BIN, grasp, scratch, start } from '../support/process.ts';
import { serve } from '../support/server.ts';

async function generated(kind: GraphKind, edges: number, seed = 1) {
  const folder = scratch();
  const { paths, vertexCount } = await generateGraph({ kind, edges, seed, folder });
  const [vertices, rows] = paths.map((path) =>
    readFileSync(path, 'utf8')
      .trimEnd()
      .split('\n')
      .slice(1)
      .map((line) => line.split(',')),
  );
  return { folder, vertexCount, vertices, edges: rows };
}

function count(query: string, folder: string) {
  return JSON.parse(grasp(['count', query, folder, '--method', 'exact', '--json']).stdout).count;
}

describe.each(GRAPH_KINDS)('%s', (kind) => {
  test.each([100, 101, 137, 999, 20_000])('has exactly %i edges, between declared vertices', async (size) => {
    const { vertices, edges, vertexCount } = await generated(kind, size);
    const keys = new Set(vertices.map(([key]) => key));
    expect(edges).toHaveLength(size);
    expect([vertices.length, keys.size]).toEqual([vertexCount, vertexCount]);
    expect(edges.filter(([source, target]) => !keys.has(source) || !keys.has(target))).toEqual([]);
  });

  test('depends on the seed and on nothing else', async () => {
    const [first, again, other] = await Promise.all([7, 7, 8].map((seed) => generated(kind, 2000, seed)));
    expect([again.vertices, again.edges]).toEqual([first.vertices, first.edges]);
    expect(other.edges).not.toEqual(first.edges);
  });

  test('has hubs, and few parallel edges', async () => {
    const { edges } = await generated(kind, 20_000);
    const degrees = new Map<string, number>();
    for (const [, target] of edges) degrees.set(target, (degrees.get(target) ?? 0) + 1);
    expect(Math.max(...degrees.values())).toBeGreaterThan((10 * edges.length) / degrees.size);
    expect(new Set(edges.map((row) => row.slice(0, 3).join())).size).toBeGreaterThan(0.93 * edges.length);
  });
});

test.each([
  ['social', 'knows', true],
  ['social', 'replyOf', false],
  ['citation', 'cites', false],
  ['taxonomy', 'subclassOf', false],
  ['taxonomy', 'relatedTo', true],
  ['bibliography', 'advisedBy', false],
] as const)('in a %s graph, %s has cycles: %s', async (kind, label, hasCycles) => {
  const { folder } = await generated(kind, 5000);
  expect(count(`SELECT COUNT(*) MATCH (x)-/:${label}+/->(x)`, folder) > 0).toBe(hasCycles);
});

describe('the command', () => {
  test('replaces files only when forced', () => {
    const cwd = scratch({ 'social/edges.csv': 'mine' });
    const refused = grasp(['generate', 'social', '--edges', '500'], { cwd });
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('--force') });
    expect(readFileSync(join(cwd, 'social/edges.csv'), 'utf8')).toBe('mine');
    expect(grasp(['generate', 'social', '--edges', '500', '--force'], { cwd }).stdout).toContain('500 edges');
    expect(count('SELECT COUNT(*) MATCH (x)-[]->(y)', join(cwd, 'social'))).toBe(500);
  });

  test('refuses an unknown kind and too few edges', () => {
    expect(grasp(['generate', 'roads']).stderr).toContain('social, citation, taxonomy, bibliography');
    expect(grasp(['generate', 'social', '--edges', '5']).stderr).toContain('from 100');
  });

  test('leaves nothing behind on Ctrl-C', async () => {
    const out = scratch();
    const program = start(process.execPath, [
      BIN,
      'generate',
      'social',
      '--edges',
      '100000000',
      '--out',
      out,
    ]);
    await vi.waitUntil(() => readdirSync(out).length > 0, { timeout: 60_000 });
    expect(await program.stop('SIGINT')).toBe(130);
    expect(readdirSync(out)).toEqual([]);
  });
});

test("--examples serves a social network beside the paper's example, which stays the default", async () => {
  const server = await serve(['--examples']);
  expect((await server.count('knows+')).count).toBe(15);
  expect((await server.count('SELECT COUNT(*) MATCH (x)-[]->(y)', { graph: 'social-100k' })).count).toBe(
    100_000,
  );
});
