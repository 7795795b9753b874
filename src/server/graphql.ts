import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createYoga, type Plugin } from 'graphql-yoga';
import { rootFieldName } from '../api/prefix.ts';
import { createSchema } from '../api/schema.ts';
import { GraspError } from '../errors.ts';
import type { Service } from '../service/service.ts';
import type { Access } from './access.ts';
import { batchOf, useBatchLimits, type BatchLimits } from './batches.ts';
import { useDocumentLimits, type DocumentLimits } from './document-limits.ts';
import { graphiqlPage } from './graphiql.ts';
import { limitedBody } from './limited-body.ts';
import { useMultipartSubscriptions } from './multipart-subscriptions.ts';
import { usePersistedQueries } from './persisted-queries.ts';
import { usePreparedOperations } from './prepared-operations.ts';
import { send, sendError } from './respond.ts';
import type { Yoga } from './web-socket.ts';

export interface GraphqlLimits extends DocumentLimits, BatchLimits {
  maxBodyBytes: number;
}

/** What an HTML form can send without asking first. A multipart one is told apart by its origin. */
const FORM = /^\s*(application\/x-www-form-urlencoded|text\/plain)/i;

function tooLarge(maxBytes: number): GraspError {
  const suggestion = 'Send large files to POST /import.';
  return new GraspError('LIMIT_EXCEEDED', `The body size limit is ${maxBytes} bytes.`, { suggestion });
}

/** Reads a body that has no stated length, so that none of it runs if it is too large. */
async function bodyOf(request: IncomingMessage, maxBytes: number): Promise<Readable> {
  return Readable.from([await buffer(limitedBody(request, maxBytes, tooLarge))]);
}

/** The explorer asks for the default names, whatever the prefix. */
const UNPREFIXED = /[?&]unprefixed(=|&|$)/;

export interface GraphqlRoute {
  handle(request: IncomingMessage, response: ServerResponse): unknown;
  /** The Yoga that has the schema that this request means. */
  yogaFor(request: IncomingMessage): Yoga;
}

/** The handler of `/graphql`. */
export function graphqlRoute(
  service: Service,
  access: Access,
  limits: GraphqlLimits,
  schemaPrefix: string,
): GraphqlRoute {
  const ignore = (): void => {};
  const checkWrite = (context: unknown): void => access.checkWrite((context as { req: IncomingMessage }).req);
  const plugins = [
    usePersistedQueries(),
    useBatchLimits(limits),
    useDocumentLimits(limits),
    useMultipartSubscriptions(),
  ];
  const build = (
    prefix: string,
    more: Plugin[] = [usePreparedOperations(rootFieldName('estimateCount', prefix))],
  ): Yoga =>
    createYoga({
      schema: createSchema(service, { checkWrite, prefix, batchOf }),
      plugins: [...plugins, ...more],
      batching: { limit: limits.maxBatch },
      // Yoga's own limit pipes each body through a stream, which costs more than all the rest of a request.
      maxRequestBodySize: false,
      maskedErrors: { isDev: false },
      cors: false,
      graphiql: false,
      landingPage: false,
      logging: {
        debug: ignore,
        info: ignore,
        warn: ignore,
        error: (err: unknown) => service.log.error({ err }, 'A request failed unexpectedly.'),
      },
    });
  const usual = build(schemaPrefix);
  let unprefixed: Yoga | undefined;
  // Tracing wraps every resolver, so it has a Yoga of its own and costs other requests nothing.
  let traced: Promise<Yoga> | undefined;

  const yogaFor = ({ url = '' }: IncomingMessage): Yoga =>
    schemaPrefix && UNPREFIXED.test(url) ? (unprefixed ??= build('')) : usual;

  function run(request: IncomingMessage, response: ServerResponse): unknown {
    const yoga = yogaFor(request);
    if (yoga !== usual || request.headers['apollo-federation-include-trace'] !== 'ftv1')
      return yoga.requestListener(request, response);
    traced ??= import('./traces.ts').then(({ useTraces }) => build(schemaPrefix, useTraces()));
    return traced.then((tracing) => tracing.requestListener(request, response));
  }

  function handle(request: IncomingMessage, response: ServerResponse): unknown {
    const { method, headers } = request;
    if (method === 'GET' && headers.accept?.includes('text/html')) {
      response.setHeader('content-security-policy', "frame-ancestors 'none'");
      // A browser sends no token for a page, and examples would give away the graph's labels.
      const registry = access.isReadProtected ? null : service.registry;
      return graphiqlPage(registry, schemaPrefix).then((page) =>
        send(response, 200, 'text/html; charset=utf-8', page),
      );
    }
    access.checkRead(request);
    if (method === 'POST' && FORM.test(headers['content-type'] ?? '')) {
      return sendError(
        response,
        new GraspError('BAD_ARGUMENT', 'Send the request as application/json.'),
        415,
      );
    }
    if (Number(headers['content-length']) > limits.maxBodyBytes) throw tooLarge(limits.maxBodyBytes);
    if (!headers['transfer-encoding']) return run(request, response);
    return bodyOf(request, limits.maxBodyBytes).then((body) =>
      run(Object.assign(request, { body }), response),
    );
  }

  return { handle, yogaFor };
}
