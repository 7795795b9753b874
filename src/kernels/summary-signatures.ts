// What `assembly/summary-index.ts` exports; each kernel is described in its own file.
type Ints = Int32Array;
type Doubles = Float64Array;
type Int = number;

// prettier-ignore
export interface SummaryKernels {
  measureComponents(sources: Ints, targets: Ints, sortedTargets: Ints, low: Int, high: Int,
    parents: Ints, sizes: Ints, out: Doubles): void;
  sampleCycles(adjacencies: Ints, step: Int, low: Int, high: Int, stride: Int, budget: Int,
    rowOffsets: Ints, rowIds: Uint8Array, width: Int, heads: Ints, marks: Ints, markWeights: Doubles,
    own: Ints, ownSums: Doubles, used: Ints, keys: Ints, sums: Doubles, mask: Int): Int;
  sampleNeighbourhoods(first: Ints, firstLow: Int, firstCount: Int, second: Ints, secondLow: Int, secondCount: Int,
    alternates: boolean, depth: Int, budget: Int, seen: Uint8Array, queue: Ints, out: Doubles): void;
  sampleOverlap(first: Ints, low: Int, count: Int, second: Ints, back: Ints, budget: Int): number;
  weighRows(vertices: Ints, weights: Doubles, count: Int, rowOffsets: Ints, rowIds: Uint8Array, rowValues: Ints,
    width: Int, sums: Doubles): void;
  sumTriples(near: Ints, far: Ints, low: Int, high: Int, rowOffsets: Ints, rowIds: Uint8Array, rowValues: Ints,
    width: Int, slotOf: Ints, scratch: Doubles, pairs: Doubles, table: Doubles | null, squares: Doubles): void;
}
