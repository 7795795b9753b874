import type { Pattern, Query } from '../queries.ts';

/** A graph as files that every peer reads: its vertices are numbers already. */
export interface PeerData {
  folder: string;
  vertexCount: number;
  /** `vertices.csv` has an id, then column c as `pc` for each of these. */
  columns: number[];
}

export interface Engine {
  /** Reads the file `lN.csv` of a label's sources and targets. That is not timed. */
  load(label: number): Promise<unknown>;
  /** Called before a query that has a filter, for an engine that has not read them at its start. */
  loadProperties?(): Promise<unknown>;
  /** The ways to write a query well. Each is timed, and the quickest counts. */
  wordings(query: Query | Pattern): string[];
  /** It throws after `limitMs`, if the engine can be stopped. */
  count(text: string, limitMs: number): Promise<number>;
  /** How many matches its planner expects. */
  estimate?(query: Query): Promise<number>;
}

export type OpenEngine = (data: PeerData, threads: number) => Promise<Engine>;
