import type { Heap } from '../kernels/heap.ts';
import type { Store } from '../kernels/space.ts';
import { byFallingCount, type NamedCount } from './catalog.ts';
import { sortEdges, type LabelIds } from './edge-sort.ts';
import { checkSize, GRAPH_LIMITS } from './limits.ts';
import { ownCopy } from './texts.ts';

const BYTE_LABELS = 256;

/** Edges in the order added, with labels numbered as first seen. */
export class EdgeList {
  readonly labels: NamedCount[] = [];
  readonly store: Store;
  count = 0;
  sources: Int32Array;
  targets: Int32Array;
  /** Bytes, for as long as the labels are few enough. */
  labelOf: LabelIds;
  readonly #labelIds = new Map<string, number>();
  #lastLabel = 0;

  constructor(store: Store) {
    this.store = store;
    [this.sources, this.targets, this.labelOf] = [store.ints(64), store.ints(64), store.bytes(64)];
  }

  labelId(name: string): number {
    // Edges often come label by label, and comparing is cheaper than hashing.
    if (name === this.labels[this.#lastLabel]?.name) return this.#lastLabel;
    let id = this.#labelIds.get(name);
    if (id === undefined) {
      checkSize('labels', this.labels.length + 1);
      const own = ownCopy(name);
      id = this.labels.push({ name: own, count: 0 }) - 1;
      this.#labelIds.set(own, id);
      if (id === BYTE_LABELS) {
        const bytes = this.labelOf;
        (this.labelOf = this.store.ints(bytes.length)).set(bytes);
        this.store.free(bytes);
      }
    }
    return (this.#lastLabel = id);
  }

  /** Adds an edge, whose ends may be set later, and returns its id. */
  add(label: number, source = 0, target = 0): number {
    const edge = this.reserve(1);
    this.labels[label].count++;
    this.labelOf[edge] = label;
    this.sources[edge] = source;
    this.targets[edge] = target;
    return edge;
  }

  /** Makes room for more edges, and returns the id of the first. The caller labels and counts them. */
  reserve(count: number): number {
    const first = this.count;
    const size = first + count;
    if (size > GRAPH_LIMITS.edges) checkSize('edges', size);
    if (size > this.labelOf.length) this.makeRoom(size);
    this.count = size;
    return first;
  }

  /** For so many edges in all. */
  makeRoom(size: number): void {
    this.sources = this.store.grown(this.sources, size);
    this.targets = this.store.grown(this.targets, size);
    this.labelOf = this.store.grown(this.labelOf, size);
  }

  /** The labels by falling count, ties by name. */
  labelsInOrder(): (NamedCount & { id: number })[] {
    return this.labels.map((label, id) => ({ ...label, id })).sort(byFallingCount);
  }

  /** Keeps one of each set of parallel edges. The others get new ids. */
  dropRepeats(scratch: Heap, vertexCount: number): void {
    const { store, count, sources, targets, labelOf } = this;
    const [near, far] = [store.ints(count), store.ints(count)];
    const labels = this.labelsInOrder();
    const from = { near: sources.subarray(0, count), far: targets };
    // prettier-ignore
    sortEdges(scratch, { from, to: { near, far }, labelOf, labels, vertexCount, isFarSorted: false, order: null });
    let [low, size] = [0, 0];
    for (const { id, count: held } of labels) {
      const first = size;
      for (let edge = low; edge < low + held; edge++) {
        if (edge > low && near[edge] === near[edge - 1] && far[edge] === far[edge - 1]) continue;
        sources[size] = near[edge];
        targets[size] = far[edge];
        labelOf[size++] = id;
      }
      this.labels[id].count = size - first;
      low += held;
    }
    this.count = size;
    store.free(near, far);
  }
}

/** Where each label's edges start, and last where they all end. */
export function offsetsOf(labels: NamedCount[]): Int32Array {
  const offsets = new Int32Array(labels.length + 1);
  labels.forEach(({ count }, label) => (offsets[label + 1] = offsets[label] + count));
  return offsets;
}
