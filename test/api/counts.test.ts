import { beforeAll, describe, expect, it } from 'vitest';
import { graphql } from '../generated/index.ts';
import { SOCIAL } from '../support/process.ts';
import { serve, type Served } from '../support/server.ts';

let server: Served;
beforeAll(async () => {
  server = await serve([SOCIAL]);
});

const EXPLAIN = graphql(`
  query Explain($query: String!, $method: CountMethod!) {
    estimateCount(query: $query, method: $method) {
      explanation {
        steps
        translation
        hypernodes {
          share
          count
          hypernode {
            id
            dominantLabel
          }
        }
      }
    }
  }
`);

describe('estimateCount', () => {
  it.each([
    ['replies', 7],
    ['moderates?', 27],
    ['knows+', 15],
    ['knows*', 40],
    ['^authors/replies', 7],
    ['authors|follows', 10],
  ])('counts %s as %d from the summary, and by every other method', async (query, count) => {
    const exact = { count, exact: true, lower: count, upper: count, confidence: 1, warnings: [] };
    expect(await server.count(query)).toEqual({ ...exact, method: 'SUMMARY' });
    for (const method of ['EXACT', 'SAMPLE'] as const)
      expect(await server.count(query, { method })).toMatchObject(exact);
    expect(await server.count(query, { method: 'PAPER' })).toMatchObject({ count, method: 'PAPER' });
  });

  it('takes values from params', async () => {
    const query = 'SELECT COUNT(*) MATCH (r)-[:authors]->(p) WHERE p.age BETWEEN $low AND $high';
    expect(await server.count(query, { params: { low: 18, high: 24 } })).toMatchObject({
      count: 5,
      exact: true,
    });
    expect(await server.count(query, { params: { low: 25, high: 99 } })).toMatchObject({
      count: 1,
      exact: true,
    });
  });

  it('lists groups, largest first', async () => {
    const GROUPS = graphql(`
      query Groups($query: String!) {
        estimateCount(query: $query) {
          count
          groups(first: 2) {
            key
            value
            count
            exact
          }
        }
      }
    `);
    const { estimateCount } = await server.get(GROUPS, {
      query: 'SELECT COUNT(*) MATCH (r)-[:authors]->(p) GROUP BY p.age',
    });
    expect(estimateCount).toEqual({
      count: 7,
      groups: [
        { key: '22', value: 22, count: 2, exact: true },
        { key: '24', value: 24, count: 2, exact: true },
      ],
    });
  });

  it.each(['(knows|follows)+', '^knows', '!knows'])(
    'reads a colon before %s in a PGQL path',
    async (path) => {
      expect(await server.count(`SELECT COUNT(*) MATCH ()-/:${path}/->()`)).toEqual(await server.count(path));
    },
  );

  it('warns of a label that the graph lacks', async () => {
    expect(await server.count('knwos')).toMatchObject({
      count: 0,
      warnings: [expect.stringContaining('"knows"')],
    });
  });

  it('gives a mistake a code, a position and a suggestion, and answers the other counts', async () => {
    const { data, errors } = await server.ask(
      graphql(`
        query GoodAndBad {
          good: estimateCount(query: "knows") {
            count
          }
          bad: estimateCount(query: "knows/(follows") {
            count
          }
        }
      `),
    );
    expect(data).toEqual({ good: { count: 11 }, bad: null });
    const extensions = { code: 'QUERY_SYNTAX', position: { line: 1 }, suggestion: expect.any(String) };
    expect(errors).toMatchObject([{ path: ['bad'], extensions }]);
  });

  it.each([
    ['NOT_FOUND', 'knows', { graph: 'socail' }],
    ['NOT_FOUND', 'knows', { summary: 'none' }],
    ['NOT_FOUND', 'knows', { region: ['none'] }],
    ['BAD_ARGUMENT', 'knows', { maxError: -1 }],
    ['BAD_ARGUMENT', 'knows', { timeLimitMs: 0 }],
    ['BAD_ARGUMENT', 'knows', { params: [1] }],
    ['LIMIT_EXCEEDED', 'knows', { timeLimitMs: 2e9 }],
    ['QUERY_UNSUPPORTED', 'knows/knows/knows', { method: 'PAPER' as const }],
  ])('answers %s for %s with %j', async (code, query, options) => {
    expect((await server.countError(query, options)).extensions.code).toBe(code);
  });

  it("explains an answer, with the paper's translation and each hypernode's share", async () => {
    const { steps, translation, hypernodes } = (
      await server.get(EXPLAIN, { query: 'knows+', method: 'SUMMARY' })
    ).estimateCount!.explanation;
    expect(steps.at(-1)).toBe('The count is exactly 15.');
    expect(translation!.join()).toContain('LREACH_knows');
    expect(hypernodes).toMatchObject([{ share: 1, count: 15, hypernode: { dominantLabel: 'knows' } }]);
  });

  it('splits a count among regions', async () => {
    const query = '(knows|authors|moderates)/knows+';
    const { hypernodes } = (await server.get(EXPLAIN, { query, method: 'EXACT' })).estimateCount!.explanation;
    const parts = await Promise.all(
      hypernodes.map(({ hypernode }) => server.count(query, { region: [hypernode.id], method: 'EXACT' })),
    );
    expect(parts.length).toBeGreaterThan(1);
    expect(parts.reduce((sum, { count }) => sum + count, 0)).toBe((await server.count(query)).count);
  });
});

describe('Vertex.reach', () => {
  it('reports a mistake once, however many vertices there are', async () => {
    const { errors } = await server.ask(
      '{ graph { vertices { nodes { reach(path: "knows/(") { count } } } } }',
    );
    expect(errors).toMatchObject([{ extensions: { code: 'QUERY_SYNTAX' } }]);
  });

  it('is one traversal for a list of vertices', async () => {
    const before = await server.metric('grasp_reach_batches_total');
    const { graph } = await server.get(
      graphql(`
        query ReachOfAll {
          graph {
            vertices {
              nodes {
                key
                reach(path: "knows+") {
                  count
                  exact
                }
              }
            }
          }
        }
      `),
    );
    const reached = graph!.vertices.nodes.flatMap(({ key, reach }) =>
      reach!.count ? [[key, reach!.count]] : [],
    );
    expect(Object.fromEntries(reached)).toEqual({ P1: 1, P2: 4, P3: 1, P5: 3, P6: 3, P7: 1, P8: 1, P10: 1 });
    expect(await server.metric('grasp_reach_batches_total')).toBe(before + 1);
  });
});
