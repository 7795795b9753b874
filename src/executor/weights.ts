// Works out the weights and totals of a plan as vectors, without listing a match. A fixed vertex is worked outwards
// from, and a few vertices go out and come back, so that either costs only what it touches.
import { costliestHopOf, isAnchored, sizeOfPath, sizeOfWeight } from '../planner/cost.ts';
import type { Clamp } from '../planner/factor.ts';
import { partsOfWeight, type Total, type Weight } from '../planner/plan.ts';
import { hasRepeat, inverse, partsOf } from '../query/path.ts';
import type { Repeat } from '../query/tree.ts';
import { Closure, type Crossing } from '../traversal/closure.ts';
import { edgesFrom, hopBetween } from '../traversal/hop.ts';
import { reachable, seedsOf } from '../traversal/product.ts';
import { LazyClosure } from '../traversal/lazy-closure.ts';
import {
  ONES,
  overlapOf,
  withValues,
  type DenseVector,
  type Span,
  type Vector,
} from '../traversal/vector.ts';
import type { Leap } from '../traversal/walker.ts';
import { isElement } from '../values/value.ts';
import { dagWalksOf } from './dag-walks.ts';
import { TooSlow, type Execution, type KeepGoing } from './execution.ts';
import { DO, packSet, packStep } from './records.ts';
import { newCompiler, rangeOfRoots, rangeOfStarts, SearchRun } from './search-blocks.ts';
import { Traversal } from './traversal.ts';

type Branch = Weight & { kind: 'branch' };

/** Thrown where a difference of numbers past 2^53 would have to be trusted. The query is then planned with none. */
export class Rounded extends Error {}

/** Once more of a path's ends than this are reached, going out and back costs more than a pass over the edges. */
const SPARSE_SHARE = 1 / 16;
const FEW_EDGES = 1000;
/** A longer chain gains little from being met at one hop, and is walked with one vector at a time. */
const MAX_MET_HOPS = 6;

export function holds(weight: Weight, isWanted: (part: Weight) => boolean): boolean {
  if (isWanted(weight)) return true;
  if (weight.kind === 'product') return weight.parts.some((part) => holds(part, isWanted));
  if (weight.kind === 'sum') return weight.terms.some(({ of }) => holds(of, isWanted));
  if (weight.kind === 'clamp') return holds(weight.of, isWanted);
  return (weight.kind === 'branch' || weight.kind === 'walks') && holds(weight.weight, isWanted);
}

export const hasClosure = (weight: Weight): boolean =>
  holds(weight, (part) => part.kind === 'branch' && hasRepeat(part.path));
export const hasSearch = (weight: Weight): boolean => holds(weight, ({ kind }) => kind === 'search');

export function clamped(count: number, clamp: Clamp): number {
  return clamp === 'optional' ? Math.max(count, 1) : Number((count !== 0) === (clamp === 'exists'));
}

export interface WeigherOptions {
  /** How closures are crossed. With `support`, only which entries are zero comes out right. The default is exactly. */
  crossing?: Crossing | 'support';
  /** Asked now and then during exact work. If it says no, `TooSlow` is thrown. */
  keepGoing?: KeepGoing;
}

/** What it returns is new, or `ONES`, or the vector given. */
export class Weigher {
  readonly #execution: Execution;
  readonly #options: WeigherOptions;
  readonly #crossing: Crossing;
  readonly #keepGoing: KeepGoing;

  constructor(execution: Execution, options: WeigherOptions = {}) {
    const { crossing, keepGoing = () => true } = options;
    const run: (Crossing & { kind: 'exact' })['run'] = (work, out) => {
      if (!execution.scheduler.closure(work, out, keepGoing)) throw new TooSlow();
    };
    this.#execution = execution;
    this.#options = options;
    this.#keepGoing = keepGoing;
    this.#crossing = crossing === 'support' ? { kind: 'lower' } : (crossing ?? { kind: 'exact', run });
  }

  /** Any number from `enough` up will do for a count that is at least that. */
  count(total: Total, enough = Infinity): number {
    const execution = this.#execution;
    switch (total.kind) {
      case 'product':
        return total.parts.reduce((product, part) => (product && this.count(part, enough) * product) || 0, 1);
      case 'sum': {
        const isSigned = total.terms.some(({ sign }) => sign < 0);
        let sum = 0;
        for (const { sign, of } of total.terms) {
          const count = isSigned ? this.#exact().count(of) : sum < enough ? this.count(of, enough - sum) : 0;
          if (isSigned && count > Number.MAX_SAFE_INTEGER) throw new Rounded();
          sum += sign * count;
        }
        return sum;
      }
      case 'clamp':
        return clamped(
          total.clamp === 'optional'
            ? this.count(total.of, enough)
            : this.#with({ crossing: 'support' }).count(total.of, 1),
          total.clamp,
        );
      case 'vertices':
        return execution.scope(() => this.total(total.weight, ONES, enough));
      case 'search':
        return execution.scope(() => {
          const [compiler] = newCompiler(execution, false);
          return execution.heap.kernels.resume(
            compiler.compile(total.steps, null, { stopsEarly: total.isSet }),
            1,
          );
        });
    }
  }

  /** The sum of `at` times the weight. The costliest branch is walked forward, as far as the hop where it is met. */
  total(weight: Weight, at: Vector, enough = Infinity): number {
    const { vectors, walker } = this.#execution;
    const parts = this.ordered(weight, at);
    const start = this.#confined(parts, at);
    const last = parts.pop();
    const vector = this.applyAll(parts, start);
    this.#release(start, at, vector);
    if (!last || vector.ids?.length === 0) return vectors.sum(vector);
    if (last.kind === 'search' && last.isRooted) {
      const search = new SearchRun(this.#execution, last, vector, false);
      const isDone = search.run(
        (forecast) => (enough === Infinity || search.sum < enough) && this.#keepGoing(forecast),
      );
      if (!isDone && search.sum < enough) throw new TooSlow();
      return search.sum;
    }
    if (last.kind !== 'branch' || this.#isWorkedUpwards(last, vector))
      return vectors.sum(this.apply(last, vector));
    const [path, leap] = [partsOf(last.path), this.#leap()];
    if (path.length > 2 && path.length <= MAX_MET_HOPS && path.every(({ kind }) => kind === 'edge')) {
      const hops = path.reduceRight((far: Weight, hop) => ({ ...last, path: hop, weight: far }), last.weight);
      return this.total(hops, vector, enough);
    }
    if (partsOfWeight(last.weight).length === 0) {
      const repeat = path.at(-1);
      if (repeat?.kind !== 'repeat' || this.#options.crossing === 'support')
        return walker.total(path, vector, leap);
      const before = walker.walk(path.slice(0, -1), vector, false, leap);
      return new LazyClosure(walker, repeat, before).total(before, this.#crossing);
    }
    const met = vector.values && !vector.ids ? this.#meet(vector, last) : null;
    if (met !== null) return met;
    const next = walker.walk(path, vector, false, leap);
    this.#release(vector, at, next);
    return this.total(last.weight, next, enough);
  }

  /** `at` times the weight, entry by entry. */
  apply(weight: Weight, at: Vector): Vector {
    const { vectors, walker, heap } = this.#execution;
    if (at.ids?.length === 0) return at;
    this.#execution.tick();
    switch (weight.kind) {
      case 'product': {
        const parts = this.ordered(weight, at);
        const start = this.#confined(parts, at);
        const product = this.applyAll(parts, start);
        this.#release(start, at, product);
        return product;
      }
      case 'sum':
        return this.#sum(weight, at);
      case 'clamp': {
        const inner = weight.clamp === 'optional' ? this : this.#with({ crossing: 'support' });
        const where = vectors.indicator(at);
        const counts = inner.apply(weight.of, where);
        const result = vectors.multiply(
          weight.clamp === 'exists'
            ? vectors.indicator(counts)
            : vectors.clamp(counts, where, weight.clamp === 'optional'),
          at,
        );
        this.#release(counts, where, result);
        return result;
      }
      case 'test':
        return walker.walk([{ kind: 'test', filter: weight.condition }], at, false, this.#leap());
      case 'among':
        return vectors.multiply(
          {
            ids: heap.adopt(weight.vertices),
            values: weight.values ? heap.adopt(weight.values) : vectors.filled(weight.vertices.length, 1),
          },
          at,
        );
      case 'constant':
        return vectors.scaled(at, this.#exact().count(weight.total));
      case 'column': {
        const cells = this.#execution.tableOf(weight.table).map(({ values }) => values[weight.column]);
        return vectors.multiply(
          vectors.at(cells.flatMap((cell) => (isElement(cell) && cell.kind === 'vertex' ? cell.id : []))),
          at,
        );
      }
      case 'branch':
        return this.#branch(weight, at);
      case 'walks':
        return this.#walks(weight, at);
      case 'cycles':
        return vectors.multiply(this.#onCycles(weight.path as Repeat, at), at);
      case 'search':
        return weight.isRooted ? this.#search(weight, at) : vectors.multiply(this.#scatter(weight), at);
    }
  }

  /**
   * The total of a branch, worked out from both ends of its hop. That costs less than crossing it, so it is kept for the
   * hop with the most edges, and is null at any other.
   */
  #meet(at: DenseVector, { path, weight }: Branch): number | null {
    const { vectors, walker, graph } = this.#execution;
    if (path.kind !== 'edge' || path.filter || path.labels.length !== 1) return null;
    const edges = edgesFrom(walker, path, at);
    if (costliestHopOf(weight, graph.catalog) > edges) return null;
    const far = this.apply(weight, ONES);
    if (far.ids && far.ids.length < edges * SPARSE_SHARE)
      return vectors.sum(vectors.multiply(walker.walk([path], far, true, this.#leap()), at));
    return hopBetween(
      walker,
      at,
      path,
      far.values && !far.ids ? far : vectors.over(far, vectors.spanOf(far)),
    );
  }

  /** What narrows the vector comes first, and what costs most last. */
  ordered(weight: Weight, at: Vector): Weight[] {
    const { catalog } = this.#execution.graph;
    const rankOf = (part: Weight): number => {
      if (isAnchored(part) && !(at.ids && part.kind === 'branch'))
        return sizeOfWeight(part, catalog) / (catalog.vertexCount + 1);
      if (part.kind === 'test') return 1;
      if (hasSearch(part)) return part.kind === 'search' ? 7 : 6;
      const isLeaf = part.kind === 'branch' && partsOfWeight(part.weight).length === 0;
      return hasClosure(part) ? 4 + Number(part.kind === 'branch') : isLeaf || part.kind !== 'branch' ? 2 : 3;
    };
    const parts = partsOfWeight(weight);
    return parts.length < 2 ? [...parts] : parts.toSorted((a, b) => rankOf(a) - rankOf(b));
  }

  #with(options: WeigherOptions): Weigher {
    return new Weigher(this.#execution, { keepGoing: this.#keepGoing, ...options });
  }

  #exact(): Weigher {
    return this.#with({});
  }

  #leap(): Leap {
    const { walker } = this.#execution;
    if (this.#options.crossing === 'support') return (repeat, vector) => reachable(walker, repeat, vector);
    return (repeat, vector) => new LazyClosure(walker, repeat, vector).cross(vector, false, this.#crossing);
  }

  /** Else a long chain would hold a dense vector for each of its steps. */
  #release({ values }: Vector, ...live: Vector[]): void {
    if (values && live.every((other) => other.values !== values)) this.#execution.heap.free(values);
  }

  applyAll(parts: Weight[], at: Vector): Vector {
    const { vectors } = this.#execution;
    return parts.reduce((vector, part) => {
      const product = this.apply(part, vector);
      const next = product.ids && product !== vector ? vectors.toSparse(product) : product;
      this.#release(vector, at, next);
      return next;
    }, at);
  }

  /** A first part that may be anywhere, such as a test, is worked out only where the others can start. */
  #confined(parts: Weight[], at: Vector): Vector {
    const execution = this.#execution;
    const [first] = parts;
    if (at.values || parts.length < 2 || first.kind === 'branch' || isAnchored(first)) return at;
    const all = execution.vectors.spanOf(at);
    const spanOf = (part: Weight): Span | null =>
      part.kind === 'branch'
        ? rangeOfStarts(execution, part.path)
        : part.kind === 'search' && part.isRooted
          ? rangeOfRoots(execution, part)
          : null;
    const span = parts.reduce((soFar, part) => overlapOf(soFar, spanOf(part) ?? all), all);
    return span[1] - span[0] < all[1] ? execution.vectors.over(at, span) : at;
  }

  /** Whether going out from these vertices and back costs less than working the branch out everywhere. */
  #isFew({ path, weight }: Branch, { ids }: Vector): boolean {
    if (!ids) return false;
    const { fan, ends } = sizeOfPath(path, this.#execution.graph.catalog);
    const isDegree = path.kind === 'edge' && !path.filter && partsOfWeight(weight).length === 0;
    return isDegree || ids.length * fan <= Math.max(FEW_EDGES, ends * SPARSE_SHARE) || ids.length === 1;
  }

  /** Whether it is cheaper to start from the branch's own fixed vertices. */
  #isWorkedUpwards({ path, weight }: Branch, at: Vector): boolean {
    if (!isAnchored(weight)) return false;
    const { catalog } = this.#execution.graph;
    return (
      !at.ids ||
      at.ids.length * sizeOfPath(path, catalog).fan >
        sizeOfWeight(weight, catalog) * sizeOfPath(path, catalog, true).fan
    );
  }

  #branch(branch: Branch, at: Vector): Vector {
    const { vectors, walker } = this.#execution;
    const { path, weight } = branch;
    // A closure or a search further on costs much less from just the vertices that are reached.
    const narrows = at.values !== null && (hasRepeat(path) || hasSearch(weight));
    let counts: Vector;
    if (this.#isWorkedUpwards(branch, at) || !(narrows || this.#isFew(branch, at))) {
      const far = this.apply(weight, ONES);
      counts = walker.walk(partsOf(inverse(path)), far, false, this.#leap());
      this.#release(far, counts);
    } else {
      const trace = new Traversal(this.#execution, path).trace(vectors.indicator(at));
      counts = trace.back(
        partsOfWeight(weight).length === 0 ? ONES : this.apply(weight, trace.ends()),
        this.#crossing,
      );
    }
    const result = vectors.multiply(at, counts);
    if (!counts.ids) this.#release(counts, result);
    return result;
  }

  #walks({ step, min, weight }: Weight & { kind: 'walks' }, at: Vector): Vector {
    const { vectors, walker } = this.#execution;
    const exact = this.#exact();
    const first = new Traversal(this.#execution, {
      kind: 'sequence',
      parts: Array.from({ length: Math.max(min, 1) }, () => step),
    });
    const trace = first.trace(vectors.indicator(at));
    const dag = dagWalksOf(walker, step, vectors.toSparse(trace.ends()));
    const own = vectors.valuesAt(exact.apply(weight, vectors.constant(dag.vertices, 1)), dag.vertices);
    const counts = vectors.multiply(at, trace.back(dag.sum(own), this.#crossing));
    return min > 0 ? counts : vectors.add([counts, exact.apply(weight, at)]);
  }

  /** Strong components say which vertices are on cycles, but a closure from one vertex is not condensed. */
  #onCycles(repeat: Repeat, at: Vector): Vector {
    const { vectors, walker } = this.#execution;
    const seeds = vectors.constant(seedsOf(walker, repeat, at).seeds, 1);
    const closure = new Closure(walker, repeat, seeds.ids.length > 1 ? at : seeds);
    return closure.onCycles() ?? vectors.multiply(seeds, closure.cross(seeds, false, { kind: 'lower' }));
  }

  #sum({ terms }: Weight & { kind: 'sum' }, at: Vector): Vector {
    const { vectors } = this.#execution;
    const isSigned = terms.some(({ sign }) => sign < 0);
    const weigher = isSigned ? this.#exact() : this;
    const where = isSigned ? vectors.indicator(at) : at;
    let sum: Vector = vectors.at([]);
    for (const { sign, of } of terms) {
      const term = weigher.apply(of, where);
      if (isSigned && vectors.sum(term) > Number.MAX_SAFE_INTEGER) throw new Rounded();
      const next = vectors.add([sum, sign > 0 ? term : vectors.scaled(term, -1)]);
      this.#release(sum, next);
      this.#release(term, where, next);
      sum = next;
    }
    return isSigned ? vectors.multiply(sum, at) : sum;
  }

  #search(search: Weight & { kind: 'search' }, at: Vector): Vector {
    const run = new SearchRun(this.#execution, search, at, true);
    if (!run.run(this.#keepGoing)) throw new TooSlow();
    return withValues(at, run.work.out as Float64Array);
  }

  #scatter({ steps, variable }: Weight & { kind: 'search' }): Vector {
    const execution = this.#execution;
    const [compiler] = newCompiler(execution, false);
    const [slot, set] = [compiler.slot(variable), packSet(execution, Infinity)];
    const [ids, values]: number[][] = [[], []];
    const next = compiler.emit((weight) => void (ids.push(slot[0]), values.push(weight)));
    const body = compiler.compile(steps, compiler.addTo(set, slot));
    execution.heap.kernels.resume(packStep(execution, { kind: DO.collect, next, slot, data: set, body }), 1);
    return {
      ids: execution.heap.adopt(Int32Array.from(ids)),
      values: execution.heap.adopt(Float64Array.from(values)),
    };
  }
}
