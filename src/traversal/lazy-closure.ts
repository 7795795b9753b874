// Picks how a repeat is crossed: by a search from each source if it joins few pairs, in one pass if it is a forest, and
// else by its strong components.
import { alternativesOf } from '../query/path.ts';
import type { Edge, Repeat } from '../query/tree.ts';
import { Closure, type Crossing } from './closure.ts';
import { Forest } from './forest.ts';
import type { Random } from './random.ts';
import { ShallowClosure } from './shallow.ts';
import { ONES, type Vector } from './vector.ts';
import type { Walker } from './walker.ts';

/** Sources that are fewer than a forest's edges by this much are searched from. */
const FOREST_SHARE = 1 / 32;
/** A pass over a forest costs as much as searches of this many steps for each source and edge. */
const FOREST_STEPS = 5;

/** The steps of a repeat of edges with no filter, of which it needs one at most. */
function plainEdgesOf(walker: Walker, { path, min, max }: Repeat): Edge[] | null {
  const edges = alternativesOf(path);
  const isPlain = edges.every((edge): edge is Edge => edge.kind === 'edge' && !edge.filter);
  return isPlain && min <= 1 && max > 0 && !walker.condensesAll ? edges : null;
}

function mayBeForest(walker: Walker, { max }: Repeat, edges: Edge[]): boolean {
  return max === Infinity && edges.length === 1 && Forest.mayBe(walker, edges[0]);
}

/** Whether a repeat looks as if it can be crossed exactly in a few passes over its edges. It takes microseconds. */
export function looksQuick(walker: Walker, repeat: Repeat): boolean {
  const edges = plainEdgesOf(walker, repeat);
  if (!edges) return false;
  return (
    mayBeForest(walker, repeat, edges) ||
    walker.heap.scope(() => new ShallowClosure(walker, repeat, edges, ONES).probe())
  );
}

/**
 * A `Closure` that is condensed only if it has to be. If it is not, every crossing is exact. The first crossing settles
 * that, so `from` must be there until then, and the heap's scope at that time must last as long as this does.
 */
export class LazyClosure {
  readonly #walker: Walker;
  readonly #repeat: Repeat;
  readonly #from: Vector;
  #quick: Forest | ShallowClosure | null = null;
  #condensed: Closure | undefined;

  constructor(walker: Walker, repeat: Repeat, from: Vector) {
    const edges = plainEdgesOf(walker, repeat);
    this.#walker = walker;
    this.#repeat = repeat;
    this.#from = from;
    if (edges) {
      const shallow = new ShallowClosure(walker, repeat, edges, from);
      const isForestBetter =
        mayBeForest(walker, repeat, edges) &&
        (!from.ids ||
          from.ids.length > 1 + walker.graph.catalog.labels[edges[0].labels[0]].count * FOREST_SHARE) &&
        !shallow.probe(FOREST_STEPS);
      this.#quick = (isForestBetter && Forest.of(walker, edges[0])) || (shallow.probe() ? shallow : null);
    }
    if (!this.#quick) this.#condense();
  }

  /** As `Closure.cross`, though backward it may have entries at other vertices too, which mean nothing. */
  cross(vector: Vector, backward: boolean, crossing: Crossing): Vector {
    const crossed = this.#quick?.cross(vector, backward);
    if (!crossed) return this.#condense().cross(vector, backward, crossing);
    return this.#repeat.min === 0 ? this.#walker.vectors.add([vector, crossed]) : crossed;
  }

  /** As `Closure.sampler`. */
  sampler(vector: Vector): (random: Random) => Vector {
    if (!this.#quick) return this.#condense().sampler(vector);
    return (random) => this.cross(vector, false, { kind: 'sample', random });
  }

  /** The sum of a forward crossing. */
  total(vector: Vector, crossing: Crossing): number {
    const { vectors } = this.#walker;
    const pairs = this.#quick?.total(vector) ?? null;
    if (pairs === null) return vectors.sum(this.#condense().cross(vector, false, crossing));
    return this.#repeat.min === 0 ? pairs + vectors.sum(vector) : pairs;
  }

  #condense(): Closure {
    this.#quick = null;
    return (this.#condensed ??= new Closure(this.#walker, this.#repeat, this.#from));
  }
}
