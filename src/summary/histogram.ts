import type { Column } from '../graph/column.ts';
import type { Graph } from '../graph/graph.ts';
import { textAt } from '../graph/texts.ts';
import type { Heap } from '../kernels/heap.ts';
import { bucket, firstWhere } from '../kernels/sorting.ts';
import type { Scalar } from '../query/ranges.ts';
import type { Histogram } from './data.ts';
import { KEPT } from './kept.ts';

const SAMPLE = 1 << 14;
/** Up to this many different values each get a bucket; more share about `DEPTHS` of equal size. A bucket fits a byte. */
const SINGLES = 256;
const DEPTHS = 32;
const TEXT_LENGTH = 120;

/** Counts, for each bucket, the entries in each group. */
export function countBuckets(
  heap: Heap,
  bucketOf: Int32Array,
  bucketCount: number,
  groupOf: Int32Array,
  groupCount: number,
): Pick<Histogram, 'offsets' | 'groups' | 'counts'> {
  return heap.scope(() => {
    const sorted = bucket(heap, bucketOf, bucketCount);
    const room = Math.min(bucketOf.length, bucketCount * groupCount);
    const [offsets, groups, counts] = [
      new Int32Array(bucketCount + 1),
      new Int32Array(room),
      new Int32Array(room),
    ];
    const slotOf = new Int32Array(groupCount).fill(-1);
    let size = 0;
    for (let index = 0; index < bucketCount; offsets[++index] = size) {
      for (let k = sorted.offsets[index]; k < sorted.offsets[index + 1]; k++) {
        const group = groupOf[sorted.items[k]];
        if (slotOf[group] < offsets[index]) groups[(slotOf[group] = size++)] = group;
        counts[slotOf[group]]++;
      }
    }
    return { offsets, groups: groups.slice(0, size), counts: counts.slice(0, size) };
  });
}

/** A column's buckets, and the one that each of its entries falls into. */
export interface Bucketing extends Pick<Histogram, 'lows' | 'highs' | 'distinct'> {
  bucketOf: Uint8Array;
}

/** `groupOf` has the group of each of the column's entries. */
export function histogramOf(
  heap: Heap,
  bucketing: Bucketing,
  groupOf: Int32Array,
  groupCount: number,
): Histogram {
  const { bucketOf, ...buckets } = bucketing;
  const widened = heap.ints(bucketOf.length);
  for (let k = 0; k < widened.length; k++) widened[k] = bucketOf[k];
  return { ...buckets, ...countBuckets(heap, widened, buckets.lows.length, groupOf, groupCount) };
}

export function bucketColumn({ values, texts }: Column): Bucketing {
  const { starts, distinct } = chooseBuckets(values);
  const bucketOf = KEPT.bytes(values.length);
  const { lows, highs } = fillBuckets(values, Float64Array.from(starts), bucketOf);
  // A long text is cut to a prefix that still bounds it.
  const limit = (id: number, pad: string): Scalar => {
    if (!texts) return id;
    const points = [...textAt(texts, id).slice(0, 2 * TEXT_LENGTH + 2)];
    return points.length <= TEXT_LENGTH ? points.join('') : points.slice(0, TEXT_LENGTH).join('') + pad;
  };
  return {
    lows: Array.from(lows, (id) => limit(id, '')),
    highs: Array.from(highs, (id) => limit(id, '\u{10FFFF}\u{10FFFF}')),
    distinct: distinct.map((seen, index) => {
      if (texts || lows[index] === highs[index]) return highs[index] - lows[index] + 1;
      return Math.max(2, seen);
    }),
    bucketOf,
  };
}

/** Finds each value's bucket, and the least and greatest value in each bucket. */
function fillBuckets(
  values: Float64Array,
  starts: Float64Array,
  bucketOf: Uint8Array,
): Record<'lows' | 'highs', Float64Array> {
  const [lows, highs] = [starts.map(() => Infinity), starts.map(() => -Infinity)];
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    let index = 0;
    // The values come in no order, so a branch on them would be guessed wrong half the time.
    for (let length = starts.length; length > 1; length -= length >> 1)
      index += (length >> 1) & -Number(starts[index + (length >> 1)] <= value);
    bucketOf[k] = index;
    if (value < lows[index]) lows[index] = value;
    if (value > highs[index]) highs[index] = value;
  }
  return { lows, highs };
}

/** The histograms of the edges' properties, grouped by label. */
export function edgeHistograms({ data }: Graph): Histogram[] {
  return data.edgeColumns.map((column) => {
    const { owners } = column;
    const { bucketOf, ...buckets } = bucketColumn(column);
    const [groups, counts] = [0, 1].map(() => buckets.lows.map((): number[] => []));
    const sizes = new Int32Array(buckets.lows.length);
    for (let label = 0, first = 0, end; first < owners.length; label++, first = end) {
      end = firstWhere(first, owners.length, (k) => owners[k] >= data.labelOffsets[label + 1]);
      if (end === first) continue;
      for (let k = first; k < end; k++) sizes[bucketOf[k]]++;
      sizes.forEach((size, index) => {
        if (size === 0) return;
        groups[index].push(label);
        counts[index].push(size);
      });
      sizes.fill(0);
    }
    const offsets = new Int32Array(groups.length + 1);
    groups.forEach(({ length }, index) => (offsets[index + 1] = offsets[index] + length));
    return {
      ...buckets,
      offsets,
      groups: Int32Array.from(groups.flat()),
      counts: Int32Array.from(counts.flat()),
    };
  });
}

/** Where buckets start, from an even sample. A value that would fill a bucket gets one of its own. */
function chooseBuckets(values: Float64Array): { starts: number[]; distinct: number[] } {
  const stride = Math.max(1, values.length / SAMPLE);
  const sample = Float64Array.from(
    { length: Math.min(values.length, SAMPLE) },
    (_, i) => values[Math.floor(i * stride)],
  ).sort();
  const different = sample.reduce((count, value, i) => count + Number(value !== sample[i - 1]), 0);
  const depth = different <= SINGLES ? 1 : sample.length / DEPTHS;
  const starts: number[] = [];
  const distinct: number[] = [];
  for (let first = 0, next = 0, filled = Infinity; first < sample.length; first = next) {
    while (sample[next] === sample[first]) next++;
    if (filled >= depth || next - first >= depth) {
      starts.push(sample[first]);
      distinct.push(0);
      filled = 0;
    }
    filled += next - first;
    // A value seen once stands for the others that the sample passed over.
    distinct[distinct.length - 1] += next - first === 1 ? stride : 1;
  }
  return { starts, distinct };
}
