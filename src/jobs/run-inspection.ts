import { fromPlainError, GraspError, type PlainError } from '../errors.ts';
import type { InputFile } from '../formats/inputs.ts';
import type { Inspection } from '../formats/inspect.ts';
import type { ReadOptions } from '../formats/options.ts';
import { spawn } from '../spawn.ts';

export interface InspectionInput {
  files: InputFile[];
  read: ReadOptions;
}

export type InspectionMessage = { inspection: Inspection } | { error: PlainError };

/** How long the thread gets to end what it has started. */
const GRACE_MS = 1000;

/** Inspects files on a thread of their own, whose memory goes with it. */
export async function inspectOnThread(
  input: InspectionInput,
  signal: AbortSignal,
  timeLimitMs: number,
): Promise<Inspection> {
  const stopped = (): GraspError =>
    signal.aborted
      ? new GraspError('CANCELLED', 'The inspection was cancelled.')
      : new GraspError('TIMEOUT', `The files could not be inspected within ${timeLimitMs} ms.`);
  if (signal.aborted) throw stopped();
  const worker = spawn('jobs/inspection-thread', input);
  const stop = (): void => {
    worker.postMessage('stop');
    setTimeout(() => void worker.terminate(), GRACE_MS).unref();
  };
  const timer = setTimeout(stop, timeLimitMs);
  signal.addEventListener('abort', stop);
  try {
    return await new Promise<Inspection>((resolve, reject) => {
      worker.on('message', (message: InspectionMessage) =>
        'error' in message ? reject(fromPlainError(message.error)) : resolve(message.inspection),
      );
      worker.on('error', reject).on('exit', () => reject(stopped()));
    });
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', stop);
    await worker.terminate();
  }
}
