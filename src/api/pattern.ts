import { outlineOf, type Outline, type OutlineEdge, type OutlineVertex } from '../query/outline.ts';
import { builder, EstimateRef } from './builder.ts';

const Presence = builder.enumType('PatternPresence', {
  description: 'What a match needs of one edge of a pattern.',
  values: {
    REQUIRED: { description: 'Every match has it.' },
    OPTIONAL: { description: 'A match may lack it.' },
    ALTERNATIVE: { description: 'It is in one branch of a union.' },
    EXISTS: { description: 'It is in a group that must be there, and is not counted.' },
    NOT_EXISTS: { description: 'It is in a group that must not be there.' },
  },
});

const VertexRef = builder.objectRef<OutlineVertex>('PatternVertex').implement({
  description: 'A vertex of a pattern.',
  fields: (t) => ({
    variable: t.exposeString('variable', { description: 'Its name in the query, if any.', nullable: true }),
    types: t.exposeStringList('types', { description: 'If there are any, it must have one of these types.' }),
    conditions: t.exposeStringList('conditions', {
      description: 'What else is asked of it, for people to read.',
    }),
  }),
});

const EdgeRef = builder.objectRef<OutlineEdge>('PatternEdge').implement({
  description: 'An edge of a pattern, or a path that has no fixed vertices inside it.',
  fields: (t) => ({
    source: t.exposeInt('source', { description: 'Where it starts: an index into `vertices`.' }),
    target: t.exposeInt('target', { description: 'Where it ends: an index into `vertices`.' }),
    path: t.exposeString('path', { description: 'What it matches, for people to read, such as `knows+`.' }),
    labels: t.exposeStringList('labels', { description: 'The labels of the edges that it can match.' }),
    directed: t.exposeBoolean('directed', { description: 'False if it matches either way round.' }),
    singleEdge: t.exposeBoolean('single', {
      description: 'Whether it matches just one edge at a time, from `source` to `target` if it is directed.',
    }),
    presence: t.expose('presence', { type: Presence, description: 'What a match needs of it.' }),
  }),
});

const PatternRef = builder.objectRef<Outline>('CountPattern').implement({
  description: 'The shape that a query matches. It leaves out what is then done with the matches.',
  fields: (t) => ({
    vertices: t.expose('vertices', { type: [VertexRef], description: 'Its vertices, in the order written.' }),
    edges: t.expose('edges', { type: [EdgeRef], description: 'Its edges, in the order written.' }),
    conditions: t.exposeStringList('conditions', {
      description: 'The conditions that belong to no one vertex, for people to read.',
    }),
  }),
});

builder.objectField(EstimateRef, 'pattern', (t) =>
  t.field({
    type: PatternRef,
    description: 'The pattern as it was understood, to check or to draw.',
    resolve: ({ query, loaded }, _, { budget }) => budget.turn(() => outlineOf(query, loaded.catalog)),
  }),
);
