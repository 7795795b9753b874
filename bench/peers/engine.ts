import type { Query } from '../queries.ts';

/** A graph as files that every peer reads: its vertices are numbers already. */
export interface PeerData {
  folder: string;
  /** `vertices.csv` has an id, then column c as `pc` for each of these. */
  columns: number[];
  /** Each has a file `lN.csv` of sources and targets. */
  labels: number[];
}

export interface Engine {
  /** The ways to write a query well. Each is timed, and the quickest counts. */
  wordings(query: Query): string[];
  count(text: string): Promise<number>;
  /** Stops `count`, if the engine can be stopped. */
  interrupt?(): void;
  /** How many matches its planner expects. */
  estimate?(query: Query): Promise<number>;
}

export type OpenEngine = (data: PeerData, threads: number) => Promise<Engine>;
