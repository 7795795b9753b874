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
import { Scope, type CheckWrite } from './scope.ts';
import { selectionSize } from './selection-size.ts';
import './count.ts';
import './explanation.ts';
import './figures.ts';
import './graph.ts';
import './hyperedge.ts';
import './hypernode.ts';
import './import-report.ts';
import './job.ts';
import './mutations.ts';
import './summary.ts';
import './vertex.ts';

type Resolver = GraphQLFieldResolver<unknown, unknown>;

/** The types alone, as a subgraph. Federation 2.4 is the first with subscriptions. */
export function buildTypes(): GraphQLSchema {
  return builder.toSubGraphSchema({
    linkUrl: 'https://specs.apollo.dev/federation/v2.4',
    federationDirectives: ['@key', '@shareable'],
    sortSchema: false,
  });
}

/** The schema over one service. It needs nothing in the context, so any GraphQL server can run it. */
export function createSchema(service: Service, checkWrite: CheckWrite): GraphQLSchema {
  const scopes = new WeakMap<object, Scope>();
  // Unlike the context, the variables are sure to be an object, and a new one for each execution.
  const scopeOf = (context: unknown, { variableValues }: GraphQLResolveInfo): Scope => {
    let scope = scopes.get(variableValues);
    if (!scope) scopes.set(variableValues, (scope = new Scope(service, context, checkWrite)));
    return scope;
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

  const schema = buildTypes();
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
