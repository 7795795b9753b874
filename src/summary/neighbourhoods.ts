// Samples how many different pairs the walks of one or two steps join, which counts of walks cannot tell: in a
// community or under a hierarchy, many lead to the same place. See assembly/neighbourhoods.ts.
// A step is the degree feature at the vertex that it leaves. Its lowest bit is its direction.
import { packAdjacency } from '../graph/adjacency.ts';
import type { Graph } from '../graph/graph.ts';
import type { Neighbourhoods, Pairs } from './data.ts';
import { pairRange } from './figures.ts';

/** What is known of two steps f and g. These numbers are part of the stored format. */
export const Figure = {
  /** The different pairs of `f/g`, as a share of its matches. */
  overlap: 0,
  /** The pairs of `(f/g)+`. */
  sequence: 1,
  /** The pairs of `(f|g)+`. For `(f|g){1,k}`, add k - 1. */
  choice: 2,
} as const;

/** The greatest k that is sampled, for one label. */
export const MAX_HOPS = 5;
/** A step must fit a byte. */
export const NEIGHBOURHOOD_LABELS = 120;
const MAX_FIGURES = 4000;
/** The neighbours to read: so many for each edge of the graph, within limits. */
const WORK_PER_EDGE = 40;
const MIN_WORK = 3_000_000;
const MAX_WORK = 16_000_000;
/** The most work for one overlap, and the most times that which a search gets. */
const MAX_UNIT = 50_000;
const MAX_SHARE = 12;
/** Fewer searches than this say too little, unless they are all that there are. */
const MIN_SEARCHES = 8;

/** The same for every spelling of the same pairs, or of their inverse. */
export function neighbourhoodKey(figure: number, f: number, g: number): number {
  const spell = (a: number, b: number): number => (a << 8) | b;
  if (Math.max(f, g) >= 2 * NEIGHBOURHOOD_LABELS) return -1;
  const inOrder = Math.min(spell(f, g), spell(g ^ 1, f ^ 1));
  return (
    (figure << 16) | (figure < Figure.choice ? inOrder : Math.min(inOrder, spell(g, f), spell(f ^ 1, g ^ 1)))
  );
}

/** The keys of the figures that nothing else in a summary settles, commonest labels first. */
function wantedKeys({ catalog }: Graph, labels: number[], pairs: Pairs): number[] {
  const follows = (f: number, g: number): boolean => {
    const [start, end] = pairRange(pairs, Math.min(f ^ 1, g), Math.max(f ^ 1, g));
    return start < end;
  };
  const forks = (step: number): boolean =>
    catalog.labels[step >> 1].shape?.[step % 2 === 0 ? 'maxOut' : 'maxIn'] !== 1;
  const steps = labels.flatMap((label) => [2 * label, 2 * label + 1]);
  const keys = new Set<number>();
  for (const [index, f] of steps.entries()) {
    if (keys.size >= MAX_FIGURES) break;
    for (const g of steps.slice(0, index + 1)) {
      const isOneLabel = f >> 1 === g >> 1;
      for (const [a, b] of [
        [f, g],
        [g, f],
      ])
        if (follows(a, b) && (forks(a) || forks(b ^ 1))) keys.add(neighbourhoodKey(Figure.overlap, a, b));
      if (!follows(f, g) || !follows(g, f)) continue;
      if (g !== (f ^ 1))
        keys.add(neighbourhoodKey(Figure.sequence, f, g)).add(neighbourhoodKey(Figure.sequence, g, f));
      if (!isOneLabel) keys.add(neighbourhoodKey(Figure.choice, f, g));
      else
        for (let hops = 2; hops <= MAX_HOPS; hops++)
          keys.add(neighbourhoodKey(Figure.choice + hops - 1, f, g));
    }
  }
  return [...keys];
}

/** `labels` are below `NEIGHBOURHOOD_LABELS`, and `pairs` are those of the cells. */
export function sampleNeighbourhoods(graph: Graph, labels: number[], pairs: Pairs): Neighbourhoods {
  const { heap, catalog, data } = graph;
  const wanted = wantedKeys(graph, labels, pairs).sort((a, b) => a - b);
  // Searches vary far more than overlaps do.
  const shareOf = (key: number): number =>
    key >> 16 === Figure.overlap ? 1 : key >> 16 > Figure.choice ? MAX_SHARE : 4;
  const work = Math.min(MAX_WORK, Math.max(MIN_WORK, WORK_PER_EDGE * catalog.edgeCount));
  const unit = Math.floor(Math.min(MAX_UNIT, work / wanted.reduce((sum, key) => sum + shareOf(key), 1)));
  return heap.scope(() => {
    const [seen, queue, out] = [
      heap.zeroed(heap.bytes(catalog.vertexCount)),
      heap.ints(MAX_SHARE * MAX_UNIT),
      heap.doubles(2),
    ];
    const packed: Int32Array[] = [];
    const adjacency = (step: number): Int32Array =>
      (packed[step] ??= packAdjacency(heap, graph.adjacency(step >> 1, step % 2 === 1)));
    const low = (step: number): number => data.labelOffsets[step >> 1];
    const count = (step: number): number => catalog.labels[step >> 1].count;

    // Draws from the rarer label seldom miss the other.
    const overlap = (f: number, g: number): number =>
      count(g) < count(f)
        ? overlap(g ^ 1, f ^ 1)
        : heap.kernels.sampleOverlap(adjacency(f), low(f), count(f), adjacency(g), adjacency(g ^ 1), unit);

    const search = (
      figure: number,
      f: number,
      g: number,
      budget: number,
    ): { pairs: number; isSound: boolean } => {
      const alternates = figure === Figure.sequence;
      const others = alternates || f === g ? 0 : count(g);
      const depth = figure > Figure.choice ? figure - Figure.choice + 1 : 2 ** 30;
      // prettier-ignore
      heap.kernels.sampleNeighbourhoods(adjacency(f), low(f), count(f), adjacency(g), low(g), others, alternates,
        depth, budget, seen, queue, out);
      return { pairs: out[0], isSound: out[1] >= Math.min(MIN_SEARCHES, count(f) + others) };
    };

    /** Null where searches run into a giant component, which is what estimates assume without a figure. */
    const reach = (figure: number, f: number, g: number, budget: number): number | null => {
      const ways = [search(figure, f, g, budget >> 1), search(figure, g ^ 1, f ^ 1, budget >> 1)];
      const [forward, backward] = ways.map(({ pairs }) => pairs);
      if (!ways.some(({ isSound }) => isSound)) return null;
      // From the side of the hubs, a sample that misses them is far too low.
      return Math.max(forward, backward) > 1.25 * Math.min(forward, backward)
        ? Math.max(forward, backward)
        : (forward + backward) / 2;
    };

    const sample = (key: number, budget: number): number | null => {
      const [figure, f, g] = [key >> 16, (key >> 8) & 255, key & 255];
      return figure === Figure.overlap ? overlap(f, g) : reach(figure, f, g, budget);
    };
    const values = wanted.map((key) => sample(key, shareOf(key) * unit));
    // Closures that were too wide for their share get a second try, which goes far if they are few.
    const isOpen = (key: number, index: number): boolean =>
      values[index] === null && key >> 16 <= Figure.choice;
    const more = Math.min(2 * MAX_SHARE * MAX_UNIT, work / 2 / wanted.filter(isOpen).length);
    const found = wanted.flatMap((key, index) => {
      const value = isOpen(key, index) && more > 2 * shareOf(key) * unit ? sample(key, more) : values[index];
      return value === null ? [] : [{ key, value }];
    });
    return {
      keys: Int32Array.from(found, ({ key }) => key),
      values: Float64Array.from(found, ({ value }) => value),
    };
  });
}
