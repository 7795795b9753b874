import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { grasp, scratch, SOCIAL } from '../support/process.ts';
import { serve, type Served } from '../support/server.ts';

const SIZE = 3000;
const range = (length: number) => Array.from({ length }, (_, i) => i);
const scatter = (i: number, modulus: number) => (Math.imul(i + 1, 2654435761) >>> 8) % modulus;

/** With many types, a summary's cells mix the rarer ones. */
function plainGraph(typeCount: number) {
  const vertices = range(SIZE).map((i) => ({
    types: i % 7 === 0 ? [] : [`T${scatter(i, typeCount)}`, ...(i % 5 === 0 ? ['Also'] : [])],
    colour: ['red', 'green', 'blue'][scatter(i + 9, 3)],
    // Too many different values to keep a counter for each, and a common one that comes late.
    size: i > SIZE - 200 ? 17.5 : i,
  }));
  const edges = range(2 * SIZE).map((i) => ({
    source: scatter(3 * i, SIZE),
    target: scatter(7 * i + 1, SIZE),
    label: i % 3 ? 'a' : 'b',
    cost: i % 3 ? i % 4 : 9,
  }));
  const folder = scratch({
    'nodes.csv': `:ID,:LABEL,colour,size:double\n${vertices.map((v, i) => `v${i},${v.types.join(';')},${v.colour},${v.size}\n`).join('')}`,
    'edges.csv': `:START_ID,:END_ID,:TYPE,cost:int\n${edges.map((e) => `v${e.source},v${e.target},${e.label},${e.cost}\n`).join('')}`,
  });
  const counts: Record<string, number> = {};
  const typesOf = (i: number) => (vertices[i].types.length > 0 ? vertices[i].types : [null]);
  for (const { source, label, target } of edges)
    for (const from of typesOf(source))
      for (const to of typesOf(target))
        counts[`${from} ${label} ${to}`] = (counts[`${from} ${label} ${to}`] ?? 0) + 1;
  return { folder, vertices, counts };
}

const [few, many] = [plainGraph(1), plainGraph(26)];
let whole: Served;
let replica: Served;

beforeAll(async () => {
  const dataDir = scratch();
  grasp(['import', few.folder, '--name', 'few', '--data-dir', dataDir]);
  grasp(['import', many.folder, '--name', 'many', '--data-dir', dataDir]);
  grasp(['import', SOCIAL, '--name', 'social', '--labels', 'knows', '--data-dir', dataDir]);
  [whole, replica] = await Promise.all([serve([], { dataDir }), serve(['--summaries-only'], { dataDir })]);
});

type Row = Record<string, never>;

async function schemaOf(server: Served, graph: string, fields: string) {
  return (
    (await server.get(`{ graph(id: "${graph}") { schema { ${fields} } } }`)) as { graph: { schema: Row } }
  ).graph.schema;
}

async function edgesOf(server: Served, graph: string, filter = '') {
  const fields = `edges(first: 2000 ${filter}) { nodes { sourceType label targetType count exact } }`;
  const { nodes } = (await schemaOf(server, graph, fields)).edges as { nodes: Row[] };
  return nodes.map(
    (one) => ({ ...one, key: `${one.sourceType} ${one.label} ${one.targetType}` }) as Row & { key: string },
  );
}

const PROFILE = '{ name kind count min max exact commonValues { value count } }';

describe('the schema', () => {
  it('counts edges by source type, label and target type', async () => {
    for (const [server, name, { counts }] of [
      [whole, 'few', few],
      [replica, 'few', few],
      [whole, 'many', many],
    ] as const) {
      const edges = await edgesOf(server, name);
      expect(Object.fromEntries(edges.map(({ key, count }) => [key, count]))).toEqual(counts);
      expect(edges.every(({ exact }) => exact)).toBe(true);
      expect(await schemaOf(server, name, 'untypedVertexCount')).toEqual({
        untypedVertexCount: Math.ceil(SIZE / 7),
      });
    }
    expect((await edgesOf(whole, 'social', 'type: "Forum"')).map(({ key }) => key)).toEqual([
      'Forum contains Message',
      'Forum moderates Person',
    ]);
    const { errors } = await whole.ask(
      '{ graph(id: "social") { schema { edges(label: "knws") { totalCount } } } }',
    );
    expect(errors![0].extensions).toMatchObject({
      code: 'NOT_FOUND',
      suggestion: expect.stringContaining('knows'),
    });
  });

  it('from a summary that mixes types is exact only where it is right', async () => {
    const edges = await edgesOf(replica, 'many');
    const exact = edges.filter((one) => one.exact);
    expect(exact.length).toBeGreaterThan(0);
    expect(exact.length).toBeLessThan(edges.length);
    for (const { key, count } of exact) expect(count, key).toBe(many.counts[key]);
  });

  it('gives ranges and common values, for a type and for a label', async () => {
    const own = few.vertices.filter(({ types }) => types.includes('T0'));
    const colours = ['red', 'green', 'blue']
      .map((value) => ({ value, count: own.filter(({ colour }) => colour === value).length }))
      .sort((a, b) => b.count - a.count || a.value.localeCompare(b.value));
    const colour = {
      name: 'colour',
      kind: 'text',
      count: own.length,
      min: 'blue',
      max: 'red',
      exact: true,
      commonValues: colours,
    };
    const sizes = own.map(({ size }) => size);
    const commonValues = [{ value: 17.5, count: sizes.filter((size) => size === 17.5).length }];
    const size = { name: 'size', kind: 'number', count: own.length, commonValues };
    const cost = {
      name: 'cost',
      kind: 'number',
      count: 2000,
      min: 9,
      max: 9,
      exact: true,
      commonValues: [{ value: 9, count: 2000 }],
    };
    const fields = `vertexProperties(type: "T0") ${PROFILE} edgeProperties(label: "b") ${PROFILE}`;
    expect(await schemaOf(whole, 'few', fields)).toEqual({
      vertexProperties: [colour, { ...size, min: Math.min(...sizes), max: Math.max(...sizes), exact: true }],
      edgeProperties: [cost],
    });
    expect(await schemaOf(replica, 'few', fields)).toMatchObject({
      vertexProperties: [colour, { ...size, exact: false }],
      edgeProperties: [cost],
    });
  });
});

describe('the pattern of an answer', () => {
  async function outline(query: string) {
    const { estimateCount } = (await whole.get(
      `query ($query: String!) { estimateCount(query: $query, graph: "social") { pattern {
        vertices { variable types conditions } edges { source target path directed presence } conditions } } }`,
      { query },
    )) as { estimateCount: { pattern: { vertices: Row[]; edges: Row[]; conditions: string[] } } };
    const { vertices, edges, conditions } = estimateCount.pattern;
    const names = vertices.map((one) => [one.variable ?? '_', one.types, one.conditions].flat().join(':'));
    return [
      ...edges.map(
        (e) =>
          `${names[e.source]} -${e.path}-${e.directed ? '>' : ''} ${names[e.target]}${e.presence === 'REQUIRED' ? '' : ` ${e.presence}`}`,
      ),
      ...conditions,
    ];
  }

  it.each([
    ['knows+/^moderates', ['start -knows+-> _', 'end -moderates-> _']],
    [
      'MATCH (a:Person)-[:knows]-(b) WHERE a.age < 30 AND a.age < b.age RETURN count(*)',
      ['a:Person:age < 30 -knows- b', 'a.age < b.age'],
    ],
    [
      'MATCH (a)<-[:knows*1..3]-(b) WHERE NOT (a)-[:follows]->() OPTIONAL MATCH (b)-[:authors]->(m:Reply) RETURN count(*)',
      ['b -knows{1,3}-> a', 'a -follows-> _ NOT_EXISTS', 'b -authors-> m:Reply OPTIONAL'],
    ],
    [
      'MATCH (a)-[:knows]->(b) WITH b, count(*) AS n MATCH (b)-[:follows]->(c) RETURN count(*)',
      ['a -knows-> b', 'b -follows-> c'],
    ],
    [
      'SELECT * { { ?a :knows ?b } UNION { ?b :follows ?a } }',
      ['a -knows-> b ALTERNATIVE', 'b -follows-> a ALTERNATIVE'],
    ],
  ])('of %s', async (query, expected) => expect(await outline(query)).toEqual(expected));
});

it('a summary built with makeDefault false is not the default, even after an update', async () => {
  const merges = async () => whole.get('{ graph(id: "few") { summary { merge } summaries { merge } } }');
  const expected = {
    graph: { summary: { merge: 'SOURCE' }, summaries: [{ merge: 'TARGET' }, { merge: 'SOURCE' }] },
  };
  const { summarize } = (await whole.get(
    'mutation { summarize(graph: "few", merge: TARGET, makeDefault: false) { id } }',
  )) as { summarize: { id: string } };
  expect((await whole.ended(summarize.id)).state).toBe('DONE');
  expect(await merges()).toEqual(expected);
  expect((await whole.upload('name=few&mode=add&wait', 'source,target,label\nv1,v2,a\n')).status).toBe(200);
  expect(await merges()).toEqual(expected);
});

it('POST /inspect says how files would be read, and keeps nothing', async () => {
  const inspect = async (search: string) => {
    const body = new FormData();
    body.append('file', new Blob(['boss,worker\nann,bob\nbob,cy\n']), 'firm/staff.csv');
    body.append('file', new Blob(['# Notes']), 'firm/README.md');
    return (await fetch(`${whole.url}/inspect?${search}`, { method: 'POST', body })).json();
  };
  expect(await inspect('folder&columns=source=worker,target=boss')).toMatchObject({
    files: [{ name: 'firm/staff.csv', edges: 2, sample: [{ source: 'bob', target: 'ann' }, {}] }],
    leftOut: [{ name: 'firm/README.md' }],
    errors: [],
  });
  expect(await inspect('folder&columns=source=nobody,target=boss')).toMatchObject({
    errors: [{ code: 'BAD_FILE' }],
  });
  expect((await inspect('name=x')).errors[0].message).toContain('only for /import');
  expect(readdirSync(join(whole.dataDir, 'staging'))).toEqual([]);
});
