import type { Heap } from '../kernels/heap.ts';
import { BLOCK, blockStarts, TABLE_BYTES, type Arcs, type BlockWork } from './blocks.ts';
import type { Random } from './random.ts';

/** Runs bit-row work into `out`, here or with the help of other threads. It throws to give up. */
export type BlockRunner = (work: BlockWork, out: Float64Array) => void;

/** The sources in one sample, as in assembly/draw.ts. */
export const DRAWS = 64;
const SKETCH_LANES = 16;
/** Taking a hub out costs about as much as this many blocks that touch the whole DAG. */
const CUT_PASSES = 1;

/**
 * The strong components of a product graph. Each method takes a weight for every component and returns what
 * each receives: the total weight of the components strictly above it.
 */
export class Dag {
  readonly arcs: Arcs;
  readonly #heap: Heap;
  readonly #marks: Uint8Array;

  constructor(heap: Heap, arcs: Arcs) {
    this.#heap = heap;
    this.arcs = arcs;
    this.#marks = heap.zeroed(heap.bytes(arcs.count));
    heap.kernels.markSplits(arcs.offsets, arcs.heads, arcs.count, this.#marks);
  }

  /** The DAG turned round. Its components are numbered backwards. */
  reversed(): Dag {
    const { count, offsets, heads } = this.arcs;
    const arcs = { count, offsets: this.#heap.ints(count + 1), heads: this.#heap.ints(offsets[count]) };
    this.#heap.kernels.reverseDag(offsets, heads, count, arcs.offsets, arcs.heads);
    return new Dag(this.#heap, arcs);
  }

  spread(weights: Float64Array, run: BlockRunner): Float64Array {
    const received = this.#zeros();
    this.#heap.scope(() => {
      const owed = this.#handDown(weights, received);
      const all = this.#sourcesOf(owed);
      const cut = this.#cutHub(owed, all.sources.length, received);
      if (cut) run(cut.dag.#sourcesOf(cut.dag.#handDown(cut.weights, received)), received);
      run(cut ? this.#sourcesOf(owed) : all, received);
    });
    return received;
  }

  /** The other way: the total weight strictly below each of the components marked in `wanted`. */
  collect(weights: Float64Array, wanted: Float64Array, run: BlockRunner): Float64Array {
    const heap = this.#heap;
    const below = this.#zeros();
    heap.scope(() => {
      const work = { ...this.#sourcesOf(wanted), collect: true, weights };
      const totals = heap.zeroed(heap.doubles(work.sources.length));
      run(work, totals);
      heap.kernels.scatterAdd(work.sources, totals, totals.length, below);
    });
    return below;
  }

  bound(weights: Float64Array, upper: boolean): Float64Array {
    const { count, offsets, heads } = this.arcs;
    const heap = this.#heap;
    const received = this.#zeros();
    heap.scope(() => {
      const rest = this.#zeros();
      heap.kernels.boundClosure(offsets, heads, count, upper, this.#handDown(weights, received), rest);
      heap.kernels.scatterAdd(null, rest, count, received);
    });
    return received;
  }

  /** Gives unbiased samples, each from `DRAWS` sources. `importance` is roughly the worth of reaching all below each. */
  sampler(weights: Float64Array, importance: Float64Array): (random: Random) => Float64Array {
    const { count, offsets, heads } = this.arcs;
    const heap = this.#heap;
    const settled = this.#zeros();
    const owed = this.#handDown(weights, settled);
    return (random) => {
      const received = heap.clone(settled);
      heap.scope(() => {
        const randoms = heap.adopt(Float64Array.from({ length: DRAWS }, random));
        const rows = heap.zeroed(heap.bytes(8 * count));
        // prettier-ignore
        heap.kernels.sampleClosure(offsets, heads, count, owed, importance, randoms, rows, heap.doubles(DRAWS),
          heap.bytes(TABLE_BYTES), received);
      });
      return received;
    };
  }

  /** Estimates the total weight strictly below each component; zero just where there is none. */
  sketch(weights: Float64Array, passes: number, random: Random): Float64Array {
    const { count, offsets, heads } = this.arcs;
    const heap = this.#heap;
    const sums = this.#zeros();
    const scale = heap.kernels.sum(weights, count) || 1;
    heap.scope(() => {
      const rows = heap.bytes(SKETCH_LANES * count);
      for (let pass = 0; pass < passes; pass++) {
        heap.kernels.sketchPass(offsets, heads, count, weights, scale, random() * 2 ** 32, rows, sums);
      }
    });
    heap.kernels.finishSketch(sums, count, passes * SKETCH_LANES, scale);
    return sums;
  }

  #zeros(): Float64Array {
    return this.#heap.zeroed(this.#heap.doubles(this.arcs.count));
  }

  /** Settles what the linear path can (see assembly/forest.ts), and returns the weights still owed. */
  #handDown(weights: Float64Array, received: Float64Array): Float64Array {
    const { count, offsets, heads } = this.arcs;
    const owed = this.#heap.clone(weights);
    this.#heap.kernels.handDown(offsets, heads, count, this.#marks, owed, received);
    return owed;
  }

  /** Where it pays, settles the hub (see assembly/hub.ts) and moves the weights above it to a DAG without it. */
  #cutHub(
    owed: Float64Array,
    sources: number,
    received: Float64Array,
  ): { dag: Dag; weights: Float64Array } | null {
    const heap = this.#heap;
    const { kernels } = heap;
    const { count, offsets, heads } = this.arcs;
    if (sources <= CUT_PASSES * BLOCK) return null;
    const [hub, sides] = [kernels.findHub(offsets, count), heap.zeroed(heap.bytes(count))];
    const below = kernels.markBelow(offsets, heads, hub, sides);
    const pays = (above: number): boolean => (above / BLOCK) * below > CUT_PASSES * (count + offsets[count]);
    if (!pays(sources)) return null;
    const weights = this.#zeros();
    if (!pays(kernels.takeAbove(offsets, heads, count, hub, sides, owed, weights))) return null;
    const arcs = { count, offsets: heap.ints(count + 1), heads: heap.ints(offsets[count] + 1) };
    // prettier-ignore
    kernels.cutHub(offsets, heads, count, sides, kernels.sum(weights, count), owed, received, arcs.offsets, arcs.heads);
    return { dag: new Dag(heap, arcs), weights };
  }

  /** Sources of weight 1 get blocks of their own where there are enough: those need only a population count. */
  #sourcesOf(weights: Float64Array): BlockWork {
    const { kernels } = this.#heap;
    const { count } = this.arcs;
    // The kernel reads weights a word of sources at a time.
    const [sources, listed] = [this.#heap.ints(count + 1), this.#heap.doubles(count + 64)];
    const size = kernels.listSources(weights, count, 0, true, sources, listed, 0);
    if (size <= 4 * BLOCK) return this.#work(sources.subarray(0, size), listed, [size]);
    const units = kernels.listSources(weights, count, 1, false, sources, listed, 0);
    kernels.listSources(weights, count, 1, true, sources, listed, units);
    return this.#work(sources.subarray(0, size), listed, [units, size]);
  }

  #work(sources: Int32Array, weights: Float64Array, ends: number[]): BlockWork {
    const heap = this.#heap;
    const taken = heap.zeroed(heap.ints(1));
    return { arcs: this.arcs, sources, starts: blockStarts(heap, ends), collect: false, weights, taken };
  }
}
