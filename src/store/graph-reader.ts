import { probeText } from '../graph/dictionary.ts';
import type { Graph } from '../graph/graph.ts';
import { MEMORY_LIMITS } from '../graph/limits.ts';
import { NO_PARTS, type Parts } from '../graph/parts.ts';
import { bufferOver } from '../graph/texts.ts';
import { Heap } from '../kernels/heap.ts';
import type { OpenContainer, Unread } from './container.ts';
import type { GraphFile } from './format-2.ts';
import { GraphFrame, residentBytes } from './graph-frame.ts';

/** The excerpts that are kept for later counts. Each may take 4 GiB. */
const EXCERPTS = 2;
const LISTS = ['labels', 'vertexColumns', 'edgeColumns'] as const;

/** A request may still be reading a version that has been replaced, so its file is closed only when none can. */
const abandoned = new FinalizationRegistry<OpenContainer>(
  (container) => void container.close().catch(() => {}),
);

/** A stored graph whose file is open, and of which nothing is read until it is asked for. */
export class GraphReader {
  /** Hears of an excerpt that is no longer kept. */
  onRetire: (graph: Graph) => void = () => {};
  /** Whether all counts share `graph`. Else it is so large that each gets a heap with only what it reads. */
  readonly isShared: boolean;
  readonly #container: OpenContainer;
  readonly #frame: GraphFrame;
  /** The last used is last. */
  #excerpts: { parts: Parts; graph: Promise<Graph> }[] = [];
  #hasher: Heap | undefined;

  constructor(container: OpenContainer) {
    this.#container = container;
    this.#frame = new GraphFrame(container);
    this.isShared = residentBytes(container.value as Unread<GraphFile>) <= MEMORY_LIMITS.sharedBytes;
    abandoned.register(this, container);
  }

  /** Only those parts of it may be read that have been brought in. */
  get graph(): Graph {
    return this.#frame.graph;
  }

  /** Reads these parts into `graph`. */
  bring(parts: Partial<Parts>): Promise<void> {
    return this.#frame.bring({ ...NO_PARTS, ...parts });
  }

  /** A graph that has these parts, and on which kernels can run. */
  async toCount(parts: Parts): Promise<Graph> {
    if (this.isShared) return this.bring(parts).then(() => this.graph);
    const covers = (held: Parts): boolean =>
      LISTS.every((list) => {
        const ids = new Set(held[list]);
        return parts[list].every((id) => ids.has(id));
      });
    const excerpt = this.#excerpts.find((one) => covers(one.parts)) ?? {
      parts,
      graph: this.#frame.excerpt(parts),
    };
    const others = (): { parts: Parts; graph: Promise<Graph> }[] =>
      this.#excerpts.filter((one) => one !== excerpt);
    this.#excerpts = [...others(), excerpt];
    this.#retire(EXCERPTS);
    excerpt.graph.catch(() => (this.#excerpts = others()));
    const [graph] = await Promise.all([excerpt.graph, parts.keys && this.bring({ keys: true })]);
    // One that was dropped while it was read is retired again, once the count that waited for it has been sent.
    if (!this.#excerpts.includes(excerpt)) setImmediate(() => this.onRetire(graph));
    return graph;
  }

  /** Whether a vertex has this key. It takes a few small reads. */
  hasKey(key: string): boolean {
    const container = this.#container;
    const { slots, offsets, bytes } = (container.value as Unread<GraphFile>).keys;
    if (this.graph.hasKeys) return this.graph.find(key) >= 0;
    const id = probeText((this.#hasher ??= new Heap()), key, {
      capacity: slots.entry.length / 2,
      slotAt: (slot) => container.peek(slots, 2 * slot, new Int32Array(2)),
      bytesOf(id) {
        const [start, end] = container.peek(offsets, id, new Int32Array(2));
        return bufferOver(container.peek(bytes, start, new Uint8Array(end - start)));
      },
    });
    return id >= 0;
  }

  /** Lets go of the excerpts. */
  retire(): void {
    this.#retire(0);
  }

  close(): Promise<void> {
    this.retire();
    return this.#container.close();
  }

  #retire(kept: number): void {
    for (const { graph } of this.#excerpts.splice(0, Math.max(0, this.#excerpts.length - kept)))
      graph.then(this.onRetire, () => {});
  }
}
