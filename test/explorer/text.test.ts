import { expect, test } from 'vitest';
import { completionsAt } from '../../src/explorer/text/completion.ts';
import { toCsv } from '../../src/explorer/text/csv.ts';
import { columnsGiven, withRole } from '../../src/explorer/text/roles.ts';
import { Spelling } from '../../src/explorer/text/spelling.ts';
import { startAt } from '../../src/explorer/draft.ts';
import { fitText, freeGraphName } from '../../src/explorer/text/names.ts';
import { percent } from '../../src/explorer/text/numbers.ts';
import { formatView, parseView } from '../../src/explorer/view.ts';

const LIKES = 'http://example.org/ns#likes';
const triple = (sourceType: string, label: string, targetType: string) => ({
  sourceType,
  label,
  targetType,
  count: 1,
});
const VOCABULARY = {
  spelling: new Spelling(
    {
      label: ['knows', 'works at', LIKES, 'in'],
      type: ['Person', 'Firm', 'City'],
      property: ['age', 'since', 'size'],
    },
    [{ prefix: 'ex', namespace: 'http://example.org/ns#' }],
  ),
  triples: [
    triple('Person', 'knows', 'Person'),
    triple('Person', 'works at', 'Firm'),
    triple('Person', LIKES, 'City'),
    triple('Firm', 'in', 'City'),
  ],
  propertiesOf: async (_: string, name: string) =>
    ({ Person: ['age'], Firm: ['size'], knows: ['since'] })[name] ?? [],
};

// § is the caret. The editor then narrows the list by the letters typed.
test.each([
  ['kn§', 'knows, `works at`, likes, in'],
  ['`works at`/§', 'in'],
  ['in/^§', 'likes, in'],
  ['MATCH (f:Firm)-[:§', 'in'],
  ['MATCH (f:Firm)<-[e:w§]-()', '`works at`'],
  ['MATCH (f:Firm)-[:§]-()', '`works at`, in'],
  ['MATCH (f:Firm), (f)-[:§', 'in'],
  ['MATCH (x:§)', 'Person, Firm, City'],
  ['MATCH (c:City)<-[:likes]-(x:§)', 'Person'],
  ['MATCH (p:Person)-[k:knows]->() WHERE p.§', 'age'],
  ['MATCH (p:Person)-[k:knows]->() WHERE k.s§', 'since'],
  ['MATCH (f:Firm {§', 'size'],
  ["MATCH (p) WHERE p.age = 'p.§", ''],
  ['SELECT COUNT(*) MATCH (f:Firm)-/:§', 'in'],
  ['SELECT COUNT(*) FROM GRAPH_TABLE (g MATCH (f IS Firm)-[IS §', 'in'],
  ['SELECT * { ?x a §', ':Person, :Firm, :City'],
  ['SELECT * { ?x a :Person . ?x §', ':knows, <works\\u0020at>, ex:likes, :age'],
  ['SELECT * { ?x a :Firm ; :§', ':in, :size'],
  ['SELECT * { ?x ex:likes ?y . ?y a §', ':City'],
])('%s may go on with %s', async (typed, expected) => {
  const { completions } = await completionsAt(typed.replace('§', ''), typed.indexOf('§'), VOCABULARY);
  expect(completions.flatMap(({ kind, text }) => (kind === 'keyword' ? [] : text)).join(', ')).toBe(expected);
});

test('an exported text is never a formula, and a number stays a number', () => {
  expect(toCsv([['=1+1', ' @x', '-a', 'a "b", c', -2.5, null, ['x']]])).toBe(
    `\ufeff"'=1+1","' @x","'-a","a ""b"", c",-2.5,,"[""x""]"\r\n`,
  );
});

test('a link of the first release opens the treemap, and any other the schema', () => {
  expect(['#graph=g&summary=s', '#graph=g'].map((link) => parseView(link).tab)).toEqual([
    'treemap',
    'schema',
  ]);
});

test('a view survives the URL', () => {
  const view = {
    ...parseView(''),
    graph: 'a b+c',
    query: 'a+/b&#',
    hidden: ['x,y', '&'],
    type: '',
    draft: startAt('A&B'),
    cell: 2,
    inside: true,
    supernode: 3,
    region: [4, 1],
    scale: 'log' as const,
  };
  expect(parseView(formatView(view))).toEqual(view);
});

test('nonsense in the URL gives the defaults', () => {
  expect(parseView('#tab=x&cell=-1&inside&supernode=2&region=a.0&links=7&draft={"at":0}&%')).toEqual(
    parseView(''),
  );
});

test('a text is cut to fit, or left out', () => {
  expect([20, 5, 1, 0, -1].map((ems) => fitText('hasCreatorOf', ems))).toEqual([
    'hasCreatorOf',
    'hasCre…',
    '',
    '',
    '',
  ]);
});

test('a share is never rounded to none or all', () => {
  expect([0, 1e-7, 0.256, 0.9992, 0.999999, 1].map(percent)).toEqual([
    '0%',
    '<0.1%',
    '26%',
    '99.92%',
    '>99.99%',
    '100%',
  ]);
});

test('an import is given a valid name that is free', () => {
  expect(freeGraphName('(my) roads.csv.gz', ['my-roads', 'my-roads-2'])).toBe('my-roads-3');
  expect(freeGraphName('.csv', [])).toBe('graph');
});

test('a role changes places with the column that had it, and other files keep theirs', () => {
  const option = 'key=id,source=a,target=b';
  expect(withRole(option, columnsGiven(option, ['a', 'b', 'c']), 0, 'target', true)).toBe(
    'key=id,target=a,source=b',
  );
  const listed = 'source,target,label';
  expect(withRole(listed, columnsGiven(listed, ['x', 'y', 'z']), 1, 'label', false)).toBe(
    'source,label,target',
  );
  expect(withRole(listed, columnsGiven(listed, ['x', 'y', 'z']), 2, 'property', false)).toBe(
    'source,target,column3',
  );
});
