// How often a 95% interval holds the true count, on skewed graphs. Run it with `npx tsx bench/coverage.ts [TRIALS]`.
import { pathToFileURL } from 'node:url';
import type { Count } from '../src/count/answer.ts';
import { GraphCounter } from '../src/count/graph/counter.ts';
import type { Goal } from '../src/count/graph/goal.ts';
import type { Crew } from '../src/count/graph/session.ts';
import { askSummary } from '../src/count/summary/count.ts';
import type { Graph } from '../src/graph/graph.ts';
import { planQuery } from '../src/query/plan-query.ts';
import { buildSummary } from '../src/summary/build.ts';
import { runBlocks } from '../src/traversal/blocks.ts';
import { SHAPE_NAMES, shapedGraph, type ShapeName } from './shapes.ts';

export interface CoverageRow {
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
export function coverage(trials: number): CoverageRow[] {
  return [
    ...SHAPE_NAMES.map((shape) => sampledWhenAsked(shape, 'link+', 0.01, trials)),
    sampledWhenAsked('tree', '^tag/link+/^link+/tag', 0.02, trials),
    sampledWhenAsked('deep DAG', CLOSED_CHAIN, 0.2, trials),
    ...sampledWhenBuilt(['link+', 'tag/link+'], trials),
  ];
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const rows = coverage(Number(process.argv[2] ?? 250));
  const percent = (share: number, digits: number): string => `${(100 * share).toFixed(digits)}%`;
  console.table(
    rows.map(({ medianRelativeError, ...row }) => ({
      ...row,
      coverage: percent(row.held / row.trials, 1),
      'median error': percent(medianRelativeError, 3),
    })),
  );
  if (!rows.every(({ held, trials }) => held / trials >= TARGET)) process.exitCode = 1;
}
