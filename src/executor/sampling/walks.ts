// Estimates a search that is too large to finish even from one root. Each walk draws a root in proportion to its
// importance, and goes on with one drawn neighbour at each step (see assembly/search.ts).
import type { Interval } from '../../answer/count.ts';
import type { Variable } from '../../query/tree.ts';
import type { SparseVector } from '../../traversal/vector.ts';
import type { Execution } from '../execution.ts';
import { compileSearch, type SearchProgram, type SearchRun } from '../search-blocks.ts';
import { Tally, Urn } from './draws.ts';
import type { Roots } from './importance.ts';

const MAX_BATCH = 4096;

export class RandomWalks {
  spentMs = 0;
  readonly #execution: Execution;
  readonly #roots: Roots;
  readonly #urn: Urn;
  readonly #program: SearchProgram;
  readonly #batch: SparseVector;
  readonly #tally = new Tally();
  #size = 1;

  constructor(execution: Execution, { work }: SearchRun, roots: Roots) {
    const { heap, random } = execution;
    const draws = roots.tree?.importance() ?? new Map<Variable, Float64Array>();
    this.#execution = execution;
    this.#roots = roots;
    this.#urn = new Urn(roots.shares, roots.ids.length, random);
    this.#program = compileSearch(execution, work.search, { isLarge: true, known: work.known, draws });
    this.#batch = { ids: heap.ints(MAX_BATCH), values: heap.doubles(MAX_BATCH) };
    heap.kernels.seedDraws(random() * 2 ** 53);
  }

  get draws(): number {
    return this.#tally.draws;
  }

  advance(ms: number): void {
    const { heap, tick } = this.#execution;
    const [{ ids, values }, { start, root }, roots] = [this.#batch, this.#program, this.#roots];
    for (const end = performance.now() + ms; performance.now() < end;) {
      const [size, began] = [this.#size, performance.now()];
      for (let i = 0; i < size; i++) {
        const place = this.#urn.draw();
        ids[i] = roots.ids[place];
        values[i] = roots.values[place] / roots.shares[place];
      }
      tick();
      heap.kernels.searchEach(start, root, null, ids, values, 0, size, values);
      for (let i = 0; i < size; i++) this.#tally.add(values[i]);
      const elapsedMs = performance.now() - began;
      this.spentMs += elapsedMs;
      if (elapsedMs < ms / 16) this.#size = Math.min(2 * size, MAX_BATCH);
    }
  }

  estimate(): { mean: number; interval: Interval | null; relativeVariance: number } {
    const { mean, interval, relativeVariance } = this.#tally;
    return { mean, interval, relativeVariance: interval ? relativeVariance : Infinity };
  }
}
