// A typed client with no library but fetch. Run `npm start`, then: npx tsx examples/client/main.ts [URL]
// After changing an operation, run `npm run generate`.
import type { TypedDocumentString } from './generated/graphql.ts';
import { graphql } from './generated/index.ts';

const endpoint = process.argv[2] ?? 'http://localhost:4000/graphql';

async function request<Data, Variables>(
  query: TypedDocumentString<Data, Variables>,
  variables: Variables,
): Promise<Data> {
  const response = await fetch(endpoint, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query: query.toString(), variables }),
  });
  const { data, errors } = (await response.json()) as { data: Data; errors?: { message: string }[] };
  if (errors) throw new Error(errors.map(({ message }) => message).join('\n'));
  return data;
}

const EXAMPLES = graphql(`
  query Examples {
    graph {
      id
      exampleQueries {
        query
      }
    }
  }
`);

const COUNT = graphql(`
  query Count($query: String!) {
    estimateCount(query: $query) {
      count
      exact
      lower
      upper
      method
    }
  }
`);

const { graph } = await request(EXAMPLES, {});
console.log(`Graph: ${graph?.id}`);
for (const { query } of graph?.exampleQueries ?? []) {
  const { estimateCount: answer } = await request(COUNT, { query });
  if (!answer) continue;
  const range = answer.exact ? 'exact' : `${answer.lower} to ${answer.upper}`;
  console.log(`${query} = ${answer.count} (${range}, by ${answer.method})`);
}
