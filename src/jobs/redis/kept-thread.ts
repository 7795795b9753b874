import { exists } from '../../store/data-folder.ts';
import { JobThread } from '../run-job.ts';

const POLL_MS = 200;
/** A job's graph is held for no longer than this without a step. */
const HELD_MS = 60_000;

/**
 * The thread on which a worker summarises. It outlasts a step, so the next finds its code compiled and, if it is of
 * the same job, the labels that were read and the scratch memory that was touched. Those go when the job does.
 */
export class KeptThread {
  #thread: JobThread | undefined;
  #watch: NodeJS.Timeout | undefined;

  run: JobThread['run'] = async (folder, spec, ...rest) => {
    this.#unwatch();
    if (!this.#thread || this.#thread.hasEnded) this.#thread = new JobThread();
    try {
      return await this.#thread.run(folder, spec, ...rest);
    } finally {
      this.#forgetAfter(folder.path(spec.staging));
    }
  };

  /** Gives up what is held for a job, before other work needs the memory. */
  forget(): void {
    this.#unwatch();
    this.#thread?.forget();
  }

  async end(): Promise<void> {
    this.#unwatch();
    await this.#thread?.end();
  }

  #forgetAfter(staging: string): void {
    const until = performance.now() + HELD_MS;
    const check = async (): Promise<void> => {
      const isWanted = performance.now() < until && (await exists(staging));
      if (!isWanted && this.#watch === watch) this.forget();
    };
    const watch = (this.#watch = setInterval(check, POLL_MS).unref());
  }

  #unwatch(): void {
    clearInterval(this.#watch);
    this.#watch = undefined;
  }
}
