import { afterAll, expect, test } from 'vitest';
import { answerFrom } from '../../src/answer/answer.ts';
import { answerQuery } from '../../src/count/methods.ts';
import { performOn } from '../../src/count/summary-tasks.ts';
import { GraspError } from '../../src/errors.ts';
import { withinTime } from '../../src/estimator/deadline.ts';
import { SummaryRunner } from '../../src/pool/summary-runner.ts';
import type { Path } from '../../src/query/tree.ts';
import { asideOn } from '../../src/service/aside.ts';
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
/** Each level names the one below twice, so that this is quick to send and all but endless to plan. */
function endless() {
  let path: Path = { kind: 'edge', labels: [0], backward: false, filter: null };
  for (let level = 0; level < 60; level++)
    path = { kind: 'repeat', path: { kind: 'sequence', parts: [path, path] }, min: 2, max: 3 };
  const plain = treeOf(name, graph.catalog);
  const pattern = plain.select.pattern.map((clause) => ({ ...clause, path }));
  return { ...plain, select: { ...plain.select, pattern } };
}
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

test('tasks that come together go to the thread, and each has its own answer', async () => {
  const queries = [4, 5, 6].map((length) => treeOf(Array(length).fill(`${name}*`).join('/'), graph.catalog));
  const expected = queries.map((query) => ({ ...performOn(summary, { ...query }, COUNT), plan: null }));
  for (const together of [1, 1, 3, 40, 1]) {
    const asked = Array.from({ length: together }, (_, k) => k % 3);
    const answers = await Promise.all(
      asked.map((k) => runner.run(summary, queries[k], COUNT, new Budget(Infinity))),
    );
    expect(answers.map((answer) => ({ ...answer, plan: null }))).toEqual(asked.map((k) => expected[k]));
  }
});

test("AUTO's bounds for a large pattern come from the thread", async () => {
  const task = { kind: 'verdict', maxError: 0.01 } as const;
  const pending = runner.run(summary, large(), task, new Budget(Infinity));
  expect(pending).toBeInstanceOf(Promise);
  expect((await pending).bounds).toEqual(performOn(summary, large(), task).bounds);
});

test('a task that outlasts the time limit is stopped, and those behind it are answered', async () => {
  const own = new SummaryRunner(1000);
  const [stopped, answered] = await Promise.allSettled(
    [endless(), large()].map((query) => own.run(summary, query, COUNT, new Budget(Infinity))),
  );
  await own.close();
  expect(stopped).toMatchObject({ reason: { code: 'TIMEOUT' } });
  expect(answered).toMatchObject({ value: { count: performOn(summary, large(), COUNT).count } });
});

test("AUTO answers though the thread is held by another's query", async () => {
  const [own, query] = [new SummaryRunner(), large()];
  const held = Promise.allSettled([own.run(summary, endless(), COUNT, new Budget(Infinity))]);
  const sampled = answerFrom(
    { count: 7, lower: 5, upper: 9, confidence: 0.95, exact: false },
    { method: 'SAMPLE' },
  );
  const countAfter = (interims) => {
    const onGraph = async ({ report }) => {
      interims.forEach(report);
      throw new GraspError('TIMEOUT', 'Too slow.');
    };
    const aside = asideOn(own, summary, query, new Budget(Infinity), 20);
    return answerQuery({ summary, aside, graph: onGraph }, query, 'AUTO', 0.01);
  };
  expect(await countAfter([sampled])).toMatchObject({ count: 7, lower: 5, upper: 9 });
  expect(await countAfter([])).toMatchObject({ exact: false, lower: 0 });
  await own.close();
  await held;
});

test('bounds that the thread was stopped from finding are done without', async () => {
  const own = new SummaryRunner(1);
  expect(await asideOn(own, summary, endless(), new Budget(Infinity), 1e6).verdict(0.01)).toBeNull();
  await own.close();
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
