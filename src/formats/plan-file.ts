import { detectTextFormat, isParquet } from './detect.ts';
import type { FileImport } from './file-import.ts';
import type { Layout } from './table/layout.ts';
import { firstBytes } from './text/bytes.ts';
import { readHead } from './text/read-text.ts';

/** A file whose format is known. The layouts of all tables are completed together before any is read. */
export interface FilePlan {
  layout?: Layout;
  read(): Promise<void>;
}

/** Tells a file's format, and loads only the parser that it needs. */
export async function planFile(file: FileImport): Promise<FilePlan> {
  if (isParquet(file, await firstBytes(file.stored))) throw file.error('Parquet cannot be read.');
  const head = await readHead(file);
  const format = file.options.format ?? detectTextFormat(file, head);
  file.report.format = format;
  if (head.isWholeFile && head.text.trim() === '') throw file.error('the file is empty.');
  if (format !== 'csv') throw file.error(`${format} cannot be read.`);
  const { planTable } = await import('./delimited/plan-table.ts');
  const { readTable } = await import('./delimited/read-table.ts');
  const plan = planTable(file, head);
  return { layout: plan.layout, read: () => readTable(file, plan) };
}
