// Decides whether one vertex or edge passes a condition.
// The condition is a branching program: each test asks whether a number lies in a sorted list of closed
// intervals, and names the next test for either answer. Texts, types, keys and regions all reduce to that.
import { Doubles, Ints, lowerBound } from './arrays';

const ACCEPT = -1;
const OWN_ID = 0;
const INT_COLUMN = 1;

@unmanaged
export class Test {
  subject: i32;
  /** The ints of a dense column, or the ascending owners of a sparse one. */
  ints: Ints;
  values: Doubles;
  length: i32;
  intervals: Doubles;
  intervalCount: i32;
  onTrue: i32;
  onFalse: i32;
  /** Where the last search ended, which makes an ascending scan linear. */
  cursor: i32;
}

@inline
function within(test: Test, value: f64): bool {
  const intervals = test.intervals;
  let low = 0;
  for (let high = test.intervalCount - 1; low < high; ) {
    const middle = (low + high) >>> 1;
    if (intervals[2 * middle + 1] < value) low = middle + 1;
    else high = middle;
  }
  return <bool>(<i32>(intervals[2 * low] <= value) & <i32>(value <= intervals[2 * low + 1]));
}

@inline
function anyValueWithin(test: Test, owner: i32): bool {
  const owners = test.ints;
  const length = test.length;
  let k = test.cursor;
  if (k > 0 && owners[k - 1] >= owner) k = lowerBound(owners, 0, k, owner);
  else if (k + 8 < length && owners[k + 8] < owner) k = lowerBound(owners, k + 8, length, owner);
  else while (k < length && owners[k] < owner) k++;
  let found = 0;
  for (; k < length && owners[k] == owner; k++) found |= <i32>within(test, test.values[k]);
  test.cursor = k;
  return <bool>found;
}

@inline
export function passes(program: Test, id: i32): bool {
  let next = 0;
  do {
    const test = changetype<Test>(changetype<usize>(program) + <usize>next * offsetof<Test>());
    const subject = test.subject;
    const holds = subject <= INT_COLUMN ? within(test, <f64>(subject == OWN_ID ? id : test.ints[id])) : anyValueWithin(test, id);
    next = select(test.onTrue, test.onFalse, holds);
  } while (next >= 0);
  return next == ACCEPT;
}
