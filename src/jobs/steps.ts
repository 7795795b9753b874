// The work of a job, in steps that may run on different machines. They write only to the job's staging folder.
import { mkdir, readdir, rename } from 'node:fs/promises';
import { GraspError, systemCode } from '../errors.ts';
import { readGraph } from '../formats/read-graph.ts';
import type { ImportReport } from '../formats/report.ts';
import type { Graph } from '../graph/graph.ts';
import { isSummarised } from '../graph/limits.ts';
import { collectGarbage } from '../kernels/collect.ts';
import type { OnProgress } from '../progress.ts';
import { PLAIN, readContainer, writeContainer } from '../store/container.ts';
import { graphGone, type DataFolder } from '../store/data-folder.ts';
import { newId } from '../store/names.ts';
import {
  readGraphFile,
  readGraphHeader,
  writeGraphFile,
  writeMembersFile,
  writeSummaryFile,
} from '../store/records.ts';
import { buildSummary, closureTasks, measureClosures, type Measured } from '../summary/build.ts';
import { OUTPUT, type BuildSpec, type JobSpec } from './job.ts';
import { fitOptions } from './renew-summaries.ts';
import { runUpdateStep, type UpdateResult, type UpdateStep } from './update-step.ts';

/**
 * `read` imports the files, and does nothing for a graph that is stored already. `plan` deals the closures
 * into shares. `summarize` uses what `measure` steps have left, and measures any others itself.
 */
export type Step =
  | { kind: 'read' | 'summarize' }
  | { kind: 'plan'; maxShares: number }
  | { kind: 'measure'; tasks: number[] }
  | UpdateStep;

export interface StepResults {
  report: ImportReport | null;
  shares: number[][];
  update?: UpdateResult;
}

/** With fewer edges to a share, starting a step would take longer than its closures do. */
const EDGES_PER_SHARE = 10_000;

const NO_SUMMARY =
  'The graph is too large for its import to summarise it, so SUMMARY and PAPER cannot answer. The other methods can.';

export async function runSteps(
  folder: DataFolder,
  spec: JobSpec,
  steps: Step[],
  onProgress: OnProgress,
): Promise<StepResults> {
  const results: StepResults = { report: null, shares: [] };
  if (steps[0].kind === 'update')
    return { ...results, update: await runUpdateStep(folder, steps[0], onProgress) };
  if (spec.kind === 'UPDATE') throw new Error('An update has no other step.');
  const staged = (...parts: string[]): string => folder.path(spec.staging, ...parts);
  // A step can be run twice at once, by a worker taken for dead and by its successor. Each file appears whole.
  const publish = async (target: string, write: (path: string) => Promise<void>): Promise<void> => {
    const temporary = staged(`${newId()}.tmp`);
    await write(temporary);
    await rename(temporary, target);
  };
  // Not recursive: if the job was cancelled, its folder must stay gone.
  await mkdir(staged(OUTPUT)).catch((error: unknown) =>
    systemCode(error) === 'EEXIST' ? null : Promise.reject(error),
  );

  let graph: Graph | undefined;
  for (const step of steps) {
    if (step.kind === 'read') {
      if (spec.kind !== 'IMPORT') continue;
      const files = spec.files.map(({ path, name }) => ({ path: folder.path(path), name }));
      const { graph: read, report } = await readGraph(files, spec.read, onProgress);
      if (report.vertexCount === 0 && (await folder.versionOf(spec.graph))) {
        throw new GraspError(
          'BAD_FILE',
          `The files have no vertices or edges, so "${spec.graph}" was not replaced.`,
        );
      }
      report.leftOut?.push(...(spec.leftOut ?? []));
      report.warnings.unshift(...(await warnOfUpdates(folder, spec.graph)));
      if (!isSummarised(read.catalog) || !read.isResident) report.warnings.push(NO_SUMMARY);
      collectGarbage();
      onProgress({ stage: 'Storing the graph', fraction: 0 });
      const undirected = spec.read.undirected ?? false;
      await publish(staged(OUTPUT, 'graph'), (path) =>
        writeGraphFile(
          path,
          { name: spec.graph, report, origin: spec.origin, versionId: spec.id, undirected },
          read,
        ),
      );
      [graph, results.report] = [read, report];
      continue;
    }
    if (spec.kind === 'IMPORT') {
      const report = results.report ?? (await readGraphHeader(staged(OUTPUT, 'graph'))).info.report;
      if (report.warnings.includes(NO_SUMMARY)) continue;
    }
    graph ??= await load(
      spec.kind === 'IMPORT' ? staged(OUTPUT, 'graph') : folder.path('graphs', spec.version, 'graph'),
    );
    // A graph that has been updated may have lost a label that the options name.
    const options = spec.kind === 'IMPORT' ? spec.summary : fitOptions(graph.catalog, spec.summary);
    if (step.kind === 'measure') {
      const measured = measureClosures(graph, options, step.tasks, onProgress);
      await publish(staged(`${step.tasks[0]}.closures`), (path) =>
        writeContainer(path, 'closures', measured),
      );
    } else if (step.kind === 'plan') results.shares = sharesOf(graph, options, step.maxShares);
    else {
      const names = (await readdir(staged())).filter((name) => name.endsWith('.closures'));
      const ready = await Promise.all(
        names.map((name) => readContainer<Measured>(staged(name), 'closures', PLAIN)),
      );
      const began = performance.now();
      const { summary: data, members } = buildSummary(graph, options, onProgress, ready);
      const buildMs = ready.reduce((sum, part) => sum + part.elapsedMs, performance.now() - began);
      onProgress({ stage: 'Storing the summary', fraction: 0 });
      await publish(staged(OUTPUT, `${spec.id}.members`), (path) => writeMembersFile(path, members));
      await publish(staged(OUTPUT, `${spec.id}.summary`), (path) =>
        writeSummaryFile(path, { id: spec.id, graph: spec.graph, buildMs, options: spec.summary, data }),
      );
    }
  }
  return results;
}

async function warnOfUpdates(folder: DataFolder, name: string): Promise<string[]> {
  const version = await folder.versionOf(name);
  // A graph that cannot be read can still be replaced.
  const stored =
    version && (await readGraphHeader(folder.path('graphs', version, 'graph')).catch(() => null));
  const count = stored ? (stored.info.updateCount ?? 0) : 0;
  const updates = count === 1 ? '1 update' : `${count.toLocaleString('en')} updates`;
  return count > 0
    ? [`The graph that this import replaced had had ${updates}. What is not in the files is gone.`]
    : [];
}

/** None, if the closures are not worth sharing out. */
function sharesOf(graph: Graph, summary: BuildSpec['summary'], maxShares: number): number[][] {
  const { labels, edgeCount } = graph.catalog;
  const tasks = closureTasks(graph, summary);
  const count = Math.min(maxShares, tasks.length, Math.floor(edgeCount / EDGES_PER_SHARE));
  if (count < 2) return [];
  const shares = Array.from({ length: count }, () => ({ tasks: [] as number[], edges: 0 }));
  for (const task of tasks) {
    const lightest = shares.reduce((best, share) => (share.edges < best.edges ? share : best));
    lightest.tasks.push(task);
    // A task past the labels is a closure over several of them.
    lightest.edges += labels[task]?.count ?? edgeCount;
  }
  return shares.map((share) => share.tasks);
}

async function load(path: string): Promise<Graph> {
  try {
    return (await readGraphFile(path)).graph;
  } catch (error) {
    throw systemCode(error) === 'ENOENT' ? graphGone() : error;
  }
}
