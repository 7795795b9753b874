// The entry of a thread that runs parts of one summary on a shared graph, one at a time.
import { parentPort, workerData } from 'node:worker_threads';
import { toPlainError } from '../errors.ts';
import { Graph } from '../graph/graph.ts';
import { collectGarbage } from '../kernels/collect.ts';
import { Heap, type HeapArray } from '../kernels/heap.ts';
import { runPart } from '../summary/parts.ts';
import type { PartReply, PartRequest, SummaryThreadInput } from './summary-threads.ts';

/** A tree whose arrays are in shared memory, so that they are not copied again for each part that needs them. */
function shared<T>(tree: T): T {
  if (typeof tree !== 'object' || tree === null) return tree;
  if (Array.isArray(tree)) return tree.map(shared) as T;
  if (!ArrayBuffer.isView(tree))
    return Object.fromEntries(Object.entries(tree).map(([name, item]) => [name, shared(item)])) as T;
  if (tree.buffer instanceof SharedArrayBuffer) return tree;
  const copy = new (tree.constructor as new (buffer: ArrayBufferLike) => HeapArray)(
    new SharedArrayBuffer(tree.byteLength),
  );
  copy.set(tree as unknown as HeapArray);
  return copy as T;
}

const { memory, data, settings } = workerData as SummaryThreadInput;
const graph = new Graph(new Heap(memory), data);
const send = (reply: PartReply): void => parentPort?.postMessage(reply);

parentPort?.on('message', ({ part, given }: PartRequest) => {
  try {
    graph.heap.refresh();
    send({ found: shared(runPart(graph, settings, part, given)) });
    collectGarbage();
  } catch (error) {
    send({ error: toPlainError(error) });
  }
});
