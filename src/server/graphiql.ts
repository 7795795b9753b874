import { rootFieldName } from '../api/prefix.ts';
import { exampleQueries } from '../service/example-queries.ts';
import type { Registry } from '../service/registry.ts';

const PLACEHOLDER = { title: 'grasp-graphql' };

const SUMMARY_TAB = `# What the graph was boiled down to.
query Summary {
  graph {
    id
    vertexCount
    edgeCount
    labels { label count }
    summary {
      hypernodeCount
      hyperedgeCount
      hypernodes(first: 5) {
        nodes { dominantLabel vWeight eWeight }
      }
    }
  }
}
`;

function tabsFor(registry: Registry | null): string[] {
  if (!registry)
    return ['# Under Headers, give { "authorization": "Bearer TOKEN" }.\n{\n  graphs { id }\n}\n'];
  const loaded = registry.find(registry.preferred ?? '') ?? registry.graphs[0];
  if (!loaded)
    return ['# No graph is loaded yet. Drop files on the page at / to import one.\n{\n  graphs { id }\n}\n'];
  const name = JSON.stringify(loaded.name);
  const isDefault = registry.graphs.length === 1 || registry.preferred === loaded.name;
  const argsOf = (query: string): string =>
    `query: ${JSON.stringify(query)}${isDefault ? '' : `, graph: ${name}`}`;
  const examples = exampleQueries(loaded);
  const counts = examples.map(({ query, description }, index) => {
    const fields = /GROUP BY|ORDER BY/.test(query)
      ? 'table { columns rows(first: 10) { values } }'
      : 'count exact lower upper method';
    return `  # ${description}\n  q${index + 1}: estimateCount(${argsOf(query)}) {\n    ${fields}\n  }\n`;
  });
  const hardest = argsOf(
    (examples.findLast(({ query }) => !/^(SELECT|MATCH) /.test(query)) ?? examples[0]).query,
  );
  return [
    `# Press the play button to run these. The other tabs have more.\nquery Counts {\n${counts.join('')}}\n`,
    `query Explain {\n  estimateCount(${hardest}, method: SUMMARY) {\n    count lower upper\n    explanation { steps }\n  }\n}\n`,
    `# Ever narrower answers, ending with the exact one.\nsubscription Refine {\n  refineCount(${hardest}) {\n    count lower upper exact\n  }\n}\n`,
    isDefault ? SUMMARY_TAB : SUMMARY_TAB.replace('graph {', () => `graph(id: ${name}) {`),
  ];
}

/** In the tabs, a root field is one that is indented once. */
function withPrefix(tab: string, prefix: string): string {
  return tab.replace(
    /^( {2}(?:\w+: )?)(\w+)/gm,
    (_, start: string, name: string) => start + rootFieldName(name, prefix),
  );
}

/** GraphiQL with every asset inside the page, open on queries that run on the loaded graph. */
export async function graphiqlPage(registry: Registry | null, prefix: string): Promise<string> {
  const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
  const page = renderGraphiQL(PLACEHOLDER);
  const options = {
    ...PLACEHOLDER,
    defaultTabs: tabsFor(registry).map((tab) => ({ query: withPrefix(tab, prefix) })),
  };
  // The renderer puts its options into a script as they are, and ours hold names from a graph.
  const escaped = JSON.stringify(options).replaceAll('<', '\\u003c');
  const mark = JSON.stringify(PLACEHOLDER);
  const at = page.lastIndexOf(mark);
  return page.slice(0, at) + escaped + page.slice(at + mark.length);
}
