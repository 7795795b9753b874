// Sorts edges by label and ends, wherever their arrays lie. One pass deals them into pieces, by label and the high
// bits of the near end. Each piece is then small enough to be sorted by a kernel, in the processor's cache.
import type { Heap } from '../kernels/heap.ts';
import { sorter } from '../kernels/sorting.ts';

const PIECE_EDGES = 1 << 15;

export type LabelIds = Uint8Array | Int32Array;

export interface Ends {
  near: Int32Array;
  far: Int32Array;
}

export interface EdgeSort {
  from: Ends;
  to: Ends;
  labelOf: LabelIds;
  /** The labels in the order wanted, with their numbers of edges. */
  labels: { id: number; count: number }[];
  vertexCount: number;
  /** Whether the edges of each near end come in order of their far ends already. */
  isFarSorted: boolean;
  /** Gets the place that each edge had. */
  order: Int32Array | null;
}

/** What `measureRuns` in assembly/edge-order.ts finds in one label. */
export interface Runs {
  loops: number;
  parallels: number;
  ends: number;
  most: number;
  squares: number;
}

/** An edge's piece is `firsts[label] + (near >> shifts[label])`. */
interface Pieces {
  firsts: Int32Array;
  shifts: Int32Array;
  /** Counts at first, then the next place of each piece, and so at last where each ends. */
  next: Int32Array;
}

function countPieces({ firsts, shifts, next }: Pieces, labelOf: LabelIds, near: Int32Array): void {
  for (let edge = 0; edge < near.length; edge++) {
    const label = labelOf[edge];
    next[firsts[label] + (near[edge] >> shifts[label])]++;
  }
}

function deal({ firsts, shifts, next }: Pieces, { labelOf, from, to, order }: EdgeSort): void {
  const [{ near, far }, { near: outNear, far: outFar }] = [from, to];
  for (let edge = 0; edge < near.length; edge++) {
    const label = labelOf[edge];
    const end = near[edge];
    const place = next[firsts[label] + (end >> shifts[label])]++;
    outNear[place] = end;
    outFar[place] = far[edge];
    if (order) order[place] = edge;
  }
}

/** Parallel edges keep their order. Returns the figures of each label, in the order of `labels`. */
export function sortEdges(scratch: Heap, task: EdgeSort): Runs[] {
  const { labels, vertexCount, to, order } = task;
  const last = Math.max(0, vertexCount - 1);
  const [firsts, shifts] = [new Int32Array(labels.length), new Int32Array(labels.length)];
  let pieceCount = 0;
  for (const { id, count } of labels) {
    shifts[id] = Math.max(0, Math.clz32(Math.floor(count / PIECE_EDGES)) - Math.clz32(last));
    firsts[id] = pieceCount;
    pieceCount += (last >> shifts[id]) + 1;
  }
  const next = new Int32Array(pieceCount);
  countPieces({ firsts, shifts, next }, task.labelOf, task.from.near);
  let largest = 0;
  for (let piece = 0, place = 0; piece < pieceCount; piece++) {
    const size = next[piece];
    largest = Math.max(largest, size);
    next[piece] = place;
    place += size;
  }
  deal({ firsts, shifts, next }, task);

  return scratch.scope(() => {
    const room = (): Int32Array => scratch.ints(largest);
    const [near, far, ids, figures] = [room(), room(), order && room(), scratch.doubles(5)];
    const sort = sorter(scratch, [room(), room(), order && room()]);
    const moves = [[near, to.near], [far, to.far], ...(ids && order ? [[ids, order]] : [])];
    return labels.map(({ id }) => {
      const runs: Runs = { loops: 0, parallels: 0, ends: 0, most: 0, squares: 0 };
      for (let piece = firsts[id]; piece <= firsts[id] + (last >> shifts[id]); piece++) {
        const low = piece > 0 ? next[piece - 1] : 0;
        const size = next[piece] - low;
        if (size === 0) continue;
        for (const [own, all] of moves) own.set(all.subarray(low, low + size));
        if (!task.isFarSorted) sort(far, near, ids, 0, size);
        sort(near, far, ids, 0, size);
        for (const [own, all] of moves) all.set(own.subarray(0, size), low);
        scratch.kernels.measureRuns(near, far, 0, size, figures);
        runs.loops += figures[0];
        runs.parallels += figures[1];
        runs.ends += figures[2];
        runs.most = Math.max(runs.most, figures[3]);
        runs.squares += figures[4];
      }
      return runs;
    });
  });
}
