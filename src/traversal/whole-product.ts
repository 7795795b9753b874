import { gather } from '../kernels/sorting.ts';
import type { Edge } from '../query/tree.ts';
import type { Automaton } from './automaton.ts';
import { findGiant, type Giant } from './giant.ts';
import { productOf, shiftFor, type Product } from './product.ts';
import type { Vector } from './vector.ts';
import type { Lane, Walker } from './walker.ts';

/** One edge's work would clear this many entries of a table by vertex. */
const CLEARED_PER_ARC = 50;
const PROBES = 64;

interface Move {
  lane: Lane;
  from: number;
  to: number;
  step: Edge;
}

/** All of the product of graph and automaton, reached or not (see assembly/whole-product.ts). */
export class WholeProduct {
  /** The most arcs that it can have. */
  readonly arcBound: number;
  readonly #walker: Walker;
  readonly #automaton: Automaton;
  readonly #moves: Move[];
  readonly #mayHaveGiant: boolean;

  private constructor(walker: Walker, automaton: Automaton, moves: Move[], mayHaveGiant: boolean) {
    this.#mayHaveGiant = mayHaveGiant;
    this.#walker = walker;
    this.#automaton = automaton;
    this.#moves = moves;
    this.arcBound = moves.reduce((sum, { lane }) => sum + lane.high - lane.low, 0);
  }

  /** Null if the automaton does more than follow edges, or has so few that a search is always cheaper. */
  static of(walker: Walker, automaton: Automaton, mayHaveGiant: boolean): WholeProduct | null {
    const moves: Move[] = [];
    for (const { from, to, step } of automaton.transitions.toSorted((a, b) => a.from - b.from)) {
      if (step?.kind !== 'edge') return null;
      for (const lane of walker.lanes(step, false)) moves.push({ lane, from, to, step });
    }
    const whole = new WholeProduct(walker, automaton, moves, mayHaveGiant);
    return whole.arcBound * CLEARED_PER_ARC >= automaton.stateCount * walker.vectors.length ? whole : null;
  }

  /** About what share of the arcs are first edges from where a vector is not zero. All count for one of all ones. */
  shareFrom(from: Vector): number {
    if (!from.values) return 1;
    const { heap, vectors } = this.#walker;
    return this.#moves.reduce((share, { lane: { near, low, high }, from: state }) => {
      if (state !== 0 || low === high) return share;
      const tried = Int32Array.from(
        { length: PROBES },
        (_, k) => near[low + Math.floor(((high - low) * k) / PROBES)],
      );
      const held = heap.scope(() => vectors.valuesAt(from, heap.adopt(tried)).filter(Boolean).length);
      return share + (held / PROBES) * ((high - low) / this.arcBound);
    }, 0);
  }

  /** With no seeds given, they are all the vertices that have a first edge to take. */
  build(given: Int32Array | null, allowed: Uint8Array | null): { product: Product; seeds: Int32Array } {
    const walker = this.#walker;
    const { heap, vectors } = walker;
    const { kernels } = heap;
    const { stateCount } = this.#automaton;
    const steps = [...new Set(this.#moves.map(({ step }) => step))];
    const isPlain = stateCount === 1 && !allowed && steps.every(({ filter }) => !filter);
    const giant = isPlain && this.#mayHaveGiant && findGiant(walker, steps);
    if (giant) return this.#around(giant, given);
    const shift = shiftFor(walker, this.#automaton);
    const slotOf = stateCount === 1 ? vectors.slotOf : heap.ints(stateCount << shift);
    for (let state = 0; state < stateCount; state++)
      kernels.fillInts(slotOf.subarray(state << shift), vectors.length, -1);

    let size = given?.length ?? 0;
    let seedCount = size;
    const room = Math.min(size + 2 * this.arcBound, stateCount * vectors.length) + 1;
    const [nodes, offsets] = [given ? heap.clone(given, room) : heap.ints(room), heap.ints(room)];
    kernels.invert(nodes, size, slotOf);
    kernels.fillInts(offsets, size, 0);
    for (const { lane, step, from } of this.#moves) {
      const { near, low, high } = lane;
      // prettier-ignore
      size = kernels.countArcs(near, low, high, walker.programOf(step), allowed, from << shift,
        slotOf, nodes, size, offsets);
      if (!given && from === 0) seedCount = size;
    }
    const tails = size;
    const heads = heap.ints(kernels.endArcs(offsets, tails));
    for (const { lane, step, from, to } of this.#moves) {
      const { near, far, low, high } = lane;
      // prettier-ignore
      size = kernels.placeArcs(near, far, low, high, walker.programOf(step), allowed, from << shift, to << shift,
        slotOf, nodes, size, offsets, heads);
    }
    kernels.fillInts(offsets.subarray(tails), size - tails + 1, heads.length);
    if (stateCount > 1) heap.free(slotOf);
    const seeds = given ?? heap.clone(nodes, seedCount);
    return { product: productOf(walker, this.#automaton, nodes, { nodeCount: size, offsets, heads }), seeds };
  }

  /** The giant is node 0. `vertices` are its members, and then those of the other nodes in order. */
  #around({ members, outside }: Giant, given: Int32Array | null): { product: Product; seeds: Int32Array } {
    const { heap, vectors } = this.#walker;
    const { kernels } = heap;
    const { slotOf } = vectors;
    const { near, far, high } = outside;
    const room = Math.min((given?.length ?? 0) + 2 * high, vectors.length) + 2;
    const vertices = heap.clone(members, members.length + room);
    const [nodes, offsets] = [vertices.subarray(members.length - 1), heap.ints(room).fill(0, 0, 1)];
    kernels.fillInts(slotOf, vectors.length, -1);
    kernels.fillAt(members, members.length, 0, slotOf);
    const tails = kernels.countArcs(near, 0, high, null, null, 0, slotOf, nodes, 1, offsets);
    const heads = heap.ints(kernels.endArcs(offsets, tails));
    let size = kernels.placeArcs(near, far, 0, high, null, null, 0, 0, slotOf, nodes, tails, offsets, heads);
    for (const seed of given ?? []) if (slotOf[seed] < 0) nodes[(slotOf[seed] = size++)] = seed;
    kernels.fillInts(offsets.subarray(tails), size - tails + 1, heads.length);
    heap.free(near, far, members);
    const exits = vertices.subarray(0, members.length - 1 + size);
    const seeds = given ?? exits.subarray(0, members.length - 1 + tails);
    const exitNodes = gather(heap, slotOf, exits);
    const seedNodes = given ? gather(heap, slotOf, given) : exitNodes.subarray(0, seeds.length);
    return { product: { nodeCount: size, offsets, heads, exits, exitNodes, seedNodes }, seeds };
  }
}
