// Plans all the files of an import together, since one may hold the header or the id spaces of another.
import { GraspError } from '../errors.ts';
import { NEO4J } from './conventions.ts';
import type { TablePlan } from './delimited/table-plan.ts';
import { applyCollections, collectionsInTable } from './evidence/collections.ts';
import { findDictionaries, settleEdgesOrVertices, settleFloatKeys } from './evidence/compare-tables.ts';
import { applyIdSpaces } from './evidence/id-spaces.ts';
import { FileImport } from './file-import.ts';
import { splitName, tableName } from './file-names.ts';
import type { GraphImport } from './graph-import.ts';
import type { StoredFile } from './packing/stored-file.ts';
import { delimitedPlan, planFile, type FilePlan } from './plan-file.ts';
import { readHead } from './text/read-text.ts';

export interface Failure {
  file: FileImport;
  error: GraspError;
}

export interface ImportPlan {
  plans: FilePlan[];
  failures: Failure[];
  /** The files whose content shows them to be no part of the graph, each with the reason. */
  leftOut: Map<StoredFile, string>;
}

/** Does work on one file. An error of the user's is returned, and any other thrown. */
export async function attempt<T>(file: FileImport, work: () => T | Promise<T>): Promise<T | Failure> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof GraspError) return { file, error };
    throw error;
  }
}

/** The start of the names of the files that a header file serves, if it is one. */
function servedName({ file, rows }: TablePlan): string | undefined {
  if (rows.length > 0 || !NEO4J.headerFile.test(file.stored.name)) return undefined;
  return splitName(file.stored.name)
    .stem.replace(NEO4J.headerFile, '')
    .replace(/^[-_.]/, '')
    .toLowerCase();
}

/** Plans a file with no header again, under the header file whose name fits it best. */
async function planWithHeaderFile(
  { graph, stored }: FileImport,
  headers: { plan: TablePlan; served: string }[],
): Promise<FilePlan | undefined> {
  const names = [splitName(stored.name).stem, tableName(stored.name)].map((name) => name.toLowerCase());
  const folderOf = (name: string): string => name.slice(0, name.lastIndexOf('/') + 1);
  const isBeside = (plan: TablePlan): boolean => folderOf(plan.file.stored.name) === folderOf(stored.name);
  const [best] = headers
    .filter(({ plan, served }) =>
      served === ''
        ? isBeside(plan)
        : names.some((name) => name.startsWith(served) && !/^[a-z]/.test(name.slice(served.length))),
    )
    .sort((a, b) => b.served.length - a.served.length || Number(isBeside(b.plan)) - Number(isBeside(a.plan)));
  if (!best) return undefined;
  const file = new FileImport(graph, stored);
  const { planUnderHeader } = await import('./delimited/plan-table.ts');
  const plan = planUnderHeader(file, await readHead(file), best.plan);
  const headerName = best.plan.file.stored.name;
  if (!plan)
    throw file.error(
      `its rows do not have the ${best.plan.layout.columns.length} columns of ${headerName}.`,
      0,
    );
  // So the header file is not warned of for having no rows.
  best.plan.layout.addsValues = true;
  return delimitedPlan(plan);
}

/** A sheet of notes has one column, and a file that Spark leaves for an empty partition has nothing. */
function whyNoTable({ file, error }: Failure): string | undefined {
  if (file.isSheet && /needs two columns/.test(error.message))
    return 'the sheet has one column and no known header';
  if (
    file.isSheet &&
    /^(read ?me|notes?|about|info|legend|metadata)$/i.test(splitName(file.stored.name).stem)
  )
    return 'the sheet holds notes';
  const isEmptyPart =
    file.stored.start.length === 0 && tableName(file.stored.name) !== splitName(file.stored.name).stem;
  return isEmptyPart ? 'it is an empty part of a table' : undefined;
}

export async function planImport(whole: GraphImport, files: StoredFile[]): Promise<ImportPlan> {
  const outcomes: (FilePlan | Failure)[] = [];
  for (const stored of files) {
    const file = new FileImport(whole, stored);
    outcomes.push(await attempt(file, () => planFile(file)));
  }
  const headers = outcomes.flatMap((outcome) => {
    const plan = 'error' in outcome ? undefined : outcome.delimited;
    const served = plan && servedName(plan);
    return plan && served !== undefined ? { plan, served } : [];
  });
  for (const [index, outcome] of headers.length > 0 ? outcomes.entries() : []) {
    const { file } = outcome;
    const lacksHeader =
      'error' in outcome ? file.report.format === 'csv' : outcome.delimited?.header === null;
    if (lacksHeader)
      outcomes[index] = (await attempt(file, () => planWithHeaderFile(file, headers))) ?? outcome;
  }

  const leftOut = new Map<StoredFile, string>();
  const failures: Failure[] = [];
  const planned = outcomes.filter((outcome): outcome is FilePlan => !('error' in outcome));
  for (const failure of outcomes.filter((outcome) => 'error' in outcome)) {
    const reason = planned.length > 0 ? whyNoTable(failure) : undefined;
    if (reason) leftOut.set(failure.file.stored, reason);
    else failures.push(failure);
  }
  for (const { file } of findDictionaries(planned.map(({ table }) => table)))
    leftOut.set(
      file.stored,
      'it looks like a dictionary of names or classes. If it holds edges, give it a header',
    );

  let plans = planned.filter(({ file }) => !leftOut.has(file.stored));
  const tables = plans.flatMap(({ table }) => table ?? []);
  for (const table of tables.filter(({ asVertices }) => asVertices)) {
    const failure = await attempt(table.file, () => settleEdgesOrVertices(table, tables));
    if (!failure) continue;
    failures.push(failure);
    plans = plans.filter((plan) => plan.table !== table);
  }
  applyIdSpaces(tables, whole.base?.catalog);
  settleFloatKeys(tables, whole.base);
  const collections = plans.flatMap(({ table, collections = [] }) =>
    table ? collectionsInTable(table) : collections,
  );
  applyCollections(
    plans.map(({ file }) => file),
    new Set(collections),
  );
  return { plans, failures, leftOut };
}
