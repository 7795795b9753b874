import { afterAll, expect, test } from 'vitest';
import { performOn } from '../../src/count/summary-tasks.ts';
import { withinTime } from '../../src/estimator/deadline.ts';
import { SummaryRunner } from '../../src/pool/summary-runner.ts';
import { Budget } from '../../src/service/budget.ts';
import { buildSummary } from '../../src/summary/build.ts';
import { treeOf } from '../executor/options.ts';
import { Dice } from '../oracle/dice.ts';
import { toGraph } from '../oracle/plain-graph.ts';
import { randomGraph } from '../oracle/random-graph.ts';

const graph = toGraph(randomGraph(new Dice(3), 30));
const { summary } = buildSummary(graph);
const [{ name }] = graph.catalog.labels;
const links = Array.from({ length: 40 }, (_, k) => `(v${k >> 1})-[:${name}]->(v${k + 1})`);
const large = () => treeOf(`SELECT COUNT(*) MATCH ${links.join(', ')}`, graph.catalog);
const COUNT = { kind: 'count', method: 'SUMMARY' } as const;
const runner = new SummaryRunner();
afterAll(() => runner.close());

test('a large pattern is answered and explained on the thread, as it would be here', async () => {
  const [query, budget] = [large(), new Budget(Infinity)];
  const here = performOn(summary, large(), COUNT);
  const pending = runner.run(summary, query, COUNT, budget);
  expect(pending).toBeInstanceOf(Promise);
  const answer = await pending;
  expect(answer).toEqual({ ...here, plan: null });
  for (const kind of ['steps', 'shares'] as const) {
    expect(await runner.run(summary, query, { kind, answer }, budget)).toEqual(
      performOn(summary, large(), { kind, answer: here }),
    );
  }
});

test('work that is given up leaves nothing half made', () => {
  const [query, fresh] = [large(), { ...summary }];
  expect(withinTime(-1, () => performOn(fresh, query, COUNT))).toBeNull();
  for (let ms = 0.01; !withinTime(ms, () => performOn(fresh, query, COUNT));) ms *= 1.3;
  expect(performOn(fresh, query, COUNT)).toEqual(performOn({ ...summary }, large(), COUNT));
});

test("a request's waiting tasks are refused once its time is spent", async () => {
  const [query, budget] = [large(), new Budget(1e-6)];
  const results = await Promise.allSettled(
    Array.from({ length: 20 }, () => runner.run(summary, query, COUNT, budget)),
  );
  expect(results[0].status).toBe('fulfilled');
  expect(results[19]).toMatchObject({ reason: { code: 'LIMIT_EXCEEDED' } });
});

test('closing ends the tasks in hand', async () => {
  const own = new SummaryRunner();
  const ended = expect(own.run(summary, large(), COUNT, new Budget(Infinity))).rejects.toMatchObject({
    code: 'UNAVAILABLE',
  });
  await own.close();
  await ended;
});
