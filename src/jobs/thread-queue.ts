import { EventEmitter } from 'node:events';
import { toPlainError } from '../errors.ts';
import type { DataFolder } from '../store/data-folder.ts';
import { hasEnded, queued, queueFull, type JobQueue, type JobSpec, type JobStatus } from './job.ts';
import { commitJob, runOnThread } from './run-job.ts';

const REMEMBERED = 200;

interface Held {
  status: JobStatus;
  stop: AbortController;
  ended: Promise<void>;
}

/** Runs jobs in this process, one at a time, each on its own thread. */
export class ThreadQueue implements JobQueue {
  readonly isShared = false;
  readonly #folder: DataFolder;
  readonly #limit: number;
  readonly #jobs = new Map<string, Held>();
  readonly #changes = new EventEmitter().setMaxListeners(0);
  #last: Promise<unknown> = Promise.resolve();

  constructor(folder: DataFolder, limit: number) {
    this.#folder = folder;
    this.#limit = limit;
  }

  async checkRoom(): Promise<void> {
    this.#checkRoom();
  }

  async submit(spec: JobSpec): Promise<JobStatus> {
    this.#checkRoom();
    const stop = new AbortController();
    const stopped = new Promise((resolve) => stop.signal.addEventListener('abort', resolve));
    const job: Held = {
      status: queued(spec),
      stop,
      ended: Promise.race([this.#last, stopped]).then(() => this.#run(spec, job)),
    };
    this.#last = Promise.all([this.#last, job.ended]).then(() => {});
    this.#jobs.set(spec.id, job);
    for (const [id, { status }] of this.#jobs)
      if (this.#jobs.size > REMEMBERED && hasEnded(status)) this.#jobs.delete(id);
    return job.status;
  }

  async status(id: string): Promise<JobStatus | null> {
    return this.#jobs.get(id)?.status ?? null;
  }

  async cancel(id: string): Promise<JobStatus | null> {
    const job = this.#jobs.get(id);
    job?.stop.abort();
    await job?.ended;
    return job?.status ?? null;
  }

  watch(id: string, onChange: () => void): () => void {
    this.#changes.on(`job ${id}`, onChange);
    return () => this.#changes.off(`job ${id}`, onChange);
  }

  async close(): Promise<void> {
    await Promise.all([...this.#jobs.keys()].map((id) => this.cancel(id)));
  }

  #checkRoom(): void {
    if ([...this.#jobs.values()].filter(({ status }) => !hasEnded(status)).length >= this.#limit)
      throw queueFull(this.#limit);
  }

  async #run(spec: JobSpec, job: Held): Promise<void> {
    const { signal } = job.stop;
    const update = (change: Partial<JobStatus>): void => {
      job.status = { ...job.status, ...change };
      this.#changes.emit(`job ${spec.id}`);
    };
    let ending: Partial<JobStatus>;
    try {
      if (!signal.aborted) update({ state: 'RUNNING', progress: { stage: 'Starting', fraction: 0 } });
      const steps = [{ kind: 'read' as const }, { kind: 'summarize' as const }];
      const { report } = await runOnThread(
        this.#folder,
        spec,
        steps,
        (progress) => update({ progress }),
        signal,
      );
      signal.throwIfAborted();
      await commitJob(this.#folder, spec);
      ending = { state: 'DONE', report, progress: { stage: 'Done', fraction: 1 } };
    } catch (error) {
      ending = signal.aborted ? { state: 'CANCELLED' } : { state: 'FAILED', error: toPlainError(error) };
    }
    // What cannot be removed now is swept at the next start.
    await this.#folder.discard(spec.staging).catch(() => {});
    update(ending);
  }
}
