// What a summary file of format 2 holds. The rules in format-2.ts apply; src/summary/data.ts says what each field means.
import type { StoredCatalog } from './format-2.ts';

interface Totals {
  offsets: Int32Array;
  groups: Int32Array;
  sums: Float64Array;
  maxima: Int32Array;
  holders: Int32Array;
  minima?: Int32Array;
}

interface Pairs {
  offsets: Int32Array;
  seconds: Int32Array;
  groups: Int32Array;
  values: Float64Array;
}

interface Links {
  offsets: Int32Array;
  froms: Int32Array;
  tos: Int32Array;
  weights: Int32Array;
}

interface Histogram {
  lows: (string | number)[];
  highs: (string | number)[];
  distinct: number[];
  offsets: Int32Array;
  groups: Int32Array;
  counts: Int32Array;
}

/** The statistics of one view of a graph. Format 1 has the same, without what is optional. */
export interface StoredStatistics {
  merge: 'SOURCE' | 'TARGET';
  labels: number[];
  hypernodes: {
    dominantLabels: Int32Array;
    supernodeCounts: Int32Array;
    vWeights: Int32Array;
    eWeights: Int32Array;
    totals: Totals;
    pairs: Pairs;
    rlParts: Pairs;
    lReach: Totals;
  };
  hyperedges: Links & { superedges: Int32Array };
  cells: {
    hypernodeOf: Int32Array;
    sizes: Int32Array;
    totals: Totals;
    pairs: Pairs;
    links: Links;
    triples: {
      width: number;
      offsets: Int32Array;
      keys: Int32Array;
      values: Float64Array;
      spreads?: Int32Array;
    };
    types: Histogram;
    properties: Histogram[];
  };
  cycles?: { width: number; keys: Int32Array; counts: Float64Array };
  neighbourhoods?: { keys: Int32Array; values: Float64Array };
  closureTriples?: {
    width: number;
    labels: number[];
    keys: Int32Array;
    values: Float64Array;
    loops: Float64Array;
  };
  components?: Float64Array;
  edgeProperties: Histogram[];
  compounds: string[];
  sampled: { feature: number; pairs: { estimate: number; lower: number; upper: number } }[];
  sampledLReach: number[];
}

export interface StoredSummaryOptions {
  merge?: 'SOURCE' | 'TARGET';
  labels?: string[];
  workload?: string[];
  closureBudget?: number;
}

export interface SummaryFile {
  id: string;
  graph: string;
  buildMs: number;
  /** What it was built with. Null in a portable file, since a workload may name vertices. */
  options: StoredSummaryOptions | null;
  catalog: StoredCatalog;
  statistics: StoredStatistics;
  /** Those of the view in which literals are vertices. */
  terms: StoredStatistics | null;
}
