// Each folder of fixtures/stored was written by the release that brought in its format. Never write one again.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { graphql } from '../generated/index.ts';
import { GRAPHS } from '../support/operations.ts';
import { ROOT, scratch } from '../support/process.ts';
import { serve, type Served } from '../support/server.ts';

const LONG_KEY = 'a key that is longer than sixteen bytes';

describe('a data folder in format version 1', () => {
  let server: Served;
  beforeAll(async () => {
    const dataDir = scratch();
    cpSync(join(ROOT, 'test/fixtures/stored/v1'), dataDir, { recursive: true });
    server = await serve([], { dataDir });
  });

  it('has its graph and both summaries', async () => {
    const summaries = [{ merge: 'SOURCE' }, { merge: 'TARGET', labels: ['knows', 'memberOf'] }];
    expect((await server.get(GRAPHS)).graphs).toMatchObject([
      { id: 'stored', edgeCount: 6, summaryOnly: false, summaries },
    ]);
    expect(server.output.stderr).not.toContain('Skipped');
  });

  it.each([
    ['a', ['Person'], { age: 30, born: '1994-05-06T00:00:00.000Z', active: true, tags: ['x', 'y'] }, 3],
    ['b', ['Admin', 'Person'], { age: 41, born: '1983-01-02T00:00:00.000Z', active: false, tags: ['y'] }, 3],
    ['Zoë', ['Person'], {}, 3],
    [LONG_KEY, ['Group'], {}, 2],
    ['007', [], {}, 2],
  ])('has the vertex %s', async (key, types, properties, vWeight) => {
    const VERTEX = graphql(`
      query StoredVertex($key: String!) {
        graph {
          vertex(key: $key) {
            key
            types
            properties
            hypernode {
              vWeight
            }
          }
        }
      }
    `);
    expect((await server.get(VERTEX, { key })).graph!.vertex).toEqual({
      key,
      types,
      properties,
      hypernode: { vWeight },
    });
  });

  it.each([
    ['knows', 4, 0],
    ['knows+', 9, 0],
    ['knows*/memberOf', 3, 0],
    ['knows/memberOf/partOf', 1, 0],
    ['SELECT COUNT(*) MATCH ()-[:knows]->(y:Admin)', 2, 0],
    ['SELECT COUNT(*) MATCH (x) WHERE x.age > 35', 1, 0],
    ['SELECT COUNT(*) MATCH ()-[e:knows]->() WHERE e.since > 2002', 2, 0],
    ['(knows|memberOf)+', 12, 1],
  ])('counts %s as %d, from graph and summary', async (query, count, index) => {
    const summary = (await server.get(GRAPHS)).graphs[0].summaries[index].id;
    for (const method of ['EXACT', 'SUMMARY'] as const)
      expect((await server.count(query, { method, summary })).count).toBe(count);
  });
});
