// Runs a search: a list of steps, each of which runs the rest once for each row that it makes (src/planner/plan.ts).
// It returns the sum of the weights of the rows that reach the end. A variable is one int in memory, -1 for null.
// The steps recurse, but only as deep as the pattern is large. What a kernel cannot do, it asks of the host, which
// may call `resume` in its turn.
// A step that `draws` goes on with one of its rows, picked in proportion to weight times importance, and scales it
// up to stand for them all, so the result is unbiased (Knuth, 1975).
import { Doubles, Ints, given, lowerBound } from './arrays';
import { Test, passesTest } from './filter';
import { callHost, spend } from './host';
import { Adjacency, edgeAt, endOf, narrowed, runOf, startOf } from './neighbours';
import {
  CLOSURE, FILLED, HOP, Lane, NO_LOOPS, Route, advance, countEdges, degreeOf, isWorthMarking, markHop, reaches, startClosure, takes,
} from './route';
import { BATCH, Scout, scoutFrom } from './scout';
import { Painted, Tally, sumPaint, sumPaintAt } from './tally';
import { valueAt } from './vector';
import { VertexSet } from './vertex-set';
import { listWedges } from './wedges';

// As in src/executor/program.ts.
const enum Check { Route, Dense, Memo, Test, Different, Compare, Host }
const enum Do { Expand, Scan, Collect, Edges, Guard, Nested, Union, Copy, Add, Host, Paint, Count }
const enum Clamp { None, Optional, Exists, Absent }
const STOPS_EARLY = 1;
const DRAWS = 2;
const AS_SET = 4;
const IS_TO_BOUND = 8;
const IS_EDGE_BOUND = 16;
/** The next step is a plain hop from this one's vertex, whose ends are only counted or added up. `data` is a list. */
const LEADS_ON = 32;

/** Marks are probed this many times as fast as a run is searched. */
const MARK_ADVANTAGE = 8;
/** So many vertices are painted in the time that a run is searched for one. */
const PAINT_ADVANTAGE = 4;

@unmanaged
class Column {
  owners: Ints;
  values: Doubles;
  length: i32;
}

@unmanaged
class Guard {
  kind: i32;
  slot: Ints;
  other: Ints;
  data: usize;
  more: usize;
  /** The host's number for it, or -1; for a comparison, which of less (1), equal (2) and greater (4) pass.
   * A dense vector has its first vertex in `more`, and its length here. */
  code: i32;
}

@unmanaged
class Step {
  kind: i32;
  next: Step;
  flags: i32;
  slot: Ints;
  other: Ints;
  guards: usize;
  guardCount: i32;
  /** The first so many guards are routes to `slot`, any of which may list the candidates. */
  routeCount: i32;
  data: usize;
  body: Step;
  code: i32;
  importance: Doubles;
  drawnFrom: f64;
  drawn: i32;
  scout: Scout;

  @inline guard(index: i32): Guard {
    return changetype<Guard>(this.guards + <usize>index * offsetof<Guard>());
  }
}

let seed: u64 = 1;

export function seedDraws(value: f64): void {
  seed = <u64>value | 1;
}

@inline
function random(): f64 {
  seed ^= seed >> 12;
  seed ^= seed << 25;
  seed ^= seed >> 27;
  return <f64>((seed * 0x2545f4914f6cdd1d) >> 11) / 9007199254740992.0;
}

function fill(route: Route, vertex: i32): void {
  if (route.filledFor == vertex) return;
  route.filledFor = -1;
  route.set.clear();
  run(changetype<Step>(route.program), 1);
  route.filledFor = vertex;
}

function along(route: Route, to: i32): f64 {
  const vertex = route.source[0];
  if (vertex < 0) return 0;
  if (route.kind == CLOSURE) return <f64>(<i32>reaches(route, vertex, to));
  if (route.kind == FILLED) fill(route, vertex);
  else if (!isWorthMarking(route, vertex, 1)) return <f64>countEdges(route, vertex, to);
  const slot = route.set.find(to);
  return slot < 0 ? 0 : route.set.values[slot];
}

/** NaN if the owner has none. */
@inline
function valueOf(column: Column, owner: i32): f64 {
  const owners = column.owners;
  let k = owner - owners[0];
  if (<u32>k >= <u32>column.length || owners[k] != owner) k = lowerBound(owners, 0, column.length, owner);
  return k < column.length && owners[k] == owner ? column.values[k] : NaN;
}

function remembered(guard: Guard, id: i32): f64 {
  const set = changetype<VertexSet>(guard.data);
  const slot = set.find(id);
  if (slot >= 0) return set.values[slot];
  let value: f64 = 0;
  if (guard.code >= 0) value = callHost(guard.code, 1);
  else if (given(guard.other)) {
    guard.other[0] = id;
    value = run(changetype<Step>(guard.more), 1);
  } else return 0;
  // The host may have filled the whole set by now.
  if (set.find(id) < 0) set.add(id, value);
  return value;
}

@inline
function weigh(guard: Guard): f64 {
  const kind = guard.kind;
  if (kind == Check.Host) {
    spend(64);
    return callHost(guard.code, 1);
  }
  const id = guard.slot[0];
  if (id < 0) return 0;
  if (kind == Check.Route) return along(changetype<Route>(guard.data), id);
  if (kind == Check.Dense) return valueAt(changetype<Doubles>(guard.data), <i32>guard.more, guard.code, id);
  if (kind == Check.Test) return <f64>(<i32>passesTest(changetype<Test>(guard.data), id));
  if (kind == Check.Memo) return remembered(guard, id);
  const other = guard.other[0];
  if (other < 0) return 0;
  if (kind == Check.Different) return <f64>(<i32>(id != other && (guard.data == 0 || changetype<Ints>(guard.data)[id] != other)));
  const a = valueOf(changetype<Column>(guard.data), id);
  const b = valueOf(changetype<Column>(guard.more), other);
  return <f64>(<i32>(((<i32>(a < b) | (<i32>(a == b) << 1) | (<i32>(a > b) << 2)) & guard.code) != 0));
}

/** The weight after all the step's guards but one. */
function guarded(step: Step, skipped: i32, weight: f64): f64 {
  for (let g = 0, count = step.guardCount; g < count; g++) {
    if (g == skipped) continue;
    const factor = weigh(step.guard(g));
    if (factor == 0) return 0;
    weight *= factor;
  }
  return weight;
}

@inline
function goOn(step: Step, weight: f64): f64 {
  return given(step.next) ? run(step.next, weight) : weight;
}

/** Binds the step's variable to one candidate. */
function visit(step: Step, driver: i32, vertex: i32, weight: f64): f64 {
  step.slot[0] = vertex;
  if (step.guardCount > <i32>(driver >= 0) && (weight = guarded(step, driver, weight)) == 0) return 0;
  if (!(step.flags & DRAWS)) return goOn(step, weight);
  if (given(step.importance)) weight *= step.importance[vertex];
  step.drawnFrom += weight;
  if (random() * step.drawnFrom < weight) step.drawn = vertex;
  return 0;
}

function scan(step: Step, driver: i32, set: VertexSet, weight: f64): f64 {
  const ids = set.ids;
  const values = set.values;
  const stops = step.flags & STOPS_EARLY;
  const isSet = step.flags & AS_SET;
  if (isSet && !given(step.next) && step.guardCount == 0) return weight * <f64>set.size;
  let total: f64 = 0;
  for (let i = 0, size = set.size; i < size; i++) {
    spend(2);
    if (i % BATCH == 0 && given(step.scout) && given(ids)) scoutFrom(step.scout, ids.from(i), min(BATCH, size - i));
    const value = given(values) && !isSet ? values[i] : 1;
    if (value == 0) continue;
    total += visit(step, driver, given(ids) ? ids[i] : i, weight * value);
    if (stops && total != 0) break;
  }
  return total;
}

function scanClosure(step: Step, driver: i32, route: Route, weight: f64): f64 {
  startClosure(route, route.source[0]);
  const set = route.set;
  const shift = route.shift;
  const stops = step.flags & STOPS_EARLY;
  let total: f64 = 0;
  for (let i = 0; i < set.size; i++) {
    const node = set.ids[i];
    if (node >>> shift == route.accept) total += visit(step, driver, node & ((1 << shift) - 1), weight);
    if (stops && total != 0) break;
    if (route.cursor == i) advance(route);
    else spend(2);
  }
  return total;
}

/** How many vertices may be probed for the price of painting. */
function creditOf(prober: Step): i32 {
  let least = i32.MAX_VALUE;
  for (let r = 0; r < prober.routeCount; r++) {
    const route = changetype<Route>(prober.guard(r).data);
    if (route.kind == HOP) least = min(least, degreeOf(route, route.source[0]) / PAINT_ADVANTAGE);
  }
  return least == i32.MAX_VALUE ? 0 : least;
}

/** A last step (see tally.ts). */
function countLast(tally: Tally, weight: f64): f64 {
  const hop = tally.hop;
  const vertex = hop.source[0];
  const prober = changetype<Step>(tally.prober);
  if (vertex < 0) return 0;
  if (tally.isStale()) {
    tally.state = Painted.Not;
    tally.credit = creditOf(prober);
  }
  if (tally.state == Painted.Not) {
    const degree = degreeOf(hop, vertex);
    if (degree == 0) return 0;
    tally.credit = max(tally.credit - degree, -1);
    if (tally.credit < 0) {
      tally.clear();
      run(changetype<Step>(tally.painter), 1);
      tally.finish();
    }
  }
  if (tally.state == Painted.Wholly) {
    const count = tally.size == 0 ? 0 : sumPaint(tally, vertex);
    return count == 0 ? 0 : weight * count;
  }
  let total: f64 = 0;
  for (let l = 0; l < hop.laneCount; l++) {
    const lane = hop.lane(l);
    const row = runOf(lane.adjacency, vertex);
    spend(4 * (endOf(row) - startOf(row) + 1));
    for (let k = startOf(row); k < endOf(row); k++) {
      prober.slot[0] = lane.adjacency.far[k];
      if (takes(lane, vertex, row, k)) total += guarded(prober, -1, weight);
    }
  }
  return total;
}

/** Scouts from place `k` of a run, if that is still to do. Where one run follows on from the last, the next will too. */
@inline
function scoutAt(step: Step, lane: Lane, k: i32, end: i32): void {
  if (!given(step.scout)) return;
  const ahead = lane.scouted - k;
  if (ahead > 0 && ahead <= BATCH) return;
  lane.scouted = min(k + BATCH, ahead == 0 ? lane.high : end);
  if (lane.scouted > k + 1) scoutFrom(step.scout, lane.adjacency.far.from(k), lane.scouted - k);
}

/** A step that `LEADS_ON` and the next, as one loop over the ends of both hops. */
function scanWedges(step: Step, lane: Lane, skipped: i32, k: i32, end: i32, weight: f64): f64 {
  const next = step.next;
  const counts = next.kind == Do.Count;
  const sink = counts ? next : next.next;
  const tally = changetype<Tally>(sink.data);
  const hop = counts ? tally.hop : changetype<Route>(next.guard(0).data);
  const far = lane.adjacency.far;
  const list = changetype<Ints>(step.data);
  let total: f64 = 0;
  // A tally is painted, if at all, by counting in the plain way.
  let isReady = !counts;
  while (k < end) {
    scoutAt(step, lane, k, end);
    if (isReady) {
      const last = given(step.scout) ? min(end, lane.scouted) : end;
      const listed = listWedges(hop, far, k, last, skipped, counts ? tally.first + tally.span : -1, list);
      const size = endOf(listed);
      spend(size + startOf(listed) - k);
      if (counts) total += sumPaintAt(tally, list, size, weight);
      else if (sink.kind == Do.Paint) for (let i = 0; i < size; i++) tally.add(list[i], weight);
      else for (let i = 0; i < size; i++) if (list[i] >= 0) changetype<VertexSet>(sink.data).add(list[i], weight);
      if (startOf(listed) > k) {
        k = startOf(listed);
        continue;
      }
    }
    const middle = far[k++];
    if (middle == skipped) continue;
    step.slot[0] = middle;
    total += run(next, weight);
    isReady = !counts || tally.state == Painted.Wholly;
  }
  return total;
}

/** Runs through a hop's neighbours. Those that are not in `marks`, if it is given, are passed over at once. */
function scanHop(step: Step, driver: i32, route: Route, marks: VertexSet, weight: f64): f64 {
  const vertex = route.source[0];
  const next = step.next;
  const stops = step.flags & STOPS_EARLY;
  const isBare = step.guardCount == 1 && !(step.flags & DRAWS);
  let total: f64 = 0;
  for (let l = 0; l < route.laneCount; l++) {
    const lane = route.lane(l);
    const far = lane.adjacency.far;
    const row = runOf(lane.adjacency, vertex);
    const end = endOf(row);
    let k = startOf(row);
    spend(end - k + 4);
    const isPlain = isBare && !given(lane.filter);
    if (given(marks)) {
      const slotOf = marks.slotOf;
      const base = marks.base;
      const size = <u32>marks.size;
      // With no more than these two routes, the marks say all that the guards would.
      const isKnown = step.guardCount == 2 && !(step.flags & DRAWS);
      for (; k < end; k++) {
        const to = far[k];
        const slot = slotOf[to] - base;
        if (<u32>slot >= size || marks.ids[slot] != to || !takes(lane, vertex, row, k)) continue;
        step.slot[0] = to;
        if (!isKnown) total += visit(step, driver, to, weight);
        else if (marks.values[slot] != 0) total += goOn(step, weight * marks.values[slot]);
        if (stops && total != 0) return total;
      }
    } else if (isPlain && !given(next)) total += weight * <f64>(end - k);
    else if (isPlain && next.kind == Do.Add && next.slot == step.slot) {
      const set = changetype<VertexSet>(next.data);
      for (; k < end; k++) set.add(far[k], weight);
    } else if (isPlain && next.kind == Do.Paint && next.slot == step.slot) {
      const tally = changetype<Tally>(next.data);
      for (; k < end; k++) tally.add(far[k], weight);
    } else if (step.flags & LEADS_ON && changetype<usize>(lane.filter) <= NO_LOOPS) {
      total += scanWedges(step, lane, given(lane.filter) ? vertex : -1, k, end, weight);
    } else {
      for (; k < end; k++) {
        scoutAt(step, lane, k, end);
        if (takes(lane, vertex, row, k)) total += visit(step, driver, far[k], weight);
        if (stops && total != 0) return total;
      }
    }
  }
  return total;
}

/** Lists the candidates from the route that is cheapest to list, and probes the others. */
function expand(step: Step, weight: f64): f64 {
  const count = step.routeCount;
  let driver = 0;
  let fewest = i32.MAX_VALUE;
  let probes = 0;
  for (let r = 0; r < count; r++) {
    const route = changetype<Route>(step.guard(r).data);
    const vertex = route.source[0];
    if (vertex < 0) return 0;
    if (route.kind == CLOSURE || (route.kind == HOP && count == 1)) continue;
    if (route.kind == FILLED) fill(route, vertex);
    const isMarked = route.filledFor == vertex;
    const size = isMarked ? route.set.size : degreeOf(route, vertex);
    if (size == 0) return 0;
    // Listing one whose vertex changes seldom wastes its marks, and leaves the others to be searched.
    const cost = route.kind == HOP && r + 1 < count ? size * MARK_ADVANTAGE : size;
    if (cost > fewest) continue;
    driver = r;
    fewest = cost;
    probes = size;
  }
  const route = changetype<Route>(step.guard(driver).data);
  if (route.kind == CLOSURE) return scanClosure(step, driver, route, weight);
  if (route.isOnce && route.filledFor != route.source[0]) markHop(route, route.source[0]);
  if (route.kind == FILLED || route.isOnce) return scan(step, driver, route.set, weight);
  let marks = changetype<VertexSet>(0);
  for (let r = 0; r < count; r++) {
    const other = changetype<Route>(step.guard(r).data);
    if (r == driver || other.kind == CLOSURE || (other.kind == HOP && !isWorthMarking(other, other.source[0], probes))) continue;
    if (!given(marks) || other.set.size < marks.size) marks = other.set;
  }
  return scanHop(step, driver, route, marks, weight);
}

/** `slot` is the far end, and `other` the edge. `body` holds each edge's twin, if any has one. */
function followEdges(step: Step, weight: f64): f64 {
  const route = changetype<Route>(step.data);
  const vertex = route.source[0];
  const flags = step.flags;
  const wanted = step.other[0];
  const twinOf = changetype<Ints>(step.body);
  let total: f64 = 0;
  for (let l = 0; l < route.laneCount; l++) {
    const lane = route.lane(l);
    const far = lane.adjacency.far;
    const row = runOf(lane.adjacency, vertex);
    const found = flags & IS_TO_BOUND ? narrowed(far, row, step.slot[0]) : row;
    spend(4 * (endOf(found) - startOf(found) + 1));
    for (let k = startOf(found); k < endOf(found); k++) {
      const edge = edgeAt(lane.adjacency, vertex, row, k);
      if (!(flags & IS_EDGE_BOUND)) step.other[0] = edge;
      else if (edge != wanted && (wanted < 0 || !given(twinOf) || twinOf[edge] != wanted)) continue;
      if (!takes(lane, vertex, row, k)) continue;
      step.slot[0] = far[k];
      total += goOn(step, weight);
      if (flags & STOPS_EARLY && total != 0) return total;
    }
  }
  return total;
}

function run(step: Step, weight: f64): f64 {
  if (!given(step)) return weight;
  switch (step.kind) {
    case Do.Expand: {
      if (!(step.flags & DRAWS)) return expand(step, weight);
      step.drawnFrom = 0;
      expand(step, weight);
      if (step.drawnFrom == 0) return 0;
      step.slot[0] = step.drawn;
      return goOn(step, given(step.importance) ? step.drawnFrom / step.importance[step.drawn] : step.drawnFrom);
    }
    case Do.Collect:
      changetype<VertexSet>(step.data).clear();
      run(step.body, 1);
    // It falls through, to list what it has collected.
    case Do.Scan:
      return scan(step, -1, changetype<VertexSet>(step.data), weight);
    case Do.Edges:
      return followEdges(step, weight);
    case Do.Guard:
      weight = guarded(step, -1, weight);
      return weight == 0 ? 0 : goOn(step, weight);
    case Do.Nested: {
      let count = run(step.body, 1);
      if (step.code == Clamp.Optional) count = max<f64>(count, 1);
      else if (step.code != Clamp.None) count = <f64>(<i32>((count != 0) == (step.code == Clamp.Exists)));
      return count == 0 ? 0 : goOn(step, weight * count);
    }
    case Do.Union: {
      let total: f64 = 0;
      for (let b = 0; b < step.code && !(step.flags & STOPS_EARLY && total != 0); b++)
        total += run(changetype<Step>(changetype<Ints>(step.data)[b]), weight);
      return total;
    }
    case Do.Copy:
      step.slot[0] = step.other[0];
      return goOn(step, weight);
    case Do.Add:
      if (step.slot[0] >= 0) changetype<VertexSet>(step.data).add(step.slot[0], weight);
      return 0;
    case Do.Paint:
      changetype<Tally>(step.data).add(step.slot[0], weight);
      return 0;
    case Do.Count:
      return countLast(changetype<Tally>(step.data), weight);
    default:
      spend(64);
      return callHost(step.code, weight);
  }
}

export function resume(step: usize, weight: f64): f64 {
  return run(changetype<Step>(step), weight);
}

/**
 * Searches from the entries `first` to `end` of a vector, with each vertex in `root`, and returns the sum of the
 * entries times what they count. Each product goes to `out`, if that is given. A vertex with no edge in `gate`, if
 * that is given, counts 0. A dense vector starts at the vertex `base`.
 */
export function searchEach(
  step: usize, root: Ints, gate: Adjacency, ids: Ints, values: Doubles, first: i32, end: i32, out: Doubles,
  base: i32, scout: Scout,
): f64 {
  let total: f64 = 0;
  for (let i = first; i < end; i++) {
    if (given(scout) && (i - first) % BATCH == 0) {
      let count = 0;
      for (let k = i, last = min(i + BATCH, end); k < last; k++) {
        scout.found[count] = given(ids) ? ids[k] : base + k;
        count += <i32>(!given(values) || values[k] != 0);
      }
      scoutFrom(scout, scout.found, count);
    }
    const vertex = given(ids) ? ids[i] : base + i;
    let value = given(values) ? values[i] : 1;
    if (given(gate) && value != 0) {
      const row = runOf(gate, vertex);
      if (startOf(row) == endOf(row)) value = 0;
    }
    if (value != 0) {
      root[0] = vertex;
      spend(4);
      total += value = run(changetype<Step>(step), value);
    }
    if (given(out)) out[i] = value;
  }
  return total;
}
