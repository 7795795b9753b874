import { expect, test, vi } from 'vitest';
import { askSummary } from '../../src/estimator/count.ts';
import { Statistics } from '../../src/estimator/statistics.ts';
import { workspaceOf } from '../../src/estimator/workspace.ts';
import { buildSummary } from '../../src/summary/build.ts';
import { treeOf } from '../executor/options.ts';
import { Dice, seeds } from '../oracle/dice.ts';
import { toGraph } from '../oracle/plain-graph.ts';
import { randomGraph } from '../oracle/random-graph.ts';
import { randomPattern } from './random-patterns.ts';

const summaryOf = (seed: number) => buildSummary(toGraph(randomGraph(new Dice(seed), 30))).summary;

test.each(seeds(4))('the tables of links carry what a plain pass over the links does, seed %i', (seed) => {
  const summary = summaryOf(seed);
  const space = workspaceOf(Statistics.of(summary));
  const { offsets, froms, tos, weights } = summary.cells.links;
  const rates = Array.from(summary.cells.sizes, (_, cell) => 1 + ((cell * 7) % 11));
  for (const label of summary.labels) {
    for (const backward of [false, true]) {
      const [near, far] = backward ? [tos, froms] : [froms, tos];
      const expected = rates.map(() => 0);
      for (let k = offsets[label]; k < offsets[label + 1]; k++)
        expected[far[k]] += weights[k] * rates[near[k]];
      const out = space.zeros();
      space.kernels.carryOverLinks(
        out.byteOffset,
        space.linkTable(label, backward),
        space.copied(rates).byteOffset,
      );
      expect([...out]).toEqual(expected);
      expect(space.sum(out)).toBe(expected.reduce((a, b) => a + b, 0));
    }
  }
});

test('answers do not depend on what the arena held before', () => {
  const dice = new Dice(5);
  const asked = [1, 2]
    .map(summaryOf)
    .flatMap((summary) =>
      Array.from({ length: 60 }, () => ({ summary, query: randomPattern(dice, summary.catalog) })),
    );
  const answers = (list: typeof asked) =>
    list.map(({ summary, query }) => askSummary(summary, query).answer());
  const first = answers(asked);
  const { arena } = workspaceOf(Statistics.of(asked[0].summary));
  const used = arena.usedBytes;
  arena.doubles(5 << 20);
  arena.clear();
  arena.doubles(5 << 20).fill(NaN, 0, used / 8);
  expect(answers(asked.toReversed()).reverse()).toEqual(first);
  expect(arena.usedBytes).toBeLessThan(2 * used);
});

test('with no memory for the arena, an answer is rough and says why', async () => {
  const summary = summaryOf(3);
  const query = treeOf(Array(6).fill(`${summary.catalog.labels[0].name}*`).join('/'), summary.catalog);
  const close = askSummary(summary, query).answer();
  vi.resetModules();
  const fresh = await import('../../src/estimator/count.ts');
  const refusal = vi.spyOn(WebAssembly, 'Memory').mockImplementation(function () {
    throw new RangeError('could not allocate memory');
  });
  const rough = fresh.askSummary(summary, query).answer();
  refusal.mockRestore();
  expect(rough.warnings.join()).toContain('ulimit -v');
  expect(rough.lower).toBeLessThanOrEqual(close.lower);
  expect(rough.upper).toBeGreaterThanOrEqual(close.upper);
});
