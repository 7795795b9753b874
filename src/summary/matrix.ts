import type { Graph } from '../graph/graph.ts';
import type { Heap } from '../kernels/heap.ts';
import { SOURCE, type End } from './features.ts';

/** One feature: the vertices that have it, and its value at each. */
export interface FeatureColumn {
  ids: Int32Array;
  values: Int32Array;
}

/** Features by vertices, or vertices by features: line i is from `offsets[i]` up to `offsets[i + 1]`. */
export interface Matrix extends FeatureColumn {
  offsets: Int32Array;
}

/** The transpose. Only the lines in `order` are read, and each new line lists them in that order. */
export function transpose(
  heap: Heap,
  matrix: Matrix,
  width: number,
  order: Int32Array | null = null,
): Matrix {
  const { offsets, ids, values } = matrix;
  const out = { offsets: heap.ints(width + 1), ids: heap.like(ids), values: heap.like(values) };
  const count = order?.length ?? offsets.length - 1;
  heap.kernels.transpose(offsets, ids, values, order, count, width, out.offsets, out.ids, out.values);
  return out;
}

export function freeMatrix(heap: Heap, { offsets, ids, values }: Matrix): void {
  heap.free(offsets, ids, values);
}

/** Collects feature columns, which must come in ascending order of feature. */
export class MatrixBuilder {
  readonly #graph: Graph;
  readonly #offsets: Int32Array;
  #ids: Int32Array;
  #values: Int32Array;
  readonly #counter: Int32Array;
  #next = 0;
  #size = 0;

  constructor(graph: Graph, featureCount: number) {
    const { heap, catalog } = graph;
    this.#graph = graph;
    this.#offsets = heap.ints(featureCount + 1);
    this.#ids = heap.ints(catalog.vertexCount);
    this.#values = heap.ints(catalog.vertexCount);
    this.#counter = heap.zeroed(heap.ints(catalog.vertexCount));
  }

  /** Adds how many of a label's edges have this end at each vertex; with `marks`, of those whose mark is `wanted`. */
  addDegrees(feature: number, label: number, end: End, marks: Uint8Array | null = null, wanted = 1): void {
    const { heap, data, catalog } = this.#graph;
    const [low, high] = [data.labelOffsets[label], data.labelOffsets[label + 1]];
    this.#open(feature, Math.min(high - low, catalog.vertexCount) + 1);
    const [ids, values] = [this.#ids.subarray(this.#size), this.#values.subarray(this.#size)];
    const ends = end === SOURCE ? data.sources : data.targets;
    this.#size += heap.kernels.countEnds(ends, low, high, marks, wanted, this.#counter, ids, values);
  }

  add(feature: number, { ids, values }: FeatureColumn): void {
    this.#open(feature, ids.length);
    this.#ids.set(ids, this.#size);
    this.#values.set(values, this.#size);
    this.#size += ids.length;
  }

  /** The matrix by vertices; each row's features ascend. Call it once, last. */
  rows(): Matrix {
    const { heap, catalog } = this.#graph;
    this.#offsets.fill(this.#size, this.#next);
    const columns = {
      offsets: this.#offsets,
      ids: this.#ids.subarray(0, this.#size),
      values: this.#values.subarray(0, this.#size),
    };
    const rows = transpose(heap, columns, catalog.vertexCount);
    heap.free(this.#ids, this.#values, this.#counter);
    return rows;
  }

  #open(feature: number, room: number): void {
    while (this.#next <= feature) this.#offsets[this.#next++] = this.#size;
    this.#ids = this.#graph.heap.grown(this.#ids, this.#size + room);
    this.#values = this.#graph.heap.grown(this.#values, this.#size + room);
  }
}
