// What passes between the count pool and its threads.
import type { Answer } from '../answer/answer.ts';
import type { Count } from '../answer/count.ts';
import type { PlainError } from '../errors.ts';
import type { Goal } from '../executor/answering.ts';
import type { Binding } from '../executor/matches.ts';
import type { GraphData } from '../graph/graph.ts';
import type { Query } from '../query/tree.ts';
import type { Members } from '../summary/data.ts';
import type { SupernodeEvaluation } from '../summary/supernodes.ts';
import type { Offer } from './work-sharing.ts';

/** A query, with the members of its summary if it is on a region. */
export interface QueryTask {
  query: Query;
  members: Members | null;
  summaryId?: string;
}

export type Task =
  | ({ kind: 'count'; goal: Omit<Goal, 'report'> } & QueryTask)
  | ({ kind: 'matches'; count: number; seed?: number } & QueryTask)
  | { kind: 'reach'; query: Query; vertices: number[] }
  | { kind: 'supernodes'; members: Members; labels: number[]; supernodes: number[] }
  | { kind: 'warm'; scratch: Uint8Array | null }
  | { kind: 'help'; offer: Offer };

export interface Results {
  count: Answer;
  matches: Binding[][];
  reach: Count[];
  supernodes: SupernodeEvaluation;
  warm: null;
  help: null;
}

export interface ThreadInput {
  /** Set to 1 to stop the task in hand. */
  stop: Int32Array;
  /** How many other threads may help with one count. */
  helpers: number;
}

/** A graph goes to each thread once, as views of its shared memory. After that its number stands for it. */
export type ToThread =
  | {
      task: Task;
      timeLimitMs: number;
      graph: number;
      /** The same for each copy of one query, so that the thread can keep its plan. */
      tree: number | null;
      shared: { memory: WebAssembly.Memory; data: GraphData } | null;
    }
  | { forget: number };

export type FromThread =
  | { ready: true }
  | { interim: Answer }
  | { wantsHelp: Offer[] }
  | { result: Results[Task['kind']] }
  | { error: PlainError };
