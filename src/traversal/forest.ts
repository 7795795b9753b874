// The closure of one label whose edges make trees, pointing either way (see assembly/ancestors.ts).
import type { Edge } from '../query/tree.ts';
import { spanOf } from './hop.ts';
import { hullOf, type DenseVector, type Span, type Vector } from './vector.ts';
import type { Walker } from './walker.ts';

/** With more vertices in its span than this for each edge, clearing them costs more than searching. */
const MAX_SPREAD = 16;

export class Forest {
  readonly #walker: Walker;
  readonly #span: Span;
  readonly #pairs: Int32Array;
  /** Whether the step leads from a child to its parent. */
  readonly #ascends: boolean;

  /** Whether the catalog allows that a step is a forest, though it may yet have a cycle. */
  static mayBe(walker: Walker, edge: Edge): boolean {
    if (edge.labels.length !== 1) return false;
    const { count, shape } = walker.graph.catalog.labels[edge.labels[0]];
    if (!shape || shape.loops > 0 || Math.min(shape.maxOut, shape.maxIn) !== 1) return false;
    const [first, end] = spanOfBothEnds(walker, edge.labels[0]);
    return end - first <= MAX_SPREAD * count;
  }

  /** For a step that `mayBe` one. Null if it has a cycle. */
  static of(walker: Walker, edge: Edge): Forest | null {
    const { graph, heap } = walker;
    const [label] = edge.labels;
    const isTurned = graph.catalog.labels[label].shape?.maxOut !== 1;
    const [{ near, far, low, high }, down] = [isTurned, !isTurned].map((way) => graph.adjacency(label, way));
    const span = spanOfBothEnds(walker, label);
    const pairs = heap.ints(2 * (high - low + 1));
    const size = heap.scope(() => {
      const nodes = heap.zeroed(heap.ints(2 * (span[1] - span[0])));
      return heap.kernels.sortForest(near, far, down.near, low, high, span[0], nodes, pairs);
    });
    if (size === high - low)
      return new Forest(walker, span, pairs.subarray(0, 2 * size), edge.backward === isTurned);
    heap.free(pairs);
    return null;
  }

  private constructor(walker: Walker, span: Span, pairs: Int32Array, ascends: boolean) {
    this.#walker = walker;
    this.#span = span;
    this.#pairs = pairs;
    this.#ascends = ascends;
  }

  /** `vector × step+`, or with `backward`, `step+ × vector`. */
  cross(vector: Vector, backward: boolean): DenseVector {
    const { heap, vectors } = this.#walker;
    const y = vectors.blank(this.#span);
    const sum = this.#ascends === backward ? heap.kernels.sumAncestors : heap.kernels.sumDescendants;
    heap.scope(() =>
      sum(
        this.#pairs,
        this.#pairs.length / 2,
        vector.values && vectors.over(vector, this.#span).values,
        y.values,
      ),
    );
    return y;
  }

  /** The sum of a forward crossing. */
  total(vector: Vector): number {
    return this.#walker.vectors.sum(this.cross(vector, false));
  }
}

function spanOfBothEnds({ graph }: Walker, label: number): Span {
  return hullOf([false, true].map((backward) => spanOf(graph.adjacency(label, backward))));
}
