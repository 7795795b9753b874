// The closure statistics of a summary. They are the costly part, and each depends only on the graph, so they
// can be computed apart: on other machines, in any order.
import type { Graph } from '../graph/graph.ts';
import { plusOf } from '../query/repeat.ts';
import type { Repeat } from '../query/tree.ts';
import type { Interval } from '../traversal/interval.ts';
import { Vectors, type SparseVector } from '../traversal/vector.ts';
import { Walker } from '../traversal/walker.ts';
import { ENDS, SOURCE } from './features.ts';
import { KEPT } from './kept.ts';
import { degreesOf, markRepeats, type FeatureColumn } from './matrix.ts';
import { measureReach, measureShare, type ReachShare, type Share } from './reach.ts';

export interface ClosureStatistics {
  /** At the sources and at the targets: `far` for a label, all the pairs for a compound. */
  ends: FeatureColumn[];
  /** The pairs that `ends` counts, if they were sampled. */
  sampled: Interval | null;
}

/** How many vertices each reaches by a label's edges, or by its inner ones. */
export interface SourceReach {
  reach: FeatureColumn;
  isSampled: boolean;
}

export interface LabelClosure extends ClosureStatistics {
  cyclic: FeatureColumn;
  reach: FeatureColumn;
}

const NONE: FeatureColumn = { ids: new Int32Array(), values: new Int32Array() };

/** Measures closures on one graph. Results are copied out of the heap. */
export class ClosureMeter {
  readonly #graph: Graph;
  readonly #budget: number;

  constructor(graph: Graph, budget: number) {
    this.#graph = graph;
    this.#budget = budget;
  }

  /** Whether the label has a path of two edges. If not, its closure is no more than its edges. */
  chains(label: number): boolean {
    const { heap, data } = this.#graph;
    return heap.kernels.chains(data.sources, data.reversed.targets, ...this.#edgesOf(label)) !== 0;
  }

  /** Some of the work of `label` or `compound`. */
  share(closure: number | Repeat, share: Share): ReachShare {
    const repeat = typeof closure === 'number' ? plusOf(closure) : closure;
    return this.#walking((walker) => measureShare(walker, repeat, this.#budget, share));
  }

  label(label: number, shares: ReachShare[] = []): LabelClosure {
    const graph = this.#graph;
    return this.#walking((walker) => {
      const whole = measureReach(walker, plusOf(label), { budget: this.#budget, bothEnds: true, shares });
      const reach = toColumn(whole.ends[SOURCE]);
      const cyclic = whole.onCycles ? toColumn(whole.onCycles) : this.#loops(label);
      let known = cyclic.ids.length;
      const ends = ENDS.map((end) =>
        graph.heap.scope(() => {
          const near = degreesOf(graph, label, end, markRepeats(graph, label, end), 0);
          if (end === SOURCE) for (let i = 0; i < near.values.length; i++) known += near.values[i];
          subtract(whole.ends[end], [near, cyclic], walker.vectors.slotOf);
          return toColumn(whole.ends[end]);
        }),
      );
      const less = (pairs: number): number => Math.max(0, pairs - known);
      const { sampled } = whole;
      return {
        ends,
        sampled: sampled && {
          estimate: less(sampled.estimate),
          lower: less(sampled.lower),
          upper: less(sampled.upper),
        },
        cyclic,
        reach,
      };
    });
  }

  /** For a label that chains. `marks` has 1 for each of its inner edges. */
  inner(label: number, marks: Uint8Array): SourceReach {
    if (!marks.includes(1)) return { reach: NONE, isSampled: false };
    return this.#walking((walker) => {
      const [low, high] = this.#edgesOf(label);
      const allowedEdges = walker.heap.bytes(high);
      allowedEdges.set(marks, low);
      const options = { budget: this.#budget, bothEnds: false, allowedEdges };
      const { ends, sampled } = measureReach(walker, plusOf(label), options);
      return { reach: toColumn(ends[SOURCE]), isSampled: sampled !== null };
    });
  }

  compound(repeat: Repeat, shares: ReachShare[] = []): ClosureStatistics {
    return this.#walking((walker) => {
      const { ends, sampled } = measureReach(walker, repeat, {
        budget: this.#budget,
        bothEnds: true,
        shares,
      });
      return { ends: ends.map(toColumn), sampled };
    });
  }

  #walking<T>(work: (walker: Walker) => T): T {
    const graph = this.#graph;
    return graph.heap.scope(() => work(new Walker(graph, new Vectors(graph))));
  }

  #edgesOf(label: number): [low: number, high: number] {
    const { labelOffsets } = this.#graph.data;
    return [labelOffsets[label], labelOffsets[label + 1]];
  }

  /** The cycles of a label with one source, which can only be loops. */
  #loops(label: number): FeatureColumn {
    const { sources, targets } = this.#graph.data;
    const [low, high] = this.#edgesOf(label);
    const looped = targets.subarray(low, high).includes(sources[low]);
    return looped ? { ids: Int32Array.of(sources[low]), values: Int32Array.of(1) } : NONE;
  }
}

/** Takes the columns from the vector's entries, in place. `slotOf` has room for each vertex. */
function subtract(from: SparseVector, columns: FeatureColumn[], slotOf: Int32Array): void {
  for (let slot = 0; slot < from.ids.length; slot++) slotOf[from.ids[slot]] = slot;
  for (const { ids, values } of columns) {
    for (let i = 0; i < ids.length; i++) {
      const slot = slotOf[ids[i]];
      if (from.ids[slot] === ids[i]) from.values[slot] -= values[i];
    }
  }
}

/** The positive entries. */
function toColumn({ ids, values }: SparseVector): FeatureColumn {
  let size = 0;
  for (let i = 0; i < ids.length; i++) if (values[i] > 0) size++;
  const column = { ids: KEPT.ints(size), values: KEPT.ints(size) };
  for (let i = 0, place = 0; place < size; i++) {
    if (!(values[i] > 0)) continue;
    column.ids[place] = ids[i];
    column.values[place++] = values[i];
  }
  return column;
}
