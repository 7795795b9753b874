import type { Adjacency } from '../graph/adjacency.ts';
import type { Graph } from '../graph/graph.ts';
import type { Heap } from '../kernels/heap.ts';
import { Names } from '../query/names.ts';
import { confiningKeys, type Keys } from '../query/conditions.ts';
import type { Condition, Edge, Path, Repeat } from '../query/tree.ts';
import { compileFilter, type FilterContext } from './filter-program.ts';
import { hop, hopTotal } from './hop.ts';
import { takeSweep, type SweepRunner } from './sweep.ts';
import { withValues, type Vector, type Vectors } from './vector.ts';

/** A range of edge ids, seen in the direction of travel. */
export interface Lane {
  low: number;
  high: number;
  near: Int32Array;
  far: Int32Array;
}

/** How a walk crosses a repeat: exactly, by a bound, or by a sample. */
export type Leap = (repeat: Repeat, vector: Vector, backward: boolean) => Vector;

/** Multiplies vectors by paths, for the length of one query. A sparse vector costs only what it touches. */
export class Walker implements FilterContext {
  readonly graph: Graph;
  readonly heap: Heap;
  readonly vectors: Vectors;
  readonly hypernodeOf: Int32Array | null;
  /** The keys asked for that no vertex has. */
  readonly unknownKeys = new Set<string>();
  readonly masks: FilterContext['masks'];
  runSweep: SweepRunner = (sweep) => void takeSweep(this.vectors, sweep);
  /** How many may take part in a sweep. */
  threads = 1;
  /** As in `PlanContext`. */
  condensesAll = false;
  /** Repeats in which searches have met no cycle, so that looking for a giant component would be wasted. */
  readonly giantless = new Set<Repeat>();
  readonly #vertices = new Map<Keys, number[]>();

  constructor(
    graph: Graph,
    vectors: Vectors,
    hypernodeOf: Int32Array | null = null,
    masks: FilterContext['masks'] = new Map(),
  ) {
    this.masks = masks;
    this.graph = graph;
    this.heap = graph.heap;
    this.vectors = vectors;
    this.hypernodeOf = hypernodeOf;
  }

  /** The program of a step's filter. Like any array, it lasts until the heap's scope ends. */
  programOf({ kind, filter }: Extract<Path, { filter: unknown }>): Int32Array | null {
    return filter && this.compile(kind, filter);
  }

  compile(kind: 'edge' | 'test', filter: Condition): Int32Array {
    return compileFilter(this, this.graph.data[kind === 'edge' ? 'edgeColumns' : 'vertexColumns'], filter);
  }

  verticesWith(condition: Keys): number[] {
    let vertices = this.#vertices.get(condition);
    if (vertices) return vertices;
    vertices = condition.keys.flatMap((key) => {
      let vertex = this.graph.find(key);
      if (vertex >= 0 || condition.verbatim) return vertex < 0 ? [] : [vertex];
      vertex = this.graph.find(/^<(.*)>$/.exec(key)?.[1] ?? Names.of(this.graph.catalog).expand(key));
      if (vertex < 0) this.unknownKeys.add(key);
      return vertex < 0 ? [] : [vertex];
    });
    this.#vertices.set(condition, vertices);
    return vertices;
  }

  /** `vector × parts`, or with `backward`, `parts × vector`. */
  walk(parts: Path[], vector: Vector, backward: boolean, leap: Leap): Vector {
    const step = (from: Vector, part: Path): Vector => {
      const next = this.#step(part, from, backward, leap);
      // Else a long chain would hold a dense vector for each of its steps.
      if (from.values && from.values !== vector.values && from.values !== next.values)
        this.heap.free(from.values);
      return next;
    };
    return backward ? parts.reduceRight(step, vector) : parts.reduce(step, vector);
  }

  /** The sum of `vector × parts`. A last plain hop is added up without being written down. */
  total(parts: Path[], vector: Vector, leap: Leap): number {
    const last = parts.at(-1);
    if (last?.kind !== 'edge' || last.filter) return this.vectors.sum(this.walk(parts, vector, false, leap));
    return hopTotal(this, last, this.walk(parts.slice(0, -1), vector, false, leap));
  }

  /** For a scan: labels that follow one another make one range. */
  lanes(edge: Edge, backward: boolean): Lane[] {
    const { labelOffsets, sources, targets } = this.graph.data;
    const [near, far] = edge.backward === backward ? [sources, targets] : [targets, sources];
    const lanes: Lane[] = [];
    for (const label of edge.labels) {
      const last = lanes.at(-1);
      const [low, high] = [labelOffsets[label], labelOffsets[label + 1]];
      if (last?.high === low) last.high = high;
      else lanes.push({ low, high, near, far });
    }
    return lanes;
  }

  /** For a search: one for each label. */
  adjacencies(edge: Edge, backward: boolean): Adjacency[] {
    return edge.labels.map((label) => this.graph.adjacency(label, edge.backward !== backward));
  }

  #step(path: Path, vector: Vector, backward: boolean, leap: Leap): Vector {
    this.heap.onTick();
    switch (path.kind) {
      case 'edge':
        return hop(this, path, vector, backward);
      case 'test':
        return this.#keepPassing(path, vector);
      case 'sequence':
        return this.walk(path.parts, vector, backward, leap);
      case 'choice':
        return this.vectors.add(path.parts.map((part) => this.#step(part, vector, backward, leap)));
      case 'repeat':
        return leap(path, vector, backward);
    }
  }

  #keepPassing(test: Extract<Path, { kind: 'test' }>, given: Vector): Vector {
    const { heap, vectors } = this;
    const keys = given.ids ? null : confiningKeys(test.filter);
    const vector = keys
      ? vectors.multiply(vectors.at(keys.flatMap((part) => this.verticesWith(part))), given)
      : given;
    const { ids, values } = vector;
    const kept = withValues(vector, heap.doubles(values?.length ?? vectors.length));
    const first = kept.ids ? 0 : kept.first;
    heap.kernels.keepPassing(
      this.compile('test', test.filter),
      ids,
      first,
      values,
      kept.values.length,
      kept.values,
    );
    return ids ? vectors.toSparse(kept) : kept;
  }
}
