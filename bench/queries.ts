// Queries as data, so that each engine can be asked the same thing in its own language.
import type { Catalog } from '../dist/graph/catalog.js';
import type { Graph } from '../dist/graph/graph.js';
import { bindQuery, readQuery } from '../dist/query/read-query.js';
import type { Query as Tree } from '../dist/query/tree.js';
import { printLabel } from '../dist/query/print.js';

export interface Step {
  labels: number[];
  backward: boolean;
  repeat: '' | '?' | '+' | '*';
}

export interface Query {
  steps: Step[];
  /** The vertex where matches must start. */
  anchor?: number;
  /** Matches must start at a vertex with at least this value in this column. */
  filter?: { column: number; least: number };
  distinctPairs?: boolean;
}

export interface Atom {
  from: string;
  label: number;
  to: string;
  isUndirected: boolean;
}

export interface Pattern {
  atoms: Atom[];
  /** Each leads to a vertex that nothing else has. */
  optional: Atom[];
  absent: Atom[];
  different: [string, string][];
  /** The places of the atoms that must match different edges. */
  trail: number[];
}

export function clashesOf({ trail }: Pattern): [number, number][] {
  return trail.flatMap((a, i) => trail.slice(i + 1).map((b): [number, number] => [a, b]));
}

export function labelsOf(query: Query | Pattern): number[] {
  const labels =
    'steps' in query
      ? query.steps.flatMap((one) => one.labels)
      : [...query.atoms, ...query.optional, ...query.absent].map(({ label }) => label);
  return [...new Set(labels)];
}

export function atomText({ from, to, isUndirected }: Atom, edge: string): string {
  return `(${from})-[${edge}]-${isUndirected ? '' : '>'}(${to})`;
}

/** In Cypher, whose rule of no edge twice holds within each MATCH. */
export function patternText(
  { atoms, optional, absent, different, trail }: Pattern,
  catalog: Catalog,
): string {
  const textOf = (atom: Atom): string => atomText(atom, `:${catalog.labels[atom.label].name}`);
  const clauses = [
    ...atoms.filter((_, i) => !trail.includes(i)).map(textOf),
    ...(trail.length > 0 ? [trail.map((i) => textOf(atoms[i])).join(', ')] : []),
  ];
  const conditions = [
    ...different.map(([a, b]) => `${a} <> ${b}`),
    ...absent.map((atom) => `NOT EXISTS { MATCH ${textOf(atom)} }`),
  ];
  const where = conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
  return `MATCH ${clauses.join(' MATCH ')}${where}${optional.map((atom) => ` OPTIONAL MATCH ${textOf(atom)}`).join('')} RETURN count(*)`;
}

export const step = (labels: number[], repeat: Step['repeat'] = '', backward = false): Step => ({
  labels,
  repeat,
  backward,
});

export function pathText(steps: Step[], catalog: Catalog): string {
  const texts = steps.map(({ labels, backward, repeat }) => {
    const names = labels.map((label) => printLabel(catalog.labels[label].name)).join('|');
    return `${backward ? '^' : ''}${labels.length > 1 ? `(${names})` : names}${repeat}`;
  });
  return texts.join('/');
}

/** The query in our own language. */
export function queryText({ steps, anchor, filter, distinctPairs }: Query, graph: Graph): string {
  const { catalog } = graph;
  if (anchor === undefined && !filter && !distinctPairs) return pathText(steps, catalog);
  const conditions = [
    ...(anchor === undefined ? [] : [`id(x) = '${graph.keyOf(anchor).replaceAll("'", "''")}'`]),
    ...(filter ? [`x."${catalog.vertexProperties[filter.column].name}" >= ${filter.least}`] : []),
  ];
  const hops = steps.map(({ labels, backward, repeat }) => {
    const names = labels.map((label) => printLabel(catalog.labels[label].name)).join('|');
    const hop = repeat ? `-/:${names}${repeat}/-` : `-[:${names}]-`;
    return backward ? `<${hop}` : `${hop}>`;
  });
  const where = conditions.map((condition) => ` WHERE ${condition}`).join('');
  return `SELECT COUNT(${distinctPairs ? 'DISTINCT x, y' : '*'}) MATCH (x)${hops.join('()')}(y)${where}`;
}

export function treeOf(text: string, catalog: Catalog): Tree {
  return bindQuery(readQuery(text), text, catalog);
}
