// Ties the parts of the executor together for one query.
import { GraspError } from '../errors.ts';
import type { Graph } from '../graph/graph.ts';
import type { Heap } from '../kernels/heap.ts';
import { planContext, type PlanContext } from '../planner/context.ts';
import type { TableFactor } from '../planner/factor.ts';
import { Planner } from '../planner/fold.ts';
import { lower } from '../planner/lower.ts';
import type { Weight } from '../planner/plan.ts';
import { edgesOf } from '../planner/rewrites/walks.ts';
import { readsIn } from '../planner/variables.ts';
import { holdsNode } from '../query/search-tree.ts';
import type { Condition, Expression, Path, Select, Variable, VariableInfo } from '../query/tree.ts';
import { runBlocks } from '../traversal/blocks.ts';
import { ANSWER, type Mask } from '../traversal/filter-program.ts';
import type { Random } from '../traversal/random.ts';
import { takeSweep } from '../traversal/sweep.ts';
import { ONES, type Vector, type Vectors } from '../traversal/vector.ts';
import { Walker } from '../traversal/walker.ts';
import type { Value } from '../values/value.ts';
import { dagWalksOf } from './dag-walks.ts';
import { compileExpression, Row, type Evaluator } from './evaluate.ts';
import { TooSlow, type Execution, type Scheduler, type WeightedRow } from './execution.ts';
import { prepareScan } from './scan.ts';
import { prepareSelect } from './select.ts';
import { Weigher } from './weights.ts';

export interface ExecutorOptions {
  vectors: Vectors;
  variables: VariableInfo[];
  random: Random;
  deadline: number;
  now?: Date;
  scheduler?: Scheduler;
  /** Each vertex's hypernode, for a condition on regions. */
  hypernodeOf?: Int32Array | null;
  planning?: Partial<PlanContext>;
}

/** Which sets of labels have no cycle. A graph never changes, so this is worked out once. */
const acyclic = new WeakMap<Graph, Map<string, boolean>>();

export class Executor implements Execution {
  readonly graph: Graph;
  readonly heap: Heap;
  readonly walker: Walker;
  readonly vectors: Vectors;
  readonly planner: Planner;
  readonly random: Random;
  readonly scheduler: Scheduler;
  readonly now: Date;
  readonly warnings = new Set<string>();
  #deadline: number;
  readonly #handlers: ((weight: number) => number)[] = [];
  readonly #tables = new Map<TableFactor['source'], WeightedRow[]>();
  readonly #masks = new Map<Condition, Mask>();

  constructor(graph: Graph, options: ExecutorOptions) {
    const { heap } = graph;
    this.graph = graph;
    this.heap = heap;
    this.vectors = options.vectors;
    this.walker = new Walker(graph, options.vectors, options.hypernodeOf, this.#masks);
    this.random = options.random;
    this.now = options.now ?? new Date();
    this.#deadline = options.deadline;
    const isAcyclic = (step: Path): boolean => this.#isAcyclic(step);
    this.planner = new Planner(
      planContext(graph.catalog, options.variables, {
        target: 'graph',
        isAcyclic,
        tick: this.tick,
        ...options.planning,
      }),
    );
    this.scheduler = options.scheduler ?? {
      closure: (work, out, keepGoing) => runBlocks(heap, work, out, keepGoing),
      search: (_, takeBlocks, keepGoing) => takeBlocks(keepGoing),
    };
    this.walker.condensesAll = options.planning?.condensesAll ?? false;
    const { sweep: share, threads = 1 } = this.scheduler;
    this.walker.threads = threads;
    if (share) this.walker.runSweep = (sweep) => share(sweep, (goOn) => takeSweep(this.vectors, sweep, goOn));
    heap.onStep = (code, weight) => this.#handlers[code](weight);
  }

  get remainingMs(): number {
    return this.#deadline - performance.now();
  }

  readonly tick = (): void => this.heap.onTick();

  readonly warn = (warning: string): void => void this.warnings.add(warning);

  /** Looks up the keys of a tree or a plan, and readies its `holds` conditions, ahead of any scope that ends sooner. */
  prepare(node: unknown, labels: number[] | null = null): void {
    if (typeof node !== 'object' || node === null || ArrayBuffer.isView(node)) return;
    if (Array.isArray(node)) {
      for (const child of node) this.prepare(child, labels);
      return;
    }
    const part = node as Condition | Path | Expression;
    if (part.kind === 'keys') this.walker.verticesWith(part);
    else if (part.kind === 'edge') this.prepare(part.filter, part.labels);
    else if (part.kind !== 'constant' && part.kind !== 'types' && !('ranges' in part))
      for (const field in node) this.prepare((node as Record<string, unknown>)[field], labels);
    if (part.kind === 'holds') this.#mask(part, labels);
  }

  scope<T>(work: () => T): T {
    const { length } = this.#handlers;
    try {
      return this.heap.scope(work);
    } finally {
      this.#handlers.length = length;
    }
  }

  within<T>(ms: number, work: () => T): T | null {
    const { heap } = this;
    const [{ onTick }, deadline] = [heap, this.#deadline];
    const end = (this.#deadline = Math.min(deadline, performance.now() + ms));
    // An error takes longer to make than a small count does, so it is made only when it is due.
    let late: TooSlow | undefined;
    heap.onTick = () => {
      onTick();
      if (performance.now() > end) throw (late ??= new TooSlow());
    };
    try {
      return work();
    } catch (error) {
      if (!late || error !== late) throw error;
      return null;
    } finally {
      [heap.onTick, this.#deadline] = [onTick, deadline];
    }
  }

  newRow(): Row {
    const { variables } = this.planner.context;
    return new Row(variables, this.heap.ints(variables.length + 1));
  }

  hostCode(handler: (weight: number) => number): number {
    return this.#handlers.push(handler) - 1;
  }

  compile(expression: Expression, row: Row, bound: Variable[]): Evaluator {
    const { graph, now, tick, warn, walker, heap } = this;
    const outerOf = (node: object, items: Variable[]): Variable[] =>
      readsIn(node, new Set([...bound, ...items]));
    return compileExpression(expression, {
      graph,
      now,
      tick,
      warn,
      row,
      tester: (sort, condition) => {
        const program = walker.compile(sort === 'edge' ? 'edge' : 'test', condition);
        return (id) => heap.kernels.passesTest(program, id) !== 0;
      },
      exists: (pattern, items) => {
        const reads = outerOf(pattern, items);
        const factors = lower(pattern, new Set(reads), this.planner.context);
        const scan = prepareScan(
          this,
          { factors, needed: [], isSet: true },
          reads.length > 0 ? { row, reads } : null,
        );
        let isFound: boolean | undefined;
        return () => {
          if (reads.length > 0 || isFound === undefined) {
            // Nothing is remembered of a scan that ran out of time.
            let hasMatch = false;
            scan.run(() => (hasMatch = true));
            isFound = hasMatch;
          }
          return isFound;
        };
      },
      scalar: (whole, items) => {
        const reads = outerOf(whole, items);
        const select = { ...whole, limit: Math.min(whole.limit, 2) };
        const rowsOf = reads.length > 0 ? this.correlated(select, row, reads) : () => this.tableOf(select);
        return () => onlyValueOf(rowsOf());
      },
    });
  }

  weigh(weight: Weight, at: Vector): Vector {
    return new Weigher(this).apply(weight, at);
  }

  tableOf(source: TableFactor['source']): WeightedRow[] {
    let rows = this.#tables.get(source);
    if (rows) return rows;
    rows = this.scope(() => {
      if (!Array.isArray(source)) return prepareSelect(this, source, null)();
      const row = this.newRow();
      return source.map((cells) => ({
        values: cells.map((cell) => this.compile(cell, row, [])()),
        weight: 1,
      }));
    });
    this.#tables.set(source, rows);
    return rows;
  }

  correlated(select: Select, row: Row, reads: Variable[]): () => WeightedRow[] {
    return prepareSelect(this, select, { row, reads });
  }

  #mask(condition: Condition & { kind: 'holds' }, labels: number[] | null): void {
    const { expression, element, ends } = condition;
    const { catalog, data } = this.graph;
    const isEdge = this.planner.context.variables[element].sort === 'edge';
    const size = isEdge ? catalog.edgeCount : catalog.vertexCount;
    const answers = this.#masks.get(condition)?.answers ?? this.heap.bytes(size);
    const ranges =
      isEdge && labels
        ? labels.map((label) => [data.labelOffsets[label], data.labelOffsets[label + 1]])
        : [[0, size]];
    const row = this.newRow();
    const holds = this.compile(expression, row, [element, ...(ends ?? [])]);
    const answerAt = (id: number): number => {
      row.ids[element] = id;
      if (ends) [row.ids[ends[0]], row.ids[ends[1]]] = [data.sources[id], data.targets[id]];
      return holds() === true ? ANSWER.yes : ANSWER.no;
    };
    this.#masks.set(condition, { answers, code: this.hostCode(answerAt) });
    // A subquery would use the vectors that the kernel which asked is in the middle of, so it is answered beforehand.
    const isAsked = !holdsNode(expression, ({ kind }) => kind === 'exists' || kind === 'scalar');
    for (const [low, high] of ranges) {
      if (isAsked) this.heap.zeroed(answers.subarray(low, high));
      else
        for (let id = low; id < high; id++) {
          if (id % 1024 === 0) this.tick();
          answers[id] = answerAt(id);
        }
    }
  }

  #isAcyclic(step: Path): boolean {
    const edges = edgesOf(step).map((edge) => ({ ...edge, filter: null }));
    const key = JSON.stringify(edges);
    const known = acyclic.get(this.graph) ?? new Map<string, boolean>();
    const isAcyclic =
      known.get(key) ??
      this.scope(() => dagWalksOf(this.walker, { kind: 'choice', parts: edges }, ONES).isAcyclic);
    if (known.size < 1000) acyclic.set(this.graph, known.set(key, isAcyclic));
    return isAcyclic;
  }
}

function onlyValueOf(rows: WeightedRow[]): Value {
  if (rows.length === 0) return null;
  if (rows.length === 1 && rows[0].weight === 1) return rows[0].values[0];
  throw new GraspError('BAD_ARGUMENT', 'A subquery that stands for one value has more than one row.', {
    suggestion: 'Aggregate its rows, or add LIMIT 1.',
  });
}
