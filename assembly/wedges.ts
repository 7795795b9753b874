// Lists the far ends of two hops. Most runs are short, so each is copied whole in a fixed number of moves, with no
// branch on its length, and whoever reads the list then has one long loop in place of many short ones.
import { Ints } from './arrays';
import { endOf, runOf, startOf } from './neighbours';
import { NO_LOOPS, Route } from './route';

/** As in src/executor/records.ts: a list has room for `FULL` ends, and two runs of `LONG` and a copy more. */
const FULL = 1024;
const LONG = 256;
const COPIED = 12;

/**
 * Lists the neighbours of the `middles` from `k` on but `skipped`, by a hop of one or two plain lanes. `blank` stands
 * for a loop that is left out. It stops when the list is full, or before a middle with a long run. Returns where it
 * stopped in the low half, and the list's size in the high half.
 */
export function listWedges(hop: Route, middles: Ints, k: i32, end: i32, skipped: i32, blank: i32, list: Ints): i64 {
  const laneCount = hop.laneCount;
  const blanks = i32x4.splat(blank);
  let size = 0;
  for (; k < end && size < FULL; k++) {
    const middle = middles[k];
    if (middle == skipped) continue;
    const before = size;
    for (let l = 0; l < laneCount; l++) {
      const lane = hop.lane(l);
      const run = runOf(lane.adjacency, middle);
      const length = endOf(run) - startOf(run);
      if (length > LONG) return <i64>k | (<i64>before << 32);
      const banned = i32x4.splat(changetype<usize>(lane.filter) == NO_LOOPS ? middle : -1);
      let from = changetype<usize>(lane.adjacency.far.from(startOf(run)));
      let to = changetype<usize>(list.from(size));
      size += length;
      do {
        const a = v128.load(from);
        const b = v128.load(from, 16);
        const c = v128.load(from, 32);
        v128.store(to, v128.bitselect(blanks, a, i32x4.eq(a, banned)));
        v128.store(to, v128.bitselect(blanks, b, i32x4.eq(b, banned)), 16);
        v128.store(to, v128.bitselect(blanks, c, i32x4.eq(c, banned)), 32);
        from += 4 * COPIED;
        to += 4 * COPIED;
      } while (to < changetype<usize>(list.from(size)));
    }
  }
  return <i64>k | (<i64>size << 32);
}
