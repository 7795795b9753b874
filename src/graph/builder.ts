import { Heap } from '../kernels/heap.ts';
import { Space, type Store } from '../kernels/space.ts';
import { indexEdgesAtOnce, indexLength, type SortedEdges } from './adjacency.ts';
import type { Catalog, LabelInfo } from './catalog.ts';
import { Dictionary, findText, keptTexts, TextBatch } from './dictionary.ts';
import { allocateEdges, layOutEdges } from './edge-layout.ts';
import { EdgeList, offsetsOf } from './edge-list.ts';
import { Graph, type GraphArrays } from './graph.ts';
import { KeyColumnBuilder } from './key-columns.ts';
import { checkSize, GRAPH_LIMITS, MEMORY_LIMITS } from './limits.ts';
import { PropertyBuilder } from './property-builder.ts';
import { TypeBuilder } from './type-builder.ts';

const BATCH_EDGES = 2048;

type BuiltEdges = Pick<Catalog, 'labels' | 'edgeProperties'> &
  Pick<GraphArrays, 'twinOf' | 'edgeColumns'> & {
    edges: SortedEdges;
    literalLabels: LabelInfo[];
    indexRoom: Int32Array | null;
  };

/** Collects vertices and edges in any order. */
export class GraphBuilder {
  /** Where texts are numbered. */
  readonly heap = new Heap();
  /** Edges and values in the order added. The graph takes their heap over, and their pages as they are used up. */
  readonly #lists = new Space(new Heap(), MEMORY_LIMITS.listBytes, MEMORY_LIMITS.oneListBytes);
  readonly vertexProperties = new PropertyBuilder(this.heap, this.#lists);
  readonly edgeProperties = new PropertyBuilder(this.heap, this.#lists);
  /** RDF prefixes, each with its namespace. */
  readonly prefixes = new Map<string, string>();
  /** What literals become, if any RDF was read. */
  literalsAs: 'properties' | 'vertices' | null = null;

  readonly #keys = new Dictionary(this.heap);
  readonly #keyColumns = new KeyColumnBuilder(this.#lists);
  readonly #types = new TypeBuilder(this.#lists);
  readonly #edges = new EdgeList(this.#lists);
  /** The edges that are twins of the next. */
  #twins = this.#lists.ints(8);
  #twinCount = 0;
  readonly #literals = new Dictionary(this.heap);
  /** Their targets are ids in `#literals`. */
  readonly #literalEdges = new EdgeList(this.#lists);
  /** The keys of the last edges, source then target, not numbered yet. */
  readonly #ends = new TextBatch(this.heap, 2 * BATCH_EDGES);
  readonly #endIds = this.heap.ints(2 * BATCH_EDGES);
  #distinctEdges: Dictionary | undefined;

  get edgeCount(): number {
    return this.#edges.count;
  }

  get vertexCount(): number {
    this.flush();
    return this.#keys.size;
  }

  /** The id of the vertex with this key, which is added if it is new. Ids count up from 0. */
  vertex(key: string): number {
    this.flush();
    const id = this.#keys.add(key);
    checkSize('vertices', id + 1);
    return id;
  }

  keyOf(vertex: number): string {
    this.flush();
    return this.#keys.text(vertex);
  }

  /** The vertex with this key, or -1. */
  find(key: string): number {
    this.flush();
    return findText(this.heap, this.#keys.contents(), key);
  }

  /** The edges so far, by the ids that `addEdge` gave. The arrays are views, good until the next change. */
  edges(): { sources: Int32Array; targets: Int32Array; labelOf: (edge: number) => string } {
    this.flush();
    const { sources, targets, labelOf, labels, count } = this.#edges;
    return {
      sources: sources.subarray(0, count),
      targets: targets.subarray(0, count),
      labelOf: (edge) => labels[labelOf[edge]].name,
    };
  }

  /** Notes that a vertex's key is `prefix` and then a cell of the column `name`. The first note stands. */
  setKeyColumn(vertex: number, name: string, prefix: string): void {
    this.#keyColumns.add(vertex, name, prefix);
  }

  addType(vertex: number, type: string): void {
    this.#types.add(vertex, type);
  }

  /** Adds an edge, and its ends if they are new. Returns the id under which to add its properties. */
  addEdge(source: string, target: string, label: string): number {
    const edge = this.#edges.add(this.#edges.labelId(label));
    this.#ends.push(source);
    this.#ends.push(target);
    if (this.#ends.count === 2 * BATCH_EDGES) this.flush();
    return edge;
  }

  /** Adds an edge both ways, or once if it is a loop. Its ids run from the result to the edge count. */
  addUndirectedEdge(source: string, target: string, label: string): number {
    const first = this.addEdge(source, target, label);
    if (source === target) return first;
    this.addEdge(target, source, label);
    this.#addTwins(first);
    return first;
  }

  /** The keys so far. Whoever adds to them checks their number. */
  get keys(): Dictionary {
    this.flush();
    return this.#keys;
  }

  /** Makes room for about so many more edges and vertices, so that lists need not be moved as they grow. */
  expect(edges: number, vertices: number): void {
    this.#edges.makeRoom(Math.min(this.edgeCount + edges, GRAPH_LIMITS.edges));
    this.keys.expect(Math.min(vertices, GRAPH_LIMITS.vertices));
  }

  /** A number for the label, for `addEdges`. The label must then get an edge. */
  labelId(name: string): number {
    return this.#edges.labelId(name);
  }

  /** Adds edges between vertices that have their ids already, and returns the id of the first. */
  addEdges(sources: Int32Array, targets: Int32Array, labels: Int32Array): number {
    this.flush();
    const edges = this.#edges;
    const first = edges.reserve(labels.length);
    edges.sources.set(sources, first);
    edges.targets.set(targets, first);
    edges.labelOf.set(labels, first);
    for (let start = 0, end = 0; start < labels.length; start = end) {
      while (end < labels.length && labels[end] === labels[start]) end++;
      edges.labels[labels[start]].count += end - start;
    }
    return first;
  }

  /** Adds an edge between two vertices, unless an earlier call added the same one. */
  addDistinctEdge(source: number, target: number, label: string, undirected = false): void {
    this.flush();
    const id = this.#edges.labelId(label);
    const seen = (this.#distinctEdges ??= new Dictionary(this.heap));
    const add = (from: number, to: number): boolean =>
      seen.size <= seen.addTuple(from, to, id) && this.#edges.add(id, from, to) >= 0;
    if (add(source, target) && undirected && add(target, source)) this.#addTwins(this.#edges.count - 2);
  }

  /** Adds a triple whose object is the literal with this key. Only `Graph.terms` shows it, and only once. */
  addLiteralEdge(source: number, literal: string, label: string): void {
    this.#literalEdges.add(this.#literalEdges.labelId(label), source, this.#literals.add(literal));
  }

  /** Numbers the keys of the edges that wait for it, which is when too many vertices are refused. */
  flush(): void {
    if (this.#ends.count === 0) return;
    const waiting = this.#ends.count / 2;
    const ids = this.#endIds;
    this.#keys.addAll(this.#ends, ids);
    checkSize('vertices', this.#keys.size);
    const { sources, targets, count } = this.#edges;
    for (let i = 0, edge = count - waiting; i < waiting; i++, edge++) {
      sources[edge] = ids[2 * i];
      targets[edge] = ids[2 * i + 1];
    }
    this.#ends.clear();
  }

  /** Call it once, last. */
  build(): Graph {
    const { vertexCount, edgeCount } = this;
    this.#distinctEdges?.free();
    const lists = this.#lists;
    const target = new Space(lists.hasSpilled ? new Heap() : lists.heap, MEMORY_LIMITS.residentBytes);
    const literalCount = this.#literals.size;
    const { edges, indexRoom, labels, literalLabels, twinOf, edgeProperties, edgeColumns } =
      this.#buildEdges(target);
    lists.collect();
    const keys = keptTexts(this.#keys.contents());
    const { keyColumns, keyColumnOf } = this.#keyColumns.build(target, keys);
    const { typeSetOf, ...types } = this.#types.build(target, vertexCount + literalCount);
    const [vertexProperties, vertexColumns] = this.vertexProperties.build(target, vertexCount, null);
    const catalog: Catalog = {
      vertexCount,
      edgeCount,
      labels,
      ...types,
      vertexProperties,
      edgeProperties,
      prefixes: [...this.prefixes],
      keyColumns,
      rdf: this.literalsAs && 'terms',
      literalsAsVertices: this.literalsAs === 'vertices',
      literals: literalCount > 0 ? { count: literalCount, labels: literalLabels } : null,
    };
    return Graph.over(target.heap, catalog, {
      ...edges,
      index: indexRoom && !target.hasSpilled ? indexEdgesAtOnce(target.heap, edges, indexRoom) : null,
      twinOf,
      keys,
      literalKeys: literalCount > 0 ? keptTexts(this.#literals.contents()) : null,
      keyColumnOf,
      typeSetOf,
      vertexColumns,
      edgeColumns,
    });
  }

  /** Uses up the lists of edges, and of their values. */
  #buildEdges(target: Space): BuiltEdges {
    const { vertexCount, edgeCount } = this;
    const lists = this.#lists;
    const literalCount = this.#literals.size;
    const [plain, literal] = [this.#edges, this.#literalEdges];
    literal.dropRepeats(this.heap, vertexCount);
    for (let edge = 0; edge < literal.count; edge++) literal.targets[edge] += vertexCount;
    const named = [plain.labelsInOrder(), literal.labelsInOrder()];
    const edges = allocateEdges(target, offsetsOf(named.flat()));
    const withIds = this.#twinCount > 0 || !this.edgeProperties.isEmpty;
    const [labels, literalLabels] = [plain, literal].map((list, part) => {
      const options = { edges, place: part * edgeCount, vertexCount: vertexCount + literalCount, withIds };
      const shapes = layOutEdges(this.heap, list, named[part], options);
      lists.free(list.targets, list.labelOf);
      list.targets = list.labelOf = new Int32Array();
      return named[part].map(({ name, count }, k): LabelInfo => ({
        name,
        count,
        shape: shapes[k],
        ...(list === literal && { literal: true }),
      }));
    });
    lists.collect();
    // It is filled last, and lies before the columns so that the room that they leave to a summary is all in one piece.
    const length = indexLength(edges, 0, edges.labelOffsets.length - 1);
    const indexRoom = !target.hasSpilled && target.take(4 * length) ? target.heap.ints(length) : null;
    const finalIds = withIds ? plain.sources : null;
    const twinOf = finalIds && this.#twinOf(target, finalIds, edges.sources.length);
    labels.forEach(({ shape }, label) => {
      if (!twinOf || !shape) return;
      for (let edge = edges.labelOffsets[label]; edge < edges.labelOffsets[label + 1]; edge++)
        if (twinOf[edge] >= 0) shape.twinned++;
    });
    const [edgeProperties, edgeColumns] = this.edgeProperties.build(target, edgeCount, finalIds);
    lists.free(plain.sources, literal.sources, this.#twins);
    plain.sources = new Int32Array();
    return { edges, indexRoom, labels, literalLabels, twinOf, edgeProperties, edgeColumns };
  }

  #addTwins(first: number): void {
    this.#twins = this.#lists.grown(this.#twins, this.#twinCount + 1);
    this.#twins[this.#twinCount++] = first;
  }

  #twinOf(target: Store, finalIds: Int32Array, length: number): Int32Array | null {
    if (this.#twinCount === 0) return null;
    const twinOf = target.ints(length).fill(-1);
    for (const first of this.#twins.subarray(0, this.#twinCount)) {
      twinOf[finalIds[first]] = finalIds[first + 1];
      twinOf[finalIds[first + 1]] = finalIds[first];
    }
    return twinOf;
  }
}
