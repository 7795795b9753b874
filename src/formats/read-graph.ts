import { GraspError } from '../errors.ts';
import { compareNames } from '../graph/catalog.ts';
import type { Graph } from '../graph/graph.ts';
import type { OnProgress } from '../progress.ts';
import { FileImport } from './file-import.ts';
import { GraphImport } from './graph-import.ts';
import type { InputFile } from './inputs.ts';
import { checkReadOptions, type ReadOptions } from './options.ts';
import { planFile, type FilePlan } from './plan-file.ts';
import type { ImportReport } from './report.ts';
import { applyFileNames } from './table/file-names.ts';
import { inspectFile } from './text/bytes.ts';

const PROGRESS_STEP = 0.005;

async function readFile(file: FileImport, plan: FilePlan): Promise<void> {
  const edgesBefore = file.builder.edgeCount;
  file.line = 0;
  try {
    await plan.read();
    file.builder.flush();
  } catch (error) {
    // The builder knows its limits, but not the file that reached them.
    const isUnplaced = error instanceof GraspError && !error.message.startsWith(file.stored.name);
    throw isUnplaced ? new GraspError(error.code, `${file.place()}: ${error.message}`) : error;
  }
  const { report } = file;
  report.edges = file.builder.edgeCount - edgesBefore;
  if (report.vertices + report.edges === 0 && !plan.layout?.addsValues)
    file.warn('it has no vertices or edges.');
}

/** Reads the files as one graph. They are taken in the order of their names, so the order given does not matter. */
export async function readGraph(
  inputs: InputFile[],
  options: ReadOptions = {},
  onProgress: OnProgress = () => {},
): Promise<{ graph: Graph; report: ImportReport }> {
  checkReadOptions(options);
  if (inputs.length === 0) throw new GraspError('BAD_ARGUMENT', 'There are no files to read.');
  const whole = new GraphImport(options);
  const files: FileImport[] = [];
  for (const input of inputs.toSorted((a, b) => compareNames(a.name, b.name))) {
    files.push(new FileImport(whole, await inspectFile(input)));
  }
  const plans: FilePlan[] = [];
  for (const file of files) plans.push(await planFile(file));
  applyFileNames(plans.flatMap(({ layout }, i) => (layout ? { name: files[i].stored.name, layout } : [])));

  const totalBytes = files.reduce((sum, file) => sum + file.stored.size, 0);
  let bytesBefore = 0;
  let told = -1;
  for (const [index, file] of files.entries()) {
    file.onRead = (bytes) => {
      const fraction = Math.min(1, (bytesBefore + bytes) / totalBytes);
      if (fraction >= told + PROGRESS_STEP) onProgress({ stage: 'Reading', fraction: (told = fraction) });
    };
    await readFile(file, plans[index]);
    bytesBefore += file.stored.size;
  }

  onProgress({ stage: 'Indexing', fraction: 0 });
  const warnings = whole.finish();
  const graph = whole.builder.build();
  onProgress({ stage: 'Indexing', fraction: 1 });
  const { vertexCount, edgeCount } = graph.catalog;
  const reports = files.map((file) => file.report);
  const skippedRows = reports.reduce((sum, report) => sum + report.skippedRows, 0);
  return { graph, report: { files: reports, vertexCount, edgeCount, skippedRows, warnings } };
}
