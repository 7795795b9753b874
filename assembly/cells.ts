// Splits groups of vertices into cells whose members look alike, for estimates of long chains.
// Greedily: the next split is on the feature that varies most inside any cell, as a share of that feature's
// sum of squares over the graph, so that a rare label counts as much as a common one. The vertices above
// a threshold leave for a new cell. Only their rows are added up; the old cell's sums follow by subtraction.
import { Doubles, Ints } from './arrays';
import { tickAt } from './host';

/** A cell's record: its size, its best score and that score's slot, then a sum and a sum of squares a slot. */
const HEAD = 3;

@inline
function addRow(
  rowOffsets: Ints, rowIds: Ints, rowValues: Ints, slotOf: Ints, vertex: i32, record: Doubles,
): void {
  record[0] = record[0] + 1;
  for (let j = rowOffsets[vertex], end = rowOffsets[vertex + 1]; j < end; j++) {
    const slot = slotOf[rowIds[j]];
    if (slot < 0) continue;
    const value = <f64>rowValues[j];
    const sums = record.from(HEAD + 2 * slot);
    sums[0] = sums[0] + value;
    sums[1] = sums[1] + value * value;
  }
}

/** By a binary search with no branch on what it reads, so that the reads of several vertices overlap. */
@inline
function valueAt(rowOffsets: Ints, rowIds: Ints, rowValues: Ints, vertex: i32, feature: i32): i32 {
  let place = rowOffsets[vertex];
  let length = rowOffsets[vertex + 1] - place;
  if (length == 0) return 0;
  for (; length > 1; length -= length >> 1) place += select(length >> 1, 0, rowIds[place + (length >> 1)] <= feature);
  return select(rowValues[place], 0, rowIds[place] == feature);
}

function score(record: Doubles, slots: i32, norms: Doubles): void {
  record[1] = 0;
  for (let slot = 0; slot < slots; slot++) {
    const sum = record[HEAD + 2 * slot];
    const squares = record[HEAD + 2 * slot + 1];
    if (sum == 0) continue;
    const spread = squares - (sum * sum) / record[0];
    if (spread > squares * 1e-6 && spread / norms[slot] > record[1]) {
      record[1] = spread / norms[slot];
      record[2] = <f64>slot;
    }
  }
}

/**
 * Splits until there are `limit` cells or nothing varies, and returns how many there are. `features` lists
 * those to split on, and `slotOf` is its inverse, or -1. `records` and `norms` start as zeros. A cell's vertices
 * are those of `vertices` from its place in `starts` on, and `spare` is as long.
 */
export function splitCells(
  vertices: Ints, starts: Ints, spare: Ints, rowOffsets: Ints, rowIds: Ints, rowValues: Ints,
  vertexCount: i32, features: Ints, slots: i32, slotOf: Ints, records: Doubles, norms: Doubles,
  cellOf: Ints, count: i32, limit: i32,
): i32 {
  const width = HEAD + 2 * slots;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    addRow(rowOffsets, rowIds, rowValues, slotOf, vertex, records.from(cellOf[vertex] * width));
  }
  for (let cell = 0; cell < count; cell++) {
    for (let slot = 0; slot < slots; slot++) norms[slot] = norms[slot] + records[cell * width + HEAD + 2 * slot + 1];
  }
  for (let cell = 0; cell < count; cell++) score(records.from(cell * width), slots, norms);

  while (count < limit) {
    let cell = 0;
    for (let other = 1; other < count; other++) if (records[other * width + 1] > records[cell * width + 1]) cell = other;
    const old = records.from(cell * width);
    if (old[1] == 0) break;
    const slot = <i32>old[2];
    // Halfway from the mean to the mean that an edge sees: this cuts off hubs first, and 0 from 1.
    const sum = old[HEAD + 2 * slot];
    const threshold = <i32>((sum / old[0] + old[HEAD + 2 * slot + 1] / sum) / 2);
    const fresh = records.from(count * width);
    const feature = features[slot];
    let kept = starts[cell];
    let left = 0;
    for (let k = kept, end = k + <i32>old[0]; k < end; k++) {
      tickAt(k);
      const vertex = vertices[k];
      const isAbove = <i32>(valueAt(rowOffsets, rowIds, rowValues, vertex, feature) > threshold);
      vertices[kept] = spare[left] = vertex;
      kept += 1 - isAbove;
      left += isAbove;
    }
    starts[count] = kept;
    for (let k = 0; k < left; k++) {
      vertices[kept + k] = spare[k];
      cellOf[spare[k]] = count;
      addRow(rowOffsets, rowIds, rowValues, slotOf, spare[k], fresh);
    }
    // Rounding in sums past 2^53 can promise a split that is not there.
    if (fresh[0] == 0) {
      old[1] = 0;
      continue;
    }
    old[0] = old[0] - fresh[0];
    for (let i = HEAD; i < width; i++) old[i] = old[0] == 0 ? 0 : old[i] - fresh[i];
    score(old, slots, norms);
    score(fresh, slots, norms);
    count++;
  }
  return count;
}
