// A schema counted on the graph. These generators pause now and then, so that a server can let requests in.
import type { PropertyInfo } from '../../graph/catalog.ts';
import { decodeValue, type Column, type PropertyValue } from '../../graph/column.ts';
import type { Graph } from '../../graph/graph.ts';
import { firstWhere } from '../../kernels/sorting.ts';
import {
  COMMON_ONE_IN,
  commonAmong,
  commonestFirst,
  EdgeTally,
  typesOfSet,
  type Holders,
  type PropertyProfile,
  type SchemaEdge,
} from './profile.ts';

const BLOCK = 1 << 14;

function* inBlocks(low: number, high: number, visit: (place: number) => void): Generator<void, void> {
  for (let start = low; start < high; start += BLOCK) {
    for (let place = start; place < Math.min(high, start + BLOCK); place++) visit(place);
    yield;
  }
}

export function* edgesFromGraph(graph: Graph): Generator<void, SchemaEdge[]> {
  const { catalog } = graph;
  const { labelOffsets, sources, targets, typeSetOf } = graph.data;
  const width = catalog.typeSets.length;
  const edges: SchemaEdge[][] = [];
  for (const label of catalog.labels.keys()) {
    const bySets = new Map<number, number>();
    yield* inBlocks(labelOffsets[label], labelOffsets[label + 1], (edge) => {
      const key = typeSetOf[sources[edge]] * width + typeSetOf[targets[edge]];
      bySets.set(key, (bySets.get(key) ?? 0) + 1);
    });
    const tally = new EdgeTally(catalog, label);
    let done = 0;
    for (const [key, count] of bySets) {
      for (const source of typesOfSet(catalog, Math.floor(key / width)))
        for (const target of typesOfSet(catalog, key % width)) tally.add(source, target, count, true);
      if (++done % 1024 === 0) yield;
    }
    edges.push(tally.edges);
  }
  return edges.flat();
}

/**
 * A pass of Misra and Gries's method keeps every value that could be common, in bounded memory. A second pass counts
 * those. Only the entries from `low` up to `high` whose owner `isOwn` are read.
 */
function* profileOf(
  info: PropertyInfo,
  { owners, values, texts }: Column,
  [low, high]: [number, number],
  isOwn: (owner: number) => boolean,
): Generator<void, PropertyProfile[]> {
  const counters = new Map<number, number>();
  let [count, total, min, max, hasDropped] = [0, 0, Infinity, -Infinity, false];
  yield* inBlocks(low, high, (k) => {
    if (!isOwn(owners[k])) return;
    const value = values[k];
    total++;
    if (owners[k] !== owners[k - 1]) count++;
    if (value < min) min = value;
    if (value > max) max = value;
    const seen = counters.get(value);
    if (seen !== undefined || counters.size < COMMON_ONE_IN) return void counters.set(value, (seen ?? 0) + 1);
    hasDropped = true;
    counters.forEach((left, other) => (left > 1 ? counters.set(other, left - 1) : counters.delete(other)));
  });
  if (total === 0) return [];
  if (hasDropped) {
    for (const value of counters.keys()) counters.set(value, 0);
    yield* inBlocks(low, high, (k) => {
      const seen = counters.get(values[k]);
      if (seen !== undefined && isOwn(owners[k])) counters.set(values[k], seen + 1);
    });
  }
  const decode = (value: number): PropertyValue => decodeValue(info.kind, texts, value);
  const counts = [...counters].sort(([a], [b]) => a - b).map(([value, count]) => ({ value, count }));
  const common = commonAmong(counts, total).map((one) => ({ ...one, value: decode(one.value) }));
  return [{ info, count, min: decode(min), max: decode(max), common, exact: true }];
}

export function* propertiesFromGraph(graph: Graph, holders: Holders): Generator<void, PropertyProfile[]> {
  const { catalog } = graph;
  const { labelOffsets, typeSetOf, vertexColumns, edgeColumns } = graph.data;
  const profiles: PropertyProfile[] = [];
  if ('label' in holders) {
    for (const [index, column] of edgeColumns.entries()) {
      const startOf = (label: number): number =>
        firstWhere(0, column.owners.length, (k) => column.owners[k] >= labelOffsets[label]);
      const run: [number, number] = [startOf(holders.label), startOf(holders.label + 1)];
      profiles.push(...(yield* profileOf(catalog.edgeProperties[index], column, run, () => true)));
    }
  } else {
    const hasType = catalog.typeSets.map((_, set) => typesOfSet(catalog, set).includes(holders.type));
    const isOwn = (vertex: number): boolean => hasType[typeSetOf[vertex]];
    for (const [index, column] of vertexColumns.entries()) {
      const all: [number, number] = [0, column.owners.length];
      profiles.push(...(yield* profileOf(catalog.vertexProperties[index], column, all, isOwn)));
    }
  }
  return commonestFirst(profiles);
}
