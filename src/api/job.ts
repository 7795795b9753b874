import { masked, type MaskedError } from '../errors.ts';
import type { JobStatus } from '../jobs/job.ts';
import { builder, GraphRef, JobRef, ReportRef, SummaryRef } from './builder.ts';
import { streamOf, valueOf } from './stream.ts';

const JobKind = builder.enumType('JobKind', {
  description: 'What a job does.',
  values: {
    IMPORT: { description: 'Reads files into a graph, and builds its first summary.' },
    SUMMARIZE: { description: 'Builds another summary of a graph.' },
    UPDATE: { description: 'Makes a new version of a graph, and renews its summaries.' },
  },
});

const JobState = builder.enumType('JobState', {
  description: 'Where a job stands. One that fails or is cancelled changes nothing.',
  values: {
    QUEUED: { description: 'Waiting for its turn.' },
    RUNNING: { description: 'At work.' },
    DONE: { description: 'Its result is stored, and can be queried.' },
    FAILED: { description: 'See its `error`.' },
    CANCELLED: { description: 'Stopped on request.' },
  },
});

const ErrorRef = builder.objectRef<MaskedError>('JobError').implement({
  description: 'Why a job failed.',
  fields: (t) => ({
    code: t.exposeString('code', { description: 'The same codes as in `extensions.code` of an error.' }),
    message: t.exposeString('message', {
      description: 'The cause, with the file and line if there are any.',
    }),
    suggestion: t.exposeString('suggestion', { description: 'What to try.', nullable: true }),
  }),
});

JobRef.implement({
  description: 'Long work, done in the background.',
  fields: (t) => ({
    id: t.exposeID('id', { description: "Its id, which differs from its summary's." }),
    kind: t.expose('kind', { type: JobKind, description: 'What it does.' }),
    state: t.expose('state', { type: JobState, description: 'Where it stands.' }),
    stage: t.string({
      description: 'What it is doing now, in words.',
      resolve: ({ progress }) => progress.stage,
    }),
    progress: t.float({
      description: 'How much of that stage is done, from 0 to 1.',
      resolve: ({ progress }) => progress.fraction,
    }),
    graphId: t.exposeID('graph', { description: 'The name of its graph.' }),
    graph: t.field({
      type: GraphRef,
      description:
        'Its graph, once it is done. For an update that is the newest version; otherwise it is null again once the graph has changed.',
      nullable: true,
      resolve: ({ id, graph, update }, _, { service: { registry } }) =>
        update
          ? registry.find(graph)
          : (registry.findSummary(id)?.owner ??
            // The import of a very large graph builds no summary.
            registry.graphs.find(({ info }) => info?.versionId === id && !info.updateCount)),
    }),
    summary: t.field({
      type: SummaryRef,
      description: 'The summary that it built, once it is done. Null for an update.',
      nullable: true,
      resolve: ({ id }, _, { service }) => service.registry.findSummary(id),
    }),
    report: t.expose('report', {
      type: ReportRef,
      description: 'What a finished import understood.',
      nullable: true,
    }),
    error: t.field({
      type: ErrorRef,
      description: 'Why it failed.',
      nullable: true,
      resolve: ({ error }) => error && masked(error),
    }),
  }),
});

export const jobArgs = builder.args((t) => ({ id: t.id({ required: true, description: "The job's id." }) }));

builder.queryField('job', (t) =>
  t.field({
    type: JobRef,
    description: 'A job as it stands, or null if it is unknown or long over.',
    nullable: true,
    args: jobArgs,
    resolve: (_, { id }, { service }) => service.jobs.status(id),
  }),
);

builder.subscriptionField('job', (t) =>
  t.field({
    type: JobRef,
    description: 'A job as it stands, and then at each change until it ends.',
    args: jobArgs,
    subscribe: (_, { id }, { service }) =>
      streamOf<JobStatus>(service, (push, signal) => service.jobs.follow(id, push, signal)),
    resolve: valueOf<JobStatus>,
  }),
);
