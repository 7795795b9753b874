// Counts `a/l+/b` for all steps a and b: each degree at the targets is carried back across the closure, and
// multiplied by every degree at the sources. That is a crossing for each degree, so only cheap closures get it.
import type { Graph } from '../graph/graph.ts';
import type { Heap } from '../kernels/heap.ts';
import { plusOf } from '../query/repeat.ts';
import { runBlocks } from '../traversal/blocks.ts';
import { Closure } from '../traversal/closure.ts';
import type { BlockRunner } from '../traversal/dag.ts';
import { ONES, Vectors, type SparseVector, type Vector } from '../traversal/vector.ts';
import { Walker } from '../traversal/walker.ts';
import type { Cells, ClosureTriples } from './data.ts';
import { Features, SOURCE, TARGET, type End } from './features.ts';
import { pairRange } from './figures.ts';
import { degreesOf, type FeatureColumn, type DegreeRows } from './matrix.ts';
import { tripleWidth } from './triples.ts';

/** The edges, features and components that all the crossings may visit. */
const WORK = 60_000_000;
const MAX_ENTRIES = 50_000;

class OverBudget extends Error {}

/** The column is used up. */
function toVector(heap: Heap, column: FeatureColumn): SparseVector {
  const values = heap.doubles(column.ids.length);
  values.set(column.values);
  heap.free(column.values);
  return { ids: column.ids, values };
}

/** `labels` are those below `TRIPLE_LABELS` whose closures were counted exactly. The rarest go first. */
export function countClosureTriples(
  graph: Graph,
  rows: DegreeRows,
  { totals, pairs }: Pick<Cells, 'totals' | 'pairs'>,
  labels: number[],
): ClosureTriples {
  const { heap, catalog } = graph;
  const width = tripleWidth(catalog);
  const features = new Features(catalog.labels.length);
  const degreesAt = (label: number, end: End): number[] =>
    Array.from({ length: width }, (_, feature) => feature).filter((feature) => {
      const own = features.degree(label, end);
      const [low, high] = pairRange(pairs, Math.min(own, feature), Math.max(own, feature));
      return low < high;
    });
  const isDeep = (label: number): boolean =>
    totals.offsets[features.far(label, SOURCE)] < totals.offsets[features.far(label, SOURCE) + 1];

  let left = WORK;
  const run: BlockRunner = (work, out) => {
    let spent = 0;
    if (!runBlocks(heap, work, out, ({ totalWork }) => (spent = totalWork) <= left)) throw new OverBudget();
    left -= spent;
  };
  const counted: number[] = [];
  const entries: [key: number, value: number, loops: number][] = [];

  const entriesOf = (walker: Walker, label: number, carried: number[], backward: boolean): typeof entries => {
    const { vectors } = walker;
    const closure = new Closure(walker, plusOf(label), ONES);
    const onCycles = closure.onCycles();
    const cyclic = onCycles && vectors.sum(onCycles) > 0 ? vectors.toSparse(onCycles) : null;
    const weighed = (vector: Vector): Float64Array => {
      const { ids, values } = vectors.toSparse(vector);
      const sums = heap.zeroed(heap.doubles(width));
      heap.kernels.weighRows(ids, values, ids.length, rows.offsets, rows.ids, rows.values, width, sums);
      heap.free(ids, values);
      return sums;
    };
    return carried.flatMap((feature) => {
      const degrees = toVector(
        heap,
        degreesOf(graph, feature >> 1, feature % 2 === TARGET ? TARGET : SOURCE),
      );
      const sums = weighed(closure.cross(degrees, backward, { kind: 'exact', run }));
      const loops = cyclic && weighed(vectors.multiply(degrees, cyclic));
      heap.free(degrees.ids, degrees.values);
      return [...sums].flatMap((sum, other): typeof entries => {
        const [f, g] = backward ? [other, feature] : [feature, other];
        return sum > 0 ? [[(label * width + f) * width + g, sum, loops?.[other] ?? 0]] : [];
      });
    });
  };

  heap.scope(() => {
    const walker = new Walker(graph, new Vectors(graph));
    for (const label of labels.filter(isDeep).sort((a, b) => b - a)) {
      const [atSources, atTargets] = [degreesAt(label, SOURCE), degreesAt(label, TARGET)];
      const backward = atTargets.length < atSources.length;
      const carried = backward ? atTargets : atSources;
      const { count, shape } = catalog.labels[label];
      // Each crossing reads a degree's edges and the label's, and then the rows at the far end twice.
      const rowEntries =
        (shape?.[backward ? 'sources' : 'targets'] ?? count) * (backward ? atSources : atTargets).length;
      const cost = carried.reduce(
        (sum, feature) => sum + catalog.labels[feature >> 1].count + 4 * count + 2 * rowEntries,
        0,
      );
      if (cost > left || entries.length > MAX_ENTRIES) continue;
      left -= cost;
      try {
        const own = heap.scope(() => entriesOf(walker, label, carried, backward));
        if (own.some(([, sum]) => sum > Number.MAX_SAFE_INTEGER)) continue;
        for (const entry of own) entries.push(entry);
        counted.push(label);
      } catch (error) {
        if (!(error instanceof OverBudget)) throw error;
      }
    }
  });
  entries.sort(([a], [b]) => a - b);
  return {
    width,
    labels: counted.reverse(),
    keys: Int32Array.from(entries, ([key]) => key),
    values: Float64Array.from(entries, ([, sum]) => sum),
    loops: Float64Array.from(entries, ([, , loops]) => loops),
  };
}
