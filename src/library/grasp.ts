import { rmSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { GraspError } from '../errors.ts';
import { splitOptions } from '../service/build-options.ts';
import { BATCH_TIME_LIMIT_MS } from '../service/counts.ts';
import { NO_LIMIT_MS } from '../service/limits.ts';
import { loadFiles } from '../service/load-files.ts';
import { plainAnswer, plainMatch } from '../service/plain-answer.ts';
import { Service } from '../service/service.ts';
import { updateFromFiles } from '../service/update-files.ts';
import { exportSummaryFile } from '../store/records.ts';
import type { Grasp, GraspGraph, LoadOptions } from './types.ts';

const temporary = new Set<string>();

function removeTemporary(folder: string): void {
  if (temporary.delete(folder)) rmSync(folder, { recursive: true, force: true });
}

process.once('exit', () => temporary.forEach(removeTemporary));

function graphOn(service: Service, name: string): GraspGraph {
  const { registry, counts, jobs } = service;
  return {
    name,
    get version() {
      return registry.choose(name).info?.versionId ?? null;
    },
    get vertexCount() {
      return registry.choose(name).catalog.vertexCount;
    },
    get edgeCount() {
      return registry.choose(name).catalog.edgeCount;
    },
    get report() {
      return registry.choose(name).info?.report ?? null;
    },
    async count(query, { method, language, params, maxError, timeLimitMs, matches, seed, signal } = {}) {
      // A program that counts for itself needs no guard against its own queries.
      const caller = { signal, maxTimeMs: NO_LIMIT_MS };
      const estimate = await counts.count(
        { query, graph: name, method, language, params, maxError, timeLimitMs },
        caller,
      );
      const answer = plainAnswer(estimate, estimate.query.language, estimate.elapsedMs);
      if (matches === undefined) return answer;
      return {
        ...answer,
        matches: (
          await counts.matches(estimate, matches, seed, {
            signal,
            maxTimeMs: Math.max(timeLimitMs ?? 0, BATCH_TIME_LIMIT_MS),
          })
        ).map(plainMatch),
      };
    },
    async summarize({ onProgress, signal, ...options } = {}) {
      const job = await jobs.summarize(name, splitOptions(options).summary);
      await jobs.complete(job, ({ progress }) => onProgress?.(progress), signal);
    },
    async update({ add = [], remove = [], ...batch }, { onProgress, signal, ...options } = {}) {
      const paths = { add: [add].flat(), remove: [remove].flat() };
      const hasFiles = paths.add.length + paths.remove.length > 0;
      if (hasFiles && Object.values(batch).some((list) => list?.length))
        throw new GraspError('BAD_ARGUMENT', 'Give an update either files, or vertices and edges.');
      const { ifVersion, idempotencyKey, deferSummaries } = options;
      const request = { name, ifVersion, idempotencyKey, deferSummaries };
      const job = hasFiles
        ? await updateFromFiles(service, paths, { ...request, read: splitOptions(options).read, signal })
        : await jobs.update({ ...request, batch });
      return jobs.completeUpdate(job, ({ progress }) => onProgress?.(progress), signal);
    },
    saveSummary: async (path) => exportSummaryFile(path, registry.defaultSummary(name)),
  };
}

/** Opens a data folder, or a temporary one. Long work runs on threads, and never holds up your event loop. */
export async function openGrasp({ dataDir }: { dataDir?: string } = {}): Promise<Grasp> {
  const folder = dataDir ?? (await mkdtemp(join(tmpdir(), 'grasp-')));
  if (dataDir === undefined) temporary.add(folder);
  const service = await new Service({ dataDir: folder }).open();
  return {
    async load(paths, { name, signal, onProgress, ...options } = {}) {
      const { loaded } = await loadFiles(service, [paths].flat(), {
        ...splitOptions(options),
        name,
        signal,
        onStatus: ({ progress }) => onProgress?.(progress),
      });
      return graphOn(service, loaded.name);
    },
    graph: (name) => graphOn(service, service.registry.choose(name).name),
    async schema<Context>({
      canWrite,
      schemaPrefix,
    }: { canWrite?: (context: Context) => boolean; schemaPrefix?: string } = {}) {
      const { createSchema } = await import('../api/hosted-schema.ts');
      const checkWrite = (context: unknown): void => {
        if (canWrite?.(context as Context) !== true)
          throw new GraspError('FORBIDDEN', 'You may not change graphs here.');
      };
      return createSchema(service, { checkWrite, prefix: schemaPrefix });
    },
    async close() {
      await service.close();
      removeTemporary(folder);
    },
  };
}

/** Loads one graph, or one summary file, and keeps nothing once it is closed or the process ends. */
export async function loadGraph(
  paths: string | string[],
  options?: LoadOptions,
): Promise<GraspGraph & Pick<Grasp, 'schema' | 'close'>> {
  const { load, schema, close } = await openGrasp();
  try {
    return Object.assign(await load(paths, options), { schema, close });
  } catch (error) {
    await close();
    throw error;
  }
}
