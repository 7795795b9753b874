// The entry of a thread that inspects some files, then ends.
import { parentPort, workerData } from 'node:worker_threads';
import { toPlainError } from '../errors.ts';
import { inspectFiles } from '../formats/inspect.ts';
import { retireDecoder } from '../formats/parquet/decoder.ts';
import type { InspectionInput, InspectionMessage } from './run-inspection.ts';

const { files, read } = workerData as InspectionInput;
const send = (message: InspectionMessage): void => parentPort?.postMessage(message);

// It is no longer wanted. Only this thread can reap the Parquet decoder, if it has started one.
parentPort?.once('message', () => void retireDecoder().then(() => process.exit())).unref();

try {
  send({ inspection: await inspectFiles(files, read) });
} catch (error) {
  send({ error: toPlainError(error) });
}
