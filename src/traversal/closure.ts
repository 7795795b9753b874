import { gather } from '../kernels/sorting.ts';
import { isNullable } from '../query/path.ts';
import type { Repeat } from '../query/tree.ts';
import { automatonOf, type Automaton } from './automaton.ts';
import { condense } from './condense.ts';
import { Dag, type BlockRunner } from './dag.ts';
import { explore, seedsOf, type Product } from './product.ts';
import type { Random } from './random.ts';
import type { SparseVector, Vector } from './vector.ts';
import type { Walker } from './walker.ts';
import { WholeProduct } from './whole-product.ts';

/** Vertices, each with its strong component. */
interface Ports {
  vertices: Int32Array;
  components: Int32Array;
}

export type Crossing =
  | { kind: 'exact'; run: BlockRunner }
  | { kind: 'lower' | 'upper' }
  | { kind: 'sketch'; passes: number; random: Random }
  /** Forward only, after a backward sketch has said which sources matter. */
  | { kind: 'sample'; random: Random };

/** A search that gets through this share of the arcs gives way to laying them all out. */
const SEARCH_SHARE = 1 / 16;

/** The cheapest product that holds all that `from` reaches. With no automaton, it is just what one seed reaches. */
function productFrom(
  walker: Walker,
  repeat: Repeat,
  from: Vector,
  allowed: Uint8Array | null,
): { seeds: Int32Array; othersStay: boolean; automaton: Automaton | null; product: Product } {
  const automaton = automatonOf(repeat, true);
  const whole = WholeProduct.of(walker, automaton, !walker.giantless.has(repeat));
  if (whole && !from.ids && whole.shareFrom(from) >= 2 * SEARCH_SHARE)
    return { ...whole.build(null, allowed), othersStay: isNullable(repeat), automaton };
  const { seeds, othersStay } = seedsOf(walker, repeat, from);
  if (seeds.length <= 1) {
    return {
      seeds,
      othersStay,
      automaton: null,
      product: explore(walker, automatonOf(repeat, false), seeds, allowed),
    };
  }
  const product = whole
    ? (explore(walker, automaton, seeds, allowed, Math.floor(whole.arcBound * SEARCH_SHARE)) ??
      whole.build(seeds, allowed).product)
    : explore(walker, automaton, seeds, allowed);
  return { seeds, othersStay, automaton, product };
}

/**
 * The pairs that a repeat joins, from the vertices of one vector, condensed so that weights can cross them
 * either way without a pair ever being listed. Every crossing but a sample is zero just where the exact one is.
 * Only a sample may be taken in a heap scope that ends before this does: the others keep what they build.
 */
export class Closure {
  readonly #walker: Walker;
  readonly #entries: Ports;
  readonly #exits: Ports;
  readonly #othersStay: boolean;
  /** Which components join their own vertices; null if all do. */
  readonly #cyclic: Uint8Array | null;
  readonly #dag: Dag;
  #reversed: Dag | undefined;
  #importance: Float64Array | undefined;

  constructor(walker: Walker, repeat: Repeat, from: Vector, allowedEdges: Uint8Array | null = null) {
    const { heap } = walker;
    const { seeds, othersStay, automaton, product } = productFrom(walker, repeat, from, allowedEdges);
    const { offsets, heads, exitNodes, exits, seedNodes } = product;
    this.#walker = walker;
    this.#othersStay = othersStay;

    if (!automaton) {
      // One seed reaches every exit: a DAG of one arc says so.
      const ints = (...values: number[]): Int32Array => heap.adopt(Int32Array.from(values));
      this.#entries = { vertices: seeds, components: ints(1) };
      this.#exits = { vertices: exits, components: heap.zeroed(heap.like(exits)) };
      this.#cyclic = null;
      heap.free(offsets, heads);
      this.#dag = new Dag(heap, { count: 2, offsets: ints(0, 0, 1), heads: ints(0) });
      return;
    }
    const { arcs, componentOf, cyclic } = condense(
      heap,
      product,
      !seedNodes && !walker.giantless.has(repeat),
    );
    this.#entries = {
      vertices: seeds,
      components: seedNodes ? gather(heap, componentOf, seedNodes) : componentOf,
    };
    this.#exits = {
      vertices: exits,
      components: exitNodes ? gather(heap, componentOf, exitNodes) : componentOf,
    };
    this.#cyclic = automaton.accept === 0 && !isNullable(repeat) ? cyclic : null;
    this.#dag = new Dag(heap, arcs);
  }

  /** `vector × repeat`, or with `backward`, `repeat × vector` at the vertices that this was built from. */
  cross(vector: Vector, backward: boolean, crossing: Crossing): Vector {
    const weights = this.#byComponent(backward ? this.#exits : this.#entries, vector);
    const received = backward ? this.#pull(weights, crossing) : this.#push(this.#dag, weights, crossing);
    const crossed = this.#atPorts(backward ? this.#entries : this.#exits, vector, weights, received);
    this.#walker.heap.free(weights);
    return crossed;
  }

  /** Gives the samples that `cross` would, and does what they have in common once. */
  sampler(vector: Vector): (random: Random) => Vector {
    const weights = this.#byComponent(this.#entries, vector);
    const sample = this.#samplerOf(weights);
    return (random) => this.#atPorts(this.#exits, vector, weights, sample(random));
  }

  /** For `p+` from several vertices: 1 at each that it joins to itself. Null for any other repeat. */
  onCycles(): SparseVector | null {
    const cyclic = this.#cyclic;
    if (!cyclic) return null;
    const { vertices, components } = this.#entries;
    const values = this.#walker.heap.doubles(vertices.length);
    for (let i = 0; i < values.length; i++) values[i] = cyclic[components[i]];
    return { ids: vertices, values };
  }

  #samplerOf(weights: Float64Array): (random: Random) => Float64Array {
    if (!this.#importance) throw new Error('A closure is sketched backward before it is sampled.');
    return this.#dag.sampler(weights, this.#importance);
  }

  /** What `vector` comes to, given its `weights` by component and what each has `received`, which is used up. */
  #atPorts(to: Ports, vector: Vector, weights: Float64Array, received: Float64Array): Vector {
    const { heap, vectors } = this.#walker;
    heap.kernels.addOwn(weights, this.#cyclic, weights.length, received);
    const values = gather(heap, received, to.components.subarray(0, to.vertices.length));
    heap.free(received);
    const crossed = { ids: to.vertices, values };
    return this.#othersStay
      ? vectors.add([vectors.without(vector, this.#entries.vertices), crossed])
      : crossed;
  }

  #byComponent({ vertices, components }: Ports, vector: Vector): Float64Array {
    const { heap, vectors } = this.#walker;
    const weights = vectors.zeros(this.#dag.arcs.count);
    heap.scope(() =>
      heap.kernels.scatterAdd(components, vectors.valuesAt(vector, vertices), vertices.length, weights),
    );
    return weights;
  }

  #push(dag: Dag, weights: Float64Array, crossing: Crossing): Float64Array {
    switch (crossing.kind) {
      case 'exact':
        return dag.spread(weights, crossing.run);
      case 'lower':
      case 'upper':
        return dag.bound(weights, crossing.kind === 'upper');
      case 'sketch':
        return this.#turned(weights, (reversed, turned) =>
          reversed.sketch(turned, crossing.passes, crossing.random),
        );
      case 'sample':
        return this.#samplerOf(weights)(crossing.random);
    }
  }

  #pull(weights: Float64Array, crossing: Crossing): Float64Array {
    if (crossing.kind === 'sketch') {
      this.#importance = this.#dag.sketch(weights, crossing.passes, crossing.random);
      return this.#walker.heap.clone(this.#importance);
    }
    // Collecting costs several times as much a block, but needs blocks only for the entries.
    if (crossing.kind === 'exact' && this.#entries.vertices.length * 8 < weights.length) {
      return this.#dag.collect(
        weights,
        this.#byComponent(this.#entries, { ids: null, values: null }),
        crossing.run,
      );
    }
    return this.#turned(weights, (reversed, turned) => this.#push(reversed, turned, crossing));
  }

  /** Runs on the reversed DAG, whose components are numbered backwards. */
  #turned(weights: Float64Array, run: (reversed: Dag, weights: Float64Array) => Float64Array): Float64Array {
    this.#reversed ??= this.#dag.reversed();
    return run(this.#reversed, this.#walker.heap.clone(weights).reverse()).reverse();
  }
}
