// A vector times the edges of one step (see assembly/hop.ts and runs.ts), by whichever way reads the least.
import { packAdjacency, runOf, type Adjacency } from '../graph/adjacency.ts';
import { firstWhere } from '../kernels/sorting.ts';
import type { Edge } from '../query/tree.ts';
import { evenBounds, sweepOf } from './sweep.ts';
import { hullOf, type DenseVector, type Span, type SparseVector, type Vector } from './vector.ts';
import type { Walker } from './walker.ts';

/** Visiting a vertex or one of its edges costs about as much as scanning this many. */
const VISIT_COST = 5;
const FEW_VISITS = 16;
const DEGREES_READ = 1024;
/** Past this many labels, one scan of them all is quicker than a vector for each. */
const FEW_LABELS = 3;
/** A longer vector misses the cache when it is read at random, so it is packed into 16 bits a value if they fit. */
const CACHED_VALUES = 1 << 16;
/** Adding to more sums than this at random misses even the largest cache. */
const CACHED_SUMS = 1 << 20;
/** An edge costs this many times as much if its far end pulls than if its near end pushes. */
const PULL_COST = 2;
const BLOCK_EDGES = 1 << 16;

export function spanOf({ first, span }: Adjacency): Span {
  return [first, first + span];
}

/** Whether its filter only leaves out loops, as the way back of an edge with no arrow does. */
export function skipsLoops({ filter }: Edge): boolean {
  return filter?.kind === 'loop' && filter.negated;
}

/** The places of the edges whose near ends lie in a span. */
function placesIn({ near, low, high, first, span }: Adjacency, [from, end]: Span): Span {
  const start = from <= first ? low : firstWhere(low, high, (k) => near[k] >= from);
  return [start, end >= first + span ? high : firstWhere(start, high, (k) => near[k] >= end)];
}

/** How many edges of a step with one label leave the vertices in a vector's span. */
export function edgesFrom(walker: Walker, edge: Edge, x: DenseVector): number {
  const [start, end] = placesIn(walker.adjacencies(edge, false)[0], walker.vectors.spanOf(x));
  return end - start;
}

export function hop(walker: Walker, edge: Edge, vector: Vector, backward: boolean): Vector {
  const { vectors } = walker;
  const [outward, inward] = [backward, !backward].map((way) => walker.adjacencies(edge, way));
  if (vector.ids && isWorthVisiting(walker, outward, inward, vector))
    return visit(walker, edge, outward, vector);
  if (edge.filter?.kind === 'loop' && !edge.filter.negated)
    return vectors.multiply(loopsOf(walker, outward), vector);
  const x = vector.ids ? vectors.over(vector, hullOf(outward.map(spanOf))) : vector;
  const isLoopless = skipsLoops(edge) && outward.length === 1 && inward[0].shift === 0;
  const parts = isLoopless
    ? [withoutLoops(walker, outward[0], inward[0], x)]
    : edge.filter || outward.length > FEW_LABELS
      ? [scan(walker, edge, x.values && x, backward, hullOf(inward.map(spanOf)))]
      : outward.map((out, i) => (x.values ? across(walker, out, inward[i], x) : degrees(walker, inward[i])));
  if (x.values && x.values !== vector.values) vectors.heap.free(x.values);
  if (parts.length === 1) return parts[0];
  const sum = vectors.add(parts);
  for (const { values } of parts) vectors.heap.free(values);
  return sum;
}

/** The sum of a forward hop with no filter, which is not written down. */
export function hopTotal(walker: Walker, edge: Edge, vector: Vector): number {
  const { heap } = walker;
  const totalOf = (adjacency: Adjacency): number => {
    const { offsets, near, low, high, shift } = adjacency;
    if (!vector.values) return high - low;
    if (vector.ids)
      return heap.kernels.sumRuns(
        packAdjacency(heap, adjacency),
        vector.ids,
        vector.values,
        vector.ids.length,
      );
    const { values, first } = vector;
    const from = Math.max(first, adjacency.first);
    const end = Math.min(first + values.length, adjacency.first + adjacency.span);
    if (from >= end) return 0;
    return shift === 0
      ? heap.kernels.dotDegrees(
          offsets.subarray(from - adjacency.first),
          values.subarray(from - first),
          end - from,
        )
      : heap.kernels.hopTotal(near, ...placesIn(adjacency, [from, end]), values, first);
  };
  return walker.adjacencies(edge, false).reduce((sum, adjacency) => sum + totalOf(adjacency), 0);
}

/** The sum of `x × edge × z`, for one label with no filter, in one pass that writes nothing. */
export function hopBetween(walker: Walker, x: DenseVector, edge: Edge, z: DenseVector): number {
  const { heap, vectors } = walker;
  const [outward, inward] = [false, true].map((way) => walker.adjacencies(edge, way)[0]);
  const [ahead, back] = [placesIn(outward, vectors.spanOf(x)), placesIn(inward, vectors.spanOf(z))];
  // The near ends are read in order, and the far ends at random, so those had better be the fewer.
  const costOf = ([start, end]: Span, { span }: Adjacency): number => (end - start) * Math.log2(span + 2);
  const [{ near, far }, [start, end], ordered, other, ends] =
    costOf(ahead, inward) <= costOf(back, outward)
      ? [outward, ahead, x, z, inward]
      : [inward, back, z, x, outward];
  return heap.scope(() => {
    const scattered = covering(walker, other, ends);
    const args = [near, far, ordered.values, ordered.first, scattered.values, scattered.first];
    const sweep = sweepOf(vectors, 'dotEdges', evenBounds(start, end, BLOCK_EDGES), args);
    walker.runSweep(sweep);
    return heap.kernels.sum(sweep.results, sweep.results.length);
  });
}

/** The vector itself if it has every near end, and else a copy that does. */
function covering({ vectors }: Walker, x: DenseVector, adjacency: Adjacency): DenseVector {
  const [first, end] = spanOf(adjacency);
  return x.first <= first && x.first + x.values.length >= end ? x : vectors.over(x, [first, end]);
}

function isWorthVisiting(
  { heap }: Walker,
  outward: Adjacency[],
  inward: Adjacency[],
  { ids }: SparseVector,
): boolean {
  const lengthOf = (sides: Adjacency[]): number =>
    hullOf(sides.map(spanOf)).reduce((first, end) => end - first);
  const scan = outward.reduce(
    (sum, { low, high }) => sum + high - low,
    (lengthOf(outward) + lengthOf(inward)) / 4,
  );
  let visits = ids.length * outward.length;
  if (visits <= FEW_VISITS) return true;
  // Hubs are reached most often, so the degrees are read and not guessed.
  const step = Math.ceil(ids.length / DEGREES_READ);
  for (const adjacency of visits * VISIT_COST > scan ? [] : outward)
    visits += step * heap.kernels.countRuns(packAdjacency(heap, adjacency), ids, ids.length, step);
  return visits * VISIT_COST <= scan;
}

function visit(
  walker: Walker,
  edge: Edge,
  outward: Adjacency[],
  { ids, values }: SparseVector,
): SparseVector {
  const { heap, vectors } = walker;
  const { slotOf, scratch } = vectors;
  const filter = walker.programOf(edge);
  let size = 0;
  for (const adjacency of outward) {
    // prettier-ignore
    size = heap.kernels.hopSparse(packAdjacency(heap, adjacency), filter,
      ids, values, ids.length, slotOf, scratch.ids, scratch.values, size);
  }
  return vectors.gathered(size);
}

/** In the order of the edges' ids, which is what a filter reads. */
function scan(walker: Walker, edge: Edge, x: DenseVector | null, backward: boolean, ends: Span): DenseVector {
  const y = walker.vectors.blank(ends);
  const filter = walker.programOf(edge);
  for (const { near, far, low, high } of walker.lanes(edge, backward)) {
    // prettier-ignore
    walker.heap.kernels.hopDense(near, far, low, high, filter,
      x?.values ?? null, x?.first ?? 0, x?.values.length ?? walker.vectors.length, y.values, y.first);
  }
  return y;
}

function degrees(walker: Walker, inward: Adjacency): DenseVector | SparseVector {
  const { offsets, first, span, shift } = inward;
  if (shift > 0) return listRuns(walker, inward, null);
  const values = walker.heap.doubles(span);
  walker.heap.kernels.listDegrees(offsets, span, values);
  return { ids: null, values, first };
}

function loopsOf({ heap, vectors }: Walker, sides: Adjacency[]): SparseVector {
  const { slotOf, scratch } = vectors;
  const add = (size: number, { near, far, low, high }: Adjacency): number =>
    heap.kernels.addLoops(near, far, low, high, slotOf, scratch.ids, scratch.values, size);
  return vectors.gathered(sides.reduce(add, 0));
}

function withoutLoops(walker: Walker, outward: Adjacency, inward: Adjacency, x: Vector): DenseVector {
  const { heap, vectors } = walker;
  const copy = vectors.over(x, spanOf(outward));
  const y = pull(walker, inward, copy, true);
  heap.free(copy.values);
  return y;
}

/** For a label that leads to few of the vertices in its span. */
function listRuns({ heap, vectors }: Walker, inward: Adjacency, x: DenseVector | null): SparseVector {
  const { near, far, low, high } = inward;
  const { ids, values } = vectors.scratch;
  return vectors.gathered(
    heap.kernels.listRuns(near, far, low, high, x?.values ?? null, x?.first ?? 0, ids, values),
  );
}

/** One label. Each edge adds to its far end. Ends add up their own edges if they are rare or vast, or threads can share them. */
function across(
  walker: Walker,
  outward: Adjacency,
  inward: Adjacency,
  given: DenseVector,
): DenseVector | SparseVector {
  const { heap, vectors } = walker;
  const [start, end] = placesIn(outward, vectors.spanOf(given));
  const { low, high, shift } = inward;
  if (start === end) return vectors.gathered(0);
  const isShared = walker.threads > PULL_COST && high - low > 2 * BLOCK_EDGES;
  const isScattered = inward.span > Math.max(CACHED_SUMS, outward.span);
  if (shift === 0 && (!(isShared || isScattered) || 2 * (end - start) < high - low)) {
    const y = vectors.blank(spanOf(inward));
    for (let at = start; at < end; at += BLOCK_EDGES) {
      heap.onTick();
      // prettier-ignore
      heap.kernels.pushEdges(outward.near, outward.far, at, Math.min(at + BLOCK_EDGES, end),
        given.values, given.first, y.values, y.first);
    }
    return y;
  }
  const x = covering(walker, given, outward);
  const y = shift > 0 ? listRuns(walker, inward, x) : pull(walker, inward, x, false);
  if (x !== given) heap.free(x.values);
  return y;
}

/** `x` covers every far end. */
function pull(walker: Walker, inward: Adjacency, x: DenseVector, isLoopless: boolean): DenseVector {
  const { heap, vectors } = walker;
  const { near, far, low, high, first, span } = inward;
  const { length } = x.values;
  const bounds = [low];
  for (let k = low; k < high;)
    bounds.push((k = k + BLOCK_EDGES < high ? runOf(inward, near[k + BLOCK_EDGES])[1] : high));
  const values = heap.doubles(span);
  heap.scope(() => {
    const shorts = length > CACHED_VALUES && high - low > length ? heap.bytes(2 * length) : null;
    const isShort = shorts !== null && heap.kernels.packShorts(x.values, length, shorts) !== 0;
    const read = [isShort ? shorts : x.values, x.first, Number(isShort), Number(isLoopless)];
    walker.runSweep(sweepOf(vectors, 'pullRuns', bounds, [near, far, low, ...read, values, first]));
  });
  return { ids: null, values, first };
}
