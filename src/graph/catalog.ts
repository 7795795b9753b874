export interface NamedCount {
  name: string;
  count: number;
}

export type PropertyKind = 'number' | 'text' | 'boolean' | 'date';

/** One column of properties. A name whose values are of several kinds has one column for each. */
export interface PropertyInfo {
  name: string;
  kind: PropertyKind;
  /** How many vertices or edges have a value. */
  count: number;
  /** Whether any of them has more than one. */
  multiple: boolean;
}

/** The names and sizes in a graph: all that is needed to understand a query. A summary carries a copy. */
export interface Catalog {
  vertexCount: number;
  edgeCount: number;
  /** By falling edge count, ties by name. A label's id is its index. */
  labels: NamedCount[];
  types: NamedCount[];
  /** The combinations of types that vertices have, as indexes into `types`. The first is empty. */
  typeSets: number[][];
  vertexProperties: PropertyInfo[];
  edgeProperties: PropertyInfo[];
  /** RDF prefixes, each with its namespace. */
  prefixes: [string, string][];
}

/** Compares by code unit, whatever the locale. */
export function compareNames(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

export function byFallingCount(a: NamedCount, b: NamedCount): number {
  return b.count - a.count || compareNames(a.name, b.name);
}
