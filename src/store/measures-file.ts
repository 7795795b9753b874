// What a summary measured of each label, kept for the next update. It only saves time: with none, or with one that
// is damaged or of another revision, the labels are measured again.
import { GraspError, systemCode } from '../errors.ts';
import type { Measures } from '../summary/parts.ts';
import { readContainer, SHARED, writeContainer } from './container.ts';

/** Raise it with any change to what `Measures` holds, or to the figures that a label gets. */
const REVISION = 1;

export function writeMeasuresFile(path: string, measures: Measures): Promise<void> {
  return writeContainer(path, 'measures', { revision: REVISION, measures });
}

export async function readMeasuresFile(path: string): Promise<Measures | undefined> {
  try {
    const { revision, measures } = await readContainer<{ revision: number; measures: Measures }>(
      path,
      'measures',
      SHARED,
    );
    return revision === REVISION ? measures : undefined;
  } catch (error) {
    if (systemCode(error) === 'ENOENT' || (error instanceof GraspError && error.code === 'DAMAGED_FILE'))
      return undefined;
    throw error;
  }
}
