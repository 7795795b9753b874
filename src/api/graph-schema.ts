import { GraspError } from '../errors.ts';
import type { Catalog } from '../graph/catalog.ts';
import type { PropertyValue } from '../graph/column.ts';
import { Names } from '../query/names.ts';
import { suggestNames } from '../query/suggest.ts';
import { GraphSchema } from '../service/schema/graph-schema.ts';
import {
  COMMON_ONE_IN,
  MAX_COMMON_VALUES,
  UNTYPED,
  type PropertyProfile,
  type SchemaEdge,
  type ValueCount,
} from '../service/schema/profile.ts';
import { builder, GraphRef } from './builder.ts';
import { firstOf } from './count.ts';
import { connectionOf, pageOf } from './page.ts';
import { charged } from './selection-size.ts';

const plain = (value: PropertyValue): unknown => (value instanceof Date ? value.toISOString() : value);

/** A name may be written as in a query. */
function idOf(catalog: Catalog, space: 'types' | 'labels', text: string): number {
  const names = Names.of(catalog);
  const meanings = names.meanings(space, { text, verbatim: false });
  if (meanings.length === 1) return names.idsOf(space, meanings[0])[0];
  const what = `${space === 'types' ? 'type' : 'label'} ${JSON.stringify(text)}`;
  if (meanings.length > 1)
    throw new GraspError('BAD_ARGUMENT', `The ${what} may be ${meanings.join(' or ')}.`);
  throw new GraspError('NOT_FOUND', `The graph has no ${what}.`, {
    suggestion: suggestNames(text, names.all(space)),
  });
}

const SchemaEdgeRef = builder.objectRef<SchemaEdge & { catalog: Catalog }>('SchemaEdge').implement({
  description:
    'The edges with one label from one type to another. An edge counts under each type that its ends have.',
  fields: (t) => ({
    sourceType: t.string({
      description: 'A type of their sources. Null for sources that have none.',
      nullable: true,
      resolve: ({ catalog, sourceType }) => catalog.types[sourceType]?.name,
    }),
    label: t.string({
      description: 'Their label.',
      resolve: ({ catalog, label }) => catalog.labels[label].name,
    }),
    targetType: t.string({
      description: 'A type of their targets. Null for targets that have none.',
      nullable: true,
      resolve: ({ catalog, targetType }) => catalog.types[targetType]?.name,
    }),
    count: t.exposeFloat('count', { description: 'How many there are. An undirected one counts each way.' }),
    exact: t.exposeBoolean('exact', {
      description: 'False if `count` is estimated, on a server that holds only summaries.',
    }),
  }),
});

const SchemaEdgeConnection = connectionOf(SchemaEdgeRef);

const ValueCountRef = builder.objectRef<ValueCount>('ValueCount').implement({
  description: 'A value, and how common it is.',
  fields: (t) => ({
    value: t.field({
      type: 'JSON',
      description: 'The value. A date is ISO 8601 text.',
      resolve: ({ value }) => plain(value),
    }),
    count: t.exposeFloat('count', { description: 'How often it occurs.' }),
  }),
});

const ProfileRef = builder.objectRef<PropertyProfile>('PropertyProfile').implement({
  description:
    'What a property holds, for one type or label. One with values of several kinds is listed once for each.',
  fields: (t) => ({
    name: t.string({ description: 'Its name.', resolve: ({ info }) => info.name }),
    kind: t.string({
      description: 'One of number, text, boolean and date.',
      resolve: ({ info }) => info.kind,
    }),
    multiple: t.boolean({
      description: 'Whether any vertex or edge of the graph has several values of it.',
      resolve: ({ info }) => info.multiple,
    }),
    count: t.exposeFloat('count', { description: 'The vertices or edges that have it.' }),
    min: t.field({ type: 'JSON', description: 'Its least value.', resolve: ({ min }) => plain(min) }),
    max: t.field({ type: 'JSON', description: 'Its greatest value.', resolve: ({ max }) => plain(max) }),
    commonValues: t.field({
      type: [ValueCountRef],
      description: `Those that repeat and are more than 1 in ${COMMON_ONE_IN} of its values, commonest first. At most ${MAX_COMMON_VALUES}.`,
      args: { first: t.arg.int({ description: 'Only this many.' }) },
      resolve: ({ common }, { first }) => firstOf(common, first),
    }),
    exact: t.exposeBoolean('exact', {
      description:
        'False if it is estimated, on a server that holds only summaries. Its range may then be too wide, and common values may be missing.',
    }),
  }),
});

const SchemaRef = builder.objectRef<GraphSchema>('GraphSchema').implement({
  description: 'Which labels join which types, and what their properties hold, as found in the data.',
  fields: (t) => ({
    edges: t.field({
      type: SchemaEdgeConnection,
      description:
        'The edges by source type, label and target type, commonest first. A server that holds only summaries knows those of their query labels.',
      args: {
        ...t.arg.connectionArgs(),
        type: t.arg.string({ description: 'Only those with this type at either end.' }),
        label: t.arg.string({ description: 'Only those with this label.' }),
      },
      resolve: async (schema, args, scope) => {
        const { catalog } = schema.loaded;
        const type = args.type == null ? null : idOf(catalog, 'types', args.type);
        const label = args.label == null ? null : idOf(catalog, 'labels', args.label);
        const all = await schema.edges();
        const edges = await scope.budget.turn(() =>
          all.filter(
            (edge) =>
              (type === null || edge.sourceType === type || edge.targetType === type) &&
              (label === null || edge.label === label),
          ),
        );
        return pageOf(args, scope, edges.length, (index) => ({ ...edges[index], catalog }));
      },
    }),
    untypedVertexCount: t.float({
      description: 'How many vertices have no type.',
      resolve: (schema) => schema.untypedCount(),
    }),
    vertexProperties: t.field({
      type: [ProfileRef],
      description: 'The properties of the vertices of one type, commonest first.',
      args: { type: t.arg.string({ description: 'The type. Without it, the vertices that have none.' }) },
      resolve: (schema, { type }, scope, info) =>
        charged(
          schema.properties({ type: type == null ? UNTYPED : idOf(schema.loaded.catalog, 'types', type) }),
          scope,
          info,
        ),
    }),
    edgeProperties: t.field({
      type: [ProfileRef],
      description: 'The properties of the edges with one label, commonest first.',
      args: { label: t.arg.string({ required: true, description: 'The label.' }) },
      resolve: (schema, { label }, scope, info) =>
        charged(schema.properties({ label: idOf(schema.loaded.catalog, 'labels', label) }), scope, info),
    }),
  }),
});

builder.objectField(GraphRef, 'schema', (t) =>
  t.field({
    type: SchemaRef,
    description:
      'What there is to ask about. Null if this server holds neither the graph nor a summary of it.',
    nullable: true,
    resolve: (loaded) => GraphSchema.of(loaded),
  }),
);
