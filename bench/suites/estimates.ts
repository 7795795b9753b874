// How close SUMMARY comes on drawn patterns, and what a summary costs as its graph grows.
import { GraspError } from '../../dist/errors.js';
import { askSummary } from '../../dist/estimator/count.js';
import { GraphCounter } from '../../dist/executor/counter.js';
import type { Graph } from '../../dist/graph/graph.js';
import { SummaryRunner } from '../../dist/pool/summary-runner.js';
import { bindQuery, readQuery } from '../../dist/query/read-query.js';
import type { Query } from '../../dist/query/tree.js';
import { Budget } from '../../dist/service/budget.js';
import { buildSummary } from '../../dist/summary/build.js';
import type { SummaryData } from '../../dist/summary/data.js';
import { generated, load, type Dataset, type Setting } from '../datasets.ts';
import { qError, quantile } from '../measure.ts';
import { PATTERN_CLASSES, Patterns, type PatternClass } from '../patterns.ts';
import { duration, figure, megabytes, percent, table, type Findings, type Target } from '../report.ts';

const PER_CLASS = 20;
const TURN_MS = 5;
/** The greatest median and 95th percentile of the q-error, and median of upper bound ÷ truth. */
const TARGETS: Record<PatternClass, number[]> = {
  chain: [1.02, 2, 2.5],
  'closure-chain': [1.05, 2, 2.5],
  nested: [1.25, 10],
  anchored: [3],
  distinct: [1.1, 5],
  star: [1.05, 2, 3],
  tree: [1.25, 10],
  'closure-pattern': [1.5],
  cycle: [3],
  optional: [1.25],
};

const treeOf = (text: string, { catalog }: Graph): Query => bindQuery(readQuery(text), text, catalog);

/** Null if it takes too long. */
function truthOf(counter: GraphCounter, query: Query, timeLimitMs: number): number | null {
  try {
    return counter.count(query, { kind: 'EXACT', maxError: 0, maxRows: 1, report: () => {} }, { timeLimitMs })
      .count;
  } catch (error) {
    if (error instanceof GraspError && error.code === 'TIMEOUT') return null;
    throw error;
  }
}

/** A column of the table. A figure that misses its target is bold. */
export async function accuracyOn(dataset: Dataset, limitMs: number): Promise<string[]> {
  const graph = await load(dataset);
  const { summary } = buildSummary(graph);
  const [patterns, counter] = [new Patterns(graph), new GraphCounter(graph)];
  return PATTERN_CLASSES.map((kind) => {
    const results = patterns.draw(kind, PER_CLASS).flatMap((text) => {
      const query = treeOf(text, graph);
      const [truth, answer] = [truthOf(counter, query, limitMs), askSummary(summary, query).answer()];
      if (truth !== null && answer.confidence === 1 && (answer.lower > truth || answer.upper < truth))
        throw new Error(`${text} has ${truth} matches, outside ${answer.lower} to ${answer.upper}.`);
      return truth === null ? [] : [{ truth, answer }];
    });
    if (results.length === 0) return 'none';
    const errors = results.map(({ truth, answer }) => qError(answer.count, truth));
    const uppers = results
      .filter(({ answer }) => !answer.exact)
      .map(({ truth, answer }) => qError(answer.upper, truth));
    const figures = [
      quantile(errors, 0.5),
      quantile(errors, 0.95),
      uppers.length > 0 ? quantile(uppers, 0.5) : 1,
    ];
    return `${figures.map((value, k) => (value > TARGETS[kind][k] ? `**${figure(value)}**` : figure(value))).join(' / ')} (${results.length})`;
  });
}

function bytesIn(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (typeof value === 'string') return value.length;
  return typeof value === 'object' && value !== null
    ? Object.values(value).reduce<number>((sum, part) => sum + bytesIn(part), 0)
    : 8;
}

/** The least of some tries, each planned anew. */
function answerMs(summary: SummaryData, query: Query): number {
  const tries = Array.from({ length: 7 }, () => {
    const began = performance.now();
    askSummary(summary, { ...query }).answer();
    return performance.now() - began;
  });
  return Math.min(...tries);
}

/** The longest that a count or a part of its explanation holds the main thread: the least of some tries, each planned anew. */
async function heldMs(runner: SummaryRunner, summary: SummaryData, query: Query): Promise<number> {
  let least = Infinity;
  for (let tries = 0; tries < 3; tries++) {
    const [fresh, budget] = [{ ...query }, new Budget(Infinity)];
    let longest = 0;
    const held = <T>(work: () => T): T => {
      const began = performance.now();
      const result = work();
      longest = Math.max(longest, performance.now() - began);
      return result;
    };
    const answer = await held(() => runner.run(summary, fresh, { kind: 'count', method: 'SUMMARY' }, budget));
    for (const kind of ['steps', 'shares'] as const)
      await held(() => runner.run(summary, fresh, { kind, answer }, budget));
    least = Math.min(least, longest);
  }
  return least;
}

/** Patterns of up to 40 edges with cycles, as Cypher has them, and groups. */
function heavyQueries(patterns: Patterns): string[] {
  const trees = patterns.draw('tree', PER_CLASS).map((text) => text.replace(/^.* MATCH /, ''));
  return trees.flatMap((tree, index) => {
    const joined = trees.slice(index, index + 1 + (index % 5)).join(', ');
    return [
      `SELECT COUNT(*) MATCH ${joined}`,
      `MATCH ${joined.replaceAll('"', '`')} RETURN count(*)`,
      `SELECT v0.age, COUNT(*) MATCH ${tree} GROUP BY v0.age`,
    ];
  });
}

interface Cost {
  bytes: number;
  share: number;
  times: number[];
  holds: number[];
}

export async function costOn(dataset: Dataset): Promise<Cost> {
  const graph = await load(dataset);
  const { summary } = buildSummary(graph);
  const patterns = new Patterns(graph);
  const queries = PATTERN_CLASSES.flatMap((kind) => patterns.draw(kind, PER_CLASS)).map((text) =>
    treeOf(text, graph),
  );
  const bytes = bytesIn(summary);
  const times = queries.map((query) => answerMs(summary, query));
  const [runner, holds] = [new SummaryRunner(), [] as number[]];
  for (const query of [...queries, ...heavyQueries(patterns).map((text) => treeOf(text, graph))])
    holds.push(await heldMs(runner, summary, query));
  await runner.close();
  return { bytes, share: bytes / bytesIn(graph.data), times, holds };
}

export async function run({ graphs, edges, limitMs }: Setting): Promise<Findings> {
  const columns: string[][] = [];
  for (const dataset of graphs) columns.push(await accuracyOn(dataset, limitMs / 10));
  const rows = PATTERN_CLASSES.map((kind, row) => [kind, ...columns.map((column) => column[row])]);

  const [small, large] = [await generated('social', edges / 10), await generated('social', edges)];
  const [before, after] = [await costOn(small), await costOn(large)];
  const [earlier, later, slowest] = [
    quantile(before.times, 0.5),
    quantile(after.times, 0.5),
    quantile(after.holds, 1),
  ];
  const targets: Target[] = [
    {
      work: `The summary of ${large.name}, as a share of the graph in memory`,
      target: '2%',
      measured: `${percent(after.share, 2)} (${megabytes(after.bytes)})`,
      isMet: after.share <= 0.02,
    },
    {
      work: `The median answer on ${large.name}, beside ${small.name}`,
      target: '2×',
      measured: `${figure(later / earlier)}× (${duration(later)} and ${duration(earlier)})`,
      isMet: later <= 2 * earlier,
    },
    {
      work: `The longest that a count or explanation on ${large.name} holds the event loop`,
      target: duration(TURN_MS),
      measured: duration(slowest),
      isMet: slowest <= TURN_MS,
    },
  ];
  return { targets, tables: { estimates: table(['Patterns', ...graphs.map(({ name }) => name)], rows) } };
}
