// Rough sizes and costs, from the catalog alone. They choose among plans, and never change an answer.
import type { Catalog } from '../graph/catalog.ts';
import { fixedKeys } from '../query/conditions.ts';
import { isNullable } from '../query/path.ts';
import type { Condition, Path } from '../query/tree.ts';
import { partsOfWeight, type Route, type Total, type Weight } from './plan.ts';

/** A call out of the kernel costs about as much as visiting this many edges. */
export const HOST_COST = 25;
/** A closure makes about this many passes over its edges. */
const CLOSURE_PASSES = 45;
/** How many rows a table is taken to have. */
export const TABLE_ROWS = 100;

export interface PathSize {
  /** Its matches from one vertex that has any. */
  fan: number;
  /** The vertices that it starts at, and ends at. */
  starts: number;
  ends: number;
  /** The work of multiplying a dense vector by it. */
  work: number;
}

/** With `isTurned`, the size of its inverse. */
export function sizeOfPath(path: Path, catalog: Catalog, isTurned = false): PathSize {
  const all = catalog.vertexCount;
  switch (path.kind) {
    case 'edge': {
      const backward = path.backward !== isTurned;
      const isLoop = path.filter?.kind === 'loop' && !path.filter.negated;
      if (path.labels.length === 1) return sizeOfLabel(catalog.labels[path.labels[0]], backward, isLoop, all);
      return added(
        path.labels.map((label) => sizeOfLabel(catalog.labels[label], backward, isLoop, all)),
        all,
      );
    }
    case 'test': {
      const size = sizeOfCondition(path.filter, catalog);
      return { fan: 1, starts: size, ends: size, work: all };
    }
    case 'choice':
      return added(
        path.parts.map((part) => sizeOfPath(part, catalog, isTurned)),
        all,
      );
    case 'sequence': {
      const size = { fan: 1, starts: all, ends: all, work: 0 };
      const { parts } = path;
      for (let i = 0; i < parts.length; i++) {
        const part = sizeOfPath(parts[isTurned ? parts.length - 1 - i : i], catalog, isTurned);
        if (i === 0) size.starts = part.starts;
        size.ends = part.ends;
        size.fan = Math.min(size.fan * part.fan, 1e15);
        size.work += part.work + all / 4;
      }
      return size;
    }
    case 'repeat': {
      const body = sizeOfPath(path.path, catalog, isTurned);
      const fan = Math.min(
        body.ends + 1,
        path.max === Infinity ? 4 * body.fan ** 6 : path.max * body.fan ** path.max,
      );
      const work = body.work * Math.min(CLOSURE_PASSES, 4 * path.max ** 2);
      return isNullable(path)
        ? { fan, starts: all, ends: all, work }
        : { fan, starts: body.starts, ends: body.ends, work };
    }
  }
}

function sizeOfLabel(
  { count, shape }: Catalog['labels'][number],
  backward: boolean,
  isLoop: boolean,
  all: number,
): PathSize {
  if (!shape)
    return {
      fan: count / Math.max(Math.min(count, all), 1),
      starts: Math.min(count, all),
      ends: Math.min(count, all),
      work: count,
    };
  if (isLoop)
    return {
      fan: Math.sign(shape.loops),
      starts: Math.min(shape.loops, all),
      ends: Math.min(shape.loops, all),
      work: count / 8,
    };
  const starts = backward ? shape.targets : shape.sources;
  // Between the mean degree and that of a vertex reached by an edge, which favours the large ones.
  const fan = Math.sqrt((backward ? shape.squaresIn : shape.squaresOut) / Math.max(starts, 1));
  return { fan, starts, ends: backward ? shape.sources : shape.targets, work: count };
}

function added(parts: PathSize[], all: number): PathSize {
  const sum = { fan: 0, starts: 0, ends: 0, work: 0 };
  for (const { fan, starts, ends, work } of parts) {
    sum.fan += fan * starts;
    sum.starts = Math.min(all, sum.starts + starts);
    sum.ends = Math.min(all, sum.ends + ends);
    sum.work += work;
  }
  sum.fan /= Math.max(sum.starts, 1);
  return sum;
}

/** The vertices that pass. */
export function sizeOfCondition(condition: Condition, catalog: Catalog): number {
  const all = catalog.vertexCount;
  const keys = fixedKeys(condition);
  if (keys) return keys.length;
  switch (condition.kind) {
    case 'all':
      return Math.min(all, ...condition.parts.map((part) => sizeOfCondition(part, catalog)));
    case 'any':
      return Math.min(
        all,
        condition.parts.reduce((sum, part) => sum + sizeOfCondition(part, catalog), 0),
      );
    case 'types': {
      const sizeOfSet = (set: number): number =>
        Math.min(all, ...catalog.typeSets[set].map((type) => catalog.types[type].count));
      return Math.min(
        all,
        condition.sets.slice(0, 64).reduce((sum, set) => sum + sizeOfSet(set), 0),
      );
    }
    case 'values': {
      const isPoints = condition.ranges.every(({ low, high }) => low && high && low.value === high.value);
      const holders = catalog.vertexProperties[condition.column]?.count ?? all;
      return isPoints ? Math.min(holders, condition.ranges.length * Math.sqrt(holders)) : holders / 2;
    }
    default:
      return all;
  }
}

const weightSizes = new WeakMap<Weight, number>();

/** The vertices at which it is not zero. */
export function sizeOfWeight(weight: Weight, catalog: Catalog): number {
  if (weight.kind === 'product' && weight.parts.length === 0) return catalog.vertexCount;
  let size = weightSizes.get(weight);
  if (size === undefined)
    weightSizes.set(weight, (size = Math.min(catalog.vertexCount, supportOf(weight, catalog))));
  return size;
}

function supportOf(weight: Weight, catalog: Catalog): number {
  switch (weight.kind) {
    case 'product':
      return weight.parts.reduce((least, part) => Math.min(least, sizeOfWeight(part, catalog)), Infinity);
    case 'sum':
      return weight.terms.reduce((sum, { sign, of }) => sum + (sign > 0 ? sizeOfWeight(of, catalog) : 0), 0);
    case 'clamp':
      return weight.clamp === 'exists' ? sizeOfWeight(weight.of, catalog) : Infinity;
    case 'test':
      return sizeOfCondition(weight.condition, catalog);
    case 'among':
      return weight.vertices.length;
    case 'column':
      return Array.isArray(weight.table)
        ? weight.table.length
        : Math.min(weight.table.limit, catalog.vertexCount / 4);
    case 'branch': {
      const back = sizeOfPath(weight.path, catalog, true);
      return Math.min(back.ends, sizeOfWeight(weight.weight, catalog) * back.fan);
    }
    case 'cycles':
      return sizeOfPath(weight.path, catalog).starts;
    case 'walks':
    case 'constant':
      return Infinity;
    case 'search':
      return weight.isRooted ? startsOfCore(weight, catalog) : weight.cost;
  }
}

function startsOfCore({ core, variable }: Weight & { kind: 'search' }, catalog: Catalog): number {
  let least = Infinity;
  for (const factor of core) {
    if (factor.kind !== 'atom') continue;
    if (factor.from === variable) least = Math.min(least, sizeOfPath(factor.path, catalog).starts);
    if (factor.to === variable) least = Math.min(least, sizeOfPath(factor.path, catalog).ends);
  }
  return least;
}

/** The work of finding the weight at about `size` vertices. */
export function costOfWeight(weight: Weight, size: number, catalog: Catalog): number {
  switch (weight.kind) {
    case 'product': {
      const least = Math.min(size, sizeOfWeight(weight, catalog));
      return weight.parts.reduce(
        (sum, part) =>
          sum + costOfWeight(part, part.kind === 'search' || isAnchored(weight) ? least : size, catalog),
        0,
      );
    }
    case 'sum':
      return weight.terms.reduce((sum, { of }) => sum + size + costOfWeight(of, size, catalog), 0);
    case 'clamp':
      return costOfWeight(weight.of, size, catalog);
    case 'branch': {
      const { fan, ends, work } = sizeOfPath(weight.path, catalog);
      const reached = Math.min(size * fan, ends);
      return (
        Math.min(3 * size * fan, work + catalog.vertexCount / 4) +
        costOfWeight(weight.weight, reached, catalog)
      );
    }
    case 'walks':
      return (
        4 * sizeOfPath(weight.step, catalog).work + costOfWeight(weight.weight, catalog.vertexCount, catalog)
      );
    case 'constant':
      return costOfTotal(weight.total, catalog);
    case 'cycles':
      return sizeOfPath(weight.path, catalog).work / 4;
    case 'search':
      return weight.isRooted
        ? size +
            Math.min(size, sizeOfWeight(weight, catalog)) * weight.cost +
            costOfPendants(weight.core, size * weight.cost, catalog)
        : weight.cost;
    default:
      return Math.min(size, sizeOfWeight(weight, catalog) * 8);
  }
}

function costOfPendants(
  core: Extract<Total, { kind: 'search' }>['core'],
  visits: number,
  catalog: Catalog,
): number {
  const size = Math.min(visits, catalog.vertexCount);
  return core.reduce(
    (sum, factor) => sum + (factor.kind === 'weight' ? costOfWeight(factor.weight, size, catalog) : 0),
    0,
  );
}

/** The most work, in edges, of one hop or test of a weight. Infinity unless it is a tree of single hops. */
export function costliestHopOf(weight: Weight, catalog: Catalog): number {
  switch (weight.kind) {
    case 'test':
      return catalog.vertexCount / 8;
    case 'clamp':
      return costliestHopOf(weight.of, catalog);
    case 'product':
      return weight.parts.reduce((most, part) => Math.max(most, costliestHopOf(part, catalog)), 0);
    case 'branch': {
      if (weight.path.kind !== 'edge') return Infinity;
      const { starts, work } = sizeOfPath(weight.path, catalog);
      const isLeaf = partsOfWeight(weight.weight).length === 0 && !weight.path.filter;
      return isLeaf ? starts / 8 : Math.max(work, costliestHopOf(weight.weight, catalog));
    }
    default:
      return Infinity;
  }
}

export function costOfTotal(total: Total, catalog: Catalog): number {
  switch (total.kind) {
    case 'product':
      return total.parts.reduce((sum, part) => sum + costOfTotal(part, catalog), 0);
    case 'sum':
      return total.terms.reduce((sum, { of }) => sum + costOfTotal(of, catalog), 0);
    case 'clamp':
      return costOfTotal(total.of, catalog);
    case 'vertices':
      return costOfWeight(
        total.weight,
        isAnchored(total.weight) ? sizeOfWeight(total.weight, catalog) : catalog.vertexCount,
        catalog,
      );
    case 'search':
      return total.cost + costOfPendants(total.core, total.cost, catalog);
  }
}

/** Whether it can be worked out from a few fixed vertices, with no pass over all of them. */
export function isAnchored(weight: Weight): boolean {
  switch (weight.kind) {
    case 'product':
      return weight.parts.some(isAnchored);
    case 'sum':
      return weight.terms.every(({ of }) => isAnchored(of));
    case 'clamp':
      return weight.clamp === 'exists' && isAnchored(weight.of);
    case 'test':
      return fixedKeys(weight.condition) !== null;
    case 'branch':
    case 'walks':
      return isAnchored(weight.weight);
    case 'search':
      return !weight.isRooted;
    default:
      return weight.kind === 'among' || weight.kind === 'column';
  }
}

/** From one vertex: how many others a route leads to, out of how many, and the work of finding them. */
export function sizeOfRoute(route: Route, catalog: Catalog): { fan: number; ends: number; work: number } {
  let fan = 1;
  let ends = catalog.vertexCount;
  let work = 0;
  for (const leg of route) {
    if (leg.kind === 'weight') fan *= Math.min(1, sizeOfWeight(leg.weight, catalog) / Math.max(ends, 1));
    else {
      const size = sizeOfPath(leg, catalog);
      work += fan * size.fan * (leg.kind === 'repeat' && leg.max > 1 ? 4 : 1);
      ends = size.ends;
      fan = Math.min(fan * size.fan, ends);
    }
  }
  return { fan, ends, work };
}
