// The estimate for a whole pattern. Each branch of a tree sends its matches to the vertex that it hangs off, where
// they multiply. A cycle is cut open, and scaled by the chance that it closes.
import { inverse, isNullable } from '../query/path.ts';
import { fixedKeys } from '../query/conditions.ts';
import type { Condition, Expression, Path, Variable } from '../query/tree.ts';
import { repeatKey } from '../summary/features.ts';
import { anchorShares, besidesKeys } from './anchors.ts';
import { type Bounder, type Range } from './bounds.ts';
import { branchesAt, rootsOf } from './branches.ts';
import { Budget } from './budget.ts';
import { closedWalks } from './cycles.ts';
import { EVERYWHERE, FlowModel, type Flow } from './flow.ts';
import {
  addTest,
  clashOf,
  componentsOf,
  linksAt,
  otherEnd,
  pathFrom,
  routeBetween,
  spanningLinks,
  type Join,
  type Link,
  type Nested,
  type Network,
  type Residue,
  type Rows,
} from './join.ts';
import { occupied, sumOf, times } from './arithmetic.ts';
import { survivalAlong } from './overlaps.ts';
import { roughCount } from './rough.ts';
import type { Statistics } from './statistics.ts';
import { countWindow } from './window.ts';

const BUDGET = 1_100_000;
/** Past this many, each "not equal" is taken to hold. */
const MAX_DIFFERENCES = 6;

/** A connected network as a tree, whose count must be multiplied by `rate`. */
interface Opened {
  tree: Network;
  rate: number;
}

function within({ lower, upper }: Range, estimate: () => number): number {
  return lower === upper ? lower : Math.min(Math.max(estimate() || 0, lower), upper);
}

export class Estimator {
  readonly budget = new Budget(BUDGET);
  readonly #statistics: Statistics;
  readonly #bounder: Bounder;
  readonly #counts = new Map<Network, number>();
  readonly #anchors = new Map<Condition, Flow>();
  readonly #openings = new Map<Network, Opened>();
  readonly #closingRates = new Map<string, number>();
  #made: FlowModel | null = null;

  constructor(bounder: Bounder) {
    this.#statistics = bounder.statistics;
    this.#bounder = bounder;
  }

  get #model(): FlowModel {
    return (this.#made ??= new FlowModel(this.#statistics, this.budget));
  }

  rows({ joins, distinct, offset, limit }: Rows): number {
    const count = distinct
      ? within(this.#bounder.rows({ joins, distinct, offset: 0, limit: Infinity }), () =>
          this.budget.attempt(
            () => this.#tuples(joins, distinct),
            () => this.joins(joins),
          ),
        )
      : this.joins(joins);
    return Math.min(Math.max(count - offset, 0), limit);
  }

  joins(joins: Join[]): number {
    const countOf = (part: Network): number =>
      this.budget.attempt(
        () => this.#component(part),
        () => this.#counts.get(part) ?? roughCount(this.#bounder, part),
      );
    return joins.reduce(
      (sum, join) => sum + times(componentsOf(join).map(countOf).reduce(times, 1), this.#rate(join)),
      0,
    );
  }

  /** How the matches of some joins fall on the cells at their marked vertex. */
  marked(joins: Join[]): Float64Array {
    return this.budget.attempt(
      () => this.#marked(joins),
      () => Float64Array.from(this.#statistics.data.cells.sizes),
    );
  }

  #marked(joins: Join[]): Float64Array {
    const out = new Float64Array(this.#statistics.cellCount);
    for (const join of joins) {
      const inner = join.residues.flatMap((residue) => (residue.kind === 'rows' ? residue.rows.joins : []));
      const spread =
        join.marked === null
          ? this.#marked([...inner, ...join.pendants.flatMap(({ of }) => of)])
          : this.#model.byCell(this.#flowAt(join, join.marked));
      const scale = joins.length > 1 ? this.joins([join]) / (sumOf(spread) || 1) : 1;
      for (let cell = 0; cell < out.length; cell++) out[cell] += spread[cell] * scale;
    }
    return out;
  }

  #network(network: Network): number {
    return componentsOf(network)
      .map((part) => this.#component(part))
      .reduce(times, 1);
  }

  #component(network: Network): number {
    let count = this.#counts.get(network);
    if (count !== undefined) return count;
    this.budget.spend(100 * network.links.length ** 2);
    count = within(this.#bounder.component(network), () => {
      const { tree, rate } = this.#opened(network);
      const root = rootsOf(this.#statistics, tree)[0];
      const total = this.#model.sum(this.#gather(tree, root, null, false));
      return total > 0 && tree === network ? total * this.#correction(tree) : total * rate;
    });
    this.#counts.set(network, count);
    return count;
  }

  /** How far off the flow is on runs of three edges, whose true count is known. */
  #correction({ links, tests }: Network): number {
    let correction = 1;
    for (const middle of links) {
      const { from, to, path } = middle;
      const [before, after] = [from, to].map((end) => linksAt(links, end).find((link) => link !== middle));
      if (!before || !after || tests.has(from) || tests.has(to)) continue;
      const run = [inverse(pathFrom(before, from)), path, pathFrom(after, to)];
      const known = countWindow(this.#statistics, run);
      if (known) correction *= known.estimate / (this.#model.total(run) || 1);
    }
    return correction;
  }

  /** A link that closes a cycle becomes two that dangle, times the chance that they are one. */
  #opened(network: Network): Opened {
    if (network.links.length < network.vertices.length) return { tree: network, rate: 1 };
    let opened = this.#openings.get(network);
    if (opened) return opened;
    const placed = spanningLinks(network, ({ path }) => this.#bounder.path(path).upper);
    const tree = { ...network, vertices: [...network.vertices], links: [...placed] };
    const left = new Set(network.links.filter((link) => !placed.includes(link)));
    let rate = 1;
    while (left.size > 0) {
      this.budget.spend(left.size * placed.length * (200 + 5 * placed.length));
      const cycles = [...left].map((link) => ({ link, back: routeBetween(placed, link.to, link.from) }));
      const { link, back } = cycles.reduce((a, b) => (b.back.length < a.back.length ? b : a));
      left.delete(link);
      if (link.from === link.to && isNullable(link.path)) continue;
      // The same link again adds nothing, but for parallel edges.
      if (
        back.length === 1 &&
        repeatKey(inverse(back[0])) === repeatKey(link.path) &&
        this.#bounder.multiplicity(link.path) <= 1
      )
        continue;
      rate *= this.#closingRate(link.path, back);
      placed.push(link);
      const fresh = Math.min(0, ...tree.vertices) - 2;
      tree.vertices.push(fresh, fresh + 1);
      tree.links.push({ ...link, to: fresh }, { ...link, from: fresh + 1 });
    }
    this.#openings.set(network, (opened = { tree, rate }));
    return opened;
  }

  /** Where no such cycle was sampled, the two ends are taken to be joined as if at random. */
  #closingRate(closing: Path, back: Path[]): number {
    const key = repeatKey({ kind: 'sequence', parts: [closing, ...back] });
    let rate = this.#closingRates.get(key);
    if (rate !== undefined) return rate;
    const atRandom = 1 / (this.#model.total([closing]) || 1);
    const { count, isWhole } = closedWalks(this.#statistics, [closing, ...back]);
    const sampled = count > 0 ? count / (this.#model.total([closing, ...back, closing]) || Infinity) : 0;
    this.#closingRates.set(key, (rate = isWhole ? sampled : Math.max(sampled, atRandom)));
    return rate;
  }

  /** The matches at each vertex of all that hangs off one, but for the way back. */
  #gather(tree: Network, vertex: Variable, back: Link | null, isSet: boolean): Flow {
    const model = this.#model;
    const test = tree.tests.get(vertex);
    const flows = branchesAt(this.#statistics, tree, vertex)
      .filter(({ link }) => link !== back)
      .map(({ link, far, path, plain }) =>
        plain ? model.kept(plain, isSet) : model.along([path], this.#gather(tree, far, link, isSet), isSet),
      );
    if (test) flows.push(this.#passing(tree, vertex, test));
    for (const pendant of tree.pendants)
      if (pendant.at[0] === vertex) flows.push(this.#pendant(pendant, isSet));
    return flows.reduce((a, b) => model.times(a, b), EVERYWHERE);
  }

  #passing(tree: Network, vertex: Variable, test: Condition): Flow {
    const model = this.#model;
    const keys = fixedKeys(test);
    let flow = keys ? this.#anchors.get(test) : model.passing(test);
    if (flow) return flow;
    this.#anchors.set(test, (flow = model.passing(besidesKeys(test))));
    const [matches, able] = [false, true].map((isSet) =>
      model.byCell(this.#gather(tree, vertex, null, isSet)),
    );
    this.#anchors.set(
      test,
      (flow = model.times(flow, model.ofCells(anchorShares(keys?.length ?? 0, matches, able)))),
    );
    return flow;
  }

  #pendant({ clamp, inner: [vertex], of }: Nested, isSet: boolean): Flow {
    const model = this.#model;
    if (clamp === 'optional' && isSet) return EVERYWHERE;
    const exists = this.#support(of, vertex);
    if (clamp === 'exists') return exists;
    const absent = [...EVERYWHERE, ...model.scaled(exists, -1)];
    return clamp === 'absent' ? absent : [...of.flatMap((join) => this.#flowAt(join, vertex)), ...absent];
  }

  /** A join's matches at each vertex. */
  #flowAt(join: Join, vertex: Variable): Flow {
    const parts = componentsOf(join);
    const own = parts.find(({ vertices }) => vertices.includes(vertex)) ?? join;
    const { tree, rate } = this.#opened(own);
    const others = parts.filter((part) => part !== own).map((part) => this.#component(part));
    return this.#model.scaled(
      this.#gather(tree, vertex, null, false),
      others.reduce(times, rate * this.#rate(join)),
    );
  }

  /** The chance that each vertex has a match. */
  #support(joins: Join[], vertex: Variable): Flow {
    const model = this.#model;
    const each = joins.flatMap((join) => {
      const own = componentsOf(join).find(({ vertices }) => vertices.includes(vertex)) ?? join;
      const { tree } = this.#opened(own);
      const able = this.#gather(tree, vertex, null, true);
      if (tree === own && join.residues.length === 0 && componentsOf(join).length === 1) return able;
      // The matches that are left after cycles and residues fall on those vertices at random.
      const [slots, matches] = [model.byCell(able), model.byCell(this.#flowAt(join, vertex))];
      const share = tree === own && own.links.length === 0 ? Math.min : occupied;
      return model.times(
        able,
        model.ofCells(slots.map((count, cell) => share(matches[cell], count) / (count || 1))),
      );
    });
    return joins.length > 1 ? model.exists(each) : each;
  }

  #tuples(joins: Join[], { vertices, values }: NonNullable<Rows['distinct']>): number {
    const matches = this.joins(joins);
    if (values.length > 0)
      return occupied(
        matches,
        values.reduce((product, value) => product * this.#domain(value), 1),
      );
    const counts = vertices.map((vertex) => this.#model.sum(this.#support(joins, vertex)));
    if (counts.length === 1) return counts[0];
    // What hangs off the ways between the tuple's vertices only says whether there is a match.
    const routes = joins.reduce((sum, join) => {
      const network = pruned(join, vertices);
      const count = times(this.#network(network), Math.min(1, this.#rate(join)));
      return sum + count * this.#survival(network, vertices);
    }, 0);
    return Math.max(...counts, occupied(Math.min(matches, routes), counts.reduce(times, 1)));
  }

  /** For the two ends of a chain, `survivalAlong` it. The fewer ways pass its inner tests, the less they overlap. */
  #survival(network: Network, ends: Variable[]): number {
    const { vertices, links, tests, pendants } = network;
    if (ends.length !== 2 || links.length !== vertices.length - 1) return 1;
    const survival = survivalAlong(this.#statistics, routeBetween(links, ends[0], ends[1]));
    const open: Network = {
      ...network,
      tests: new Map([...tests].filter(([vertex]) => ends.includes(vertex))),
      pendants: pendants.filter(({ at }) => ends.includes(at[0])),
    };
    if (survival === 1 || open.tests.size + open.pendants.length === tests.size + pendants.length)
      return survival;
    const passing = Math.min(1, this.#network(network) / (this.#network(open) || 1));
    return passing > 0 ? (survival * (1 - (1 - passing) ** (1 / survival))) / passing : 1;
  }

  /** About how many different values an expression takes. */
  #domain(value: Expression): number {
    const { data, vertexCount } = this.#statistics;
    if (value.kind === 'constant') return 1;
    if (value.kind !== 'property') return vertexCount;
    const histograms = [
      ...value.columns.vertex.map((column) => data.cells.properties[column]),
      ...value.columns.edge.map((column) => data.edgeProperties[column]),
    ];
    return Math.max(
      1,
      histograms.flatMap(({ distinct }) => distinct).reduce((sum, count) => sum + count, 0),
    );
  }

  /** What the residues multiply the count of a join's network by. */
  #rate(join: Join): number {
    const isCrowded = join.residues.filter(({ kind }) => kind === 'different').length > MAX_DIFFERENCES;
    const rateOf = (residue: Residue): number => {
      if (residue.kind === 'range') return residue.estimate;
      const rough = (): number =>
        residue.kind === 'rows' ? this.rows(residue.rows) : residue.kind === 'nested' ? 0.5 : 1;
      return isCrowded && residue.kind === 'different'
        ? 1
        : this.budget.attempt(() => this.#residue(residue, join), rough);
    };
    return join.residues
      .map((residue) => within(this.#bounder.residue(residue), () => rateOf(residue)))
      .reduce(times, 1);
  }

  #residue(residue: Exclude<Residue, { kind: 'range' }>, join: Join): number {
    const { vertexCount } = this.#statistics;
    switch (residue.kind) {
      case 'different':
        return 1 - Math.min(1, this.#network(clashOf(join, residue)) / (this.#network(join) || 1));
      case 'deduplication':
        return this.rows(residue.rows) / (this.joins(residue.rows.joins) || 1);
      case 'rows': {
        const most = this.#bounder.verticesIn(join);
        const rows = this.rows(residue.rows) / vertexCount ** Math.min(1, residue.readCount);
        return residue.at.reduce(
          (count, vertex) => count / Math.max(1, most.get(vertex) ?? 1, Math.min(count, vertexCount)),
          rows,
        );
      }
      case 'nested': {
        const each =
          residue.of.reduce(
            (sum, inner) => sum + times(this.#network(together(join, inner)), this.#rate(inner)),
            0,
          ) / (this.#network(join) || 1);
        const isSingle =
          residue.at.length === 0 || residue.of.every((inner) => inner.vertices.length <= residue.at.length);
        const chance = isSingle ? Math.min(1, each) : -Math.expm1(-each);
        return residue.clamp === 'exists' ? chance : 1 - chance + (residue.clamp === 'optional' ? each : 0);
      }
    }
  }
}

function together(outer: Network, inner: Network): Network {
  const tests = new Map(outer.tests);
  for (const [vertex, condition] of inner.tests) addTest(tests, vertex, condition);
  return {
    vertices: [...new Set([...outer.vertices, ...inner.vertices])],
    links: [...outer.links, ...inner.links],
    tests,
    pendants: [...outer.pendants, ...inner.pendants],
  };
}

/** The network with each branch that holds none of `kept` made a test that it exists. */
function pruned(network: Network, kept: Variable[]): Network {
  const leaf = network.vertices.find(
    (vertex) =>
      !kept.includes(vertex) &&
      linksAt(network.links, vertex).length === 1 &&
      otherEnd(linksAt(network.links, vertex)[0], vertex) !== vertex,
  );
  if (leaf === undefined) return network;
  const [link] = linksAt(network.links, leaf);
  const at = [otherEnd(link, leaf)];
  const test = network.tests.get(leaf);
  const branch: Join = {
    vertices: [...at, leaf],
    links: [link],
    tests: new Map(test && [[leaf, test]]),
    pendants: network.pendants.filter((pendant) => pendant.at[0] === leaf),
    residues: [],
    marked: null,
  };
  const rest: Network = {
    vertices: network.vertices.filter((vertex) => vertex !== leaf),
    links: network.links.filter((other) => other !== link),
    tests: network.tests,
    pendants: [
      ...network.pendants.filter((pendant) => pendant.at[0] !== leaf),
      { clamp: 'exists', at, inner: at, of: [branch] },
    ],
  };
  return pruned(rest, kept);
}
