// Room in memory for a stored graph of format 2, filled as its parts are asked for. Room that is never filled is
// never touched, and costs only addresses.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { GraspError } from '../errors.ts';
import { emptyIndex, indexEdges } from '../graph/adjacency.ts';
import { termsOf } from '../graph/catalog.ts';
import type { Column } from '../graph/column.ts';
import { allocateEdges } from '../graph/edge-layout.ts';
import { offsetsOf } from '../graph/edge-list.ts';
import { Graph } from '../graph/graph.ts';
import { MEMORY_LIMITS } from '../graph/limits.ts';
import type { Parts } from '../graph/parts.ts';
import { Heap } from '../kernels/heap.ts';
import { firstWhere } from '../kernels/sorting.ts';
import { Space } from '../kernels/space.ts';
import { bytesIn, PLAIN, reserve, SHARED, type Container, type Unread } from './container.ts';
import type { GraphFile, StoredColumn, StoredSegment } from './format-2.ts';

const EDGES_PER_TURN = 1 << 21;
/** Two offsets and two vectors. An excerpt with no room for them is refused before it is read. */
const WORK_BYTES_PER_VERTEX = 24;

interface Segment {
  stored: Unread<StoredSegment>;
  firstLabel: number;
  endLabel: number;
}

type KeyArrays = Pick<GraphFile, 'keys' | 'literalKeys' | 'keyColumnOf'>;

function segmentsOf(file: Unread<GraphFile>): Segment[] {
  let label = 0;
  return file.segments.map((stored) => ({
    stored,
    firstLabel: label,
    endLabel: (label += stored.labelCount),
  }));
}

function segmentsWith(segments: Segment[], labels: number[]): Segment[] {
  const places = labels.map((label) => firstWhere(0, segments.length, (k) => segments[k].endLabel > label));
  return [...new Set(places)].sort((a, b) => a - b).map((place) => segments[place]);
}

/** The bytes that the whole graph would take of the kernels' memory, but for its index. */
export function residentBytes({
  segments,
  typeSetOf,
  vertexColumns,
  edgeColumns,
}: Unread<GraphFile>): number {
  return bytesIn([segments, typeSetOf, vertexColumns, edgeColumns]);
}

/** Reads a segment's edges to their places in a graph, and indexes them. */
async function readSegment(container: Container, graph: Graph, segment: Segment): Promise<void> {
  const { stored, firstLabel, endLabel } = segment;
  const { data } = graph.terms;
  const { labelOffsets, sources, targets, reversed, twinOf, index } = data;
  const [low, high] = [labelOffsets[firstLabel], labelOffsets[endLabel]];
  const own = (byEdge: Int32Array): Int32Array => byEdge.subarray(low, high);
  await container.fill(
    [stored.sources, stored.targets, stored.reversedSources, stored.reversedTargets],
    [sources, targets, reversed.sources, reversed.targets].map(own),
  );
  if (twinOf) {
    if (stored.twinDistances) await container.readInto(stored.twinDistances, own(twinOf));
    for (let edge = low; edge < high; edge++) {
      twinOf[edge] = stored.twinDistances && twinOf[edge] !== 0 ? edge + twinOf[edge] : -1;
      if ((edge + 1) % EDGES_PER_TURN === 0) await nextTurn();
    }
  }
  if (!index) return;
  for (const steps = indexEdges(graph.heap, data, index, firstLabel, endLabel); !steps.next().done;)
    await nextTurn();
}

/** Room for all of a graph, with its stored ids. If that is too much for a heap, the graph is not resident. */
export class GraphFrame {
  readonly graph: Graph;
  readonly #container: Container;
  readonly #file: Unread<GraphFile>;
  readonly #segments: Segment[];
  readonly #keys: KeyArrays;
  /** By the part of the file that is read. */
  readonly #reads = new Map<object, Promise<void>>();

  constructor(container: Container) {
    const file = container.value as Unread<GraphFile>;
    const { catalog, keys, literalKeys, keyColumnOf, vertexColumns, edgeColumns } = file;
    const isResident = residentBytes(file) <= MEMORY_LIMITS.residentBytes;
    const heap = new Heap();
    const store = isResident ? heap : new Space(heap, 0);
    const { labels, vertexCount } = termsOf(catalog);
    const edges = allocateEdges(store, offsetsOf(labels));
    this.#container = container;
    this.#file = file;
    this.#segments = segmentsOf(file);
    this.#keys = reserve<KeyArrays>({ keys, literalKeys, keyColumnOf }, SHARED);
    this.graph = Graph.over(heap, catalog, {
      ...edges,
      ...this.#keys,
      ...reserve<Pick<GraphFile, 'vertexColumns' | 'edgeColumns'>>({ vertexColumns, edgeColumns }, store),
      index: isResident ? emptyIndex(heap, edges) : null,
      twinOf: file.segments.some(({ twinDistances }) => twinDistances) ? store.like(edges.sources) : null,
      typeSetOf: store.ints(vertexCount),
    });
  }

  /** Reads those of the parts that are not there yet. `container` may be a later opening of the same file. */
  async bring(
    { labels, vertexColumns, edgeColumns, keys }: Parts,
    container = this.#container,
  ): Promise<void> {
    const [file, { data }] = [this.#file, this.graph];
    const columns = (ids: number[], stored: Unread<StoredColumn>[], own: Column[]): Promise<void>[] =>
      ids.map((id) => this.#once(stored[id], () => container.fill<StoredColumn>(stored[id], own[id])));
    await settled([
      this.#once(file.typeSetOf, () => container.readInto(file.typeSetOf, data.typeSetOf)),
      ...(keys ? [this.#bringKeys(container)] : []),
      ...segmentsWith(this.#segments, labels).map((segment) =>
        this.#once(segment, () => readSegment(container, this.graph, segment)),
      ),
      ...columns(vertexColumns, file.vertexColumns, data.vertexColumns),
      ...columns(edgeColumns, file.edgeColumns, data.edgeColumns),
    ]);
  }

  /**
   * A graph in a heap of its own, in which the labels that were not asked for have no edges, and the other columns
   * no entries. Its edges are numbered afresh. It shares this frame's keys, whenever they are brought in.
   */
  async excerpt({ labels, vertexColumns, edgeColumns }: Parts): Promise<Graph> {
    const [container, file] = [this.#container, this.#file];
    const { catalog } = file;
    const all = termsOf(catalog);
    const segments = segmentsWith(this.#segments, labels);
    const kept = all.labels.map(({ name }) => ({ name, count: 0 }));
    for (const { firstLabel, endLabel } of segments)
      for (let label = firstLabel; label < endLabel; label++) kept[label].count = all.labels[label].count;
    const bytes = bytesIn([segments, file.typeSetOf, vertexColumns.map((id) => file.vertexColumns[id])]);
    if (bytes + WORK_BYTES_PER_VERTEX * all.vertexCount > 2 ** 32) {
      throw new GraspError(
        'LIMIT_EXCEEDED',
        `The labels and properties in this query take ${(bytes / 2 ** 30).toFixed(1)} GiB, which leaves too little of the 4 GiB that one count may use.`,
        { suggestion: 'Name the labels that it should follow, or fewer of them.' },
      );
    }
    const heap = new Heap();
    const edges = allocateEdges(heap, offsetsOf(kept));
    const storedOffsets = offsetsOf(all.labels);
    const moves = segments.map(({ firstLabel, endLabel }) => ({
      low: storedOffsets[firstLabel],
      high: storedOffsets[endLabel],
      to: edges.labelOffsets[firstLabel],
    }));
    const none: Column = { owners: heap.ints(0), values: heap.doubles(0), texts: null };
    const graph = Graph.over(
      heap,
      { ...catalog, edgeCount: edges.labelOffsets[catalog.labels.length] },
      {
        ...edges,
        ...this.#keys,
        storedOffsets,
        index: emptyIndex(heap, edges),
        twinOf: segments.some(({ stored }) => stored.twinDistances) ? heap.like(edges.sources) : null,
        typeSetOf: heap.ints(all.vertexCount),
        vertexColumns: file.vertexColumns.map(() => none),
        edgeColumns: file.edgeColumns.map(() => none),
      },
    );
    const { data } = graph;
    await settled([
      container.readInto(file.typeSetOf, data.typeSetOf),
      ...segments.map((segment) => readSegment(container, graph, segment)),
      ...vertexColumns.map(async (id) => {
        data.vertexColumns[id] = await container.load<StoredColumn>(file.vertexColumns[id], heap);
      }),
      ...edgeColumns.map(async (id) => {
        const whole = await container.load<StoredColumn>(file.edgeColumns[id], PLAIN);
        data.edgeColumns[id] = await movedColumn(heap, whole, moves);
      }),
    ]);
    return graph;
  }

  /** A graph tells by its keys' last offset that they are there, so those are read last. */
  #bringKeys(container: Container): Promise<void> {
    const { keys, literalKeys, keyColumnOf } = this.#file;
    const { offsets, ...others } = keys;
    return this.#once(keys, async () => {
      await container.fill<unknown>({ keys: others, literalKeys, keyColumnOf } as never, this.#keys);
      await container.readInto(offsets, this.#keys.keys.offsets);
    });
  }

  #once(part: object, read: () => Promise<void>): Promise<void> {
    const known = this.#reads.get(part);
    if (known) return known;
    const reading = read();
    this.#reads.set(part, reading);
    reading.catch(() => this.#reads.delete(part));
    return reading;
  }
}

/** Waits for all, even if one fails, so that no read outlasts the file. */
async function settled(reads: Promise<void>[]): Promise<void> {
  for (const outcome of await Promise.allSettled(reads))
    if (outcome.status === 'rejected') throw outcome.reason;
}

/** The entries of the edges from `low` up to `high` in each move, which are numbered anew from `to`. */
async function movedColumn(
  heap: Heap,
  { owners, values, texts }: Column,
  moves: { low: number; high: number; to: number }[],
): Promise<Column> {
  const placeOf = (edge: number): number => firstWhere(0, owners.length, (k) => owners[k] >= edge);
  const size = moves.reduce((sum, { low, high }) => sum + placeOf(high) - placeOf(low), 0);
  const moved: Column = {
    owners: heap.ints(size),
    values: heap.doubles(size),
    texts: texts && { offsets: heap.adopt(texts.offsets), bytes: heap.adopt(texts.bytes) },
  };
  let place = 0;
  for (const { low, high, to } of moves) {
    for (let k = placeOf(low), end = placeOf(high); k < end; k++) {
      moved.owners[place] = owners[k] - low + to;
      moved.values[place++] = values[k];
      if (place % EDGES_PER_TURN === 0) await nextTurn();
    }
  }
  return moved;
}
