import type { Graph } from '../graph/graph.ts';
import type { Heap } from '../kernels/heap.ts';
import { packRecords } from '../kernels/records.ts';

export interface SparseVector {
  ids: Int32Array;
  values: Float64Array;
}

/** It has the vertices from `first` on, and is zero outside them. Vertices of one kind tend to lie together. */
export interface DenseVector {
  ids: null;
  values: Float64Array;
  first: number;
}

/** A count for each vertex. One with no `values` is 1 everywhere. */
export type Vector = SparseVector | DenseVector | { ids: null; values: null };

export const ONES: Vector = { ids: null, values: null };

export type Span = [first: number, end: number];

/** The least span that holds all of these. */
export function hullOf(spans: Span[]): Span {
  let [first, end] = [Infinity, 0];
  for (const [from, to] of spans) if (from < to) [first, end] = [Math.min(first, from), Math.max(end, to)];
  return [Math.min(first, end), end];
}

export function overlapOf(a: Span, b: Span): Span {
  const [first, end] = [Math.max(a[0], b[0]), Math.min(a[1], b[1])];
  return first < end ? [first, end] : [0, 0];
}

/** Other values at the same entries. */
export function withValues(vector: Vector, values: Float64Array): SparseVector | DenseVector {
  return vector.ids
    ? { ids: vector.ids, values }
    : { ids: null, values, first: vector.values ? vector.first : 0 };
}

function cut({ values, first }: DenseVector, [from, end]: Span): Float64Array {
  return from < end ? values.subarray(from - first, end - first) : values.subarray(0, 0);
}

/** The memory for a batch of sources (see assembly/batch.ts). */
export function newBatch(heap: Heap): Int32Array {
  const batch = heap.ints(heap.kernels.batchBytes() / 4);
  heap.kernels.prepareBatch(batch);
  return batch;
}

/** Arithmetic on vectors over one graph's vertices. No operation changes its operands. */
export class Vectors {
  readonly heap: Heap;
  readonly length: number;
  /** Room to gather one sparse vector in (see assembly/vector.ts). Only what a query touches is ever written. */
  readonly slotOf: Int32Array;
  readonly scratch: SparseVector;
  readonly batch: Int32Array;
  /** The record of these that a sweep's kernel is lent (see assembly/scratch.ts). */
  readonly lent: Int32Array;

  constructor({ heap, catalog }: Graph) {
    this.heap = heap;
    this.length = catalog.vertexCount;
    this.slotOf = heap.ints(this.length);
    this.scratch = { ids: heap.ints(this.length + 1), values: heap.doubles(this.length + 1) };
    this.batch = newBatch(heap);
    this.lent = packRecords(heap, [[this.slotOf, this.scratch.ids, this.batch]]);
  }

  /** A copy of the first `size` entries of `scratch`. */
  gathered(size: number): SparseVector {
    return {
      ids: this.heap.clone(this.scratch.ids, size),
      values: this.heap.clone(this.scratch.values, size),
    };
  }

  /** `value` at each of these distinct vertices, which are in the heap. */
  constant(ids: Int32Array, value: number): SparseVector {
    return { ids, values: this.filled(ids.length, value) };
  }

  at(vertices: Iterable<number>, value = 1): SparseVector {
    return this.constant(this.heap.adopt(Int32Array.from(new Set(vertices))), value);
  }

  filled(length: number, value: number): Float64Array {
    const values = this.heap.doubles(length);
    this.heap.kernels.fillDoubles(values, length, value);
    return values;
  }

  zeros(length = this.length): Float64Array {
    return this.heap.zeroed(this.heap.doubles(length));
  }

  /** Zeros over a span, to be added to. */
  blank([first, end]: Span): DenseVector {
    return { ids: null, values: this.zeros(end - first), first };
  }

  /** Outside it, the vector is zero. */
  spanOf(vector: Vector): Span {
    if (!vector.values) return [0, this.length];
    if (!vector.ids) return [vector.first, vector.first + vector.values.length];
    const bounds = this.heap.ints(2);
    this.heap.kernels.boundIds(vector.ids, vector.ids.length, bounds);
    return [bounds[0], bounds[1]];
  }

  /** A new dense vector with just the values in a span. */
  over(vector: Vector, span: Span): DenseVector {
    const { heap } = this;
    const [first, end] = span;
    if (!vector.values) return { ids: null, values: this.filled(end - first, 1), first };
    if (vector.ids) return this.#addTo(this.blank(span), vector);
    const dense = { ids: null, values: heap.doubles(end - first), first };
    const shared = overlapOf(span, this.spanOf(vector));
    heap.zeroed(cut(dense, [first, shared[0]]));
    heap.zeroed(cut(dense, [Math.max(first, shared[1]), end]));
    heap.kernels.copy(cut(dense, shared), cut(vector, shared), 8 * (shared[1] - shared[0]));
    return dense;
  }

  /** A new array with the vector's value at each vertex. */
  toDense(vector: Vector): Float64Array {
    return this.over(vector, [0, this.length]).values;
  }

  /** The entries that are not zero. */
  toSparse(vector: Vector): SparseVector {
    const values = vector.values ?? this.toDense(vector);
    const first = vector.ids || !vector.values ? 0 : vector.first;
    const { scratch } = this;
    return this.gathered(
      this.heap.kernels.compact(vector.ids, values, values.length, scratch.ids, scratch.values, first),
    );
  }

  valuesAt(vector: Vector, vertices: Int32Array): Float64Array {
    if (!vector.values) return this.filled(vertices.length, 1);
    const { kernels } = this.heap;
    const { values } = vector;
    const out = this.heap.doubles(vertices.length);
    if (vector.ids)
      kernels.lookUp(vector.ids, values, values.length, this.slotOf, vertices, vertices.length, out);
    else kernels.readDense(values, vector.first, values.length, vertices, vertices.length, out);
    return out;
  }

  sum({ values }: Vector): number {
    return values ? this.heap.kernels.sum(values, values.length) : this.length;
  }

  /** 1 wherever the vector is not zero. */
  indicator(vector: Vector): Vector {
    if (!vector.values) return vector;
    const values = this.heap.like(vector.values);
    this.heap.kernels.indicate(vector.values, values.length, values);
    return withValues(vector, values);
  }

  scaled(vector: Vector, by: number): Vector {
    if (!vector.values) return withValues(vector, this.filled(this.length, by));
    const values = this.heap.like(vector.values);
    this.heap.kernels.scale(vector.values, values.length, by, values);
    return withValues(vector, values);
  }

  /** At the entries of `where`: 1 if the vector is zero there, and otherwise its value if it `keeps` them, or 0. */
  clamp(vector: Vector, where: Vector, keeps: boolean): Vector {
    const values = where.ids
      ? this.valuesAt(vector, where.ids)
      : this.over(vector, this.spanOf(where)).values;
    this.heap.kernels.fillZeros(values, values.length, keeps, values);
    return withValues(where, values);
  }

  /** Entry by entry. */
  multiply(a: Vector, b: Vector): Vector {
    if (!a.values || !b.values) return a.values ? a : b;
    const { heap } = this;
    if (a.ids) {
      const values = this.valuesAt(b, a.ids);
      heap.kernels.multiply(a.values, values, values.length, values);
      return { ids: a.ids, values };
    }
    if (b.ids) return this.multiply(b, a);
    const span = overlapOf(this.spanOf(a), this.spanOf(b));
    const values = heap.doubles(span[1] - span[0]);
    heap.kernels.multiply(cut(a, span), cut(b, span), values.length, values);
    return { ids: null, values, first: span[0] };
  }

  add(vectors: Vector[]): Vector {
    const { kernels } = this.heap;
    const base = vectors.find((vector) => !vector.ids);
    if (base) {
      const total = this.over(base, hullOf(vectors.map((vector) => this.spanOf(vector))));
      for (const vector of vectors.toSpliced(vectors.indexOf(base), 1)) this.#addTo(total, vector);
      return total;
    }
    const { slotOf, scratch } = this;
    let size = 0;
    for (const { ids, values } of vectors)
      if (ids) size = kernels.addEntries(ids, values, ids.length, slotOf, scratch.ids, scratch.values, size);
    return this.gathered(size);
  }

  /** The vector with zeros at these vertices. */
  without(vector: Vector, vertices: Int32Array): Vector {
    const values = this.toDense(vector);
    this.heap.kernels.scatterZero(vertices, vertices.length, values);
    return { ids: null, values, first: 0 };
  }

  /** Adds what there is room for, in place. */
  #addTo(total: DenseVector, vector: Vector): DenseVector {
    const { kernels } = this.heap;
    const { values, first } = total;
    if (vector.ids)
      kernels.addToDense(vector.ids, vector.values, vector.ids.length, values, first, values.length);
    else {
      const span = overlapOf(this.spanOf(total), this.spanOf(vector));
      const added = vector.values ? cut(vector, span) : this.filled(values.length, 1);
      kernels.scatterAdd(null, added, added.length, cut(total, span));
    }
    return total;
  }
}
