// Bounds on a whole number at each vertex, cell by cell (src/estimator/envelope.ts). An envelope has a record for each
// couple of cells in which the number may be above 0. A kernel drafts the records, and `sealEnvelope` finishes them.
import { Doubles, Ints } from './arrays';
import { fillCells, LinkRow, weightsAt } from './cell-vectors';
import {
  add, both, div, first, firsts, greater, isPositive, lanesIn, lesser, mul, second, seconds, sub, sumOfLanes, where,
} from './lanes';

const RECORD: usize = 128;

@unmanaged
class Record {
  sum: v128;
  squares: v128;
  max: v128;
  leastSum: v128;
  min: v128;
  low: v128;
  high: v128;
  /** Where its couple lies in a vector. */
  place: usize;

  @inline get next(): Record { return changetype<Record>(changetype<usize>(this) + RECORD); }
  @inline isBefore(end: Record): bool { return changetype<usize>(this) < changetype<usize>(end); }
}

/** A record of zeros, two offsets, the offset of each couple's record, and the records. So it may be moved. */
@unmanaged
class Envelope {
  @inline get base(): usize { return changetype<usize>(this); }
  @inline get start(): Record { return changetype<Record>(this.base + load<usize>(this.base, RECORD)); }
  @inline get end(): Record { return changetype<Record>(this.base + load<usize>(this.base, RECORD + 4)); }
  @inline endAt(end: Record): void { store<usize>(this.base, changetype<usize>(end) - this.base, RECORD + 4); }
  @inline offsetAt(place: usize): usize { return load<usize>(this.base + (place >> 2), RECORD + 8); }
  @inline at(place: usize): Record { return changetype<Record>(this.base + this.offsetAt(place)); }
  @inline enter(record: Record): void {
    store<usize>(this.base + (record.place >> 2), changetype<usize>(record) - this.base, RECORD + 8);
  }
  /** Empties it, and returns where its first record goes. */
  @inline open(bytes: usize): Record {
    const head = (RECORD + 8 + (bytes >> 2) + RECORD - 1) & ~(RECORD - 1);
    fillCells(this.base, 0, head);
    store<usize>(this.base, head, RECORD);
    return this.start;
  }
}

/**
 * Narrows each bound by the others, and drops the cells that hold nothing. It reports the bounds on the sum over all
 * cells, how many cells are left, the bytes used, and a sum that is finite only if nothing overflowed.
 */
export function sealEnvelope(out: Envelope, report: Doubles): void {
  let most = both(0);
  let least = both(0);
  let check = both(0);
  let cells = 0;
  let kept = out.start;
  for (let r = kept, end = out.end; r.isBefore(end); r = r.next) {
    const sum = lesser(r.sum, r.squares);
    const isHeld = f64x2.ne(sum, both(0));
    const max = where(isHeld, lesser(r.max, sum));
    const squares = where(isHeld, lesser(r.squares, mul(sum, max)));
    const leastSum = where(isHeld, r.leastSum);
    const high = where(isHeld, r.high);
    kept.min = where(isHeld, r.min);
    kept.low = where(isHeld, r.low);
    kept.sum = sum;
    kept.squares = squares;
    kept.max = max;
    kept.leastSum = leastSum;
    kept.high = high;
    kept.place = r.place;
    if (!v128.any_true(isHeld)) continue;
    out.enter(kept);
    kept = kept.next;
    cells += lanesIn(isHeld);
    most = add(most, sum);
    least = add(least, leastSum);
    check = add(check, add(add(squares, max), high));
  }
  out.endAt(kept);
  report[0] = sumOfLanes(most);
  report[1] = sumOfLanes(least);
  report[2] = cells;
  report[3] = changetype<usize>(kept) - out.base;
  report[4] = sumOfLanes(add(check, add(most, least)));
}

/** From a vector for each field. */
export function draftEnvelope(
  out: Envelope, sum: usize, squares: usize, max: usize, leastSum: usize, min: usize, low: usize, high: usize,
  bytes: usize,
): void {
  let r = out.open(bytes);
  for (let at: usize = 0; at < bytes; at += 16) {
    if (!v128.any_true(v128.load(sum + at))) continue;
    r.sum = v128.load(sum + at);
    r.squares = v128.load(squares + at);
    r.max = v128.load(max + at);
    r.leastSum = v128.load(leastSum + at);
    r.min = v128.load(min + at);
    r.low = v128.load(low + at);
    r.high = v128.load(high + at);
    r.place = at;
    r = r.next;
  }
  out.endAt(r);
}

/** The vector of one field, by its place in a record. */
export function readEnvelope(out: usize, whole: Envelope, field: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(out + at, v128.load(changetype<usize>(whole.at(at)) + (field << 4)));
}

/** For a number that is 1 at from `lower` to `upper` of a cell's vertices, and 0 at the rest. */
export function draftIndicator(out: Envelope, lower: usize, upper: usize, sizes: usize, bytes: usize): void {
  let r = out.open(bytes);
  for (let at: usize = 0; at < bytes; at += 16) {
    const most = v128.load(upper + at);
    if (!v128.any_true(isPositive(most))) continue;
    const least = v128.load(lower + at);
    const min = where(f64x2.eq(least, v128.load(sizes + at)), both(1));
    r.sum = most;
    r.squares = most;
    r.max = both(1);
    r.high = both(1);
    r.leastSum = least;
    r.min = min;
    r.low = min;
    r.place = at;
    r = r.next;
  }
  out.endAt(r);
}

/** For a number that is anywhere from 0 up to another. */
export function draftAtMost(out: Envelope, whole: Envelope, bytes: usize): void {
  let r = out.open(bytes);
  for (let w = whole.start, end = whole.end; w.isBefore(end); w = w.next, r = r.next) {
    r.sum = w.sum;
    r.squares = w.squares;
    r.max = w.max;
    r.high = w.high;
    r.leastSum = both(0);
    r.min = both(0);
    r.low = both(0);
    r.place = w.place;
  }
  out.endAt(r);
}

/** It returns the cells that both hold, and reports the sum of each there. `few` should have the fewer records. */
export function draftProduct(
  out: Envelope, few: Envelope, many: Envelope, sizes: usize, slack: f64, report: Doubles, bytes: usize,
): i32 {
  const wider = both(1 + slack);
  let r = out.open(bytes);
  let cells = 0;
  let ofFew = both(0);
  let ofMany = both(0);
  for (let x = few.start, end = few.end; x.isBefore(end); x = x.next) {
    const y = many.at(x.place);
    const isShared = v128.and(isPositive(x.sum), isPositive(y.sum));
    if (!v128.any_true(isShared)) continue;
    cells += lanesIn(isShared);
    ofFew = add(ofFew, where(isShared, x.sum));
    ofMany = add(ofMany, where(isShared, y.sum));
    const size = v128.load(sizes + x.place);
    // Hölder's inequality; and the product of the means, give or take that of the deviations. NaN narrows nothing.
    const sum = lesser(lesser(mul(x.sum, y.max), mul(y.sum, x.max)), f64x2.sqrt(mul(x.squares, y.squares)));
    const spread = f64x2.sqrt(mul(
      sub(mul(x.squares, wider), div(mul(x.leastSum, x.leastSum), size)),
      sub(mul(y.squares, wider), div(mul(y.leastSum, y.leastSum), size)),
    ));
    r.sum = where(isShared, lesser(sum, add(div(mul(x.sum, y.sum), size), spread)));
    r.squares = lesser(mul(mul(x.squares, y.max), y.max), mul(mul(y.squares, x.max), x.max));
    r.max = mul(x.max, y.max);
    const overlap = sub(add(div(x.leastSum, x.max), div(y.leastSum, y.max)), mul(size, wider));
    const least = greater(greater(mul(x.leastSum, y.min), mul(y.leastSum, x.min)), overlap);
    r.leastSum = greater(least, sub(div(mul(x.leastSum, y.leastSum), size), spread));
    r.min = mul(x.min, y.min);
    r.low = mul(x.low, y.low);
    r.high = mul(x.high, y.high);
    r.place = x.place;
    r = r.next;
  }
  out.endAt(r);
  report[0] = sumOfLanes(ofFew);
  report[1] = sumOfLanes(ofMany);
  return cells;
}

/** Narrows a draft by the `sums` of two of its factors' product. `others` has the least and the greatest of each other. */
export function narrowByPair(out: Envelope, sums: usize, others: Ints, count: i32): void {
  for (let r = out.start, end = out.end; r.isBefore(end); r = r.next) {
    let lower = mul(r.low, v128.load(sums + r.place));
    let upper = mul(r.high, v128.load(sums + r.place));
    for (let k = 0; k < count; k++) {
      lower = mul(lower, v128.load(<usize>others[2 * k] + r.place));
      upper = mul(upper, v128.load(<usize>others[2 * k + 1] + r.place));
    }
    r.sum = lesser(r.sum, upper);
    r.leastSum = greater(r.leastSum, lower);
  }
}

@inline
function addByMagnitude(sums: Doubles, max: f64, sum: f64): void {
  const magnitude = 32 - clz(<u32>max);
  sums[magnitude] = sums[magnitude] + sum;
}

/** The sum of x × y is greatest if all the `total` of x lies in the cells where y can be greatest. */
export function greatestProduct(x: Envelope, y: Envelope, total: f64, byMagnitude: Doubles): f64 {
  fillCells(changetype<usize>(byMagnitude), 0, 34 * 8);
  for (let r = x.start, end = x.end; r.isBefore(end); r = r.next) {
    const max = lesser(y.at(r.place).max, both(2147483648));
    const sum = where(isPositive(max), r.sum);
    addByMagnitude(byMagnitude, first(max), first(sum));
    addByMagnitude(byMagnitude, second(max), second(sum));
  }
  let magnitude = 32;
  for (let left = total; magnitude >= 0 && (left -= byMagnitude[magnitude]) > 0;) magnitude--;
  if (magnitude < 0) return Infinity;
  // This holds for any threshold. It is least near the one at which x runs out.
  const threshold = floor(0.75 * <f64>(<i64>1 << magnitude));
  let above = both(0);
  for (let r = x.start, end = x.end; r.isBefore(end); r = r.next)
    above = add(above, mul(r.sum, greater(sub(y.at(r.place).max, both(threshold)), both(0))));
  return threshold * total + sumOfLanes(above);
}

/** The sum of the envelopes at these addresses, which has no factors. */
export function draftSum(out: Envelope, parts: Ints, count: i32, bytes: usize): void {
  let r = out.open(bytes);
  for (let at: usize = 0; at < bytes; at += 16) {
    let sum = both(0);
    let squares = both(0);
    let leastSum = both(0);
    let max = both(0);
    let min = both(0);
    for (let k = 0; k < count; k++) {
      if (changetype<Envelope>(parts[k]).offsetAt(at) == 0) continue;
      const part = changetype<Envelope>(parts[k]).at(at);
      sum = add(sum, part.sum);
      // Minkowski's inequality.
      squares = add(squares, add(part.squares, mul(both(2), f64x2.sqrt(mul(squares, part.squares)))));
      leastSum = add(leastSum, part.leastSum);
      max = add(max, part.max);
      min = add(min, part.min);
    }
    if (!v128.any_true(sum)) continue;
    r.sum = sum;
    r.squares = squares;
    r.leastSum = leastSum;
    r.max = max;
    r.high = max;
    r.min = min;
    r.low = min;
    r.place = at;
    r = r.next;
  }
  out.endAt(r);
}

/** What a link needs of the cell that it leaves. Each field is two figures. */
@unmanaged
class Source {
  /** The most that one edge carries, and its square. */
  each: v128;
  /** The most that all the cell's edges carry, and their squares. */
  all: v128;
  /** The least that one edge carries, and that all do. */
  least: v128;
  edges: f64;
}

@inline
function sourceAt(sources: usize, cell: usize): Source {
  return changetype<Source>(sources + (cell << 6));
}

/**
 * Along the edges in some tables of links. `degrees` and `into` count those edges at their two ends, `carried` is the
 * number at their sources, and `sent` is that times `degrees`. `sources` is room for 64 bytes a cell.
 */
export function draftAlongLinks(
  out: Envelope, degrees: Envelope, carried: Envelope, sent: Envelope, into: Envelope, tables: Ints, count: i32,
  sources: usize, slack: f64, bytes: usize,
): void {
  let anyLeast = both(0);
  for (let d = degrees.start, end = degrees.end; d.isBefore(end); d = d.next) {
    const c = carried.at(d.place);
    const s = sent.at(d.place);
    const max = where(isPositive(s.sum), c.max);
    const square = mul(max, max);
    const squares = lesser(mul(s.sum, max), mul(c.squares, d.max));
    // The margin is for rounding, since what other edges carry is taken from this.
    const leastSum = mul(s.leastSum, both(1 - slack));
    anyLeast = v128.or(anyLeast, v128.or(c.min, leastSum));
    const a = sourceAt(sources, d.place >> 3);
    const b = sourceAt(sources, (d.place >> 3) + 1);
    a.each = firsts(max, square);
    b.each = seconds(max, square);
    a.all = firsts(s.sum, squares);
    b.all = seconds(s.sum, squares);
    a.least = firsts(c.min, leastSum);
    b.least = seconds(c.min, leastSum);
    a.edges = first(d.sum);
    b.edges = second(d.sum);
  }
  const hasLeast = v128.any_true(anyLeast);

  let r = out.open(bytes);
  for (let i = into.start, end = into.end; i.isBefore(end); i = i.next, r = r.next) {
    r.sum = both(0);
    r.squares = both(0);
    r.leastSum = both(0);
    r.high = both(0);
    r.low = hasLeast ? where(isPositive(i.sum), both(Infinity)) : both(0);
    r.place = i.place;
  }
  out.endAt(r);

  for (let k = 0; k < count; k++) {
    for (let row = changetype<LinkRow>(tables[k]); row.bytes > 0; row = row.next) {
      // The records lie as those of `into` do. Seen from the cell's lane, the fields are two doubles apart.
      const cell = changetype<Doubles>(out.base + into.offsetAt((row.cell >> 1) << 4) + ((row.cell & 1) << 3));
      let sums = both(0);
      let high = both(0);
      for (let at = row.links, end = at + row.bytes; at < end; at += 16) {
        const a = sourceAt(sources, load<usize>(at));
        const b = sourceAt(sources, load<usize>(at, 4));
        const weights = weightsAt(at);
        const ofA = lesser(mul(firsts(weights, weights), a.each), a.all);
        sums = add(sums, add(ofA, lesser(mul(seconds(weights, weights), b.each), b.all)));
        high = greater(high, greater(a.each, b.each));
      }
      cell[0] = cell[0] + first(sums);
      cell[2] = cell[2] + second(sums);
      cell[12] = first(greater(high, both(cell[12])));
      if (!hasLeast) continue;
      let least = both(0);
      let low = both(cell[10]);
      for (let at = row.links, end = at + row.bytes; at < end; at += 16) {
        const a = sourceAt(sources, load<usize>(at));
        const b = sourceAt(sources, load<usize>(at, 4));
        const weights = weightsAt(at);
        const min = firsts(a.least, b.least);
        // The cell's other edges can carry only so much of what it sends.
        const others = mul(sub(f64x2(a.edges, b.edges), weights), firsts(a.each, b.each));
        least = add(least, greater(mul(weights, min), sub(seconds(a.least, b.least), others)));
        low = lesser(low, min);
      }
      cell[6] = cell[6] + sumOfLanes(least);
      cell[10] = first(lesser(low, seconds(low, low)));
    }
  }

  r = out.start;
  for (let i = into.start, end = into.end; i.isBefore(end); i = i.next, r = r.next) {
    // By Cauchy and Schwarz, the square of a sum of d numbers is at most d times the sum of their squares.
    r.squares = lesser(mul(i.max, r.squares), mul(mul(r.high, r.high), i.squares));
    r.max = lesser(mul(i.max, r.high), f64x2.sqrt(r.squares));
    r.min = mul(i.min, r.low);
  }
}
