// A matrix times a vector, wanted only at a few vertices: each adds up the vector over its own neighbours.
import { Doubles, Ints, given } from './arrays';
import { Test, passesTest } from './filter';
import { spend } from './host';
import { Adjacency, edgeAt, endOf, runOf, startOf } from './neighbours';
import { placeOf } from './vector';

/** Adds to `out`. The vector is sparse, with `slotOf` set for its `endIds`; or dense, from `endFirst`; or, with no values, all 1. */
export function pullHop(
  adjacency: Adjacency, filter: Test, ids: Ints, count: i32,
  slotOf: Ints, endIds: Ints, endValues: Doubles, endFirst: i32, endCount: i32, out: Doubles,
): void {
  const far = adjacency.far;
  for (let i = 0; i < count; i++) {
    const run = runOf(adjacency, ids[i]);
    const end = endOf(run);
    let k = startOf(run);
    let total: f64 = 0;
    if (!given(filter) && !given(endValues)) total = <f64>(end - k);
    else {
      spend(end - k + 1);
      for (; k < end; k++) {
        const place = given(endIds) ? placeOf(slotOf, endIds, endCount, far[k]) : far[k] - endFirst;
        if (<u32>place >= <u32>endCount || (given(filter) && !passesTest(filter, edgeAt(adjacency, ids[i], run, k)))) continue;
        total += given(endValues) ? endValues[place] : 1;
      }
    }
    out[i] = out[i] + total;
  }
}
