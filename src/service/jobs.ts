import { writeFile } from 'node:fs/promises';
import { fromPlainError, GraspError } from '../errors.ts';
import type { InputFile } from '../formats/inputs.ts';
import { checkReadOptions, type ReadOptions } from '../formats/options.ts';
import type { Inspection } from '../formats/inspect.ts';
import type { LeftOutFile } from '../formats/report.ts';
import {
  BATCH_FILE,
  jobCancelled,
  hasEnded,
  summaryIdOf,
  type JobQueue,
  type JobSpec,
  type JobStatus,
} from '../jobs/job.ts';
import { inspectOnThread } from '../jobs/run-inspection.ts';
import { explainDiskError, type DataFolder } from '../store/data-folder.ts';
import { checkGraphName, isId, newEarlyId, newId } from '../store/names.ts';
import { readPendingFile, type Origin } from '../store/records.ts';
import type { SummaryOptions } from '../summary/data.ts';
import { scopeOf } from '../summary/scope.ts';
import { packBatch, type Batch } from '../update/batch.ts';
import type { UpdateReport } from '../update/report.ts';
import type { Log } from './log.ts';
import type { Registry } from './registry.ts';

export interface ImportRequest {
  name: string;
  read?: ReadOptions;
  summary?: SummaryOptions;
  origin?: Origin;
  /** What was passed over in the folders that the files came from. */
  leftOut?: LeftOutFile[];
  receive(place: Place): Promise<InputFile[]>;
}

/** Returns a new path to write an upload to, and the file that stands for it. */
export type Place = (name: string) => { writeTo: string; file: InputFile };

export interface UpdateOptions {
  /** Refuse the update unless the graph is at this version. */
  ifVersion?: string | null;
  /** A request that repeats the key of an earlier one changes nothing. */
  idempotencyKey?: string | null;
  /** Serve the new version at once, and renew its summaries afterwards. */
  deferSummaries?: boolean | null;
}

export type UpdateRequest = UpdateOptions & { name: string } & (
    | { batch: Batch }
    | {
        read?: ReadOptions;
        leftOut?: LeftOutFile[];
        receive(place: Place): Promise<Record<'remove' | 'add', InputFile[]>>;
      }
  );

export type OnStatus = (status: JobStatus) => void;

const MAX_FILES = 10_000;
const MAX_INSPECTIONS = 4;
const MAX_KEY_LENGTH = 255;

/** Starts and follows jobs. A job is reported done only once its result can be queried here. */
export class Jobs {
  /** Told when a job that was started here ends. */
  onEnd: OnStatus = () => {};
  readonly #queue: JobQueue;
  readonly #folder: DataFolder;
  readonly #registry: Registry;
  readonly #log: Log;
  #lastRenewal: Promise<JobStatus[]> = Promise.resolve([]);
  #isClosed = false;
  #inspections = 0;

  constructor(queue: JobQueue, folder: DataFolder, registry: Registry, log: Log) {
    this.#queue = queue;
    this.#folder = folder;
    this.#registry = registry;
    this.#log = log;
  }

  get isShared(): boolean {
    return this.#queue.isShared;
  }

  async import({
    name,
    read = {},
    summary = {},
    origin,
    leftOut,
    receive,
  }: ImportRequest): Promise<JobStatus> {
    checkGraphName(name);
    checkReadOptions(read);
    return this.#submit('IMPORT', async (staging) => {
      const files = await receive(this.#placeIn(staging));
      if (files.length === 0) throw new GraspError('BAD_ARGUMENT', 'There is no file to import.');
      return {
        kind: 'IMPORT',
        id: newId(),
        graph: name,
        staging,
        summary,
        files,
        read,
        origin: origin ?? null,
        leftOut,
      };
    });
  }

  /** How an import would read these files. It is no job: it runs here, waits for none and keeps nothing. */
  async inspect(
    { read = {}, receive }: Pick<ImportRequest, 'read' | 'receive'>,
    signal: AbortSignal,
    timeLimitMs: number,
  ): Promise<Inspection> {
    checkReadOptions(read);
    if (this.#inspections >= MAX_INSPECTIONS)
      throw new GraspError(
        'LIMIT_EXCEEDED',
        `The limit of ${MAX_INSPECTIONS} inspections at once is reached.`,
      );
    this.#inspections++;
    let staging: string | undefined;
    try {
      staging = await this.#folder.stage(false);
      const received = await receive(this.#placeIn(staging));
      if (received.length === 0) throw new GraspError('BAD_ARGUMENT', 'There is no file to inspect.');
      const files = received.map(({ path, name }) => ({ path: this.#folder.path(path), name }));
      return await inspectOnThread({ files, read }, signal, timeLimitMs);
    } catch (error) {
      throw explainDiskError(error);
    } finally {
      this.#inspections--;
      if (staging) await this.#folder.discard(staging);
    }
  }

  async update(request: UpdateRequest): Promise<JobStatus> {
    const { ifVersion = null, idempotencyKey = null } = request;
    // Another server may have imported it a moment ago.
    if (!this.#registry.find(request.name)) await this.#registry.sync();
    const { name, version } = this.#registry.choose(request.name);
    if (version === null)
      throw new GraspError(
        'GRAPH_NOT_LOADED',
        `"${name}" is served from a summary file, with no graph to update.`,
      );
    for (const [option, value] of Object.entries({ ifVersion, idempotencyKey })) {
      if (value === null || (typeof value === 'string' && value !== '' && value.length <= MAX_KEY_LENGTH))
        continue;
      throw new GraspError('BAD_ARGUMENT', `${option} must be a text of 1 to ${MAX_KEY_LENGTH} characters.`);
    }
    const read = 'batch' in request ? {} : (request.read ?? {});
    checkReadOptions(read);
    const batch = 'batch' in request ? packBatch(request.batch) : null;
    return this.#submit('UPDATE', async (staging) => {
      const { remove, add } =
        'batch' in request ? { remove: [], add: [] } : await request.receive(this.#placeIn(staging));
      if (batch) await writeFile(this.#folder.path(staging, BATCH_FILE), JSON.stringify(batch));
      else if (remove.length + add.length === 0)
        throw new GraspError('BAD_ARGUMENT', 'The update has nothing to add or remove.');
      const terms = { ifVersion, idempotencyKey, deferSummaries: request.deferSummaries === true };
      return {
        kind: 'UPDATE',
        id: newId(),
        graph: name,
        staging,
        remove,
        add,
        read,
        leftOut: 'batch' in request ? undefined : request.leftOut,
        hasBatch: batch !== null,
        ...terms,
      };
    });
  }

  /** Starts to build the summaries that an update deferred, unless that has been started. Returns their jobs. */
  renew(name: string): Promise<JobStatus[]> {
    const start = async (): Promise<JobStatus[]> => {
      const version = await this.#folder.versionOf(name);
      const jobs: JobStatus[] = [];
      if (!version) return jobs;
      for (const id of await this.#folder.pendingIds(version)) {
        const prepare = async (staging: string): Promise<JobSpec> => {
          const summary = await readPendingFile(this.#folder.path('graphs', version, `${id}.pending`));
          return { kind: 'SUMMARIZE', id, graph: name, staging, summary, version, isRenewal: true };
        };
        jobs.push((await this.#queue.status(id)) ?? (await this.#submit('SUMMARIZE', prepare)));
      }
      return jobs;
    };
    // One at a time, or a batch of updates would start each renewal many times.
    return (this.#lastRenewal = this.#lastRenewal.then(start, start));
  }

  /** `renew`, with nobody waiting for it. */
  renewInBackground(name: string): void {
    if (this.#isClosed) return;
    this.renew(name).catch((err: unknown) =>
      this.#log.warn({ err, graph: name }, 'Its summaries could not be renewed.'),
    );
  }

  /** Ends the jobs that run in this process. Those of a shared queue go on. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#lastRenewal.catch(() => {});
    await this.#queue.close();
  }

  async summarize(
    graph: string | null | undefined,
    summary: SummaryOptions,
    makeDefault = true,
  ): Promise<JobStatus> {
    const { name, version, catalog } = this.#registry.choose(graph);
    if (version === null)
      throw new GraspError(
        'GRAPH_NOT_LOADED',
        `"${name}" is served from a summary file, with no graph to summarise.`,
      );
    scopeOf(catalog, summary);
    return this.#submit('SUMMARIZE', async (staging) => ({
      kind: 'SUMMARIZE',
      id: makeDefault ? newId() : newEarlyId(),
      graph: name,
      staging,
      summary,
      version,
    }));
  }

  async status(id: string): Promise<JobStatus | null> {
    return isId(summaryIdOf(id)) ? this.#loaded(await this.#queue.status(summaryIdOf(id))) : null;
  }

  async cancel(id: string): Promise<JobStatus | null> {
    return isId(summaryIdOf(id)) ? this.#loaded(await this.#queue.cancel(summaryIdOf(id))) : null;
  }

  /** Reports the job's status now and whenever it changes. Resolves with the last one, or null if stopped sooner. */
  async follow(id: string, onStatus: OnStatus, signal?: AbortSignal): Promise<JobStatus | null> {
    let wake = (): void => {};
    const unwatch = this.#queue.watch(summaryIdOf(id), () => wake());
    const stop = (): void => wake();
    signal?.addEventListener('abort', stop);
    try {
      for (let shown = ''; !signal?.aborted;) {
        const changed = new Promise<void>((resolve) => (wake = resolve));
        const status = await this.status(id).catch((error: unknown) => {
          // Once a job has been seen, an outage of its queue is waited out.
          if (!(shown && error instanceof GraspError && error.code === 'UNAVAILABLE')) throw error;
        });
        if (status === null) throw new GraspError('NOT_FOUND', `There is no job "${id}".`);
        if (status && shown !== (shown = JSON.stringify(status))) onStatus(status);
        if (status && hasEnded(status)) return status;
        await changed;
      }
      return null;
    } finally {
      unwatch();
      signal?.removeEventListener('abort', stop);
    }
  }

  /** Waits for a job to be done, and throws if it fails. The signal cancels it. */
  async complete({ id }: JobStatus, onStatus: OnStatus = () => {}, signal?: AbortSignal): Promise<JobStatus> {
    const status = (await this.follow(id, onStatus, signal)) ?? (await this.cancel(id));
    if (status?.state === 'DONE') return status;
    throw status?.error ? fromPlainError(status.error) : jobCancelled();
  }

  async completeUpdate(job: JobStatus, onStatus?: OnStatus, signal?: AbortSignal): Promise<UpdateReport> {
    const { update } = await this.complete(job, onStatus, signal);
    if (!update) throw new Error('An update was done, but has no report.');
    return update;
  }

  async #loaded(status: JobStatus | null): Promise<JobStatus | null> {
    if (status?.state === 'DONE' && !this.#registry.findSummary(status.id)) await this.#registry.sync();
    return status;
  }

  #placeIn(staging: string): Place {
    let count = 0;
    return (name) => {
      if (count === MAX_FILES)
        throw new GraspError('LIMIT_EXCEEDED', `An import may have at most ${MAX_FILES} files.`);
      const path = `${staging}/${count++}.upload`;
      return { writeTo: this.#folder.path(path), file: { path, name } };
    };
  }

  async #submit(kind: JobSpec['kind'], prepare: (staging: string) => Promise<JobSpec>): Promise<JobStatus> {
    await this.#queue.checkRoom(kind);
    let staging: string | undefined;
    try {
      staging = await this.#folder.stage(this.#queue.isShared);
      const status = await this.#queue.submit(await prepare(staging));
      this.follow(status.id, (latest) => this.#note(latest)).catch((err: unknown) => {
        this.#log.warn({ err, job: status.id }, 'Lost sight of a job.');
      });
      return status;
    } catch (error) {
      if (staging) await this.#folder.discard(staging);
      throw explainDiskError(error);
    }
  }

  #note(status: JobStatus): void {
    if (!hasEnded(status)) return;
    const { id: job, kind, graph, state, error } = status;
    if (state === 'DONE' && kind === 'IMPORT') this.#registry.removeLoose(graph);
    if (state === 'DONE' && kind === 'UPDATE') this.renewInBackground(graph);
    if (error && !error.code)
      this.#log.error({ job, kind, graph, reason: error.message }, 'A job failed unexpectedly.');
    else this.#log.info({ job, kind, graph, state, reason: error?.message }, 'A job ended.');
    this.onEnd(status);
  }
}
