// Merges a graph's sorted edges with those of a patch, label by label. Only the new edges are sorted. The
// runs between changes are copied whole, and so is a label that the patch does not touch.
import type { SortedEdges } from '../graph/adjacency.ts';
import { byFallingCount, type LabelInfo } from '../graph/catalog.ts';
import { allocateEdges, shapeOf } from '../graph/edge-layout.ts';
import { offsetsOf } from '../graph/edge-list.ts';
import { checkSize } from '../graph/limits.ts';
import type { Heap } from '../kernels/heap.ts';
import { bucket, firstWhere, sorter } from '../kernels/sorting.ts';
import type { EdgePatch } from './edge-patch.ts';

/** Up to so many edges are copied sooner one by one. */
const SHORT_RUN = 32;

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
  /** Gets the new id of each edge: the base's by their places, and the patch's by `addedIds`. */
  finalIds: Int32Array | null;
  addedIds: Int32Array;
}

/** The ends are the patch's vertices, whose order within a label is that of their new ids. */
function mergeRanges(
  old: Range,
  added: Range,
  out: Range,
  { isRemoved, finalIds, addedIds }: Direction,
): void {
  const removals = isRemoved.subarray(0, old.high);
  const removalFrom = (first: number): number => Math.min(removals.indexOf(1, first) >>> 0, old.high);
  let [from, place, removal] = [old.low, out.low, removalFrom(old.low)];
  const copyUpTo = (end: number): void => {
    while (from < end) {
      const stop = Math.min(end, removal);
      if (stop - from > SHORT_RUN) {
        out.near.set(old.near.subarray(from, stop), place);
        out.far.set(old.far.subarray(from, stop), place);
      } else {
        for (let k = from; k < stop; k++) {
          out.near[place + k - from] = old.near[k];
          out.far[place + k - from] = old.far[k];
        }
      }
      if (finalIds) for (let k = from, shift = place - from; k < stop; k++) finalIds[k] = k + shift;
      place += stop - from;
      from = stop;
      if (from === removal && from < old.high) removal = removalFrom(++from);
    }
  };
  for (let next = added.low, end = old.low; next < added.high; next++) {
    const [near, far] = [added.near[next], added.far[next]];
    copyUpTo((end = firstWhere(end, old.high, (k) => (old.near[k] - near || old.far[k] - far) > 0)));
    if (finalIds) finalIds[addedIds[next]] = place;
    out.near[place] = near;
    out.far[place++] = far;
  }
  copyUpTo(old.high);
}

function renumber(ends: Int32Array, vertexIds: Int32Array, low: number, high: number): void {
  for (let k = low; k < high; k++) ends[k] = vertexIds[ends[k]];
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
    scratch.adopt(addedIds.map((k) => ends[k])),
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
  const areSame =
    keepsIds &&
    vertexIds
      .subarray(base.catalog.vertexCount)
      .every((id, k) => id < 0 || id === base.catalog.vertexCount + k);
  kept.forEach(({ id }, label) => {
    const [low, high] = [offsets[id], offsets[id + 1]];
    sort(targets, sources, addedIds, low, high);
    for (const backward of [false, true]) {
      const [near, far] = backward ? [targets, sources] : [sources, targets];
      sort(near, far, addedIds, low, high);
      const [old, out] = [rangeOf(base.data, id, backward), rangeOf(edges, label, backward)];
      const isRemoved = backward ? patch.isRemovedReversed : patch.isRemoved;
      mergeRanges(old, { near, far, low, high }, out, {
        isRemoved,
        addedIds,
        finalIds: backward ? null : finalIds,
      });
      if (!areSame) for (const ends of [out.near, out.far]) renumber(ends, vertexIds, out.low, out.high);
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
