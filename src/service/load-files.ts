// Brings files of this machine into a service. The API never does this: it reads no path.
import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { copyFile, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import { splitName } from '../formats/file-names.ts';
import { isStream, openStream, surveyInputs, type InputFile } from '../formats/inputs.ts';
import type { ReadOptions } from '../formats/options.ts';
import { isSummarised } from '../graph/limits.ts';
import { allParts } from '../graph/parts.ts';
import { isContainer } from '../store/container.ts';
import { checkGraphName, digestOf } from '../store/names.ts';
import type { Origin } from '../store/records.ts';
import type { SummaryOptions } from '../summary/data.ts';
import type { Jobs, OnStatus, Place } from './jobs.ts';
import type { Service } from './service.ts';
import type { LoadedGraph } from './registry.ts';

export interface LoadOptions {
  name?: string;
  read?: ReadOptions;
  summary?: SummaryOptions;
  /** Read unchanged files again if it was the first release that read them, since it misread some. */
  rereadsOlder?: boolean;
  onStatus?: OnStatus;
  signal?: AbortSignal;
}

/** File names that say what a file is for, not what it is of. */
const GENERIC = /^(train|test|valid|edges?|edgelist|links|rels|relationships|triples|graph|data)$/i;

/** Loads the files as one graph, and summarises it. If they are unchanged since they were stored, that is used. */
export async function loadFiles(
  service: Service,
  paths: string[],
  options: LoadOptions,
): Promise<{ loaded: LoadedGraph; wasImported: boolean }> {
  const { registry, jobs } = service;
  if (options.name !== undefined) checkGraphName(options.name);
  if (paths.length === 1 && !isStream(paths[0]) && (await isContainer(paths[0])))
    return { loaded: await registry.addLoose(paths[0], options.name), wasImported: false };

  const { files, leftOut } = await surveyFiles(paths);
  const origin = await originOf(paths, files, options);
  const name = options.name ?? freeName(service, paths, origin);
  const stored = registry.find(name);
  const isOutdated = options.rereadsOlder && !stored?.info?.report.leftOut;
  const [exact, loose] = origin.state.split(' ');
  const [storedExact, storedLoose] = stored?.info?.origin?.state.split(' ') ?? [];
  // Updates are not in the files, so they are given up only for files that have changed, and not for a chmod.
  const isUsable = stored?.info?.updateCount
    ? storedExact === exact || storedLoose === loose
    : storedExact === exact &&
      !isOutdated &&
      stored &&
      (stored.summaries.length > 0 || !hasRoomForSummary(stored));
  if (stored && isUsable) return { loaded: stored, wasImported: false };

  const job = await jobs.import({
    name,
    read: options.read,
    summary: options.summary,
    origin,
    leftOut,
    receive: (place) => handOver(jobs, files, place, options.signal),
  });
  await jobs.complete(job, options.onStatus, options.signal);
  const loaded = registry.choose(name);
  // Its file is still in the system's cache, and counts are about to come.
  if (loaded.reader?.isShared) await loaded.reader.bring(allParts(loaded.catalog));
  return { loaded, wasImported: true };
}

function hasRoomForSummary({ catalog, graph }: LoadedGraph): boolean {
  return isSummarised(catalog) && graph?.isResident !== false;
}

export async function surveyFiles(paths: string[]): ReturnType<typeof surveyInputs> {
  const { files, leftOut } = await surveyInputs(paths);
  return {
    files: files.map(({ path, name }) => ({ path: isStream(path) ? path : resolve(path), name })),
    leftOut,
  };
}

/** The files, at places where a job can read them. */
export async function handOver(
  jobs: Jobs,
  files: InputFile[],
  place: Place,
  signal?: AbortSignal,
): Promise<InputFile[]> {
  const received: InputFile[] = [];
  for (const input of files) {
    // A worker on another machine sees only the data folder, and no job's thread sees standard input.
    if (!jobs.isShared && !isStream(input.path)) {
      received.push(input);
      continue;
    }
    const { writeTo, file } = place(input.name);
    if (isStream(input.path)) await writeFile(writeTo, openStream(input.path, input.name, signal));
    else await copyFile(input.path, writeTo);
    received.push(file);
  }
  return received;
}

/** The state is two digests, with and without the times at which the files' metadata last changed. */
async function originOf(
  paths: string[],
  files: InputFile[],
  { read = {}, summary = {} }: LoadOptions,
): Promise<Origin> {
  const states = await Promise.all(
    files.map(async ({ path }) => [
      path,
      isStream(path)
        ? randomUUID()
        : await stat(path).then(({ size, mtimeMs, ctimeMs }) => [size, mtimeMs, ctimeMs]),
    ]),
  );
  const withoutCtimes = states.map(([path, state]) => [
    path,
    Array.isArray(state) ? state.slice(0, 2) : state,
  ]);
  return {
    place: digestOf(
      paths
        .map((path) => (isStream(path) ? randomUUID() : resolve(path)))
        .sort()
        .join('\n'),
    ),
    state: [states, withoutCtimes].map((all) => digestOf(JSON.stringify([all, read, summary]))).join(' '),
  };
}

/** A name from the files. It never takes over a graph that came from elsewhere. */
function freeName({ registry }: Service, paths: string[], origin: Origin): string {
  const first = resolve(paths[0]);
  const isFolder = !isStream(paths[0]) && statSync(first).isDirectory();
  const stem = isFolder ? basename(first) : splitName(first).stem.replace(/\.tar$/i, '');
  const named = paths.length > 1 || GENERIC.test(stem) ? basename(dirname(first)) : stem;
  const source = isStream(paths[0]) ? 'stdin' : named;
  const base =
    source
      .replace(/[^\p{L}\p{N}_.-]+/gu, '-')
      .replace(/^[.-]+/, '')
      .slice(0, 80) || 'graph';
  for (let copy = 1; ; copy++) {
    const name = copy === 1 ? base : `${base}-${copy}`;
    const loaded = registry.find(name);
    if (!loaded || loaded.info?.origin?.place === origin.place) return name;
  }
}
