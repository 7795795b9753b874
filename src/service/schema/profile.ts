// What a graph's schema is made of, whether it was counted on the graph or read from a summary.
import type { Catalog, PropertyInfo } from '../../graph/catalog.ts';
import { compareNames } from '../../graph/catalog.ts';
import type { PropertyValue } from '../../graph/column.ts';

/** Stands for the type of the vertices that have none. */
export const UNTYPED = -1;
export const MAX_COMMON_VALUES = 20;
/** A value is common if it comes twice or more, and is more than one in so many. */
export const COMMON_ONE_IN = 1000;

export interface SchemaEdge {
  sourceType: number;
  label: number;
  targetType: number;
  count: number;
  exact: boolean;
}

export interface ValueCount {
  value: PropertyValue;
  count: number;
}

/** One column's values, among the vertices of a type or the edges of a label. */
export interface PropertyProfile {
  info: PropertyInfo;
  count: number;
  min: PropertyValue;
  max: PropertyValue;
  common: ValueCount[];
  exact: boolean;
}

/** Whose properties are wanted. */
export type Holders = { type: number } | { label: number };

export function typesOfSet({ typeSets }: Catalog, set: number): number[] {
  return typeSets[set].length > 0 ? typeSets[set] : [UNTYPED];
}

/** `counts` are in ascending order of value, which settles ties. */
export function commonAmong<T extends { count: number }>(counts: T[], total: number): T[] {
  return counts
    .filter(({ count }) => count >= 2 && count * COMMON_ONE_IN > total)
    .sort((a, b) => b.count - a.count)
    .slice(0, MAX_COMMON_VALUES);
}

export function commonestFirst(profiles: PropertyProfile[]): PropertyProfile[] {
  return profiles.sort((a, b) => b.count - a.count || compareNames(a.info.name, b.info.name));
}

/** Adds up the edges of one label by the types at their ends. */
export class EdgeTally {
  readonly #edges = new Map<number, SchemaEdge>();
  readonly #label: number;
  readonly #width: number;

  constructor({ types }: Catalog, label: number) {
    this.#label = label;
    this.#width = types.length + 1;
  }

  add(sourceType: number, targetType: number, count: number, exact: boolean): void {
    const key = (sourceType + 1) * this.#width + targetType + 1;
    const edge = this.#edges.get(key);
    if (!edge) return void this.#edges.set(key, { sourceType, label: this.#label, targetType, count, exact });
    edge.count += count;
    edge.exact &&= exact;
  }

  get edges(): SchemaEdge[] {
    return [...this.#edges.values()];
  }
}
