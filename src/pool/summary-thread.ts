// The entry of the thread that does the longer tasks on summaries, in the order that they come.
import { parentPort } from 'node:worker_threads';
import { performOn } from '../count/summary-tasks.ts';
import { toPlainError } from '../errors.ts';
import type { Query } from '../query/tree.ts';
import type { SummaryData } from '../summary/data.ts';
import type { FromSummaryThread, ToSummaryThread } from './summary-runner.ts';

const held = new Map<number, object>();
const send = (message: FromSummaryThread): void => parentPort?.postMessage(message);

parentPort?.on('message', (message: ToSummaryThread) => {
  if ('forget' in message) return void held.delete(message.forget);
  for (const [id, value] of message.hold) held.set(id, value);
  const began = performance.now();
  try {
    const [summary, query] = [held.get(message.summary) as SummaryData, held.get(message.query) as Query];
    const result = performOn(summary, query, message.task);
    // A plan is large and seldom read, so it is left for an explanation to ask for.
    send({
      result: Array.isArray(result) ? result : { ...result, plan: null },
      ms: performance.now() - began,
    });
  } catch (error) {
    send({ error: toPlainError(error), ms: performance.now() - began });
  }
});
