// SPARQL: `SELECT (COUNT(…) AS ?n) WHERE { a chain of property paths }`, read by sparqljs.
import sparqljs, { type SelectQuery, type SparqlQuery } from 'sparqljs';
import { messageOf } from '../errors.ts';
import { chainOf, unknownVariable, type Selection } from './chain.ts';
import { QUERY_LIMITS } from './limits.ts';
import type { Names } from './names.ts';
import { queryError } from './query-error.ts';
import { tooDeep } from './scanner.ts';
import { SparqlPattern } from './sparql-pattern.ts';
import { PLAIN, USUAL_PREFIXES } from './sparql-terms.ts';
import type { QuerySyntax } from './syntax.ts';

const FORM = 'Write SELECT (COUNT(*) AS ?n) WHERE { ?x :label+ ?y }.';

export function parseSparql(text: string, names: Names, parameters: ReadonlySet<string>): QuerySyntax {
  const query = read(text, names);
  if (query.type !== 'query' || query.queryType !== 'SELECT') {
    throw queryError('QUERY_UNSUPPORTED', text, 0, 'Of SPARQL, only SELECT with a COUNT is supported', FORM);
  }
  const values = query.values ? [{ type: 'values' as const, values: query.values }] : [];
  const where = new SparqlPattern(text, names, parameters, [...(query.where ?? []), ...values]);
  const modifier = (['from', 'having', 'order', 'limit', 'offset'] as const).find(
    (word) => query[word] !== undefined,
  );
  if (modifier)
    throw where.unsupported(`${modifier.toUpperCase()} is not supported`, 'Leave it out.', modifier);
  return chainOf(text, where.pattern, selectionOf(text, query, where));
}

function read(text: string, names: Names): SparqlQuery {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(
    /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|<[^\s<>]*>|[([{]|[)\]}]/g,
  )) {
    if (token.length === 1) depth += '([{'.includes(token) ? 1 : -1;
    if (depth > QUERY_LIMITS.depth) throw tooDeep(text, index);
  }
  const prefixes = { ...USUAL_PREFIXES, ...Object.fromEntries(names.catalog.prefixes) };
  try {
    return new sparqljs.Parser({ prefixes, baseIRI: PLAIN }).parse(text);
  } catch (error) {
    const { hash } = error as { hash?: { text: string; loc?: { last_line: number; last_column: number } } };
    const unknown = /Unknown prefix: (\S*)/.exec(messageOf(error))?.[1];
    if (unknown !== undefined) {
      const offset = Math.max(0, text.indexOf(`${unknown}:`));
      throw queryError(
        'QUERY_SYNTAX',
        text,
        offset,
        `The prefix ${unknown}: is unknown`,
        `Add PREFIX ${unknown}: <…>.`,
      );
    }
    if (!hash?.loc) throw queryError('QUERY_SYNTAX', text, 0, messageOf(error).split('\n')[0], FORM);
    const before = text.split('\n').slice(0, hash.loc.last_line - 1);
    const lastGood = before.reduce((sum, line) => sum + line.length + 1, hash.loc.last_column);
    const offset = hash.text ? Math.max(lastGood, text.indexOf(hash.text, lastGood)) : text.length;
    const problem = hash.text
      ? `SPARQL does not allow "${hash.text}" here`
      : 'The SPARQL query ends too soon';
    throw queryError('QUERY_SYNTAX', text, offset, problem, FORM);
  }
}

function selectionOf(text: string, query: SelectQuery, where: SparqlPattern): Selection {
  const computed = [...query.variables].flatMap((item) => ('expression' in item ? [item.expression] : []));
  const [count] = computed;
  if (computed.length !== 1 || !('aggregation' in count) || count.aggregation !== 'count') {
    throw where.unsupported('Only one COUNT can be selected', FORM, 'SELECT');
  }
  const selection: Selection = { distinct: [], group: null };
  const counted = count.expression;
  const countsValues = (): Error =>
    where.unsupported(
      'Counting the values of a property is not supported',
      'GROUP BY the value.',
      'DISTINCT',
    );
  if ('termType' in counted && counted.termType === 'Variable') {
    const subject = where.subjectOf(counted.value, false);
    if (!where.pattern.vertices.has(subject.variable))
      throw unknownVariable(text, where.pattern, subject.variable, subject.offset);
    if (count.distinct && subject.attribute.kind !== 'key') throw countsValues();
    if (count.distinct) selection.distinct = [subject];
  } else if (!('termType' in counted) || counted.termType !== 'Wildcard') {
    throw where.unsupported('Only * or a variable can be counted', FORM, 'COUNT');
  } else if (count.distinct) {
    if (where.hasLooseValues) throw countsValues();
    const vertices = [...where.pattern.vertices];
    const named = vertices.filter(([name]) => name.startsWith('?'));
    // With no variable there is one solution or none, as there is one vertex or none at a constant.
    const variables =
      named.length > 0 ? named : vertices.filter(([name]) => name.startsWith(' ')).slice(0, 1);
    if (variables.length === 0)
      throw where.unsupported('The pattern has no variable to count', FORM, 'DISTINCT');
    selection.distinct = variables.map(([variable, offset]) => ({ variable, offset }));
  }
  if (query.group) {
    const key = query.group[0].expression;
    if (query.group.length > 1 || !('termType' in key) || key.termType !== 'Variable') {
      throw where.unsupported('GROUP BY supports one variable', 'Filter on the others.', 'GROUP');
    }
    selection.group = where.subjectOf(key.value, false);
  }
  return selection;
}
