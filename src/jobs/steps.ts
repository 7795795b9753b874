// The work of a job, in steps that may run on different machines. They write only to the job's staging folder.
// A thread may run only some, so what only some steps need, the readers and the parsers above all, is loaded late.
import { mkdir, rename, type FileHandle } from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { GraspError, systemCode } from '../errors.ts';
import type { ImportReport } from '../formats/report.ts';
import type { Catalog } from '../graph/catalog.ts';
import { Graph, UNREAD_KEYS } from '../graph/graph.ts';
import { isSummarised } from '../graph/limits.ts';
import type { Parts } from '../graph/parts.ts';
import { collectGarbage } from '../kernels/collect.ts';
import type { Heap, HeapArray } from '../kernels/heap.ts';
import type { OnProgress } from '../progress.ts';
import { flush } from '../store/container.ts';
import { exists, graphGone, type DataFolder } from '../store/data-folder.ts';
import { newId } from '../store/names.ts';
import { draftGraphFile, graphLoader, readGraphHeader, readMeasuresFile } from '../store/records.ts';
import type { Built } from '../summary/build.ts';
import type { SummaryOptions } from '../summary/data.ts';
import { bucketColumn, edgeHistograms } from '../summary/histogram.ts';
import { inputOf, needed, runPart, type Found, type Settings } from '../summary/parts.ts';
import { OUTPUT, type BuildSpec, type JobSpec } from './job.ts';
import {
  findingFile,
  PLAN_FILE,
  readBy,
  readElapsed,
  readFinding,
  readPlan,
  sharePlan,
  writePartsFile,
  type Finding,
} from './shared-summary.ts';
import type { UpdateResult, UpdateStep } from './update-step.ts';

/**
 * `read` imports the files, and does nothing for a graph that is stored already. `plan` lists the summary's parts, if
 * they are worth sharing out, and `measure` runs some of them. `summarize` puts those together, or builds it all.
 */
export type Step =
  | { kind: 'read' | 'summarize' }
  | { kind: 'plan'; workers: number }
  | { kind: 'measure'; places: number[] }
  | UpdateStep;

export interface StepResults {
  report: ImportReport | null;
  /** Whether a `plan` step has left a plan. */
  isPlanned?: boolean;
  update?: UpdateResult;
}

/** With fewer edges, starting the steps would take longer than any closure does. */
const SHARED_EDGES = 20_000;

const NO_SUMMARY =
  'The graph is too large for its import to summarise it, so SUMMARY and PAPER cannot answer. The other methods can.';

/** Runs steps. The next ones of the same job find what these have read and measured still in memory. */
export class StepRunner {
  #held: { id: string; build: Build } | undefined;

  async run(folder: DataFolder, spec: JobSpec, steps: Step[], onProgress: OnProgress): Promise<StepResults> {
    if (this.#held?.id !== spec.id) this.forget();
    if (steps[0].kind === 'update') {
      const { runUpdateStep } = await import('./update-step.ts');
      return { report: null, update: await runUpdateStep(folder, steps[0], onProgress) };
    }
    if (spec.kind === 'UPDATE') throw new Error('An update has no other step.');
    // Not recursive: if the job was cancelled, its folder must stay gone.
    await mkdir(folder.path(spec.staging, OUTPUT)).catch((error: unknown) =>
      systemCode(error) === 'EEXIST' ? null : Promise.reject(error),
    );
    const { build } = (this.#held ??= { id: spec.id, build: new Build(folder, spec) });
    build.onProgress = onProgress;
    const results: StepResults = { report: null };
    for (const step of steps) {
      if (step.kind === 'read') results.report = await build.read();
      else if (step.kind === 'plan') results.isPlanned = await build.plan(step.workers);
      else if (step.kind === 'measure') await build.measure(step.places);
      else await build.summarize();
    }
    await build.stored;
    return results;
  }

  /** Gives up the memory that is held for a job. */
  forget(): void {
    if (!this.#held) return;
    this.#held = undefined;
    collectGarbage();
  }
}

interface Subject {
  catalog: Catalog;
  options: SummaryOptions;
  known: Found;
}

/** The steps of an import or a summary that run on one thread. */
class Build {
  /** The graph that was read is stored while the next step runs. */
  stored: Promise<void> = Promise.resolve();
  onProgress: OnProgress = () => {};
  readonly #folder: DataFolder;
  readonly #spec: BuildSpec;
  readonly #staging: string;
  readonly #graphPath: string;
  readonly #loader: ReturnType<typeof graphLoader>;
  /** By their places in the plan. */
  readonly #findings: Finding[] = [];
  #subjectRead: Promise<Subject | null> | undefined;
  /** Resolves once storing has no more use for the graph's memory. */
  #written: Promise<unknown> = Promise.resolve();
  #imported: { graph: Graph; report: ImportReport } | undefined;

  constructor(folder: DataFolder, spec: BuildSpec) {
    this.#folder = folder;
    this.#spec = spec;
    this.#staging = folder.path(spec.staging);
    this.#graphPath =
      spec.kind === 'IMPORT'
        ? `${this.#staging}/${OUTPUT}/graph`
        : folder.path('graphs', spec.version, 'graph');
    this.#loader = graphLoader(this.#graphPath);
  }

  async read(): Promise<ImportReport | null> {
    const [folder, spec] = [this.#folder, this.#spec];
    if (spec.kind !== 'IMPORT') return null;
    const { readGraph } = await import('../formats/read-graph.ts');
    const files = spec.files.map(({ path, name }) => ({ path: folder.path(path), name }));
    const { graph, report } = (this.#imported = await readGraph(files, spec.read, this.onProgress));
    if (report.vertexCount === 0 && (await folder.versionOf(spec.graph))) {
      throw new GraspError(
        'BAD_FILE',
        `The files have no vertices or edges, so "${spec.graph}" was not replaced.`,
      );
    }
    report.leftOut?.push(...(spec.leftOut ?? []));
    report.warnings.unshift(...(await warnOfUpdates(folder, spec.graph)));
    if (!isSummarised(graph.catalog) || !graph.isResident) report.warnings.push(NO_SUMMARY);
    collectGarbage();
    this.onProgress({ stage: 'Storing the graph', fraction: 0 });
    const undirected = spec.read.undirected ?? false;
    const info = { name: spec.graph, report, origin: spec.origin, versionId: spec.id, undirected };
    const temporary = this.#temporary();
    this.#store(temporary, draftGraphFile(temporary, info, graph));
    return report;
  }

  /** Apart from `read`, so that it does not hold the graph while the file is flushed. */
  #store(temporary: string, draft: Promise<FileHandle>): void {
    this.#written = draft;
    this.stored = draft.then(flush).then(() => rename(temporary, this.#graphPath));
    this.stored.catch(() => {});
  }

  async plan(runners: number): Promise<boolean> {
    // An earlier try may have left one, for another number of workers.
    if (await this.#isPlanned()) return true;
    const subject = await this.#subject();
    if (!subject || subject.catalog.edgeCount < SHARED_EDGES) return false;
    const { planSummary } = await import('../summary/plan.ts');
    const { catalog, options, known } = subject;
    const plan = sharePlan(planSummary(catalog, options, { runners, known }), catalog);
    await this.stored;
    await this.#publish(PLAN_FILE, (path) => writePartsFile(path, plan));
    return true;
  }

  async measure(places: number[]): Promise<void> {
    const subject = await this.#subject();
    if (!subject) return;
    const { catalog, options, known } = subject;
    const { parts: plan } = await readPlan(this.#staging);
    const settings: Settings = options.workload
      ? (await import('../summary/plan.ts')).settingsOf(catalog, options)
      : { ...options, compounds: [] };
    const parts = places.map((place) => plan[place]);
    const graph = await this.#load(readBy(parts, catalog));
    const findings = this.#findings;
    for (const place of places) {
      const part = plan[place];
      for (const need of part.needs) findings[need] ??= await readFinding(this.#staging, need);
      const given = inputOf(
        part,
        findings.map(({ found }) => found),
        known,
      );
      const began = performance.now();
      const finding = { found: runPart(graph, settings, part, given), elapsedMs: performance.now() - began };
      await this.#publish(findingFile(place), (path) => writePartsFile(path, finding));
      findings[place] = finding;
    }
  }

  async summarize(): Promise<void> {
    const subject = await this.#subject();
    if (!subject) return;
    const [built, buildMs] = await ((await this.#isPlanned())
      ? this.#gather(subject)
      : this.#buildAll(subject));
    this.onProgress({ stage: 'Storing the summary', fraction: 0 });
    const { id, graph, summary: options } = this.#spec;
    const { summaryFiles } = await import('./renew-summaries.ts');
    const files = summaryFiles(built, { id, graph, buildMs, options });
    await Promise.all(files.map(([name, write]) => this.#publish(`${OUTPUT}/${name}`, write)));
  }

  async #buildAll({ options, known }: Subject): Promise<[Built, buildMs: number]> {
    const loaded = this.#imported ? null : await this.#load();
    const { buildOnThreads } = await import('./summary-threads.ts');
    const began = performance.now();
    const [graph, found] = loaded ? [loaded, known] : this.#shed(options);
    const shedMs = performance.now() - began;
    const startedAt = this.#written.then(() => performance.now());
    startedAt.catch(() => {});
    const built = await buildOnThreads(graph, options, this.onProgress, {
      known: found,
      start: this.#written,
    });
    return [built, shedMs + performance.now() - (await startedAt)];
  }

  /** The imported graph, less what its summary need not hold. That memory is given up once the graph is written. */
  #shed(options: SummaryOptions): [Graph, Found] {
    const { graph } = needed(this.#imported);
    // A workload's closures may name vertices, and test the properties of edges.
    if (options.workload?.length) return [graph, {}];
    const { heap, catalog } = graph;
    const arrays = graph.terms.data;
    const { keyColumnOf, vertexColumns, edgeColumns } = arrays;
    const found = { edgeProperties: edgeHistograms(graph), buckets: vertexColumns.map(bucketColumn) };
    this.#imported = undefined;
    this.#written = this.#written.then(
      release(heap, [
        ...edgeColumns.flatMap(({ owners, values }) => [owners, values]),
        ...vertexColumns.map(({ values }) => values),
        ...(keyColumnOf ? [keyColumnOf] : []),
      ]),
    );
    this.#written.catch(() => {});
    const left = {
      keys: UNREAD_KEYS,
      literalKeys: null,
      keyColumnOf: null,
      vertexColumns: vertexColumns.map(({ owners }) => ({ owners, values: new Float64Array(), texts: null })),
      edgeColumns: [],
    };
    return [Graph.over(heap, catalog, { ...arrays, ...left }), found];
  }

  async #gather({ catalog, options, known }: Subject): Promise<[Built, buildMs: number]> {
    const { parts: plan } = await readPlan(this.#staging);
    const areThere = await Promise.all(
      plan.map((_, place) => exists(`${this.#staging}/${findingFile(place)}`)),
    );
    if (areThere.includes(false)) await this.measure([...plan.keys()].filter((place) => !areThere[place]));
    const found: Found[] = [];
    let buildMs = 0;
    for (const place of plan.keys()) {
      // A share is of use only to its closure.
      const read = plan[place].kind === 'share' ? readElapsed : readFinding;
      const finding = this.#findings[place] ?? (await read(this.#staging, place));
      found.push(finding.found);
      buildMs += finding.elapsedMs;
    }
    const { assemble } = await import('../summary/build.ts');
    return [assemble(catalog, options, plan, found, known), buildMs];
  }

  /** Null if the graph is to have no summary. */
  #subject(): Promise<Subject | null> {
    return (this.#subjectRead ??= this.#readSubject());
  }

  async #readSubject(): Promise<Subject | null> {
    const spec = this.#spec;
    const { catalog, info } = this.#imported
      ? { catalog: this.#imported.graph.catalog, info: this.#imported }
      : await readGraphHeader(this.#graphPath).catch(whyUnread);
    if (spec.kind === 'IMPORT')
      return info.report.warnings.includes(NO_SUMMARY) ? null : { catalog, options: spec.summary, known: {} };
    const known = await readMeasuresFile(this.#folder.path('graphs', spec.version, `${spec.id}.measures`));
    // A graph that has been updated may have lost a label that the options name.
    const { labels, workload } = spec.summary;
    const options =
      labels || workload
        ? (await import('./renew-summaries.ts')).fitOptions(catalog, spec.summary)
        : spec.summary;
    return { catalog, options, known: known ?? {} };
  }

  #isPlanned(): Promise<boolean> {
    return exists(`${this.#staging}/${PLAN_FILE}`);
  }

  #load(parts?: Parts): Promise<Graph> {
    return this.#loader(parts).catch(whyUnread);
  }

  /** A step can be run twice at once, by a worker taken for dead and by its successor. Each file appears whole. */
  async #publish(name: string, write: (path: string) => Promise<void>): Promise<void> {
    const temporary = this.#temporary();
    await write(temporary);
    await rename(temporary, `${this.#staging}/${name}`);
  }

  #temporary(): string {
    return `${this.#staging}/${newId()}.tmp`;
  }
}

/** Made out here, so that it holds nothing else alive. */
function release(heap: Heap, arrays: HeapArray[]): () => Promise<void> {
  return async () => {
    heap.free(...arrays);
    await nextTurn();
    collectGarbage();
  };
}

function whyUnread(error: unknown): never {
  throw systemCode(error) === 'ENOENT' ? graphGone() : error;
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
