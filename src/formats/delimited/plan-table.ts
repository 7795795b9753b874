import { quoted } from '../file-errors.ts';
import type { FileImport } from '../file-import.ts';
import { splitName } from '../inputs.ts';
import { FILE_LIMITS, overLimit, tooLong } from '../limits.ts';
import { isNamedForVertices } from '../table/header.ts';
import { guessColumns, layoutInOrder, looksLikeHeader } from '../table/headerless.ts';
import { columnWith, type Layout } from '../table/layout.ts';
import type { Head } from '../text/read-text.ts';
import { findHeader, type FoundHeader } from './find-header.ts';
import type { Dialect } from './row-splitter.ts';
import { takeSample, type Sample, type SampleRow } from './sample.ts';

const SEPARATORS = ['\t', ';', '|', ',', ' '];
const LINES_FOR_DIALECT = 200;
const LINES_FOR_COLUMNS = 20_000;
const MAX_TITLE_ROWS = 10;

/** How to read a delimited file. */
export interface TablePlan {
  dialect: Dialect;
  layout: Layout;
  /** Rows that start before this line are titles, comments or the header. */
  firstLine: number;
  header: string[] | null;
  hasRows: boolean;
}

function sampleWith(head: Head, separator: string): Sample {
  const sample = takeSample(head, { separator, quotes: true }, LINES_FOR_DIALECT);
  if (separator !== '\t' || sample.badQuotes === 0) return sample;
  // Programs that write tabs seldom quote, so there a cell may start with a quote of its own.
  const plain = takeSample(head, { separator, quotes: false }, LINES_FOR_DIALECT);
  return plain.share === 1 ? plain : sample;
}

/** A separator under which there is a header wins. Failing that, the one that gives the most even rows. */
function chooseDialect(head: Head, file: FileImport): { sample: Sample; header: FoundHeader | null } {
  const stated = /^"?sep=([\t;|,: ])/i.exec(head.text)?.[1];
  const samples = (stated ? [stated] : SEPARATORS).map((separator) => sampleWith(head, separator));
  const even = samples.filter(({ width }) => width > 1).sort((a, b) => b.share - a.share);
  const marked = even.find(({ dialect, share }) => dialect.separator !== ' ' && share > 0.5);
  const headed = samples
    .filter(({ dialect }) => dialect.separator !== ' ' || !marked || even[0] !== marked)
    .map((sample) => ({ sample, header: findHeader(sample, file) }))
    .map((found) => ({ ...found, width: found.header?.layout.columns.length ?? 0 }));
  const wide = headed.find(
    ({ width, sample }) => width > 1 && (sample.dialect.separator !== ' ' || sample.width === width),
  );
  // With one column there is no separator to find: take one that the rows lack.
  const narrow = headed.findLast(
    ({ width, sample }) => width === 1 && sample.dialect.separator !== ' ' && sample.share === 1,
  );
  const isMixedSpace = marked?.dialect.separator === '\t' && marked.share < 0.9 && even[0].share === 1;
  const evenest = (isMixedSpace ? even[0] : marked) ?? even[0] ?? samples[0];
  return wide ?? narrow ?? { sample: evenest, header: null };
}

function warnOfRowsAbove(file: FileImport, { rows }: Sample, line: number): void {
  const above = rows.filter((row) => row.line < line && !row.isComment && !/^sep=/i.test(row.cells[0]));
  if (above.length === 0) return;
  const text = quoted(above[0].cells.filter(Boolean).join(' '));
  file.warn(
    `${text} and anything else above line ${line} was taken for a title and left out.`,
    above[0].line,
  );
}

/** The rows of a file with no known header, without comments and a title that an empty line sets apart. */
function dataRows({ rows, width }: Sample): SampleRow[] {
  const isNote = (row: SampleRow): boolean => /^([#%]|sep=)/.test(row.cells[0]) && row.cells.length !== width;
  const data = rows.filter((row) => !row.isComment && !isNote(row));
  const start = data.findIndex((row) => row.cells.length === width && row.filled > 1);
  const hasTitle = start > 0 && start <= MAX_TITLE_ROWS && data[start].line > data[start - 1].line + 1;
  return hasTitle ? data.slice(start) : data;
}

function planHeaderless(file: FileImport, sample: Sample): TablePlan {
  const data = dataRows(sample);
  if (data.length === 0) {
    throw file.error(sample.badQuotes > 0 ? 'a quote is not closed properly.' : 'the file has no rows.', 0);
  }
  warnOfRowsAbove(file, sample, data[0].line);
  const even = data.filter(({ cells }) => cells.length === sample.width);
  const [first = data[0]] = even;
  let width = sample.width;
  while (width > 1 && even.every(({ cells }) => cells[width - 1] === '')) width--;
  const rows = even.map(({ cells }) => cells.slice(0, width));
  const verdict = rows.length > 0 ? looksLikeHeader(rows) : 'no';
  const shown = quoted(first.cells.join(sample.dialect.separator));
  file.line = first.line;

  let names = file.graph.columns.inOrder;
  if (names) {
    if (names.length !== width)
      throw file.error(`--columns lists ${names.length} columns, but ${shown} has ${width}.`);
    file.graph.usedColumns.add('inOrder');
  } else if (verdict === 'no' && rows.length > 0 && !isNamedForVertices(file)) {
    names = guessColumns(rows);
  } else if (verdict === 'surely' && width === 2 && rows[1].every((cell) => /^\d+$/.test(cell))) {
    names = /edge|link/i.test(splitName(file.stored.name).stem) ? ['source', 'target'] : null;
  }
  if (!names) {
    if (width < 2)
      throw file.error(`${shown} is neither a known header nor an edge, which needs two columns.`);
    const order = ['source', ...(width > 2 ? ['label'] : []), 'target'].join(',') + (width > 3 ? ',…' : '');
    throw file.error(
      `cannot tell what the columns of ${shown} mean. If it is a header, give --columns source=NAME,target=NAME (and label=NAME), or key=NAME for vertices. If it is data, list the columns in order, as in --columns ${order}.`,
    );
  }
  if (verdict !== 'no')
    file.warn(`${shown} was read as ${verdict === 'surely' ? 'a header' : 'data'}.`, first.line);
  const firstLine = verdict === 'surely' ? first.line + 1 : data[0].line;
  return { dialect: sample.dialect, layout: layoutInOrder(names), firstLine, header: null, hasRows: true };
}

function planHeaded(file: FileImport, sample: Sample, { layout, told, row }: FoundHeader): TablePlan {
  const { stem } = splitName(file.stored.name);
  if (
    !columnWith(layout, 'source') &&
    told.length === 0 &&
    /(?<![a-z])(edges|edgelist)(?![a-z])/i.test(stem)
  ) {
    throw file.error(
      'no columns are named like source and target. Give --columns source=NAME,target=NAME.',
      row.line,
    );
  }
  warnOfRowsAbove(file, sample, row.line);
  for (const role of told) file.graph.usedColumns.add(role);
  const hasRows = sample.rows.at(-1) !== row;
  return { dialect: sample.dialect, layout, firstLine: row.line + 1, header: row.cells, hasRows };
}

/** Works out from its first rows how a delimited file is written, and what its columns mean. */
export function planTable(file: FileImport, head: Head): TablePlan {
  if (head.text.length > FILE_LIMITS.lineLength && !head.text.includes('\n'))
    throw tooLong(file.place(1), 'the line');
  const [firstLine] = head.text.split('\n', 1);
  if (
    SEPARATORS.slice(0, -1).some(
      (mark) => firstLine.split(mark, FILE_LIMITS.columns + 1).length > FILE_LIMITS.columns,
    )
  ) {
    throw overLimit(
      file.place(1),
      `the table has more than ${FILE_LIMITS.columns.toLocaleString('en')} columns`,
    );
  }
  const { sample, header } = chooseDialect(head, file);
  const plan = header
    ? planHeaded(file, sample, header)
    : planHeaderless(
        file,
        takeSample(head, sample.dialect, sample.badQuotes > 0 ? LINES_FOR_DIALECT : LINES_FOR_COLUMNS),
      );
  const comments = sample.rows.filter((row) => row.isComment && row.line < plan.firstLine);
  const statement = comments.find(({ cells }) => /^(# ?undirected graph|% sym\b)/i.test(cells.join(' ')));
  if (statement) {
    plan.layout.undirected = true;
    file.warn('the file says that it is undirected, so each edge is stored both ways.', statement.line);
  }
  return plan;
}
