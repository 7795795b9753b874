// The GRASP paper's experiments: compression, build time, relative error and time gain, for both heuristics.
import type { Graph } from '../../dist/graph/graph.js';
import { buildSummary } from '../../dist/summary/build.js';
import { load, type Setting } from '../datasets.ts';
import { count, startPool } from '../grasp.ts';
import { mean, qError, repeated } from '../measure.ts';
import { Peer, writePeerData } from '../peers/peer.ts';
import { dotPlot } from '../plot.ts';
import { queryText, step, type Query } from '../queries.ts';
import { duration, percent, table, whole, type Findings } from '../report.ts';
import { Workload } from '../workload.ts';

const PER_CLASS = 8;
const MERGES = ['SOURCE', 'TARGET'] as const;
const ESTIMATORS = [
  'PAPER, source',
  'PAPER, target',
  'SUMMARY, source',
  'SUMMARY, target',
  "DuckDB's planner",
];
/** Past this, the gain is over 99.9% whatever DuckDB would have taken. */
const PEER_LIMIT_MS = 1000;

interface Trial {
  graph: string;
  kind: string;
  /** By estimator. */
  errors: number[];
  gains: number[];
}

function classesOf(graph: Graph): Record<string, Query[]> {
  const workload = new Workload(graph);
  const all = [...graph.catalog.labels.keys()];
  const labels = all.slice(0, PER_CLASS);
  const recursive = [...new Set([...workload.recursive, ...all])].slice(0, PER_CLASS / 2);
  const singles = (some: number[], repeat: '' | '?' | '+' | '*'): Query[] =>
    some.map((label) => ({ steps: [step([label], repeat)] }));
  return {
    l: singles(labels, ''),
    'l?': singles(labels, '?'),
    'l+': singles(recursive, '+'),
    'l*': singles(recursive, '*'),
    'a|b': labels.slice(1).map((label) => ({ steps: [step([label - 1, label])] })),
    'a/b': Array.from({ length: PER_CLASS }, () => workload.chain(2)),
  };
}

export async function run({ graphs, scratch }: Setting): Promise<Findings> {
  const pool = await startPool();
  const trials: Trial[] = [];
  const sizes: string[][] = [];
  for (const dataset of graphs) {
    const graph = await load(dataset);
    const { vertexCount, edgeCount } = graph.catalog;
    const summaries = [];
    for (const merge of MERGES) {
      const {
        value: { summary },
        ms,
      } = await repeated(() => buildSummary(graph, { merge }), 1000);
      const [hypernodes, hyperedges] = [
        summary.hypernodes.vWeights.length,
        summary.hyperedges.weights.length,
      ];
      const compression = [1 - hypernodes / vertexCount, 1 - hyperedges / edgeCount].map((share) =>
        percent(share, 2),
      );
      sizes.push([
        dataset.name,
        merge.toLowerCase(),
        whole(hypernodes),
        whole(hyperedges),
        ...compression,
        duration(ms),
      ]);
      summaries.push(summary);
    }
    const classes = Object.entries(classesOf(graph));
    const duckdb = new Peer(
      'DuckDB',
      writePeerData(
        graph,
        classes.flatMap(([, queries]) => queries),
        scratch,
      ),
    );
    for (const [kind, queries] of classes) {
      for (const query of queries) {
        const text = queryText(query, graph);
        const truth = (await count(pool, graph, text)).count;
        const peer = await duckdb.count(query, PEER_LIMIT_MS);
        if ((peer.value ?? truth) !== truth)
          throw new Error(`${text}: DuckDB counts ${peer.value}, and we count ${truth}.`);
        const runs = [];
        for (const method of ['PAPER', 'SUMMARY'] as const) {
          for (const summary of summaries)
            runs.push(await repeated(() => count(pool, graph, text, method, summary), 5));
        }
        const estimates = [...runs.map(({ value }) => value.count), await duckdb.estimate(query)];
        const errors = estimates.map((estimate) => 1 - 1 / qError(estimate, truth));
        trials.push({
          graph: dataset.name,
          kind,
          errors,
          gains: runs.map(({ ms }) => (peer.ms - ms) / Math.max(peer.ms, ms)),
        });
      }
    }
    await duckdb.close();
    pool.retire(graph);
  }
  await pool.close();

  const means = (by: 'graph' | 'kind', field: 'errors' | 'gains'): [string, number[]][] =>
    [...new Set(trials.map((trial) => trial[by]))].map((name) => {
      const lists = trials.filter((trial) => trial[by] === name).map((trial) => trial[field]);
      return [name, lists[0].map((_, index) => mean(lists.map((list) => list[index])))];
    });
  const rows = (by: 'graph' | 'kind', field: 'errors' | 'gains'): string[][] =>
    means(by, field).map(([name, values]) => [
      by === 'kind' ? `\`${name}\`` : name,
      ...values.map((value) => percent(value)),
    ]);
  const dots = means('graph', 'errors').flatMap(([row, values]) =>
    [0, 1, 2, 4].map((index) => ({ row, series: ESTIMATORS[index], value: values[index] })),
  );
  return {
    tables: {
      compression: table(
        ['Graph', 'Merge', 'Hypernodes', 'Hyperedges', 'Vertices saved', 'Edges saved', 'Build time'],
        sizes,
      ),
      'relative error': table(['Query', ...ESTIMATORS], rows('kind', 'errors')),
      'time gain': table(['Query', ...ESTIMATORS.slice(0, 4)], rows('kind', 'gains')),
    },
    plots: {
      'relative-error': dotPlot(dots, {
        title: "Mean relative error over the paper's query classes",
        ticks: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6],
        isLog: false,
        label: (share) => percent(share, 0),
      }),
    },
  };
}
