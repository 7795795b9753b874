import type { SummaryData } from '../../src/summary/data.ts';

/** A summary without the statistics that the first release did not store. */
export function firstReleaseOf({
  cycles,
  components,
  neighbourhoods,
  closureTriples,
  ...summary
}: SummaryData): SummaryData {
  const { minima, ...totals } = summary.cells.totals;
  const { spreads, ...triples } = summary.cells.triples;
  const labels = summary.catalog.labels.map((label) => ({ ...label, shape: null }));
  return {
    ...summary,
    catalog: { ...summary.catalog, labels },
    cells: { ...summary.cells, totals, triples },
  };
}
