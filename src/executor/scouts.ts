// Works out which runs of edges the steps of a search will read from each variable (see assembly/scout.ts).
import { packAdjacency } from '../graph/adjacency.ts';
import { packRecords, type Field } from '../kernels/records.ts';
import type { Edge } from '../query/tree.ts';
import type { Execution } from './execution.ts';
import type { Address, StepRecord } from './records.ts';

/** As in assembly/scout.ts. */
const BATCH = 64;
const MAX_STAGES = 8;
/** The index and edges of a label with fewer stay in the cache. */
const CACHED_EDGES = 1 << 16;

/** Edges that are read from the variable in `source`, perhaps to bind the one in `target`. */
interface Read {
  edge: Edge;
  source: Address;
  target?: Address;
}

export class Scouts {
  readonly #execution: Execution;
  /** By the address of a step or a route: its reads, and those of all that runs after it. */
  readonly #reads = new Map<Field | undefined, Read[]>();

  constructor(execution: Execution) {
    this.#execution = execution;
  }

  noteHop(route: Address, source: Address, edges: Edge[]): void {
    this.#reads.set(
      route,
      edges.map((edge) => ({ edge, source })),
    );
  }

  /** A record that runs others. */
  noteParts(record: Address, parts: (Field | undefined)[]): void {
    this.#reads.set(
      record,
      parts.flatMap((part) => this.#readsOf(part)),
    );
  }

  noteStep(address: Address, { guards = [], routeCount, slot, data, body, next }: StepRecord): void {
    const own = guards.flatMap((guard, i) =>
      this.#readsOf(guard.data).map((read) =>
        i === 0 && routeCount === 1 ? { target: slot, ...read } : read,
      ),
    );
    this.#reads.set(address, [...own, ...[data, body, next].flatMap((part) => this.#readsOf(part))]);
  }

  /** For a variable that is bound just before `next` runs. Null if it would read nothing. */
  pack(slot: Address, next: Address | null): Address | null {
    const { heap, graph } = this.#execution;
    const stageOf = new Map([[slot.byteOffset, 0]]);
    const stages = new Map<string, Field[]>();
    for (const { edge, source, target } of this.#readsOf(next)) {
      const parent = stageOf.get(source.byteOffset);
      if (parent === undefined) continue;
      for (const label of edge.labels) {
        const { count, shape } = graph.catalog.labels[label];
        const adjacency = graph.adjacency(label, edge.backward);
        const key = [parent, label, edge.backward].join();
        if (count < CACHED_EDGES || adjacency.shift > 0 || stages.size === MAX_STAGES || stages.has(key))
          continue;
        stages.set(key, [packAdjacency(heap, adjacency), parent]);
        // Where a vertex has one neighbour at most, the first says where the search goes.
        if (target && shape?.[edge.backward ? 'maxIn' : 'maxOut'] === 1 && !stageOf.has(target.byteOffset))
          stageOf.set(target.byteOffset, stages.size);
      }
    }
    if (stages.size === 0) return null;
    return packRecords(heap, [
      [packRecords(heap, [...stages.values()]), stages.size, heap.ints((stages.size + 1) * BATCH)],
    ]);
  }

  #readsOf(record: Field | undefined): Read[] {
    return this.#reads.get(record)?.slice(0, 4 * MAX_STAGES) ?? [];
  }
}
