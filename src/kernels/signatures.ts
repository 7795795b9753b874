// What `assembly/` exports; each kernel is described there. Every array must lie in the heap whose kernels
// are called.
import type { SummaryKernels } from './summary-signatures.ts';

type Ints = Int32Array;
type Doubles = Float64Array;
type Bytes = Uint8Array;
type Int = number;

// prettier-ignore
export interface Kernels extends SummaryKernels {
  zero(array: ArrayBufferView, bytes: Int): void;
  copy(to: ArrayBufferView, from: ArrayBufferView, bytes: Int): void;
  fillInts(out: Ints, count: Int, value: Int): void;

  // adjacency.ts
  bucket(keys: Ints, items: Ints | null, count: Int, buckets: Int, offsets: Ints, sorted: Ints): void;
  gatherInts(values: Ints, order: Ints, count: Int, out: Ints): void;
  gatherDoubles(values: Doubles, order: Ints, count: Int, out: Doubles): void;
  invert(order: Ints, count: Int, rank: Ints): void;
  transpose(offsets: Ints, ids: Ints, values: Ints | null, order: Ints | null, count: Int,
    width: Int, outOffsets: Ints, outIds: Ints, outValues: Ints | null): void;

  // edge-order.ts
  sortByKey(keys: Ints, others: Ints, ids: Ints | null, count: Int,
    spareKeys: Ints, spareOthers: Ints, spareIds: Ints | null, counters: Ints): void;
  indexRuns(near: Ints, low: Int, high: Int, first: Int, shift: Int, offsets: Ints, next: Int): Int;
  measureRuns(near: Ints, far: Ints, low: Int, high: Int, figures: Doubles): void;

  // dictionary.ts, text-order.ts
  hashText(text: Bytes, length: Int): Int;
  intern(slots: Ints, mask: Int, offsets: Ints, bytes: Bytes, size: Int,
    text: Bytes, spans: Ints, count: Int, ids: Ints): Int;
  rehash(slots: Ints, capacity: Int, larger: Ints, mask: Int): void;
  sortTexts(offsets: Ints, bytes: Bytes, count: Int, order: Ints, spare: Ints): void;
  gatherTexts(offsets: Ints, bytes: Bytes, order: Ints, count: Int, outOffsets: Ints, out: Bytes): void;

  // xxhash.ts
  startHash(lanes: Bytes): void;
  hashStripes(lanes: Bytes, bytes: Bytes, size: Int): void;
  finishHash(lanes: Bytes, rest: Bytes, total: number): Int;

  // plain-rows.ts
  scanBlock(block: Ints | Int): void;

  // vector.ts, filter.ts
  addEntries(ids: Ints, values: Doubles | null, count: Int,
    slotOf: Ints, outIds: Ints, outValues: Doubles, size: Int): Int;
  lookUp(ids: Ints, values: Doubles, size: Int, slotOf: Ints, wanted: Ints, count: Int, out: Doubles): void;
  scatterAdd(ids: Ints | null, values: Doubles, count: Int, dense: Doubles): void;
  scatterZero(ids: Ints, count: Int, dense: Doubles): void;
  readDense(values: Doubles, first: Int, length: Int, wanted: Ints, count: Int, out: Doubles): void;
  addToDense(ids: Ints, values: Doubles, count: Int, dense: Doubles, first: Int, length: Int): void;
  boundIds(ids: Ints, count: Int, out: Ints): void;
  compact(ids: Ints | null, values: Doubles, count: Int, outIds: Ints, outValues: Doubles, first?: Int): Int;
  keepPassing(program: Ints, ids: Ints | null, first: Int, values: Doubles | null, count: Int, out: Doubles): void;
  passesTest(program: Ints, id: Int): Int;
  scale(values: Doubles, count: Int, by: number, out: Doubles): void;
  fillZeros(values: Doubles, count: Int, keeps: boolean, out: Doubles): void;
  fillDoubles(out: Doubles, count: Int, value: number): void;
  sum(values: Doubles, count: Int): number;
  multiply(a: Doubles, b: Doubles, count: Int, out: Doubles): void;
  indicate(values: Doubles, count: Int, out: Doubles): void;

  // hop.ts, product.ts
  hopDense(near: Ints, far: Ints, low: Int, high: Int, filter: Ints | null,
    x: Doubles | null, xFirst: Int, xLength: Int, y: Doubles, yFirst: Int): void;
  pushEdges(near: Ints, far: Ints, low: Int, high: Int, x: Doubles, xFirst: Int, y: Doubles, yFirst: Int): void;
  dotEdges(start: Int, end: Int, scratch: Ints, near: Ints, far: Ints,
    x: Doubles, xFirst: Int, z: Doubles, zFirst: Int): number;
  hopTotal(near: Ints, low: Int, high: Int, x: Doubles, xFirst: Int): number;
  hopSparse(adjacency: Ints, filter: Ints | null,
    ids: Ints, values: Doubles, count: Int, slotOf: Ints, outIds: Ints, outValues: Doubles, size: Int): Int;
  addLoops(near: Ints, far: Ints, low: Int, high: Int, slotOf: Ints, ids: Ints, values: Doubles, size: Int): Int;
  collectEnds(near: Ints, low: Int, high: Int, x: Doubles | null, xFirst: Int, xLength: Int,
    slotOf: Ints, ids: Ints, size: Int): Int;
  explore(stateOffsets: Ints, moves: Ints, shift: Int, allowed: Bytes | null, seedCount: Int, capacity: Int,
    slotOf: Ints, nodes: Ints, arcOffsets: Ints, heads: Ints): Int;
  nodesInState(nodes: Ints, count: Int, shift: Int, state: Int, places: Ints, vertices: Ints): Int;

  // runs.ts
  pullRuns(start: Int, end: Int, scratch: Ints,
    near: Ints, far: Ints, low: Int, x: Doubles | Bytes, xFirst: Int, isShort: boolean, isLoopless: boolean,
    y: Doubles, yFirst: Int): number;
  packShorts(values: Doubles, count: Int, shorts: Bytes): Int;
  countRuns(adjacency: Ints, ids: Ints, count: Int, step: Int): Int;
  listRuns(near: Ints, far: Ints, low: Int, high: Int, x: Doubles | null, xFirst: Int, ids: Ints, values: Doubles): Int;
  listDegrees(offsets: Ints, count: Int, out: Doubles): void;
  dotDegrees(offsets: Ints, values: Doubles, count: Int): number;
  sumRuns(adjacency: Ints, ids: Ints, values: Doubles, count: Int): number;

  // ancestors.ts, shallow.ts
  sortForest(children: Ints, parents: Ints, sortedParents: Ints, low: Int, high: Int, first: Int,
    nodes: Ints, pairs: Ints): Int;
  sumDescendants(pairs: Ints, count: Int, x: Doubles | null, y: Doubles): void;
  sumAncestors(pairs: Ints, count: Int, x: Doubles | null, y: Doubles): void;
  listStarts(reach: Ints, lane: Int, low: Int, high: Int, ids: Ints, size: Int): Int;
  pullReach(start: Int, end: Int, scratch: Ints,
    reach: Ints, sources: Ints, x: Doubles | null, xFirst: Int, xLength: Int, out: Doubles | null): number;
  pushReach(reach: Ints, sources: Ints, weights: Doubles, count: Int, scratch: Ints,
    ySlots: Ints | null, yIds: Ints | null, y: Doubles, yFirst: Int): Int;

  // pull.ts, dag-walks.ts
  pullHop(adjacency: Ints, filter: Ints | null, ids: Ints, count: Int,
    slotOf: Ints, endIds: Ints | null, endValues: Doubles | null, endFirst: Int, endCount: Int, out: Doubles): void;
  sortTopologically(offsets: Ints, heads: Ints, count: Int, waiting: Ints, order: Ints): Int;
  sumWalks(offsets: Ints, heads: Ints, order: Ints, count: Int, values: Doubles): void;

  // batch.ts, ring.ts
  batchBytes(): Int;
  prepareBatch(batch: Ints): void;
  joinEach(ring: Ints, step: Ints | null, root: Ints, ids: Ints | null, values: Doubles | null,
    first: Int, end: Int, out: Doubles | null, base: Int): number;

  // search.ts, vertex-set.ts, meet.ts
  resume(step: Ints | null, weight: number): number;
  searchEach(step: Ints | null, root: Ints, gate: Ints | null, ids: Ints | null, values: Doubles | null,
    first: Int, end: Int, out: Doubles | null, base?: Int, scout?: Ints | null): number;
  seedDraws(seed: number): void;
  addToSet(set: Ints, ids: Ints, values: Doubles, count: Int): void;
  growClosure(route: Ints, node: Int, size: Int): Int;
  meet(ahead: Ints, behind: Ints, start: Int, end: Int, intoHub: Int, outOfHub: Int, limit: Int): Int;

  // giant-edges.ts
  spreadMarks(from: Ints, to: Ints, low: Int, high: Int, marks: Bytes, before: Int): void;
  meetMarks(a: Bytes, b: Bytes, length: Int, both: Bytes): Int;
  listMarked(marks: Bytes, before: Int, length: Int, ids: Ints): Int;
  listEdgesOutside(near: Ints, far: Ints, low: Int, high: Int, marks: Bytes, before: Int,
    outNear: Ints, outFar: Ints, size: Int): Int;
  fillAt(ids: Ints, count: Int, value: Int, out: Ints): void;

  // whole-product.ts
  countArcs(near: Ints, low: Int, high: Int, filter: Ints | null, allowed: Bytes | null, base: Int,
    slotOf: Ints, nodes: Ints, size: Int, degrees: Ints): Int;
  endArcs(degrees: Ints, size: Int): Int;
  placeArcs(near: Ints, far: Ints, low: Int, high: Int, filter: Ints | null, allowed: Bytes | null,
    base: Int, farBase: Int, slotOf: Ints, nodes: Ints, size: Int, ends: Ints, heads: Ints): Int;

  // giant.ts, hub.ts
  findGiant(offsets: Ints, heads: Ints, count: Int, marks: Bytes): Int;
  mergeGiant(offsets: Ints, heads: Ints, count: Int, marks: Bytes, idOf: Ints, leaving: Ints): Int;
  findHub(offsets: Ints, count: Int): Int;
  markBelow(offsets: Ints, heads: Ints, hub: Int, sides: Bytes): number;
  takeAbove(offsets: Ints, heads: Ints, count: Int, hub: Int, sides: Bytes, weights: Doubles, above: Doubles): Int;
  cutHub(offsets: Ints, heads: Ints, count: Int, sides: Bytes, total: number, weights: Doubles, received: Doubles,
    outOffsets: Ints, outHeads: Ints): void;

  // strong-components.ts, forest.ts, closure.ts, closure-bounds.ts, sketch.ts, draw.ts
  condense(offsets: Ints, heads: Ints, count: Int, open: Ints, frames: Ints, seenFrom: Ints,
    componentOf: Ints, dagOffsets: Ints, dagHeads: Ints, cyclic: Bytes): Int;
  reverseDag(offsets: Ints, heads: Ints, count: Int, outOffsets: Ints, outHeads: Ints): void;
  markSplits(offsets: Ints, heads: Ints, count: Int, marks: Bytes): void;
  handDown(offsets: Ints, heads: Ints, count: Int, marks: Bytes, weights: Doubles, received: Doubles): void;
  addOwn(weights: Doubles, cyclic: Bytes | null, count: Int, received: Doubles): void;
  spreadBlock(offsets: Ints, heads: Ints, sources: Ints, size: Int, rows: Bytes, waiting: Bytes, tables: Bytes,
    weights: Doubles, received: Doubles): number;
  collectBlock(offsets: Ints, heads: Ints, sources: Ints, size: Int, rows: Bytes, waiting: Bytes, tables: Bytes,
    weights: Doubles, totals: Doubles): number;
  listSources(weights: Doubles, count: Int, wanted: number, others: boolean,
    sources: Ints, sourceWeights: Doubles, size: Int): Int;
  boundClosure(offsets: Ints, heads: Ints, count: Int, upper: boolean, weights: Doubles, received: Doubles): void;
  sketchPass(offsets: Ints, heads: Ints, count: Int, weights: Doubles, scale: number, seed: Int,
    rows: Bytes, sums: Doubles): void;
  finishSketch(sums: Doubles, count: Int, minima: Int, scale: number): void;
  sampleClosure(offsets: Ints, heads: Ints, count: Int, weights: Doubles, importance: Doubles, randoms: Doubles,
    rows: Bytes, drawn: Doubles, tables: Bytes, received: Doubles): void;

  // grouping.ts, merge.ts, degrees.ts
  groupVertices(sources: Ints, targets: Ints, labelOffsets: Ints, labelCount: Int, vertexCount: Int,
    parent: Ints, claimedBy: Ints, supernodeOf: Ints, dominantLabel: Ints): Int;
  splitClasses(ends: Ints, inner: Bytes, low: Int, high: Int, supernodeOf: Ints,
    classOf: Ints, splitTo: Ints, classCount: Int): Int;
  markInner(sources: Ints, targets: Ints, low: Int, high: Int, supernodeOf: Ints, inner: Bytes): Int;
  markRepeats(near: Ints, far: Ints, count: Int, repeats: Bytes): void;
  chains(sources: Ints, targets: Ints, low: Int, high: Int): Int;
  countEnds(ends: Ints, count: Int, marks: Bytes | null, wanted: Int, ids: Ints, degrees: Ints): Int;
  countColumn(ids: Ints, count: Int, sizes: Ints): void;
  placeColumn(feature: Int, ids: Ints, values: Ints, count: Int, next: Ints, rowIds: Ints | Bytes,
    areBytes: boolean, rowValues: Ints): void;

  // pairs.ts, links.ts, cells.ts
  countPairs(columnOffsets: Ints, columnIds: Ints, columnValues: Ints, featureCount: Int,
    rowOffsets: Ints, rowIds: Ints, rowValues: Ints, leastSecond: Int, groupOf: Ints, supernodeOf: Ints | null,
    sums: Doubles, touched: Ints, capacity: Int, firsts: Ints, seconds: Ints, groups: Ints, values: Doubles): Int;
  countPairsInTable(vertices: Ints, count: Int, group: Int, rowOffsets: Ints, rowIds: Ints, rowValues: Ints,
    featureCount: Int, firstCount: Int, leastSecond: Int, supernodeOf: Ints | null, table: Doubles, isMet: Ints,
    met: Ints, frontier: Ints, capacity: Int, firsts: Ints, seconds: Ints, groups: Ints, values: Doubles, size: Int): Int;
  totalFeatures(vertices: Ints, count: Int, groupOf: Ints, rowOffsets: Ints, rowIds: Ints, rowValues: Ints, slotOf: Ints,
    features: Ints, groups: Ints, sums: Doubles, maxima: Ints, minima: Ints, holders: Ints): Int;
  linkGroups(sources: Ints, targets: Ints, count: Int, firstEdge: Int, groupOf: Ints | null, slotOf: Ints, seenIn: Ints | null,
    froms: Ints, tos: Ints, weights: Ints, superedges: Ints | null, size: Int): Int;
  splitCells(vertices: Ints, starts: Ints, spare: Ints,
    rowOffsets: Ints, rowIds: Ints, rowValues: Ints, vertexCount: Int, features: Ints, slots: Int, slotOf: Ints,
    records: Doubles, norms: Doubles, cellOf: Ints, count: Int, limit: Int): Int;
}
