import type { Draw } from './draw.ts';

/** The values of some of a file's property columns. */
export type Properties = Record<string, (index: number) => string | number | boolean>;

/** The vertices of one type. Those of the type Person have the keys person0, person1 and so on. */
export interface Population {
  type: string;
  size: number;
  properties?: Properties;
}

/** Edges with one label from one population to another. */
export interface Relation {
  label: string;
  from: Population;
  to: Population;
  /** One edge from each source, or this weight in the split of the edges that remain. */
  amount: 'one each' | number;
  /** The sources, if not the whole population. The end is left out. */
  sources?: [start: number, end: number];
  target: (source: number) => number;
  /** Each is given the index of the source. */
  properties?: Properties;
}

interface Blueprint {
  populations: Population[];
  relations: Relation[];
}

/** Lays out one kind of graph, in proportion to its number of edges. */
export type Design = (edges: number, draw: Draw) => Blueprint;

export function population(type: string, size: number, properties?: Properties): Population {
  return { type, size: Math.max(2, Math.round(size)), properties };
}

/** Makes relations that choose a target in one way, from the source and the size of the target's population. */
export function relate(
  choose: (source: number, size: number) => number,
): (from: Population, label: string, to: Population, amount: Relation['amount']) => Relation {
  return (from, label, to, amount) => ({
    from,
    label,
    to,
    amount,
    target: (source) => choose(source, to.size),
  });
}
