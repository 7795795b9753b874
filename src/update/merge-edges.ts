// Merges a graph's sorted edges with those of a patch, label by label. Only the new edges are sorted, and a label
// that the patch does not touch is copied as it is.
import type { SortedEdges } from '../graph/adjacency.ts';
import { byFallingCount, type LabelInfo } from '../graph/catalog.ts';
import { allocateEdges, shapeOf } from '../graph/edge-layout.ts';
import { offsetsOf } from '../graph/edge-list.ts';
import { checkSize } from '../graph/limits.ts';
import type { Heap } from '../kernels/heap.ts';
import { bucket, sorter } from '../kernels/sorting.ts';
import type { EdgePatch } from './edge-patch.ts';

export interface MergedEdges {
  edges: SortedEdges;
  /** The ordinary ones, and then those of literals. */
  labels: LabelInfo[];
  twinOf: Int32Array | null;
  /** The new id of each of the patch's edges, or -1. Null if no twin or property needs it. */
  finalIds: Int32Array | null;
  /** The new id of each label that the patch does not touch. */
  keptIds: Map<number, number>;
}

/** Edges sorted by `near` and then `far`, at the places from `low` up to `high`. */
interface Range {
  near: Int32Array;
  far: Int32Array;
  low: number;
  high: number;
}

/** What is needed to merge one direction of any label. */
interface Direction {
  isRemoved: Uint8Array;
  /** The new id of each vertex, if any has changed. The order of those that are left is the same. */
  vertexIds: Int32Array | null;
  /** Gets the new id of each edge: the base's by their places, and the patch's by `addedIds`. */
  finalIds: Int32Array | null;
  addedIds: Int32Array;
}

function mergeRanges(old: Range, added: Range, out: Range, direction: Direction): void {
  const { isRemoved, vertexIds, finalIds, addedIds } = direction;
  const { near: oldNear, far: oldFar } = old;
  const { near: addedNear, far: addedFar, high: addedEnd } = added;
  const { near: outNear, far: outFar } = out;
  let next = added.low;
  let place = out.low;
  for (let k = old.low; k <= old.high; k++) {
    const isPast = k === old.high;
    if (!isPast && isRemoved[k] === 1) continue;
    const near = isPast ? 2 ** 30 : vertexIds ? vertexIds[oldNear[k]] : oldNear[k];
    const far = isPast ? 0 : vertexIds ? vertexIds[oldFar[k]] : oldFar[k];
    for (; next < addedEnd && (addedNear[next] - near || addedFar[next] - far) < 0; next++) {
      if (finalIds) finalIds[addedIds[next]] = place;
      outNear[place] = addedNear[next];
      outFar[place++] = addedFar[next];
    }
    if (isPast) break;
    if (finalIds) finalIds[k] = place;
    outNear[place] = near;
    outFar[place++] = far;
  }
}

function copyRange(old: Range, out: Range, finalIds: Int32Array | null): void {
  out.near.set(old.near.subarray(old.low, old.high), out.low);
  out.far.set(old.far.subarray(old.low, old.high), out.low);
  if (finalIds) for (let k = old.low; k < old.high; k++) finalIds[k] = k - old.low + out.low;
}

function rangeOf(edges: SortedEdges, label: number, backward: boolean): Range {
  const { labelOffsets, sources, targets, reversed } = edges;
  const isKnown = label < labelOffsets.length - 1;
  const [low, high] = isKnown ? [labelOffsets[label], labelOffsets[label + 1]] : [0, 0];
  return backward
    ? { near: reversed.targets, far: reversed.sources, low, high }
    : { near: sources, far: targets, low, high };
}

/** `vertexIds` has the new id of each of the patch's vertices, and `keepsIds` whether the base's are as they were. */
export function mergeEdges(
  scratch: Heap,
  target: Heap,
  patch: EdgePatch,
  { vertexIds, keepsIds }: { vertexIds: Int32Array; keepsIds: boolean },
  hasProperties: boolean,
): MergedEdges {
  const { base, baseCount, added } = patch;
  // Those that were removed again go to a last bucket, which is never read.
  const keys = scratch.adopt(
    Int32Array.from(added.labels, (label) => (label < 0 ? patch.labels.length : label)),
  );
  const { offsets, items: addedIds } = bucket(scratch, keys, patch.labels.length + 1);
  const [sources, targets] = [added.sources, added.targets].map((ends) =>
    scratch.adopt(addedIds.map((k) => vertexIds[ends[k]])),
  );
  for (let k = 0; k < addedIds.length; k++) addedIds[k] += baseCount;

  const kept = patch.labels
    .map(({ name, literal, removed }, id) => {
      const more = offsets[id + 1] - offsets[id];
      const count = (base.catalog.labels[id]?.count ?? 0) - removed + more;
      return { id, name, literal, count, isTouched: removed + more > 0 };
    })
    .filter(({ count }) => count > 0)
    .sort((a, b) => Number(a.literal) - Number(b.literal) || byFallingCount(a, b));
  for (const ofLiterals of [false, true]) {
    const labels = kept.filter(({ literal }) => literal === ofLiterals);
    checkSize('labels', labels.length);
    checkSize(
      'edges',
      labels.reduce((sum, { count }) => sum + count, 0),
    );
  }

  const edges = allocateEdges(target, offsetsOf(kept));
  const hasTwins = base.data.twinOf !== null || added.twins.some((twin) => twin >= 0);
  const finalIds = hasTwins || hasProperties ? new Int32Array(baseCount + keys.length).fill(-1) : null;
  const sort = sorter(scratch, [scratch.like(keys), scratch.like(keys), scratch.like(keys)]);
  const shared = { vertexIds: keepsIds ? null : vertexIds, addedIds };
  kept.forEach(({ id, isTouched }, label) => {
    const [low, high] = [offsets[id], offsets[id + 1]];
    sort(targets, sources, addedIds, low, high);
    for (const backward of [false, true]) {
      const [near, far] = backward ? [targets, sources] : [sources, targets];
      sort(near, far, addedIds, low, high);
      const [old, out] = [rangeOf(base.data, id, backward), rangeOf(edges, label, backward)];
      const isRemoved = backward ? patch.isRemovedReversed : patch.isRemoved;
      const direction = { ...shared, isRemoved, finalIds: backward ? null : finalIds };
      if (keepsIds && !isTouched) copyRange(old, out, direction.finalIds);
      else mergeRanges(old, { near, far, low, high }, out, direction);
    }
  });

  const twinOf = hasTwins && finalIds ? mergeTwins(target, patch, finalIds, edges.sources.length) : null;
  const labels = kept.map(({ id, name, count, literal, isTouched }, label): LabelInfo => ({
    name,
    count,
    shape: isTouched ? shapeOf(target, edges, twinOf, label) : base.catalog.labels[id].shape,
    ...(literal && { literal }),
  }));
  const keptIds = new Map(kept.flatMap(({ id, isTouched }, label) => (isTouched ? [] : [[id, label]])));
  return {
    edges,
    labels,
    twinOf: labels.some(({ shape }) => shape?.twinned) ? twinOf : null,
    finalIds,
    keptIds,
  };
}

function mergeTwins(target: Heap, patch: EdgePatch, finalIds: Int32Array, count: number): Int32Array {
  const twinOf = target.ints(count).fill(-1);
  const carry = (twins: ArrayLike<number>, first: number): void => {
    for (let k = 0; k < twins.length; k++)
      if (twins[k] >= 0 && finalIds[first + k] >= 0) twinOf[finalIds[first + k]] = finalIds[twins[k]];
  };
  carry(patch.base.data.twinOf ?? [], 0);
  carry(patch.added.twins, patch.baseCount);
  return twinOf;
}
