// The count of a whole query from a summary: its chain, then DISTINCT or a closed chain on top of that.
import { inverseParts, isNullable, nodesOf, sequence } from '../../query/path.ts';
import type { Path, Plan } from '../../query/plan.ts';
import { simpleRepeatLabel, SOURCE, TARGET } from '../../summary/features.ts';
import { firstEdges } from '../../traversal/automaton.ts';
import type { Interval } from '../../traversal/interval.ts';
import { point } from '../answer.ts';
import { boundsOf } from './bounds.ts';
import { FlowModel, occupied } from './flow.ts';
import { verticesPassing } from './selectivity.ts';
import type { Statistics } from './statistics.ts';
import { countWindow, WINDOW } from './window.ts';

/** Bounds, which are cheap, and an estimate, which is made only when asked for. */
interface Lazy {
  lower: number;
  upper: number;
  estimate(): number;
}

function eager({ estimate, lower, upper }: Interval): Lazy {
  return { lower, upper, estimate: () => estimate };
}

export function usesSample(statistics: Statistics, parts: Path[]): boolean {
  if (statistics.sampled.size === 0) return false;
  const { features, sampled } = statistics;
  return parts.flatMap(nodesOf).some((node) => {
    if (node.kind !== 'repeat') return false;
    const terms = statistics.terms(node, SOURCE);
    if (terms) return terms.some(([feature]) => sampled.has(feature));
    // The bounds of other closures lean on those of their labels.
    const labels = nodesOf(node).flatMap((inner) => (inner.kind === 'edge' ? inner.labels : []));
    return node.max === Infinity && labels.some((label) => sampled.has(features.far(label, SOURCE)));
  });
}

export function estimateQuery(statistics: Statistics, { parts, cyclic, distinct }: Plan): Lazy {
  const paths = cyclic ? closedChain(statistics, parts) : openChain(statistics, parts);
  if (distinct.length === 0) return paths;
  if (distinct.length === 2) return distinctPairs(statistics, parts, distinct, paths);
  if (!cyclic) return distinctVertices(statistics, parts, distinct[0], paths);
  if (parts.length === 1 && parts[0].kind === 'repeat') return paths;
  const most = verticesAt(statistics, parts, 0);
  return {
    lower: Math.min(paths.lower, 1),
    upper: Math.min(paths.upper, most),
    estimate: () => occupied(paths.estimate(), most),
  };
}

function openChain(statistics: Statistics, parts: Path[]): Lazy {
  const window = parts.length <= WINDOW ? countWindow(statistics, parts) : null;
  if (window && (window.lower === window.upper || parts.every((part) => part.kind !== 'test')))
    return eager(window);
  const { lower, upper } = boundsOf(statistics, sequence(parts));
  return { lower, upper, estimate: () => (lower === upper ? lower : chainEstimate(statistics, parts)) };
}

/** The flow's estimate, corrected by how far off it is on each run of three edges, whose true count is known. */
function chainEstimate(statistics: Statistics, parts: Path[]): number {
  const model = new FlowModel(statistics);
  let estimate = model.total(parts);
  for (let start = 0; start + 3 <= parts.length; start++) {
    const run = parts.slice(start, start + 3);
    const known = run[1].kind === 'edge' && countWindow(statistics, run);
    if (known && estimate > 0) estimate *= known.estimate / (model.total(run) || 1);
  }
  return estimate;
}

function closedChain(statistics: Statistics, parts: Path[]): Lazy {
  const [only] = parts;
  if (parts.length === 1 && only.kind === 'repeat') {
    if (isNullable(only)) return eager(point(statistics.vertexCount));
    const label = simpleRepeatLabel(only);
    if (label !== null && statistics.covers(label))
      return eager(point(statistics.sum(statistics.features.cyclic(label))));
  }
  const open = openChain(statistics, parts);
  const { starts, ends } = boundsOf(statistics, sequence(parts));
  const lower = isNullable(sequence(parts)) ? statistics.vertexCount : 0;
  // A match is taken to end at its start as often as at any other vertex.
  return {
    lower,
    upper: open.upper,
    estimate: () => lower + (open.estimate() - lower) / Math.max(starts, ends, 1),
  };
}

/** The most vertices that can stand at a cut. */
function verticesAt(statistics: Statistics, parts: Path[], cut: number): number {
  const [before, after] = [parts.slice(0, cut), parts.slice(cut)].map((side) =>
    boundsOf(statistics, sequence(side)),
  );
  return Math.min(before.ends, after.starts);
}

function distinctVertices(statistics: Statistics, parts: Path[], cut: number, paths: Lazy): Lazy {
  if (parts.every((part) => part.kind === 'test')) return paths;
  if (isNullable(sequence(parts))) return eager(point(statistics.vertexCount));
  const upper = Math.min(paths.upper, verticesAt(statistics, parts, cut));
  const [only] = parts;
  const edge = only.kind === 'repeat' && simpleRepeatLabel(only) !== null ? only.path : only;
  const terms =
    parts.length === 1 && edge.kind === 'edge' ? statistics.terms(edge, cut === 0 ? SOURCE : TARGET) : null;
  if (terms?.length === 1) return eager(point(statistics.holders(terms[0][0])));
  return { lower: Math.min(paths.lower, 1), upper, estimate: () => occupiedVertices(statistics, parts, cut) };
}

/** In each cell, the matches fall on the vertices that pass the filters there and have an edge to each side. */
function occupiedVertices(statistics: Statistics, parts: Path[], cut: number): number {
  const { sizes, totals } = statistics.data.cells;
  const able = Float64Array.from(sizes);
  const shares = able.map(() => 1);
  for (const side of [parts.slice(cut), inverseParts(parts.slice(0, cut))]) {
    const [next] = side;
    if (next?.kind === 'test')
      verticesPassing(statistics.data, next.filter).estimate.forEach(
        (n, cell) => (shares[cell] *= n / sizes[cell]),
      );
    const edges = firstEdges(sequence(side)).map((edge) =>
      statistics.terms({ ...edge, filter: null }, SOURCE),
    );
    if (isNullable(sequence(side), true) || edges.includes(null)) continue;
    const holders = able.map(() => 0);
    for (const [feature] of edges.flatMap((terms) => terms ?? [])) {
      for (let k = totals.offsets[feature]; k < totals.offsets[feature + 1]; k++)
        holders[totals.groups[k]] += totals.holders[k];
    }
    holders.forEach((count, cell) => (able[cell] = Math.min(able[cell], count)));
  }
  const matches = new FlowModel(statistics).through(parts, cut);
  return matches.reduce((sum, count, cell) => sum + Math.min(count, able[cell] * (shares[cell] || 0)), 0);
}

function distinctPairs(statistics: Statistics, parts: Path[], [from, to]: number[], paths: Lazy): Lazy {
  const steps = parts.filter((part) => part.kind !== 'test');
  if (steps.length === 1 && steps[0].kind === 'repeat') return paths;
  const cap = verticesAt(statistics, parts, from) * verticesAt(statistics, parts, to);
  const outer = (): number =>
    occupiedVertices(statistics, parts, from) * occupiedVertices(statistics, parts, to);
  return {
    lower: isNullable(sequence(parts)) ? statistics.vertexCount : Math.min(paths.lower, 1),
    upper: Math.min(paths.upper, cap),
    estimate: () =>
      occupied(Math.min(paths.estimate(), openChain(statistics, parts.slice(from, to)).estimate()), outer()),
  };
}
