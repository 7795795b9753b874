// Reads the files of an update, in any format, as an import would.
import { GraspError } from '../errors.ts';
import type { InputFile } from '../formats/inputs.ts';
import type { ReadOptions } from '../formats/options.ts';
import { readFiles, type Reading } from '../formats/read-files.ts';
import type { FileReport } from '../formats/report.ts';
import type { Graph } from '../graph/graph.ts';
import type { OnProgress } from '../progress.ts';
import type { Changes, Elements } from './changes.ts';

export interface ReadChanges extends Changes {
  files: FileReport[];
  warnings: string[];
}

/**
 * The vertices that are declared only because their file is a whole graph, as GraphML must be: it declares both
 * ends of every edge in it. Removing them would take all their other edges along. One that another file lists goes.
 */
function endsOfWholeGraphs({ whole: { builder, declarations }, files }: Reading): Set<number> {
  const { sources, targets } = builder.edges();
  const endsByFile = new Map<string, Set<number>>();
  for (const { firstEdge, report, stored } of files) {
    if (report.vertices === 0) continue;
    const ends = [sources, targets].flatMap((all) => [...all.subarray(firstEdge, firstEdge + report.edges)]);
    if (ends.every((end) => declarations.filesOf(end).includes(stored.name)))
      endsByFile.set(stored.name, new Set(ends));
  }
  const isOnlyAnEnd = (vertex: number): boolean =>
    declarations.filesOf(vertex).every((file) => endsByFile.get(file)?.has(vertex));
  return new Set([...endsByFile.values()].flatMap((ends) => [...ends].filter(isOnlyAnEnd)));
}

export async function readChanges(
  inputs: Record<'remove' | 'add', InputFile[]>,
  options: ReadOptions,
  base: Graph,
  onProgress: OnProgress,
): Promise<ReadChanges> {
  const literals = options.literals ?? (base.catalog.literalsAsVertices ? 'vertices' : 'properties');
  const files: FileReport[] = [];
  const warnings: string[] = [];

  const read = async (side: 'remove' | 'add'): Promise<Elements | null> => {
    if (inputs[side].length === 0) return null;
    const onError = (error: GraspError): never => {
      throw error;
    };
    const reading = await readFiles(inputs[side], { ...options, literals }, { onProgress, onError, base });
    const { builder, declarations, rdfFiles } = reading.whole;
    if (rdfFiles > 0 && rdfFiles < reading.files.length) {
      throw new GraspError('BAD_ARGUMENT', `The files to ${side} mix RDF with other formats.`, {
        suggestion: 'Send them as two updates.',
      });
    }
    files.push(...reading.files.map(({ report }) => report));
    warnings.push(...reading.warnings);
    const kept = side === 'remove' ? endsOfWholeGraphs(reading) : new Set();
    if (kept.size > 0)
      warnings.push(
        'A file of removals declares the ends of all its edges, so those vertices were kept. To remove them, list them in a file with no edges.',
      );
    return {
      graph: builder.build(),
      isDeclared: (vertex) => !kept.has(vertex) && declarations.of(vertex) !== undefined,
    };
  };
  return { remove: await read('remove'), add: await read('add'), files, warnings };
}
