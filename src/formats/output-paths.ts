import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { GraspError } from '../errors.ts';

/** Where a graph's two tables go in a folder. */
export function tablePaths(folder: string): [vertices: string, edges: string] {
  return [join(folder, 'vertices.csv'), join(folder, 'edges.csv')];
}

/** Throws if any of these files is there. `given` is what the user named. */
export function refuseToReplace(paths: string[], given: 'folder' | 'path'): void {
  const existing = paths.find((path) => existsSync(path));
  if (!existing) return;
  throw new GraspError('BAD_ARGUMENT', `${existing} already exists.`, {
    suggestion: `Choose another ${given}, or give --force to replace it.`,
  });
}
