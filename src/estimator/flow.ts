// Carries the matches of a pattern over the cells, a step at a time.
// Matches are not spread evenly inside a cell: they sit where the last step's edges end. So a flow remembers
// that step's features, and the pair counts say how many of its matches the next step extends.
import { inverse, isNullable } from '../query/path.ts';
import type { Condition, Edge, Path, Repeat } from '../query/tree.ts';
import { simpleRepeatLabel, SOURCE, TARGET, type End } from '../summary/features.ts';
import { plainOf, type Plain } from './branches.ts';
import { Budget } from './budget.ts';
import { Moments } from './moments.ts';
import { boundsOf } from './path-bounds.ts';
import { guessPairs } from './repeats.ts';
import { edgesPassing, verticesPassing } from './selectivity.ts';
import { endOf, ONE, UNIT, type Statistics, type Terms } from './statistics.ts';
import type { Vector, Workspace } from './workspace.ts';

/** At each vertex: the product of `factors` where no mask is zero, times `density` at its cell (1 if absent). */
interface Arrival {
  factors: Terms[];
  masks: Terms[];
  density: Vector | null;
}

/** A number at each vertex, as a sum. */
export type Flow = Arrival[];

/** A relation: its pairs at each source and target, and which cells' targets follow from which cells' sources. */
interface Move {
  out: Terms;
  into: Terms;
  /** Takes the matches that leave each cell to where they arrive. */
  carry(leaving: Vector): Vector;
}

export const EVERYWHERE: Flow = [{ factors: [], masks: [], density: null }];
/** More arrivals than this are made one, at some cost in accuracy. */
const MAX_ARRIVALS = 8;

const arrivalOf = (terms: Terms, density: Vector | null = null): Arrival => ({
  factors: [terms],
  masks: [],
  density,
});

const atCells = (density: Vector): Flow => [{ factors: [], masks: [], density }];

export class FlowModel {
  readonly moments: Moments;
  readonly #space: Workspace;
  readonly #budget: Budget;
  readonly #statistics: Statistics;
  /** A guess walks its body several times, so without these, nested repeats would cost exponential time. */
  readonly #guesses = new Map<Repeat, Move>();

  constructor(statistics: Statistics, budget: Budget) {
    this.#statistics = statistics;
    this.#budget = budget;
    this.moments = new Moments(statistics, budget);
    this.#space = this.moments.space;
  }

  /** Its sum over each cell. */
  byCell(flow: Flow): Vector {
    const space = this.#space;
    if (flow.length === 1) {
      const { factors, masks, density } = flow[0];
      this.#budget.spend(3 * this.#statistics.cellCount);
      const sums = this.moments.product(factors, masks);
      return density ? space.multiplied(sums, density) : sums;
    }
    const out = space.zeros();
    for (const { factors, masks, density } of flow) {
      this.#budget.spend(3 * out.length);
      const [sums, by] = [this.moments.product(factors, masks), density ?? space.ones];
      space.kernels.addProductOfCells(out.byteOffset, sums.byteOffset, by.byteOffset, space.bytes);
    }
    space.kernels.clampCells(out.byteOffset, space.bytes);
    return out;
  }

  sum(flow: Flow): number {
    return this.#space.sum(this.byCell(flow));
  }

  /** The vertices at which walks of one, two and more rounds of a path arrive; or without `isSet`, those walks. */
  *rounds(path: Path, isSet: boolean): Generator<number, never> {
    for (let [flow, round] = [EVERYWHERE, 1]; ; round++) {
      const plain = round <= 2 && plainOf(this.#statistics, Array<Path>(round).fill(path));
      flow = plain ? this.kept(plain, isSet) : this.along([path], flow, isSet);
      yield this.sum(flow);
    }
  }

  total(parts: Path[]): number {
    const plain = parts.length === 3 && plainOf(this.#statistics, parts.slice(0, 2));
    const last = plain && plainOf(this.#statistics, [inverse(parts[2])]);
    return this.sum(
      last ? this.times(this.kept(plain, false), this.kept(last, false)) : this.along(parts, EVERYWHERE),
    );
  }

  /** What a plain branch sends. It costs a query the same whether or not it is the first to ask. */
  kept({ paths, keys, cost }: Plain, isSet: boolean): Flow {
    const space = this.#space;
    this.#budget.spend(cost / 4);
    return space.kept(isSet ? keys.chances : keys.flow, () => {
      const flow = new FlowModel(this.#statistics, new Budget(Infinity)).along(paths, EVERYWHERE, isSet);
      const lasting = (arrival: Arrival): Arrival => ({
        ...arrival,
        density: arrival.density && space.lasting(arrival.density),
      });
      return flow === EVERYWHERE ? flow : flow.map(lasting);
    });
  }

  times(left: Flow, right: Flow): Flow {
    if (left === EVERYWHERE || right === EVERYWHERE) return left === EVERYWHERE ? right : left;
    if (left.length * right.length > 2 * MAX_ARRIVALS && Math.min(left.length, right.length) > 1)
      return left.length > right.length
        ? this.times(this.#asOne(left), right)
        : this.times(left, this.#asOne(right));
    const product: Flow = [];
    for (const a of left) {
      for (const b of right) {
        const density =
          a.density && b.density ? this.#space.multiplied(a.density, b.density) : (a.density ?? b.density);
        product.push({ factors: a.factors.concat(b.factors), masks: a.masks.concat(b.masks), density });
      }
    }
    return product;
  }

  scaled(flow: Flow, by: number): Flow {
    return by === 1 ? flow : this.times(flow, atCells(this.#space.scaled(this.#space.ones, by)));
  }

  ofCells(density: Float64Array): Flow {
    return atCells(this.#space.copied(density));
  }

  passing(condition: Condition): Flow {
    const space = this.#space;
    const { estimate } = verticesPassing(this.#statistics.data, condition);
    return atCells(space.divided(space.copied(estimate), space.sizes));
  }

  /** The chance that a flow is not zero, if its densities are the chances that each edge leads on. */
  exists(flow: Flow): Flow {
    if (flow === EVERYWHERE || flow.length === 0) return flow;
    const space = this.#space;
    const each = flow.map(({ factors, masks, density }): Arrival => {
      if (factors.length === 0 || !density) return { factors: [], masks: [...masks, ...factors], density };
      const { sums, holders } = this.moments.profile(factors[0]);
      const chances = space.zeros();
      for (let cell = 0; cell < chances.length; cell++) {
        const chance = density[cell];
        if (!(chance > 0 && holders[cell] > 0)) continue;
        const tries = sums[cell] / holders[cell];
        // It is 1 - (1 - chance) ** tries, in a third of the time.
        chances[cell] = chance >= 1 ? 1 : tries <= 1 ? chance : 1 - Math.exp(tries * Math.log(1 - chance));
      }
      return { factors: [], masks: [...masks, ...factors], density: chances };
    });
    if (each.length === 1) return each;
    const isEverywhere = each.some(({ masks }) => masks.length === 0);
    const terms = [
      ...new Map(each.flatMap(({ masks }) => (masks[0] ?? []).filter(([, factor]) => factor > 0))),
    ];
    const able = isEverywhere ? space.sizes : this.moments.profile(terms).holders;
    const missed = space.scaled(space.ones, 1);
    for (const arrival of each) {
      const found = this.byCell([arrival]);
      for (let cell = 0; cell < missed.length; cell++)
        if (found[cell] > 0) missed[cell] *= Math.max(0, 1 - found[cell] / able[cell]);
    }
    for (let cell = 0; cell < missed.length; cell++) missed[cell] = 1 - missed[cell];
    return [{ factors: [], masks: isEverywhere ? [] : [terms], density: missed }];
  }

  /** Takes a flow at a path's sources to its targets. With `isSet`, both are chances. */
  along(parts: Path[], flow: Flow, isSet = false): Flow {
    return parts.reduce((from, part) => {
      const next = this.#step(part, from, isSet);
      return isSet ? this.exists(next) : next.length > MAX_ARRIVALS ? this.#asOne(next) : next;
    }, flow);
  }

  #asOne(flow: Flow): Flow {
    const terms = [
      ...new Map(flow.flatMap(({ factors }) => (factors[0] ?? UNIT).filter(([, factor]) => factor > 0))),
    ];
    return [arrivalOf(terms, this.#space.divided(this.byCell(flow), this.moments.pair(terms)))];
  }

  #step(path: Path, flow: Flow, isSet: boolean): Flow {
    switch (path.kind) {
      case 'edge':
        return this.#edgeMoves(path).map((move) => this.#take(move, flow));
      case 'test':
        return this.times(flow, this.passing(path.filter));
      case 'sequence':
        return this.along(path.parts, flow, isSet);
      case 'choice':
        return path.parts.flatMap((part) => this.#step(part, flow, isSet));
      case 'repeat':
        return this.#repeat(path, flow);
    }
  }

  #take({ out, into, carry }: Move, flow: Flow): Arrival {
    if (flow === EVERYWHERE) return arrivalOf(into);
    const arriving = carry(this.byCell(this.times([arrivalOf(out)], flow)));
    return arrivalOf(into, this.#space.divided(arriving, this.moments.pair(into)));
  }

  #edgeMoves(edge: Edge): Move[] {
    const statistics = this.#statistics;
    const { labels } = statistics.data.catalog;
    const passing = edge.filter && edgesPassing(statistics.data, edge.filter).estimate;
    const edgesOf = (ids: number[], counts: Vector | null): number =>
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
  #alongLinks(edge: Edge, leaving: Vector): Vector {
    const space = this.#space;
    const { offsets } = this.#statistics.data.cells.links;
    const rate = space.divided(leaving, this.moments.pair(this.#statistics.degrees(edge, SOURCE)));
    const arriving = space.zeros();
    for (const label of edge.labels) {
      this.#budget.spend(offsets[label + 1] - offsets[label]);
      const table = space.linkTable(label, edge.backward);
      space.kernels.carryOverLinks(arriving.byteOffset, table, rate.byteOffset);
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
      carry: (leaving) =>
        this.#space.scaled(this.moments.unpaid(into), this.#space.sum(leaving) / totalOf(into)),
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
    if (flow === EVERYWHERE) return [arrivalOf(into)];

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

  /** A repeat with no features of its own, less the pairs that no edge joins. */
  #guessedMove(repeat: Repeat): Move {
    const statistics = this.#statistics;
    const { path, min } = repeat;
    const known = statistics.components(repeat);
    const { lower, upper } = boundsOf(statistics, { ...repeat, min: Math.max(min, 1) });
    const pairs = known
      ? known.pairs - (min === 0 ? known.members : 0)
      : Math.min(Math.max(guessPairs(statistics, this, repeat), lower), upper);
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

function firstEdges(path: Path): Edge[] {
  if (path.kind === 'edge' || path.kind === 'test') return path.kind === 'edge' ? [path] : [];
  if (path.kind === 'repeat') return firstEdges(path.path);
  const solid = path.kind === 'sequence' ? path.parts.findIndex((part) => !isNullable(part, true)) : -1;
  return path.parts.slice(0, solid < 0 ? undefined : solid + 1).flatMap(firstEdges);
}
