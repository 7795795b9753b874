// WebAssembly cannot prefetch. But the reads of a loop that does nothing else overlap, so fetching the rows of the
// next few vertices first costs about one cache miss in ten.
import { Bytes, Ints } from './arrays';
import { tickAt } from './host';

const AHEAD = 64;

/** Keeps the reads from being dropped. */
let sink = 0;

@inline
function idAt<Ids>(ids: Ids, place: i32): i32 {
  return ids instanceof Bytes ? changetype<Bytes>(ids)[place] : changetype<Ints>(ids)[place];
}

/** For a loop that is at `place` of `vertices`, and ends at `end`. It also lets the host look at the clock. */
@inline
export function fetchRows<Ids>(vertices: Ints, place: i32, end: i32, rowOffsets: Ints, rowIds: Ids, rowValues: Ints): void {
  if ((place & (AHEAD - 1)) != 0) return;
  tickAt(place | (AHEAD - 1));
  let fetched = sink;
  for (let k = place, stop = min(end, place + AHEAD); k < stop; k++) {
    const first = rowOffsets[vertices[k]];
    const last = max(first, rowOffsets[vertices[k] + 1] - 1);
    fetched ^= idAt(rowIds, first) ^ rowValues[first] ^ idAt(rowIds, last) ^ rowValues[last];
  }
  sink = fetched;
}
