import { translationOf } from '../estimator/paper-translation.ts';
import type { Share } from '../estimator/shares.ts';
import type { Estimate } from '../service/counts.ts';
import type { LoadedSummary } from '../service/registry.ts';
import { builder, EstimateRef, HypernodeRef } from './builder.ts';
import { firstOf } from './count.ts';
import { charged } from './selection-size.ts';

const ShareRef = builder.objectRef<Share & { summary: LoadedSummary }>('HypernodeShare').implement({
  description: "One hypernode's part in a count.",
  fields: (t) => ({
    hypernode: t.field({
      type: HypernodeRef,
      description: 'The hypernode.',
      resolve: ({ summary, hypernode }) => ({ summary, index: hypernode }),
    }),
    share: t.exposeFloat('share', { description: 'Its share, from 0 to 1, as the summary estimates it.' }),
    count: t.exposeFloat('count', {
      description: 'That share of the count. For an exact figure, use `region`.',
    }),
  }),
});

const ExplanationRef = builder.objectRef<Estimate>('Explanation').implement({
  description: 'How an answer was reached.',
  fields: (t) => ({
    steps: t.stringList({
      description: 'What was done, a sentence or two at a time.',
      resolve: (estimate, _, scope) => scope.budget.turn(() => scope.service.counts.steps(estimate, scope)),
    }),
    translation: t.stringList({
      description:
        "The paper's PGQL queries on the summary, whose results add up to its estimate. Null if it has none.",
      nullable: true,
      resolve: ({ summary, query }, _, { budget }) =>
        summary && budget.turn(() => translationOf(summary.data, query)),
    }),
    hypernodes: t.field({
      type: [ShareRef],
      description:
        "The hypernodes where matches start, largest share first. For PAPER, the terms of the paper's sum.",
      args: { first: t.arg.int({ description: 'Only this many of the largest.' }) },
      resolve: (estimate, { first }, scope, info) => {
        const { summary } = estimate;
        if (!summary) return [];
        const listed = (shares: Share[]): (Share & { summary: LoadedSummary })[] =>
          firstOf(shares, first).map((share) => ({ ...share, summary }));
        const shares = scope.budget.turn(() => scope.service.counts.shares(estimate, scope));
        return shares instanceof Promise ? charged(shares.then(listed), scope, info) : listed(shares);
      },
    }),
  }),
});

builder.objectField(EstimateRef, 'explanation', (t) =>
  t.field({
    type: ExplanationRef,
    description: 'How the answer was reached. It costs nothing unless you ask for it.',
    resolve: (estimate) => estimate,
  }),
);
