// Runs a rooted search from every vertex of a vector, in blocks that several threads can take.
import { packAdjacency } from '../graph/adjacency.ts';
import type { Weight } from '../planner/plan.ts';
import { inverse, isNullable, sequence } from '../query/path.ts';
import type { Path, VariableInfo } from '../query/tree.ts';
import { firstEdges } from '../traversal/automaton.ts';
import { strideFor } from '../traversal/blocks.ts';
import { spanOf } from '../traversal/hop.ts';
import { hullOf, overlapOf, type Span, type Vector } from '../traversal/vector.ts';
import type { Execution, KeepGoing } from './execution.ts';
import { ProgramCompiler, type ProgramOptions } from './program.ts';
import type { Address } from './records.ts';
import { packRing } from './ring.ts';
import { WeightGuards, type RootedSearch } from './weight-guards.ts';

/** Plain data, whose arrays are in the graph's heap. */
export interface SearchWork {
  search: RootedSearch;
  variables: VariableInfo[];
  onTerms: boolean;
  now: Date;
  hypernodeOf: Int32Array | null;
  isLarge: boolean;
  known: Map<Weight, Vector>;
  /** The entries of `at` from `first` up to `end` are searched, `blockSize` at a time. */
  at: Vector;
  first: number;
  end: number;
  blockSize: number;
  out: Float64Array | null;
  /** Each block's total; NaN until it is done. */
  sums: Float64Array;
  /** How many blocks have been taken, and whether helpers must stop at once. */
  taken: Int32Array;
}

export interface SearchProgram {
  root: Address;
  start: Address | null;
  gate: Address | null;
  scout: Address | null;
  /** If the search is one cycle, the join that counts it in batches. */
  ring: Address | null;
  /** Whether other threads may help. With a lookup, each would have to build its index again. */
  isShared: boolean;
  known: Map<Weight, Vector>;
}

const BLOCKS = 1024;
const MIN_BLOCK_WORK = 20_000;

/** The rarest label that every match has an edge of at the root. */
function gateOf(
  { core, variable }: RootedSearch,
  { graph }: Execution,
): ReturnType<typeof graph.adjacency> | null {
  const gates = core.flatMap((factor) => {
    if (factor.kind !== 'atom' || factor.path.kind !== 'edge' || factor.path.labels.length !== 1) return [];
    const { labels, backward } = factor.path;
    return [factor.from, factor.to].flatMap((end, i) =>
      end === variable ? [graph.adjacency(labels[0], backward !== (i === 1))] : [],
    );
  });
  return gates.sort((a, b) => a.high - a.low - (b.high - b.low))[0] ?? null;
}

/** The vertices from the first to past the last that a path may start at; null if it may have no edge. */
export function rangeOfStarts({ walker }: Execution, path: Path): Span | null {
  if (isNullable(path, true)) return null;
  return hullOf(firstEdges(path).flatMap((edge) => walker.adjacencies(edge, false).map(spanOf)));
}

/** The same for the root of a search. */
export function rangeOfRoots(execution: Execution, { core, steps, variable }: RootedSearch): Span {
  const [step] = steps
    .flatMap((one) => (one.kind === 'distinct' ? one.steps : [one]))
    .filter(({ kind }) => kind !== 'guard');
  const paths = [
    ...core.flatMap((factor) =>
      factor.kind !== 'atom'
        ? []
        : factor.from === variable
          ? [factor.path]
          : factor.to === variable
            ? [inverse(factor.path)]
            : [],
    ),
    ...(step?.kind === 'expand' ? step.guards : []).flatMap((guard) =>
      guard.kind === 'route' && guard.from === variable
        ? [sequence(guard.route.filter((leg) => leg.kind !== 'weight'))]
        : [],
    ),
  ];
  const ranges = paths.map((path) => rangeOfStarts(execution, path) ?? [0, Infinity]);
  const first = Math.max(0, ...ranges.map(([low]) => low));
  return [first, Math.max(first, Math.min(execution.vectors.length, ...ranges.map(([, high]) => high)))];
}

export function newCompiler(
  execution: Execution,
  isLarge: boolean,
  known?: Map<Weight, Vector>,
): [ProgramCompiler, WeightGuards] {
  const nested = (search: RootedSearch): SearchProgram =>
    compileSearch(execution, search, { isLarge, known: weights.known, isNested: true });
  const weights: WeightGuards = new WeightGuards(execution, nested, isLarge, known);
  return [new ProgramCompiler(execution, weights), weights];
}

export function compileSearch(
  execution: Execution,
  search: RootedSearch,
  {
    isLarge,
    known,
    draws,
    isNested,
  }: { isLarge: boolean; known?: Map<Weight, Vector>; isNested?: boolean } & Pick<ProgramOptions, 'draws'>,
): SearchProgram {
  const [compiler, weights] = newCompiler(execution, isLarge, known);
  const start = compiler.compile(search.steps, null, { stopsEarly: search.isSet, draws });
  const gate = gateOf(search, execution);
  return {
    start,
    root: compiler.slot(search.variable),
    scout: compiler.scout(compiler.slot(search.variable), start),
    gate: gate && packAdjacency(execution.heap, gate),
    ring: isLarge && !draws && !isNested ? packRing(execution, search, weights) : null,
    isShared: !compiler.hasLookup,
    known: weights.known,
  };
}

/** The vertex of a dense vector's first entry. */
function baseOf(vector: Vector): number {
  return vector.ids || !vector.values ? 0 : vector.first;
}

function searchBlock(
  { heap }: Execution,
  { start, root, gate, scout, ring }: SearchProgram,
  work: SearchWork,
  block: number,
): number {
  const first = work.first + block * work.blockSize;
  const end = Math.min(first + work.blockSize, work.end);
  const { ids, values } = work.at;
  if (ring)
    return heap.kernels.joinEach(ring, start, root, ids, values, first, end, work.out, baseOf(work.at));
  return heap.kernels.searchEach(
    start,
    root,
    gate,
    ids,
    values,
    first,
    end,
    work.out,
    baseOf(work.at),
    scout,
  );
}

/** Takes blocks until none is left. Stops early, and says false, when `keepGoing` does. */
export function takeBlocks(
  execution: Execution,
  program: SearchProgram,
  work: SearchWork,
  keepGoing: KeepGoing,
  isKept = (): boolean => true,
): boolean {
  const { sums, taken } = work;
  const stride = strideFor(sums.length);
  const [began, before] = [performance.now(), Atomics.load(taken, 0)];
  for (let turn; (turn = Atomics.add(taken, 0, 1)) < sums.length;) {
    execution.tick();
    const block = ((sums.length >>> 1) + turn * stride) % sums.length;
    const sum = searchBlock(execution, program, work, block);
    if (!isKept()) return false;
    sums[block] = sum;
    const elapsedMs = performance.now() - began;
    const remainingMs = (elapsedMs / (turn + 1 - before)) * (sums.length - turn - 1);
    if (turn + 1 < sums.length && !keepGoing({ totalWork: Infinity, passWork: 1, remainingMs, elapsedMs }))
      return false;
  }
  return true;
}

/** A search from each entry of a vector, which can be stopped and taken up again. */
export class SearchRun {
  readonly work: SearchWork;
  readonly program: SearchProgram;
  readonly #execution: Execution;

  /** With `keepsEach`, `work.out` gets each entry's count, and not only the total. It runs the program of `like`, if given. */
  constructor(execution: Execution, search: RootedSearch, at: Vector, keepsEach: boolean, like?: SearchRun) {
    const { heap, vectors, graph, planner, now } = execution;
    const length = at.values?.length ?? vectors.length;
    const [first, end] = at.ids
      ? [0, length]
      : overlapOf(rangeOfRoots(execution, search), vectors.spanOf(at)).map((vertex) =>
          Math.max(0, vertex - baseOf(at)),
        );
    this.#execution = execution;
    const isLarge =
      like?.work.isLarge ?? (end - first > 16 && (end - first) * (search.cost + 1) > vectors.length / 16);
    this.program = like?.program ?? compileSearch(execution, search, { isLarge });
    // A search that follows edges may meet a hub at any root.
    const isEven = this.program.ring !== null || search.steps.every(({ kind }) => kind === 'guard');
    const leastBlock = Math.min(MIN_BLOCK_WORK / (search.cost + 1), isEven ? Infinity : 16);
    const blockSize = Math.ceil(Math.max(1, (end - first) / BLOCKS, leastBlock));
    this.work = {
      search,
      variables: planner.context.variables,
      onTerms: graph.terms === graph,
      now,
      hypernodeOf: execution.walker.hypernodeOf,
      isLarge,
      known: this.program.known,
      at,
      first,
      end,
      blockSize,
      out: keepsEach ? vectors.zeros(length) : null,
      sums: heap.doubles(Math.ceil((end - first) / blockSize)).fill(NaN),
      taken: heap.zeroed(heap.ints(2)),
    };
  }

  /** What the blocks that are done add up to. */
  get sum(): number {
    return this.work.sums.reduce((total, sum) => total + (sum || 0), 0);
  }

  /** Whether it finished. */
  run(keepGoing: KeepGoing): boolean {
    const { work, program } = this;
    const execution = this.#execution;
    const take = (going: KeepGoing): boolean => takeBlocks(execution, program, work, going);
    if (!(program.isShared ? execution.scheduler.search(work, take, keepGoing) : take(keepGoing)))
      return false;
    // What a helper began and left, or what was in hand when this was stopped before.
    work.sums.forEach(
      (sum, block) => Number.isNaN(sum) && (work.sums[block] = searchBlock(execution, program, work, block)),
    );
    return true;
  }
}
