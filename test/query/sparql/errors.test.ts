import { expect, test } from 'vitest';
import { readQuery } from '../../../src/query/read-query.ts';
import { ask, bound, turtle } from './ask.ts';

const graph = await turtle(':a :knows :b ; :name "Ann" ; <http://e/size> 1 ; <http://f/size> 2 .');

/** `‸` marks where the error must point. */
function refuses(code: string, marked: string, problem: string) {
  expect(() => bound(graph, marked.replace('‸', ''))).toThrow(
    expect.objectContaining({
      code,
      message: expect.stringContaining(problem),
      position: expect.objectContaining({ offset: marked.indexOf('‸') }),
      suggestion: expect.stringMatching(/\w/),
    }),
  );
}

test.each([
  ['ASK { ?x ‸foaf:knows ?y }', 'prefix foaf:'],
  ['ASK {\n ?x :a ‸}', 'does not allow "}"'],
  ['ASK { ?x :a ?y‸', 'ends too soon'],
  ['ASK { ?x :a ‸§ }', 'does not allow "§"'],
  ['ASK { ?x ‸knows ?y }', 'does not allow "knows"'],
  ['ASK { ?x ‸authors ?y }', 'does not allow "authors"'],
  ['ASK { ?x :a‸{3,2} ?y }', 'no range'],
  ['ASK { ?x :a‸{,} ?y }', 'no range'],
  ['ASK { ?x :a ?y BIND (1 AS ‸?y) }', 'new variable'],
  ['SELECT (1 AS ‸?y) { ?x :a ?y }', 'new variable'],
  ['SELECT ‸?y (COUNT(*) AS ?n) { ?x :a ?y } GROUP BY ?x', 'neither grouped nor aggregated'],
  ['‸SELECT * { ?x :a ?y } GROUP BY ?x', 'cannot be grouped'],
  ['ASK { ?x :a ?y FILTER (‸COUNT(*) > 1) }', 'aggregate cannot stand here'],
  ['‸SELECT COUNT(*) { ?x :a ?y }', 'no name'],
  ['SELECT * WITH { SELECT * {} } ‸AS %a { INCLUDE %a }', 'named subquery'],
  ['ASK { FILTER REGEX("a", "a", ‸"g") }', 'flags'],
  ['ASK { FILTER ‸xsd:integer(1, 2) }', 'one argument'],
  ['ASK { ‸VALUES (?a ?b) { (1) } }', 'one value for each'],
])('%s is a syntax error', (marked, problem) => refuses('QUERY_SYNTAX', marked, problem));

test.each([
  ['‸CONSTRUCT { ?x :a ?y } WHERE { ?x :a ?y }', 'only SELECT and ASK'],
  ['‸INSERT DATA { :a :b :c }', 'only SELECT and ASK'],
  ['ASK { ‸SERVICE <http://example.org/sparql> { ?x :a ?y } }', 'never reaches the network'],
  ['ASK { FILTER EXISTS { ‸SERVICE SILENT ?where {} } }', 'never reaches the network'],
  ['ASK { SERVICE wikibase:label { ?x ‸:knows ?y } }', 'does not take this triple'],
  ['ASK { ‸GRAPH ?g { ?x :a ?y } }', 'GRAPH with a variable'],
  ['ASK FROM <g> { GRAPH ‸<h> {} }', 'only one graph'],
  ['ASK { FILTER (‸RAND() < 0.5) }', 'RAND()'],
  ['ASK { BIND (‸BNODE() AS ?b) }', 'BNODE()'],
  ['ASK { FILTER ‸geof:distance(1, 2) }', 'distance'],
  ['ASK { FILTER REGEX(?x, ‸"(a)\\\\1") }', 'regular expression'],
  ['ASK { FILTER REGEX(?x, ‸"[a-z-[aeiou]]") }', 'subtract'],
  ['ASK { ‸<< ?x :a ?y >> :b ?z }', 'RDF 1.2'],
  ['ASK { ‸?x :a ?y {| :b ?z |} }', 'RDF 1.2'],
  ['ASK { ?x :a ‸<<( :a :b :c )>> }', 'RDF 1.2'],
  ['ASK { VALUES ?x { ‸<<( :a :b :c )>> } }', 'RDF 1.2'],
  ['ASK { FILTER (isIRI(‸<<( :a :b :c )>>)) }', 'RDF 1.2'],
  ['SELECT (SAMPLE(‸<<( :a :b :c )>>) AS ?t) {}', 'RDF 1.2'],
])('%s is refused', (marked, problem) => refuses('QUERY_UNSUPPORTED', marked, problem));

test('a local name with two meanings is refused', () => {
  refuses('BAD_ARGUMENT', 'ASK { ?x ‸<size> ?y }', 'more than one');
});

test.each([
  ['brackets', `ASK { FILTER ${'('.repeat(40)}1${')'.repeat(40)} }`],
  ['negations', `ASK { FILTER (${'! '.repeat(20_000)}true) }`],
  ['operators', `SELECT (SUM(${'1 + '.repeat(20_000)}1) AS ?n) {}`],
  ['steps', 'ASK { ?x :knows{200} ?y . ?y :knows{200} ?z }'],
  ['clauses', `ASK { ${'OPTIONAL {} '.repeat(600)} }`],
])('too many %s pass a limit', (_, text) => {
  expect(() => bound(graph, text)).toThrow(expect.objectContaining({ code: 'LIMIT_EXCEEDED' }));
});

test('brackets in texts and comments are not nesting, and a long OR is not deep', () => {
  const open = '('.repeat(40);
  const text = `ASK { # ${open}\n FILTER ("""${open}"\n""" = '${open}' ${'|| false '.repeat(3000)} || true) }`;
  expect(ask(graph, text).count).toBe(1);
});

test('FROM and GRAPH name the graph', () => {
  expect(readQuery('ASK FROM <social> { GRAPH :social {} }').graph).toEqual({ name: 'social', offset: 9 });
});

test('a mistyped predicate gets a suggestion, also if its objects are literals', () => {
  expect(bound(graph, 'ASK { ?x :nme ?n }').warnings).toEqual([
    expect.stringContaining('Did you mean "u:name"'),
  ]);
});

test('triples outside GRAPH read a named graph only by FROM', () => {
  refuses('QUERY_UNSUPPORTED', 'ASK FROM NAMED ‸<g> { ?x :knows ?y }', 'outside GRAPH');
  refuses('QUERY_UNSUPPORTED', 'ASK { ?x :knows ?y ‸GRAPH <g> { ?y :knows ?z } }', 'outside GRAPH');
  expect(readQuery('ASK FROM <g> { ?x :knows ?y GRAPH <g> { ?y :knows ?z } }').graph?.name).toBe('g');
  expect(readQuery('ASK FROM NAMED <g> { GRAPH <g> { ?y :knows ?z } }').graph?.name).toBe('g');
});

test.each(['REGEX(?n, "…")', 'REPLACE(?n, "…", "")'])('%s limits its pattern', (call) => {
  const query = `ASK { ?x :name ?n FILTER (${call.replace('…', 'a'.repeat(10_001))}) }`;
  expect(() => ask(graph, query)).toThrow('longer than 10000');
});

test('aliases in HAVING are counted as they are written out', () => {
  const nested = (depth: number): string =>
    depth === 0 ? '' : `SELECT (EXISTS { ${nested(depth - 1)} } AS ?e) {} HAVING (${'?e && '.repeat(20)}?e)`;
  expect(bound(graph, nested(2)).warnings).toEqual([expect.stringContaining('HAVING read ?e')]);
  expect(() => bound(graph, nested(7))).toThrow('its aliases have more than');
});
