// How often a 95% interval holds the true count, on skewed graphs.
import type { Answer } from '../../src/answer/answer.ts';
import { SAMPLED, type Count } from '../../src/answer/count.ts';
import { askSummary } from '../../src/estimator/count.ts';
import { planCount, type Goal } from '../../src/executor/answering.ts';
import { GraphCounter } from '../../src/executor/counter.ts';
import type { Scheduler } from '../../src/executor/execution.ts';
import { Executor } from '../../src/executor/executor.ts';
import { refineDistinct } from '../../src/executor/sampling/distinct.ts';
import { errorOf, type Estimate } from '../../src/executor/sampling/goal.ts';
import { weighRoots } from '../../src/executor/sampling/importance.ts';
import { pairSampler } from '../../src/executor/sampling/pairs.ts';
import { hardLeavesOf } from '../../src/executor/sampling/refine.ts';
import { asSearch, remainderOf } from '../../src/executor/sampling/spine.ts';
import { RandomWalks } from '../../src/executor/sampling/walks.ts';
import { SearchRun } from '../../src/executor/search-blocks.ts';
import type { Graph } from '../../src/graph/graph.ts';
import { bindQuery, readQuery } from '../../src/query/read-query.ts';
import type { Path, Query } from '../../src/query/tree.ts';
import { buildSummary } from '../../src/summary/build.ts';
import { runBlocks } from '../../src/traversal/blocks.ts';
import { seededRandom } from '../../src/traversal/random.ts';
import { ONES, Vectors } from '../../src/traversal/vector.ts';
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

const VERTICES = 20_000;
/** A build draws from a fixed seed, so each of its trials needs a new graph, and these are smaller. */
const BUILD_VERTICES = 4000;
const PATTERN_VERTICES = 2000;
const TRIALS = 200;
const TARGET = 0.93;
const OUTRIGHT_ERROR = 0.2;

const cycle = (length: number): string => `(a)${Array(length).fill('-[:link]-').join('()')}(a)`;
const TRIANGLE = '(a)-[:link]-(b)-[:link]-(c)-[:link]-(a)';
/** Each with a few words for the table. They run on the graph with hubs, where a few starts hold most matches. */
const PATTERNS = {
  'A cycle of three': `SELECT COUNT(*) MATCH ${cycle(3)}`,
  'A cycle of four': `SELECT COUNT(*) MATCH ${cycle(4)}`,
  'A clique of four, over one or two edges':
    'SELECT COUNT(*) MATCH (a)-[:link]-(b)-[:link]-(c)-[:link]-(a), (d)-[:link]-(a), (d)-[:link]-(b), (d)-/:link{1,2}/-(c)',
  'DISTINCT pairs': 'SELECT COUNT(DISTINCT a, c) MATCH (a)-[:link]->()<-[:link]-(c)',
  Negation: 'MATCH (a)-[:link]->()-[:link]->(c) WHERE NOT (a)-[:link]->(c) RETURN count(*)',
  Trails: 'MATCH (a)-[:link*3]-(b)-[:link]-(a) RETURN count(*)',
};
/** The first row's last column is judged. */
const TABLES = {
  SUM: `SELECT SUM(length(id(b))) MATCH ${TRIANGLE}`,
  AVG: `SELECT AVG(length(id(b))) MATCH ${TRIANGLE}`,
  'A group': `SELECT length(id(b)) = 2 AS isEarly, COUNT(*) MATCH ${TRIANGLE} GROUP BY isEarly ORDER BY isEarly DESC`,
};
/** A table is judged at this report, which is soon after it first has an interval. */
const REPLICATES = 10;

const ENDLESS = { totalWork: Infinity, passWork: 1, remainingMs: Infinity, elapsedMs: Infinity };
const SEEN = new Error('Enough replicates.');

const goal = (kind: Goal['kind'], maxError: number): Goal => ({
  kind,
  maxError,
  maxRows: 10,
  report: () => {},
});
const treeOf = (text: string, { catalog }: Graph): Query => bindQuery(readQuery(text), text, catalog);

function exactly(graph: Graph, query: string): Answer {
  return new GraphCounter(graph).count(treeOf(query, graph), goal('EXACT', 0), { timeLimitMs: Infinity });
}

const truthOf = (graph: Graph, query: string): number => exactly(graph, query).count;

/** Says that exact closures, and so many exact searches, would never end. */
function refusing({ heap }: Graph, searches: number): Scheduler {
  return {
    closure: (work, out, keepGoing) => keepGoing(ENDLESS) && runBlocks(heap, work, out, () => true),
    search: (_, takeBlocks, keepGoing) => (searches-- <= 0 || keepGoing(ENDLESS)) && takeBlocks(() => true),
  };
}

function rowOf(shape: string, query: string, { catalog }: Graph, attempts: Trial[]): CoverageRow {
  const trials = attempts.filter(({ answer }) => answer.confidence < 1);
  const errors = trials.map(({ answer, truth }) => Math.abs(answer.count / truth - 1)).sort((a, b) => a - b);
  console.error(`${shape}, ${query}: ${trials.length} trials`);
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

/** `SAMPLE` with a new seed each trial. It is told that exact work would never end, so that it has to sample. */
function sampledWhenAsked(
  shape: ShapeName,
  size: number,
  query: string,
  maxError: number,
  trials: number,
  name = `\`${query}\``,
): CoverageRow {
  const graph = shapedGraph(shape, size, 1);
  const [counter, tree, truth] = [new GraphCounter(graph), treeOf(query, graph), truthOf(graph, query)];
  const attempts = Array.from({ length: trials }, (_, seed) => {
    const options = {
      timeLimitMs: 60_000,
      seed,
      scheduler: refusing(graph, Infinity),
      planning: { subtracts: false, condensesAll: true },
    };
    return { answer: counter.count(tree, goal('SAMPLE', maxError), options), truth };
  });
  return rowOf(shape, name, graph, attempts);
}

function sampledTable(name: string, query: string, trials: number): CoverageRow {
  const graph = shapedGraph('hubs', PATTERN_VERTICES, 1);
  const [counter, tree] = [new GraphCounter(graph), treeOf(query, graph)];
  const truth = Number(exactly(graph, query).table?.rows[0].values.at(-1));
  const attempts = Array.from({ length: trials }, (_, seed): Trial => {
    const rows: NonNullable<Answer['table']>['rows'] = [];
    const report = ({ table: found }: Answer): void => {
      if (found?.rows.length && rows.push(found.rows[0]) === REPLICATES) throw SEEN;
    };
    try {
      counter.count(
        tree,
        { ...goal('SAMPLE', 0), report },
        { timeLimitMs: 60_000, seed, scheduler: refusing(graph, 1) },
      );
    } catch (error) {
      if (error !== SEEN) throw error;
    }
    const { values, lower, upper, confidence } = rows[rows.length - 1];
    const answer = {
      count: Number(values.at(-1)),
      lower: lower.at(-1) ?? -Infinity,
      upper: upper.at(-1) ?? Infinity,
      confidence,
      exact: false,
    };
    return { answer, truth };
  });
  return rowOf('hubs', name, graph, attempts);
}

/** A sampler that only a large graph would come to, called outright. Each trial is judged at its first interval within a fifth. */
function sampledOutright(
  name: string,
  shape: ShapeName,
  size: number,
  text: string,
  trials: number,
  start: (execution: Executor, query: Query) => Iterator<Estimate | null>,
): CoverageRow {
  const graph = shapedGraph(shape, size, 1);
  const [query, truth, vectors] = [treeOf(text, graph), truthOf(graph, text), new Vectors(graph)];
  const attempts = Array.from({ length: trials }, (_, seed): Trial =>
    graph.heap.scope(() => {
      const execution = new Executor(graph, {
        vectors,
        variables: query.variables,
        random: seededRandom(seed),
        deadline: Infinity,
        planning: { subtracts: false },
      });
      let last: Estimate = { estimate: 0, lower: 0, upper: Infinity, confidence: 1 };
      for (
        let samples = start(execution, query), next;
        errorOf(last) > OUTRIGHT_ERROR && !(next = samples.next()).done;
      )
        last = next.value ?? last;
      return { answer: { ...last, count: last.estimate, exact: false }, truth };
    }),
  );
  return rowOf(shape, name, graph, attempts);
}

function* byWalks(execution: Executor, query: Query): Generator<Estimate | null> {
  const [{ weight, variable }] = hardLeavesOf(planCount(execution, query).total);
  const { start, rest, variable: root } = remainderOf(execution, weight, variable);
  const whole = new SearchRun(execution, asSearch(rest, root), start, false);
  const walks = new RandomWalks(
    execution,
    whole,
    weighRoots(execution, whole.work.search, start, whole.program.known),
  );
  for (;;) {
    walks.advance(0.3);
    const { interval } = walks.estimate();
    yield interval && { ...interval, confidence: SAMPLED };
  }
}

function* byPairs(execution: Executor): Generator<Estimate | null> {
  const link: Path = { kind: 'edge', labels: [0], backward: false, filter: null };
  const sample = pairSampler(execution, [ONES, { kind: 'repeat', path: link, min: 1, max: Infinity }, ONES]);
  for (;;) yield sample(0.3);
}

/** `SUMMARY`, from summaries built with no budget for closures. Its trials take the shapes in turn. */
function sampledWhenBuilt(queries: string[], trials: number): CoverageRow[] {
  const graphFor = (seed: number): Graph =>
    shapedGraph(SHAPE_NAMES[seed % SHAPE_NAMES.length], BUILD_VERTICES, seed);
  const attempts = Array.from({ length: trials }, (_, seed) => {
    const graph = graphFor(seed);
    const { summary } = buildSummary(graph, { closureBudget: 0 });
    return queries.map((query) => ({
      answer: askSummary(summary, treeOf(query, graph)).answer(),
      truth: truthOf(graph, query),
    }));
  });
  return queries.map((query, index) =>
    rowOf(
      'all four, sampled at build time',
      `\`${query}\``,
      graphFor(0),
      attempts.map((each) => each[index]),
    ),
  );
}

/** One row for each shape and query, each from `trials` attempts. */
function coverage(trials: number): CoverageRow[] {
  return [
    ...SHAPE_NAMES.map((shape) => sampledWhenAsked(shape, VERTICES, 'link+', 0.01, trials)),
    sampledWhenAsked('tree', VERTICES, '^tag/link+/^link+/tag', 0.02, trials),
    ...Object.entries(PATTERNS).map(([name, query]) =>
      sampledWhenAsked('hubs', PATTERN_VERTICES, query, 0.2, trials, name),
    ),
    sampledOutright(
      'A cycle of four, by random walks',
      'hubs',
      PATTERN_VERTICES,
      PATTERNS['A cycle of four'],
      trials,
      byWalks,
    ),
    sampledOutright('`link+`, by pairs', 'giant component', PATTERN_VERTICES, 'link+', trials, byPairs),
    sampledOutright(
      'DISTINCT values',
      'hubs',
      PATTERN_VERTICES,
      'SELECT DISTINCT substring(id(a) FROM 2), length(id(b)) MATCH (a)-[:link]-(b)',
      trials,
      (execution, { select }) => refineDistinct(execution, select),
    ),
    ...Object.entries(TABLES).map(([name, query]) => sampledTable(name, query, trials)),
    ...sampledWhenBuilt(['link+', 'tag/link+'], trials),
  ];
}

export function run(): Findings {
  const rows = coverage(TRIALS);
  const worst = Math.min(...rows.map(({ held, trials }) => held / trials || 0));
  const total = whole(rows.reduce((sum, { trials }) => sum + trials, 0));
  const cells = rows.map(({ shape, query, edges, trials, held, medianRelativeError }) => [
    shape,
    query,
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
