import { extname } from 'node:path';
import { Command } from 'commander';
import { GraspError } from '../errors.ts';
import { refuseToReplace, tablePaths } from '../formats/output-paths.ts';
import { choice, dataDirOption } from './options.ts';
import { printWarnings, say } from './print.ts';
import { withService } from './with-service.ts';

const FORMATS = ['grasp', 'csv', 'graphml', 'json'] as const;

interface Flags {
  dataDir: string;
  graph?: string;
  summary?: string;
  force?: boolean;
  format?: (typeof FORMATS)[number];
}

async function exportSummary(path: string, flags: Flags): Promise<void> {
  const extension = extname(path).slice(1).toLowerCase();
  const format = flags.format ?? FORMATS.find((name) => name === extension && name !== 'csv');
  if (!format) {
    throw new GraspError('BAD_ARGUMENT', `The name ${path} does not tell the format.`, {
      suggestion: 'End it in .grasp, .graphml or .json, or name a folder and give --format csv.',
    });
  }
  if (!flags.force) refuseToReplace(format === 'csv' ? tablePaths(path) : [path], 'path');
  const record = await withService(flags.dataDir, ({ registry }) =>
    flags.summary === undefined
      ? registry.defaultSummary(flags.graph)
      : registry.chooseSummary(flags.summary, flags.graph),
  );
  if (format === 'grasp') {
    const { exportSummaryFile } = await import('../store/records.ts');
    await exportSummaryFile(path, record);
    return say(path);
  }
  const { summaryAsGraph } = await import('../summary/as-graph.ts');
  const { writeGraph } = await import('../formats/write-graph.ts');
  const { graph, warnings } = summaryAsGraph(record.data);
  printWarnings(warnings);
  say((await writeGraph(graph, format, path)).join('\n'));
}

export const exportCommand = new Command('export')
  .description('write a summary as one portable file (.grasp), or as a property graph')
  .argument('<path>', 'the file to write; for csv, a folder')
  .option('--graph <name>', 'the graph (default: the only one)')
  .option('--summary <id>', 'the summary (default: the one that answers by default)')
  .addOption(choice('--format <name>', 'the format (default: from the ending of the path)', FORMATS))
  .option('--force', 'replace files that are there')
  .addOption(dataDirOption())
  .action(exportSummary);
