import { beforeAll, describe, expect, it } from 'vitest';
import { graphql } from '../generated/index.ts';
import { scratch, SOCIAL } from '../support/process.ts';
import { serve, type Served } from '../support/server.ts';

let server: Served;
beforeAll(async () => {
  server = await serve([SOCIAL]);
});

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

describe('a graph', () => {
  it('lists its labels, types and properties, and finds a vertex', async () => {
    const { graph } = await server.get(
      graphql(`
        query Catalog {
          graph {
            id
            vertexCount
            edgeCount
            summaryOnly
            labels {
              label
              count
            }
            types {
              type
              count
            }
            vertexProperties {
              name
              kind
              count
            }
            importReport {
              edgeCount
              files {
                vertices
                edges
              }
            }
            vertex(key: "P2") {
              graphId
              key
              types
              properties
              hypernode {
                dominantLabel
              }
            }
            none: vertex(key: "p2") {
              key
            }
          }
        }
      `),
    );
    expect(graph).toMatchObject({
      id: 'social',
      vertexCount: 25,
      edgeCount: 37,
      summaryOnly: false,
      vertexProperties: [{ name: 'age', kind: 'number', count: 10 }],
      importReport: { edgeCount: 37, files: [{ edges: 37 }, { vertices: 25 }] },
      vertex: {
        graphId: 'social',
        types: ['Person'],
        properties: { age: 31 },
        hypernode: { dominantLabel: 'knows' },
      },
      none: null,
    });
    expect([graph!.labels[0], graph!.types[0]]).toEqual([
      { label: 'knows', count: 11 },
      { type: 'Person', count: 10 },
    ]);
  });

  it('suggests queries that have matches, and gives a small graph whole as its sample', async () => {
    const { graph } = await server.get(
      graphql(`
        query Suggestions {
          graph {
            exampleQueries {
              query
            }
            sample {
              vertices {
                key
              }
              edges {
                source
                target
                label
              }
            }
            part: sample(size: 8) {
              vertices {
                key
              }
              edges {
                source
                target
              }
            }
          }
        }
      `),
    );
    const { exampleQueries, sample, part } = graph!;
    expect(exampleQueries.length).toBeGreaterThan(4);
    for (const { query } of exampleQueries)
      expect((await server.count(query)).count, query).toBeGreaterThan(0);
    expect([sample.vertices.length, sample.edges.length]).toEqual([25, 37]);
    expect(sample.edges).toContainEqual({ source: 'P9', target: 'R5', label: 'reshares' });
    const keys = part.vertices.map(({ key }) => key);
    expect(keys.length).toBeLessThanOrEqual(8);
    expect(keys).toEqual(
      expect.arrayContaining(part.edges.flatMap(({ source, target }) => [source, target])),
    );
  });

  it('gives a date as ISO text, and a property with several values as a list', async () => {
    const folder = scratch({
      'nodes.csv': ':ID,born:date,tags:string[],__proto__\na,2001-02-03,x;y,1\nb,,z,\n',
      'edges.csv': ':START_ID,:END_ID,:TYPE\na,b,l\n',
    });
    const other = await serve([folder]);
    const { graph } = await other.get(
      graphql(`
        query Properties {
          graph {
            vertices {
              nodes {
                properties
              }
            }
          }
        }
      `),
    );
    expect(
      graph!.vertices.nodes.map(({ properties }) => Object.entries(properties as object).sort()),
    ).toEqual([
      [
        ['__proto__', 1],
        ['born', '2001-02-03T00:00:00.000Z'],
        ['tags', ['x', 'y']],
      ],
      [['tags', ['z']]],
    ]);
  });
});

describe('a summary', () => {
  const WHOLE = graphql(`
    query WholeSummary {
      graph {
        summary {
          merge
          supernodeCount
          hypernodeCount
          hyperedgeCount
          vertexCompression
          hyperedges {
            nodes {
              label
              weight
              source {
                id
              }
              target {
                id
              }
            }
          }
          authors: hyperedges(labels: ["authors"]) {
            totalCount
          }
          hypernodes {
            nodes {
              id
              dominantLabel
              supernodeCount
              vWeight
              eWeight
              avgSupernodeVWeight
              lPercent(label: "knows")
              lReach(label: "knows")
              eReach(label1: "authors", end1: TARGET, label2: "authors", end2: TARGET)
              traversals(crossLabel: "authors", crossEnd: TARGET, innerLabel: "knows", innerEnd: SOURCE)
              rlPart(crossLabel: "authors", crossEnd: TARGET, innerLabel: "knows", innerEnd: SOURCE)
              frontierSize(label: "authors", end: TARGET)
              types {
                type
                count
              }
              labels {
                label
                innerEdges
                outgoingEdges
                incomingEdges
              }
              vertices {
                totalCount
                nodes {
                  hypernode {
                    id
                  }
                }
              }
              outgoing {
                nodes {
                  weight
                }
              }
              incoming {
                nodes {
                  weight
                }
              }
              supernodes {
                nodes {
                  vWeight
                  eWeight
                  lReach(label: "replies")
                  vertices {
                    nodes {
                      key
                    }
                  }
                }
              }
            }
          }
        }
      }
    }
  `);

  it("has the sizes and properties of the paper's example", async () => {
    const summary = (await server.get(WHOLE)).graph!.summary!;
    const sizes = { supernodeCount: 9, hypernodeCount: 3, hyperedgeCount: 4, vertexCompression: 1 - 3 / 25 };
    expect(summary).toMatchObject({ merge: 'SOURCE', ...sizes, authors: { totalCount: 1 } });
    expect(summary.hyperedges.nodes.map(({ weight }) => weight)).toEqual([7, 6, 2, 1]);
    // Authors point at P3 and P6 twice, and at P1, P2 and P7 once. P2 and P6 know two others, the rest one.
    expect(summary.hypernodes.nodes.find(({ dominantLabel }) => dominantLabel === 'knows')).toMatchObject({
      vWeight: 10,
      eWeight: 14,
      avgSupernodeVWeight: 10,
      lPercent: 11 / 14,
      lReach: 15,
      eReach: 11,
      traversals: 10,
      rlPart: 2,
      frontierSize: 5,
      types: [{ type: 'Person', count: 10 }],
    });
  });

  it('has hypernodes that agree with their supernodes, vertices and hyperedges', async () => {
    const { nodes } = (await server.get(WHOLE)).graph!.summary!.hypernodes;
    expect(sum(nodes.map(({ vWeight }) => vWeight))).toBe(25);
    for (const { id, vWeight, eWeight, labels, vertices, supernodes, outgoing, incoming } of nodes) {
      expect(vertices.nodes.map(({ hypernode }) => hypernode!.id)).toEqual(Array(vWeight).fill(id));
      expect(sum(supernodes.nodes.map((supernode) => supernode.vertices.nodes.length))).toBe(vWeight);
      expect(sum(supernodes.nodes.map((supernode) => supernode.eWeight))).toBe(eWeight);
      expect(sum(labels.map(({ innerEdges }) => innerEdges))).toBe(eWeight);
      expect(sum(outgoing.nodes.map(({ weight }) => weight))).toBe(
        sum(labels.map((one) => one.outgoingEdges)),
      );
      expect(sum(incoming.nodes.map(({ weight }) => weight))).toBe(
        sum(labels.map((one) => one.incomingEdges)),
      );
    }
    expect(nodes[0].supernodes.nodes.map(({ lReach }) => lReach)).toEqual([2, 1, 1, 1, 1, 1]);
  });

  it('suggests a near label for a mistyped one', async () => {
    const { errors } = await server.ask(
      graphql(`
        query Mistyped {
          graph {
            summary {
              hypernodes {
                nodes {
                  lReach(label: "know")
                }
              }
            }
          }
        }
      `),
    );
    expect(errors![0].extensions).toEqual({ code: 'BAD_ARGUMENT', suggestion: 'Did you mean "knows"?' });
  });
});

describe('a connection', () => {
  const PAGE = graphql(`
    query VertexPage($first: Int, $after: String, $last: Int, $before: String) {
      graph {
        vertices(first: $first, after: $after, last: $last, before: $before) {
          totalCount
          edges {
            node {
              key
            }
          }
          pageInfo {
            hasNextPage
            hasPreviousPage
            startCursor
            endCursor
          }
        }
      }
    }
  `);
  const page = async (args: object) => {
    const { edges, pageInfo } = (await server.get(PAGE, args)).graph!.vertices;
    return { keys: edges.map(({ node }) => node.key), ...pageInfo };
  };

  it('pages through every item once, forwards and backwards', async () => {
    const all = (await page({})).keys;
    expect(new Set(all).size).toBe(25);
    const first = await page({ first: 20 });
    expect(first).toMatchObject({ keys: all.slice(0, 20), hasNextPage: true, hasPreviousPage: false });
    const second = await page({ first: 20, after: first.endCursor });
    expect(second).toMatchObject({ keys: all.slice(20), hasNextPage: false, hasPreviousPage: true });
    expect(await page({ after: second.endCursor })).toMatchObject({ keys: [], endCursor: null });
    expect((await page({ last: 3, before: second.startCursor })).keys).toEqual(all.slice(17, 20));
    expect((await page({ last: 3 })).keys).toEqual(all.slice(22));
  });

  it.each([
    [{ first: -1 }, 'BAD_ARGUMENT'],
    [{ after: '7' }, 'BAD_ARGUMENT'],
    [{ first: 2001 }, 'LIMIT_EXCEEDED'],
  ])('refuses %j', async (args, code) => {
    expect((await server.ask(PAGE, args)).errors![0].extensions.code).toBe(code);
  });
});
