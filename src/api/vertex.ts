import { membersOf, withParts } from '../service/loaded-parts.ts';
import { builder, EstimateRef, HypernodeRef, VertexRef, type VertexOf } from './builder.ts';
import { findVertex } from './graph.ts';

function propertiesOf({ graph, index }: VertexOf): Record<string, unknown> {
  const lists = new Set(
    graph.catalog.vertexProperties.flatMap(({ name, multiple }) => (multiple ? name : [])),
  );
  const entries = [...graph.vertexProperties(index)].map(([name, values]) => {
    const plain = values.map((value) => (value instanceof Date ? value.toISOString() : value));
    return [name, lists.has(name) || plain.length > 1 ? plain : plain[0]] as const;
  });
  return Object.fromEntries(entries);
}

VertexRef.implement({
  description: 'A vertex of a graph.',
  fields: (t) => ({
    graphId: t.id({ description: 'The name of its graph.', resolve: ({ loaded }) => loaded.name }),
    key: t.string({
      description: 'What its file calls it.',
      resolve: ({ loaded, graph, index }) =>
        withParts(
          loaded,
          ({ keys }) => ({ keys }),
          () => graph.keyOf(index),
        ),
    }),
    types: t.stringList({
      description: 'Its types.',
      resolve: ({ loaded, graph, index }) =>
        withParts(
          loaded,
          () => ({}),
          () => graph.typesOf(index),
        ),
    }),
    properties: t.field({
      type: 'JSON',
      description:
        'Its properties, as an object. A date is ISO 8601 text. A property that any vertex has several values of is a list.',
      resolve: (vertex) =>
        withParts(
          vertex.loaded,
          ({ vertexColumns }) => ({ vertexColumns }),
          () => propertiesOf(vertex),
        ),
    }),
    hypernode: t.field({
      type: HypernodeRef,
      description: 'The hypernode that holds it. Null if the graph has no summary.',
      nullable: true,
      args: { summary: t.arg.id({ description: "The summary, if not the graph's default." }) },
      resolve: ({ loaded, index }, { summary: id }, { service }) => {
        const summary = id == null ? loaded.summaries.at(-1) : service.registry.summaryOf(loaded, id);
        if (!summary) return null;
        const { hypernodeOfSupernode, supernodeOf } = membersOf(summary, "A vertex's hypernode");
        return { summary, index: hypernodeOfSupernode[supernodeOf[index]] };
      },
    }),
    reach: t.field({
      type: EstimateRef,
      description:
        'The matches of a path or a pattern that start here. All the vertices of a list share one traversal.',
      nullable: true,
      args: {
        path: t.arg.string({
          required: true,
          description: 'A path such as `knows+`, or any query with no GROUP BY.',
        }),
      },
      resolve: ({ loaded, index }, { path }, scope) =>
        scope
          .batched(loaded, path, index, (vertices) =>
            scope.service.counts.reach(loaded, path, vertices, scope),
          )
          .catch(scope.reportOnce),
    }),
  }),
});

builder.asEntity(VertexRef, {
  key: builder.selection<{ graphId: string; key: string }>('graphId key'),
  resolveReference: async ({ graphId, key }, { service }) => {
    const loaded = service.registry.find(String(graphId));
    return loaded && findVertex(loaded, String(key));
  },
});
