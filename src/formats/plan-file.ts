import { detectTextFormat, isParquet } from './detect.ts';
import type { FileImport } from './file-import.ts';
import type { FormatName } from './options.ts';
import type { Layout } from './table/layout.ts';
import { firstBytes } from './text/bytes.ts';
import { readHead, type Head } from './text/read-text.ts';

/** A file whose format is known. The layouts of all tables are completed together before any is read. */
export interface FilePlan {
  layout?: Layout;
  read(): Promise<void>;
}

/** An RDF document may have no triples. */
const MAY_BE_EMPTY: FormatName[] = ['ntriples', 'nquads', 'turtle'];

async function planText(
  file: FileImport,
  format: Exclude<FormatName, 'parquet'>,
  head: Head,
): Promise<FilePlan> {
  switch (format) {
    case 'csv': {
      const { planTable } = await import('./delimited/plan-table.ts');
      const { readTable } = await import('./delimited/read-table.ts');
      const plan = planTable(file, head);
      return { layout: plan.layout, read: () => readTable(file, plan) };
    }
    case 'ntriples':
    case 'nquads': {
      const { readStatementLines } = await import('./rdf/read-statement-lines.ts');
      return { read: () => readStatementLines(file, format === 'nquads' ? 'N-Quads' : 'N-Triples') };
    }
    case 'turtle': {
      const { readTurtle } = await import('./rdf/read-turtle.ts');
      return { read: () => readTurtle(file) };
    }
    case 'graphml': {
      const { readGraphml } = await import('./graphml/read-graphml.ts');
      return { read: () => readGraphml(file) };
    }
    case 'json': {
      const { readJson } = await import('./json/read-json.ts');
      return { read: () => readJson(file) };
    }
    case 'jsonl': {
      const { readJsonLines } = await import('./json/read-json-lines.ts');
      return { read: () => readJsonLines(file) };
    }
  }
}

/** Tells a file's format, and loads only the parser that it needs. */
export async function planFile(file: FileImport): Promise<FilePlan> {
  const told = file.options.format;
  if (isParquet(file, await firstBytes(file.stored))) {
    file.report.format = 'parquet';
    const { planParquet, readParquet } = await import('./parquet/read-parquet.ts');
    const layout = await planParquet(file);
    return { layout, read: () => readParquet(file, layout) };
  }
  const head = await readHead(file);
  const format = told ?? detectTextFormat(file, head);
  file.report.format = format;
  if (head.isWholeFile && head.text.trim() === '' && !MAY_BE_EMPTY.includes(format))
    throw file.error('the file is empty.');
  if (format === 'parquet') throw file.error('this is not Parquet, which starts with PAR1.');
  return planText(file, format, head);
}
