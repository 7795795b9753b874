import { TableRows } from '../table/table-rows.ts';
import { wholeLines } from '../text/lines.ts';
import { readTidyText } from '../text/read-text.ts';
import { PlainRows } from './plain-rows.ts';
import { RowSplitter } from './row-splitter.ts';
import { isComment } from './sample.ts';
import { swallowedRows } from './stray-quotes.ts';
import type { TablePlan } from './table-plan.ts';

const HASH = 0x23;
const PERCENT = 0x25;

export async function readTable(plan: TablePlan): Promise<void> {
  const { file, dialect, layout, firstLine, header } = plan;
  file.line = firstLine - 1;
  const rows = new TableRows(file, layout, dialect.separator);
  const width = layout.columns.length;
  /** A separator at the end of the header makes a nameless column, which rows may lack. */
  const leastWidth = header ? layout.columns.findLastIndex((column) => column.header !== '') + 1 : width;
  /** Programs that write tabs often drop those at the end of a line. Only properties may be left out so. */
  const mayEndEarly = header !== null && dialect.separator === '\t';
  const neededWidth =
    layout.columns.findLastIndex(({ role }) => role !== 'property' && role !== 'ignored') + 1;
  const headerStart = header?.[0];

  function addUneven(cells: string[]): void {
    const filled = cells.findLastIndex((cell) => cell.trim() !== '') + 1;
    if (filled === 0 || isComment(cells[0].trim())) return;
    // A line with no tab at all is more likely one whose tabs have become spaces.
    const endsEarly =
      mayEndEarly && cells.length >= neededWidth && (cells.length > 1 || !/\s/.test(cells[0]));
    if (filled <= width && (cells.length >= leastWidth || endsEarly)) {
      if (cells.length < leastWidth)
        file.warnOnce(
          'short row',
          () => 'the row ends early. The cells that such rows lack were read as empty.',
        );
      return rows.add(Array.from({ length: width }, (_, index) => cells[index] ?? ''));
    }
    file.badRow(
      `the row has ${cells.length} ${cells.length === 1 ? 'cell' : 'cells'} where ${width} are expected.`,
    );
  }

  function addRow(cells: string[], line: number): void {
    file.line = line;
    if (cells.length !== width) return addUneven(cells);
    const first = cells[0];
    if (!header) {
      const code = first.charCodeAt(0);
      if ((code === HASH || code === PERCENT) && isComment(first)) return;
    } else if (first.trim() === headerStart && cells.every((cell, index) => cell.trim() === header[index])) {
      return file.warnOnce('repeated header', () => 'the header comes again, and was left out.');
    }
    rows.add(cells);
  }

  const splitter = new RowSplitter(dialect, {
    row(cells, line, spansLines) {
      if (line < firstLine) return;
      const swallowed = spansLines && !file.quotes && swallowedRows(plan, cells, line);
      if (!swallowed) return addRow(cells, line);
      for (const [index, row] of swallowed.entries()) addRow(row, line + index);
    },
    badQuote(problem, line) {
      file.line = line;
      const advice = file.quotes
        ? ''
        : ' If no cell is meant to be quoted, give --quotes none; if quotes inside are written \\", --quotes backslash.';
      if (line >= firstLine || !header) file.badRow(problem + advice);
    },
  });
  if (dialect.quotes === 'backslash' && !file.quotes) file.warn('\\" was read as a quote inside a cell.');
  const chunks = (nextLine: () => number): AsyncIterable<string> =>
    wholeLines(file, readTidyText(file), nextLine);
  if (PlainRows.suits(plan, rows)) await readBlocks(plan, rows, splitter, chunks);
  else for await (const lines of chunks(() => splitter.line)) splitter.write(lines);
  splitter.end();
  rows.finish();
}

/** Has the blocks of lines scanned ahead, and takes them in order: their plain rows at once, and the rest one by one. */
async function readBlocks(
  plan: TablePlan,
  rows: TableRows,
  splitter: RowSplitter,
  chunks: (nextLine: () => number) => AsyncIterable<string>,
): Promise<void> {
  let plain: PlainRows | undefined;
  const takeBlocks = (all: boolean): void => {
    try {
      for (let block; plain && (block = plain.scanner.next(all));) {
        plan.file.line = splitter.line;
        const taken = splitter.isInQuote || rows.isHolding ? 0 : plain.take(block);
        splitter.line += taken;
        const rest = plain.scanner.textFrom(block, taken);
        if (rest !== '') splitter.write(rest);
      }
    } catch (error) {
      plain?.scanner.close();
      plain = undefined;
      throw error;
    }
  };
  try {
    for await (const lines of chunks(() => (takeBlocks(true), splitter.line))) {
      // A small file is done before its second chunk, and never needs the buffers of the quick path.
      if (splitter.line > plan.firstLine && (plain ??= new PlainRows(plan, rows)).scanner.submit(lines)) {
        takeBlocks(false);
        continue;
      }
      takeBlocks(true);
      splitter.write(lines);
    }
  } finally {
    // If the reading has failed, a fault in an earlier row comes first.
    takeBlocks(true);
    plain?.scanner.close();
  }
}
