import type { FollowJobSubscription } from '../generated/graphql.ts';
import { subscribe } from './client.ts';
import { Problem } from './errors.ts';
import { FOLLOW_JOB } from './operations.ts';

type Job = FollowJobSubscription['job'];

/** Resolves when the job is done, and rejects if it ends in any other way. */
export async function followJob(id: string, onChange: (job: Job) => void): Promise<Job> {
  const seen: { job?: Job } = {};
  await subscribe(FOLLOW_JOB, { id }, ({ job }) => onChange((seen.job = job)));
  const { job } = seen;
  if (job?.state === 'DONE') return job;
  if (job?.state === 'CANCELLED') throw new Problem('It was cancelled.');
  throw new Problem(job?.error?.message ?? 'The server stopped before it had finished.', job?.error ?? {});
}
