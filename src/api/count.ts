import type { FieldMap, ObjectFieldBuilder } from '@pothos/core';
import { MAX_GROUPS, type Group } from '../answer/answer.ts';
import type { Count } from '../answer/count.ts';
import { GraspError } from '../errors.ts';
import { DEFAULT_TIME_LIMIT_MS, type Estimate } from '../service/counts.ts';
import { builder, EstimateRef } from './builder.ts';
import { streamOf, valueOf } from './stream.ts';

const CountMethod = builder.enumType('CountMethod', {
  description: 'A way to count.',
  values: {
    AUTO: {
      description:
        'The cheapest method that meets `maxError` in time. Out of time, it gives its best answer so far.',
    },
    SUMMARY: {
      description:
        'From the summary alone, in microseconds. Exact for one or two steps; otherwise an estimate within guaranteed bounds.',
    },
    SAMPLE: { description: 'Samples the graph until `maxError` or the time limit, for a 95% interval.' },
    EXACT: { description: 'Counts on the graph. Out of time, it is an error.' },
    PAPER: {
      description: "The GRASP paper's own estimate, for comparison. It covers one step, or two edges.",
    },
  },
});

const QueryLanguage = builder.enumType('QueryLanguage', {
  description: 'A language that a query may be in. Each keeps its own meaning.',
  values: {
    PATH: { description: 'A bare path, such as `knows+/likes`.' },
    PGQL: { description: 'PGQL, up to version 2.0.' },
    SPARQL: { description: 'A SPARQL SELECT or ASK.' },
    CYPHER: { description: 'The part of Cypher that matches and aggregates.' },
    GQL: { description: 'The same part of GQL.' },
    SQL_PGQ: { description: 'A SELECT over GRAPH_TABLE.' },
  },
});

function countFields<T extends Count>(t: ObjectFieldBuilder<typeof builder.$inferSchemaTypes, T>): FieldMap {
  return {
    count: t.float({ description: 'The count, or the best estimate of it.', resolve: ({ count }) => count }),
    exact: t.boolean({ description: 'True only if `count` is proved right.', resolve: ({ exact }) => exact }),
    lower: t.float({ description: 'The true count is at least this.', resolve: ({ lower }) => lower }),
    upper: t.float({ description: 'The true count is at most this.', resolve: ({ upper }) => upper }),
    confidence: t.float({
      description: 'The chance that the bounds hold: 1 when they are guaranteed, 0.95 when sampled.',
      resolve: ({ confidence }) => confidence,
    }),
  };
}

const GroupRef = builder.objectRef<Group>('CountGroup').implement({
  description: 'The matches that share one value of the GROUP BY expression.',
  fields: (t) => ({
    key: t.string({
      description: 'The value, as text. Null for the vertices that have none.',
      nullable: true,
      resolve: ({ key }) => (key === null ? null : String(key)),
    }),
    value: t.field({
      type: 'JSON',
      description: 'The value, as a number, boolean or text. A date is ISO 8601 text.',
      nullable: true,
      resolve: ({ key }) => key,
    }),
    ...countFields(t),
  }),
});

EstimateRef.implement({
  description: 'A count, and how far to trust it.',
  fields: (t) => ({
    ...countFields(t),
    method: t.expose('method', { type: CountMethod, description: 'The method that answered. Never AUTO.' }),
    language: t.field({
      type: QueryLanguage,
      description: 'The language that the query was read as.',
      resolve: ({ query }) => query.language,
    }),
    elapsedMs: t.exposeFloat('elapsedMs', { description: 'The time that the server took to count.' }),
    warnings: t.exposeStringList('warnings', {
      description: 'What may not be as you meant, such as a label that the graph lacks.',
    }),
    groups: t.field({
      type: [GroupRef],
      description: `For GROUP BY one key, the count of each group, largest first and at most ${MAX_GROUPS}, whatever HAVING and LIMIT say. Otherwise null.`,
      nullable: true,
      args: { first: t.arg.int({ description: 'Only this many of the largest.' }) },
      resolve: ({ groups }, { first }) => groups && firstOf(groups, first),
    }),
  }),
});

export function firstOf<T>(items: T[], first: number | null | undefined): T[] {
  if (first != null && first < 0) throw new GraspError('BAD_ARGUMENT', 'first cannot be negative.');
  return items.slice(0, first ?? undefined);
}

const queryArgs = builder.args((t) => ({
  query: t.string({
    required: true,
    description: 'A path such as `knows+/likes`, or a query in Cypher, GQL, SQL/PGQ, PGQL or SPARQL.',
  }),
  language: t.field({
    type: QueryLanguage,
    description: "The query's language. By default it is told from the text.",
  }),
  graph: t.id({
    description:
      'The graph. The default is the one that the query names, the one named at start, or else the only one.',
  }),
  summary: t.id({ description: "The summary to use, if not the graph's default." }),
  params: t.field({ type: 'JSON', description: 'An object with a value for each `$name` in the query.' }),
  region: t.idList({ description: 'Count only the matches that start in these hypernodes.' }),
}));

builder.queryField('estimateCount', (t) =>
  t.field({
    type: EstimateRef,
    description:
      'Counts the matches of a pattern. Null on an error, so one bad query leaves the others standing.',
    nullable: true,
    args: {
      ...queryArgs,
      method: t.arg({
        type: CountMethod,
        required: true,
        defaultValue: 'AUTO',
        description: 'How to count.',
      }),
      maxError: t.arg.float({
        required: true,
        defaultValue: 0.01,
        description:
          'For AUTO and SAMPLE: half the width of an interval that will do, as a share of the count.',
      }),
      timeLimitMs: t.arg.int({
        description: `The default is ${DEFAULT_TIME_LIMIT_MS} for AUTO and SAMPLE, and the server's maximum for EXACT.`,
      }),
    },
    resolve: (_, request, scope) => scope.budget.turn(() => scope.service.counts.count(request, scope)),
  }),
);

builder.subscriptionField('refineCount', (t) =>
  t.field({
    type: EstimateRef,
    description:
      "Ever narrower answers, ending with the exact one or, past the server's time limit, an error.",
    args: queryArgs,
    subscribe: (_, request, { service }) => streamOf<Estimate>(service, service.counts.refiner(request)),
    resolve: valueOf<Estimate>,
  }),
);
