// A summary as plain data. src/store/summary-format.ts says how it is stored.
// What is optional here is missing from the summaries that earlier releases stored.
import type { Catalog } from '../graph/catalog.ts';
import type { Scalar } from '../query/ranges.ts';
import type { Interval } from '../traversal/interval.ts';

export type MergeHeuristic = 'SOURCE' | 'TARGET';

export interface SummaryOptions {
  merge?: MergeHeuristic;
  /** The query labels. With neither these nor a workload, all labels. */
  labels?: string[];
  /** Queries whose labels become query labels, and whose compound closures get statistics. */
  workload?: string[];
  /** The components and arcs that one closure may visit, each way, before it is sampled instead. */
  closureBudget?: number;
}

/** For each feature (features.ts), the groups whose vertices have it, ascending. */
export interface Totals {
  offsets: Int32Array;
  groups: Int32Array;
  sums: Float64Array;
  maxima: Int32Array;
  /** The least among the holders. */
  minima?: Int32Array;
  /** How many of the group's vertices have the feature. */
  holders: Int32Array;
}

/** For each feature f: the sum over a group's vertices of f × g, for g >= f, sorted by g and then group. */
export interface Pairs {
  offsets: Int32Array;
  seconds: Int32Array;
  groups: Int32Array;
  values: Float64Array;
}

/** For each label, its edges between two groups. */
export interface Links {
  offsets: Int32Array;
  froms: Int32Array;
  tos: Int32Array;
  weights: Int32Array;
}

/** For each of the first labels, the sums over its edges of degree f at the source × degree g at the target. */
export interface Triples {
  /** The degree features covered. A key is f × width + g. */
  width: number;
  offsets: Int32Array;
  keys: Int32Array;
  values: Float64Array;
  /**
   * In the low 16 bits, `spreadOf` the mean of g over a source's edges: its deviation as a share of its average, where
   * a source weighs its edges × f. In the high 16, the same for f over a target's edges.
   */
  spreads?: Int32Array;
}

/** About how many closed walks there are of two to four steps. A step is the degree feature at the vertex it leaves. */
export interface Cycles {
  /** The steps covered. */
  width: number;
  /** Ascending. Each has a byte for each step, plus one, with the first lowest, in one of the cycle's spellings. */
  keys: Int32Array;
  /** Of four steps, only those whose opposite vertices differ. */
  counts: Float64Array;
}

/** Sampled figures on the different pairs that walks of one or two steps join. Only estimates rest on them. */
export interface Neighbourhoods {
  /** Ascending. Each is a `neighbourhoodKey`. */
  keys: Int32Array;
  values: Float64Array;
}

/** For some labels, the sums over the pairs of `l+` of degree f at the source × degree g at the target. */
export interface ClosureTriples {
  /** The degree features covered. */
  width: number;
  labels: number[];
  /** Ascending. Each is (label × width + f) × width + g. */
  keys: Int32Array;
  values: Float64Array;
  /** The part of each value that is from a vertex to itself. */
  loops: Float64Array;
}

/** How a column's values fall into ascending buckets, in each group. */
export interface Histogram {
  /** No value in a bucket is outside these. */
  lows: Scalar[];
  highs: Scalar[];
  /** About how many different values each bucket has. */
  distinct: number[];
  offsets: Int32Array;
  groups: Int32Array;
  counts: Int32Array;
}

/** GRASP's evaluation of groups of supernodes: hypernodes, or single supernodes. */
export interface Evaluation {
  eWeights: Int32Array;
  /** Over cross and inner degrees. */
  totals: Totals;
  /** EReach and traversals. */
  pairs: Pairs;
  rlParts: Pairs;
  /** By label. */
  lReach: Totals;
}

/** Hypernodes split further by type and degree. Estimates are made on these; users never see them. */
export interface Cells {
  hypernodeOf: Int32Array;
  sizes: Int32Array;
  totals: Totals;
  pairs: Pairs;
  links: Links;
  triples: Triples;
  /** One bucket for each of the catalog's type sets. */
  types: Histogram;
  properties: Histogram[];
}

export interface SummaryData {
  catalog: Catalog;
  merge: MergeHeuristic;
  /** The query labels, ascending. */
  labels: number[];
  /** Largest first. A dominant label of -1 is none. */
  hypernodes: { dominantLabels: Int32Array; supernodeCounts: Int32Array; vWeights: Int32Array } & Evaluation;
  hyperedges: Links & { superedges: Int32Array };
  cells: Cells;
  cycles?: Cycles;
  neighbourhoods?: Neighbourhoods;
  closureTriples?: ClosureTriples;
  /** For each label, and the closures of `l/^l`, `^l/l` and `l|^l`: its pairs, its vertices and its largest component. */
  components?: Float64Array;
  /** Grouped by label. */
  edgeProperties: Histogram[];
  /** The `repeatKey` of each compound closure that has features. */
  compounds: string[];
  /** The closures that were too costly to count: the feature at their sources, and their number of pairs. */
  sampled: { feature: number; pairs: Interval }[];
  /** The labels whose LReach was sampled. */
  sampledLReach: number[];
  /** The summary of `Graph.terms`, if that has literals. Its catalog is `termsOf` this one's. */
  terms: SummaryData | null;
}

/** Which vertices each supernode and hypernode holds. It grows with the graph, so it is kept apart. */
export interface Members {
  supernodeOf: Int32Array;
  /** Supernodes are numbered by hypernode, and largest first within one. */
  hypernodeOfSupernode: Int32Array;
  /** The vertices, by supernode. */
  offsets: Int32Array;
  vertices: Int32Array;
}
