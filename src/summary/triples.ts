// Counts the paths of three edges, and how unevenly they fall on the vertices. See assembly/triples.ts.
import type { Catalog } from '../graph/catalog.ts';
import type { Graph } from '../graph/graph.ts';
import type { Triples } from './data.ts';
import type { DegreeRows } from './matrix.ts';

/** They are counted over this many of the commonest labels, up to a number of entries. */
export const TRIPLE_LABELS = 96;
const ENTRIES = 200_000;

/** A spread is stored as 16 bits of its logarithm, rounded up. The least allows for rounding in the sums. */
const LEAST_SPREAD = 2 ** -12;
const CODES_PER_DOUBLING = 1024;

export function spreadOf(code: number): number {
  return LEAST_SPREAD * 2 ** (code / CODES_PER_DOUBLING);
}

function codeOf(weight: number, sum: number, squares: number): number {
  const spread = Math.sqrt(Math.max(0, (squares / sum) * (weight / sum) * (1 + 1e-6) - 1));
  return Math.max(0, Math.ceil(CODES_PER_DOUBLING * Math.log2(spread / LEAST_SPREAD)));
}

/** The degree features that are covered. */
export function tripleWidth({ labels }: Catalog): number {
  return 2 * Math.min(labels.length, TRIPLE_LABELS);
}

export function countTriples({ heap, catalog, data }: Graph, rows: DegreeRows): Triples {
  return heap.scope(() => {
    const width = tripleWidth(catalog);
    const stride = 4 * Math.ceil(width / 4);
    const scratch = heap.zeroed(heap.doubles(4 * stride));
    const table = heap.doubles(width * stride);
    const directions = [
      [data.sources, data.targets],
      [data.reversed.targets, data.reversed.sources],
    ].map(([near, far]) => ({
      near,
      far,
      slotOf: heap.ints(width),
      pairs: heap.doubles(width),
      squares: heap.doubles(width * stride),
    }));
    const [forward, backward] = directions;
    const [offsets, keys, values, spreads]: number[][] = [[0], [], [], []];
    for (let label = 0; 2 * label < width && keys.length < ENTRIES; label++) {
      for (const direction of directions) {
        const { near, far, slotOf, pairs, squares } = direction;
        // prettier-ignore
        heap.kernels.sumTriples(near, far, data.labelOffsets[label], data.labelOffsets[label + 1], rows.offsets,
          rows.ids, rows.values, width, slotOf.fill(-1), scratch, heap.zeroed(pairs),
          direction === forward ? heap.zeroed(table) : null, heap.zeroed(squares));
      }
      for (let f = 0; f < width; f++) {
        for (let g = 0; g < width && forward.pairs[f] > 0; g++) {
          const place = f * stride + forward.slotOf[g];
          if (forward.slotOf[g] < 0 || table[place] === 0) continue;
          const atSource = codeOf(forward.pairs[f], table[place], forward.squares[place]);
          const atTarget = codeOf(
            backward.pairs[g],
            table[place],
            backward.squares[g * stride + backward.slotOf[f]],
          );
          keys.push(f * width + g);
          values.push(table[place]);
          spreads.push(atSource | (atTarget << 16));
        }
      }
      offsets.push(keys.length);
    }
    return {
      width,
      offsets: Int32Array.from(offsets),
      keys: Int32Array.from(keys),
      values: Float64Array.from(values),
      spreads: Int32Array.from(spreads),
    };
  });
}
