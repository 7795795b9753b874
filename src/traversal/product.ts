import { GraspError } from '../errors.ts';
import { packAdjacency } from '../graph/adjacency.ts';
import { packRecords, type Field } from '../kernels/records.ts';
import { isNullable } from '../query/path.ts';
import type { Repeat } from '../query/tree.ts';
import { automatonOf, firstEdges, type Automaton } from './automaton.ts';
import type { Vector } from './vector.ts';
import type { Walker } from './walker.ts';

/** The part of the product of graph and automaton that the seeds reach (see assembly/product.ts). */
export interface Product {
  nodeCount: number;
  offsets: Int32Array;
  heads: Int32Array;
  /** The accepting nodes, or null if all are, and their vertices. */
  exitNodes: Int32Array | null;
  exits: Int32Array;
  /** If a giant component has been made one node, each seed's node. Otherwise the seeds are the first nodes. */
  seedNodes?: Int32Array;
}

/** Room is only reserved, not touched, so the first try can be generous. */
const FIRST_CAPACITY = 1 << 24;

/** The bits of a node that hold its vertex. */
export function shiftFor({ graph }: Walker, { stateCount }: Automaton): number {
  const shift = 32 - Math.clz32(Math.max(graph.catalog.vertexCount - 1, 1));
  if (stateCount * 2 ** shift <= 2 ** 29) return shift;
  throw new GraspError('LIMIT_EXCEEDED', 'This repeat has too many steps for a graph of this size.');
}

/** Finds the exits among the nodes. */
export function productOf(
  walker: Walker,
  automaton: Automaton,
  nodes: Int32Array,
  arcs: Pick<Product, 'nodeCount' | 'offsets' | 'heads'>,
): Product {
  const { heap } = walker;
  const { nodeCount } = arcs;
  if (automaton.stateCount === 1) return { ...arcs, exitNodes: null, exits: nodes.subarray(0, nodeCount) };
  const [places, vertices] = [heap.ints(nodeCount + 1), heap.ints(nodeCount + 1)];
  const size = heap.kernels.nodesInState(
    nodes,
    nodeCount,
    shiftFor(walker, automaton),
    automaton.accept,
    places,
    vertices,
  );
  heap.free(nodes);
  return { ...arcs, exitNodes: places.subarray(0, size), exits: vertices.subarray(0, size) };
}

/** Searches from the seeds. Past `maxArcs`, it gives up. */
export function explore(
  walker: Walker,
  automaton: Automaton,
  seeds: Int32Array,
  allowed: Uint8Array | null,
): Product;
export function explore(
  walker: Walker,
  automaton: Automaton,
  seeds: Int32Array,
  allowed: Uint8Array | null,
  maxArcs: number,
): Product | null;
export function explore(
  walker: Walker,
  automaton: Automaton,
  seeds: Int32Array,
  allowed: Uint8Array | null,
  maxArcs = Infinity,
): Product | null {
  const { heap, vectors } = walker;
  const { stateCount } = automaton;
  const shift = shiftFor(walker, automaton);
  const { stateOffsets, moves, arcBound } = layOut(walker, automaton);
  const slotOf = stateCount === 1 ? vectors.slotOf : heap.ints(stateCount << shift);
  let product: Product | null = null;
  for (let wanted = FIRST_CAPACITY, capacity = -1; !product && capacity < maxArcs; wanted *= 4) {
    capacity = Math.min(wanted, arcBound, maxArcs);
    const room = Math.min(seeds.length + capacity, stateCount * vectors.length) + 1;
    const [nodes, offsets, heads] = [heap.clone(seeds, room), heap.ints(room), heap.ints(capacity)];
    // prettier-ignore
    const nodeCount = heap.kernels.explore(stateOffsets, moves, shift, allowed, seeds.length, capacity,
      slotOf, nodes, offsets, heads);
    if (nodeCount < 0) heap.free(nodes, offsets, heads);
    else product = productOf(walker, automaton, nodes, { nodeCount, offsets, heads });
  }
  if (stateCount > 1) heap.free(slotOf);
  return product;
}

/** A search from one vertex at a time that stops at `maxArcs`. What it returns is good until its next call. */
export function searcher(
  walker: Walker,
  automaton: Automaton,
  maxArcs: number,
): (seed: number) => { reached: Int32Array; isWhole: boolean } {
  const { heap } = walker;
  const shift = shiftFor(walker, automaton);
  const { stateOffsets, moves } = layOut(walker, automaton);
  const slotOf = heap.ints(automaton.stateCount << shift);
  const [nodes, offsets, heads, vertices] = [0, 1, 2, 3].map(() => heap.ints(maxArcs + 2));
  return (seed) => {
    heap.onTick();
    nodes[0] = seed;
    const count = heap.kernels.explore(
      stateOffsets,
      moves,
      shift,
      null,
      1,
      maxArcs,
      slotOf,
      nodes,
      offsets,
      heads,
    );
    const size = heap.kernels.nodesInState(
      nodes,
      Math.abs(count),
      shift,
      automaton.accept,
      offsets,
      vertices,
    );
    return { reached: vertices.subarray(0, size), isWhole: count > 0 };
  };
}

function layOut(
  walker: Walker,
  automaton: Automaton,
): { stateOffsets: Int32Array; moves: Int32Array; arcBound: number } {
  const stateOffsets = walker.heap.ints(automaton.stateCount + 1);
  const moves: Field[][] = [];
  let arcBound = 0;
  for (let state = 0; state <= automaton.stateCount; state++) {
    stateOffsets[state] = moves.length;
    for (const { from, to, step } of automaton.transitions) {
      if (from !== state) continue;
      const filter = step && walker.programOf(step);
      if (step?.kind !== 'edge') {
        moves.push([null, filter, to]);
        arcBound += walker.vectors.length;
        continue;
      }
      for (const adjacency of walker.adjacencies(step, false)) {
        moves.push([packAdjacency(walker.heap, adjacency), filter, to]);
        arcBound += adjacency.high - adjacency.low;
      }
    }
  }
  return { stateOffsets, moves: packRecords(walker.heap, moves), arcBound };
}

/**
 * The vertices of `from` at which a search must start. From a dense vector, only those with a first edge to
 * take; if the repeat is nullable, the rest then `stay` where they are.
 */
export function seedsOf(
  walker: Walker,
  repeat: Repeat,
  from: Vector,
): { seeds: Int32Array; othersStay: boolean } {
  const { heap, vectors } = walker;
  const othersStay = isNullable(repeat);
  if (from.ids || othersStay !== isNullable(repeat, true))
    return { seeds: vectors.toSparse(from).ids, othersStay: false };
  const [first, end] = vectors.spanOf(from);
  let size = 0;
  for (const { near, low, high } of firstEdges(repeat).flatMap((edge) => walker.lanes(edge, false))) {
    size = heap.kernels.collectEnds(
      near,
      low,
      high,
      from.values,
      first,
      end - first,
      vectors.slotOf,
      vectors.scratch.ids,
      size,
    );
  }
  return { seeds: heap.clone(vectors.scratch.ids, size), othersStay };
}

/** A vector that is not zero just where the repeat leads from somewhere in `from`. One search finds it. */
export function reachable(walker: Walker, repeat: Repeat, from: Vector): Vector {
  const { vectors } = walker;
  const { seeds, othersStay } = seedsOf(walker, repeat, from);
  const { offsets, heads, exits } = explore(walker, automatonOf(repeat, false), seeds, null);
  walker.heap.free(offsets, heads);
  const reached = vectors.constant(exits, 1);
  return othersStay ? vectors.add([from, reached]) : reached;
}
