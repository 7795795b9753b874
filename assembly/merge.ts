// GRASP's merge, by partition refinement. Supernodes start in one class for each dominant label; each query
// label then splits every class into those that have a cross edge with it, at the chosen end, and the rest.
import { Bytes, Ints } from './arrays';

/**
 * Splits the classes by one label's edges, [low, high). `splitTo` is zero for each class so far, or names
 * a class made before this call. Returns the new number of classes, some of which may be empty.
 */
export function splitClasses(
  ends: Ints, inner: Bytes, low: i32, high: i32, supernodeOf: Ints, classOf: Ints, splitTo: Ints, classCount: i32,
): i32 {
  const firstNew = classCount;
  for (let e = low; e < high; e++) {
    if (inner[e] != 0) continue;
    const supernode = supernodeOf[ends[e]];
    const old = classOf[supernode];
    if (old >= firstNew) continue;
    if (splitTo[old] < firstNew) {
      splitTo[classCount] = 0;
      splitTo[old] = classCount++;
    }
    classOf[supernode] = splitTo[old];
  }
  return classCount;
}
