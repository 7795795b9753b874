// The closure statistics of a summary. They are the costly part, and each depends only on the graph, so they
// can be computed apart: on other machines, in any order.
import type { Graph } from '../graph/graph.ts';
import { plusOf } from '../query/repeat.ts';
import type { Repeat } from '../query/tree.ts';
import type { Interval } from '../traversal/interval.ts';
import { Vectors, type SparseVector } from '../traversal/vector.ts';
import { Walker } from '../traversal/walker.ts';
import { ENDS, SOURCE } from './features.ts';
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
  readonly #walker: Walker;
  readonly #budget: number;
  readonly #counter: Int32Array;

  constructor(graph: Graph, budget: number) {
    this.#graph = graph;
    this.#walker = new Walker(graph, new Vectors(graph));
    this.#budget = budget;
    this.#counter = graph.heap.zeroed(graph.heap.ints(graph.catalog.vertexCount));
  }

  /** Whether the label has a path of two edges. If not, its closure is no more than its edges. */
  chains(label: number): boolean {
    const { heap, data } = this.#graph;
    return heap.kernels.chains(data.sources, data.reversed.targets, ...this.#edgesOf(label)) !== 0;
  }

  /** Some of the work of `label` or `compound`. */
  share(closure: number | Repeat, share: Share): ReachShare {
    const repeat = typeof closure === 'number' ? plusOf(closure) : closure;
    return this.#graph.heap.scope(() => measureShare(this.#walker, repeat, this.#budget, share));
  }

  label(label: number, shares: ReachShare[] = []): LabelClosure {
    const graph = this.#graph;
    return graph.heap.scope(() => {
      const whole = measureReach(this.#walker, plusOf(label), {
        budget: this.#budget,
        bothEnds: true,
        shares,
      });
      const cyclic = whole.onCycles ? toColumn(whole.onCycles) : this.#loops(label);
      const near = ENDS.map((end) => degreesOf(graph, label, end, markRepeats(graph, label, end), 0));
      const known = near[SOURCE].values.reduce((sum, value) => sum + value, cyclic.ids.length);
      const less = (pairs: number): number => Math.max(0, pairs - known);
      const { sampled } = whole;
      return {
        ends: ENDS.map((end) => this.#subtract(whole.ends[end], [near[end], cyclic])),
        sampled: sampled && {
          estimate: less(sampled.estimate),
          lower: less(sampled.lower),
          upper: less(sampled.upper),
        },
        cyclic,
        reach: toColumn(whole.ends[SOURCE]),
      };
    });
  }

  /** `inner` has a mark for each edge of the graph, of which only the label's are read. */
  inner(label: number, inner: Uint8Array): SourceReach {
    const graph = this.#graph;
    return graph.heap.scope(() => {
      const own = inner.subarray(...this.#edgesOf(label));
      if (!own.includes(1)) return { reach: NONE, isSampled: false };
      if (this.chains(label)) {
        const options = { budget: this.#budget, bothEnds: false, allowedEdges: inner };
        const { ends, sampled } = measureReach(this.#walker, plusOf(label), options);
        return { reach: toColumn(ends[SOURCE]), isSampled: sampled !== null };
      }
      const marks = markRepeats(graph, label, SOURCE);
      for (let k = 0; k < marks.length; k++) marks[k] = own[k] & ~marks[k];
      const { ids, values } = degreesOf(graph, label, SOURCE, marks);
      return { reach: { ids: ids.slice(), values: values.slice() }, isSampled: false };
    });
  }

  compound(repeat: Repeat, shares: ReachShare[] = []): ClosureStatistics {
    return this.#graph.heap.scope(() => {
      const { ends, sampled } = measureReach(this.#walker, repeat, {
        budget: this.#budget,
        bothEnds: true,
        shares,
      });
      return { ends: ends.map(toColumn), sampled };
    });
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

  #subtract(reach: SparseVector, columns: FeatureColumn[]): FeatureColumn {
    const counter = this.#counter;
    for (const { ids, values } of columns) for (let i = 0; i < ids.length; i++) counter[ids[i]] += values[i];
    const values = reach.values.slice();
    for (let i = 0; i < values.length; i++) values[i] -= counter[reach.ids[i]];
    for (const { ids } of columns) for (let i = 0; i < ids.length; i++) counter[ids[i]] = 0;
    return toColumn({ ids: reach.ids, values });
  }
}

/** The positive entries. */
function toColumn({ ids, values }: SparseVector): FeatureColumn {
  const column = { ids: new Int32Array(ids.length), values: new Int32Array(ids.length) };
  let size = 0;
  for (let i = 0; i < ids.length; i++) {
    if (values[i] <= 0) continue;
    column.ids[size] = ids[i];
    column.values[size++] = values[i];
  }
  return { ids: column.ids.slice(0, size), values: column.values.slice(0, size) };
}
