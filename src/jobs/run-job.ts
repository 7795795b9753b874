import { on } from 'node:events';
import { join } from 'node:path';
import { fromPlainError, GraspError, type PlainError } from '../errors.ts';
import type { OnProgress, Progress } from '../progress.ts';
import { explainDiskError, type DataFolder } from '../store/data-folder.ts';
import { jobCancelled, OUTPUT, type BuildSpec, type JobSpec } from './job.ts';
import { spawn } from '../spawn.ts';
import type { Step, StepResults } from './steps.ts';

export interface JobInput {
  root: string;
  spec: JobSpec;
  steps: Step[];
}

export type JobRequest = JobInput | 'stop' | 'forget';

export type JobMessage = { progress: Progress } | { results: StepResults } | { error: PlainError };

/** How long a thread that is reading files gets to end what it has started. */
const GRACE_MS = 1000;

/** A thread that runs steps. Cancelling ends it at once, and all its memory goes with it. So does any failure. */
export class JobThread {
  hasEnded = false;
  readonly #worker = spawn('jobs/job-thread', null);

  constructor() {
    this.#worker.on('error', () => (this.hasEnded = true)).on('exit', () => (this.hasEnded = true));
  }

  async run(
    folder: DataFolder,
    spec: JobSpec,
    steps: Step[],
    onProgress: OnProgress,
    signal: AbortSignal,
  ): Promise<StepResults> {
    if (signal.aborted) throw jobCancelled();
    const worker = this.#worker;
    let mayBeReading = steps.some((step) =>
      step.kind === 'update'
        ? step.batch.some(({ hasBatch }) => !hasBatch)
        : step.kind === 'read' && spec.kind === 'IMPORT',
    );
    const stop = (): void => {
      if (mayBeReading) this.#send('stop');
      setTimeout(() => void worker.terminate(), mayBeReading ? GRACE_MS : 0).unref();
    };
    signal.addEventListener('abort', stop);
    this.#send({ root: folder.root, spec, steps });
    try {
      for await (const [message] of on(worker, 'message', { close: ['exit'] }) as AsyncIterable<
        [JobMessage]
      >) {
        if ('progress' in message) {
          const { stage } = message.progress;
          // Updates are read and applied in turn, until the graph is stored.
          mayBeReading &&=
            spec.kind === 'UPDATE' ? stage !== 'Storing the graph' : ['Unpacking', 'Reading'].includes(stage);
          onProgress(message.progress);
        } else if (signal.aborted) break;
        else if ('results' in message) return message.results;
        else throw fromPlainError(message.error);
      }
      throw signal.aborted ? jobCancelled() : new Error('A job thread ended early.');
    } catch (error) {
      await this.end();
      if ((error as { code?: string }).code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      throw new GraspError('LIMIT_EXCEEDED', 'The job ran out of memory.');
    } finally {
      signal.removeEventListener('abort', stop);
    }
  }

  /** Lets go of what the last steps have left in memory. */
  forget(): void {
    this.#send('forget');
  }

  async end(): Promise<void> {
    this.hasEnded = true;
    await this.#worker.terminate();
  }

  #send(request: JobRequest): void {
    this.#worker.postMessage(request);
  }
}

/** Runs steps on a thread of their own. */
export const runOnThread: JobThread['run'] = async (folder, spec, steps, onProgress, signal) => {
  if (signal.aborted) throw jobCancelled();
  const thread = new JobThread();
  try {
    return await thread.run(folder, spec, steps, onProgress, signal);
  } finally {
    await thread.end();
  }
};

/** Whether the job's result is in place, and has not been replaced or deleted since. */
export async function isCommitted(folder: DataFolder, spec: BuildSpec): Promise<boolean> {
  // The folder of a version ends in the id of its import, even after updates.
  if (spec.kind === 'IMPORT') return (await folder.versionOf(spec.graph))?.endsWith(spec.id) ?? false;
  return (await folder.summaryIds(spec.version)).includes(spec.id);
}

/** Puts a finished job's files in place. Until this, a job has changed nothing. */
export async function commitJob(folder: DataFolder, spec: BuildSpec): Promise<void> {
  const output = join(spec.staging, OUTPUT);
  try {
    if (spec.kind === 'IMPORT') await folder.commitGraph(output, spec.graph, spec.id);
    else await folder.commitSummary(output, spec.version, spec.id);
  } catch (error) {
    throw explainDiskError(error);
  }
}
