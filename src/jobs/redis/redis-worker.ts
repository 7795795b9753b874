import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { Queue, UnrecoverableError, WaitingError, Worker } from 'bullmq';
import type { Logger } from 'pino';
import { messageOf, toPlainError } from '../../errors.ts';
import type { DataFolder } from '../../store/data-folder.ts';
import { jobIdOf } from '../job.ts';
import type { RedisAddress } from './address.ts';
import { checkRedis, connect, PATIENT } from './connection.ts';
import { findRoot, fromReason, rootIdOf, toReason, type StepJob, type StepValue } from './flow.ts';
import { KeptThread } from './kept-thread.ts';
import { runFlowStep } from './run-flow-step.ts';
import { withdraw } from './withdraw.ts';

/** A step that outlives this many workers is probably what kills them. */
const MAX_STALLS = 2;
const RETRY_MS = 1000;
const STOP_MS = 3000;
/** An error that keeps coming back is logged this often. */
const REMIND_MS = 60_000;

/** When Redis refuses to hand out a step, for want of memory or permission, BullMQ asks again at once. */
class PacedWorker extends Worker {
  protected override moveToActive(token: string, name?: string): ReturnType<Worker['getNextJob']> {
    return super
      .moveToActive(token, name)
      .catch((error: unknown) => pause(RETRY_MS).then(() => Promise.reject(error)));
  }
}

interface WorkerOptions {
  address: RedisAddress;
  name: string;
  folder: DataFolder;
  /** How long a worker may be silent before its step is given to another. */
  lockMs: number;
  log: Logger;
}

/** Runs the queue's steps, one at a time, until `stop`. The step in hand then goes back for another worker. */
export async function runWorker(
  { address, name, folder, lockMs, log }: WorkerOptions,
  stop: AbortSignal,
): Promise<void> {
  await checkRedis(address, log);
  const redis = connect(address, PATIENT, log);
  // BullMQ asks for the version with INFO, which a restricted user may not send.
  const shared = { connection: redis, skipVersionCheck: true };
  const queue = new Queue(name, shared).on('error', () => {});
  const thread = new KeptThread();
  const fieldsOf = (job: StepJob): object => ({ job: jobIdOf(rootIdOf(job)), step: job.name });

  async function take(job: StepJob, token?: string, signal?: AbortSignal): Promise<StepValue> {
    log.info({ ...fieldsOf(job), attempt: job.attemptsStarted }, 'Began a step.');
    try {
      stop.throwIfAborted();
      return await runFlowStep({ queue, folder, thread }, job, signal ?? stop);
    } catch (error) {
      if (!stop.aborted) throw toFailure(error);
      await job.moveToWait(token);
      log.info(fieldsOf(job), 'Handed a step back.');
      throw new WaitingError();
    }
  }

  async function onFailed(job: StepJob, reason: string): Promise<void> {
    const { code, message } = fromReason(reason);
    const fields = { ...fieldsOf(job), code, reason: message };
    if (!job.finishedOn) return log.warn(fields, 'A step failed, and will be tried again.');
    log[code ? 'info' : 'error'](fields, 'A step failed.');
    // This also stops the job's other steps.
    const root = await findRoot(queue, rootIdOf(job));
    if (root) await withdraw(folder, root.data.spec);
  }

  const worker = new PacedWorker(name, take, {
    ...shared,
    lockDuration: lockMs,
    stalledInterval: Math.ceil(lockMs / 3),
    maxStalledCount: MAX_STALLS,
    runRetryDelay: RETRY_MS,
  });
  const logged = new LRUCache<string, true>({ max: 100, ttl: REMIND_MS });
  const onError = (error: unknown): void => {
    // The connection has logged an outage already.
    const reason = messageOf(error);
    if (redis.status !== 'ready' || stop.aborted || logged.has(reason)) return;
    logged.set(reason, true);
    log.warn({ reason }, 'The queue reported an error.');
  };
  worker
    .on('ready', () => log.info({ queue: name, dataDir: folder.root }, 'Ready.'))
    .on('completed', (job) =>
      log.info({ ...fieldsOf(job), ms: Date.now() - (job.processedOn ?? 0) }, 'Ended a step.'),
    )
    .on('failed', (job, { message }) => void (job && onFailed(job, message).catch(onError)))
    .on('stalled', (step) => log.warn({ step }, 'A worker fell silent, and its step is queued again.'))
    .on('lockRenewalFailed', (ids) => ids.forEach((id) => worker.cancelJob(id)))
    .on('error', onError);

  if (!stop.aborted) await once(stop, 'abort');
  worker.cancelAllJobs();
  // With Redis down nothing can be handed back, and the step is recovered as if this worker had died.
  await Promise.race([worker.close(), new Promise((resolve) => setTimeout(resolve, STOP_MS))]);
  await thread.end();
  redis.disconnect();
}

/** A user's error would only happen again. A fault of this machine's disk, or an unknown one, may not. */
function toFailure(error: unknown): Error {
  if (error instanceof UnrecoverableError) return error;
  const plain = toPlainError(error);
  const mayPass = plain.code === undefined || plain.code === 'UNAVAILABLE';
  return new (mayPass ? Error : UnrecoverableError)(toReason(plain));
}
