// One path of a plan, crossed forward from some vertices and then back to just those. Its closures are set up at
// the first forward crossing and kept, so it must be crossed from the same vertices each time.
import { packAdjacency } from '../graph/adjacency.ts';
import { hasRepeat, inverse, partsOf } from '../query/path.ts';
import type { Edge, Path, Repeat } from '../query/tree.ts';
import type { Crossing } from '../traversal/closure.ts';
import { LazyClosure } from '../traversal/lazy-closure.ts';
import type { Vector } from '../traversal/vector.ts';
import type { Leap } from '../traversal/walker.ts';
import type { Execution } from './execution.ts';

/** Where a path leads, and what takes a vector there back to where it began. */
export interface Trace {
  /** Not zero just at the ends. It is found only if it is asked for. */
  ends(): Vector;
  back(values: Vector, crossing: Crossing): Vector;
}

export class Traversal {
  /** A copy, so that a repeat which stands twice in the plan is condensed for each place. */
  readonly parts: Path[];
  readonly #execution: Execution;
  readonly #closures = new Map<Repeat, LazyClosure>();

  constructor(execution: Execution, path: Path) {
    this.#execution = execution;
    this.parts = partsOf(inverse(inverse(path)));
  }

  leap(crossing: Crossing): Leap {
    return (repeat, vector, backward) => this.#closureOf(repeat, vector).cross(vector, backward, crossing);
  }

  /** Gives samples of `from × path`. All up to the first closure's draws is the same for each, and is done once. */
  sampler(from: Vector): () => Vector {
    const { walker, random } = this.#execution;
    const leap = this.leap({ kind: 'sample', random });
    const first = this.parts.findIndex(hasRepeat);
    const repeat = this.parts[first];
    if (repeat?.kind !== 'repeat') return () => walker.walk(this.parts, from, false, leap);
    const before = walker.walk(this.parts.slice(0, first), from, false, leap);
    const sample = this.#closureOf(repeat, before).sampler(before);
    return () => walker.walk(this.parts.slice(first + 1), sample(random), false, leap);
  }

  trace(from: Vector): Trace {
    return this.#traceOf({ kind: 'sequence', parts: this.parts }, from);
  }

  #closureOf(repeat: Repeat, from: Vector): LazyClosure {
    const closure = this.#closures.get(repeat) ?? new LazyClosure(this.#execution.walker, repeat, from);
    this.#closures.set(repeat, closure);
    return closure;
  }

  #traceOf(path: Path, from: Vector): Trace {
    const { walker, vectors } = this.#execution;
    let reached: Vector | undefined;
    const ends = (): Vector =>
      (reached ??= vectors.indicator(walker.walk([path], from, false, this.leap({ kind: 'lower' }))));
    switch (path.kind) {
      case 'sequence': {
        const traces: Trace[] = [];
        for (const part of path.parts) traces.push(this.#traceOf(part, traces.at(-1)?.ends() ?? from));
        return {
          ends: () => traces.at(-1)?.ends() ?? from,
          back: (values, crossing) =>
            traces.reduceRight((vector, trace) => trace.back(vector, crossing), values),
        };
      }
      case 'choice': {
        const traces = path.parts.map((part) => this.#traceOf(part, from));
        return {
          ends: () => (reached ??= vectors.indicator(vectors.add(traces.map((trace) => trace.ends())))),
          back: (values, crossing) => vectors.add(traces.map((trace) => trace.back(values, crossing))),
        };
      }
      case 'test':
        return { ends, back: (values) => vectors.multiply(ends(), values) };
      case 'repeat': {
        const closure = this.#closureOf(path, from);
        return { ends, back: (values, crossing) => closure.cross(values, true, crossing) };
      }
      case 'edge':
        return {
          ends,
          back: (values, crossing) =>
            from.ids
              ? this.#pull(path, from.ids, values)
              : walker.walk([path], values, true, this.leap(crossing)),
        };
    }
  }

  /** A hop backwards that visits only the edges which leave these vertices. */
  #pull(edge: Edge, ids: Int32Array, vector: Vector): Vector {
    const { ids: endIds, values } = vector;
    const { heap, graph, vectors, walker } = this.#execution;
    const out = vectors.zeros(ids.length);
    const filter = walker.programOf(edge);
    if (endIds) heap.kernels.invert(endIds, endIds.length, vectors.slotOf);
    for (const label of edge.labels) {
      const adjacency = packAdjacency(heap, graph.adjacency(label, edge.backward));
      heap.kernels.pullHop(
        adjacency,
        filter,
        ids,
        ids.length,
        vectors.slotOf,
        endIds,
        values,
        vector.ids || !vector.values ? 0 : vector.first,
        values?.length ?? vectors.length,
        out,
      );
    }
    return { ids, values: out };
  }
}
