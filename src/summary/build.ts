import { termsOf, type Catalog } from '../graph/catalog.ts';
import type { Graph } from '../graph/graph.ts';
import type { OnProgress, Progress } from '../progress.ts';
import { COMPONENT_FIGURES } from './components.ts';
import type { Members, SummaryData, SummaryOptions } from './data.ts';
import { repeatKey } from './features.ts';
import {
  combine,
  inputOf,
  isClosure,
  needed,
  runPart,
  type Found,
  type Measures,
  type Part,
} from './parts.ts';
import { planSummary, settingsOf } from './plan.ts';
import { scopeOf } from './scope.ts';

export interface Built {
  summary: SummaryData;
  members: Members;
  measures: Measures;
}

/** Grouping, evaluation and merge, then the statistics that go past the paper. The same input gives the same bytes. */
export function buildSummary(
  graph: Graph,
  options: SummaryOptions = {},
  onProgress: OnProgress = () => {},
  known: Found = {},
  splits?: number,
): Built {
  const plan = planSummary(graph.catalog, options, { known, splits });
  const settings = settingsOf(graph.catalog, options);
  const found: Found[] = [];
  for (const part of plan) {
    onProgress(progressOf(part, found.length, plan.length));
    found.push(runPart(graph, settings, part, inputOf(part, found, known)));
  }
  return assemble(graph.catalog, options, plan, found, known);
}

export function progressOf(part: Part, done: number, all: number): Progress {
  return { stage: isClosure(part) ? 'Counting closures' : 'Summarising', fraction: done / all };
}

/** Puts a summary together from what the parts of its plan have found. */
export function assemble(
  catalog: Catalog,
  options: SummaryOptions,
  plan: Part[],
  found: Found[],
  known: Found,
): Built {
  const { compounds } = scopeOf(catalog, options);
  const ordinary = combine([known, ...found.filter((_, place) => !plan[place].ofTerms)]);
  const summaryOf = (view: Catalog, parts: Found, ofTerms: boolean): SummaryData => {
    const { members, ...hypernodes } = needed(parts.grouping);
    const [evaluation, { cells, sampled }] = [needed(parts.evaluation), needed(parts.cells)];
    const { triples, ...walks } = needed(parts.walks);
    const components = new Float64Array(COMPONENT_FIGURES * view.labels.length);
    for (const [label, figures] of needed(parts.components))
      components.set(figures, COMPONENT_FIGURES * label);
    return {
      catalog: view,
      merge: options.merge ?? 'SOURCE',
      labels: needed(plan.find((part) => part.kind === 'grouping' && part.ofTerms === ofTerms)).labels,
      hypernodes: { ...hypernodes, ...evaluation.hypernodes },
      hyperedges: evaluation.hyperedges,
      cells: { ...cells, triples },
      ...walks,
      neighbourhoods: parts.neighbourhoods,
      closureTriples: parts.closureTriples,
      components,
      edgeProperties: needed(parts.edgeProperties),
      compounds: compounds.map(repeatKey),
      sampled,
      sampledLReach: evaluation.sampledLReach,
      terms: null,
    };
  };
  const summary = summaryOf(catalog, ordinary, false);
  if (catalog.literals) {
    const terms = combine([ordinary, ...found.filter((_, place) => plan[place].ofTerms)]);
    summary.terms = summaryOf(termsOf(catalog), terms, true);
  }
  const { closures = [], components = [], inners = [] } = ordinary;
  return { summary, members: needed(ordinary.grouping).members, measures: { closures, components, inners } };
}
