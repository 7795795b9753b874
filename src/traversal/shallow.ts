// A closure that joins few pairs, which a search from each source crosses exactly (see assembly/shallow.ts).
import { packAdjacency, type Adjacency } from '../graph/adjacency.ts';
import { packRecords } from '../kernels/records.ts';
import type { Edge, Repeat } from '../query/tree.ts';
import { hop, spanOf } from './hop.ts';
import { evenBounds, sweepOf } from './sweep.ts';
import { hullOf, ONES, type SparseVector, type Vector } from './vector.ts';
import type { Walker } from './walker.ts';

/** Searching loses to condensing past about this many steps for each source and each of its own edges. */
const STEPS_EACH = 20;
/** A probe can be wrong, and work that is given up is lost, so the searches themselves get this many times more. */
const LEEWAY = 3;
/** As in assembly/shallow.ts. */
const CHARGE = 256;
const UNLIMITED = 2 ** 31 - 1;
/** Condensing what so few sources reach costs more than searching from each, however much that is. */
const FEW_SOURCES = 3;
const PROBES = 64;
const BLOCK_SOURCES = 1 << 13;

/** It leaves out the pairs that a path of no edges joins. */
export class ShallowClosure {
  readonly #walker: Walker;
  readonly #repeat: Repeat;
  readonly #edges: Edge[];
  readonly #from: Vector;
  readonly #lanes: Adjacency[];
  readonly #packed: Int32Array[];
  #sources: Int32Array | undefined;
  /** Once it is known to be quick enough, no search is cut short. */
  #isProven: boolean;

  /** `edges` are the repeat's steps, and have no filter. */
  constructor(walker: Walker, repeat: Repeat, edges: Edge[], from: Vector) {
    this.#walker = walker;
    this.#repeat = repeat;
    this.#edges = edges;
    this.#from = from;
    this.#lanes = edges.flatMap((edge) => walker.adjacencies(edge, false));
    this.#packed = this.#lanes.map((lane) => packAdjacency(walker.heap, lane));
    this.#isProven = from.ids !== null && from.ids.length <= FEW_SOURCES;
  }

  /** Whether searches from a few of the sources keep to so many steps each. */
  probe(stepsEach = STEPS_EACH): boolean {
    if (this.#isProven || this.#isHandful) return true;
    const { heap, vectors } = this.#walker;
    const { ids } = this.#from;
    const lists = ids ? [ids] : this.#lanes.map(({ near, low, high }) => near.subarray(low, high));
    const step = Math.ceil(lists.reduce((sum, { length }) => sum + length, 0) / PROBES);
    const sources = heap.ints(PROBES + 1);
    let size = 0;
    // The lists are sampled as one, so that short ones have their turn.
    let i = step >> 1;
    for (const list of lists) {
      for (; i < list.length; i += step)
        if (size === 0 || sources[size - 1] !== list[i]) sources[size++] = list[i];
      i -= list.length;
    }
    const reach = this.#pack(this.#sizeOf(sources.subarray(0, size)) * stepsEach);
    return heap.kernels.pullReach(0, size, vectors.lent, reach, sources, null, 0, 0, null) >= 0;
  }

  /** Forward, or backward to the sources. Null if that took too many steps, which only the first crossing can. */
  cross(vector: Vector, backward: boolean): Vector | null {
    const ids = (this.#sources ??= this.#listSources());
    const crossed = backward ? this.#pull(ids, vector) : this.#push(ids, vector);
    this.#isProven = crossed !== null;
    return crossed;
  }

  /** The sum of a forward crossing, found from the sources' side, where threads can share it. Null as for `cross`. */
  total(vector: Vector): number | null {
    const { vectors } = this.#walker;
    if (!vector.values) return this.#sweep((this.#sources ??= this.#listSources()), ONES, null);
    const crossed = this.cross(ONES, true);
    return crossed && vectors.sum(vectors.multiply(crossed, vector));
  }

  /** No more sources than a probe would try. They may take as many steps as condensing all the edges. */
  get #isHandful(): boolean {
    return (this.#from.ids?.length ?? Infinity) <= PROBES;
  }

  #listSources(): Int32Array {
    const walker = this.#walker;
    const { heap, vectors } = walker;
    const from = this.#from;
    if (from.ids) return vectors.toSparse(from).ids;
    if (from.values) {
      const degrees = this.#edges.map((edge) => hop(walker, edge, ONES, true));
      return vectors.toSparse(
        vectors.multiply(degrees.length === 1 ? degrees[0] : vectors.add(degrees), from),
      ).ids;
    }
    const reach = this.#pack(0);
    const ids = heap.ints(
      this.#lanes.reduce((sum, { low, high, span }) => sum + Math.min(high - low, span), 1),
    );
    const list = (size: number, { low, high }: Adjacency, lane: number): number =>
      heap.kernels.listStarts(reach, lane, low, high, ids, size);
    return ids.subarray(0, this.#lanes.reduce(list, 0));
  }

  /** About how many these sources and their own edges are. */
  #sizeOf(sources: Int32Array): number {
    const { countRuns } = this.#walker.heap.kernels;
    const { length } = sources;
    const step = Math.ceil(length / 256);
    return this.#packed.reduce((sum, lane) => sum + step * countRuns(lane, sources, length, step), length);
  }

  #allowance(sources: Int32Array): number {
    if (this.#isProven) return Infinity;
    const edges = this.#isHandful ? this.#lanes.reduce((sum, { low, high }) => sum + high - low, 0) : 0;
    return STEPS_EACH * (LEEWAY * this.#sizeOf(sources) + edges / 2);
  }

  /** The kernels' record, for searches that may take so many steps. */
  #pack(steps: number): Int32Array {
    const { heap } = this.#walker;
    const { min, max } = this.#repeat;
    const [depth, allowed] = [Math.min(max, UNLIMITED), Math.min(Math.ceil(steps / CHARGE), UNLIMITED)];
    return packRecords(heap, [
      [packRecords(heap, [this.#packed]), this.#packed.length, depth, Number(min === 0), allowed],
    ]);
  }

  /** The number of pairs, with each source's sum of the vector in `out`. Null if that took too many steps. */
  #sweep(ids: Int32Array, vector: Vector, out: Float64Array | null): number | null {
    const walker = this.#walker;
    const { heap, vectors } = walker;
    return heap.scope(() => {
      const x = vector.ids ? vectors.over(vector, vectors.spanOf(vector)) : vector;
      const weights = x.values ? [x.values, x.first, x.values.length] : [null, 0, 0];
      const args = [this.#pack(this.#allowance(ids)), ids, ...weights, out];
      const sweep = sweepOf(vectors, 'pullReach', evenBounds(0, ids.length, BLOCK_SOURCES), args);
      walker.runSweep(sweep);
      return sweep.results.includes(-1) ? null : heap.kernels.sum(sweep.results, sweep.results.length);
    });
  }

  #pull(ids: Int32Array, vector: Vector): SparseVector | null {
    const values = this.#walker.heap.doubles(ids.length);
    return this.#sweep(ids, vector, values) === null ? null : { ids, values };
  }

  #push(ids: Int32Array, vector: Vector): Vector | null {
    const walker = this.#walker;
    const { heap, vectors } = walker;
    const { slotOf, scratch, batch, lent } = vectors;
    const { pushReach } = heap.kernels;
    const [reach, weights] = [this.#pack(this.#allowance(ids)), vectors.valuesAt(vector, ids)];
    const span = hullOf(this.#edges.flatMap((edge) => walker.adjacencies(edge, true)).map(spanOf));
    if (ids.length * 16 > span[1] - span[0]) {
      const y = vectors.blank(span);
      return pushReach(reach, ids, weights, ids.length, lent, null, null, y.values, y.first) < 0 ? null : y;
    }
    const size = heap.scope(() => {
      const other = packRecords(heap, [[heap.ints(vectors.length), heap.ints(vectors.length), batch]]);
      return pushReach(reach, ids, weights, ids.length, other, slotOf, scratch.ids, scratch.values, 0);
    });
    return size < 0 ? null : vectors.gathered(size);
  }
}
