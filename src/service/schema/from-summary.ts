// A schema from a summary's cells. Where a cell mixes types, its edges and values are shared out in proportion.
import { decodeValue, type PropertyValue } from '../../graph/column.ts';
import type { PropertyInfo } from '../../graph/catalog.ts';
import type { Histogram, SummaryData } from '../../summary/data.ts';
import {
  commonAmong,
  commonestFirst,
  EdgeTally,
  typesOfSet,
  type Holders,
  type PropertyProfile,
  type SchemaEdge,
} from './profile.ts';

/** A cell that mixes more types than this gives its edges to the commonest alone. */
const TYPES_PER_CELL = 32;

/** For each cell, the share of its vertices that has each type. */
export function typeSharesOf({ catalog, cells }: SummaryData): Map<number, number>[] {
  const shares = Array.from(cells.sizes, () => new Map<number, number>());
  const { offsets, groups, counts } = cells.types;
  for (const set of catalog.typeSets.keys()) {
    for (let k = offsets[set]; k < offsets[set + 1]; k++) {
      const tally = shares[groups[k]];
      for (const type of typesOfSet(catalog, set)) tally.set(type, (tally.get(type) ?? 0) + counts[k]);
    }
  }
  shares.forEach((tally, cell) => tally.forEach((count, type) => tally.set(type, count / cells.sizes[cell])));
  return shares;
}

/** Whether no cell mixes types, so that the summary's edge counts are exact. */
export function keepsTypesApart(data: SummaryData): boolean {
  return typeSharesOf(data).every((shares) => shares.size <= TYPES_PER_CELL && [...shares.values()].every((share) => share === 1));
}

/** It pauses after each label. */
export function* edgesFromSummary(data: SummaryData): Generator<void, SchemaEdge[]> {
  const { offsets, froms, tos, weights } = data.cells.links;
  const shares = typeSharesOf(data).map((all) => [...all].sort((a, b) => b[1] - a[1]));
  const cut = new Set(shares.flatMap((all) => all.splice(TYPES_PER_CELL).map(([type]) => type)));
  const edges: SchemaEdge[][] = [];
  for (const label of data.catalog.labels.keys()) {
    const tally = new EdgeTally(data.catalog, label);
    for (let k = offsets[label]; k < offsets[label + 1]; k++) {
      for (const [source, from] of shares[froms[k]])
        for (const [target, to] of shares[tos[k]])
          tally.add(source, target, weights[k] * from * to, from === 1 && to === 1 && !cut.has(source) && !cut.has(target));
    }
    edges.push(
      tally.edges.filter(({ count }) => count >= 0.5).map((one) => ({ ...one, count: Math.round(one.count) })),
    );
    yield;
  }
  return edges.flat();
}

function profileOf(
  info: PropertyInfo,
  { lows, highs, offsets, groups, counts }: Histogram,
  shareOf: (group: number) => number,
): PropertyProfile[] {
  const valueOf = (scalar: string | number): PropertyValue =>
    typeof scalar === 'string' ? scalar.replaceAll('\u{10FFFF}', '') : decodeValue(info.kind, null, scalar);
  let exact = !info.multiple;
  const buckets = lows.flatMap((low, bucket) => {
    let count = 0;
    for (let k = offsets[bucket]; k < offsets[bucket + 1]; k++) {
      const share = shareOf(groups[k]);
      count += share * counts[k];
      exact &&= share === 0 || (share === 1 && low === highs[bucket]);
    }
    return count > 0 ? { low, high: highs[bucket], count } : [];
  });
  const total = buckets.reduce((sum, { count }) => sum + count, 0);
  if (total < 0.5) return [];
  const singles = buckets
    .filter(({ low, high }) => low === high)
    .map(({ low, count }) => ({ value: valueOf(low), count: Math.round(count) }));
  const [min, max] = [buckets[0].low, buckets[buckets.length - 1].high].map(valueOf);
  const count = Math.min(info.count, Math.round(total));
  return [{ info, count, min, max, common: commonAmong(singles, total), exact }];
}

export function propertiesFromSummary(data: SummaryData, holders: Holders): PropertyProfile[] {
  const { catalog, cells, edgeProperties } = data;
  if ('label' in holders) {
    const isOwn = (label: number): number => Number(label === holders.label);
    return commonestFirst(edgeProperties.flatMap((one, i) => profileOf(catalog.edgeProperties[i], one, isOwn)));
  }
  const shares = typeSharesOf(data);
  const shareOf = (cell: number): number => shares[cell].get(holders.type) ?? 0;
  return commonestFirst(
    cells.properties.flatMap((one, i) => profileOf(catalog.vertexProperties[i], one, shareOf)),
  );
}
