// The data folder. Files never change once they are in place, and one rename makes each change, so a kill at
// any moment leaves the old state or the new, and processes can share a folder with no lock (docs/storage.md).
import { mkdir, open, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { GraspError, systemCode } from '../errors.ts';
import { digestOf, newId } from './names.ts';

/** A version is a folder: `<digest of the graph's name>-<sequence number>-<id of its import>`. An update adds 1. */
const VERSION = /^([0-9a-f]{16})-(\d{15})-([0-9a-z]+)$/;
const SUMMARY = /^([0-9a-z]+)\.summary$/;
const PENDING = /^([0-9a-z]+)\.pending$/;
/** An import numbers its version this far past the last, so that no update under way can come after it. */
const IMPORT_LEAD = 1000;
/** Inside a version, the claim of the update that follows it. */
const NEXT = 'next';
/** Inside a claim, the new version, until it is moved out. */
export const SUCCESSOR = 'version';
const HOST = digestOf(hostname());
const STARTED = Math.round(performance.timeOrigin).toString(36);
const ABANDONED_MS = 24 * 3600 * 1000;
/** The pauses between tries to move what is in use. */
const RETRY_MS = [10, 20, 50, 100, 200, 400, 800, 1600];
/** How file systems, network mounts above all, say that they do not flush folders. A fault of the disk is EIO. */
const NO_FLUSH = ['EINVAL', 'ENOTSUP', 'ENOSYS', 'EBADF', 'EISDIR', 'EPERM', 'EACCES'];

export class DataFolder {
  readonly root: string;

  constructor(root: string) {
    this.root = resolve(root);
  }

  /** Makes the folder if need be, and clears what killed processes left half done. */
  async prepare(): Promise<void> {
    for (const part of ['graphs', 'staging']) await mkdir(join(this.root, part), { recursive: true });
    await flush(this.root);
    for (const name of await readdir(join(this.root, 'staging'))) {
      if (await this.#isAbandoned(name)) await this.discard(join('staging', name));
    }
    for (const version of await this.versions()) await this.#promote(version);
    await this.#dropReplaced();
  }

  path(...parts: string[]): string {
    return resolve(this.root, ...parts);
  }

  /**
   * A new folder to work in, relative to the root. A `shared` one belongs to a queued job, not to this process,
   * and may be opened on another system: hence the forward slash.
   */
  async stage(shared: boolean): Promise<string> {
    const staging = `staging/${shared ? newId() : [newId(), HOST, process.pid, STARTED].join('-')}`;
    await mkdir(this.path(staging), { recursive: true });
    return staging;
  }

  /** What is in use stays, and is cleared at a later start. */
  async discard(staging: string): Promise<void> {
    await rm(this.path(staging), { recursive: true, force: true, maxRetries: 3 }).catch(unlessInUse);
  }

  /** The newest version of each graph. */
  async versions(): Promise<string[]> {
    return [
      ...new Map((await this.#allVersions()).map((version) => [version.slice(0, 16), version])).values(),
    ];
  }

  async versionOf(name: string): Promise<string | undefined> {
    return (await this.#allVersions(name)).at(-1);
  }

  /** The newest version, having finished the commit of any update that has won its claim. */
  async settledVersionOf(name: string): Promise<string | undefined> {
    for (let version = await this.versionOf(name); version;) {
      await this.#promote(version);
      if (version === (version = await this.versionOf(name))) return version;
    }
    return undefined;
  }

  /** The newest version that updates have made of this one, or itself. */
  async descendantOf(version: string): Promise<string> {
    return (await this.#allVersions()).findLast((other) => isSameImport(other, version)) ?? version;
  }

  /** The summaries that an update has left to be renewed, and that are not there yet. */
  async pendingIds(version: string): Promise<string[]> {
    const names = await list(this.path('graphs', version));
    return names
      .flatMap((name) => PENDING.exec(name)?.[1] ?? [])
      .filter((id) => !names.includes(`${id}.summary`))
      .sort();
  }

  /** Oldest first. */
  async summaryIds(version: string): Promise<string[]> {
    return (await list(this.path('graphs', version))).flatMap((name) => SUMMARY.exec(name)?.[1] ?? []).sort();
  }

  /** Makes a folder of flushed files the graph's newest version. */
  async commitGraph(from: string, name: string, importId: string): Promise<void> {
    const latest = Number(VERSION.exec((await this.versionOf(name)) ?? '')?.[2] ?? 0);
    const sequence = String(Math.max(Date.now(), latest + IMPORT_LEAD)).padStart(15, '0');
    await flush(this.path(from));
    await move(this.path(from), this.path('graphs', `${digestOf(name)}-${sequence}-${importId}`));
    await flush(this.path('graphs'));
    await this.#dropReplaced();
  }

  /**
   * Makes the flushed files in `from`/`SUCCESSOR` the version after `parent`. False, with nothing changed, if
   * something else came after it first. The commit is a rename into the parent's folder, which fails if that is
   * gone or has a claim already. A claim is never empty, so it stands for as long as the parent does.
   */
  async commitSuccessor(from: string, parent: string): Promise<boolean> {
    const claim = this.path('graphs', parent, NEXT);
    await writeFile(this.path(from, 'claimed'), '');
    for (const folder of [this.path(from, SUCCESSOR), this.path(from)]) await flush(folder);
    try {
      await move(this.path(from), claim);
    } catch (error) {
      if ((await exists(claim)) || !(await exists(this.path('graphs', parent)))) return false;
      throw error;
    }
    try {
      await this.#promote(parent);
      await this.#dropReplaced();
    } catch (error) {
      process.emitWarning(
        `An update is committed, and the next update or start will finish putting it in place. ${String(error)}`,
      );
    }
    return true;
  }

  /** Moves a summary's flushed files in beside its graph. The summary file comes last, and is the commit. */
  async commitSummary(from: string, version: string, id: string): Promise<void> {
    const measures = (await exists(this.path(from, `${id}.measures`))) ? [`${id}.measures`] : [];
    for (const name of [...measures, `${id}.members`, `${id}.summary`]) {
      const target = this.path('graphs', version, name);
      try {
        await move(this.path(from, name), target);
        await flush(this.path('graphs', version));
      } catch (error) {
        if (systemCode(error) !== 'ENOENT') throw error;
        if (!(await exists(target))) throw graphGone();
      }
    }
  }

  /** Oldest version first, so that a kill half way cannot bring a replaced one back. */
  async deleteGraph(name: string): Promise<boolean> {
    // An update may commit meanwhile, until the version that it follows is gone.
    for (let wasThere = false; ; wasThere = true) {
      const versions = await this.#allVersions(name);
      if (versions.length === 0) return wasThere;
      for (const version of versions) await this.#remove(version);
    }
  }

  async deleteSummary(version: string, id: string): Promise<void> {
    await rm(this.path('graphs', version, `${id}.pending`), { force: true });
    await rm(this.path('graphs', version, `${id}.summary`), { force: true });
    await flush(this.path('graphs', version));
    for (const name of [`${id}.members`, `${id}.measures`])
      await rm(this.path('graphs', version, name), { force: true });
  }

  async #allVersions(name?: string): Promise<string[]> {
    const prefix = name === undefined ? '' : digestOf(name);
    return (await list(this.path('graphs')))
      .filter((entry) => VERSION.test(entry) && entry.startsWith(prefix))
      .sort();
  }

  /** Moves the version that has claimed to follow this one, if any has, to its place. Any process may. */
  async #promote(parent: string): Promise<void> {
    const waiting = this.path('graphs', parent, NEXT, SUCCESSOR);
    if (!(await exists(waiting))) return;
    const [digest, sequence, importId] = parent.split('-');
    const version = [digest, String(Number(sequence) + 1).padStart(15, '0'), importId].join('-');
    try {
      await move(waiting, this.path('graphs', version));
    } catch (error) {
      if (systemCode(error) !== 'ENOENT') throw error;
    }
    await flush(this.path('graphs'));
  }

  /** One that is in use stays, hidden by its successor, until the next import or start. */
  async #dropReplaced(): Promise<void> {
    const all = await this.#allVersions();
    for (const [index, version] of all.entries()) {
      if (all[index + 1]?.startsWith(version.slice(0, 16))) await this.#remove(version).catch(unlessInUse);
    }
  }

  async #remove(version: string): Promise<void> {
    const bin = await this.stage(false);
    try {
      await move(this.path('graphs', version), this.path(bin, 'removed'));
      await flush(this.path('graphs'));
    } catch (error) {
      if (systemCode(error) !== 'ENOENT') throw error;
    } finally {
      await this.discard(bin);
    }
  }

  async #isAbandoned(name: string): Promise<boolean> {
    const [, host, pid, started] = name.split('-');
    if (host === HOST && (Number(pid) === process.pid ? started !== STARTED : !isRunning(Number(pid))))
      return true;
    const stats = await stat(this.path('staging', name)).catch(() => null);
    return stats !== null && Date.now() - stats.mtimeMs > ABANDONED_MS;
  }
}

/** Whether two versions are one import, or came from it by updates. */
export function isSameImport(a: string, b: string): boolean {
  const lineOf = (version: string): string => version.replace(VERSION, '$1-$3');
  return lineOf(a) === lineOf(b);
}

export function graphGone(): GraspError {
  return new GraspError(
    'NOT_FOUND',
    'The graph was updated, replaced or deleted while it was being summarised.',
  );
}

export async function exists(path: string): Promise<boolean> {
  return (await stat(path).catch(() => null)) !== null;
}

/** A fault of the disk or the folder, in words; any other error as it is. */
export function explainDiskError(error: unknown): unknown {
  const full = 'The disk of the data folder is full';
  const reasons: Record<string, string> = {
    ENOSPC: full,
    EDQUOT: full,
    EFBIG: 'A file is larger than the data folder allows',
    EROFS: 'The data folder is read-only',
    EACCES: 'The data folder may not be written to',
    ENOTDIR: 'The data folder is not a folder',
  };
  const reason = isInUse(error)
    ? 'Another program has a file of the data folder open'
    : reasons[systemCode(error) ?? ''];
  return reason ? new GraspError('UNAVAILABLE', `${reason}. Nothing was changed.`) : error;
}

async function list(folder: string): Promise<string[]> {
  try {
    return await readdir(folder);
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return [];
    throw error;
  }
}

/** Windows, and its shares, will not move or remove a folder while a reader or a virus scanner has a file open. */
function isInUse(error: unknown): boolean {
  const code = systemCode(error);
  return code === 'EBUSY' || (process.platform === 'win32' && code === 'EPERM');
}

function unlessInUse(error: unknown): void {
  if (!isInUse(error)) throw error;
}

async function move(from: string, to: string): Promise<void> {
  for (const ms of RETRY_MS) {
    try {
      return await rename(from, to);
    } catch (error) {
      unlessInUse(error);
      await pause(ms);
    }
  }
  await rename(from, to);
}

/** Makes a folder's entries durable. Windows cannot open a folder, and needs no such step. */
async function flush(folder: string): Promise<void> {
  if (process.platform === 'win32') return;
  const handle = await open(folder);
  try {
    await handle.sync();
  } catch (error) {
    if (!NO_FLUSH.includes(systemCode(error) ?? '')) throw error;
  } finally {
    await handle.close();
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}
