// Which parts a summary needs (see parts.ts). It is worked out from the catalog alone.
import { termsOf, type Catalog } from '../graph/catalog.ts';
import type { SummaryOptions } from './data.ts';
import type { Found, Part, Settings, Work } from './parts.ts';
import { scopeOf } from './scope.ts';

/** How many times cells are split by degree. */
const SPLITS = 256;
/** Small labels are measured together, until they have this share of the edges. */
const BATCH_SHARE = 1 / 8;
/** Each share lays the closure out for itself, so more would gain little. */
const MAX_SHARES = 8;

export interface PlanOptions {
  /** How many threads or workers will run the parts. */
  runners?: number;
  /** What is known of labels that an update left alone. */
  known?: Found;
  splits?: number;
}

export function settingsOf(catalog: Catalog, options: SummaryOptions): Settings {
  return { ...options, compounds: scopeOf(catalog, options).compounds };
}

/** The parts that others wait longest for come first. */
export function planSummary(
  catalog: Catalog,
  options: SummaryOptions,
  { runners = 1, known = {}, splits = SPLITS }: PlanOptions = {},
): Part[] {
  const { labels, compounds } = scopeOf(catalog, options);
  const plan: Part[] = [];
  const add = (work: Work, needs: number[] = []): number => plan.push({ ...work, needs }) - 1;
  const edgesOf = (some: number[]): number =>
    some.reduce((sum, label) => sum + catalog.labels[label].count, 0);
  const unknown = (entries: [number, unknown][] = []): number[] => {
    const there = new Map(entries);
    return labels.filter((label) => !there.has(label));
  };
  const batchesOf = (some: number[]): number[][] => {
    const batches: number[][] = [];
    let size = Infinity;
    for (const label of some) {
      if (size >= catalog.edgeCount * BATCH_SHARE) {
        batches.push([]);
        size = 0;
      }
      batches[batches.length - 1].push(label);
      size += catalog.labels[label].count;
    }
    return batches;
  };
  /** A closure is shared out if it has more than one runner's part of the edges. */
  const sharesOf = (own: number[], compound: number | null): number[] => {
    const count = Math.min(
      MAX_SHARES,
      runners,
      Math.ceil((runners * edgesOf(own)) / (catalog.edgeCount || 1)),
    );
    if (count < 2 || (compound === null && own.length > 1)) return [];
    return Array.from({ length: count }, (_, index) =>
      add({ kind: 'share', labels: own, ofTerms: false, compound, share: { index, count } }),
    );
  };

  // A literal has no edge out, so it is on no closure but its own label's.
  const ofTerms = false;
  const closures = [
    ...compounds.map((_, compound) =>
      add(
        { kind: 'compound', labels, ofTerms, compound },
        compounds.length < runners ? sharesOf(labels, compound) : [],
      ),
    ),
    ...batchesOf(unknown(known.closures)).map((own) =>
      add({ kind: 'closures', labels: own, ofTerms }, sharesOf(own, null)),
    ),
  ];
  const grouping = add({ kind: 'grouping', labels, ofTerms });
  const literals = [...termsOf(catalog).labels.keys()].slice(catalog.labels.length);
  const views = [{ labels, ofTerms, grouping }];
  if (catalog.literals) {
    const view = { labels: [...labels, ...literals], ofTerms: true };
    views.push({ ...view, grouping: add({ kind: 'grouping', ...view }) });
  }
  const inners = batchesOf(labels).map((own) => add({ kind: 'inner', labels: own, ofTerms }, [grouping]));
  for (const { grouping: own, ...view } of views) {
    const cells = add({ kind: 'cells', ...view, splits }, [own, ...closures]);
    for (const kind of ['closureTriples', 'neighbourhoods'] as const) add({ kind, ...view }, [cells]);
  }
  for (const { grouping: _, ...view } of views) add({ kind: 'walks', ...view });
  for (const { grouping: own, ...view } of views)
    add({ kind: 'evaluation', ...view }, [own, ...closures, ...inners]);
  if (!known.edgeProperties) add({ kind: 'edgeProperties', labels: [], ofTerms });
  for (const own of batchesOf(unknown(known.components))) add({ kind: 'components', labels: own, ofTerms });
  if (catalog.literals) add({ kind: 'components', labels: literals, ofTerms: true });
  return plan;
}
