// Where a route leads from one bound vertex, for search.ts. What is worked out is kept while that vertex stays.
// One hop is a sorted run, which is searched until marking it would have been cheaper. A closure is searched breadth
// first over its automaton, only as far as each question needs. Any other route is filled by a program of its own.
import { Ints, given } from './arrays';
import { Test, passesTest } from './filter';
import { spend } from './host';
import { Adjacency, edgeAt, endOf, narrowed, runOf, startOf } from './neighbours';
import { VertexSet } from './vertex-set';

export const HOP = 0;
export const FILLED = 1;
export const CLOSURE = 2;
/** In place of a lane's filter: every edge but a loop. */
export const NO_LOOPS: usize = 1;

/** One label in one direction. In a closure it is a transition, which with no `adjacency` stays where it is. */
@unmanaged
export class Lane {
  adjacency: Adjacency;
  filter: Test;
  toState: i32;
  /** The end of the label's edges, and of those that have been scouted. */
  high: i32;
  scouted: i32;
}

@unmanaged
export class Route {
  kind: i32;
  source: Ints;
  lanes: usize;
  laneCount: i32;
  set: VertexSet;
  /** The vertex that `set` is of, or -1. */
  filledFor: i32;
  /** How often the run of `rentedFor` has been searched. */
  rentedFor: i32;
  rent: i32;
  program: usize;
  /** Each state's first lane. A node is state << shift | vertex. */
  stateOffsets: Ints;
  shift: i32;
  accept: i32;
  /** The nodes of `set` before this one have been expanded. */
  cursor: i32;
  /** Whether a hop counts each neighbour once, however many edges lead to it. */
  isOnce: i32;

  @inline lane(index: i32): Lane {
    return changetype<Lane>(this.lanes + <usize>index * offsetof<Lane>());
  }
}

@inline
export function takes(lane: Lane, vertex: i32, run: i64, k: i32): bool {
  if (!given(lane.filter)) return true;
  if (changetype<usize>(lane.filter) == NO_LOOPS) return lane.adjacency.far[k] != vertex;
  return passesTest(lane.filter, edgeAt(lane.adjacency, vertex, run, k));
}

@inline
export function degreeOf(route: Route, vertex: i32): i32 {
  let degree = 0;
  for (let l = 0; l < route.laneCount; l++) {
    const run = runOf(route.lane(l).adjacency, vertex);
    degree += endOf(run) - startOf(run);
  }
  return degree;
}

export function markHop(route: Route, vertex: i32): void {
  const set = route.set;
  route.filledFor = -1;
  set.clear();
  for (let l = 0; l < route.laneCount; l++) {
    const lane = route.lane(l);
    const run = runOf(lane.adjacency, vertex);
    const far = lane.adjacency.far;
    for (let k = startOf(run), end = endOf(run); k < end; k++) if (takes(lane, vertex, run, k)) set.add(far[k], 1);
  }
  if (route.isOnce) for (let slot = 0; slot < set.size; slot++) set.values[slot] = 1;
  route.filledFor = vertex;
  spend(set.size);
}

/** Whether the hop from `vertex` is marked, which it now is if it will have been asked `probes` times more. */
@inline
export function isWorthMarking(route: Route, vertex: i32, probes: i32): bool {
  if (route.filledFor == vertex) return true;
  route.rent = select(route.rent, 0, route.rentedFor == vertex) + probes;
  route.rentedFor = vertex;
  if (route.rent < 2 || route.rent * 4 < degreeOf(route, vertex)) return false;
  markHop(route, vertex);
  return true;
}

/** The number of edges from one vertex to another. */
export function countEdges(route: Route, vertex: i32, to: i32): i32 {
  let count = 0;
  for (let l = 0; l < route.laneCount; l++) {
    const lane = route.lane(l);
    const run = runOf(lane.adjacency, vertex);
    const found = narrowed(lane.adjacency.far, run, to);
    for (let k = startOf(found); k < endOf(found); k++) count += <i32>takes(lane, vertex, run, k);
  }
  return route.isOnce ? min(count, 1) : count;
}

@inline
export function startClosure(route: Route, vertex: i32): void {
  if (route.filledFor == vertex) return;
  route.set.clear();
  route.set.push(vertex);
  route.cursor = 0;
  route.filledFor = vertex;
}

/** Expands the next node of a closure. */
export function advance(route: Route): void {
  const set = route.set;
  const shift = route.shift;
  const node = set.ids[route.cursor];
  const state = node >>> shift;
  const vertex = node & ((1 << shift) - 1);
  let work = 8;
  for (let l = route.stateOffsets[state], last = route.stateOffsets[state + 1]; l < last; l++) {
    const lane = route.lane(l);
    const base = lane.toState << shift;
    if (!given(lane.adjacency)) {
      if ((!given(lane.filter) || passesTest(lane.filter, vertex)) && set.find(base | vertex) < 0) set.push(base | vertex);
      continue;
    }
    const run = runOf(lane.adjacency, vertex);
    const far = lane.adjacency.far;
    for (let k = startOf(run), end = endOf(run); k < end; k++)
      if (set.find(base | far[k]) < 0 && takes(lane, vertex, run, k)) set.push(base | far[k]);
    work += endOf(run) - startOf(run);
  }
  // A filter may have run out of time above, and then the node is expanded again.
  route.cursor++;
  spend(work);
}

export function reaches(route: Route, vertex: i32, to: i32): bool {
  startClosure(route, vertex);
  const set = route.set;
  const wanted = (route.accept << route.shift) | to;
  while (set.find(wanted) < 0) {
    if (route.cursor == set.size) return false;
    advance(route);
  }
  return true;
}
