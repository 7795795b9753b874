// A draft as a query in each language.
import type { Draft, Filter } from '../draft.ts';
import type { View } from '../view.ts';
import { shortName } from './names.ts';
import type { Spelling } from './spelling.ts';

/** A letter for each vertex, from its type: `p`, `p2`. None is a keyword. */
export function variablesOf({ vertices }: Draft): string[] {
  const letters = vertices.map(({ type }) => /[a-z]/.exec(shortName(type ?? '').toLowerCase())?.[0] ?? 'v');
  return letters.map((letter, index) => {
    const earlier = letters.slice(0, index).filter((other) => other === letter).length;
    return earlier > 0 ? `${letter}${earlier + 1}` : letter;
  });
}

/** The edges as chains, with each vertex's type where it first comes. */
function chainsOf(draft: Draft, spelling: Spelling, colon: string): string[] {
  const variables = variablesOf(draft);
  const seen = new Set<number>();
  const vertex = (index: number): string => {
    const type = seen.has(index) ? null : draft.vertices[index].type;
    seen.add(index);
    return `(${variables[index]}${type === null ? '' : colon + spelling.word('type', type)})`;
  };
  const chains = [vertex(0)];
  let end = 0;
  for (const { source, label, target } of draft.edges) {
    if (end !== source && end !== target) chains.push(vertex((end = seen.has(source) ? source : target)));
    const edge = `-[${colon.trimStart()}${spelling.word('label', label)}]-`;
    const isForward = end === source;
    chains[chains.length - 1] +=
      (isForward ? `${edge}>` : `<${edge}`) + vertex((end = isForward ? target : source));
  }
  return chains;
}

function whereOf(draft: Draft, spelling: Spelling, isCypher: boolean): string[] {
  const variables = variablesOf(draft);
  const quoted = (text: string): string =>
    `'${isCypher ? text.replace(/['\\]/g, '\\$&') : text.replaceAll("'", "''")}'`;
  const conditions = draft.vertices.flatMap(({ filters }, index) =>
    filters.map(({ property, value, isList }) => {
      const read = `${variables[index]}.${spelling.word('property', property)}`;
      const constant = typeof value === 'string' ? quoted(value) : String(value);
      return isList && isCypher ? `${constant} IN ${read}` : `${read} = ${constant}`;
    }),
  );
  return conditions.length > 0 ? [`WHERE ${conditions.join(' AND ')}`] : [];
}

function sparqlOf(draft: Draft, spelling: Spelling): string {
  const variables = variablesOf(draft).map((name) => `?${name}`);
  // In RDF a value may have any language or datatype, so it is compared and not matched.
  const condition = (subject: string, { property, value }: Filter, index: number): string => {
    const triple = `${subject} ${spelling.iri(property)}`;
    if (!property.includes(':')) return `${triple} ${JSON.stringify(value)} .`;
    const object = `${subject}_${index + 1}`;
    const read = typeof value === 'string' ? `STR(${object})` : object;
    return `FILTER EXISTS { ${triple} ${object} FILTER (${read} = ${JSON.stringify(value)}) }`;
  };
  const lines = [
    ...draft.vertices.flatMap(({ type }, i) =>
      type === null ? [] : `${variables[i]} a ${spelling.iri(type)} .`,
    ),
    ...draft.edges.map(
      ({ source, label, target }) => `${variables[source]} ${spelling.iri(label)} ${variables[target]} .`,
    ),
    ...draft.vertices.flatMap(({ filters }, i) => filters.map((one, k) => condition(variables[i], one, k))),
  ];
  // SPARQL knows a vertex only by its triples.
  if (lines.length === 0) return 'SELECT (COUNT(DISTINCT ?v) AS ?n) WHERE { ?v ?p ?o }';
  return ['SELECT (COUNT(*) AS ?n) WHERE {', ...lines.map((line) => `  ${line}`), '}'].join('\n');
}

export function writeQuery(
  draft: Draft,
  language: View['language'],
  spelling: Spelling,
  graph: string,
): string {
  if (language === 'SPARQL') return sparqlOf(draft, spelling);
  const chains = chainsOf(draft, spelling, language === 'SQL_PGQ' ? ' IS ' : ':');
  const where = whereOf(draft, spelling, language === 'CYPHER');
  const match = `MATCH ${chains.join(',\n      ')}`;
  if (language === 'CYPHER') return [match, ...where, 'RETURN count(*)'].join('\n');
  if (language === 'PGQL')
    return ['SELECT COUNT(*)', `FROM ${chains.map((one) => `MATCH ${one}`).join(',\n     ')}`, ...where].join(
      '\n',
    );
  return [`SELECT COUNT(*) FROM GRAPH_TABLE ("${graph}"`, match, ...where, 'COLUMNS (1 AS one))'].join('\n');
}
