// A thread's own memory, which it lends to each block of a sweep (see src/traversal/vector.ts).
import { Ints } from './arrays';
import { Batch } from './batch';

@unmanaged
export class Scratch {
  /** Each has room for every vertex. */
  slotOf: Ints;
  ids: Ints;
  batch: Batch;
}
