import {
  GraphQLError,
  isIntrospectionType,
  isObjectType,
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLSchema,
} from 'graphql';
import { GraspError } from '../errors.ts';
import type { Service } from '../service/service.ts';
import { builder } from './builder.ts';
import { withPrefix } from './prefix.ts';
import { Scope, type CheckWrite } from './scope.ts';
import { selectionSize } from './selection-size.ts';
import { printSubgraph, toSubgraph } from './subgraph.ts';
import './count.ts';
import './explanation.ts';
import './matches.ts';
import './table.ts';
import './figures.ts';
import './graph.ts';
import './graph-schema.ts';
import './hyperedge.ts';
import './hypernode.ts';
import './import-report.ts';
import './job.ts';
import './mutations.ts';
import './pattern.ts';
import './summary.ts';
import './update.ts';
import './vertex.ts';

type Resolver = GraphQLFieldResolver<unknown, unknown>;

interface SchemaOptions {
  checkWrite: CheckWrite;
  /** What the names of types and root fields start with. */
  prefix?: string;
  /** For the context of an operation in a batch, an object that stands for the batch. */
  batchOf?: (context: unknown) => object | undefined;
}

/** The types alone, with no field of federation. */
export function buildTypes(prefix = ''): GraphQLSchema {
  return withPrefix(builder.toSchema({ sortSchema: false }), prefix);
}

/** The SDL to publish for a supergraph. */
export function printSdl(prefix = ''): string {
  return `${printSubgraph(buildTypes(prefix), prefix)}\n`;
}

/** The subgraph over one service. It needs nothing in the context, so any GraphQL server can run it. */
export function createSchema(
  service: Service,
  { checkWrite, prefix = '', batchOf }: SchemaOptions,
): GraphQLSchema {
  // A scope is kept on what it belongs to. In a WeakMap, it would carry its whole request through a collection.
  const SCOPE = Symbol('scope');
  type Owner = { [SCOPE]?: Scope };
  // Unlike the context, the variables are sure to be an object, and a new one for each execution.
  const scopeOf = (context: unknown, { variableValues }: GraphQLResolveInfo): Scope => {
    const known = (variableValues as Owner)[SCOPE];
    if (known) return known;
    const batch: Owner | undefined = batchOf?.(context);
    const scope = new Scope(service, context, checkWrite, batch?.[SCOPE]);
    if (batch) batch[SCOPE] = scope;
    return ((variableValues as Owner)[SCOPE] = scope);
  };
  const bound =
    (resolve: Resolver): Resolver =>
    (parent, args, context, info) => {
      try {
        const scope = scopeOf(context, info);
        const value: unknown = resolve(parent, args, scope, info);
        if (value instanceof Promise) return value.catch(rethrow);
        if (!Array.isArray(value)) return value;
        scope.addFields(value.length * selectionSize(info));
        return info.fieldName === '_entities'
          ? value.map((entity) => Promise.resolve(entity).catch(rethrow))
          : value;
      } catch (error) {
        return rethrow(error);
      }
    };

  const schema = toSubgraph(buildTypes(prefix), prefix);
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || isIntrospectionType(type)) continue;
    for (const field of Object.values(type.getFields())) {
      field.resolve &&= bound(field.resolve);
      field.subscribe &&= bound(field.subscribe);
    }
  }
  return schema;
}

/** A user's mistake becomes a GraphQL error. Anything else stays as it is, for the server to mask. */
function rethrow(error: unknown): never {
  if (!(error instanceof GraspError)) throw error;
  const { code, position, suggestion } = error;
  throw new GraphQLError(error.message, { extensions: { code, position, suggestion } });
}
