// The entry of a thread that counts on shared graphs, one task at a time.
import { parentPort, workerData } from 'node:worker_threads';
import { LRUCache } from 'lru-cache';
import { toPlainError } from '../errors.ts';
import { GraphCounter } from '../executor/counter.ts';
import { Graph } from '../graph/graph.ts';
import { collectGarbage } from '../kernels/collect.ts';
import { Heap } from '../kernels/heap.ts';
import type { Query } from '../query/tree.ts';
import { evaluateSupernodes } from '../summary/supernodes.ts';
import type { FromThread, Results, Task, ThreadInput, ToThread } from './count-messages.ts';
import { warmUp } from './warm-up.ts';
import { help, sharingScheduler } from './work-sharing.ts';

const { stop, helpers } = workerData as ThreadInput;
const counters = new Map<number, GraphCounter>();
const trees = new LRUCache<number, Query>({ max: 64 });
const send = (message: FromThread): void => parentPort?.postMessage(message);
const isCancelled = (): boolean => Atomics.load(stop, 0) !== 0;

function perform(counter: GraphCounter, task: Task, timeLimitMs: number): Results[Task['kind']] {
  const { graph } = counter;
  const scheduler = sharingScheduler(graph.heap, helpers, (wantsHelp) => send({ wantsHelp }));
  const options = { timeLimitMs, isCancelled, scheduler };
  switch (task.kind) {
    case 'count':
      return counter.count(
        task.query,
        { ...task.goal, report: (interim) => send({ interim }) },
        { ...options, members: task.members, summaryId: task.summaryId },
      );
    case 'matches':
      return counter.matches(task.query, task.count, {
        ...options,
        members: task.members,
        summaryId: task.summaryId,
        seed: task.seed,
      });
    case 'reach':
      return counter.reach(task.query, task.vertices, options);
    case 'supernodes':
      return counter.within(options, () =>
        evaluateSupernodes(graph, task.members, task.labels, task.supernodes),
      );
    case 'warm':
      warmUp(counter, task.scratch);
      return null;
    case 'help':
      help(counter, task.offer, isCancelled);
      return null;
  }
}

parentPort?.on('message', (message: ToThread) => {
  if ('forget' in message) {
    counters.delete(message.forget);
    setImmediate(collectGarbage);
    return;
  }
  try {
    const { shared, graph, task, tree } = message;
    if (task.kind === 'count' && tree !== null) trees.set(tree, (task.query = trees.get(tree) ?? task.query));
    const counter =
      counters.get(graph) ?? (shared && new GraphCounter(new Graph(new Heap(shared.memory), shared.data)));
    if (!counter) throw new Error('A count thread was not given its graph.');
    counters.set(graph, counter);
    send({ result: perform(counter, task, message.timeLimitMs) });
  } catch (error) {
    send({ error: toPlainError(error) });
  }
});
send({ ready: true });
