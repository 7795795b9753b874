// The paper's properties, which hypernodes and supernodes both have.
import type { FieldMap, ObjectFieldBuilder } from '@pothos/core';
import { GraspError } from '../errors.ts';
import type { SummaryData } from '../summary/data.ts';
import { SOURCE, TARGET } from '../summary/features.ts';
import { Figures } from '../summary/figures.ts';
import { labelNamed } from '../summary/scope.ts';
import { builder, HypernodeRef, type HypernodeOf } from './builder.ts';
import { SupernodeRef } from './hypernode.ts';
import type { Scope } from './scope.ts';

const EdgeEnd = builder.enumType('EdgeEnd', {
  description: 'An end of an edge.',
  values: {
    SOURCE: { value: SOURCE, description: 'Where it starts.' },
    TARGET: { value: TARGET, description: 'Where it ends.' },
  } as const,
});

const ABOUT = {
  lPercent: 'The share of its inner edges that have this label, from 0 to 1.',
  lReach: 'The ordered pairs of its vertices that are joined by one or more inner edges with this label.',
};

const LabelFiguresRef = builder
  .objectRef<{ data: SummaryData; figures: Figures; label: number }>('LabelFigures')
  .implement({
    description:
      'One label in a hypernode or supernode. An inner edge has both ends in one supernode; a cross edge does not.',
    fields: (t) => {
      const figure = (
        description: string,
        read: (figures: Figures, label: number) => number,
      ): FieldMap[string] => t.float({ description, resolve: ({ figures, label }) => read(figures, label) });
      return {
        label: t.string({
          description: 'The label.',
          resolve: ({ data, label }) => data.catalog.labels[label].name,
        }),
        innerEdges: figure('Its inner edges with this label.', (f, label) => f.innerEdges(label)),
        lPercent: figure(ABOUT.lPercent, (f, label) => f.lPercent(label)),
        lReach: figure(ABOUT.lReach, (f, label) => f.lReach(label)),
        lReachSampled: t.boolean({
          description: 'Whether LReach was too costly to count, and was sampled.',
          resolve: ({ figures, label }) => figures.isLReachSampled(label),
        }),
        outgoingEdges: figure('The cross edges that start here.', (f, label) => f.crossEdges(label, SOURCE)),
        incomingEdges: figure('The cross edges that end here.', (f, label) => f.crossEdges(label, TARGET)),
        sourceFrontier: figure('Its vertices where a cross edge starts.', (f, label) =>
          f.frontier(label, SOURCE),
        ),
        targetFrontier: figure('Its vertices where a cross edge ends.', (f, label) =>
          f.frontier(label, TARGET),
        ),
      };
    },
  });

function queryLabel({ catalog, labels }: SummaryData, name: string): number {
  const label = labelNamed(catalog, name);
  if (labels.includes(label)) return label;
  throw new GraspError('BAD_ARGUMENT', `"${name}" is not a query label of this summary.`, {
    suggestion: 'Run summarize with it in labels.',
  });
}

function figureFields<Node extends HypernodeOf>(
  t: ObjectFieldBuilder<typeof builder.$inferSchemaTypes, Node>,
  figuresOf: (node: Node, scope: Scope) => Figures | Promise<Figures>,
): FieldMap {
  const reading =
    <Args, T>(read: (figures: Figures, args: Args, id: (name: string) => number, data: SummaryData) => T) =>
    (node: Node, args: Args, scope: Scope): T | Promise<T> => {
      const { data } = node.summary;
      const use = (figures: Figures): T => read(figures, args, (name) => queryLabel(data, name), data);
      const figures = figuresOf(node, scope);
      return figures instanceof Promise ? figures.then(use) : use(figures);
    };
  const label = (description: string): ReturnType<typeof t.arg.string<true>> =>
    t.arg.string({ required: true, description });
  const end = t.arg({
    type: EdgeEnd,
    required: true,
    description: 'The end of those edges that lies at the vertex.',
  });
  const meeting = {
    crossLabel: label('The label of the cross edges.'),
    crossEnd: end,
    innerLabel: label('The label of the inner edges.'),
    innerEnd: end,
  };
  return {
    eWeight: t.float({
      description: 'Its inner edges: those with both ends in one supernode.',
      resolve: reading((figures) => figures.eWeight),
    }),
    labels: t.field({
      type: [LabelFiguresRef],
      description: 'Its figures for each query label that it has an edge of, inner or cross.',
      resolve: reading((figures, _, __, data) =>
        data.labels
          .filter(
            (l) => figures.innerEdges(l) || figures.crossEdges(l, SOURCE) || figures.crossEdges(l, TARGET),
          )
          .map((label) => ({ data, figures, label })),
      ),
    }),
    lPercent: t.float({
      description: ABOUT.lPercent,
      args: { label: label('A query label.') },
      resolve: reading((figures, args, id) => figures.lPercent(id(args.label))),
    }),
    lReach: t.float({
      description: ABOUT.lReach,
      args: { label: label('A query label.') },
      resolve: reading((figures, args, id) => figures.lReach(id(args.label))),
    }),
    eReach: t.float({
      description: 'The pairs of cross edges with these labels that meet at one of its vertices.',
      args: {
        label1: label('The label of the first edge.'),
        end1: end,
        label2: label('The label of the second edge.'),
        end2: end,
      },
      resolve: reading((figures, a, id) => figures.eReach(id(a.label1), a.end1, id(a.label2), a.end2)),
    }),
    traversals: t.float({
      description: 'The pairs of a cross edge and an inner edge that meet at one of its vertices.',
      args: meeting,
      resolve: reading((f, a, id) =>
        f.traversals(id(a.crossLabel), a.crossEnd, id(a.innerLabel), a.innerEnd),
      ),
    }),
    rlPart: t.float({
      description:
        "A supernode's traversals ÷ its frontier size. A hypernode adds up those of its supernodes.",
      args: meeting,
      resolve: reading((f, a, id) => f.rlPart(id(a.crossLabel), a.crossEnd, id(a.innerLabel), a.innerEnd)),
    }),
    frontierSize: t.float({
      description: 'Its vertices that are this end of a cross edge with this label.',
      args: { label: label('A query label.'), end },
      resolve: reading((figures, args, id) => figures.frontier(id(args.label), args.end)),
    }),
  };
}

builder.objectFields(HypernodeRef, (t) =>
  figureFields(t, ({ summary: { data }, index }) => new Figures(data.hypernodes, index, data.sampledLReach)),
);

builder.objectFields(SupernodeRef, (t) =>
  figureFields(t, ({ summary, index }, scope) =>
    scope.batched(summary, 'figures', index, async (supernodes) => {
      const evaluation = await scope.service.counts.evaluateSupernodes(summary, supernodes, scope);
      return supernodes.map((_, group) => new Figures(evaluation, group, evaluation.sampledLReach));
    }),
  ),
);
