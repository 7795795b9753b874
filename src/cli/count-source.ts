// What `grasp count` answers from: files, a summary file or a stored graph.
import { parse, resolve } from 'node:path';
import { GraspError } from '../errors.ts';
import { surveyInputs } from '../formats/inputs.ts';
import { readGraph } from '../formats/read-graph.ts';
import { describeLeftOut } from '../formats/report.ts';
import { splitOptions } from '../service/build-options.ts';
import { graphMeantBy, type ReadQuery } from '../service/queries.ts';
import type { LoadedGraph } from '../service/registry.ts';
import { isContainer } from '../store/container.ts';
import { DataFolder, exists } from '../store/data-folder.ts';
import { openGraphFile, readSummaryFile } from '../store/records.ts';
import type { SummaryData } from '../summary/data.ts';
import type { BuildFlags } from './options.ts';
import { printWarnings } from './print.ts';
import { withProgressBar } from './progress-bar.ts';
import { withService } from './with-service.ts';

export interface SourceFlags extends BuildFlags {
  graph?: string;
  dataDir: string;
}

export interface Loaded extends Pick<LoadedGraph, 'name' | 'catalog' | 'graph' | 'reader'> {
  summary: SummaryData | null;
}

export async function loadSource(
  read: ReadQuery,
  paths: string[],
  flags: SourceFlags,
  needsGraph: boolean,
): Promise<Loaded> {
  if (paths.length === 0) {
    if (
      Object.values(splitOptions(flags)).some((options) =>
        Object.values(options).some((value) => value !== undefined),
      )
    ) {
      throw new GraspError(
        'BAD_ARGUMENT',
        'Options for reading and summarising need files; a stored graph is as it was imported.',
      );
    }
    const { name, catalog, version, summaries } = await withService(flags.dataDir, ({ registry }) =>
      registry.choose(graphMeantBy(read, flags.graph, (named) => !!registry.find(named))),
    );
    const summary = summaries.at(-1)?.data ?? null;
    const path = new DataFolder(flags.dataDir).path('graphs', version ?? '', 'graph');
    // As in a server, a summary still answers if its graph's file is missing.
    const readsGraph = !summary || (needsGraph && (await exists(path)));
    const { graph = null, reader } = readsGraph ? await openGraphFile(path) : {};
    return { name, catalog, summary, graph, reader };
  }
  if (flags.graph !== undefined) throw new GraspError('BAD_ARGUMENT', 'Give files or --graph, not both.');
  if (paths.length === 1 && (await isContainer(paths[0]))) {
    const { data, graph: name } = await readSummaryFile(paths[0]);
    return { name, catalog: data.catalog, graph: null, summary: data };
  }
  const { files, leftOut } = await surveyInputs(paths);
  const { graph, report } = await withProgressBar((show) => readGraph(files, splitOptions(flags).read, show));
  printWarnings([...leftOut.map(describeLeftOut), ...report.warnings]);
  return { name: parse(resolve(paths[0])).name, catalog: graph.catalog, graph, summary: null };
}
