// Takes a hub out of a closure count. Every component above the hub reaches the hub and all below it, so their
// weights arrive there as one sum, and their blocks of bit rows need only the DAG that is left without those.
import { Bytes, Doubles, Ints } from './arrays';
import { tickAt } from './host';

const BELOW = 1;
const HUB_OR_ABOVE = 2;

/** The component with the most arcs. */
export function findHub(offsets: Ints, count: i32): i32 {
  let hub = 0;
  for (let c = 1, most = offsets[1]; c < count; c++) {
    if (offsets[c + 1] - offsets[c] <= most) continue;
    most = offsets[c + 1] - offsets[c];
    hub = c;
  }
  return hub;
}

/** Marks the hub and all below it, and returns the components and arcs among them. `sides` starts as zeros. */
export function markBelow(offsets: Ints, heads: Ints, hub: i32, sides: Bytes): f64 {
  sides[hub] = BELOW;
  let work: i64 = 0;
  for (let c = hub; c >= 0; c--) {
    tickAt(c);
    if (sides[c] == 0) continue;
    work += offsets[c + 1] - offsets[c] + 1;
    for (let arc = offsets[c], end = offsets[c + 1]; arc < end; arc++) sides[heads[arc]] = BELOW;
  }
  return <f64>work;
}

/** Copies to `above`, which starts as zeros, the weights strictly above the hub. Returns how many are not zero. */
export function takeAbove(offsets: Ints, heads: Ints, count: i32, hub: i32, sides: Bytes, weights: Doubles, above: Doubles): i32 {
  sides[hub] = BELOW | HUB_OR_ABOVE;
  let sources = 0;
  for (let c = hub + 1; c < count; c++) {
    tickAt(c);
    let arc = offsets[c];
    const end = offsets[c + 1];
    while (arc < end && (sides[heads[arc]] & HUB_OR_ABOVE) == 0) arc++;
    if (arc == end) continue;
    sides[c] = HUB_OR_ABOVE;
    above[c] = weights[c];
    sources += <i32>(weights[c] != 0);
  }
  return sources;
}

/**
 * Adds `total` to `received` at the hub and below, zeroes the `weights` above it, and writes the DAG without
 * the arcs into the hub and below.
 */
export function cutHub(
  offsets: Ints, heads: Ints, count: i32, sides: Bytes, total: f64, weights: Doubles, received: Doubles,
  outOffsets: Ints, outHeads: Ints,
): void {
  let arcs = 0;
  for (let c = 0; c < count; c++) {
    tickAt(c);
    outOffsets[c] = arcs;
    if (sides[c] & BELOW) {
      received[c] = received[c] + total;
      continue;
    }
    if (sides[c] != 0) weights[c] = 0;
    for (let arc = offsets[c], end = offsets[c + 1]; arc < end; arc++) {
      outHeads[arcs] = heads[arc];
      arcs += <i32>((sides[heads[arc]] & BELOW) == 0);
    }
  }
  outOffsets[count] = arcs;
}
