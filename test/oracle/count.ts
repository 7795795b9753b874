// The plain, slow counter: every path is a matrix over the vertices. It shares no code with src/.
import type { PlainGraph, Properties, Value } from './plain-graph.ts';

export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';

/** A `property` of null is the vertex's key. */
export type Test =
  | { op: Comparison; property: string | null; value: Value }
  | { op: 'in'; property: string | null; values: Value[] }
  | { op: 'between'; property: string; low: Value; high: Value }
  | { op: 'null'; property: string }
  | { op: 'not'; test: Test }
  | { op: 'and' | 'or'; tests: Test[] };

/** A vertex passes if it has any of `types` and meets `where`. */
export interface Place {
  types?: string[];
  where?: Test;
}

export type Path =
  | { op: 'label'; label: string }
  | { op: 'except'; labels: string[] }
  | { op: 'filtered'; labels: string[]; where: Test }
  | { op: 'inverse'; path: Path }
  | { op: 'sequence' | 'either'; paths: Path[] }
  | { op: 'repeat'; path: Path; min: number; max: number }
  | { op: 'macro'; chain: Chain };

/** `hops[i]` joins `places[i]` to `places[i + 1]`. */
export interface Chain {
  places: Place[];
  hops: Path[];
}

export interface Query extends Chain {
  /** The last place is the same vertex as the first. */
  closed?: boolean;
  /** Count the distinct vertices at one place, or the distinct pairs at two. */
  distinct?: number[];
  groupBy?: { place: number; by: 'key' | 'type' | { property: string } };
}

/** One map a row, from column to a positive entry. */
export type Matrix = Map<number, number>[];

const add = (row: Map<number, number>, column: number, amount: number) =>
  row.set(column, (row.get(column) ?? 0) + amount);

const diagonal = (graph: PlainGraph, keep: (vertex: number) => boolean): Matrix =>
  graph.vertices.map((_, v) => new Map(keep(v) ? [[v, 1]] : []));

function product(left: Matrix, right: Matrix): Matrix {
  return left.map((row) => {
    const result = new Map<number, number>();
    for (const [middle, a] of row) for (const [column, b] of right[middle]) add(result, column, a * b);
    return result;
  });
}

function sum(left: Matrix, right: Matrix): Matrix {
  return left.map((row, v) => {
    const result = new Map(row);
    for (const [column, entry] of right[v]) add(result, column, entry);
    return result;
  });
}

function transpose(matrix: Matrix): Matrix {
  const result: Matrix = matrix.map(() => new Map());
  matrix.forEach((row, v) => row.forEach((entry, column) => result[column].set(v, entry)));
  return result;
}

function repeat(step: Matrix, min: number, max: number): Matrix {
  return step.map((_, start) => {
    const next = (from: Set<number>) => new Set([...from].flatMap((v) => [...step[v].keys()]));
    let level = new Set([start]);
    for (let length = 0; length < min; length++) level = next(level);
    const reached = new Map([...level].map((v) => [v, 1]));
    for (let length = min; length < max && level.size > 0; length++) {
      level = new Set([...next(level)].filter((v) => !reached.has(v)));
      for (const v of level) reached.set(v, 1);
    }
    return reached;
  });
}

const kindOf = (value: Value) => (value instanceof Date ? 'date' : typeof value);

function compare(left: Value, op: Comparison, right: Value): boolean {
  const [a, b] = [left.valueOf(), right.valueOf()];
  return { '=': a === b, '<>': a !== b, '<': a < b, '<=': a <= b, '>': a > b, '>=': a >= b }[op];
}

/** True, false, or null for unknown. */
function holds(test: Test, properties: Properties, key = ''): boolean | null {
  const any = (property: string | null, like: Value, passes: (value: Value) => boolean) => {
    const values = property === null ? [key] : (properties[property] ?? []);
    const comparable = values.filter((value) => kindOf(value) === kindOf(like));
    return comparable.length === 0 ? null : comparable.some(passes);
  };
  switch (test.op) {
    case 'null':
      return !properties[test.property]?.length;
    case 'in':
      return any(test.property, test.values[0], (v) => test.values.some((w) => compare(v, '=', w)));
    case 'between':
      return (
        any(test.property, test.low, (v) => compare(v, '>=', test.low)) &&
        any(test.property, test.high, (v) => compare(v, '<=', test.high))
      );
    case 'not': {
      const inner = holds(test.test, properties, key);
      return inner === null ? null : !inner;
    }
    case 'and':
    case 'or': {
      const parts = test.tests.map((part) => holds(part, properties, key));
      const decisive = test.op === 'or';
      return parts.includes(decisive) ? decisive : parts.includes(null) ? null : !decisive;
    }
    default:
      return any(test.property, test.value, (v) => compare(v, test.op, test.value));
  }
}

function placeMatrix(graph: PlainGraph, { types, where }: Place): Matrix {
  return diagonal(graph, (v) => {
    const vertex = graph.vertices[v];
    if (types && !types.some((type) => vertex.types.includes(type))) return false;
    return !where || holds(where, vertex.properties, vertex.key) === true;
  });
}

function adjacency(graph: PlainGraph, keep: (edge: PlainGraph['edges'][number]) => boolean): Matrix {
  const matrix = diagonal(graph, () => false);
  for (const edge of graph.edges) if (keep(edge)) add(matrix[edge.source], edge.target, 1);
  return matrix;
}

export function matrixOf(graph: PlainGraph, path: Path): Matrix {
  switch (path.op) {
    case 'label':
      return adjacency(graph, ({ label }) => label === path.label);
    case 'except':
      return adjacency(graph, ({ label }) => !path.labels.includes(label));
    case 'filtered':
      return adjacency(
        graph,
        ({ label, properties }) => path.labels.includes(label) && holds(path.where, properties) === true,
      );
    case 'inverse':
      return transpose(matrixOf(graph, path.path));
    case 'sequence':
      return path.paths.map((part) => matrixOf(graph, part)).reduce(product);
    case 'either':
      return path.paths.map((part) => matrixOf(graph, part)).reduce(sum);
    case 'repeat':
      return repeat(matrixOf(graph, path.path), path.min, path.max);
    case 'macro':
      return factorsOf(graph, path.chain).reduce(product);
  }
}

/** Place, hop, place, and so on. */
function factorsOf(graph: PlainGraph, { places, hops }: Chain): Matrix[] {
  return places.flatMap((place, i) => [
    placeMatrix(graph, place),
    ...hops.slice(i, i + 1).map((hop) => matrixOf(graph, hop)),
  ]);
}

/** For each place, the vertices it may take, if not all. */
export type Allowed = (place: number, vertex: number) => boolean;

export function countOf(graph: PlainGraph, query: Query, allowed: Allowed = () => true): number {
  const factors = factorsOf(graph, query).map((factor, i) =>
    i % 2 === 1
      ? factor
      : product(
          factor,
          diagonal(graph, (v) => allowed(i / 2, v)),
        ),
  );
  const between = (from: number, to: number) => factors.slice(2 * from, 2 * to + 1).reduce(product);
  const last = query.hops.length;
  const entries = (matrix: Matrix) => matrix.flatMap((row, v) => [...row].map(([w, n]) => ({ v, w, n })));
  if (!query.distinct) {
    return entries(between(0, last)).reduce((all, { v, w, n }) => all + (query.closed && v !== w ? 0 : n), 0);
  }
  const [from, to] = [Math.min(...query.distinct), Math.max(...query.distinct)];
  const [starts, ends] = [transpose(between(0, from)), between(to, last)];
  return entries(between(from, to)).filter(({ v, w }) =>
    query.closed ? [...starts[v].keys()].some((s) => ends[w].has(s)) : starts[v].size > 0 && ends[w].size > 0,
  ).length;
}

/** The count of each group that has a match. A vertex is in the group of each of its values, or in null's. */
export function groupsOf(graph: PlainGraph, query: Query, allowed: Allowed = () => true) {
  const { place, by } = query.groupBy!;
  const keys = graph.vertices.map((vertex): (Value | null)[] => {
    const values =
      by === 'key' ? [vertex.key] : by === 'type' ? vertex.types : (vertex.properties[by.property] ?? []);
    return values.length > 0
      ? values.map((value) => (value instanceof Date ? value.toISOString() : value))
      : [null];
  });
  const counts = [...new Set(keys.flat())].map((key) => {
    const inGroup: Allowed = (at, v) => allowed(at, v) && (at !== place || keys[v].includes(key));
    return [key, countOf(graph, query, inGroup)] as const;
  });
  return new Map(counts.filter(([, count]) => count > 0));
}
