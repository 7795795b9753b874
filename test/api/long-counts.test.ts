// Counts that take a while: they run on threads, and stop when their time is up or their client has gone.
import { join } from 'node:path';
import { beforeAll, expect, it, vi } from 'vitest';
import { chainCsv, dagCsv } from '../support/edge-lists.ts';
import { DELETE_GRAPH, REFINE } from '../support/operations.ts';
import { scratch } from '../support/process.ts';
import { serve, type Served } from '../support/server.ts';

const LONG = '(a|b)+';
/** Far longer than any test waits. */
const ENDLESS = Array(24).fill('(a|b)+').join('/');

let server: Served;
let truth: number;
beforeAll(async () => {
  const file = join(scratch({ 'dag.csv': dagCsv(200_000) }), 'dag.csv');
  const limits = ['--max-time-ms', '600000', '--max-subscriptions', '1', '--max-queued-counts', '3'];
  server = await serve([file, '--threads', '1', ...limits]);
  truth = (await server.count(LONG, { method: 'EXACT' })).count;
});

const running = (count: number) =>
  vi.waitUntil(async () => (await server.metric('grasp_counts_running')) === count, {
    timeout: 20_000,
    interval: 5,
  });

function startEndless(signal: AbortSignal) {
  return server
    .post({ query: `{ estimateCount(query: "${ENDLESS}", method: EXACT) { count } }` }, { signal })
    .catch(() => null);
}

it('makes EXACT fail at its time limit, and AUTO give its best so far', async () => {
  expect((await server.countError(LONG, { method: 'EXACT', timeLimitMs: 1 })).extensions.code).toBe(
    'TIMEOUT',
  );
  const answer = await server.count(LONG, { timeLimitMs: 1 });
  expect(answer).toMatchObject({
    exact: false,
    confidence: 1,
    warnings: [expect.stringContaining('time ran out')],
  });
  expect([answer.lower <= truth, truth <= answer.upper]).toEqual([true, true]);
  await running(0);
});

it('answers other counts, on the graph too, while long ones fill the threads; and stops those whose client leaves', async () => {
  const stop = new AbortController();
  const endless = [startEndless(stop.signal), startEndless(stop.signal)];
  await vi.waitUntil(async () => (await server.metric('grasp_counts_waiting')) === 1, 20_000);
  expect(await server.count('a|b')).toMatchObject({ count: 200_000, method: 'SUMMARY' });
  const anchored = "SELECT COUNT(*) MATCH (x) WHERE id(x) = 'v1000'";
  // On a busy machine even this can outlast its slice, and be made to wait.
  await vi.waitFor(
    async () =>
      expect((await server.count(anchored, { method: 'EXACT', timeLimitMs: 500 })).exact).toBe(true),
    30_000,
  );
  stop.abort();
  await Promise.all(endless);
  await running(0);
  expect(await server.metric('grasp_counts_waiting')).toBe(0);
});

it('refuses counts past the limit of the queue', async () => {
  const fields = Array.from(
    { length: 8 },
    (_, i) => `q${i}: estimateCount(query: "${ENDLESS}", method: EXACT, timeLimitMs: 300) { count }`,
  );
  const { errors } = await server.ask(`{ ${fields.join(' ')} }`);
  expect(errors!.map(({ message }) => message)).toContain('The limit of 3 queued counts is reached.');
  await running(0);
});

it('refines a count through narrower answers to the exact one', async () => {
  const answers = [];
  for await (const { data } of server.subscribe(REFINE, { query: LONG })) answers.push(data!.refineCount);
  const widths = answers.map(({ lower, upper }) => upper - lower);
  expect(widths).toEqual(widths.toSorted((a, b) => b - a));
  expect(answers[0].method).toBe('SUMMARY');
  expect(answers.at(-1)).toMatchObject({ count: truth, exact: true });
});

it('limits subscriptions, and frees one whose client leaves', async () => {
  const first = async (query: string) => {
    for await (const reply of server.subscribe(REFINE, { query })) return reply;
  };
  for await (const { data } of server.subscribe(REFINE, { query: ENDLESS })) {
    expect(data!.refineCount.exact).toBe(false);
    expect((await first('a'))!.errors![0].message).toBe('The limit of 1 open subscriptions is reached.');
    break;
  }
  await running(0);
  expect((await first('a|b'))!.data!.refineCount.count).toBe(200_000);
  expect((await first('a/'))!.errors![0].extensions.code).toBe('QUERY_SYNTAX');
});

it('finishes a count on a graph that is replaced and deleted meanwhile', async () => {
  const query = `${LONG}/${LONG}`;
  const before = await server.count(query, { method: 'EXACT' });
  const counting = server.count(query, { method: 'EXACT' });
  await running(1);
  await server.upload('name=dag&wait', chainCsv(3));
  expect(await server.get(DELETE_GRAPH, { id: 'dag' })).toEqual({ deleteGraph: true });
  expect(await counting).toEqual(before);
});
