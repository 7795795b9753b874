// A summary is built in parts. Each is a function of the graph and of earlier parts, and gives plain data, so they
// can run in any order that `needs` allows: here, on threads or on other machines. The result is always the same.
import { createHash } from 'node:crypto';
import { termsOf, type Catalog } from '../graph/catalog.ts';
import type { Graph } from '../graph/graph.ts';
import { gather } from '../kernels/sorting.ts';
import type { Repeat } from '../query/tree.ts';
import { buildCells, type Closures } from './cells.ts';
import { countClosureTriples } from './closure-triples.ts';
import { ClosureMeter, type ClosureStatistics, type LabelClosure, type SourceReach } from './closures.ts';
import { measureComponents } from './components.ts';
import { CYCLE_LABELS, sampleCycles } from './cycles.ts';
import type { Cells, Evaluation, Members, SummaryData, SummaryOptions } from './data.ts';
import { evaluate } from './evaluation.ts';
import { Features, SOURCE } from './features.ts';
import { groupVertices } from './grouping.ts';
import { bucketColumn, edgeHistograms, type Bucketing } from './histogram.ts';
import { keep } from './kept.ts';
import { degreeRows, markInner } from './matrix.ts';
import { mergeSupernodes } from './merge.ts';
import { NEIGHBOURHOOD_LABELS, sampleNeighbourhoods } from './neighbourhoods.ts';
import { DEFAULT_CLOSURE_BUDGET, type ReachShare, type Share } from './reach.ts';
import { tallyLinks } from './tally.ts';
import { countTriples, TRIPLE_LABELS } from './triples.ts';

/** A summary's options with its workload parsed, so that a thread that runs parts need not load the parsers. */
export type Settings = Pick<SummaryOptions, 'merge' | 'closureBudget'> & { compounds: Repeat[] };

/** A part of the whole graph, or with `ofTerms`, of the view in which literals are vertices. */
export type Work = { labels: number[]; ofTerms: boolean } & (
  | { kind: 'share'; compound: number | null; share: Share }
  | { kind: 'compound'; compound: number }
  | { kind: 'cells'; splits: number }
  | {
      kind:
        | 'closures'
        | 'components'
        | 'grouping'
        | 'inner'
        | 'evaluation'
        | 'walks'
        | 'neighbourhoods'
        | 'closureTriples'
        | 'edgeProperties';
    }
);

/** `needs` are places in the plan, all earlier than this part's own. */
export type Part = Work & { needs: number[] };

/** The reach by a label's inner edges, with a digest of which those are. Null if they are all its edges. */
export type InnerReach = (SourceReach & { digest: string }) | null;

/** By label, what depends on no more than its edges, and which of them are inner. An update can keep these. */
export interface Measures {
  /** Null if it has no path of two edges. */
  closures: [label: number, closure: LabelClosure | null][];
  components: [label: number, figures: Float64Array][];
  inners: [label: number, inner: InnerReach][];
}

/** The parts of one view that a summary holds. */
export interface Whole {
  grouping: Pick<SummaryData['hypernodes'], 'dominantLabels' | 'supernodeCounts' | 'vWeights'> & {
    members: Members;
  };
  evaluation: { hypernodes: Evaluation; hyperedges: SummaryData['hyperedges']; sampledLReach: number[] };
  cells: { cells: Omit<Cells, 'triples'>; sampled: SummaryData['sampled'] };
  walks: Pick<Cells, 'triples'> & Pick<SummaryData, 'cycles'>;
  neighbourhoods: SummaryData['neighbourhoods'];
  closureTriples: SummaryData['closureTriples'];
  edgeProperties: SummaryData['edgeProperties'];
}

/** What a part gives, and what the parts that it needs have given. */
export interface Found extends Partial<Whole & Measures> {
  shares?: ReachShare[];
  /** By vertex property. Where they are known beforehand, the cells read no values. */
  buckets?: Bucketing[];
  compounds?: [index: number, closure: ClosureStatistics][];
}

export function combine(all: Found[]): Found {
  const byIndex = <T>(entries: [number, T][]): [number, T][] =>
    [...new Map(entries)].sort(([a], [b]) => a - b);
  return {
    ...all.reduce((sum, found) => ({ ...sum, ...found }), {}),
    shares: all.flatMap(({ shares = [] }) => shares),
    closures: byIndex(all.flatMap(({ closures = [] }) => closures)),
    components: byIndex(all.flatMap(({ components = [] }) => components)),
    inners: byIndex(all.flatMap(({ inners = [] }) => inners)),
    compounds: byIndex(all.flatMap(({ compounds = [] }) => compounds)),
  };
}

/** What a part reads of earlier parts, and of what is known. It may have to be sent to another thread. */
export function inputOf({ kind, labels, needs }: Part, found: Found[], known: Found): Found {
  const own = new Set(labels);
  const kept = {
    closures: kind === 'cells' || kind === 'evaluation' ? known.closures : [],
    ...(kind === 'cells' && known.buckets && { buckets: known.buckets }),
    inners: kind === 'inner' ? known.inners?.filter(([label]) => own.has(label)) : [],
  };
  return combine([kept, ...needs.map((place) => found[place])]);
}

/** Some statistics are kept of the commonest labels alone. */
const LABEL_LIMITS: Partial<Record<Work['kind'], number>> = {
  walks: CYCLE_LABELS,
  neighbourhoods: NEIGHBOURHOOD_LABELS,
  closureTriples: TRIPLE_LABELS,
};

function measuredBy({ kind, labels }: Work): number[] {
  return labels.filter((label) => label < (LABEL_LIMITS[kind] ?? Infinity));
}

/** The labels whose edges a part reads, if it is not of a compound closure. */
export function labelsReadBy(work: Work, catalog: Catalog): number[] {
  const all = [...(work.ofTerms ? termsOf(catalog) : catalog).labels.keys()];
  // Supernodes, and the edges inside them, are those of the whole graph.
  if (work.kind === 'grouping' || work.kind === 'evaluation') return all;
  // A path of three edges may have any common label in the middle.
  return [...(work.kind === 'walks' ? all.slice(0, TRIPLE_LABELS) : []), ...measuredBy(work)];
}

export function isClosure({ kind }: Work): boolean {
  return kind === 'share' || kind === 'closures' || kind === 'compound';
}

export function needed<T>(found: T | undefined): T {
  if (found === undefined) throw new Error('A part of a summary ran before one that it needs.');
  return found;
}

export function runPart(whole: Graph, options: Settings, work: Work, given: Found): Found {
  const graph = work.ofTerms ? whole.terms : whole;
  const { heap } = graph;
  const labels = measuredBy(work);
  const newMeter = (): ClosureMeter =>
    new ClosureMeter(graph, options.closureBudget ?? DEFAULT_CLOSURE_BUDGET);
  const { compounds } = options;
  return heap.scope((): Found => {
    switch (work.kind) {
      case 'share': {
        const meter = newMeter();
        if (work.compound !== null) return { shares: [meter.share(compounds[work.compound], work.share)] };
        return { shares: meter.chains(labels[0]) ? [meter.share(labels[0], work.share)] : [] };
      }
      case 'closures': {
        const meter = newMeter();
        return {
          closures: labels.map((label) => [
            label,
            meter.chains(label) ? meter.label(label, given.shares) : null,
          ]),
        };
      }
      case 'compound':
        return { compounds: [[work.compound, newMeter().compound(compounds[work.compound], given.shares)]] };
      case 'components':
        return { components: labels.map((label) => [label, measureComponents(graph, label)]) };
      case 'grouping': {
        const { members, ...rest } = mergeSupernodes(
          graph,
          groupVertices(graph),
          options.merge ?? 'SOURCE',
          labels,
        );
        const { supernodeOf, hypernodeOfSupernode, offsets, vertices } = members;
        const copies = {
          supernodeOf: keep(supernodeOf),
          hypernodeOfSupernode: keep(hypernodeOfSupernode),
          offsets: keep(offsets),
          vertices: keep(vertices),
        };
        return { grouping: { ...rest, members: copies } };
      }
      case 'inner':
        return { inners: measureInner(graph, newMeter(), labels, given) };
      case 'evaluation':
        return { evaluation: evaluateHypernodes(graph, labels, given) };
      case 'cells':
        return { cells: measureCells(graph, labels, work.splits, given) };
      case 'walks': {
        const rows = degreeRows(graph, labels);
        return { walks: { triples: countTriples(graph, rows), cycles: sampleCycles(graph, rows, labels) } };
      }
      case 'neighbourhoods':
        return { neighbourhoods: sampleNeighbourhoods(graph, labels, needed(given.cells).cells.pairs) };
      case 'closureTriples': {
        const { cells, sampled } = needed(given.cells);
        const features = new Features(graph.catalog.labels.length);
        const counted = labels.filter(
          (label) => !sampled.some(({ feature }) => feature === features.far(label, SOURCE)),
        );
        const rows = degreeRows(graph, labels);
        return { closureTriples: countClosureTriples(graph, rows, cells, counted) };
      }
      case 'edgeProperties':
        return { edgeProperties: edgeHistograms(graph) };
    }
  });
}

/** For the labels that chain. A reach that is given stands, if the same edges are inner. */
function measureInner(
  graph: Graph,
  meter: ClosureMeter,
  labels: number[],
  given: Found,
): [number, InnerReach][] {
  const { heap } = graph;
  const supernodeOf = heap.adopt(needed(given.grouping).members.supernodeOf);
  const earlier = new Map(given.inners);
  const measure = (label: number): InnerReach => {
    const { marks, count } = markInner(graph, label, SOURCE, supernodeOf);
    if (count === marks.length) return null;
    const digest = createHash('sha256').update(marks).digest('base64url');
    const known = earlier.get(label);
    return known?.digest === digest ? known : { ...meter.inner(label, marks), digest };
  };
  return labels.map((label) => [label, meter.chains(label) ? heap.scope(() => measure(label)) : null]);
}

function hypernodesOf({ heap }: Graph, given: Found): Record<'supernodeOf' | 'groupOf', Int32Array> {
  const { members } = needed(given.grouping);
  const supernodeOf = heap.adopt(members.supernodeOf);
  return { supernodeOf, groupOf: gather(heap, heap.adopt(members.hypernodeOfSupernode), supernodeOf) };
}

function evaluateHypernodes(graph: Graph, labels: number[], given: Found): Whole['evaluation'] {
  const { heap } = graph;
  const { members, vWeights } = needed(given.grouping);
  const partition = {
    ...hypernodesOf(graph, given),
    vertices: heap.adopt(members.vertices),
    groupCount: vWeights.length,
  };
  const [closures, inners] = [new Map(given.closures), new Map(given.inners)];
  const sampledLReach: number[] = [];
  const hypernodes = evaluate(graph, partition, labels, (label) => {
    const closure = closures.get(label);
    if (!closure) return null;
    const { reach, isSampled } = inners.get(label) ?? {
      reach: closure.reach,
      isSampled: closure.sampled !== null,
    };
    if (isSampled) sampledLReach.push(label);
    return reach;
  });
  return {
    hypernodes,
    hyperedges: tallyLinks(
      graph,
      labels,
      partition.supernodeOf,
      vWeights.length,
      heap.adopt(members.hypernodeOfSupernode),
    ),
    sampledLReach,
  };
}

function measureCells(graph: Graph, labels: number[], splits: number, given: Found): Whole['cells'] {
  const closures: Closures = {
    labels: needed(given.closures).flatMap(([label, closure]) => (closure ? [[label, closure]] : [])),
    compounds: needed(given.compounds).map(([, closure]) => closure),
  };
  const { groupOf, supernodeOf } = hypernodesOf(graph, given);
  graph.heap.free(supernodeOf);
  const features = new Features(graph.catalog.labels.length);
  const sampled = [
    ...closures.labels.map(([label, closure]) => ({
      feature: features.far(label, SOURCE),
      pairs: closure.sampled,
    })),
    ...closures.compounds.map((closure, index) => ({
      feature: features.compound(index, SOURCE),
      pairs: closure.sampled,
    })),
  ].flatMap(({ feature, pairs }) => (pairs ? [{ feature, pairs }] : []));
  const buckets = given.buckets ?? graph.data.vertexColumns.map(bucketColumn);
  return { cells: buildCells(graph, labels, closures, buckets, groupOf, splits), sampled };
}
