// A subgraph of accounts. Each user points at a vertex by its key, and the router fetches the rest from grasp.
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { buildSubgraphSchema } from '@apollo/subgraph';
import { parse } from 'graphql';
import { createYoga } from 'graphql-yoga';

export interface User {
  name: string;
  vertex: { graphId: string; key: string };
}

const typeDefs = parse(`
  extend schema @link(url: "https://specs.apollo.dev/federation/v2.4", import: ["@key", "@shareable"])

  type Query {
    users: [User!]!
    userPage(first: Int! = 10): UserPage!
  }

  type User {
    name: String!
    vertex: Vertex
  }

  type Vertex @key(fields: "graphId key", resolvable: false) {
    graphId: ID!
    key: String!
  }

  type UserPage {
    nodes: [User!]!
    pageInfo: PageInfo!
  }

  type PageInfo @shareable {
    hasNextPage: Boolean!
    hasPreviousPage: Boolean!
    startCursor: String
    endCursor: String
  }
`);

export async function startAccounts(users: User[], port: number): Promise<Server> {
  const Query = {
    users: () => users,
    userPage: (_: unknown, { first }: { first: number }) => ({
      nodes: users.slice(0, first),
      pageInfo: { hasNextPage: first < users.length, hasPreviousPage: false },
    }),
  };
  const schema = buildSubgraphSchema({ typeDefs, resolvers: { Query } });
  const yoga = createYoga({ schema, graphiql: false, cors: false });
  const server = createServer((request, response) => void yoga(request, response)).listen(port, '127.0.0.1');
  await once(server, 'listening');
  return server;
}
