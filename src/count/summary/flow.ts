// Estimates a chain by carrying its matches over the cells, a step at a time.
// Matches are not spread evenly inside a cell: they sit where the last step's edges end. So a flow remembers
// that step's features, and the pair counts say how many of its matches the next step extends.
import { inverse, inverseParts } from '../../query/path.ts';
import type { Edge, Path, Repeat } from '../../query/plan.ts';
import { simpleRepeatLabel, SOURCE, TARGET, type End } from '../../summary/features.ts';
import { firstEdges } from '../../traversal/automaton.ts';
import { boundsOf } from './bounds.ts';
import { edgesPassing, verticesPassing } from './selectivity.ts';
import { endOf, ONE, UNIT, type Statistics, type Terms } from './statistics.ts';

/** The matches that end at a vertex: `terms` there, times `density` at its cell (1 if absent). */
interface Arrival {
  terms: Terms;
  density: Float64Array | null;
}

type Flow = Arrival[];

/** A relation: its pairs at each source and target, and which cells' targets follow from which cells' sources. */
interface Move {
  out: Terms;
  into: Terms;
  /** Takes the matches that leave each cell to where they arrive. */
  carry(leaving: Float64Array): Float64Array;
}

const EVERYWHERE: Flow = [{ terms: UNIT, density: null }];
/** More arrivals than this are made one, at some cost in accuracy. */
const MAX_ARRIVALS = 8;

export function sumOf(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** `a / b` in place, with 0 where `b` is. */
function divide(a: Float64Array, b: ArrayLike<number>): Float64Array {
  for (let i = 0; i < a.length; i++) a[i] = b[i] > 0 ? a[i] / b[i] : 0;
  return a;
}

/** How many of `slots` are hit by `throws` at random. */
export function occupied(throws: number, slots: number): number {
  return slots > 0 ? Math.min(throws, -slots * Math.expm1(-throws / slots)) : 0;
}

export class FlowModel {
  readonly #statistics: Statistics;
  /** A guess walks its body several times, so without these, nested repeats would cost exponential time. */
  readonly #guesses = new Map<Repeat, Move>();

  constructor(statistics: Statistics) {
    this.#statistics = statistics;
  }

  /** The matches whose vertex at `cut` lies in each cell. */
  through(parts: Path[], cut: number): Float64Array {
    const left = this.#along(parts.slice(0, cut), EVERYWHERE);
    return this.#meet(left, this.#along(inverseParts(parts.slice(cut)), EVERYWHERE));
  }

  total(parts: Path[]): number {
    return sumOf(this.through(parts, Math.min(1, parts.length)));
  }

  #along(parts: Path[], flow: Flow): Flow {
    return parts.reduce((from, part) => this.#compacted(this.#step(part, from)), flow);
  }

  #compacted(flow: Flow): Flow {
    if (flow.length <= MAX_ARRIVALS) return flow;
    const terms = [...new Map(flow.flatMap((arrival) => arrival.terms.filter(([, factor]) => factor > 0)))];
    return [{ terms, density: divide(this.#meet(flow, EVERYWHERE), this.#statistics.byCell(terms)) }];
  }

  #meet(left: Flow, right: Flow): Float64Array {
    const out = new Float64Array(this.#statistics.cellCount);
    for (const { terms: a, density: p } of left) {
      for (const { terms: b, density: q } of right) {
        this.#statistics.eachRun(a, b, (cells, values, start, end, factor) => {
          for (let k = start; k < end; k++) {
            const cell = cells ? cells[k] : k;
            out[cell] += factor * values[k] * (p ? p[cell] : 1) * (q ? q[cell] : 1);
          }
        });
      }
    }
    return out;
  }

  #step(path: Path, flow: Flow): Flow {
    switch (path.kind) {
      case 'edge':
        return this.#edgeMoves(path).map((move) => this.#take(move, flow));
      case 'test': {
        const { data } = this.#statistics;
        const shares = divide(verticesPassing(data, path.filter).estimate.slice(), data.cells.sizes);
        return flow.map(({ terms, density }) => ({
          terms,
          density: density?.map((value, cell) => value * shares[cell]) ?? shares,
        }));
      }
      case 'sequence':
        return this.#along(path.parts, flow);
      case 'choice':
        return path.parts.flatMap((part) => this.#step(part, flow));
      case 'repeat':
        return this.#repeat(path, flow);
    }
  }

  #take({ out, into, carry }: Move, flow: Flow): Arrival {
    if (flow === EVERYWHERE) return { terms: into, density: null };
    const arriving = carry(this.#meet(flow, [{ terms: out, density: null }]));
    return { terms: into, density: divide(arriving, this.#statistics.byCell(into)) };
  }

  #edgeMoves(edge: Edge): Move[] {
    const statistics = this.#statistics;
    const { labels } = statistics.data.catalog;
    const passing = edge.filter && edgesPassing(statistics.data, edge.filter).estimate;
    const edgesOf = (ids: number[], counts: Float64Array | null): number =>
      ids.reduce((sum, label) => sum + (counts ? counts[label] : labels[label].count), 0);
    const covered = { ...edge, labels: edge.labels.filter((label) => statistics.covers(label)) };
    const share = edgesOf(covered.labels, passing) / (edgesOf(covered.labels, null) || 1);
    const [out, into] = [
      scaled(statistics.degrees(covered, SOURCE), share),
      scaled(statistics.degrees(covered, TARGET), share),
    ];
    const moves: Move[] = [{ out, into, carry: (leaving) => this.#alongLinks(covered, leaving) }];
    const unknown = edgesOf(
      edge.labels.filter((label) => !statistics.covers(label)),
      passing,
    );
    return unknown > 0 ? [...moves, this.#blindMove(UNIT, UNIT, unknown)] : moves;
  }

  /** Shares what leaves each cell among its links, by weight. */
  #alongLinks(edge: Edge, leaving: Float64Array): Float64Array {
    const { offsets, froms, tos, weights } = this.#statistics.data.cells.links;
    const [near, far] = edge.backward ? [tos, froms] : [froms, tos];
    const rate = divide(leaving.slice(), this.#statistics.byCell(this.#statistics.degrees(edge, SOURCE)));
    const arriving = new Float64Array(rate.length);
    for (const label of edge.labels) {
      for (let k = offsets[label], end = offsets[label + 1]; k < end; k++)
        arriving[far[k]] += rate[near[k]] * weights[k];
    }
    return arriving;
  }

  /** A relation of `pairs` pairs, of which only the ends are known: where it leads does not depend on where it starts. */
  #blindMove(out: Terms, into: Terms, pairs: number): Move {
    const statistics = this.#statistics;
    const totalOf = (terms: Terms): number =>
      terms.reduce((sum, [f, factor]) => sum + factor * statistics.sum(f), 0) || 1;
    return {
      out: scaled(out, pairs / totalOf(out)),
      into: scaled(into, pairs / totalOf(into)),
      carry: (leaving) => statistics.byCell(scaled(into, sumOf(leaving) / totalOf(into))),
    };
  }

  #repeat(repeat: Repeat, flow: Flow): Flow {
    const statistics = this.#statistics;
    const [out, into] = [statistics.terms(repeat, SOURCE), statistics.terms(repeat, TARGET)];
    const label = simpleRepeatLabel(repeat);
    const stays = repeat.min === 0 ? flow : [];
    if (!out || !into) {
      const guess = this.#guesses.get(repeat) ?? this.#guessedMove(repeat);
      this.#guesses.set(repeat, guess);
      return [...stays, this.#take(guess, flow)];
    }
    if (out.every(([feature]) => feature === ONE)) return stays;
    if (label === null || repeat.path.kind !== 'edge') {
      return [this.#take(this.#blindMove(out, into, statistics.sum(out[0][0])), flow)];
    }
    if (flow === EVERYWHERE) return [{ terms: into, density: null }];

    const { features } = statistics;
    const edge = repeat.path;
    const at = (end: End): End => endOf(edge.backward, end);
    const near = (end: End): Terms => [
      [features.degree(label, at(end)), 1],
      [features.repeats(label, at(end)), -1],
    ];
    const moves: Move[] = [
      { out: near(SOURCE), into: near(TARGET), carry: (leaving) => this.#alongLinks(edge, leaving) },
    ];
    const cyclic: Terms = [[features.cyclic(label), 1]];
    if (repeat.min > 0) moves.push({ out: cyclic, into: cyclic, carry: (leaving) => leaving });
    const far = (end: End): Terms => [[features.far(label, at(end)), 1]];
    if (repeat.max > 1)
      moves.push(this.#blindMove(far(SOURCE), far(TARGET), statistics.sum(features.far(label, SOURCE))));
    const isUsed = ({ out: [[feature]] }: Move): boolean => statistics.sum(feature) > 0;
    return [...stays, ...moves.filter(isUsed).map((move) => this.#take(move, flow))];
  }

  /**
   * A repeat with no statistics. Its walks of a few rounds are counted, and taken to fall at random on the
   * pairs that it could join. If they multiply without end, the guess is midway (geometrically) to all of those.
   */
  #guessedMove(repeat: Repeat): Move {
    const statistics = this.#statistics;
    const { path, min, max } = repeat;
    const walks: number[] = [];
    for (let flow = EVERYWHERE; walks.length < Math.min(max, path.kind === 'edge' ? 4 : 3);) {
      flow = this.#along([path], flow);
      walks.push(sumOf(this.#meet(flow, EVERYWHERE)));
    }
    const growth = walks.length > 1 ? walks[walks.length - 1] / walks[walks.length - 2] || 0 : 0;
    const rounds = max === Infinity ? Math.max(min, walks.length) + (growth < 1 ? 32 : 0) : max;
    while (walks.length < rounds) walks.push(walks[walks.length - 1] * growth);
    const { starts, ends } = boundsOf(statistics, path);
    const joined = occupied(sumOf(Float64Array.from(walks.slice(Math.max(min, 1) - 1))), starts * ends);
    const pairs = max === Infinity && growth >= 1 ? Math.sqrt(joined * starts * ends) : joined;
    const first = (body: Path): Terms => {
      const terms = firstEdges(body).flatMap(
        (edge) => statistics.terms({ ...edge, filter: null }, SOURCE) ?? UNIT,
      );
      return terms.length > 0 ? terms : UNIT;
    };
    return this.#blindMove(first(path), first(inverse(path)), pairs);
  }
}

function scaled(terms: Terms, by: number): Terms {
  return by === 1 ? terms : terms.map(([feature, factor]) => [feature, factor * by]);
}
