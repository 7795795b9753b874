import { createReadStream } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { join, resolve, sep } from 'node:path';
import { addAbortSignal } from 'node:stream';
import { GraspError } from '../errors.ts';
import { badFile, explainSystemError } from './file-errors.ts';
import { isPartFile } from './file-names.ts';
import { FILE_LIMITS, inUnits, overLimit } from './limits.ts';
import type { LeftOutFile } from './report.ts';
import { whyNotData } from './side-files.ts';

export interface InputFile {
  path: string;
  /** What reports show, and what conventions such as LDBC's read. It does not tell where the file lies. */
  name: string;
}

/** Whether the path stands for standard input, or for a pipe that the shell made with `<(…)`. */
export function isStream(path: string): boolean {
  return /^(-|\/dev\/stdin|\/(dev|proc\/self)\/fd\/\d+)$/.test(path);
}

/** The bytes of a stream, which can be read once. */
export async function* openStream(path: string, name: string, signal?: AbortSignal): AsyncGenerator<Buffer> {
  const isStandard = !/[1-9]/.test(path);
  if (isStandard && process.stdin.isTTY) throw badFile(name, 'nothing is piped in.');
  let size = 0;
  const stream = isStandard ? process.stdin : createReadStream(path);
  try {
    for await (const chunk of (signal ? addAbortSignal(signal, stream) : stream) as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > FILE_LIMITS.fileBytes)
        throw overLimit(name, `the file is larger than ${inUnits(FILE_LIMITS.fileBytes)}`);
      yield chunk;
    }
  } catch (error) {
    throw signal?.aborted
      ? new GraspError('CANCELLED', 'The import was cancelled.')
      : explainSystemError(name, 'read', error);
  }
}

/** The last part of each path, and as many parts before it as tell it from the others. */
function shortNames(paths: string[]): string[] {
  const parts = paths.map((path) => resolve(path).split(sep).filter(Boolean));
  const lengths = paths.map((path) => (isPartFile(path) ? 2 : 1));
  for (;;) {
    const names = parts.map((all, index) => all.slice(-lengths[index]).join('/'));
    const meanings = new Map<string, Set<string>>();
    names.forEach((name, index) =>
      meanings.set(name, (meanings.get(name) ?? new Set<string>()).add(parts[index].join('/'))),
    );
    const unclear = [...names.keys()].filter(
      (index) => meanings.get(names[index])?.size !== 1 && lengths[index] < parts[index].length,
    );
    if (unclear.length === 0) return names;
    for (const index of unclear) lengths[index]++;
  }
}

/** The files named and those in the folders named, each once, and what was passed over in the folders. */
export async function surveyInputs(paths: string[]): Promise<{ files: InputFile[]; leftOut: LeftOutFile[] }> {
  const files: InputFile[] = [];
  const leftOut: LeftOutFile[] = [];
  const seen = new Set<string>();

  /** Returns whether there is data at the path. */
  async function visit(path: string, name: string, isAlone = false): Promise<boolean> {
    try {
      const stats = await stat(path);
      if (!stats.isFile() && !stats.isDirectory()) {
        throw badFile(
          path,
          'is a named pipe or a device. Send its content to standard input, and give - for it.',
        );
      }
      const real = await realpath(path);
      if (seen.has(real)) return true;
      seen.add(real);
      if (stats.isFile()) return files.push({ path, name }) > 0;
      let found = false;
      for (const entry of (await readdir(path)).sort()) {
        const inner = isAlone && !isPartFile(entry) ? entry : `${name}/${entry}`;
        const reason = whyNotData(entry);
        if (reason) leftOut.push({ name: inner, reason });
        else if (await visit(join(path, entry), inner)) found = true;
      }
      return found;
    } catch (error) {
      throw explainSystemError(path, 'read', error);
    }
  }

  const names = shortNames(paths);
  for (const [index, path] of paths.entries()) {
    if (isStream(path)) {
      if (!seen.has(path)) files.push({ path, name: /[1-9]/.test(path) ? `pipe ${names[index]}` : 'stdin' });
      seen.add(path);
    } else if (!(await visit(path, names[index], paths.length === 1)))
      throw badFile(path, 'the folder has no graph files.');
  }
  return { files, leftOut };
}
