/** What one service will do. Each has a flag (docs/operations.md). */
export interface Limits {
  /** For one count. */
  maxTimeMs: number;
  /** For all the counts of one request, added up. */
  maxRequestTimeMs: number;
  maxQueuedCounts: number;
  maxQueuedJobs: number;
  maxPageSize: number;
  /** Fields in the lists of one response. */
  maxFields: number;
  maxSubscriptions: number;
}

/** The longest that a timer can wait. */
export const NO_LIMIT_MS = 2 ** 31 - 1;

export const DEFAULT_LIMITS: Limits = {
  maxTimeMs: 30_000,
  maxRequestTimeMs: 60_000,
  maxQueuedCounts: 2000,
  maxQueuedJobs: 32,
  maxPageSize: 2000,
  maxFields: 500_000,
  maxSubscriptions: 200,
};
