// Finds the source, target and label of each row of delimited text, sixteen bytes at a time.
// It takes only plain rows, which need no judgement, and stops at the first other one for the full reader.
// A plain row has `width` cells, none empty or padded, with no control character and no quote but a pair
// around the cell. Its first cell starts no comment and is not the header's.
// The text ends with a line end, and sixteen readable bytes follow it.
import { Bytes, Ints } from './arrays';

const NEWLINE = 0x0a;
const QUOTE = 0x22;

/** The first control character, quote or `stop` at or after `at`. */
@inline
function nextMark(text: Bytes, at: i32, stop: i32): i32 {
  let found = 0;
  for (; found == 0; at += 16) {
    const bytes = v128.load(changetype<usize>(text) + <usize>at);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>stop)), i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)));
    found = i8x16.bitmask(v128.or(marks, i8x16.lt_u(bytes, i8x16.splat(0x20))));
  }
  return at - 16 + ctz(found);
}

/** Whether the UTF-8 character at `at` is a space, or lies in a block of 64 that has one. */
@inline
function mayBeSpace(text: Bytes, at: i32): bool {
  const lead = text[at];
  if (lead < 0x80) return lead == 0x20;
  const pair = (lead << 8) | text[at + 1];
  return lead == 0xc2 || pair == 0xe19a || pair == 0xe280 || pair == 0xe281 || pair == 0xe380 || pair == 0xefbb;
}

@inline
function isTrimmed(text: Bytes, start: i32, end: i32): bool {
  let last = end - 1;
  while ((text[last] & 0xc0) == 0x80) last--;
  return !mayBeSpace(text, start) && !mayBeSpace(text, last);
}

@inline
function startsOtherRow(text: Bytes, start: i32, end: i32, header: Bytes, headerSize: i32): bool {
  if (text[start] == 0x23 || text[start] == 0x25) return true;
  if (end - start != headerSize) return false;
  let same = 0;
  while (same < headerSize && text[start + same] == header[same]) same++;
  return same == headerSize;
}

/**
 * Reads at most `maxRows` rows of text[cursor[0], size), moves the cursor past them and returns their number.
 * Each gives four ints to `ends`, where its source and target start and end, and two to `labels`.
 */
export function splitPlainRows(
  text: Bytes, cursor: Ints, size: i32, separator: i32, quotes: bool, header: Bytes, headerSize: i32,
  width: i32, source: i32, target: i32, label: i32, maxRows: i32, ends: Ints, labels: Ints,
): i32 {
  let row = 0;
  for (let at = cursor[0]; row < maxRows && at < size; row++) {
    for (let column = 0; column < width; column++) {
      const isQuoted = quotes && text[at] == QUOTE;
      const start = at + <i32>isQuoted;
      const end = nextMark(text, start, isQuoted ? QUOTE : separator);
      if (end == start || (isQuoted && text[end] != QUOTE)) return row;
      at = end + <i32>isQuoted;
      if (text[at++] != (column == width - 1 ? NEWLINE : separator) || !isTrimmed(text, start, end)) return row;
      if (column == 0 && startsOtherRow(text, start, end, header, headerSize)) return row;
      if (column != source && column != target && column != label) continue;
      const span = column == label ? labels.from(2 * row) : ends.from(4 * row + (column == source ? 0 : 2));
      span[0] = start;
      span[1] = end;
    }
    cursor[0] = at;
  }
  return row;
}
