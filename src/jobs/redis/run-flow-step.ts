// What a worker does with each kind of step in a flow. Any of them may be run again after a crash.
import { UnrecoverableError, type Queue } from 'bullmq';
import { fromPlainError, GraspError } from '../../errors.ts';
import type { Progress } from '../../progress.ts';
import { exists, type DataFolder } from '../../store/data-folder.ts';
import type { UpdateReport } from '../../update/report.ts';
import { jobCancelled, type BuildSpec, type UpdateSpec } from '../job.ts';
import { commitJob, isCommitted, runOnThread } from '../run-job.ts';
import { batchWith, loggedReport, runUpdates } from '../run-updates.ts';
import { readySteps } from '../shared-summary.ts';
import type { Step, StepResults } from '../steps.ts';
import { addMeasures, findRoot, openIds, openSpecs, reportOf, rootIdOf } from './flow.ts';
import type { Root, StepJob, StepValue } from './flow.ts';
import type { KeptThread } from './kept-thread.ts';
import { withdraw } from './withdraw.ts';

const WITHDRAWN_POLL_MS = 200;
const NOTHING: StepValue = { report: null };

interface Context {
  queue: Queue;
  folder: DataFolder;
  thread: KeptThread;
  root: Root;
  signal: AbortSignal;
}

export async function runFlowStep(
  { queue, folder, thread }: Pick<Context, 'queue' | 'folder' | 'thread'>,
  job: StepJob,
  signal: AbortSignal,
): Promise<StepValue> {
  const root = await findRoot(queue, rootIdOf(job));
  if (!root) return NOTHING;
  if (root.data.isCancelled) await withdraw(folder, root.data.spec);
  const context = { queue, folder, thread, root, signal };
  const { spec } = root.data;
  if (spec.kind === 'UPDATE') return update(context, spec);
  if ('spec' in job.data) return summarize(context, spec);
  try {
    return await (job.name === 'read' ? read(context) : measure(context, job.data.places));
  } catch (error) {
    if (await isStaged(context)) throw error;
    // Another step has failed, and its error is the one to report.
    if (await failureOf(root)) return NOTHING;
    throw await whyGone(context);
  }
}

async function read(context: Context): Promise<StepValue> {
  const workers = Math.max(2, await context.queue.getWorkersCount().catch(() => 0));
  const { report, isPlanned } = await run(context, [{ kind: 'read' }, { kind: 'plan', workers }]);
  if (isPlanned) await addReady(context);
  return { report };
}

/** A step that a release before this one queued has no places, and is left to `summarize`. */
async function measure(context: Context, places: number[] | undefined): Promise<StepValue> {
  if (!places) return NOTHING;
  await run(context, [{ kind: 'measure', places }], () => {});
  await addReady(context);
  return NOTHING;
}

/** Of two steps that end at once, at least one sees the other's files. A step that runs twice does no harm. */
async function addReady({ queue, folder, root }: Context): Promise<void> {
  const { id, staging } = root.data.spec;
  const { steps, fraction } = await readySteps(folder.path(staging));
  show(root, { stage: 'Summarising', fraction });
  if (steps.length > 0) await addMeasures(queue, id, steps);
}

async function summarize(context: Context, spec: BuildSpec): Promise<StepValue> {
  const { folder, root } = context;
  const report = await reportOf(root);
  const failure = await failureOf(root);
  if (failure) throw new UnrecoverableError(failure);
  if (!(await isCommitted(folder, spec))) {
    try {
      await run(context, [{ kind: 'summarize' }]);
      await commitJob(folder, spec);
    } catch (error) {
      // A worker that was taken for dead may have got there first.
      if (!(await isCommitted(folder, spec)))
        throw (await isStaged(context)) ? error : await whyGone(context);
    }
  }
  await withdraw(folder, spec);
  return { report };
}

/** It takes along the graph's other updates that wait. When their turn comes, they find themselves in the log. */
async function update(context: Context, spec: UpdateSpec): Promise<StepValue> {
  const { queue, folder, root, thread } = context;
  thread.forget();
  const apply = async (batch: UpdateSpec[]): Promise<UpdateReport> => {
    const outcomes = await whileStaged(context, (signal) =>
      runUpdates(folder, spec, batch, (progress) => show(root, progress), signal),
    );
    const outcome = outcomes.get(spec.id) ?? { error: { message: 'An update had no outcome.' } };
    if ('error' in outcome) throw fromPlainError(outcome.error);
    return outcome.report;
  };
  const applyWithOthers = async (): Promise<UpdateReport> => {
    // A batch that has failed, or has killed a worker, may have done so for another's sake.
    const isSuspect = root.attemptsMade + root.stalledCounter > 0;
    const batch = isSuspect ? [spec] : batchWith(spec, await openSpecs(queue, await openIds(queue)));
    return apply(batch).catch((error: unknown) =>
      batch.length > 1 && isOfWholeBatch(error) ? apply([spec]) : Promise.reject(error),
    );
  };
  const recover = async (error: unknown): Promise<UpdateReport> =>
    (await loggedReport(folder, spec)) ??
    Promise.reject((await isStaged(context)) ? error : await whyGone(context));
  const report = (await loggedReport(folder, spec)) ?? (await applyWithOthers().catch(recover));
  await withdraw(folder, spec);
  return { report: null, update: report };
}

function isOfWholeBatch(error: unknown): boolean {
  return error instanceof GraspError && error.code === 'LIMIT_EXCEEDED';
}

async function failureOf(root: Root): Promise<string | undefined> {
  return Object.values(await root.getIgnoredChildrenFailures())[0];
}

async function whyGone({ queue, root }: Context): Promise<GraspError> {
  if ((await findRoot(queue, root.data.spec.id))?.data.isCancelled) return jobCancelled();
  return new GraspError('NOT_FOUND', "The job's files are not in the worker's data folder.", {
    suggestion: 'Check that the servers and the workers share one folder, and not copies of it.',
  });
}

function run(
  context: Context,
  steps: Step[],
  onProgress = (progress: Progress): void => show(context.root, progress),
): Promise<StepResults> {
  const { folder, thread, root } = context;
  const { spec } = root.data;
  // What reading files leaves behind goes with its thread.
  const isReading = spec.kind === 'IMPORT' && steps[0].kind === 'read';
  if (isReading) thread.forget();
  const runSteps = isReading ? runOnThread : thread.run;
  return whileStaged(context, (signal) => runSteps(folder, spec, steps, onProgress, signal), onProgress);
}

/** Does work until it ends, the worker stops, or the job's folder is withdrawn. */
async function whileStaged<T>(
  context: Context,
  work: (signal: AbortSignal) => Promise<T>,
  onProgress = (progress: Progress): void => show(context.root, progress),
): Promise<T> {
  const withdrawn = new AbortController();
  const check = async (): Promise<void> => {
    if (!(await isStaged(context))) withdrawn.abort();
  };
  await check();
  const timer = setInterval(check, WITHDRAWN_POLL_MS);
  try {
    const signal = AbortSignal.any([context.signal, withdrawn.signal]);
    if (!signal.aborted && typeof context.root.progress !== 'object')
      onProgress({ stage: 'Starting', fraction: 0 });
    return await work(signal);
  } finally {
    clearInterval(timer);
  }
}

function isStaged({ folder, root }: Context): Promise<boolean> {
  return exists(folder.path(root.data.spec.staging));
}

/** Work does not wait for Redis, or fail, for the sake of a progress report. */
function show(root: Root, progress: Progress): void {
  root.updateProgress(progress).catch(() => {});
}
