// A closure that joins few pairs, which a search from each source crosses exactly (see assembly/shallow.ts).
import { packAdjacency, type Adjacency } from '../graph/adjacency.ts';
import { packRecords } from '../kernels/records.ts';
import type { Edge, Repeat } from '../query/tree.ts';
import { hop, spanOf } from './hop.ts';
import { sweepOf } from './sweep.ts';
import { hullOf, ONES, type SparseVector, type Vector } from './vector.ts';
import type { Walker } from './walker.ts';

/** Searching loses to condensing past about this many steps for each source and each of its own edges. */
const STEPS_EACH = 8;
/** As in assembly/shallow.ts. */
const CHARGE = 256;
const UNLIMITED = 2 ** 31 - 1;
/** Condensing what so few sources reach costs more than searching from each, however much that is. */
const FEW_SOURCES = 3;
const INDEXED_PER_SOURCE = 32;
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
  #sources: SparseVector | undefined;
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

  /** Whether searches from a few of the sources keep to their share of the steps. */
  probe(): boolean {
    if (this.#isProven || this.#isHandful) return true;
    const { heap, vectors } = this.#walker;
    const { ids } = this.#from;
    const lists = ids ? [ids] : this.#lanes.map(({ near, low, high }) => near.subarray(low, high));
    const step = Math.ceil(lists.reduce((sum, { length }) => sum + length, 0) / PROBES);
    const some = new Set<number>();
    for (const list of lists) for (let i = step >> 1; i < list.length; i += step) some.add(list[i]);
    const sources = heap.adopt(Int32Array.from(some));
    // prettier-ignore
    return heap.kernels.pullReach(0, some.size, vectors.slotOf, vectors.scratch.ids,
      this.#pack(sources), sources, null, 0, 0, heap.doubles(some.size)) >= 0;
  }

  /** Forward, or backward to the sources. Null if that took too many steps, which only the first crossing can. */
  cross(vector: Vector, backward: boolean): Vector | null {
    if (!this.#sources) this.#indexRareLabels((this.#sources = this.#listSources()));
    const { ids } = this.#sources;
    const crossed = backward ? this.#pull(ids, vector) : this.#push(ids, vector);
    this.#isProven = crossed !== null;
    return crossed;
  }

  /** No more sources than a probe would try. They may take as many steps as one search of all the edges. */
  get #isHandful(): boolean {
    return (this.#from.ids?.length ?? Infinity) <= PROBES;
  }

  /** A rare label's index has to be searched. For many sources, one with an offset for every vertex pays for itself. */
  #indexRareLabels({ ids }: SparseVector): void {
    const { heap } = this.#walker;
    this.#lanes.forEach((lane, i) => {
      const { near, low, high, first, span, shift } = lane;
      if (shift === 0 || span > INDEXED_PER_SOURCE * ids.length) return;
      const offsets = heap.ints(span + 1);
      heap.kernels.indexRuns(near, low, high, first, 0, offsets, 0);
      offsets[span] = high;
      this.#packed[i] = packAdjacency(heap, { ...lane, offsets, shift: 0 });
    });
  }

  #listSources(): SparseVector {
    const { vectors } = this.#walker;
    if (this.#from.ids) return vectors.toSparse(this.#from);
    const degrees = this.#edges.map((edge) => hop(this.#walker, edge, ONES, true));
    return vectors.toSparse(
      vectors.multiply(degrees.length === 1 ? degrees[0] : vectors.add(degrees), this.#from),
    );
  }

  /** The kernels' record, with the steps that searches from these sources are allowed. */
  #pack(sources: Int32Array): Int32Array {
    const { heap } = this.#walker;
    const { min, max } = this.#repeat;
    const { length } = sources;
    const step = Math.ceil(length / 1024);
    const size = this.#isProven
      ? Infinity
      : this.#packed.reduce(
          (sum, lane) => sum + length + step * heap.kernels.countRuns(lane, sources, length, step),
          0,
        );
    const edges = this.#isHandful ? this.#lanes.reduce((sum, { low, high }) => sum + high - low, 0) : 0;
    const [depth, allowed] = [max, Math.ceil((size * STEPS_EACH + edges) / CHARGE)].map((most) =>
      Math.min(most, UNLIMITED),
    );
    return packRecords(heap, [
      [packRecords(heap, [this.#packed]), this.#packed.length, depth, Number(min === 0), allowed, 0],
    ]);
  }

  #pull(ids: Int32Array, vector: Vector): SparseVector | null {
    const walker = this.#walker;
    const { heap, vectors } = walker;
    const values = heap.doubles(ids.length);
    return heap.scope(() => {
      const x = vector.ids ? vectors.over(vector, vectors.spanOf(vector)) : vector;
      const bounds = [0];
      for (let at = 0; at < ids.length;) bounds.push((at = Math.min(at + BLOCK_SOURCES, ids.length)));
      const weights = x.values ? [x.values, x.first, x.values.length] : [null, 0, 0];
      const sweep = sweepOf(vectors, 'pullReach', bounds, [this.#pack(ids), ids, ...weights, values]);
      walker.runSweep(sweep);
      return sweep.results.includes(-1) ? null : { ids, values };
    });
  }

  #push(ids: Int32Array, vector: Vector): Vector | null {
    const walker = this.#walker;
    const { heap, vectors } = walker;
    const { slotOf, scratch } = vectors;
    const { pushReach } = heap.kernels;
    const [reach, weights] = [this.#pack(ids), vectors.valuesAt(vector, ids)];
    const span = hullOf(this.#edges.flatMap((edge) => walker.adjacencies(edge, true)).map(spanOf));
    if (ids.length * 16 > span[1] - span[0]) {
      const y = vectors.blank(span);
      return pushReach(reach, ids, weights, ids.length, slotOf, scratch.ids, null, null, y.values, y.first) <
        0
        ? null
        : y;
    }
    const size = heap.scope(() => {
      const [marks, queue] = [heap.ints(vectors.length), heap.ints(vectors.length)];
      return pushReach(reach, ids, weights, ids.length, marks, queue, slotOf, scratch.ids, scratch.values, 0);
    });
    return size < 0 ? null : vectors.gathered(size);
  }
}
