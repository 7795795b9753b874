import { expect, test } from 'vitest';
import { GraspError } from '../../src/errors.ts';
import { Backtracker } from '../oracle/backtrack.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { toGraph } from '../oracle/plain-graph.ts';
import { QueryMaker, smallMultigraph } from '../oracle/random-pattern-query.ts';
import { randomQuery } from '../oracle/random-query.ts';
import { SOCIAL } from '../oracle/social.ts';
import { writeQuery } from '../oracle/write-query.ts';
import { ask, bound, errorOf as thrownBy } from './ask.ts';

const social = toGraph(SOCIAL);
const MATCH = 'SELECT COUNT(*) MATCH';
const TABLE = 'SELECT COUNT(*) FROM GRAPH_TABLE (g MATCH';

const errorOf = (query: string, params = {}) => thrownBy(() => bound(social, query, params));

/** `‸` marks where the error must point. */
function expectError(code: string, marked: string, message: string, suggestion: string) {
  expect(errorOf(marked.replace('‸', ''))).toMatchObject({
    code,
    position: { offset: marked.indexOf('‸') },
    message: expect.stringContaining(message),
    suggestion: expect.stringContaining(suggestion),
  });
}

test.each([
  ['‸', 'empty', 'knows+'],
  ['a/(b‸', 'Expected ")"', 'Close each'],
  ['a/‸|b', 'Expected a label', 'backticks'],
  ['a ‸b', 'found "b"', 'Join steps'],
  ['a+‸?', 'Two repeats', '(a+)?'],
  ['a‸{3,2}', 'empty', '{2,3}'],
  ['a{‸}', 'a number', '{2,5}'],
  ['!(a‸/b)', 'Expected ")"', 'Only labels'],
  ['a/‸`b', 'never closed', 'closing `'],
  ['‸(x)-[:a]->(y)', 'needs its SELECT', `${MATCH} (x)-[:a]->(y)`],
  ['SELECT COUNT(*) ‸(x)', 'Expected MATCH', MATCH],
  [`${MATCH} (x)‸<-[:a]->(y)`, 'both ways', '-[:label]-'],
  [`${MATCH} (x) WHERE ‸y.age = 3`, 'no variable y', 'names x'],
  [`${MATCH} (x) WHERE x.age = ‸NULL`, 'NULL', 'IS NULL'],
  [`${MATCH} (x) WHERE x.age = ‸DATE '2023-02-30'`, 'not a date', '2024-01-31'],
  [`${MATCH} (x) WHERE ‸COUNT(*) > 1`, 'cannot stand here', 'HAVING'],
  [`${MATCH} (x) WHERE ‸x`, 'Expected a condition', 'Compare'],
  [`${MATCH} (x)‸-[x]->()`, 'x is no edge', 'own name'],
  [`${MATCH} (x) ORDER BY ‸2`, 'no column 2', '1 to 1'],
  ['SELECT COUNT(DISTINCT ‸z) MATCH (x)', 'no variable z', 'names x'],
  [`PATH m AS ()-[:a]->() ${MATCH} ()-[:‸m]->()`, 'between slashes', '-/:m/->'],
  ['MATCH ()-[r]->() MATCH ()‸-[r*]->() RETURN r', 'no list', 'own name'],
  ['MATCH (a)‸', 'RETURN', 'RETURN count(*)'],
  ['MATCH (a)-->(b) WITH a RETURN ‸b', 'no variable b', 'names a'],
  ["MATCH (a) WHERE a.name = ‸'x RETURN a", 'never closed', 'closing'],
  ['MATCH (a) RETURN a ‸UNION MATCH (b) RETURN b', 'different columns', 'AS'],
  ['MATCH (a) RETURN a LIMIT ‸-1', 'whole number', 'LIMIT 10'],
  ['MATCH (a) RETURN count(‸count(*))', 'cannot stand here', 'WITH'],
  ['MATCH (a) RETURN a ‸b', 'end of the query', 'commas'],
  ['SELECT ‸b FROM GRAPH_TABLE (g MATCH (a)->(b) COLUMNS (a.age))', 'no variable b', 'names age'],
])('%s is a syntax error', (...row) => expectError('QUERY_SYNTAX', ...row));

test.each([
  [`${MATCH} ()-[:a‸*1..3]->()`, 'as in Cypher', '-/:label{1,3}/->'],
  [`${MATCH} (x)‸-[:a]->+(y)`, 'endless', '-/:label+/->'],
  [`${MATCH} (x) WHERE ‸id(x) < 3`, 'that of text', 'IN'],
  [`${MATCH} ()-[e]->() WHERE ‸id(e) = 3`, "edge's id", 'properties'],
  [`${MATCH} (x) WHERE ‸uper(x.name) = 'A'`, 'function uper', '"upper"'],
  [`${MATCH} (x)-[e:a?]->() WHERE ‸e.weight = 1`, 'single edge', 'PATH macro'],
  [`${MATCH} ‸ANY CHEAPEST (x)-[e]->*(y)`, 'Cheapest', 'ANY SHORTEST'],
  [`${MATCH} ‸TOP 3 SHORTEST (x)-[e]->*(y)`, 'top few', 'ALL SHORTEST'],
  [`${MATCH} ANY (x)-[e]->*(y) ‸ONE ROW PER STEP (a, f, b)`, 'ONE ROW PER', 'COUNT(e)'],
  [`${MATCH} (x) ON a, MATCH (y) ON ‸b`, 'one graph', 'Name a'],
  [`${MATCH} (x) WHERE x.age = ‸?`, 'needs a name', '$name'],
  [`${MATCH} (x) WHERE JAVA_REGEXP_LIKE(x.name, ‸'(a)\\1')`, 'regular expression', 'RE2'],
  ['SELECT ‸x.age, COUNT(*) MATCH (x)', 'key of its groups', 'GROUP BY'],
  ['SELECT DISTINCT x.age MATCH (x) ORDER BY ‸x.name', 'not selected', 'selected'],
  [`PATH ‸m AS (x)-->(x) ${MATCH} ()-/:m/->()`, 'open chain', 'MATCH'],
  [`PATH ‸m AS (x)->()->(y) WHERE x.age < y.age ${MATCH} ()-/:m/->()`, 'one edge and its ends', 'MATCH'],
  ['‸CREATE (a)', 'CREATE', 'count(*)'],
  ['‸INSERT (a:Person)', 'INSERT', 'count(*)'],
  ['MATCH (a) ‸SET a.age = 1 RETURN a', 'SET', 'count(*)'],
  ['MATCH (a) ‸DETACH DELETE a', 'DETACH', 'count(*)'],
  ['MATCH (a) CALL { ‸MERGE (b) RETURN b } RETURN a', 'MERGE', 'count(*)'],
  ['‸CALL db.labels()', 'procedure', 'MATCH'],
  ["‸LOAD CSV FROM 'a.csv' AS row RETURN row", 'LOAD', 'Leave'],
  ['‸EXPLAIN MATCH (a) RETURN a', 'EXPLAIN', 'Leave'],
  ['MATCH (a) RETURN a; ‸MATCH (b) RETURN b', 'one statement', 'own'],
  ['MATCH (a) RETURN a ‸EXCEPT MATCH (a:Person) RETURN a', 'EXCEPT', 'NOT EXISTS'],
  ['MATCH (a) RETURN ‸apoc.text.clean(a.name)', 'apoc.text.clean', 'docs'],
  ['MATCH (a) WHERE ‸rand() < 0.5 RETURN a', 'rand', ''],
  ['MATCH (a) RETURN ‸(a)-->()', 'only as a condition', 'COUNT {'],
  ['MATCH (a) RETURN a LIMIT ‸a.age', 'no constant', 'number'],
  ['MATCH (a) RETURN count(*) + COUNT { (‸a)-->() }', 'key of its groups', 'item'],
  ['MATCH p = shortestPath((a)-[*]->(b)) WHERE ‸length(p) > 1 RETURN a', 'shortest path', 'WITH *'],
  ['MATCH (a) ‸((x)-->()-->(y))+ (b) RETURN a', 'several edges', 'upper bound'],
  ['MATCH (a) ((x)-->(y))+ (b) RETURN ‸x', 'inside a repeat', 'nodes(p)'],
  ['MATCH ANY (a)-->(m)-->+(b) RETURN ‸m', 'stands for many', 'ends'],
  ['MATCH REPEATABLE ELEMENTS (a)‸-[*]->(b) RETURN a', 'endless', 'ANY'],
  ['RETURN ‸reduce(s = 0, x IN [1] | s * s + x)', 'sums and products', 's + (…)'],
  ["RETURN datetime(‸{year: 2020, timezone: 'CET'})", 'timezone', 'year'],
  [`${TABLE} (a)‸-[e]->*(b) COLUMNS (a.age))`, 'endless', 'TRAIL'],
  [`${TABLE} (a) COLUMNS (a.age)) t JOIN ‸people p ON p.age = t.age`, 'table people', 'GRAPH_TABLE'],
  ['SELECT rank() ‸OVER (ORDER BY age) FROM GRAPH_TABLE (g MATCH (a) COLUMNS (a.age))', 'Window', 'subquery'],
])('%s is unsupported', (...row) => expectError('QUERY_UNSUPPORTED', ...row));

test('an error names its line and column', () => {
  expect(errorOf(`${MATCH}\n  (x)-[:a]->y`)).toMatchObject({
    position: { line: 2, column: 13 },
    message: expect.stringContaining('(line 2, column 13)'),
  });
});

test.each(['missing', 'constructor'])('the parameter $%s needs a value', (name) => {
  expectError('BAD_ARGUMENT', `${MATCH} (x) WHERE x.age = ‸$${name}`, 'has no value', 'params');
});

const list = (length: number, item: string, separator: string) => Array(length).fill(item).join(separator);
const doubling = (times: number) =>
  Array.from({ length: times }, (_, i) => `PATH m${i + 1} AS ()-/:m${i}|:m${i}/->() `).join('');

test.each([
  ['characters', 100_000, (n: number) => 'a'.repeat(n)],
  ['brackets', 32, (n: number) => `${'('.repeat(n)}a${')'.repeat(n)}`],
  ['inverses', 32, (n: number) => `${'^'.repeat(n)}a`],
  ['NOTs', 32, (n: number) => `${MATCH} (x) WHERE ${'NOT '.repeat(n)} x.age = 1`],
  ['operators', 500, (n: number) => `RETURN 1${' + 1'.repeat(n)}`],
  ['clauses', 500, (n: number) => `${'WITH 1 AS a '.repeat(n - 1)}RETURN a`],
  ['edges in a pattern', 256, (n: number) => `MATCH ()${'-[:a]->()'.repeat(n)} RETURN 1`],
  ['steps', 256, (n: number) => list(n, 'a', '/')],
  ['rounds', 128, (n: number) => `(a/b){${n}}`],
  ['doublings by macro', 8, (n: number) => `${doubling(n)}${MATCH} ()-/:m${n}/->()`],
  ['steps over any label', 32, (n: number) => list(n, '!a', '/')],
])('a query may have no more %s than %i', (_, most, query) => {
  expect(errorOf(query(most))).toBeUndefined();
  expect(errorOf(query(most + 1))).toMatchObject({ code: 'LIMIT_EXCEEDED', suggestion: expect.any(String) });
});

test.each([
  ['BETWEEN', (inner: string) => `SELECT (((${inner}) BETWEEN 0 AND 1) BETWEEN 0 AND 1) MATCH ()`],
  ['a key', (inner: string) => `SELECT (${inner}) AS a MATCH () GROUP BY ${list(9, 'a', ',')}`],
  ['an alias', (inner: string) => `SELECT (${inner}) AS a MATCH () HAVING ${list(9, 'a > 0', ' AND ')}`],
])('%s that multiplies at each level meets a limit', (_, around) => {
  const query = Array.from({ length: 9 }).reduce<string>(around, 'SELECT 1 MATCH ()');
  expect(errorOf(query)?.code).toBe('LIMIT_EXCEEDED');
});

test('parameters may hold no more than 10,000 values', () => {
  const error = (length: number) =>
    errorOf(`${MATCH} (x) WHERE x.age IN $ages`, { ages: Array(length).fill(1) });
  expect([error(10_000), error(10_001)?.code]).toEqual([undefined, 'LIMIT_EXCEEDED']);
});

// prettier-ignore
const SCRAPS = [
  ...'()[]{}<>-/|^!?*+.,:;=$#"\'`\\\n\u0000\ud800é', '[]', '{}', '()', '""', '1', '-1e999', 'v0', 'e2', 'x0', 'null', ' WITH ',
  ' NOT ', ' IN ', ' DISTINCT ', ' WHERE ', ' OPTIONAL ', ' GROUP BY ', ' AS ', ' EXISTS ', ' SELECT ', 'COUNT(*)', '..', '~',
];

test.each(seeds(4))('a mangled query is answered or refused with a position, on random graph %i', (seed) => {
  const dice = new Dice(seed);
  const plain = smallMultigraph(dice);
  const graph = toGraph(plain);
  const faults: string[] = [];
  for (let round = 0; round < 300; round++) {
    const syntax = dice.pick(['bare', 'PGQL'] as const);
    const maker = new QueryMaker(
      dice,
      new Backtracker(plain),
      dice.pick(['PGQL', 'CYPHER', 'SQL_PGQ'] as const),
    );
    const written = dice.chance(0.3)
      ? writeQuery(dice, randomQuery(dice, plain, syntax), syntax)
      : { ...maker.query(), params: {} };
    const tokens: string[] = written.text.match(/[$:]?\w+|[^]/g)!;
    for (let edits = dice.int(1, 2); edits > 0; edits--) {
      const scraps = dice.list(0, 1, () => dice.pick(dice.pick([SCRAPS, tokens])));
      tokens.splice(dice.int(0, tokens.length), dice.pick([0, 1, 1, 1, 3, 6]), ...scraps);
    }
    const text = tokens.join('');
    const refusal = thrownBy(() => bound(graph, text, written.params));
    const error = refusal ?? thrownBy(() => ask(graph, text, written.params, { timeLimitMs: 50 }));
    const isPlaced = !refusal || (refusal.position?.offset ?? NaN) <= text.length;
    if (error && !(error instanceof GraspError && isPlaced)) faults.push(`${text}: ${error.stack}`);
  }
  expect(faults).toEqual([]);
});

test.each(['ANTI', 'SEMI', 'ASOF', 'ASOF LEFT', 'POSITIONAL'])('%s before JOIN is no alias', (words) => {
  const query = `${TABLE} (x) COLUMNS (x.age AS a)) ‸${words} JOIN GRAPH_TABLE (g MATCH (y) COLUMNS (y.age AS b)) ON a = b`;
  expectError('QUERY_UNSUPPORTED', query, 'JOIN is not supported', 'NOT EXISTS');
  expect(errorOf(`${TABLE} (x) COLUMNS (x.age AS a)) ${words.split(' ')[0]}`)).toBeUndefined();
});

test.each([
  [
    'MATCH ANY SHORTEST ((a)-[e:knows]->+(b) WHERE size(e) > 1) RETURN count(*)',
    'inside a path with a selector',
  ],
  [
    'MATCH p = ALL SHORTEST ((a)-[:knows]->+(b) WHERE length(p) > 1) RETURN count(*)',
    'inside a path with a selector',
  ],
  [`${TABLE} ANY ((a)-[e:knows]->+()->(b) WHERE COUNT(e) > 1) COLUMNS (1))`, 'inside a path with a selector'],
  ['MATCH (a) CALL (a) { USE g MATCH (b) RETURN b } RETURN count(*)', 'graph of its own'],
  ['MATCH (a) WHERE EXISTS { USE g MATCH (b) } RETURN count(*)', 'graph of its own'],
  ['MATCH (a) CALL { MATCH (a)-->(b) RETURN b } FILTER a <> b RETURN count(*)', 'no list of variables'],
])('%s is refused, since it would be misread', (query, problem) => {
  expect(errorOf(query)).toMatchObject({
    code: 'QUERY_UNSUPPORTED',
    message: expect.stringContaining(problem),
  });
});

test.each([
  'MATCH ANY SHORTEST ((a)-[e:knows]->+(b) WHERE a <> b) WHERE size(e) > 1 RETURN count(*)',
  'USE g MATCH (a) CALL (a) { USE g MATCH (b) RETURN b } RETURN count(*)',
  'CALL { MATCH (a)-->(b) RETURN a, b } FILTER a <> b RETURN count(*)',
])('%s has one reading', (query) => expect(errorOf(query)).toBeUndefined());

test('a repeat of no rounds counts as a step', () => {
  const query = 'MATCH (a)((()-->()-->()){0}){1,999999999}(b) RETURN count(*)';
  expect(errorOf(query)).toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test('SAME inside SAME is counted as it is written out', () => {
  const nested = (depth: number): string => (depth === 0 ? 'a' : `same(a, ${nested(depth - 1)}, a)`);
  const query = (depth: number) => `MATCH (a) WHERE ${nested(depth)} RETURN count(*)`;
  expect(ask(social, query(1)).count).toBe(SOCIAL.vertices.length);
  expect(errorOf(query(28))).toMatchObject({ message: expect.stringContaining('terms') });
});
