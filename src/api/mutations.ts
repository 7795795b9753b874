import { writeFile } from 'node:fs/promises';
import { FORMAT_NAMES, type ReadOptions } from '../formats/options.ts';
import { builder, JobRef } from './builder.ts';
import { jobArgs } from './job.ts';
import { MergeHeuristic } from './summary.ts';

const ImportOptions = builder.inputType('ImportOptions', {
  description: 'Settles what files leave open. Most imports need none of these.',
  fields: (t) => ({
    columns: t.string({
      description: 'Roles by header (`source=boss,target=worker`), or in order if there is none.',
    }),
    skipBadRows: t.boolean({ description: 'Go on past rows that cannot be read, and count them.' }),
    undirected: t.boolean({ description: 'Store every edge both ways.' }),
    literals: t.string({
      description: 'What RDF literals become: `properties`, the default, or `vertices`.',
    }),
    encoding: t.string({
      description: 'The encoding of files that have no byte-order mark, such as `shift_jis`.',
    }),
    decimal: t.string({ description: 'The decimal mark: `point` or `comma`.' }),
    dates: t.string({ description: 'The order in dates such as 01/02/2024: `dmy` or `mdy`.' }),
    format: t.string({ description: `One of ${FORMAT_NAMES.join(', ')}.` }),
    firstRow: t.string({ description: 'What a first row of unknown names is: `header` or `data`.' }),
    quotes: t.string({ description: 'How a quoted cell writes a quote: `doubled`, `backslash` or `none`.' }),
    missing: t.string({
      description:
        'What means no vertex at the end of an edge, such as `NA,NULL`. Empty if every mark is a key.',
    }),
    exclude: t.string({
      description: 'The files, entries of archives or sheets to leave out, with commas. `*` and `?` match.',
    }),
  }),
});

builder.mutationFields((t) => ({
  importGraph: t.field({
    type: JobRef,
    description: 'Reads small files as one graph, and summarises it. Send large ones to `POST /import`.',
    args: {
      name: t.arg.string({
        required: true,
        description: 'The name of the graph. One with this name is replaced.',
      }),
      files: t.arg({ type: ['File'], required: true, description: 'Its files.' }),
      options: t.arg({ type: ImportOptions, description: 'How to read them.' }),
    },
    resolve: (_, { name, files, options }, scope) => {
      scope.checkWrite();
      const given = Object.entries(options ?? {}).filter(([, value]) => value != null);
      return scope.service.jobs.import({
        name,
        read: Object.fromEntries(given) as ReadOptions,
        receive: (place) =>
          Promise.all(
            files.map(async (upload) => {
              const { writeTo, file } = place(upload.name);
              await writeFile(writeTo, new Uint8Array(await upload.arrayBuffer()));
              return file;
            }),
          ),
      });
    },
  }),
  summarize: t.field({
    type: JobRef,
    description:
      "Builds another summary of a graph. Once done, it is the graph's default, unless `makeDefault` is false.",
    args: {
      graph: t.arg.id({ required: true, description: 'The name of the graph.' }),
      merge: t.arg({
        type: MergeHeuristic,
        required: true,
        defaultValue: 'SOURCE',
        description: 'How to merge.',
      }),
      labels: t.arg.stringList({
        description: 'The labels to keep statistics on. With no workload, all by default.',
      }),
      workload: t.arg.stringList({
        description:
          'Queries to prepare for: their labels get statistics, and so do closures such as `(a|b)+`.',
      }),
      makeDefault: t.arg.boolean({
        required: true,
        defaultValue: true,
        description: 'If false, it answers only when named, for as long as the graph has another summary.',
      }),
    },
    resolve: (_, { graph, merge, labels, workload, makeDefault }, scope) => {
      scope.checkWrite();
      const options = { merge, labels: labels ?? undefined, workload: workload ?? undefined };
      return scope.service.jobs.summarize(graph, options, makeDefault);
    },
  }),
  cancelJob: t.field({
    type: JobRef,
    description: 'Stops a job, unless it has ended. Null if it is unknown.',
    nullable: true,
    args: jobArgs,
    resolve: (_, { id }, scope) => {
      scope.checkWrite();
      return scope.service.jobs.cancel(id);
    },
  }),
  deleteGraph: t.boolean({
    description: 'Deletes a graph and its summaries; counts under way still finish. False if there was none.',
    args: { id: t.arg.id({ required: true, description: 'The name of the graph.' }) },
    resolve: (_, { id }, scope) => {
      scope.checkWrite();
      return scope.service.deleteGraph(id);
    },
  }),
  deleteSummary: t.boolean({
    description: 'Deletes a summary. False if there was none.',
    args: { id: t.arg.id({ required: true, description: 'The id of the summary.' }) },
    resolve: (_, { id }, scope) => {
      scope.checkWrite();
      return scope.service.deleteSummary(id);
    },
  }),
}));
