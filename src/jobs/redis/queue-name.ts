import { readdir, rename, writeFile } from 'node:fs/promises';
import { GraspError } from '../../errors.ts';
import { exists, explainDiskError, type DataFolder } from '../../store/data-folder.ts';
import { isId, newId } from '../../store/names.ts';

const QUEUE = 'queue';

/**
 * The queue is named by an id kept in the data folder, so processes share jobs only if they share the files.
 * Two deployments on one Redis stay apart, and a worker on the wrong folder takes no job that it would fail.
 */
export async function queueNameOf(folder: DataFolder): Promise<string> {
  try {
    if (!(await exists(folder.path(QUEUE)))) await propose(folder);
  } catch (error) {
    throw explainDiskError(error);
  }
  const id = (await readdir(folder.path(QUEUE))).find(isId);
  if (id) return `grasp-${id}`;
  throw new GraspError('DAMAGED_FILE', `${folder.path(QUEUE)} names no queue.`, {
    suggestion: 'Remove it, and restart every server and worker on this data folder.',
  });
}

/** A rename cannot replace a folder that holds a file, so of several processes that start at once, one wins. */
async function propose(folder: DataFolder): Promise<void> {
  const staging = await folder.stage(false);
  try {
    await writeFile(folder.path(staging, newId()), '');
    await rename(folder.path(staging), folder.path(QUEUE));
  } catch (error) {
    await folder.discard(staging);
    if (!(await exists(folder.path(QUEUE)))) throw error;
  }
}
