import { expect, test } from 'vitest';
import { completionsAt } from '../../src/explorer/text/completion.ts';
import { fitText, freeGraphName } from '../../src/explorer/text/names.ts';
import { percent } from '../../src/explorer/text/numbers.ts';
import { formatView, parseView } from '../../src/explorer/view.ts';

const VOCABULARY = {
  label: ['unknown', 'knows', 'works at', 'http://example.org/ns#likes'],
  type: ['Person'],
  property: ['age'],
};

// § is the caret.
test.each([
  ['kn§', ['knows', 'unknown']],
  ['a/KNOW§x+', ['a/knows+', 'a/unknown+']],
  ['knows§', []],
  ['§', []],
  ['wor§', ['`works at`']],
  ['^`works a§', ['^`works at`']],
  ['li§', ['<http://example.org/ns#likes>']],
  ['SELECT COUNT(*) MATCH (x:§)', ['SELECT COUNT(*) MATCH (x:Person)']],
  ['SELECT COUNT(*) MATCH (x) WHERE x.a§', ['SELECT COUNT(*) MATCH (x) WHERE x.age']],
  ['SELECT COUNT(*) MATCH (k§', []],
])('%s completes to %j', (typed, expected) => {
  const query = typed.replace('§', '');
  const completions = completionsAt(query, typed.indexOf('§'), VOCABULARY);
  expect(completions.map(({ start, end, text }) => query.slice(0, start) + text + query.slice(end))).toEqual(
    expected,
  );
});

test('a view survives the URL', () => {
  const view = {
    ...parseView(''),
    graph: 'a b+c',
    query: 'a+/b&#',
    hidden: ['x,y', '&'],
    cell: 2,
    inside: true,
    supernode: 3,
    region: [4, 1],
    scale: 'log' as const,
  };
  expect(parseView(formatView(view))).toEqual(view);
});

test('nonsense in the URL gives the defaults', () => {
  expect(parseView('#tab=x&cell=-1&inside&supernode=2&region=a.0&links=7&%')).toEqual(parseView(''));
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
