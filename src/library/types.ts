// The library's public types. They name nothing internal, so that the inside is free to change.
import type { GraphQLSchema } from 'graphql';
import type { ReadOptions } from '../formats/options.ts';
import type { ImportReport } from '../formats/report.ts';
import type { Progress } from '../progress.ts';
import type { Updatable } from './update-types.ts';

interface WorkOptions {
  onProgress?: (progress: Progress) => void;
  /** Cancels the work, which then changes nothing. */
  signal?: AbortSignal;
}

interface SummarizeOptions extends WorkOptions {
  merge?: 'SOURCE' | 'TARGET';
  /** The labels to keep statistics on. With no workload, all by default. */
  labels?: string[];
  /** Queries to prepare for: their labels get statistics, and so do closures such as `(a|b)+`. */
  workload?: string[];
  /** The work on one closure past which it is sampled. */
  closureBudget?: number;
}

export interface LoadOptions extends ReadOptions, SummarizeOptions {
  /** The default comes from the files. A graph with the name given is replaced. */
  name?: string;
}

type Language = 'PATH' | 'PGQL' | 'SPARQL' | 'CYPHER' | 'GQL' | 'SQL_PGQ';

type Json = null | boolean | number | string | Json[] | { [name: string]: Json };

/** As the arguments of `estimateCount`. */
export interface CountOptions {
  method?: 'AUTO' | 'SUMMARY' | 'SAMPLE' | 'EXACT' | 'PAPER';
  /** By default it is told from the text. */
  language?: Language;
  params?: Record<string, unknown>;
  maxError?: number;
  timeLimitMs?: number;
  /** How many random matches to draw. `seed` fixes the draws. */
  matches?: number;
  seed?: number;
  signal?: AbortSignal;
}

interface Bounded {
  count: number;
  /** True only if the count is proved right. */
  exact: boolean;
  lower: number;
  upper: number;
  /** The chance that the bounds hold: 1 when they are guaranteed, else 0.95. */
  confidence: number;
}

export interface CountEstimate extends Bounded {
  method: 'SUMMARY' | 'SAMPLE' | 'EXACT' | 'PAPER';
  language: Language;
  elapsedMs: number;
  warnings: string[];
  /** For GROUP BY, largest first. */
  groups: (Bounded & { key: string | null; value: string | number | boolean | null })[] | null;
  /** For a query that aggregates at any level, its rows. */
  table: {
    columns: string[];
    /** `lower` and `upper` are null for a column that is no aggregate, or has no known bound. */
    rows: {
      values: Json[];
      exact: boolean;
      lower: (number | null)[];
      upper: (number | null)[];
      confidence: number;
    }[];
    /** True only if the choice and the order of the rows are proved too. */
    exact: boolean;
    truncated: boolean;
  } | null;
  /** If any were asked for: what each variable holds. A vertex is its key. */
  matches?: Record<string, Json>[];
}

export interface GraspGraph extends Updatable {
  readonly name: string;
  readonly vertexCount: number;
  readonly edgeCount: number;
  /** What its import understood. Null for a summary file. */
  readonly report: ImportReport | null;
  count(query: string, options?: CountOptions): Promise<CountEstimate>;
  /** Builds another summary, which counts use from then on. */
  summarize(options?: SummarizeOptions): Promise<void>;
  /** Writes the default summary as one file, which can be loaded and asked with no graph. */
  saveSummary(path: string): Promise<void>;
}

export interface Grasp {
  /** Reads files or folders as one graph and summarises it, or opens one summary file. */
  load(paths: string | string[], options?: LoadOptions): Promise<GraspGraph>;
  /** A graph that is loaded or stored. With no name, the only one. */
  graph(name?: string): GraspGraph;
  /** The GraphQL schema, for your own server. Its mutations are refused unless `canWrite` returns true. */
  schema<Context>(options?: {
    canWrite?: (context: Context) => boolean;
    /** What the names of types and root fields start with, such as `Grasp`. */
    schemaPrefix?: string;
  }): Promise<GraphQLSchema>;
  /** Stops the threads, and removes the data folder if it is a temporary one. */
  close(): Promise<void>;
}
