// The entry of the thread that does tasks on summaries, in the order that they come.
import { parentPort, workerData } from 'node:worker_threads';
import type { Answer } from '../answer/answer.ts';
import { performOn, type ResultOf, type SummaryTask } from '../count/summary-tasks.ts';
import { toPlainError } from '../errors.ts';
import type { Query } from '../query/tree.ts';
import type { SummaryData } from '../summary/data.ts';
import type { Outcome, Sent, ToSummaryThread } from './summary-runner.ts';

/** A finished task waits no longer than this for others to go back with it, unless the next one is long. */
const GATHER_MS = 0.25;

const COUNT: SummaryTask = { kind: 'count', method: 'SUMMARY' };

const inHand = workerData as Int32Array;
const held = new Map<number, object>();

function isBare(result: ResultOf<SummaryTask>): result is Answer {
  return (
    'notes' in result && !result.groups && !result.table && result.warnings.length + result.notes.length === 0
  );
}

function outcomeOf([serial, summary, query, task = COUNT]: Sent): Outcome {
  const began = performance.now();
  Atomics.store(inHand, 0, serial);
  try {
    const result = performOn(held.get(summary) as SummaryData, held.get(query) as Query, task);
    const ms = performance.now() - began;
    if (isBare(result)) return [ms, result.count, result.lower, result.upper, result.confidence];
    // A plan is large and seldom read, so it is left for an explanation to ask for.
    const answer = 'bounds' in result ? result.answer : result;
    if (answer && 'plan' in answer) answer.plan = null;
    return { result, ms };
  } catch (error) {
    return { error: toPlainError(error), ms: performance.now() - began };
  } finally {
    Atomics.store(inHand, 0, 0);
  }
}

parentPort?.on('message', (message: ToSummaryThread) => {
  if ('forget' in message) return void held.delete(message.forget);
  for (const [id, value] of message.hold) held.set(id, value);
  let [outcomes, ms]: [Outcome[], number] = [[], 0];
  for (const [index, sent] of message.tasks.entries()) {
    const outcome = outcomeOf(sent);
    outcomes.push(outcome);
    if (
      (ms += Array.isArray(outcome) ? outcome[0] : outcome.ms) < GATHER_MS &&
      index < message.tasks.length - 1
    )
      continue;
    parentPort?.postMessage(outcomes);
    [outcomes, ms] = [[], 0];
  }
});
