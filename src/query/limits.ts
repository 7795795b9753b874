export const QUERY_LIMITS = {
  /** Characters. */
  length: 10_000,
  /** Brackets, negations and repeats inside one another. */
  depth: 32,
  /** Edges and filters, once macros and `{m,n}` are written out. */
  steps: 256,
  /** Of those, the ones over any label, or all but some: each may read a summary's whole table of pairs. */
  wildcards: 32,
  /** Values in the lists of `IN`, with those from parameters. */
  values: 10_000,
};
