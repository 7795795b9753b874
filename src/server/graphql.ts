import type { IncomingMessage, ServerResponse } from 'node:http';
import { createYoga } from 'graphql-yoga';
import { createSchema } from '../api/schema.ts';
import { GraspError } from '../errors.ts';
import type { Service } from '../service/service.ts';
import type { Access } from './access.ts';
import { useDocumentLimits, type DocumentLimits } from './document-limits.ts';
import { graphiqlPage } from './graphiql.ts';
import { send, sendError } from './respond.ts';

export interface GraphqlLimits extends DocumentLimits {
  maxBodyBytes: number;
}

/** What an HTML form can send without asking first. A multipart one is told apart by its origin. */
const FORM = /^\s*(application\/x-www-form-urlencoded|text\/plain)/i;

/** The handler of `/graphql`. */
export function graphqlRoute(
  service: Service,
  access: Access,
  limits: GraphqlLimits,
): (request: IncomingMessage, response: ServerResponse) => unknown {
  const ignore = (): void => {};
  const yoga = createYoga({
    schema: createSchema(service, (context) => access.checkWrite((context as { req: IncomingMessage }).req)),
    plugins: [useDocumentLimits(limits)],
    maxRequestBodySize: limits.maxBodyBytes,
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

  return (request, response) => {
    const { method, headers } = request;
    if (method === 'GET' && headers.accept?.includes('text/html')) {
      response.setHeader('content-security-policy', "frame-ancestors 'none'");
      // A browser sends no token for a page, and examples would give away the graph's labels.
      const shelf = access.isReadProtected ? null : service.shelf;
      return graphiqlPage(shelf).then((page) => send(response, 200, 'text/html; charset=utf-8', page));
    }
    access.checkRead(request);
    if (Number(headers['content-length']) > limits.maxBodyBytes) {
      throw new GraspError('LIMIT_EXCEEDED', `The body size limit is ${limits.maxBodyBytes} bytes.`, {
        suggestion: 'Send large files to POST /import.',
      });
    }
    if (method === 'POST' && FORM.test(headers['content-type'] ?? '')) {
      return sendError(
        response,
        new GraspError('BAD_ARGUMENT', 'Send the request as application/json.'),
        415,
      );
    }
    return yoga.requestListener(request, response);
  };
}
