// Gives a new version a summary for each that the version before it had, with the same options.
import { GraspError } from '../errors.ts';
import type { Catalog } from '../graph/catalog.ts';
import type { Graph } from '../graph/graph.ts';
import type { OnProgress } from '../progress.ts';
import type { DataFolder } from '../store/data-folder.ts';
import { newId } from '../store/names.ts';
import {
  readMeasuresFile,
  readPendingFile,
  readSummaryFile,
  writeMeasuresFile,
  writeMembersFile,
  writePendingFile,
  writeSummaryFile,
  type SummaryRecord,
} from '../store/records.ts';
import type { Built } from '../summary/build.ts';
import { carryMeasures, type Kept } from '../summary/carry.ts';
import type { SummaryOptions } from '../summary/data.ts';
import { scopeOf } from '../summary/scope.ts';
import { buildOnThreads } from './summary-threads.ts';

/** A smaller graph is measured again sooner than a file is flushed. */
const MEASURED_EDGES = 20_000;

/** A summary to build again, and where its measures may be. */
interface Renewal {
  options: SummaryOptions;
  measuresPath: string;
}

/** The files of a summary, by name. */
export function summaryFiles(
  { summary: data, members, measures }: Built,
  record: Omit<SummaryRecord, 'data'>,
): [name: string, write: (path: string) => Promise<void>][] {
  const files: ReturnType<typeof summaryFiles> = [
    [`${record.id}.members`, (path) => writeMembersFile(path, members)],
    [`${record.id}.summary`, (path) => writeSummaryFile(path, { ...record, data })],
  ];
  if (data.catalog.edgeCount >= MEASURED_EDGES)
    files.push([`${record.id}.measures`, (path) => writeMeasuresFile(path, measures)]);
  return files;
}

/** The summaries that a version has, or is still to get. Oldest first. */
export async function inheritedIds(folder: DataFolder, version: string): Promise<string[]> {
  return [...new Set([...(await folder.pendingIds(version)), ...(await folder.summaryIds(version))])].sort();
}

/** Format 1 does not record the options, but the summary shows most of them. */
function optionsOf({ options, data: { merge, labels, catalog } }: SummaryRecord): SummaryOptions {
  const isOfAll = labels.length === catalog.labels.length;
  return (
    options ?? { merge, labels: isOfAll ? undefined : labels.map((label) => catalog.labels[label].name) }
  );
}

export async function summariesOf(
  folder: DataFolder,
  version: string,
): Promise<{ ids: string[]; renewals: Renewal[]; warnings: string[] }> {
  const pending = await folder.pendingIds(version);
  const ids = await inheritedIds(folder, version);
  const renewals: Renewal[] = [];
  const warnings: string[] = [];
  for (const id of ids) {
    const path = folder.path('graphs', version, id);
    try {
      const record = pending.includes(id) ? null : await readSummaryFile(`${path}.summary`);
      const options = record ? optionsOf(record) : await readPendingFile(`${path}.pending`);
      renewals.push({ options, measuresPath: `${path}.measures` });
      if (record && !record.options && record.data.compounds.length > 0)
        warnings.push(`The summary ${id} was stored without its workload. Summarise with it again.`);
    } catch (error) {
      if (!(error instanceof GraspError && error.code === 'DAMAGED_FILE')) throw error;
      warnings.push(`The summary ${id} is damaged, and was not renewed.`);
    }
  }
  return { ids, renewals, warnings };
}

/** The options, less any label or query that the graph no longer has a meaning for. */
export function fitOptions(catalog: Catalog, options: SummaryOptions): SummaryOptions {
  const fits = (part: SummaryOptions): boolean => {
    try {
      return Boolean(scopeOf(catalog, part));
    } catch (error) {
      if (error instanceof GraspError) return false;
      throw error;
    }
  };
  if (fits(options)) return options;
  const labels = options.labels?.filter((label) => fits({ labels: [label] }));
  const workload = options.workload?.filter((query) => fits({ workload: [query] }));
  const isLeft = Boolean(labels?.length || workload?.length);
  return { ...options, labels: isLeft ? labels : undefined, workload: isLeft ? workload : undefined };
}

/** Writes the summaries to a folder or, if they are deferred, only their options and what is kept of their measures. Returns warnings. */
export async function renewSummaries(
  output: string,
  name: string,
  { graph, kept }: { graph: Graph; kept: Kept },
  renewals: Renewal[],
  isDeferred: boolean,
  onProgress: OnProgress,
): Promise<string[]> {
  const warnings = new Set<string>();
  for (const { options, measuresPath } of renewals) {
    const id = newId();
    const fitting = fitOptions(graph.catalog, options);
    if (fitting !== options)
      warnings.add(
        'A summary was built for labels or queries that the graph no longer has, and now leaves them out.',
      );
    const measures = await readMeasuresFile(measuresPath);
    const known = measures && carryMeasures(measures, kept, scopeOf(graph.catalog, fitting).labels);
    if (isDeferred) {
      await writePendingFile(`${output}/${id}.pending`, options);
      if (known) await writeMeasuresFile(`${output}/${id}.measures`, known);
      continue;
    }
    const began = performance.now();
    const built = await buildOnThreads(graph, fitting, onProgress, { known });
    const files = summaryFiles(built, { id, graph: name, buildMs: performance.now() - began, options });
    onProgress({ stage: 'Storing the summary', fraction: 0 });
    await Promise.all(files.map(([file, write]) => write(`${output}/${file}`)));
  }
  return [...warnings];
}
