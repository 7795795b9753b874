import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { badFile, explainSystemError } from './file-errors.ts';

export interface InputFile {
  path: string;
  /** What messages show, and what conventions such as LDBC's file names read. */
  name: string;
}

/** What lies beside the data in a folder: hidden files, markers of finished jobs, notes, scripts and pictures. */
const NOT_DATA = [
  /^(\.|~\$)/,
  /^(_SUCCESS|_(common_)?metadata|_temporary|_(started|committed)_\d+|__MACOSX|Thumbs\.db|desktop\.ini)$/i,
  /^(readme|licen[cs]e|copying|notice|changelog|citation)(\.(txt|rst|cff))?$/i,
  /\.(md|crc|md5|sha1|sha256|log|bak|tmp|pdf|html?|png|jpe?g|svg|sh|py|ipynb|ya?ml)$/i,
];

/** The files named, and those in the folders named, each once. */
export async function listInputs(paths: string[]): Promise<InputFile[]> {
  const files: InputFile[] = [];
  const seen = new Set<string>();

  /** Returns whether there is data at the path. */
  async function visit(path: string): Promise<boolean> {
    try {
      const stats = await stat(path);
      if (!stats.isFile() && !stats.isDirectory()) {
        throw badFile(path, 'is a pipe or a device. Save its content to a file first.');
      }
      const real = await realpath(path);
      if (seen.has(real)) return true;
      seen.add(real);
      if (stats.isFile()) return files.push({ path, name: path }) > 0;
      let found = false;
      for (const entry of (await readdir(path)).sort()) {
        if (!NOT_DATA.some((pattern) => pattern.test(entry)) && (await visit(join(path, entry))))
          found = true;
      }
      return found;
    } catch (error) {
      throw explainSystemError(path, 'read', error);
    }
  }

  for (const path of paths) {
    if (!(await visit(path))) throw badFile(path, 'the folder has no graph files.');
  }
  return files;
}

/** The parts of a file's name, with no folder and no `.gz`. The extension is in lower case. */
export function splitName(name: string): { stem: string; extension: string } {
  const base = name.replace(/^.*[\\/]/s, '').replace(/\.gz(ip)?$/i, '');
  const dot = base.lastIndexOf('.');
  if (dot <= 0) return { stem: base, extension: '' };
  return { stem: base.slice(0, dot), extension: base.slice(dot + 1).toLowerCase() };
}
