// Bounds, in linear time, on the weight that each component of a DAG receives from those above it.
// It gets at least what its richest parent passes on, and at most what they all do, capped by all the weight
// that comes earlier in topological order. Both are zero exactly where the true amount is.
import { Doubles, Ints } from './arrays';
import { tickAt } from './host';

/** `received` starts as zeros. */
export function boundClosure(
  offsets: Ints, heads: Ints, count: i32, upper: bool, weights: Doubles, received: Doubles,
): void {
  let earlier: f64 = 0;
  for (let c = count - 1; c >= 0; c--) {
    tickAt(c);
    if (received[c] > earlier) received[c] = earlier;
    earlier += weights[c];
    const passed = received[c] + weights[c];
    if (passed == 0) continue;
    for (let arc = offsets[c], end = offsets[c + 1]; arc < end; arc++) {
      const head = heads[arc];
      const held = received[head];
      received[head] = upper ? held + passed : select(passed, held, passed > held);
    }
  }
}
