import type { ReadOptions } from '../formats/options.ts';
import type { SummaryOptions } from '../summary/data.ts';

/** Picks out, from the options of a command or a call, those for reading files and those for summarising. */
export function splitOptions(options: ReadOptions & SummaryOptions): {
  read: ReadOptions;
  summary: SummaryOptions;
} {
  const { columns, skipBadRows, undirected, literals, encoding, decimal, dates, format } = options;
  const { merge, labels, workload, closureBudget } = options;
  return {
    read: { columns, skipBadRows, undirected, literals, encoding, decimal, dates, format },
    summary: { merge, labels, workload, closureBudget },
  };
}
