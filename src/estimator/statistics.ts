import { LRUCache } from 'lru-cache';
import { firstWhere } from '../kernels/sorting.ts';
import { inverse, isNullable } from '../query/path.ts';
import type { Edge, Path, Repeat } from '../query/tree.ts';
import { COMPONENT_FIGURES } from '../summary/components.ts';
import type { SummaryData } from '../summary/data.ts';
import { Features, repeatKey, simpleRepeatLabel, SOURCE, TARGET, type End } from '../summary/features.ts';
import { pairRange } from '../summary/figures.ts';
import type { Interval } from '../answer/count.ts';

/** A number at each vertex, as a sum of features, each with its factor. */
export type Terms = [feature: number, factor: number][];

/** The feature that is 1 at every vertex. */
export const ONE = -1;
export const UNIT: Terms = [[ONE, 1]];

export function endOf(backward: boolean, end: End): End {
  return backward === (end === SOURCE) ? TARGET : SOURCE;
}

/** Takes a run of (cell, value) entries, each to be multiplied by `factor`. With no `cells`, entry k is cell k's. */
type AddRun = (
  cells: Int32Array | null,
  values: ArrayLike<number>,
  start: number,
  end: number,
  factor: number,
) => void;

/** A product of more pairs of features than this is added up once and remembered. */
const WIDE = 64;
/** Looking up one pair of features costs about as much as scanning this many entries. */
const LOOKUP_COST = 64;

/** A pair of features that never meet is remembered only while there are fewer than this. */
const MAX_PAIRS = 1 << 14;

/** The room for what is derived from one summary. */
const DERIVED_DOUBLES = 1 << 19;

/** A name for some terms. */
export function keyOf(terms: Terms): string {
  let key = '';
  for (const [feature, factor] of terms) key += factor === 1 ? `${feature},` : `${feature}*${factor},`;
  return key;
}

const known = new WeakMap<SummaryData, Statistics>();

function adderTo(out: Float64Array): AddRun {
  return (cells, values, start, end, factor) => {
    if (cells) for (let k = start; k < end; k++) out[cells[k]] += factor * values[k];
    else for (let k = start; k < end; k++) out[k] += factor * values[k];
  };
}

/** Reads sums of features, and of their products, from a summary's cells. */
export class Statistics {
  readonly data: SummaryData;
  readonly features: Features;
  readonly vertexCount: number;
  readonly cellCount: number;
  /** For the features of sampled closures, the number of pairs that they count. */
  readonly sampled = new Map<number, Interval>();
  readonly #isCovered: Uint8Array;
  /** The terms of each degree feature alone. */
  readonly #degrees: (Terms | undefined)[];
  readonly #sums: Float64Array;
  readonly #maxima: Float64Array;
  readonly #holders: Float64Array;
  /** The terms of `l?`, `l+` and `l*`. */
  readonly #repeats = new Map<number, Terms>();
  readonly #pairs = new Map<number, number>();
  readonly #kept: LRUCache<string, object>;

  static of(data: SummaryData): Statistics {
    const statistics = known.get(data) ?? new Statistics(data);
    known.set(data, statistics);
    return statistics;
  }

  private constructor(data: SummaryData) {
    this.data = data;
    this.features = new Features(data.catalog.labels.length);
    this.vertexCount = data.catalog.vertexCount;
    this.cellCount = data.cells.sizes.length;
    this.#kept = new LRUCache({
      max: Math.min(4096, Math.max(64, Math.floor(DERIVED_DOUBLES / (this.cellCount + 32)))),
    });
    this.#isCovered = new Uint8Array(data.catalog.labels.length);
    for (const label of data.labels) this.#isCovered[label] = 1;
    this.#degrees = new Array<undefined>(2 * data.catalog.labels.length);
    for (const { feature, pairs } of data.sampled) this.sampled.set(feature, pairs).set(feature + 1, pairs);
    const { offsets, sums, maxima, holders } = data.cells.totals;
    const overCells = (values: ArrayLike<number>, join: (a: number, b: number) => number): Float64Array =>
      Float64Array.from(offsets.subarray(1), (end, feature) => {
        let total = 0;
        for (let k = offsets[feature]; k < end; k++) total = join(total, values[k]);
        return total;
      });
    this.#sums = overCells(sums, (a, b) => a + b);
    this.#maxima = overCells(maxima, Math.max);
    this.#holders = overCells(holders, (a, b) => a + b);
  }

  covers(label: number): boolean {
    return this.#isCovered[label] === 1;
  }

  /** A vertex with far pairs, or on a cycle, has an edge too. */
  impliesDegree(feature: number): boolean {
    return feature >= this.features.repeats(0, SOURCE) && feature < this.features.compound(0, SOURCE);
  }

  degrees({ labels, backward }: Pick<Edge, 'labels' | 'backward'>, end: End): Terms {
    const at = endOf(backward, end);
    if (labels.length !== 1) return labels.map((label) => [this.features.degree(label, at), 1]);
    const feature = this.features.degree(labels[0], at);
    return (this.#degrees[feature] ??= [[feature, 1]]);
  }

  /** The number of a step's matches with this end at each vertex; null if the path is not one known step. */
  terms(path: Path, end: End): Terms | null {
    if (path.kind === 'edge')
      return !path.filter && path.labels.every((l) => this.covers(l)) ? this.degrees(path, end) : null;
    if (path.kind === 'repeat') return this.#repeatTerms(path, end);
    if (path.kind !== 'choice') return null;
    const parts = path.parts.map((part) => this.terms(part, end));
    return parts.includes(null) ? null : parts.flatMap((terms) => terms ?? []);
  }

  sum(feature: number): number {
    return feature === ONE ? this.vertexCount : this.#sums[feature];
  }

  maximum(feature: number): number {
    return feature === ONE ? 1 : this.#maxima[feature];
  }

  holders(feature: number): number {
    return feature === ONE ? this.vertexCount : this.#holders[feature];
  }

  /** Calls `add` with each run of (cell, value) entries that makes up the sum of a × b over each cell. */
  eachRun(a: Terms, b: Terms, add: AddRun): void {
    const [left, right] = [a, b].map((terms) => terms.filter(([feature]) => this.sum(feature) > 0));
    const width = left.length * right.length;
    if (width <= WIDE) return this.#lookUp(left, right, add);
    const sums = this.#derived(`wide ${keyOf(left)} ${keyOf(right)}`, () => {
      const out = new Float64Array(this.cellCount);
      if (width * LOOKUP_COST > this.data.cells.pairs.values.length) this.#scan(left, right, out);
      else this.#lookUp(left, right, adderTo(out));
      return out;
    });
    add(null, sums, 0, sums.length, 1);
  }

  /** The sum of f × g over all vertices. */
  pair(f: number, g: number): number {
    if (f === ONE || g === ONE) return this.sum(f === ONE ? g : f);
    if (this.#sums[f] === 0 || this.#sums[g] === 0) return 0;
    const key = Math.min(f, g) * this.#sums.length + Math.max(f, g);
    let total = this.#pairs.get(key);
    if (total !== undefined) return total;
    const { pairs } = this.data.cells;
    const [start, end] = pairRange(pairs, Math.min(f, g), Math.max(f, g));
    total = 0;
    for (let k = start; k < end; k++) total += pairs.values[k];
    if (start < end || this.#pairs.size < MAX_PAIRS) this.#pairs.set(key, total);
    return total;
  }

  /** The sum of a × b over all vertices. */
  product(a: Terms, b: Terms): number {
    let total = 0;
    if (a.length * b.length <= WIDE) {
      for (const x of a) for (const y of b) total += x[1] * y[1] * this.pair(x[0], y[0]);
      return total;
    }
    this.eachRun(a, b, (_, values, start, end, factor) => {
      for (let k = start; k < end; k++) total += factor * values[k];
    });
    return total;
  }

  /** About how many entries `byCell` reads. */
  costOf(a: Terms, b: Terms): number {
    return (
      this.cellCount +
      Math.min(a.length * b.length * (LOOKUP_COST + this.cellCount / 8), this.data.cells.pairs.values.length)
    );
  }

  /** `byCell`, where it is not 0. Its arrays must not be changed. */
  sparse(a: Terms, b: Terms): { cells: Int32Array; sums: Float64Array } {
    return this.#derived(`${keyOf(a)} ${keyOf(b)}`, () => {
      const all = this.byCell(a, b);
      const cells = Int32Array.from(all.keys()).filter((cell) => all[cell] !== 0);
      return { cells, sums: Float64Array.from(cells, (cell) => all[cell]) };
    });
  }

  /** The sum of a × b over each cell. */
  byCell(a: Terms, b: Terms = UNIT): Float64Array {
    const out = new Float64Array(this.cellCount);
    this.eachRun(a, b, adderTo(out));
    return out;
  }

  /** The paths of three plain edges, or null if they were not counted. */
  triple(before: Terms, middle: Edge, after: Terms): number | null {
    if (!this.hasTriples(before, middle, after) || before.length * middle.labels.length * after.length > 2000)
      return null;
    const { values } = this.data.cells.triples;
    let total = 0;
    for (const label of middle.labels) {
      for (const [f, p] of before) {
        for (const [g, q] of after)
          total += p * q * (values[this.tripleAt(f, label, middle.backward, g)] ?? 0);
      }
    }
    return total;
  }

  /** The matches of a plain edge, `l+` or `l*`, and a plain edge; null if they were not counted. */
  closureTriple(before: Terms, middle: Repeat, after: Terms): number | null {
    const { closureTriples: triples } = this.data;
    const label = simpleRepeatLabel(middle);
    if (!triples || label === null || middle.path.kind !== 'edge' || middle.max < Infinity) return null;
    const { width, keys, values, loops } = triples;
    const isCounted = ([feature]: Terms[number]): boolean => feature !== ONE && feature < width;
    if (!triples.labels.includes(label) || !before.every(isCounted) || !after.every(isCounted)) return null;
    if (before.length * after.length > 2000) return null;
    const [sources, targets] = middle.path.backward ? [after, before] : [before, after];
    let total = middle.min === 0 ? this.product(before, after) : 0;
    for (const [f, p] of sources) {
      for (const [g, q] of targets) {
        const key = (label * width + f) * width + g;
        const k = firstWhere(0, keys.length, (index) => keys[index] >= key);
        if (keys[k] === key) total += p * q * (values[k] - (middle.min === 0 ? loops[k] : 0));
      }
    }
    return total <= Number.MAX_SAFE_INTEGER ? total : null;
  }

  hasTriples(before: Terms, middle: Edge, after: Terms): boolean {
    const { width, offsets } = this.data.cells.triples;
    const isCounted = ([feature]: Terms[number]): boolean => feature !== ONE && feature < width;
    return (
      before.every(isCounted) &&
      after.every(isCounted) &&
      middle.labels.every((label) => label < offsets.length - 1)
    );
  }

  /** The entry for a degree before an edge and one after it, or -1 if there is no such path. */
  tripleAt(before: number, label: number, backward: boolean, after: number): number {
    const { width, offsets, keys } = this.data.cells.triples;
    const key = backward ? after * width + before : before * width + after;
    const k = firstWhere(offsets[label], offsets[label + 1], (index) => keys[index] >= key);
    return k < offsets[label + 1] && keys[k] === key ? k : -1;
  }

  /** Of the closure of one label both ways, or out and back: its pairs, their vertices, and the most at one. */
  components({ path, min, max }: Repeat): { pairs: number; members: number; largest: number } | null {
    const [a, b, more] = 'parts' in path ? path.parts : [];
    const { components } = this.data;
    if (!components || min > 1 || max < Infinity || more || a?.kind !== 'edge' || b?.kind !== 'edge')
      return null;
    const [label] = a.labels;
    const isOneLabel = [a, b].every(
      ({ labels, filter }) => !filter && labels.length === 1 && labels[0] === label,
    );
    if (!isOneLabel || a.backward === b.backward || !this.covers(label)) return null;
    const [pairs, members, largest] = components.subarray(
      COMPONENT_FIGURES * label + 3 * (path.kind === 'choice' ? 2 : Number(a.backward)),
    );
    return { pairs, members, largest };
  }

  /** A statistic by cell that no query's conditions enter. */
  #derived<T extends object>(key: string, make: () => T): T {
    let value = this.#kept.get(key) as T | undefined;
    if (!value) this.#kept.set(key, (value = make()));
    return value;
  }

  #lookUp(a: Terms, b: Terms, add: AddRun): void {
    const { sizes, totals, pairs } = this.data.cells;
    for (const [f, p] of a) {
      for (const [g, q] of b) {
        const [first, second] = f < g ? [f, g] : [g, f];
        if (second === ONE) add(null, sizes, 0, sizes.length, p * q);
        else if (first === ONE)
          add(totals.groups, totals.sums, totals.offsets[second], totals.offsets[second + 1], p * q);
        else add(pairs.groups, pairs.values, ...pairRange(pairs, first, second), p * q);
      }
    }
  }

  /** For steps over very many labels, reading their rows of the table beats looking up each pair of them. */
  #scan(a: Terms, b: Terms, out: Float64Array): void {
    const { offsets, seconds, groups, values } = this.data.cells.pairs;
    const isOne = ([feature]: Terms[number]): boolean => feature === ONE;
    const rest = a.filter((term) => !isOne(term));
    this.#lookUp(a.filter(isOne), b, adderTo(out));
    this.#lookUp(rest, b.filter(isOne), adderTo(out));
    let last = 0;
    const [p, q] = [a, b].map((terms) => {
      const factors = new Float64Array(offsets.length);
      for (const [feature, factor] of terms) {
        if (feature !== ONE) factors[feature] += factor;
        last = Math.max(last, feature);
      }
      return factors;
    });
    for (let f = 0; f <= last; f++) {
      if (p[f] === 0 && q[f] === 0) continue;
      for (let k = offsets[f], end = offsets[f + 1]; k < end && seconds[k] <= last; k++) {
        const g = seconds[k];
        out[groups[k]] += (p[f] * q[g] + (f === g ? 0 : p[g] * q[f])) * values[k];
      }
    }
  }

  #repeatTerms(repeat: Repeat, end: End): Terms | null {
    const { features } = this;
    const { path, min, max } = repeat;
    if (max === 0 || (path.kind === 'edge' && path.labels.length === 0)) return min === 0 ? UNIT : [];
    const label = simpleRepeatLabel(repeat);
    if (label === null || path.kind !== 'edge') {
      // A compound was measured with no literals, each of which a walk of no steps joins to itself.
      const lacksPairs = this.data.catalog.firstLiteral !== undefined && isNullable(repeat, true);
      for (const backward of this.data.compounds.length > 0 && !lacksPairs ? [false, true] : []) {
        const index = this.data.compounds.indexOf(repeatKey(backward ? inverse(repeat) : repeat));
        if (index >= 0) return [[features.compound(index, endOf(backward, end)), 1]];
      }
      return null;
    }
    if (!this.covers(label)) return null;
    const at = endOf(path.backward, end);
    const key = 4 * features.degree(label, at) + 2 * min + Number(max === 1);
    let terms = this.#repeats.get(key);
    if (terms) return terms;
    terms = [
      [min === 0 ? ONE : features.cyclic(label), 1],
      [features.degree(label, at), 1],
      [features.repeats(label, at), -1],
    ];
    if (max > 1) terms.push([features.far(label, at), 1]);
    this.#repeats.set(key, terms);
    return terms;
  }
}
