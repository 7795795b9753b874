// A job as a BullMQ flow. The root, `summarize`, has the job's id and holds its spec, progress and result. Its
// first child, `read`, imports the files and gives the root `measure` steps as further children. Each of those,
// before it ends, adds the ones that were waiting for it. An update is a root alone.
import type { FlowJob, Job, JobsOptions, Queue } from 'bullmq';
import type { PlainError } from '../../errors.ts';
import type { ImportReport } from '../../formats/report.ts';
import { isId } from '../../store/names.ts';
import type { UpdateReport } from '../../update/report.ts';
import type { JobSpec } from '../job.ts';

interface RootData {
  spec: JobSpec;
  /** Only `cancel` changes a root's data, so no other write can undo this. */
  isCancelled: boolean;
}

interface ChildData {
  root: string;
  /** The parts of a `measure` step, by their places in the summary's plan. */
  places: number[];
}

export interface StepValue {
  report: ImportReport | null;
  update?: UpdateReport;
}

export type Root = Job<RootData, StepValue | null>;
export type StepJob = Job<RootData | ChildData, StepValue>;

const RETRIES = { attempts: 3, backoff: { type: 'exponential', delay: 1000 } } satisfies JobsOptions;
const REMEMBERED = { age: 24 * 3600, count: 2048 };
/** The root runs even if a child has failed, to clear up and to report the child's error as its own. */
const CHILD = {
  ...RETRIES,
  ignoreDependencyOnFailure: true,
  removeOnComplete: true,
  removeOnFail: true,
} satisfies JobsOptions;

export function flowOf(spec: JobSpec, queueName: string): FlowJob {
  const root = {
    queueName,
    data: { spec, isCancelled: false } satisfies RootData,
    opts: { ...RETRIES, jobId: spec.id, removeOnComplete: REMEMBERED, removeOnFail: REMEMBERED },
  };
  if (spec.kind === 'UPDATE') return { ...root, name: 'update' };
  return {
    ...root,
    name: 'summarize',
    children: [
      {
        name: 'read',
        queueName,
        data: { root: spec.id, places: [] } satisfies ChildData,
        opts: { ...CHILD, jobId: `${spec.id}-read` },
      },
    ],
  };
}

/** They go to the front of the queue, so that a job under way ends before another begins. One that is there is not added. */
export async function addMeasures(queue: Queue, root: string, steps: number[][]): Promise<void> {
  const parent = { id: root, queue: queue.qualifiedName };
  await queue.addBulk(
    steps
      .map((places) => ({
        name: 'measure',
        data: { root, places } satisfies ChildData,
        opts: { ...CHILD, jobId: `${root}-measure-${places[0]}`, parent, lifo: true },
      }))
      .reverse(),
  );
}

export function rootIdOf({ data }: StepJob): string {
  return 'spec' in data ? data.spec.id : data.root;
}

export function findRoot(queue: Queue, id: string): Promise<Root | undefined> {
  return queue.getJob(id);
}

/** The ids of the jobs that have not ended, oldest first. */
export async function openIds(queue: Queue): Promise<string[]> {
  const steps = await queue.getRanges(['waiting-children', 'waiting', 'active', 'delayed'], 0, -1);
  return [...new Set(steps.filter(isId))].sort();
}

/** A cancelled job stays in the queue until a worker drops it, and is left out here. */
export async function openSpecs(queue: Queue, ids: string[]): Promise<JobSpec[]> {
  const roots = await Promise.all(ids.map((id) => findRoot(queue, id)));
  return roots.flatMap((root) => (root && !root.finishedOn && !root.data.isCancelled ? root.data.spec : []));
}

export async function reportOf(root: Root): Promise<ImportReport | null> {
  const values = Object.values(await root.getChildrenValues<StepValue>());
  return values.find(({ report }) => report)?.report ?? null;
}

/** BullMQ keeps only the message of a failure, so the whole error goes into that. */
export function toReason(error: PlainError): string {
  return JSON.stringify(error);
}

export function fromReason(reason: string): PlainError {
  if (reason.startsWith('{')) return JSON.parse(reason) as PlainError;
  if (!reason.includes('stalled')) return { message: reason };
  return {
    code: 'UNAVAILABLE',
    message: 'Each worker that took the job died or lost touch with Redis.',
    suggestion: 'Check that the workers have enough memory for this graph.',
  };
}
