import { GraspError } from '../errors.ts';
import { CountPool, defaultThreads } from '../pool/count-pool.ts';
import type { JobQueue } from '../jobs/job.ts';
import { ThreadQueue } from '../jobs/thread-queue.ts';
import { kernelModule } from '../kernels/module.ts';
import { DataFolder, explainDiskError } from '../store/data-folder.ts';
import { Counts } from './counts.ts';
import { Jobs } from './jobs.ts';
import { DEFAULT_LIMITS, type Limits } from './limits.ts';
import { QUIET_LOG, type Log } from './log.ts';
import { Registry } from './registry.ts';

interface ServiceOptions {
  dataDir: string;
  /** Load no graph, only summaries. */
  summariesOnly?: boolean;
  /** How many long counts may run at once. */
  threads?: number;
  limits?: Partial<Limits>;
  log?: Log;
  /** Where jobs run. The default is threads of this process. */
  queue?: (folder: DataFolder, limits: Limits) => JobQueue;
}

/** How often the folder is checked for what other processes have changed. */
const POLL_MS = 400;

/** A data folder and all that can be done with it. The API, the commands and the library are faces of this. */
export class Service {
  readonly limits: Limits;
  readonly log: Log;
  readonly registry: Registry;
  readonly pool: CountPool;
  readonly counts: Counts;
  readonly jobs: Jobs;
  readonly #folder: DataFolder;
  #poll: NodeJS.Timeout | undefined;
  #polling: Promise<unknown> | undefined;

  constructor({
    dataDir,
    summariesOnly = false,
    threads = defaultThreads(),
    limits,
    log = QUIET_LOG,
    queue,
  }: ServiceOptions) {
    // Compiled now, the kernels hold up no request.
    kernelModule();
    this.limits = { ...DEFAULT_LIMITS, ...limits };
    this.log = log;
    this.#folder = new DataFolder(dataDir);
    const jobQueue =
      queue?.(this.#folder, this.limits) ?? new ThreadQueue(this.#folder, this.limits.maxQueuedJobs);
    this.pool = new CountPool(threads, this.limits.maxQueuedCounts, (err) =>
      log.error({ err }, 'A count thread crashed, and is being replaced.'),
    );
    this.registry = new Registry(this.#folder, {
      summariesOnly,
      log,
      onRetire: (graph) => this.pool.retire(graph),
    });
    this.counts = new Counts(this.registry, this.pool, this.limits);
    this.jobs = new Jobs(jobQueue, this.#folder, this.registry, log);
  }

  /** Loads what the folder holds, and keeps up with it from then on. */
  async open(): Promise<this> {
    try {
      await this.#folder.prepare();
    } catch (error) {
      const explained = explainDiskError(error);
      if (!(explained instanceof GraspError)) throw error;
      // A folder that cannot be changed can still be served.
      if ((await this.#folder.versions().catch(() => [])).length === 0)
        throw new GraspError('UNAVAILABLE', `${this.#folder.root}: ${explained.message}`);
    }
    await this.registry.sync();
    let isFailing = false;
    const poll = (): void => {
      this.#polling = this.registry.sync().then(
        () => (isFailing = false),
        (err: unknown) => {
          if (!isFailing)
            this.log.error({ err }, 'The data folder cannot be read. What is loaded is still served.');
          isFailing = true;
        },
      );
    };
    this.#poll = setInterval(poll, POLL_MS).unref();
    return this;
  }

  async deleteGraph(name: string): Promise<boolean> {
    return this.registry.removeLoose(name) || this.#change(() => this.#folder.deleteGraph(name));
  }

  async deleteSummary(id: string): Promise<boolean> {
    const summary = this.registry.findSummary(id);
    if (!summary) return false;
    const { name, version } = summary.owner;
    if (version === null) return this.registry.removeLoose(name);
    return this.#change(() => this.#folder.deleteSummary(version, summary.id).then(() => true));
  }

  async close(): Promise<void> {
    clearInterval(this.#poll);
    await Promise.all([this.jobs.close(), this.pool.close(), this.counts.runner.close(), this.#polling]);
    for (const { reader } of this.registry.graphs) await reader?.close();
    for (const { graph } of this.registry.graphs) if (graph) this.pool.retire(graph);
  }

  async #change(make: () => Promise<boolean>): Promise<boolean> {
    const changed = await make().catch((error: unknown) => Promise.reject(explainDiskError(error)));
    await this.registry.sync();
    return changed;
  }
}
