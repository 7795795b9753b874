import { GraspError } from '../errors.ts';
import type { NamedCount, PropertyInfo } from '../graph/catalog.ts';
import { Names } from '../query/names.ts';
import { exampleQueries, type ExampleQuery } from '../service/example-queries.ts';
import { sampleGraph } from '../service/graph-sample.ts';
import { graphOf, withParts } from '../service/loaded-parts.ts';
import type { LoadedGraph } from '../service/registry.ts';
import { builder, GraphRef, ReportRef, SummaryRef, VertexRef, type VertexOf } from './builder.ts';
import { connectionOf, pageOf } from './page.ts';

export const VertexConnection = connectionOf(VertexRef);

const LabelCountRef = builder.objectRef<NamedCount>('LabelCount').implement({
  description: 'An edge label, and how common it is.',
  fields: (t) => ({
    label: t.exposeString('name', { description: 'The label.' }),
    count: t.exposeFloat('count', { description: 'The edges that have it.' }),
  }),
});

export const TypeCountRef = builder.objectRef<NamedCount>('TypeCount').implement({
  description: 'A vertex type, and how common it is.',
  fields: (t) => ({
    type: t.exposeString('name', { description: 'The type.' }),
    count: t.exposeFloat('count', { description: 'The vertices that have it.' }),
  }),
});

const PropertyRef = builder.objectRef<PropertyInfo>('PropertyCount').implement({
  description: 'A property, and how common it is. One with values of several kinds is listed once for each.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'Its name.' }),
    kind: t.exposeString('kind', { description: 'One of number, text, boolean and date.' }),
    count: t.exposeFloat('count', { description: 'The vertices or edges that have it.' }),
  }),
});

const PrefixRef = builder.objectRef<[string, string]>('RdfPrefix').implement({
  description: 'A prefix that the imported files declared. A query may use it without declaring it.',
  fields: (t) => ({
    prefix: t.string({ description: 'What goes before the colon.', resolve: ([prefix]) => prefix }),
    namespace: t.string({
      description: 'The IRI that it stands for.',
      resolve: ([, namespace]) => namespace,
    }),
  }),
});

const ExampleRef = builder.objectRef<ExampleQuery>('ExampleQuery').implement({
  description: 'A query to try.',
  fields: (t) => ({
    query: t.exposeString('query', { description: 'The text to give to `estimateCount`.' }),
    description: t.exposeString('description', { description: 'What it counts.' }),
  }),
});

interface SampleEdge {
  source: string;
  target: string;
  label: string;
}

const SampleEdgeRef = builder.objectRef<SampleEdge>('SampleEdge').implement({
  description: 'An edge between two vertices of a sample.',
  fields: (t) => ({
    source: t.exposeString('source', { description: 'The key of its source.' }),
    target: t.exposeString('target', { description: 'The key of its target.' }),
    label: t.exposeString('label', { description: 'Its label.' }),
  }),
});

const SampleRef = builder.objectRef<{ vertices: VertexOf[]; edges: SampleEdge[] }>('GraphSample').implement({
  description: 'A few connected patches of a graph, to draw. It is not a uniform sample.',
  fields: (t) => ({
    vertices: t.expose('vertices', { type: [VertexRef], description: 'The vertices taken.' }),
    edges: t.expose('edges', {
      type: [SampleEdgeRef],
      description: 'Edges among them; in a dense patch, not all.',
    }),
  }),
});

export function findVertex(loaded: LoadedGraph, key: string): VertexOf | null | Promise<VertexOf | null> {
  const graph = graphOf(loaded, 'A vertex');
  const find = (): VertexOf | null => {
    let index = graph.find(key);
    if (index < 0 && graph.catalog.rdf)
      index = graph.find(/^<(.*)>$/s.exec(key)?.[1] ?? Names.of(graph.catalog).expand(key));
    return index < 0 ? null : { loaded, graph, index };
  };
  return withParts(loaded, ({ keys }) => ({ keys }), find);
}

GraphRef.implement({
  description:
    'A property graph. An update makes a new version of it, and an import under the same name replaces it.',
  fields: (t) => ({
    id: t.exposeID('name', { description: 'Its name.' }),
    version: t.id({
      description: 'Changes with each import and each update. Null if it is served from a summary file.',
      nullable: true,
      resolve: ({ info }) => info?.versionId,
    }),
    vertexCount: t.float({
      description: 'How many vertices it has.',
      resolve: ({ catalog }) => catalog.vertexCount,
    }),
    edgeCount: t.float({
      description: 'How many edges it has.',
      resolve: ({ catalog }) => catalog.edgeCount,
    }),
    labels: t.field({
      type: [LabelCountRef],
      description: 'Its edge labels, commonest first.',
      resolve: ({ catalog }) => catalog.labels,
    }),
    types: t.field({
      type: [TypeCountRef],
      description: 'Its vertex types, commonest first.',
      resolve: ({ catalog }) => catalog.types,
    }),
    vertexProperties: t.field({
      type: [PropertyRef],
      description: 'The properties that its vertices have.',
      resolve: ({ catalog }) => catalog.vertexProperties,
    }),
    edgeProperties: t.field({
      type: [PropertyRef],
      description: 'The properties that its edges have.',
      resolve: ({ catalog }) => catalog.edgeProperties,
    }),
    prefixes: t.field({
      type: [PrefixRef],
      description: 'Its RDF prefixes.',
      resolve: ({ catalog }) => catalog.prefixes,
    }),
    summaryOnly: t.boolean({
      description: 'True if this server holds only summaries of it, and so no vertices.',
      resolve: ({ graph }) => graph === null,
    }),
    vertex: t.field({
      type: VertexRef,
      description: 'The vertex with this key, or null.',
      nullable: true,
      args: {
        key: t.arg.string({
          required: true,
          description:
            'A key is text: `007` is not `7`. In RDF it may be a prefixed name, or an IRI in angle brackets.',
        }),
      },
      resolve: (loaded, { key }) => findVertex(loaded, key),
    }),
    vertices: t.field({
      type: VertexConnection,
      description: 'Its vertices.',
      args: t.arg.connectionArgs(),
      resolve: (loaded, args, scope) => {
        const graph = graphOf(loaded, 'Listing vertices');
        return pageOf(args, scope, graph.catalog.vertexCount, (index) => ({ loaded, graph, index }));
      },
    }),
    sample: t.field({
      type: SampleRef,
      description: 'A small graph whole, or some patches of a large one.',
      args: {
        size: t.arg.int({ required: true, defaultValue: 200, description: 'The most vertices to take.' }),
        seed: t.arg.int({
          required: true,
          defaultValue: 1,
          description: 'The same seed gives the same sample.',
        }),
      },
      resolve: (loaded, { size, seed }, { service, budget }) => {
        const graph = graphOf(loaded, 'A sample');
        const { maxPageSize } = service.limits;
        if (size < 0) throw new GraspError('BAD_ARGUMENT', 'size cannot be negative.');
        if (size > maxPageSize)
          throw new GraspError('LIMIT_EXCEEDED', `The page size limit is ${maxPageSize}.`);
        return withParts(
          loaded,
          ({ labels, keys }) => ({ labels, keys }),
          () =>
            budget.turn(() => {
              const { vertices, edges } = sampleGraph(graph, size, seed);
              return {
                vertices: vertices.map((index) => ({ loaded, graph, index })),
                edges: edges.map(({ source, target, label }) => ({
                  source: graph.keyOf(source),
                  target: graph.keyOf(target),
                  label: graph.catalog.labels[label].name,
                })),
              };
            }),
        );
      },
    }),
    summary: t.field({
      type: SummaryRef,
      description:
        'Its default summary: the newest that was not built with `makeDefault: false`. Null if all were deleted, or are being renewed after an update.',
      nullable: true,
      resolve: ({ summaries }) => summaries.at(-1),
    }),
    summaries: t.expose('summaries', {
      type: [SummaryRef],
      description:
        'Its summaries: those built with `makeDefault: false`, then the others, each oldest first.',
    }),
    importReport: t.field({
      type: ReportRef,
      description: 'What its import understood, before any update. Null if it is served from a summary file.',
      nullable: true,
      resolve: ({ info }) => info?.report,
    }),
    exampleQueries: t.field({
      type: [ExampleRef],
      description: 'A few queries on its own labels, paths first.',
      resolve: (loaded, _, { budget }) => budget.turn(() => exampleQueries(loaded)),
    }),
  }),
});

builder.asEntity(GraphRef, {
  key: builder.selection<{ id: string }>('id'),
  resolveReference: ({ id }, { service }) => service.registry.find(String(id)),
});

builder.queryFields((t) => ({
  graphs: t.field({
    type: [GraphRef],
    description: 'Every graph, by name.',
    resolve: (_, __, { service }) => service.registry.graphs,
  }),
  graph: t.field({
    type: GraphRef,
    description: 'One graph. If there is none such, or several to choose from, an error lists the choices.',
    nullable: true,
    args: {
      id: t.arg.id({ description: 'Its name. The default is the one named at start, or else the only one.' }),
    },
    resolve: (_, { id }, { service }) => service.registry.choose(id),
  }),
}));
