import { Statistics } from '../estimator/statistics.ts';
import { countWindow } from '../estimator/window.ts';
import type { Catalog } from '../graph/catalog.ts';
import type { Path } from '../query/tree.ts';
import { printLabel } from '../query/print.ts';
import { localName } from '../query/suggest.ts';
import { Names, type Namespace } from '../query/names.ts';
import type { SummaryData } from '../summary/data.ts';
import { SOURCE } from '../summary/features.ts';
import { findStar, findTriangle, type Step } from './example-patterns.ts';
import type { LoadedGraph } from './registry.ts';

export interface ExampleQuery {
  query: string;
  description: string;
}

const CANDIDATES = 8;

/** The properties that are likely to say which vertex is which, best first. */
const NAMING = ['name', 'label', 'title', 'code', 'firstname'];

/** A name as short as it can be written. */
function spell(catalog: Catalog, space: Namespace, id: number): string {
  const { name } = catalog[space][id];
  const short = localName(name);
  const meanings = Names.of(catalog).meanings(space, { text: short, verbatim: false });
  return /^\w+$/.test(short) && meanings.join() === name ? short : name;
}

function inCypher(catalog: Catalog, space: Namespace, id: number): string {
  const name = spell(catalog, space, id);
  return /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;
}

function inSparql({ labels, prefixes, rdf }: Catalog, label: number): string {
  const { name } = labels[label];
  const isSimple = (text: string): boolean => /^[A-Za-z_]\w*$/.test(text);
  if (!rdf && isSimple(name)) return `:${name}`;
  const found = prefixes.find(([, start]) => name.startsWith(start) && isSimple(name.slice(start.length)));
  if (found) return `${found[0]}:${name.slice(found[1].length)}`;
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `<${name.replace(/[\p{Cc} <>"{}|^`\\]/gu, escape)}>`;
}

/** A property that names most of the vertices that a label's edges lead to. */
function namingProperty({ catalog, cells }: SummaryData, label: number): number | undefined {
  const { offsets, tos } = cells.links;
  const reached = new Set(tos.subarray(offsets[label], offsets[label + 1]));
  const size = [...reached].reduce((sum, cell) => sum + cells.sizes[cell], 0);
  const isHeld = (column: number): boolean => {
    const { groups, counts } = cells.properties[column];
    return 2 * counts.reduce((sum, count, k) => sum + (reached.has(groups[k]) ? count : 0), 0) > size;
  };
  return NAMING.map((word) =>
    catalog.vertexProperties.findIndex(
      ({ name, kind }, column) => kind === 'text' && localName(name).toLowerCase() === word && isHeld(column),
    ),
  ).find((column) => column >= 0);
}

function patternExamples(catalog: Catalog, data: SummaryData | undefined): ExampleQuery[] {
  const arrow = (step: Step): string => {
    const edge = `-[:${inCypher(catalog, 'labels', step >> 1)}]-`;
    return step % 2 === 0 ? `${edge}>` : `<${edge}`;
  };
  const [star, triangle] = data ? [findStar(data), findTriangle(data)] : [];
  const naming = data && namingProperty(data, 0);
  const shown = naming === undefined ? 'b' : `b, b.${inCypher(catalog, 'vertexProperties', naming)}`;
  return [
    star && {
      query: `MATCH ${star.map((step, arm) => `(x)${arrow(step)}(${'abc'[arm]})`).join(',\n      ')}\nRETURN count(*)`,
      description: 'A star, in Cypher',
    },
    triangle && {
      query: `MATCH (a)${arrow(triangle[0])}(b)${arrow(triangle[1])}(c),\n      (c)${arrow(triangle[2])}(a)\nRETURN count(*)`,
      description: 'A triangle, in Cypher',
    },
    {
      query: `MATCH (a)${arrow(0)}(b)\nRETURN ${shown}, count(*) AS n\nORDER BY n DESC LIMIT 10`,
      description: 'A top ten, in Cypher',
    },
    {
      query: `SELECT (COUNT(DISTINCT ?a) AS ?n)\nWHERE { ?a ${inSparql(catalog, 0)} ?b }`,
      description: 'The different sources of a label, in SPARQL',
    },
  ].flatMap((example) => example ?? []);
}

function pathExamples(catalog: Catalog, data: SummaryData | undefined): ExampleQuery[] {
  const spelled = (label: number): string => printLabel(spell(catalog, 'labels', label));
  const examples = [{ query: spelled(0), description: 'The edges with the commonest label' }];
  if (!data) return examples;
  const statistics = Statistics.of(data);
  const labels = data.labels.slice(0, CANDIDATES);
  const far = (label: number): number => statistics.sum(statistics.features.far(label, SOURCE));
  const [deep] = labels.toSorted((a, b) => far(b) - far(a));
  examples.push({ query: `${spelled(deep)}+`, description: 'The pairs joined by one or more edges' });

  const edge = (label: number, backward: boolean): Path => ({
    kind: 'edge',
    labels: [label],
    backward,
    filter: null,
  });
  const plus: Path = { kind: 'repeat', path: edge(deep, false), min: 1, max: Infinity };
  const steps = labels.flatMap((label) =>
    label === deep ? [] : [false, true].map((backward) => ({ label, backward })),
  );
  const follows = (first: Path): string | undefined => {
    const next = steps.find(
      ({ label, backward }) => countWindow(statistics, [first, edge(label, backward)])?.estimate,
    );
    return next && `${next.backward ? '^' : ''}${spelled(next.label)}`;
  };
  const second = follows(edge(deep, false));
  examples.push({
    query: `${spelled(deep)}/${second ?? `^${spelled(deep)}`}`,
    description: 'One step after another; ^ goes backwards',
  });
  const last = follows(plus);
  if (last)
    examples.push({
      query: `^${spelled(deep)}/${spelled(deep)}+/${last}`,
      description: 'A longer chain, with a closure inside',
    });
  if (steps.length > 0)
    examples.push({
      query: `(${spelled(deep)}|${spelled(steps[0].label)})+`,
      description: 'A closure over two labels',
    });
  const pattern = `(x)-/:${spelled(deep)}+/->(y)`;
  examples.push({
    query: `SELECT COUNT(DISTINCT x) MATCH ${pattern}`,
    description: 'The vertices that reach any other, in PGQL',
  });
  return examples;
}

/** A few queries that have matches in this graph: paths, simplest first, and then patterns. */
export function exampleQueries({ catalog, summaries }: LoadedGraph): ExampleQuery[] {
  if (catalog.labels.length === 0)
    return [{ query: 'SELECT COUNT(*) MATCH (x)', description: 'The vertices' }];
  const data = summaries.at(-1)?.data;
  const byType = {
    query: 'SELECT COUNT(*) MATCH (x)-[]->(y) GROUP BY type(x)',
    description: 'The edges by the type of their source, in PGQL',
  };
  return [
    ...pathExamples(catalog, data),
    ...patternExamples(catalog, data),
    ...(catalog.types.length > 1 ? [byType] : []),
  ];
}
