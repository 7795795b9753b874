import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { askSummary } from '../../src/estimator/count.ts';
import { surveyInputs } from '../../src/formats/inputs.ts';
import { readGraph } from '../../src/formats/read-graph.ts';
import { buildSummary } from '../../src/summary/build.ts';
import { treeOf } from '../executor/options.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { Interpreter } from '../oracle/interpreter.ts';

const PREFIX = 'PREFIX : <http://example.org/>';

test.each(seeds(6))('paths that meet literals keep their bounds, on random graph %i', async (seed) => {
  const dice = new Dice(seed);
  const node = () => `:v${Math.floor(10 * dice.random())}`;
  const literal = () => dice.pick(['1', '2', '"a"', '"a"@en']);
  // :p has objects of both kinds, :q has no literal, and :r has nothing else.
  const objects = { p: () => (dice.chance(0.3) ? literal() : node()), q: node, r: literal };
  const triples = Object.entries(objects).flatMap(([name, object]) =>
    dice.list(8, 14, () => `${node()} :${name} ${object()} .`),
  );
  const folder = await mkdtemp(join(tmpdir(), 'grasp-literals-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'graph.ttl'), [PREFIX, ...triples].join('\n'));
  const { graph } = await readGraph((await surveyInputs([folder])).files);
  const { summary } = buildSummary(graph);
  expect(summary.terms).not.toBeNull();

  const edge = () => `${dice.pick(['', '^'])}:${dice.pick(['p', 'q', 'r'])}`;
  const step = () =>
    dice.chance(0.5)
      ? edge()
      : `(${dice.pick([edge(), edge(), `${edge()}|${edge()}`, `${edge()}/${edge()}`])})${dice.pick(['+', '*', '?'])}`;
  const ask = (path: string, select: string, end: string, from = summary) => {
    const query = treeOf(`${PREFIX} SELECT ${select} WHERE { ?a ${path} ${end} }`, graph.catalog);
    return { ...askSummary(from, query).answer(), truth: new Interpreter(graph, query).count() };
  };
  for (let round = 0; round < 60; round++) {
    const path = dice.list(1, 3, step).join('/');
    const [select, end] = [
      dice.pick(['*', '*', 'DISTINCT *', 'DISTINCT ?a']),
      dice.pick(['?b', '?b', '?a', '1']),
    ];
    const { lower, upper, truth } = ask(path, select, end);
    expect([lower <= truth, truth <= upper], `${select} ${path} ${end}`).toEqual([true, true]);
  }
  const workload = ['(<http://example.org/q>/<http://example.org/q>)*'];
  const { lower, upper, truth } = ask('(:q/:q)*', '*', '?b', buildSummary(graph, { workload }).summary);
  expect([lower <= truth, truth <= upper]).toEqual([true, true]);
  for (const path of [':p', ':r/^:r', ':p/^:r', ':q/:p/^:p', ':q+/:r', ':q/:q*/:r']) {
    const { count, exact, truth } = ask(path, '*', '?b');
    expect({ count, exact }, path).toEqual({ count: truth, exact: true });
  }
});
