// npm run bench -- [GRAPH...] [options]. See docs/benchmarks.md. What is timed comes from dist/, as it is shipped.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem, type } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { list, wholeNumber } from '../dist/cli/options.js';
import { GRAPH_KINDS } from '../dist/generate/generate.js';
import { allIn, generated, real, type Setting } from './datasets.ts';
import peerPackages from './package-lock.json' with { type: 'json' };
import { graphblasVersion } from './peers/graphblas.ts';
import { publish, tablesOf, type Findings } from './report.ts';

const SUITES = [
  'peers',
  'estimates',
  'summary',
  'kernel',
  'scale',
  'load',
  'coverage',
  'paper',
  'workers',
  'updates',
  'sparql',
];
const ON_REQUEST = ['ceiling'];

const program = new Command('npm run bench --')
  .argument(
    '[graphs...]',
    'real graphs, each a file or a folder, as PATH or NAME=PATH (default: generated ones)',
  )
  .option('--folder <folder>', 'take each file or folder in this one as a graph')
  .option(
    '--suites <names>',
    `some of ${[...SUITES, ...ON_REQUEST].join(', ')} (default: all but ${ON_REQUEST})`,
    list(),
  )
  .option('--edges <n>', 'the size of the large generated graph', wholeNumber(10_000), 10_000_000)
  .option('--limit-ms <ms>', "a peer's time for one query", wholeNumber(1), 10_000)
  .option('--publish', 'write the figures and plots into docs/')
  .parse();
const flags = program.opts<{
  folder?: string;
  suites?: string[];
  edges: number;
  limitMs: number;
  publish?: boolean;
}>();
const unknown = flags.suites?.find((name) => ![...SUITES, ...ON_REQUEST].includes(name));
if (unknown) program.error(`There is no suite "${unknown}".`);

const graphs = [...program.args.map(real), ...(flags.folder ? allIn(flags.folder) : [])];
if (graphs.length === 0) for (const kind of GRAPH_KINDS) graphs.push(await generated(kind, 100_000));
const scratch = mkdtempSync(join(tmpdir(), 'grasp-bench-'));
process
  .on('exit', () => rmSync(scratch, { recursive: true, force: true }))
  .on('SIGINT', () => process.exit(130));

const peers = (['@duckdb/node-api', '@ladybugdb/core', 'oxigraph'] as const).map(
  (name) => `\`${name}\` ${peerPackages.packages[`node_modules/${name}`].version}`,
);
const graphblas = graphblasVersion();
peers.push(graphblas ? `SuiteSparse:GraphBLAS ${graphblas}` : 'no GraphBLAS');
const cores = `${availableParallelism()} cores (${cpus()[0].model.trim()})`;
const machine = `${cores}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}, Node ${process.versions.node}; ${peers.join(', ')}.`;
console.log(machine);

for (const name of flags.suites ?? SUITES) {
  const { run } = (await import(`./suites/${name}.ts`)) as { run(setting: Setting): Promise<Findings> };
  const findings = await run({ graphs, edges: flags.edges, limitMs: flags.limitMs, scratch });
  const tables = tablesOf(name, findings);
  for (const [title, text] of Object.entries(tables)) console.log(`\n## ${title}\n\n${text}`);
  if (flags.publish) publish({ ...tables, machine }, findings.plots);
  if (findings.targets?.some(({ isMet }) => !isMet)) process.exitCode = 1;
}
