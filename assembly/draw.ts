// Draws one block of sources, each with a chance in proportion to its weight times its importance, and
// reweights them so that any linear count over the draw is unbiased (Hansen and Hurwitz, 1943).
// The draw is stratified: one source from each equal slice of the total.
import { Doubles, Ints } from './arrays';

/** `randoms` holds `draws` numbers in [0, 1). Sources come out descending; returns how many. */
export function drawSources(
  weights: Doubles, importance: Doubles, count: i32, randoms: Doubles, draws: i32,
  sources: Ints, sourceWeights: Doubles,
): i32 {
  let total: f64 = 0;
  for (let c = count - 1; c >= 0; c--) total += weights[c] * importance[c];
  const slice = total / <f64>draws;
  let size = 0;
  let passed: f64 = 0;
  for (let c = count - 1, draw = 0; c >= 0 && draw < draws; c--) {
    passed += weights[c] * importance[c];
    const first = draw;
    while (draw < draws && (<f64>draw + randoms[draw]) * slice < passed) draw++;
    if (draw == first) continue;
    sources[size] = c;
    sourceWeights[size++] = (<f64>(draw - first) * slice) / importance[c];
  }
  return size;
}
