// Lets a search read the weights that were folded into its core. A search from a few fixed vertices must not pay for
// a pass over the graph, and a large one must not work out a weight a vertex at a time. So a weight is worked out on
// demand and remembered, until that has cost as much as the pass would have; then the pass is made.
import { costOfWeight, isAnchored } from '../planner/cost.ts';
import { partsOfWeight, productOf, type Weight } from '../planner/plan.ts';
import { ONES, type Vector } from '../traversal/vector.ts';
import type { Execution } from './execution.ts';
import { CHECK, GUARD_FIELDS, packSet, type Address, type GuardRecord } from './records.ts';

/** About how many edges a kernel visits in a millisecond. */
export const WORK_PER_MS = 200_000;

export type RootedSearch = Weight & { kind: 'search' };
type CompileSearch = (weight: RootedSearch) => { root: Address; start: Address | null };

export class WeightGuards {
  /** For each weight, its folded parts if they have been worked out everywhere. Other threads are given these. */
  readonly known: Map<Weight, Vector>;
  readonly #execution: Execution;
  readonly #compileSearch: CompileSearch;
  readonly isEager: boolean;
  readonly #fields = new WeakMap<GuardRecord, Int32Array>();

  /** With `isEager`, the search is known to be large. */
  constructor(
    execution: Execution,
    compileSearch: CompileSearch,
    isEager: boolean,
    known = new Map<Weight, Vector>(),
  ) {
    this.#execution = execution;
    this.#compileSearch = compileSearch;
    this.isEager = isEager;
    this.known = known;
  }

  readonly placed = (guard: GuardRecord, fields: Int32Array): void => void this.#fields.set(guard, fields);

  guardsOf(weight: Weight, slot: Address): GuardRecord[] {
    const execution = this.#execution;
    const parts = partsOfWeight(weight);
    const searches = parts.filter((part): part is RootedSearch => part.kind === 'search' && part.isRooted);
    const tests = parts.filter((part) => part.kind === 'test');
    const folded = parts.filter((part) => part.kind !== 'test' && !searches.includes(part as RootedSearch));
    return [
      ...tests.map(({ condition }) => ({
        kind: CHECK.test,
        slot,
        data: execution.walker.compile('test', condition),
      })),
      ...(folded.length > 0 ? [this.#folded(weight, productOf(folded), slot)] : []),
      ...searches.map((search) => {
        const { root, start } = this.#compileSearch(search);
        return { kind: CHECK.memo, slot, other: root, data: packSet(execution, Infinity), more: start };
      }),
      // Even a weight of 1 everywhere is 0 at null.
      ...(parts.length === 0
        ? [{ kind: CHECK.test, slot, data: execution.walker.compile('test', { kind: 'all', parts: [] }) }]
        : []),
    ];
  }

  #folded(key: Weight, weight: Weight, slot: Address): GuardRecord {
    const execution = this.#execution;
    const { heap, vectors, graph } = execution;
    let vector = this.known.get(key);
    if (!vector && (this.isEager || isAnchored(weight)))
      this.known.set(key, (vector = execution.weigh(weight, ONES)));
    if (vector && !vector.ids) {
      const { values, first } = vector.values ? vector : vectors.over(vector, vectors.spanOf(vector));
      return { kind: CHECK.dense, slot, data: values, more: first, code: values.length };
    }
    const set = packSet(execution, vector?.ids?.length ?? Infinity);
    if (vector?.ids) {
      heap.kernels.addToSet(set, vector.ids, vector.values, vector.ids.length);
      return { kind: CHECK.memo, slot, data: set };
    }

    const dense = heap.doubles(vectors.length);
    const passMs = (vectors.length + costOfWeight(weight, vectors.length, graph.catalog)) / WORK_PER_MS;
    let spentMs = 0;
    const onDemand = (): number => {
      const began = performance.now();
      const fields = this.#fields.get(guard);
      if (spentMs <= passMs || !fields) {
        const value = execution.scope(() => vectors.sum(execution.weigh(weight, vectors.at([slot[0]]))));
        spentMs += performance.now() - began;
        return value;
      }
      execution.scope(() => dense.set(vectors.toDense(execution.weigh(weight, ONES))));
      fields[GUARD_FIELDS.kind] = CHECK.dense;
      fields[GUARD_FIELDS.data] = dense.byteOffset;
      fields[GUARD_FIELDS.code] = dense.length;
      return dense[slot[0]];
    };
    const guard: GuardRecord = { kind: CHECK.memo, slot, data: set, code: execution.hostCode(onDemand) };
    return guard;
  }
}
