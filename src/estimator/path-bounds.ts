// Bounds that always hold, for any path. A chain has at most the matches of any window in it, times the most
// ways in which one match can be extended on either side.
import { fixedKeys } from '../query/conditions.ts';
import { alternativesOf, isNullable, partsOf } from '../query/path.ts';
import { plusOf } from '../query/repeat.ts';
import type { Edge, Path, Repeat } from '../query/tree.ts';
import { SOURCE, TARGET } from '../summary/features.ts';
import { times } from './arithmetic.ts';
import { checkDeadline } from './deadline.ts';
import { stepsOf } from './overlaps.ts';
import { edgesPassing } from './selectivity.ts';
import type { Statistics, Terms } from './statistics.ts';
import { countWindow, WINDOW } from './window.ts';

export interface Bounds {
  lower: number;
  upper: number;
  /** The most matches that start at one vertex, and that end at one. */
  maxOut: number;
  maxIn: number;
  /** The most vertices at which matches start, and end. */
  starts: number;
  ends: number;
}

/** A sampled feature's largest value is short of the truth by this factor only at eight deviations. */
const SAMPLED_MAXIMUM = 2;

const MAX_ROUNDS = 32;

export function boundsOf(statistics: Statistics, path: Path): Bounds {
  if (path.kind !== 'edge' || path.labels.length > 1) checkDeadline();
  const { lower, upper, maxOut, maxIn, starts, ends } = rawBounds(statistics, path);
  const most = (value: number): number => Math.min(value, upper);
  const vertices = (value: number): number => Math.min(value, upper, statistics.vertexCount);
  return {
    lower,
    upper,
    maxOut: most(maxOut),
    maxIn: most(maxIn),
    starts: vertices(starts),
    ends: vertices(ends),
  };
}

function rawBounds(statistics: Statistics, path: Path): Bounds {
  if (path.kind === 'sequence') return chainBounds(statistics, path.parts);
  const window = countWindow(statistics, [path]);
  const [out, into] = [statistics.terms(path, SOURCE), statistics.terms(path, TARGET)];
  if (window && out && into) {
    const [maxOut, starts] = extremes(statistics, out);
    const [maxIn, ends] = extremes(statistics, into);
    return { lower: window.lower, upper: window.upper, maxOut, maxIn, starts, ends };
  }
  switch (path.kind) {
    case 'edge':
      return edgeBounds(statistics, path);
    case 'test': {
      const upper = Math.min(window?.upper ?? Infinity, fixedKeys(path.filter)?.length ?? Infinity);
      return { lower: window?.lower ?? 0, upper, maxOut: 1, maxIn: 1, starts: upper, ends: upper };
    }
    case 'choice':
      return addUp(path.parts.map((part) => boundsOf(statistics, part)));
    case 'repeat':
      return repeatBounds(statistics, path);
  }
}

/** The most that the terms come to at one vertex, and the most vertices at which they are not zero. */
function extremes(statistics: Statistics, terms: Terms): [number, number] {
  const { sampled } = statistics;
  let [maximum, holders] = [0, 0];
  for (const [feature, factor] of terms) {
    if (factor < 0) continue;
    maximum += statistics.maximum(feature) * (sampled.has(feature) ? SAMPLED_MAXIMUM : 1);
    if (!statistics.impliesDegree(feature)) holders += statistics.holders(feature);
  }
  return [maximum, holders];
}

function addUp(parts: Bounds[]): Bounds {
  const total = { lower: 0, upper: 0, maxOut: 0, maxIn: 0, starts: 0, ends: 0 };
  for (const part of parts)
    for (const field of Object.keys(total) as (keyof Bounds)[]) total[field] += part[field];
  return total;
}

/** An edge with a filter, or with labels that the summary has no statistics on. */
function edgeBounds(statistics: Statistics, edge: Edge): Bounds {
  const passing = edge.filter && edgesPassing(statistics.data, edge.filter);
  const ofLabel = (label: number): Bounds => {
    const { count } = statistics.data.catalog.labels[label];
    const all = statistics.covers(label)
      ? boundsOf(statistics, { ...edge, labels: [label], filter: null })
      : { lower: count, upper: count, maxOut: count, maxIn: count, starts: count, ends: count };
    return passing ? { ...all, lower: passing.lower[label], upper: passing.upper[label] } : all;
  };
  return addUp(edge.labels.map(ofLabel));
}

function chainBounds(statistics: Statistics, parts: Path[]): Bounds {
  const each = parts.map((part) => boundsOf(statistics, part));
  const all = statistics.vertexCount;
  const product = (start: number, end: number, field: 'maxIn' | 'maxOut'): number => {
    let ways = 1;
    for (let k = start; k < end; k++) ways = times(ways, field === 'maxIn' ? each[k].maxIn : each[k].maxOut);
    return ways;
  };
  // A part that joins every vertex to itself can only add matches.
  const isSolid = parts.map(
    (part, i) => !isNullable(part) && !(part.kind === 'test' && each[i].lower === all),
  );
  const solid = parts.filter((_, i) => isSolid[i]);
  let lower = (solid.length <= WINDOW && countWindow(statistics, solid)?.lower) || 0;
  let upper = parts.length === 0 ? all : Infinity;
  for (let start = 0; start < parts.length; start++) {
    const before = product(0, start, 'maxIn');
    for (let end = start + 1; end <= Math.min(start + WINDOW, parts.length); end++) {
      const window = end === start + 1 ? each[start] : countWindow(statistics, parts.slice(start, end));
      if (!window) continue;
      upper = Math.min(upper, times(times(before, window.upper), product(end, parts.length, 'maxOut')));
      if (isSolid.every((needed, i) => !needed || (i >= start && i < end)))
        lower = Math.max(lower, window.lower);
    }
  }
  // Matches that pass through few vertices at any one place also start and end at few.
  const reach = (list: Bounds[], count: 'starts' | 'ends', fan: 'maxIn' | 'maxOut'): number =>
    list.reduce((most, one) => Math.min(one[count], times(most, one[fan])), all);
  return {
    lower: Math.min(lower, upper),
    upper,
    maxOut: product(0, parts.length, 'maxOut'),
    maxIn: product(0, parts.length, 'maxIn'),
    starts: reach(each.toReversed(), 'starts', 'maxIn'),
    ends: reach(each, 'ends', 'maxOut'),
  };
}

function repeatBounds(statistics: Statistics, repeat: Repeat): Bounds {
  const { min, max } = repeat;
  const body = boundsOf(statistics, repeat.path);
  const stays = min === 0 ? 1 : 0;
  const all = statistics.vertexCount;
  const known = statistics.components(repeat);
  if (known && known.pairs < 2 ** 52) {
    const [pairs, most, ends] = [
      known.pairs + stays * (all - known.members),
      Math.max(stays, known.largest),
      stays ? all : known.members,
    ];
    return { lower: pairs, upper: pairs, maxOut: most, maxIn: most, starts: ends, ends };
  }
  /** The most walks of `min` to `max` rounds, for each way of making the first. */
  const onward = (fan: number): number => {
    if (max === Infinity) return Infinity;
    let total = 0;
    for (let rounds = Math.max(min, 1); rounds <= max; rounds++) total += fan ** (rounds - 1);
    return total;
  };
  const pairs = Math.min(
    body.starts * body.ends,
    times(body.upper, onward(Math.min(body.maxOut, body.maxIn))),
    mostByWalks(statistics, repeat, body),
    // A closure may have been sampled, and a bounded repeat keeps bounds that are certain.
    max === Infinity || statistics.sampled.size === 0 ? mostByClosures(statistics, repeat.path) : Infinity,
  );

  let lower = isNullable(repeat) ? all : 0;
  if (min <= 1 && max >= 1) {
    lower = Math.max(lower, Math.min(body.lower, 1));
    // No pair has more matches of the body than either of its ends does.
    if (body.lower > 0) lower = Math.max(lower, Math.floor(body.lower / Math.min(body.maxOut, body.maxIn)));
    // It joins at least the pairs that any one of its labels does.
    for (const edge of alternativesOf(repeat.path).filter((path) => path.kind === 'edge')) {
      for (const label of edge.labels.slice(0, 16)) {
        const alone: Repeat = {
          ...repeat,
          path: { ...edge, labels: [label] },
          max: max === Infinity ? max : 1,
        };
        const known = countWindow(statistics, [alone])?.lower;
        const distinct = (countWindow(statistics, [{ ...alone, min: 0, max: 1 }])?.lower ?? 0) - all;
        lower = Math.max(lower, known ?? distinct);
      }
    }
  }
  return {
    lower,
    upper: Math.min(all * all, stays * all + pairs),
    maxOut: Math.min(all, stays + Math.min(body.ends, times(body.maxOut, onward(body.maxOut)))),
    maxIn: Math.min(all, stays + Math.min(body.starts, times(body.maxIn, onward(body.maxIn)))),
    starts: stays * all + body.starts,
    ends: stays * all + body.ends,
  };
}

function plusOfStep(step: number): Repeat {
  return plusOf(step >> 1, step % 2 === 1);
}

/** For a choice of two steps of which the first never follows the second, their closures in that order. */
export function stagesOf(statistics: Statistics, body: Path): [Repeat, Repeat] | null {
  const [f, g, more] = stepsOf(statistics, body) ?? [];
  if (g === undefined || more !== undefined) return null;
  if (statistics.pair(g ^ 1, f) === 0) return [plusOfStep(f), plusOfStep(g)];
  return statistics.pair(f ^ 1, g) === 0 ? [plusOfStep(g), plusOfStep(f)] : null;
}

/** The most pairs of `body+`, by the closures of single labels that hold them. */
function mostByClosures(statistics: Statistics, body: Path): number {
  const stages = stagesOf(statistics, body);
  if (stages) {
    const [first, second] = stages.map((stage) => boundsOf(statistics, stage));
    const through = countWindow(statistics, stages)?.upper ?? Infinity;
    return first.upper + second.upper + Math.min(through, first.starts * second.ends);
  }
  const steps = partsOf(body).flatMap(
    (part) => (part.kind === 'edge' && stepsOf(statistics, { ...part, filter: null })) || [-1],
  );
  const isOneStep = steps.length > 0 && steps.every((step) => step >= 0 && step === steps[0]);
  return isOneStep ? (countWindow(statistics, [plusOfStep(steps[0])])?.upper ?? Infinity) : Infinity;
}

/** A repeat joins no more pairs than it has walks. The first few rounds of those are known, and there may be no more. */
function mostByWalks(statistics: Statistics, { path, min, max }: Repeat, body: Bounds): number {
  const parts = partsOf(path);
  const [first, last] = [stepsOf(statistics, parts[0] ?? path), stepsOf(statistics, parts.at(-1) ?? path)];
  if (!first || !last || first.length * last.length > 16) return Infinity;
  if (last.every((f) => first.every((g) => statistics.pair(f ^ 1, g) === 0))) return min > 1 ? 0 : body.upper;
  if (max > MAX_ROUNDS) return Infinity;
  let [total, walks] = [0, body.upper];
  for (let round = 1; round <= max; round++) {
    if (round >= min) total += walks;
    const longer = Array.from({ length: round < WINDOW ? round + 1 : 0 }, () => parts).flat();
    const known = longer.length > 0 && longer.length <= WINDOW ? countWindow(statistics, longer) : null;
    walks = Math.min(times(walks, Math.min(body.maxOut, body.maxIn)), known?.upper ?? Infinity);
  }
  return total;
}
