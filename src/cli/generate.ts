import { Argument, Command } from 'commander';
import { generateGraph, GRAPH_KINDS, MIN_EDGES, type GraphKind } from '../generate/generate.ts';
import { wholeNumber } from './options.ts';
import { say, sizeOf } from './print.ts';
import { withProgressBar } from './progress-bar.ts';
import { stopSignal } from './stop-signal.ts';

interface Flags {
  edges: number;
  seed: number;
  out?: string;
  force?: boolean;
}

async function generate(kind: GraphKind, { out: folder = kind, ...flags }: Flags): Promise<void> {
  const signal = stopSignal();
  const size = await withProgressBar((onProgress) =>
    generateGraph({ ...flags, kind, folder, onProgress, signal }),
  );
  say(`${folder}: ${sizeOf(size)}`);
}

export const generateCommand = new Command('generate')
  .description('write a synthetic graph as vertices.csv and edges.csv')
  .addArgument(new Argument('<kind>', 'what it is a graph of').choices(GRAPH_KINDS))
  .option('--edges <n>', 'how many edges', wholeNumber(MIN_EDGES), 100_000)
  .option('--seed <n>', 'the same seed gives the same files', wholeNumber(0), 1)
  .option('--out <folder>', 'where to write (default: a folder named for the kind)')
  .option('--force', 'replace files that are there')
  .action(generate);
