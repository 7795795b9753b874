// How often a 95% interval holds the true count, on skewed graphs.
import type { Count } from '../../src/count/answer.ts';
import { GraphCounter } from '../../src/count/graph/counter.ts';
import type { Goal } from '../../src/count/graph/goal.ts';
import type { Crew } from '../../src/count/graph/session.ts';
import { askSummary } from '../../src/count/summary/count.ts';
import type { Graph } from '../../src/graph/graph.ts';
import { planQuery } from '../../src/query/plan-query.ts';
import { buildSummary } from '../../src/summary/build.ts';
import { runBlocks } from '../../src/traversal/blocks.ts';
import { percent, table, whole, type Findings } from '../report.ts';
import { SHAPE_NAMES, shapedGraph, type ShapeName } from '../shapes.ts';

interface CoverageRow {
  shape: string;
  query: string;
  vertices: number;
  edges: number;
  /** Answers with a 95% interval. One that is exact, or has guaranteed bounds, is no trial. */
  trials: number;
  /** The trials whose interval held the true count. */
  held: number;
  medianRelativeError: number;
}

interface Trial {
  answer: Count;
  truth: number;
}

const VERTICES = 50_000;
/** A build draws from a fixed seed, so each of its trials needs a new graph, and these are smaller. */
const BUILD_VERTICES = 8000;
const CLOSED_CHAIN = 'SELECT COUNT(*) MATCH (x)-[:link]-()-[:link]-()-[:link]-()-[:link]-(x)';
const TRIALS = 250;
const TARGET = 0.93;

const goal = (kind: Goal['kind'], maxError: number): Goal => ({ kind, maxError, report: () => {} });

function truthOf(graph: Graph, query: string): number {
  const plan = planQuery(query, graph.catalog);
  return new GraphCounter(graph).count(plan, goal('EXACT', 0), { timeLimitMs: Infinity }).count;
}

function rowOf(shape: string, query: string, { catalog }: Graph, attempts: Trial[]): CoverageRow {
  const trials = attempts.filter(({ answer }) => answer.confidence < 1);
  const errors = trials.map(({ answer, truth }) => Math.abs(answer.count / truth - 1)).sort((a, b) => a - b);
  return {
    shape,
    query,
    vertices: catalog.vertexCount,
    edges: catalog.edgeCount,
    trials: trials.length,
    held: trials.filter(({ answer, truth }) => answer.lower <= truth && truth <= answer.upper).length,
    medianRelativeError: errors[errors.length >> 1] ?? NaN,
  };
}

/** `SAMPLE` with a new seed each trial. It is told that an exact closure would never end, so that it has to sample. */
function sampledWhenAsked(shape: ShapeName, query: string, maxError: number, trials: number): CoverageRow {
  const graph = shapedGraph(shape, VERTICES, 1);
  const [counter, plan, truth] = [
    new GraphCounter(graph),
    planQuery(query, graph.catalog),
    truthOf(graph, query),
  ];
  const endless = { totalWork: Infinity, passWork: 1, remainingMs: Infinity, elapsedMs: 0 };
  const crew: Crew = (work, out, goOn) => goOn(endless) && runBlocks(graph.heap, work, out, () => true);
  const attempts = Array.from({ length: trials }, (_, seed) => ({
    answer: counter.count(plan, goal('SAMPLE', maxError), { timeLimitMs: 60_000, seed, crew }),
    truth,
  }));
  return rowOf(shape, query, graph, attempts);
}

/** `SUMMARY`, from summaries built with no budget for closures. Its trials take the shapes in turn. */
function sampledWhenBuilt(queries: string[], trials: number): CoverageRow[] {
  const graphFor = (seed: number): Graph =>
    shapedGraph(SHAPE_NAMES[seed % SHAPE_NAMES.length], BUILD_VERTICES, seed);
  const attempts = Array.from({ length: trials }, (_, seed) => {
    const graph = graphFor(seed);
    const { summary } = buildSummary(graph, { closureBudget: 0 });
    return queries.map((query) => ({
      answer: askSummary(summary, planQuery(query, graph.catalog)).answer(),
      truth: truthOf(graph, query),
    }));
  });
  return queries.map((query, index) =>
    rowOf(
      'all four, sampled at build time',
      query,
      graphFor(0),
      attempts.map((each) => each[index]),
    ),
  );
}

/** One row for each shape and query, each from `trials` attempts. */
function coverage(trials: number): CoverageRow[] {
  return [
    ...SHAPE_NAMES.map((shape) => sampledWhenAsked(shape, 'link+', 0.01, trials)),
    sampledWhenAsked('tree', '^tag/link+/^link+/tag', 0.02, trials),
    sampledWhenAsked('deep DAG', CLOSED_CHAIN, 0.2, trials),
    ...sampledWhenBuilt(['link+', 'tag/link+'], trials),
  ];
}

export function run(): Findings {
  const rows = coverage(TRIALS);
  const worst = Math.min(...rows.map(({ held, trials }) => held / trials));
  const total = whole(rows.reduce((sum, { trials }) => sum + trials, 0));
  const cells = rows.map(({ shape, query, edges, trials, held, medianRelativeError }) => [
    shape,
    `\`${query.replace('SELECT COUNT(*) MATCH ', '')}\``,
    whole(edges),
    trials,
    percent(held / trials),
    percent(medianRelativeError, 2),
  ]);
  const work = `95% intervals that hold, in the worst row, of ${total} trials in all`;
  return {
    targets: [{ work, target: 'at least 93%', measured: percent(worst), isMet: worst >= TARGET }],
    tables: { coverage: table(['Shape', 'Query', 'Edges', 'Trials', 'Held', 'Median error'], cells) },
  };
}
