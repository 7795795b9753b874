// Reads, for a batch of vertices, the runs that a search is about to read from each. The search waits for one miss of
// the cache after another, where these loops have no branch and so wait for many at once. It changes no result.
import { Ints } from './arrays';
import { Adjacency } from './neighbours';

export const BATCH = 64;

/** Each stage finds the first neighbour of the vertices that an earlier one found. Stage 0 is the batch. */
@unmanaged
export class Scout {
  /** For each stage from 1, an adjacency with an offset for every vertex, and the stage that it starts from. */
  stages: Ints;
  stageCount: i32;
  /** `BATCH` vertices for each stage. */
  found: Ints;
}

export function scoutFrom(scout: Scout, vertices: Ints, count: i32): void {
  for (let stage = 0; stage < scout.stageCount; stage++) {
    const adjacency = changetype<Adjacency>(scout.stages[2 * stage]);
    const parent = scout.stages[2 * stage + 1];
    const from = parent == 0 ? vertices : scout.found.from(parent * BATCH);
    const found = scout.found.from((stage + 1) * BATCH);
    const offsets = adjacency.offsets;
    const far = adjacency.far;
    const first = adjacency.first;
    const last = <u32>(adjacency.span - 1);
    for (let i = 0; i < count; i++) found[i] = offsets[<i32>min(<u32>(from[i] - first), last)];
    for (let i = 0; i < count; i++) found[i] = far[found[i]];
  }
}
