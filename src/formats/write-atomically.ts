import { randomUUID } from 'node:crypto';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { explainSystemError } from './file-errors.ts';

const BUFFER_LENGTH = 1 << 16;

/** A file's text, or what writes and flushes it at a path. */
type Content = Iterable<string> | ((path: string) => Promise<void>);

async function writeTexts(path: string, texts: Iterable<string>): Promise<void> {
  const handle = await open(path, 'wx');
  try {
    let buffer = '';
    for (const text of texts) {
      buffer += text;
      if (buffer.length < BUFFER_LENGTH) continue;
      await handle.writeFile(buffer);
      buffer = '';
    }
    await handle.writeFile(buffer);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Writes every file under a hidden name, and gives them their own names only when all are complete. */
export async function writeAtomically(files: [path: string, content: Content][]): Promise<string[]> {
  const paths = files.map(([path]) => path);
  const drafts = paths.map((path) => join(dirname(path), `.${basename(path)}.${randomUUID()}.tmp`));
  let current = 0;
  try {
    for (; current < files.length; current++) {
      await mkdir(dirname(paths[current]), { recursive: true });
      const [draft, content] = [drafts[current], files[current][1]];
      await (typeof content === 'function' ? content(draft) : writeTexts(draft, content));
    }
    for (current = 0; current < files.length; current++) await rename(drafts[current], paths[current]);
    return paths;
  } catch (error) {
    await Promise.allSettled(drafts.map((draft) => rm(draft, { force: true })));
    throw explainSystemError(paths[current], 'written', error);
  }
}
