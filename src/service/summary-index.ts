import { byFallingCount, type NamedCount } from '../graph/catalog.ts';
import type { SummaryData } from '../summary/data.ts';

export interface Hyperedge {
  source: number;
  target: number;
  label: number;
  weight: number;
  superedgeCount: number;
}

const indexes = new WeakMap<SummaryData, SummaryIndex>();

/** A summary in the orders that people browse it in. Each part is built when it is first asked for. */
export class SummaryIndex {
  readonly #data: SummaryData;
  #hyperedges?: Hyperedge[];
  readonly #ends: Partial<Record<'source' | 'target', Hyperedge[][]>> = {};
  #types?: Map<number, number>[];

  private constructor(data: SummaryData) {
    this.#data = data;
  }

  static of(data: SummaryData): SummaryIndex {
    let index = indexes.get(data);
    if (!index) indexes.set(data, (index = new SummaryIndex(data)));
    return index;
  }

  /** Heaviest first. */
  get hyperedges(): Hyperedge[] {
    const { offsets, froms, tos, weights, superedges } = this.#data.hyperedges;
    let label = 0;
    const hyperedgeAt = (weight: number, k: number): Hyperedge => {
      while (k >= offsets[label + 1]) label++;
      return { source: froms[k], target: tos[k], label, weight, superedgeCount: superedges[k] };
    };
    return (this.#hyperedges ??= Array.from(weights, hyperedgeAt).sort((a, b) => b.weight - a.weight));
  }

  /** The hyperedges that have this end at a hypernode, heaviest first. */
  hyperedgesAt(hypernode: number, end: 'source' | 'target'): Hyperedge[] {
    let lists = this.#ends[end];
    if (!lists) {
      lists = this.#ends[end] = Array.from(this.#data.hypernodes.vWeights, () => []);
      for (const hyperedge of this.hyperedges) lists[hyperedge[end]].push(hyperedge);
    }
    return lists[hypernode];
  }

  /** How many of a hypernode's vertices have each type, commonest first. */
  typesOf(hypernode: number): NamedCount[] {
    const { catalog, cells, hypernodes } = this.#data;
    if (!this.#types) {
      const tallies = (this.#types = Array.from(hypernodes.vWeights, () => new Map<number, number>()));
      const { offsets, groups, counts } = cells.types;
      catalog.typeSets.forEach((types, set) => {
        for (let k = offsets[set]; k < offsets[set + 1]; k++) {
          const tally = tallies[cells.hypernodeOf[groups[k]]];
          for (const type of types) tally.set(type, (tally.get(type) ?? 0) + counts[k]);
        }
      });
    }
    const named = [...this.#types[hypernode]].map(([type, count]) => ({
      name: catalog.types[type].name,
      count,
    }));
    return named.sort(byFallingCount);
  }
}
