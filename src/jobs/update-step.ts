// The work of some updates to one graph, on a job's thread: one patch, one merge, and the files of one new version.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { GraspError, toPlainError, type PlainError } from '../errors.ts';
import type { InputFile } from '../formats/inputs.ts';
import { describeLeftOut } from '../formats/report.ts';
import type { Graph } from '../graph/graph.ts';
import { collectGarbage } from '../kernels/collect.ts';
import type { OnProgress } from '../progress.ts';
import { SUCCESSOR, type DataFolder } from '../store/data-folder.ts';
import { readGraphFile, readGraphHeader, writeGraphFile, type GraphInfo } from '../store/records.ts';
import { readUpdateLog, UPDATE_LOG, writeUpdateLog, type UpdateLog } from '../store/update-log.ts';
import { applyChanges } from '../update/apply-changes.ts';
import { readBatchSide, type PackedBatch } from '../update/batch.ts';
import { checkChanges, isTooLarge } from '../update/changes.ts';
import { mergeGraph, type Merged } from '../update/merge-graph.ts';
import { Patch } from '../update/patch.ts';
import { readChanges, type ReadChanges } from '../update/read-changes.ts';
import type { UpdateReport } from '../update/report.ts';
import { BATCH_FILE, type UpdateSpec } from './job.ts';
import { renewSummaries, summariesOf } from './renew-summaries.ts';

export interface UpdateStep {
  kind: 'update';
  /** The version to start from. */
  parent: string;
  /** In the order in which they take effect. */
  batch: UpdateSpec[];
  /** A folder to make, for `commitSuccessor`. */
  output: string;
}

export type Outcome = { report: UpdateReport } | { error: PlainError };

export interface UpdateResult {
  /** By id, and true once the new version is committed. An update that has none must wait for a later round. */
  outcomes: Map<string, Outcome>;
  /** Null if there is no new version. */
  built: { inherited: string[] } | null;
}

async function digestOfRequest(folder: DataFolder, spec: UpdateSpec): Promise<string> {
  const paths = (files: InputFile[]): string[] => files.map(({ path }) => path);
  const sides = spec.hasBatch ? [[`${spec.staging}/${BATCH_FILE}`]] : [paths(spec.remove), paths(spec.add)];
  const digests: string[][] = [];
  for (const side of sides) {
    const ofSide: string[] = [];
    for (const path of side) {
      const hash = createHash('sha256');
      for await (const chunk of createReadStream(folder.path(path))) hash.update(chunk as Buffer);
      ofSide.push(hash.digest('hex'));
    }
    digests.push(ofSide.sort());
  }
  const options = Object.entries(spec.read)
    .filter(([, value]) => value !== undefined)
    .map((option) => JSON.stringify(option));
  return shortDigest(JSON.stringify([...digests, ...options.sort()]));
}

function shortDigest(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 22);
}

function conflict(message: string, suggestion: string): GraspError {
  return new GraspError('CONFLICT', message, { suggestion });
}

/** Takes updates into a patch of one version. The graph is read only if some update needs it. */
class Round {
  readonly applied: { spec: UpdateSpec; report: UpdateReport }[] = [];
  patch: Patch | undefined;
  readonly #folder: DataFolder;
  readonly #path: string;
  readonly #info: GraphInfo;
  readonly #log: UpdateLog;
  readonly #onProgress: OnProgress;

  constructor(folder: DataFolder, path: string, info: GraphInfo, log: UpdateLog, onProgress: OnProgress) {
    this.#folder = folder;
    this.#path = path;
    this.#info = info;
    this.#log = log;
    this.#onProgress = onProgress;
  }

  get version(): string {
    return this.applied.at(-1)?.spec.id ?? this.#info.versionId;
  }

  /** Null if the patch has no room left for it. A refusal leaves the patch as it was. */
  async take(spec: UpdateSpec): Promise<Outcome | null> {
    const { updates, forgotten } = this.#log;
    const done = updates.find(({ id }) => id === spec.id);
    if (done) return { report: done.report };
    const key = spec.idempotencyKey === null ? null : shortDigest(spec.idempotencyKey);
    const content = key && (await digestOfRequest(this.#folder, spec));
    const earlier = key === null ? undefined : updates.find((update) => update.key === key);
    if (earlier?.content === content) return { report: { ...earlier.report, repeated: true } };
    const refusal = this.#refusal(spec, earlier !== undefined, forgotten);
    if (refusal) return { error: toPlainError(refusal) };

    if (!this.patch) this.#onProgress({ stage: 'Loading the graph', fraction: 0 });
    const patch = (this.patch ??= new Patch((await readGraphFile(this.#path)).graph));
    let changes: ReadChanges;
    try {
      changes = await this.#read(spec, patch.base);
      if (this.applied.length > 0 && isTooLarge(patch, changes)) return null;
      checkChanges(patch, changes);
    } catch (error) {
      if (error instanceof GraspError) return { error: toPlainError(error) };
      throw error;
    }
    this.#onProgress({ stage: 'Applying the changes', fraction: 0 });
    const report = applyChanges(patch, changes, spec.id);
    report.files = changes.files;
    const leftOut = (spec.leftOut ?? []).map(describeLeftOut);
    report.warnings.unshift(...leftOut, ...changes.warnings);
    updates.push({ id: spec.id, key, content, report });
    this.applied.push({ spec, report });
    return { report };
  }

  #refusal({ id, graph, ifVersion }: UpdateSpec, isKeyTaken: boolean, forgotten: string): GraspError | null {
    if (isKeyTaken)
      return conflict(
        'This idempotency key was used for other changes.',
        'Give each update a key of its own.',
      );
    if (id <= forgotten)
      return conflict(
        'This update waited too long to tell whether it has been applied.',
        'Look at the graph before you send it again.',
      );
    if (ifVersion === null || ifVersion === this.version) return null;
    return conflict(
      `The graph "${graph}" is at version ${this.version}, not ${ifVersion.slice(0, 100)}. Nothing was changed.`,
      'Read it again, and send the update with its new version.',
    );
  }

  async #read(spec: UpdateSpec, base: Graph): Promise<ReadChanges> {
    const folder = this.#folder;
    const undirected = spec.read.undirected ?? this.#info.undirected ?? false;
    if (spec.hasBatch) {
      const batch = JSON.parse(await readFile(folder.path(spec.staging, BATCH_FILE), 'utf8')) as PackedBatch;
      const [remove, add] = [batch.remove, batch.add].map((side) =>
        readBatchSide(side, base.catalog, undirected),
      );
      return { remove, add, files: [], warnings: [] };
    }
    const [remove, add] = [spec.remove, spec.add].map((files) =>
      files.map(({ path, name }) => ({ path: folder.path(path), name })),
    );
    return readChanges({ remove, add }, { ...spec.read, undirected }, base, this.#onProgress);
  }
}

/** The new graph is all that is kept of the round, so that the old one's memory can go before summarising. */
async function mergeRound(
  folder: DataFolder,
  { parent, batch }: UpdateStep,
  info: GraphInfo,
  log: UpdateLog,
  onProgress: OnProgress,
): Promise<{ outcomes: Map<string, Outcome>; applied: Round['applied']; merged: Merged | null }> {
  const round = new Round(folder, folder.path('graphs', parent, 'graph'), info, log, onProgress);
  const outcomes = new Map<string, Outcome>();
  for (const [index, spec] of batch.entries()) {
    const outcome = await round.take(spec);
    if (!outcome) break;
    outcomes.set(spec.id, outcome);
    // Each update is read into memories of its own.
    if (index % 16 === 15) collectGarbage();
  }
  const { applied, patch } = round;
  return { outcomes, applied, merged: patch && applied.length > 0 ? mergeGraph(patch, true) : null };
}

export async function runUpdateStep(
  folder: DataFolder,
  step: UpdateStep,
  onProgress: OnProgress,
): Promise<UpdateResult> {
  const { info } = await readGraphHeader(folder.path('graphs', step.parent, 'graph'));
  const log = await readUpdateLog(folder.path('graphs', step.parent, UPDATE_LOG));
  const { outcomes, applied, merged } = await mergeRound(folder, step, info, log, onProgress);
  if (!merged) return { outcomes, built: null };
  collectGarbage();

  // Not recursive: if the job was cancelled, its folder must stay gone.
  await mkdir(folder.path(step.output));
  const output = folder.path(step.output, SUCCESSOR);
  await mkdir(output);
  onProgress({ stage: 'Storing the graph', fraction: 0 });
  const versionId = applied[applied.length - 1].spec.id;
  const updateCount = (info.updateCount ?? 0) + applied.length;
  const summaries = await summariesOf(folder, step.parent);
  const isDeferred = applied.every(({ spec }) => spec.deferSummaries);
  const [warnings] = await Promise.all([
    renewSummaries(output, info.name, merged, summaries.renewals, isDeferred, onProgress),
    writeGraphFile(`${output}/graph`, { ...info, versionId, updateCount }, merged.graph),
  ]);
  for (const { report } of applied) report.warnings.push(...summaries.warnings, ...warnings);
  await writeUpdateLog(`${output}/${UPDATE_LOG}`, log);
  return { outcomes, built: { inherited: summaries.ids } };
}
