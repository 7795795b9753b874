// Splits a block of delimited text into cells, sixteen bytes at a time, and looks each up in its column's dictionary.
// It takes only plain rows, which need no judgement, and stops at the first other one for the full reader.
// A plain row has a cell for each column, none padded, with no control character and no quote but a pair
// around the cell. Its first cell starts no comment and is not the header's, and its key is no word for a total.
// The text ends with a line end, and sixteen readable bytes follow it. Only the block is written to, so any
// number of threads may scan blocks while another adds to the dictionaries.
import { Bytes, Ints } from './arrays';
import { lookUpTexts, Snapshot } from './dictionary';

/** What a column's cells must be, past being plain: anything, not empty, or the key of a vertex. */
const OPTIONAL = 0;
const KEY = 2;

/** The fields of a record in src/formats/delimited/block-scanner.ts. */
@unmanaged
class Block {
  /** Written: how many rows were plain. */
  rows: i32;
  size: i32;
  text: Bytes;
  separator: i32;
  quotes: i32;
  header: Bytes;
  headerSize: i32;
  width: i32;
  rules: Bytes;
  maxRows: i32;
  /** Written: where each cell starts and ends, row by row. */
  spans: Ints;
  fieldCount: i32;
  /** The column of each field, and the dictionary that it is looked up in. */
  columns: Ints;
  snapshots: Snapshot;
  /** Written: `maxRows` ids for each field. */
  ids: Ints;
}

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

/** Whether a cell may be "total", "sum", "subtotal", "grand total" or the like. */
@inline
function mayBeTotal(text: Bytes, start: i32, end: i32): bool {
  const three = (load<i32>(changetype<usize>(text) + <usize>start) & 0xffffff) | 0x202020;
  const startsSo = three == 0x746f74 || three == 0x6d7573 || three == 0x627573 || three == 0x617267;
  return startsSo && end - start <= 13 && text[end - 1] > 0x39;
}

function splitRows(block: Block): i32 {
  const text = block.text;
  const separator = block.separator;
  const quotes = block.quotes != 0;
  const width = block.width;
  const rules = block.rules;
  let span = block.spans;
  let row = 0;
  for (let at = 0, size = block.size, maxRows = block.maxRows; row < maxRows && at < size; row++) {
    for (let column = 0; column < width; column++) {
      const isQuoted = quotes && text[at] == QUOTE;
      const start = at + <i32>isQuoted;
      const end = nextMark(text, start, isQuoted ? QUOTE : separator);
      if (isQuoted && text[end] != QUOTE) return row;
      at = end + <i32>isQuoted;
      if (text[at++] != (column == width - 1 ? NEWLINE : separator)) return row;
      if (end == start ? rules[column] != OPTIONAL : !isTrimmed(text, start, end)) return row;
      if (column == 0 && startsOtherRow(text, start, end, block.header, block.headerSize)) return row;
      if (rules[column] == KEY && mayBeTotal(text, start, end)) return row;
      span[0] = start;
      span[1] = end;
      span = span.from(2);
    }
  }
  return row;
}

export function scanBlock(block: Block): void {
  const rows = splitRows(block);
  for (let field = 0; field < block.fieldCount; field++) {
    const snapshot = changetype<Snapshot>(changetype<usize>(block.snapshots) + <usize>field * offsetof<Snapshot>());
    lookUpTexts(snapshot, changetype<usize>(block.text), block.spans.from(2 * block.columns[field]), 2 * block.width,
      rows, block.ids.from(field * block.maxRows));
  }
  block.rows = rows;
}
