// Finds one vertex's neighbours by one label in one direction: a run of `far`, which ascends.
// `offsets` is indexed by (vertex - first) >> shift. A label that touches most vertices in its range has shift 0,
// and the run is read straight off. A rarer one has about a bucket an edge, and the run is found in `near`.
import { Ints, lowerBound } from './arrays';

/** The fields of `Adjacency` in src/graph/adjacency.ts, in the order of `adjacencyFields`. */
@unmanaged
export class Adjacency {
  offsets: Ints;
  near: Ints;
  far: Ints;
  first: i32;
  /** The number of vertices from `first` to the last that has an edge. */
  span: i32;
  shift: i32;
  /** The other direction, if this is the backward one; else null. */
  forward: Adjacency;
}

/** The run's start in the low half, and its end in the high half. */
@inline
export function runOf(adjacency: Adjacency, vertex: i32): i64 {
  const place = vertex - adjacency.first;
  if (<u32>place >= <u32>adjacency.span) return 0;
  const shift = adjacency.shift;
  const run = load<i64>(changetype<usize>(adjacency.offsets.from(place >> shift)));
  return shift == 0 ? run : runInBucket(adjacency.near, run, vertex);
}

/** `narrowed`, with no branch for a bucket as short as most are. */
@inline
export function runInBucket(near: Ints, bucket: i64, vertex: i32): i64 {
  const length = endOf(bucket) - startOf(bucket);
  if (length > 8) return narrowed(near, bucket, vertex);
  const at = changetype<usize>(near.from(startOf(bucket)));
  const wanted = i32x4.splat(vertex);
  const equal = i32x4.bitmask(i32x4.eq(v128.load(at), wanted)) | (i32x4.bitmask(i32x4.eq(v128.load(at, 16), wanted)) << 4);
  const found = equal & ((1 << length) - 1);
  const start = startOf(bucket) + (ctz(found) & 7);
  return <i64>start | (<i64>(start + popcnt(found)) << 32);
}

/** The part of a run of an ascending array that holds `value`. */
@inline
export function narrowed(sorted: Ints, run: i64, value: i32): i64 {
  const end = endOf(run);
  const start = lowerBound(sorted, startOf(run), end, value);
  let past = start;
  if (past < end && sorted[past] == value) {
    past++;
    if (past < end && sorted[past] == value) past = lowerBound(sorted, past, end, value + 1);
  }
  return <i64>start | (<i64>past << 32);
}

@inline
export function startOf(run: i64): i32 {
  return <i32>run;
}

@inline
export function endOf(run: i64): i32 {
  return <i32>(run >> 32);
}

/** The id of the edge at place `k` of the run of `vertex`. Parallel edges stand in the same order both ways. */
@inline
export function edgeAt(adjacency: Adjacency, vertex: i32, run: i64, k: i32): i32 {
  const forward = adjacency.forward;
  if (changetype<usize>(forward) == 0) return k;
  const far = adjacency.far;
  const source = far[k];
  const start = startOf(run);
  const earlier = k > start && far[k - 1] == source ? k - lowerBound(far, start, k, source) : 0;
  const row = runOf(forward, source);
  return lowerBound(forward.far, startOf(row), endOf(row), vertex) + earlier;
}
