import type { Heap } from '../kernels/heap.ts';
import type { Arcs } from './blocks.ts';
import type { Product } from './product.ts';

/** A giant that holds fewer of the nodes than this is not worth merging. */
const GIANT_SHARE = 1 / 16;
/** With fewer arcs a node, sweeps spread slowly, and lose to a search whose nodes all fit the cache. */
const QUICK_DEGREE = 3;
const CACHED_NODES = 200_000;

interface Condensed {
  arcs: Arcs;
  componentOf: Int32Array;
  /** 1 for each component that holds a cycle. */
  cyclic: Uint8Array;
}

/** The DAG of a product's strong components. The product's arcs are used up. */
export function condense(
  heap: Heap,
  { nodeCount, offsets, heads }: Pick<Product, 'nodeCount' | 'offsets' | 'heads'>,
  mayHaveGiant: boolean,
): Condensed {
  const { kernels } = heap;
  const marks = heap.zeroed(heap.bytes(nodeCount));
  const isWorthLooking =
    mayHaveGiant && (offsets[nodeCount] >= QUICK_DEGREE * nodeCount || nodeCount > CACHED_NODES);
  const hasGiant =
    isWorthLooking &&
    kernels.findGiant(offsets, heads, nodeCount, marks) > Math.max(1, nodeCount * GIANT_SHARE);
  const idOf = hasGiant ? heap.ints(nodeCount) : null;
  const size = idOf
    ? heap.scope(() => kernels.mergeGiant(offsets, heads, nodeCount, marks, idOf, heap.ints(nodeCount)))
    : nodeCount;
  const [componentOf, cyclic] = [heap.ints(size), heap.bytes(size)];
  const dag = { offsets: heap.ints(size + 1), heads: heap.ints(offsets[size] + 1) };
  const count = heap.scope(() => {
    const [open, frames, seenFrom] = [heap.ints(size), heap.ints(3 * size), heap.ints(size)];
    // prettier-ignore
    return kernels.condense(offsets, heads, size, open, frames, seenFrom, componentOf, dag.offsets, dag.heads, cyclic);
  });
  if (idOf) kernels.gatherInts(componentOf, idOf, nodeCount, idOf);
  heap.free(offsets, heads, marks);
  return { arcs: { count, ...dag }, componentOf: idOf ?? componentOf, cyclic };
}
