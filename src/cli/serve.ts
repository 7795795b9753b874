import { once } from 'node:events';
import { Command, InvalidArgumentError, Option } from 'commander';
import { GraspError } from '../errors.ts';
import { parseRedisUrl } from '../jobs/redis/address.ts';
import { compileKernels } from '../kernels/module.ts';
import type { DocumentLimits } from '../server/document-limits.ts';
import { splitOptions } from '../service/build-options.ts';
import { DEFAULT_LIMITS, type Limits } from '../service/limits.ts';
import type { LoadedGraph } from '../service/registry.ts';
import type { Service } from '../service/service.ts';
import { loadExamples } from './examples.ts';
import { loadWithProgress } from './import.ts';
import { createLog, logLevelOption } from './log.ts';
import {
  addReadOptions,
  addSummaryOptions,
  dataDirOption,
  fromEnvironment,
  list,
  wholeNumber,
  type BuildFlags,
} from './options.ts';
import { printReport, say, sizeOf } from './print.ts';
import { schemaPrefixOption } from './schema.ts';
import { stopSignal } from './stop-signal.ts';

interface Flags extends BuildFlags, Limits, DocumentLimits {
  port: number;
  host: string;
  dataDir: string;
  name?: string;
  examples?: boolean;
  summariesOnly?: boolean;
  preload?: boolean;
  threads?: number;
  redis?: string;
  logLevel?: string;
  protectReads?: boolean;
  corsOrigin?: string[];
  allowHost?: string[];
  schemaPrefix?: string;
  maxBatch: number;
  maxBodyMb: number;
  maxUploadMb: number;
}

const MB = 2 ** 20;

/** Returns the graph that it had to import, if any. */
async function loadGraphs(
  service: Service,
  paths: string[],
  flags: Flags,
  signal: AbortSignal,
): Promise<LoadedGraph | null> {
  await service.open();
  // A kill may have come between an update and the summaries that it deferred.
  if (!flags.summariesOnly)
    for (const { name } of service.registry.graphs) service.jobs.renewInBackground(name);
  if (flags.examples) await loadExamples(service, signal);
  if (paths.length === 0) {
    if (flags.name !== undefined) service.registry.preferred = service.registry.choose(flags.name).name;
    return null;
  }
  const updated = service.registry.graphs.filter(({ info }) => info?.updateCount).map(({ name }) => name);
  const { loaded, wasImported } = await loadWithProgress(service, paths, {
    ...splitOptions(flags),
    name: flags.name,
    signal,
  });
  service.registry.preferred = loaded.name;
  if (!wasImported || !loaded.info) return null;
  if (updated.includes(loaded.name))
    service.log.warn(
      { graph: loaded.name },
      'The files have changed, and replace the graph with its updates.',
    );
  if (process.stderr.isTTY) printReport(loaded.info.report);
  else service.log.info({ graph: loaded.name, report: loaded.info.report }, 'Imported a graph.');
  return loaded;
}

async function serve(paths: string[], flags: Flags): Promise<void> {
  const { port, host, dataDir, summariesOnly, threads, protectReads = false } = flags;
  const token = process.env.GRASP_TOKEN?.trim() || undefined;
  if (protectReads && !token)
    throw new GraspError('BAD_ARGUMENT', '--protect-reads needs a token in GRASP_TOKEN.');
  const redis = flags.redis ? parseRedisUrl(flags.redis) : undefined;
  const signal = stopSignal();
  const [, log, { Service }] = await Promise.all([
    compileKernels(),
    createLog(flags.logLevel),
    import('../service/service.ts'),
  ]);
  const queue =
    redis && (await (await import('../jobs/redis/redis-queue.ts')).redisQueueFor(redis, dataDir, log));
  const service = new Service({ dataDir, summariesOnly, threads, limits: flags, log, queue });
  // The threads start while the server's code is loaded.
  if (!summariesOnly) void service.pool.warm();
  const { startServer } = await import('../server/server.ts');
  // Listening comes first, so that a port that is taken is found before a long import and not after it.
  const server = await startServer(service, {
    port,
    host,
    schemaPrefix: flags.schemaPrefix ?? '',
    token,
    protectReads,
    origins: flags.corsOrigin ?? [],
    hosts: flags.allowHost ?? [],
    limits: { ...flags, maxBodyBytes: flags.maxBodyMb * MB, maxUploadBytes: flags.maxUploadMb * MB },
    log,
  }).catch((error: unknown) => service.close().then(() => Promise.reject(error)));
  try {
    const imported = await loadGraphs(service, paths, flags, signal);
    const { graphsToWarm } = await import('../service/loaded-parts.ts');
    const isWanted = (loaded: LoadedGraph): boolean => !!flags.preload || loaded.name === imported?.name;
    if (!summariesOnly) await service.pool.warm(await graphsToWarm(service.registry.graphs, isWanted));
    if (service.registry.graphs.some(({ catalog }) => catalog.rdf))
      (await import('../query/sparql/grammar.ts')).readyParser();
    server.open();
    log.info({ url: server.url, graphs: service.registry.graphs.map(({ name }) => name) }, 'Ready.');
    if (server.isReadOnly)
      log.warn('The server is read-only: it listens beyond loopback and GRASP_TOKEN is not set.');
    for (const { name, catalog } of service.registry.graphs) say(`${name}: ${sizeOf(catalog)}`);
    say(`Explorer  ${server.url}/\nGraphQL   ${server.url}/graphql`);
    if (!signal.aborted) await once(signal, 'abort');
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    await server.stop();
  }
  log.info('Stopped.');
}

function checkOrigin(text: string): string {
  const origin = URL.canParse(text) ? new URL(text).origin : 'null';
  if (text === '*') return text;
  if (origin !== 'null') return origin;
  throw new InvalidArgumentError('Give an origin such as https://app.example.com, or *.');
}

function limit(flag: string, description: string, value: number): Option {
  return new Option(`${flag} <n>`, description).argParser(wholeNumber(1)).default(value);
}

const OPTIONS: Record<string, Option[]> = {
  'Options:': [
    new Option('--port <n>', 'the port; 0 takes a free one').argParser(wholeNumber(0, 65535)).default(4000),
    new Option('--host <address>', 'the address to listen on').default('127.0.0.1'),
    dataDirOption(),
    new Option(
      '--name <name>',
      'the name for the files; with none, the stored graph that answers by default',
    ),
    new Option('--examples', 'serve the example graphs too'),
    new Option('--summaries-only', 'load no graph, and answer from summaries alone'),
    new Option('--preload', 'read stored graphs before serving, and not as counts need them'),
    new Option('--threads <n>', 'long counts at once (default: the cores, up to 8)').argParser(
      wholeNumber(1, 64),
    ),
    new Option('--redis <url>', 'leave imports and summaries to `grasp worker`, through this Redis'),
    schemaPrefixOption(),
    logLevelOption(),
  ],
  'Access (a token in GRASP_TOKEN protects mutations and uploads):': [
    new Option('--protect-reads', 'want the token for queries too'),
    new Option('--cors-origin <origins>', 'web origins that may use the server').argParser(list(checkOrigin)),
    new Option('--allow-host <names>', 'more host names for a server on loopback').argParser(
      list((name) => name.toLowerCase().replace(/:\d+$/, '')),
    ),
  ],
  'Limits:': [
    limit('--max-time-ms', 'time for one count', DEFAULT_LIMITS.maxTimeMs),
    limit('--max-request-time-ms', 'counting time for one request', DEFAULT_LIMITS.maxRequestTimeMs),
    limit('--max-body-mb', 'size of a GraphQL request', 16),
    limit('--max-upload-mb', 'size of an upload to /import', 8192),
    limit('--max-depth', 'depth of a GraphQL operation', 16),
    limit('--max-aliases', 'aliases in an operation', 1000),
    limit('--max-tokens', 'tokens in a GraphQL document', 20_000),
    limit('--max-batch', 'operations in a batch', 100),
    limit('--max-page-size', 'items in a page', DEFAULT_LIMITS.maxPageSize),
    limit('--max-fields', 'fields in the lists of a response', DEFAULT_LIMITS.maxFields),
    limit('--max-subscriptions', 'open subscriptions', DEFAULT_LIMITS.maxSubscriptions),
    limit('--max-queued-counts', 'counts waiting for a thread', DEFAULT_LIMITS.maxQueuedCounts),
    limit('--max-queued-jobs', 'imports and summaries not yet done', DEFAULT_LIMITS.maxQueuedJobs),
  ],
};

export const serveCommand = new Command('serve')
  .description('serve the GraphQL API and the explorer')
  .argument('[files...]', 'files or folders to load as one graph, or one summary file')
  .action(serve);
for (const [heading, options] of Object.entries(OPTIONS)) {
  for (const option of options) fromEnvironment(serveCommand, option.helpGroup(heading));
}
addSummaryOptions(addReadOptions(serveCommand));
