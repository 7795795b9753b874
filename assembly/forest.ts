// The linear part of a closure count.
// A weight on a component is owed once to each component below it. Where the successors of a component have
// no descendant in common, it can simply hand its weight on to them. That settles chains and forests,
// whichever way they point, and leaves to the bit rows only the components at which paths may meet again.
import { Bytes, Doubles, Ints, given } from './arrays';
import { tickAt } from './host';

const ENTERED = 1;
const SHARED = 2;
/** Nothing but its one parent leads into it or anything below it. */
const PRIVATE = 4;
const SPLITS = 8;

/** Marks the components whose successors provably have no descendant in common. `marks` starts as zeros. */
export function markSplits(offsets: Ints, heads: Ints, count: i32, marks: Bytes): void {
  for (let arc = 0, end = offsets[count]; arc < end; arc++) {
    const head = heads[arc];
    marks[head] = ENTERED | ((marks[head] & ENTERED) << 1);
  }
  for (let c = 0; c < count; c++) {
    tickAt(c);
    let open = 0;
    let deep = 0;
    for (let arc = offsets[c], end = offsets[c + 1]; arc < end && (open < 2 || deep == 0); arc++) {
      const head = heads[arc];
      const isOpen = <i32>((marks[head] & PRIVATE) == 0);
      open += isOpen;
      deep |= isOpen & <i32>(offsets[head + 1] != offsets[head]);
    }
    const isPrivate = open == 0 && (marks[c] & SHARED) == 0;
    marks[c] = (isPrivate ? PRIVATE : 0) | (open < 2 || deep == 0 ? SPLITS : 0);
  }
}

/** Hands weights down wherever that is safe, adding to `received`. What is left in `weights` is still owed. */
export function handDown(offsets: Ints, heads: Ints, count: i32, marks: Bytes, weights: Doubles, received: Doubles): void {
  for (let c = count - 1; c >= 0; c--) {
    tickAt(c);
    const weight = weights[c];
    if (weight == 0 || (marks[c] & SPLITS) == 0) continue;
    weights[c] = 0;
    for (let arc = offsets[c], end = offsets[c + 1]; arc < end; arc++) {
      const head = heads[arc];
      weights[head] = weights[head] + weight;
      received[head] = received[head] + weight;
    }
  }
}

/** Adds each component's own weight to what it received: everywhere, or only where `cyclic` is marked. */
export function addOwn(weights: Doubles, cyclic: Bytes, count: i32, received: Doubles): void {
  for (let c = 0; c < count; c++) if (!given(cyclic) || cyclic[c] != 0) received[c] = received[c] + weights[c];
}
