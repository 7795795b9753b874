// The entry of a thread that scans the blocks of one table, then ends.
import { workerData } from 'node:worker_threads';
import { instantiate } from '../../kernels/instance.ts';
import { scanUntilClosed, type ScanInput } from './scan-queue.ts';

const { memory, shared } = workerData as ScanInput;
const { scanBlock } = instantiate(memory, { tick: () => {}, step: () => 0 });

scanUntilClosed(shared, (block) => {
  try {
    scanBlock(block);
  } catch {
    // Where V8 checks bounds itself, this thread may not have heard yet that the memory has grown.
    memory.grow(0);
    scanBlock(block);
  }
});
