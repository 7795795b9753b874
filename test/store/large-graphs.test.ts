// The built server and command, with limits lowered until the example graph counts as a very large one.
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { BIN, scratch, SOCIAL, start } from '../support/process.ts';
import { serve } from '../support/server.ts';

function lowered(memory: object) {
  const limits = new URL('../graph/limits.js', pathToFileURL(BIN));
  const source = `import * as limits from '${limits}';
    Object.assign(limits.MEMORY_LIMITS, ${JSON.stringify({ eagerBytes: 0, segmentEdges: 1, ...memory })});`;
  return { NODE_OPTIONS: `--import data:text/javascript;base64,${btoa(source)}` };
}

const FIELDS = [
  'estimateCount(query: "knows+", method: EXACT) { count }',
  'estimateCount(query: "MATCH (a)-[e:knows]->(b) RETURN a, count(*) ORDER BY a", method: EXACT) { table { rows { values } } }',
  'estimateCount(query: "knows/knows") { count matches(seed: 1) { bindings { vertex { key types properties } } } }',
  'graph { vertices(first: 3) { nodes { key types properties reach(path: "knows*") { count } } } }',
  'estimateCount(query: "MATCH (p:Person) RETURN p, COUNT { (p)-[:follows]->() } LIMIT 3") { table { rows { values } } }',
  'graph { sample(size: 6) { edges { source label target } } }',
  'graph { schema { edges { nodes { sourceType label targetType count } } } }',
  'graph { schema { untypedVertexCount } }',
  'graph { schema { edgeProperties(label: "knows") { name min max } vertexProperties(type: "Person") { name min max } } }',
];

/** With `isFresh`, each field is the first that a server is asked for, so that it must bring in what it needs. */
async function answers(env: object, dataDir = scratch(), isFresh = false) {
  let server = await serve([SOCIAL], { env, dataDir });
  const all = [];
  for (const field of FIELDS) {
    if (isFresh && all.length > 0) server = await server.stop().then(() => serve([], { env, dataDir }));
    const response = await fetch(`http://127.0.0.1:${server.port}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ query: `{ ${field} }` }),
    });
    all.push(await response.json());
  }
  await server.stop();
  return all;
}

it('a graph that is read in parts, or too large to summarise, gives the same answers', async () => {
  const expected = await answers({});
  expect(expected.flatMap(({ errors = [] }) => errors)).toEqual([]);
  expect(await answers(lowered({}))).toEqual(expected);

  const [env, dataDir] = [lowered({ sharedBytes: 0, residentBytes: 0, listBytes: 0 }), scratch()];
  expect(await answers(env, dataDir, true)).toEqual(expected);
  const run = async (...args: string[]) => {
    const program = start(process.execPath, [BIN, ...args, '--data-dir', dataDir], { env });
    await program.exited;
    return program.output.stdout + program.output.stderr;
  };
  expect(await run('count', 'knows', '--graph', 'social')).toBe('11\n');
  expect(await run('summarize')).toContain('too large');
  expect(await run('import', SOCIAL, '--name', 'again')).toContain('too large for its import to summarise');
}, 120_000);
