// Decides whether one vertex or edge passes a condition.
// The condition is a branching program: each test asks whether a number lies in a sorted list of closed
// intervals, and names the next test for either answer. Texts, types, keys and regions all reduce to that.
import { Bytes, Doubles, Ints, given, lowerBound } from './arrays';
import { callHost, spend, tickAt } from './host';

const ACCEPT = -1;
const REJECT = -2;
const OWN_ID = 0;
const INT_COLUMN = 1;
/** One dense column of ints less another, which stands in `values`. */
const DIFFERENCE = 3;
/** A byte in `ints` for each id: 0 until the host has been asked, by the code in `length`, and then its answer. */
const COMPUTED = 4;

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

function computed(test: Test, id: i32): i32 {
  const answers = changetype<Bytes>(test.ints);
  if (answers[id] == 0) {
    spend(64);
    answers[id] = <i32>callHost(test.length, <f64>id);
  }
  return answers[id];
}

/** Runs the program from the test `next`, which may be its verdict already. */
@inline
function passesFrom(program: Test, id: i32, next: i32): bool {
  while (next >= 0) {
    const test = changetype<Test>(changetype<usize>(program) + <usize>next * offsetof<Test>());
    const subject = test.subject;
    let holds: bool;
    if (subject <= INT_COLUMN) holds = within(test, <f64>(subject == OWN_ID ? id : test.ints[id]));
    else if (subject == DIFFERENCE) holds = within(test, <f64>(test.ints[id] - changetype<Ints>(test.values)[id]));
    else if (subject == COMPUTED) holds = within(test, <f64>computed(test, id));
    else holds = anyValueWithin(test, id);
    next = select(test.onTrue, test.onFalse, holds);
  }
  return next == ACCEPT;
}

@inline
export function passes(program: Test, id: i32): bool {
  return passesFrom(program, id, 0);
}

export function passesTest(program: Test, id: i32): bool {
  return passes(program, id);
}

/** `keepPassing` for one range of a sparse column, whose entries from `start` up to `end` are those of these vertices. */
function keepInRange(test: Test, start: i32, end: i32, first: i32, values: Doubles, count: i32, out: Doubles): void {
  const owners = test.ints;
  const column = test.values;
  const least = f64x2.splat(test.intervals[0]);
  const most = f64x2.splat(test.intervals[1]);
  // The entries before this place have been written.
  let next = 0;
  for (let k = start; k < end; ) {
    // While the vertices follow one another with one value each, they are taken four at a time.
    for (let due = i32x4.add(i32x4.splat(first + next), i32x4(0, 1, 2, 3)); k + 4 <= end; k += 4, next += 4) {
      if (v128.any_true(v128.xor(v128.load(changetype<usize>(owners.from(k))), due))) break;
      const from = changetype<usize>(column.from(k));
      const at = changetype<usize>(values.from(next));
      const to = changetype<usize>(out.from(next));
      v128.store(to, keptWithin(given(values) ? v128.load(at) : f64x2.splat(1), v128.load(from), least, most));
      v128.store(to, keptWithin(given(values) ? v128.load(at, 16) : f64x2.splat(1), v128.load(from, 16), least, most), 16);
      due = i32x4.add(due, i32x4.splat(4));
    }
    const stop = min(k + 64, end);
    const past = max(next, owners[stop - 1] - first + 1);
    out.from(next).clear(past - next);
    for (next = past; k < stop; k++) {
      const place = owners[k] - first;
      const value = given(values) ? v128.load64_zero(changetype<usize>(values.from(place))) : f64x2.splat(1);
      const kept = keptWithin(value, v128.load64_zero(changetype<usize>(column.from(k))), least, most);
      const at = changetype<usize>(out.from(place));
      store<f64>(at, f64x2.extract_lane(v128.or(kept, v128.load64_zero(at)), 0));
    }
  }
  out.from(next).clear(count - next);
}

@inline
function keptWithin(values: v128, held: v128, least: v128, most: v128): v128 {
  return v128.and(values, v128.and(f64x2.le(least, held), f64x2.le(held, most)));
}

/** Zeroes the entries whose vertex fails the condition. A dense vector starts at `first`; with no `values` it is all 1. */
export function keepPassing(program: Test, ids: Ints, first: i32, values: Doubles, count: i32, out: Doubles): void {
  if (given(ids) || program.subject == OWN_ID || program.subject == COMPUTED || program.onFalse != REJECT) {
    for (let i = 0; i < count; i++) {
      tickAt(i);
      const value = given(values) ? values[i] : 1;
      out[i] = value != 0 ? select<f64>(value, 0, passes(program, given(ids) ? ids[i] : first + i)) : 0;
    }
    return;
  }
  // The first test must hold, so its column is read straight through, and says which vertices to look at.
  const isDense = program.subject == INT_COLUMN;
  const ints = program.ints;
  const column = program.values;
  const next = program.onTrue;
  const isOneRange = next == ACCEPT && program.intervalCount == 1;
  const least = f64x2.splat(program.intervals[0]);
  const most = f64x2.splat(program.intervals[1]);
  if (isDense && isOneRange) {
    for (let i = 0; i < count; i += 2) {
      const two = f64x2.convert_low_i32x4_s(v128.load64_zero(changetype<usize>(ints.from(first + i))));
      const value = given(values) ? v128.load(changetype<usize>(values.from(i))) : f64x2.splat(1);
      v128.store(changetype<usize>(out.from(i)), keptWithin(value, two, least, most));
    }
    return;
  }
  const start = isDense ? first : lowerBound(ints, 0, program.length, first);
  const end = isDense ? first + count : lowerBound(ints, start, program.length, first + count);
  if (isOneRange) return keepInRange(program, start, end, first, values, count, out);
  out.clear(count);
  for (let k = start; k < end; k++) {
    tickAt(k);
    const vertex = isDense ? k : ints[k];
    const value = given(values) ? values[vertex - first] : 1;
    let holds = within(program, isDense ? <f64>ints[k] : column[k]);
    if (next != ACCEPT && holds) holds = value != 0 && passesFrom(program, vertex, next);
    const at = changetype<usize>(out.from(vertex - first));
    store<i64>(at, load<i64>(at) | (reinterpret<i64>(value) & -<i64>holds));
  }
}
