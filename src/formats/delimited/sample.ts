import type { Head } from '../text/read-text.ts';
import { RowSplitter, type Dialect } from './row-splitter.ts';

export interface SampleRow {
  /** Trimmed. */
  cells: string[];
  line: number;
  filled: number;
  isComment: boolean;
}

/** The first rows of a file as one dialect reads them, without the empty ones. */
export interface Sample {
  dialect: Dialect;
  rows: SampleRow[];
  /** The commonest number of cells, and the share of rows that have it. */
  width: number;
  share: number;
  badQuotes: number;
}

/** A `#` or `%` that is joined to a word may start a key, such as a hashtag. */
export function isComment(firstCell: string): boolean {
  return /^[#%]([\s#%]|$)/.test(firstCell);
}

export function takeSample({ text }: Head, dialect: Dialect, maxLines: number): Sample {
  const rows: SampleRow[] = [];
  let badQuotes = 0;
  const splitter = new RowSplitter(dialect, {
    row(raw, line) {
      const cells = raw.map((cell) => cell.trim());
      const filled = cells.filter(Boolean).length;
      if (filled > 0) rows.push({ cells, line, filled, isComment: isComment(cells[0]) });
    },
    badQuote: () => badQuotes++,
  });
  // Comments above the table, however many, do not count towards the lines wanted.
  const lines = text.split('\n');
  const comments = Math.max(
    0,
    lines.findIndex((line) => !isComment(line)),
  );
  splitter.write(`${lines.slice(0, comments + maxLines).join('\n')}\n`);

  const counts = new Map<number, number>();
  const data = rows.filter((row) => !row.isComment);
  for (const { cells } of data) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
  return { dialect, rows, width, share: count / Math.max(1, data.length + badQuotes), badQuotes };
}
