// The last variable of a search, which is only counted. All that is known of it from earlier variables is worked out
// once for as long as they stay, and painted on the vertices. Each row then adds up the paint over one vertex's
// neighbours, in a loop with no branch: a vertex holds the number of its entry in a table, and entry 0 is zero.
import { Doubles, Ints } from './arrays';
import { spend } from './host';
import { endOf, narrowed, runOf, startOf } from './neighbours';
import { NO_LOOPS, Route } from './route';

const MAX_ENTRIES = 0xffff;
/** A run so many times as long as the table is searched for each entry. */
const SEARCH_ADVANTAGE = 32;

export const enum Painted { Not, Wholly, TooMany }

@unmanaged
export class Tally {
  /** Plain edges, which end among the `span` vertices from `first`. `paint` has 16 bits for each, and a last zero. */
  hop: Route;
  first: i32;
  span: i32;
  paint: usize;
  ids: Ints;
  table: Doubles;
  /** The address of each earlier variable, and the value that it had. */
  keys: Ints;
  keyCount: i32;
  /** The steps that paint, and the step whose guards say the same of one vertex. */
  painter: usize;
  prober: usize;
  size: i32;
  state: i32;
  /** The vertices that may still be probed before painting would have been cheaper. */
  credit: i32;

  /** Whether any earlier variable has changed since the last call. */
  @inline isStale(): bool {
    const keys = this.keys;
    let changes = 0;
    for (let k = 0, end = 2 * this.keyCount; k < end; k += 2) {
      const value = load<i32>(<usize>keys[k]);
      changes |= value ^ keys[k + 1];
      keys[k + 1] = value;
    }
    return changes != 0;
  }

  @inline at(vertex: i32): usize {
    return this.paint + (<usize>(vertex - this.first) << 1);
  }

  @inline clear(): void {
    for (let entry = this.size; entry > 0; entry--) store<u16>(this.at(this.ids[entry]), 0);
    this.size = 0;
  }

  @inline add(vertex: i32, weight: f64): void {
    if (<u32>(vertex - this.first) >= <u32>this.span) return;
    const at = this.at(vertex);
    const entry = <i32>load<u16>(at);
    if (entry != 0) this.table[entry] = this.table[entry] + weight;
    else if (this.size < MAX_ENTRIES) {
      const size = ++this.size;
      store<u16>(at, size);
      this.ids[size] = vertex;
      this.table[size] = weight;
    }
  }

  /** A full table may have turned a vertex away. */
  @inline finish(): void {
    this.state = this.size < MAX_ENTRIES ? Painted.Wholly : Painted.TooMany;
  }
}

/** The sum of the paint at some vertices, times a weight. */
export function sumPaintAt(tally: Tally, vertices: Ints, count: i32, weight: f64): f64 {
  const table = tally.table;
  const paint = tally.at(0);
  let even: f64 = 0;
  let odd: f64 = 0;
  vertices[count] = tally.first + tally.span;
  for (let i = 0; i < count; i += 2) {
    even += table[<i32>load<u16>(paint + (<usize>vertices[i] << 1))];
    odd += table[<i32>load<u16>(paint + (<usize>vertices[i + 1] << 1))];
  }
  return even + odd == 0 ? 0 : weight * (even + odd);
}

/** The sum of the paint over the hop from a vertex. */
@inline
export function sumPaint(tally: Tally, vertex: i32): f64 {
  const hop = tally.hop;
  const table = tally.table;
  const paint = tally.at(0);
  const size = tally.size;
  let even: f64 = 0;
  let odd: f64 = 0;
  for (let l = 0; l < hop.laneCount; l++) {
    const lane = hop.lane(l);
    const far = lane.adjacency.far;
    const run = runOf(lane.adjacency, vertex);
    const end = endOf(run);
    const banned = changetype<usize>(lane.filter) == NO_LOOPS ? vertex : -1;
    let k = startOf(run);
    spend(end - k + 4);
    if (end - k > SEARCH_ADVANTAGE * size) {
      for (let entry = 1; entry <= size; entry++) {
        const found = narrowed(far, run, tally.ids[entry]);
        if (endOf(found) > startOf(found) && tally.ids[entry] != banned) even += table[entry] * <f64>(endOf(found) - startOf(found));
      }
      continue;
    }
    const hides = <u32>(banned - tally.first) < <u32>tally.span;
    const hidden = hides ? load<u16>(tally.at(banned)) : <u16>0;
    if (hides) store<u16>(tally.at(banned), 0);
    for (; k + 1 < end; k += 2) {
      even += table[<i32>load<u16>(paint + (<usize>far[k] << 1))];
      odd += table[<i32>load<u16>(paint + (<usize>far[k + 1] << 1))];
    }
    if (end > startOf(run)) odd += table[<i32>load<u16>(paint + (<usize>far[end - 1] << 1)) & -<i32>(k < end)];
    if (hides) store<u16>(tally.at(banned), hidden);
  }
  return even + odd;
}
