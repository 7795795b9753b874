import { GraspError } from '../errors.ts';
import type { Heap } from '../kernels/heap.ts';
import { firstWhere } from '../kernels/sorting.ts';
import { adjacencyOf, type Adjacency, type EdgeIndex, type SortedEdges } from './adjacency.ts';
import { termsOf, type Catalog } from './catalog.ts';
import { propertiesOf, type Column, type PropertyValue } from './column.ts';
import { findText, type IndexedTexts } from './dictionary.ts';
import { plainIntegerIn } from './key-columns.ts';
import { textAt } from './texts.ts';

/** All the arrays of a graph. They cost O(edges + vertices), however many labels there are. */
export interface GraphArrays extends SortedEdges {
  /** Null if the graph is too large for a heap, and lies outside it. */
  index: EdgeIndex | null;
  /** In an excerpt, which has only some labels' edges, the `labelOffsets` of the whole. */
  storedOffsets?: Int32Array;
  /** For each of the two edges that store an undirected one, the other; else -1. Null if there are none. */
  twinOf: Int32Array | null;
  /** The keys lie outside the heap, as the texts of columns may. No kernel reads them. */
  keys: IndexedTexts;
  /** The keys of the literals, which are the vertices after those in `keys`. */
  literalKeys: IndexedTexts | null;
  /** Each vertex's index in `catalog.keyColumns`, or -1. Literals have no entry. */
  keyColumnOf: Int32Array | null;
  /** Each vertex's index in `catalog.typeSets`. */
  typeSetOf: Int32Array;
  /** In the order of `catalog.vertexProperties` and `catalog.edgeProperties`. */
  vertexColumns: Column[];
  edgeColumns: Column[];
}

/** A graph as plain data, which a thread can be sent with no array copied. */
export interface GraphData extends GraphArrays {
  catalog: Catalog;
  /** The whole arrays, if those above stop short of the literals. */
  terms: GraphArrays | null;
}

/** Stands for keys that are not in memory. */
export const UNREAD_KEYS: IndexedTexts = {
  offsets: new Int32Array(1),
  bytes: new Uint8Array(1),
  slots: new Int32Array(2),
};

/** An immutable directed multigraph. */
export class Graph {
  readonly data: GraphData;
  readonly catalog: Catalog;
  readonly #heap: Heap;
  readonly #adjacencies = new Map<number, Adjacency>();
  readonly #prefixBytes: number[] = [];
  #terms: Graph | undefined;

  /** The graph with these arrays, which go on to the literals if the catalog has any. */
  static over(heap: Heap, catalog: Catalog, arrays: GraphArrays): Graph {
    if (!catalog.literals) return new Graph(heap, { ...arrays, catalog, terms: null });
    const ordinary = (byEdge: Int32Array): Int32Array => byEdge.subarray(0, catalog.edgeCount);
    return new Graph(heap, {
      ...arrays,
      catalog,
      labelOffsets: arrays.labelOffsets.subarray(0, catalog.labels.length + 1),
      sources: ordinary(arrays.sources),
      targets: ordinary(arrays.targets),
      reversed: { sources: ordinary(arrays.reversed.sources), targets: ordinary(arrays.reversed.targets) },
      twinOf: arrays.twinOf && ordinary(arrays.twinOf),
      literalKeys: null,
      typeSetOf: arrays.typeSetOf.subarray(0, catalog.vertexCount),
      terms: arrays,
    });
  }

  constructor(heap: Heap, data: GraphData) {
    this.#heap = heap;
    this.data = data;
    this.catalog = data.catalog;
  }

  /** Whether kernels can run on it. If not, it can still be browsed and stored. */
  get isResident(): boolean {
    return this.data.index !== null;
  }

  /** Where its edges, types and values lie. */
  get heap(): Heap {
    if (this.isResident) return this.#heap;
    throw new GraspError(
      'LIMIT_EXCEEDED',
      'This needs the whole graph in one memory of 4 GiB, and the graph is too large for that.',
      { suggestion: 'Once imported it can be counted and browsed, but not summarised or updated.' },
    );
  }

  /** The graph as SPARQL sees it, over the same arrays: literals are further vertices, reached by further labels. */
  get terms(): Graph {
    const { terms } = this.data;
    return terms ? (this.#terms ??= Graph.over(this.#heap, termsOf(this.catalog), terms)) : this;
  }

  adjacency(label: number, backward: boolean): Adjacency {
    const which = 2 * label + Number(backward);
    let adjacency = this.#adjacencies.get(which);
    if (!adjacency) {
      adjacency = adjacencyOf(
        this.#heap,
        this.data,
        this.data.index,
        label,
        backward ? this.adjacency(label, false) : null,
      );
      this.#adjacencies.set(which, adjacency);
    }
    return adjacency;
  }

  /** One number for the two edges that store an undirected one. */
  edgeIdentity(edge: number): number {
    const twin = this.data.twinOf?.[edge] ?? -1;
    return twin >= 0 && twin < edge ? twin : edge;
  }

  /** The number that a user sees for an edge: its identity in the whole graph, even if this is an excerpt. */
  edgeNumber(edge: number): number {
    const { storedOffsets, labelOffsets } = this.data;
    const label = storedOffsets ? this.labelOf(edge) : 0;
    return this.edgeIdentity(edge) + (storedOffsets ? storedOffsets[label] - labelOffsets[label] : 0);
  }

  /** False until a stored graph's keys have been brought in. */
  get hasKeys(): boolean {
    const { offsets, bytes } = this.data.keys;
    return offsets[offsets.length - 1] === bytes.length;
  }

  /** The vertex with this key, or -1. */
  find(key: string): number {
    const { keys, literalKeys } = this.#keyed();
    const literal = literalKeys && key.startsWith('"') ? findText(this.#heap, literalKeys, key) : -1;
    return literal >= 0 ? keys.offsets.length - 1 + literal : findText(this.#heap, keys, key);
  }

  keyOf(vertex: number): string {
    const { keys, literalKeys } = this.#keyed();
    const literal = vertex - (keys.offsets.length - 1);
    return literalKeys && literal >= 0 ? textAt(literalKeys, literal) : textAt(keys, vertex);
  }

  /** The cell that a vertex's key came from, if its column has this name. */
  keyProperty(vertex: number, name: string): string | number | null {
    const id = this.#keyed().keyColumnOf?.[vertex] ?? -1;
    const column = id < 0 ? null : this.catalog.keyColumns[id];
    if (column?.name !== name) return null;
    if (!column.numeric) return this.keyOf(vertex).slice(column.prefix.length);
    const { offsets, bytes } = this.data.keys;
    const skipped = (this.#prefixBytes[id] ??= Buffer.byteLength(column.prefix));
    return plainIntegerIn(bytes, offsets[vertex] + skipped, offsets[vertex + 1]);
  }

  labelOf(edge: number): number {
    const { labelOffsets } = this.data;
    return firstWhere(1, labelOffsets.length, (next) => labelOffsets[next] > edge) - 1;
  }

  typesOf(vertex: number): string[] {
    const { types, typeSets } = this.catalog;
    return typeSets[this.data.typeSetOf[vertex]].map((type) => types[type].name);
  }

  vertexProperties(vertex: number): Map<string, PropertyValue[]> {
    return propertiesOf(this.catalog.vertexProperties, this.data.vertexColumns, vertex);
  }

  edgeProperties(edge: number): Map<string, PropertyValue[]> {
    return propertiesOf(this.catalog.edgeProperties, this.data.edgeColumns, edge);
  }

  #keyed(): GraphData {
    if (this.hasKeys) return this.data;
    throw new Error('The keys were used, and have not been brought in.');
  }
}
