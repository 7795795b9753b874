import { GraspError } from '../errors.ts';
import { refuseToReplace, tablePaths } from '../formats/output-paths.ts';
import { writeAtomically } from '../formats/write-atomically.ts';
import type { OnProgress } from '../progress.ts';
import { bibliography } from './bibliography.ts';
import { citation } from './citation.ts';
import { Draw } from './draw.ts';
import { edgeRows, vertexRows } from './rows.ts';
import { social } from './social.ts';
import { taxonomy } from './taxonomy.ts';

const DESIGNS = { social, citation, taxonomy, bibliography };
const BATCH_ROWS = 2048;

export type GraphKind = keyof typeof DESIGNS;
export const GRAPH_KINDS = Object.keys(DESIGNS) as GraphKind[];
/** Fewer would not give every vertex the edges that its type must have. */
export const MIN_EDGES = 100;

interface GenerateOptions {
  kind: GraphKind;
  edges: number;
  seed: number;
  folder: string;
  /** Replace files that are there. */
  force?: boolean;
  onProgress?: OnProgress;
  signal?: AbortSignal;
}

/** Writes vertices.csv and edges.csv, or neither. The same kind, size and seed give the same bytes. */
export async function generateGraph(
  options: GenerateOptions,
): Promise<{ paths: string[]; vertexCount: number; edgeCount: number }> {
  const { kind, edges, seed, folder, force, onProgress, signal } = options;
  if (!Number.isInteger(edges) || edges < MIN_EDGES)
    throw new GraspError(
      'BAD_ARGUMENT',
      `A generated graph has a whole number of edges, from ${MIN_EDGES} up.`,
    );
  const paths = tablePaths(folder);
  if (!force) refuseToReplace(paths, 'folder');

  const draw = new Draw(seed);
  const { populations, relations } = DESIGNS[kind](edges, draw);
  const vertexCount = populations.reduce((sum, { size }) => sum + size, 0);
  let written = 0;
  function* batches(stage: string, rows: Iterable<string>): Generator<string> {
    let batch = '';
    for (const row of rows) {
      batch += row;
      if (++written % BATCH_ROWS > 0) continue;
      if (signal?.aborted) throw new GraspError('CANCELLED', 'Stopped. No file was written.');
      onProgress?.({ stage, fraction: Math.min(1, written / (vertexCount + edges)) });
      yield batch;
      batch = '';
    }
    yield batch;
  }
  await writeAtomically([
    [paths[0], batches('Writing vertices', vertexRows(populations))],
    [paths[1], batches('Writing edges', edgeRows(relations, edges, draw))],
  ]);
  return { paths, vertexCount, edgeCount: edges };
}
