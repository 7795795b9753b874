// The entry of a thread that runs the steps of jobs, one request at a time.
import { getPriority, setPriority } from 'node:os';
import { parentPort } from 'node:worker_threads';
import { toPlainError } from '../errors.ts';
import { retireDecoder } from '../formats/parquet/decoder.ts';
import { DataFolder, explainDiskError } from '../store/data-folder.ts';
import type { JobInput, JobMessage, JobRequest } from './run-job.ts';
import { StepRunner } from './steps.ts';

const REPORT_MS = 50;

const runner = new StepRunner();
const send = (message: JobMessage): void => parentPort?.postMessage(message);

// Only on Linux is this the priority of the thread alone. Live queries then come first.
// The lowest priority would starve the job on a busy machine.
if (process.platform === 'linux') setPriority(Math.min(getPriority() + 5, 19));

async function run({ root, spec, steps }: JobInput): Promise<void> {
  let last = { stage: '', at: 0 };
  try {
    const results = await runner.run(new DataFolder(root), spec, steps, (progress) => {
      if (progress.stage === last.stage && performance.now() - last.at < REPORT_MS) return;
      last = { stage: progress.stage, at: performance.now() };
      send({ progress });
    });
    send({ results });
  } catch (error) {
    send({ error: toPlainError(explainDiskError(error)) });
  }
}

parentPort?.on('message', (request: JobRequest) => {
  // The job was cancelled while reading. Only this thread can reap the Parquet decoder, if it has started one.
  if (request === 'stop') void retireDecoder().then(() => process.exit());
  else if (request === 'forget') runner.forget();
  else void run(request);
});
