// The entry of a thread that runs parts of one summary on a shared graph, one at a time.
import { parentPort, workerData } from 'node:worker_threads';
import { toPlainError } from '../errors.ts';
import { Graph } from '../graph/graph.ts';
import { collectGarbage } from '../kernels/collect.ts';
import { Heap } from '../kernels/heap.ts';
import { runPart } from '../summary/parts.ts';
import type { PartReply, PartRequest, SummaryThreadInput } from './summary-threads.ts';

const { memory, data, settings } = workerData as SummaryThreadInput;
const graph = new Graph(new Heap(memory), data);
const send = (reply: PartReply): void => parentPort?.postMessage(reply);

parentPort?.on('message', ({ part, given }: PartRequest) => {
  try {
    graph.heap.refresh();
    send({ found: runPart(graph, settings, part, given) });
    collectGarbage();
  } catch (error) {
    send({ error: toPlainError(error) });
  }
});
