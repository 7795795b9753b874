import { SingleBar } from 'cli-progress';
import type { OnProgress } from '../progress.ts';

const STEPS = 1000;

/** Runs work under a progress bar, if standard error is a terminal. */
export async function withProgressBar<T>(work: (onProgress: OnProgress) => T | Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return work(() => {});
  const bar = new SingleBar({
    format: '{bar} {percentage}% {stage}',
    clearOnComplete: true,
    linewrap: true,
    barsize: 30,
  });
  bar.start(STEPS, 0, { stage: '' });
  try {
    return await work(({ stage, fraction }) => bar.update(Math.floor(fraction * STEPS), { stage }));
  } finally {
    bar.stop();
  }
}
