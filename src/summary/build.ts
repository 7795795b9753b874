import type { Graph } from '../graph/graph.ts';
import { gather } from '../kernels/sorting.ts';
import type { OnProgress } from '../progress.ts';
import { buildCells } from './cells.ts';
import { countClosureTriples } from './closure-triples.ts';
import { ClosureMeter, type ClosureStatistics, type LabelStatistics } from './closures.ts';
import { measureComponents } from './components.ts';
import { sampleCycles } from './cycles.ts';
import type { Members, SummaryData, SummaryOptions } from './data.ts';
import { evaluate } from './evaluation.ts';
import { ENDS, Features, repeatKey, SOURCE } from './features.ts';
import { groupVertices } from './grouping.ts';
import { histogramOf } from './histogram.ts';
import { freeMatrix, MatrixBuilder, type Matrix } from './matrix.ts';
import { mergeSupernodes } from './merge.ts';
import { sampleNeighbourhoods } from './neighbourhoods.ts';
import { DEFAULT_CLOSURE_BUDGET } from './reach.ts';
import { scopeOf, type Scope } from './scope.ts';
import { tallyLinks } from './tally.ts';

/** How many times cells are split by degree. */
const SPLITS = 256;

interface Built {
  summary: SummaryData;
  members: Members;
}

/** Closure statistics by task. A task is a label's id, or the number of labels plus a compound's index. */
export interface Measured {
  labels: [task: number, statistics: LabelStatistics][];
  compounds: [task: number, statistics: ClosureStatistics][];
  elapsedMs: number;
}

function meterFor(graph: Graph, inner: Uint8Array, options: SummaryOptions): ClosureMeter {
  return new ClosureMeter(graph, inner, options.closureBudget ?? DEFAULT_CLOSURE_BUDGET);
}

function tasksOf(graph: Graph, scope: Scope, meter: ClosureMeter): number[] {
  const compounds = scope.compounds.map((_, index) => graph.catalog.labels.length + index);
  return [...compounds, ...scope.labels.filter((label) => meter.chains(label))];
}

function measure(
  graph: Graph,
  scope: Scope,
  meter: ClosureMeter,
  tasks: number[],
  onProgress: OnProgress,
): Measured {
  const measured: Measured = { labels: [], compounds: [], elapsedMs: 0 };
  const began = performance.now();
  tasks.forEach((task, done) => {
    onProgress({ stage: 'Counting closures', fraction: done / tasks.length });
    const compound = scope.compounds[task - graph.catalog.labels.length];
    if (compound) measured.compounds.push([task, meter.compound(compound)]);
    else measured.labels.push([task, meter.label(task)]);
  });
  return { ...measured, elapsedMs: performance.now() - began };
}

/** The closures that a summary needs, roughly the costliest first. */
export function closureTasks(graph: Graph, options: SummaryOptions): number[] {
  const { heap, catalog } = graph;
  return heap.scope(() => tasksOf(graph, scopeOf(catalog, options), meterFor(graph, heap.bytes(0), options)));
}

/** Some of a summary's closure statistics, for `buildSummary` to use. */
export function measureClosures(
  graph: Graph,
  options: SummaryOptions,
  tasks: number[],
  onProgress: OnProgress,
): Measured {
  return graph.heap.scope(() => {
    const meter = meterFor(graph, groupVertices(graph).inner, options);
    return measure(graph, scopeOf(graph.catalog, options), meter, tasks, onProgress);
  });
}

/** Grouping, evaluation and merge, then the statistics that go past the paper. The same input gives the same bytes. */
export function buildSummary(
  graph: Graph,
  options: SummaryOptions = {},
  onProgress: OnProgress = () => {},
  ready: Measured[] = [],
  splits = SPLITS,
): Built {
  const scope = scopeOf(graph.catalog, options);
  const { built, measured } = summarize(graph, scope, options, onProgress, ready, splits);
  const { terms, catalog } = graph;
  if (terms === graph) return built;
  // A literal has no edge out, so it is on no closure but its own label's, and those measured stand.
  const added = terms.catalog.labels.length - catalog.labels.length;
  const known = measured.map((part): Measured => ({
    ...part,
    compounds: part.compounds.map(([task, statistics]) => [task + added, statistics]),
  }));
  const labels = [...scope.labels, ...Array.from({ length: added }, (_, k) => catalog.labels.length + k)];
  const report: OnProgress = ({ fraction }) => onProgress({ stage: 'Summarising literals', fraction });
  built.summary.terms = summarize(terms, { ...scope, labels }, options, report, known, splits).built.summary;
  return built;
}

function summarize(
  graph: Graph,
  scope: Scope,
  options: SummaryOptions,
  onProgress: OnProgress,
  ready: Measured[],
  splits: number,
): { built: Built; measured: Measured[] } {
  const { heap, catalog, data } = graph;
  const { merge = 'SOURCE' } = options;
  const { labels } = scope;
  return heap.scope(() => {
    onProgress({ stage: 'Grouping', fraction: 0 });
    const grouping = groupVertices(graph);
    const meter = meterFor(graph, grouping.inner, options);
    const done = new Set(ready.flatMap((part) => [...part.labels, ...part.compounds].map(([task]) => task)));
    const left = tasksOf(graph, scope, meter).filter((task) => !done.has(task));
    const parts = [...ready, measure(graph, scope, meter, left, onProgress)];
    const chained = new Map(parts.flatMap((part) => part.labels));
    const compounds = parts
      .flatMap((part) => part.compounds)
      .sort(([a], [b]) => a - b)
      .map(([, statistics]) => statistics);

    onProgress({ stage: 'Summarising', fraction: 0 });
    const { members, ...hypernodes } = mergeSupernodes(graph, grouping, merge, labels);
    const { supernodeOf, vertices } = members;
    const hypernodeOf = gather(heap, members.hypernodeOfSupernode, supernodeOf);
    const partition = {
      supernodeOf,
      vertices,
      inner: grouping.inner,
      groupOf: hypernodeOf,
      groupCount: hypernodes.vWeights.length,
    };
    const [evaluation, degrees] = evaluate(
      graph,
      partition,
      labels,
      (label) => (chained.get(label) ?? meter.inner(label)).innerReach,
    );
    const hyperedges = tallyLinks(graph, degrees, supernodeOf);
    freeMatrix(heap, degrees.columns);

    onProgress({ stage: 'Summarising', fraction: 0.4 });
    const features = new Features(catalog.labels.length);
    const rows = featureRows(graph, labels, meter.repeats, chained, compounds);
    const closures = [
      ...labels.map((label) => ({
        feature: features.far(label, SOURCE),
        pairs: chained.get(label)?.sampled,
      })),
      ...compounds.map(({ sampled }, index) => ({
        feature: features.compound(index, SOURCE),
        pairs: sampled,
      })),
    ];
    const cells = buildCells(graph, rows, features.compound(compounds.length, SOURCE), hypernodeOf, splits);
    const counted = labels.filter((label) => !chained.get(label)?.sampled);
    const summary: SummaryData = {
      catalog,
      merge,
      labels,
      hypernodes: { ...hypernodes, ...evaluation },
      hyperedges,
      cells,
      neighbourhoods: sampleNeighbourhoods(graph, labels, cells.pairs),
      closureTriples: countClosureTriples(graph, rows, cells, counted),
      cycles: sampleCycles(graph, rows, labels),
      components: measureComponents(graph, labels),
      edgeProperties: data.edgeColumns.map((column) =>
        histogramOf(heap, column, (edge) => graph.labelOf(edge), catalog.labels.length),
      ),
      compounds: scope.compounds.map(repeatKey),
      sampled: closures.flatMap(({ feature, pairs }) => (pairs ? [{ feature, pairs }] : [])),
      sampledLReach: labels.filter((label) => chained.get(label)?.innerSampled),
      terms: null,
    };
    const built = {
      summary,
      members: {
        supernodeOf: supernodeOf.slice(),
        hypernodeOfSupernode: members.hypernodeOfSupernode.slice(),
        offsets: members.offsets.slice(),
        vertices: vertices.slice(),
      },
    };
    return { built, measured: parts };
  });
}

function featureRows(
  graph: Graph,
  labels: number[],
  repeats: Uint8Array,
  chained: Map<number, LabelStatistics>,
  compounds: ClosureStatistics[],
): Matrix {
  const features = new Features(graph.catalog.labels.length);
  const builder = new MatrixBuilder(graph, features.compound(compounds.length, SOURCE));
  const closures = [...chained].sort(([a], [b]) => a - b);
  for (const label of labels)
    for (const end of ENDS) builder.addDegrees(features.degree(label, end), label, end);
  for (const label of labels)
    for (const end of ENDS) builder.addDegrees(features.repeats(label, end), label, end, repeats);
  for (const [label, { ends }] of closures)
    for (const end of ENDS) builder.add(features.far(label, end), ends[end]);
  for (const [label, { cyclic }] of closures) builder.add(features.cyclic(label), cyclic);
  for (const [index, { ends }] of compounds.entries())
    for (const end of ENDS) builder.add(features.compound(index, end), ends[end]);
  return builder.rows();
}
