import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import type { Logger } from 'pino';
import { GraspError, messageOf, systemCode } from '../errors.ts';
import type { Service } from '../service/service.ts';
import { Access, isLoopback, type AccessOptions } from './access.ts';
import { sendExplorerFile } from './explorer-files.ts';
import { graphqlRoute, type GraphqlLimits } from './graphql.ts';
import { watch } from './metrics.ts';
import { send, sendError, sendText } from './respond.ts';
import { refusalOf, WebSocketAwareRequest } from './upgrade.ts';
import { inspect, upload } from './upload.ts';
import { WebSockets } from './web-socket.ts';

interface ServerOptions extends Omit<AccessOptions, 'isLoopback'> {
  host: string;
  port: number;
  schemaPrefix: string;
  limits: GraphqlLimits & { maxUploadBytes: number };
  log: Logger;
}

export interface Server {
  url: string;
  isReadOnly: boolean;
  /** Until this is called, the server is alive but not ready, and answers 503. */
  open(): void;
  /** Takes no new request, gives those in hand a moment to finish, then closes the service. */
  stop(): Promise<void>;
}

interface Route {
  methods: string[];
  /** Whether it answers while graphs are still being loaded. */
  isEarly?: boolean;
  handle(request: IncomingMessage, response: ServerResponse, path: string): unknown;
}

const DRAIN_MS = 5000;
/** Longer than load balancers keep an idle connection, so that they never send on one that is being closed. */
const KEEP_ALIVE_MS = 75_000;
/** The time in which a request must have arrived whole. */
const UPLOAD_MS = 3600_000;
const READ = ['GET', 'HEAD'];

function pathOf({ url = '' }: IncomingMessage): string {
  return url.split('?', 1)[0].replace(/(.)\/$/, '$1');
}

export async function startServer(service: Service, options: ServerOptions): Promise<Server> {
  const { host, port, limits, log } = options;
  const { address } = await lookup(host).catch((error: unknown) => Promise.reject(explain(error, options)));
  const hosts = [...options.hosts, host.toLowerCase()];
  const access = new Access({ ...options, hosts, isLoopback: isLoopback(address) });
  const metrics = watch(service);
  service.counts.runner.warm();
  const graphql = graphqlRoute(service, access, limits, options.schemaPrefix);
  const sockets = new WebSockets(service, access, limits.maxBodyBytes);
  let state: 'Starting' | 'Ready' | 'Stopping' = 'Starting';

  const routes = new Map<string, Route>(
    Object.entries({
      '/graphql': { methods: ['GET', 'POST'], handle: graphql.handle },
      '/import': {
        methods: ['POST'],
        handle: (request, response) => {
          access.checkWrite(request);
          return upload(service, request, response, limits.maxUploadBytes);
        },
      },
      '/inspect': {
        methods: ['POST'],
        handle: (request, response) => {
          access.checkWrite(request);
          return inspect(service, request, response, limits.maxUploadBytes);
        },
      },
      '/health': { methods: READ, isEarly: true, handle: (_, response) => sendText(response, 200, 'Alive') },
      '/ready': { methods: READ, handle: (_, response) => sendText(response, 200, 'Ready') },
      '/metrics': {
        methods: READ,
        isEarly: true,
        handle: async (request, response) => {
          access.checkRead(request);
          send(response, 200, metrics.registry.contentType, await metrics.registry.metrics());
        },
      },
    } satisfies Record<string, Route>),
  );
  const explorer: Route = { methods: READ, handle: (_, response, path) => sendExplorerFile(path, response) };

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const began = performance.now();
    const { method = '' } = request;
    const path = pathOf(request);
    const route = routes.get(path) ?? explorer;
    response.on('close', () => {
      const ms = performance.now() - began;
      metrics.onResponse(route === explorer ? '/' : path, response.statusCode, ms);
      log.debug({ method, path, status: response.statusCode, ms }, 'Answered a request.');
      if (state === 'Stopping') http.closeIdleConnections();
    });
    try {
      access.admit(request, response);
      if (method === 'OPTIONS') response.writeHead(204).end();
      else if (state !== 'Ready' && !route.isEarly)
        sendText(response.setHeader('retry-after', 1), 503, state);
      else if (route.methods.includes(method)) await route.handle(request, response, path);
      else
        sendText(
          response.setHeader('allow', route.methods.join(', ')),
          405,
          `Use ${route.methods.join(' or ')}.`,
        );
    } catch (error) {
      if (!(error instanceof GraspError)) log.error({ err: error, path }, 'A request failed unexpectedly.');
      if (response.headersSent) response.destroy();
      else sendError(response, error);
      // The rest of a refused body is let go by, so that the client gets as far as reading the answer.
      request.unpipe().resume();
    }
  }

  function upgrade(request: IncomingMessage, socket: Socket, head: Buffer): void {
    socket.on('error', () => socket.destroy());
    try {
      access.admitSocket(request);
      if (pathOf(request) !== '/graphql')
        throw new GraspError('NOT_FOUND', 'WebSockets are served at /graphql.');
      if (state === 'Ready') sockets.accept(request, socket, head, graphql.yogaFor(request));
      else sendText(refusalOf(request, socket).setHeader('retry-after', 1), 503, state);
    } catch (error) {
      sendError(refusalOf(request, socket), error);
    }
  }

  const http = createServer({
    IncomingMessage: WebSocketAwareRequest,
    requestTimeout: UPLOAD_MS,
    keepAliveTimeout: KEEP_ALIVE_MS,
  });
  http.on('request', (request, response) => void answer(request, response)).on('upgrade', upgrade);
  await once(http.listen(port, address), 'listening').catch((error: unknown) =>
    Promise.reject(explain(error, options)),
  );

  const shown = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return {
    url: `http://${shown}:${(http.address() as AddressInfo).port}`,
    isReadOnly: access.isReadOnly,
    open: () => (state = 'Ready'),
    async stop() {
      state = 'Stopping';
      sockets.close();
      const closed = once(http.close(), 'close');
      const within = (ms: number): Promise<unknown> =>
        Promise.race([closed, once(AbortSignal.timeout(ms), 'abort')]);
      await within(DRAIN_MS);
      // Counts that are still running now end with an error, which is given a moment to be sent.
      await service.close();
      await within(500);
      http.closeAllConnections();
      sockets.terminate();
    },
  };
}

function explain(error: unknown, { host, port }: ServerOptions): GraspError {
  const code = systemCode(error);
  if (code === 'EADDRINUSE') {
    return new GraspError('UNAVAILABLE', `Port ${port} is already in use.`, {
      suggestion: 'Stop what is using it, or choose another with --port.',
    });
  }
  const reason =
    code === 'EACCES'
      ? 'permission is denied'
      : code
        ? 'it is not an address of this machine'
        : messageOf(error);
  return new GraspError('UNAVAILABLE', `Cannot listen on ${host}, port ${port}: ${reason}.`);
}
