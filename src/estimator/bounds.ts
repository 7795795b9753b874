// Quick bounds that always hold, for any pattern. A network has at most the matches of any one or two of its links,
// times the most ways in which the other links can extend one of them.
import { alternativesOf, inverse, isNullable } from '../query/path.ts';
import { fixedKeys } from '../query/conditions.ts';
import type { Condition, Path, Variable } from '../query/tree.ts';
import { simpleRepeatLabel, SOURCE } from '../summary/features.ts';
import {
  chainOf,
  componentsOf,
  identified,
  linksAt,
  otherEnd,
  pathFrom,
  testAt,
  type Join,
  type Link,
  type Nested,
  type Network,
  type Residue,
  type Rows,
} from './join.ts';
import { verticesPassing } from './selectivity.ts';
import { sumOf, times } from './arithmetic.ts';
import { checkDeadline } from './deadline.ts';
import { boundsOf, type Bounds } from './path-bounds.ts';
import type { Statistics } from './statistics.ts';
import { countWindow, WINDOW } from './window.ts';

export interface Range {
  lower: number;
  upper: number;
}

/** The most starting points that are tried for one network. */
const MAX_CORES = 24;
/** Trying one costs the square of the number of links, and all of them together may cost this much. */
const CORE_WORK = 3000;

export function productOf(ranges: Range[]): Range {
  return ranges.reduce((a, b) => ({ lower: times(a.lower, b.lower), upper: times(a.upper, b.upper) }), {
    lower: 1,
    upper: 1,
  });
}

function added(ranges: Range[]): Range {
  return ranges.reduce((a, b) => ({ lower: a.lower + b.lower, upper: a.upper + b.upper }), {
    lower: 0,
    upper: 0,
  });
}

export function clamped(clamp: Nested['clamp'], { lower, upper }: Range): Range {
  if (clamp === 'optional') return { lower: Math.max(1, lower), upper: Math.max(1, upper) };
  return clamp === 'exists'
    ? { lower: Math.min(1, lower), upper: Math.min(1, upper) }
    : { lower: Number(upper === 0), upper: Number(lower === 0) };
}

export class Bounder {
  readonly statistics: Statistics;
  /** The bounds of each network that is a chain. The bounders of one answer share them. */
  readonly chains: Map<Network, Range>;
  readonly #paths = new Map<Path, Bounds>();
  #work = CORE_WORK;
  readonly #networks = new Map<Network, Range>();
  readonly #nested = new Map<Nested, Range>();

  constructor(statistics: Statistics, chains = new Map<Network, Range>()) {
    this.chains = chains;
    this.statistics = statistics;
  }

  rows({ joins, distinct, offset, limit }: Rows): Range {
    const { lower, upper } = distinct ? this.#tuples(joins, distinct) : this.joins(joins);
    const paged = (count: number): number => Math.min(Math.max(count - offset, 0), limit);
    return { lower: paged(lower), upper: paged(upper) };
  }

  joins(joins: Join[]): Range {
    return added(joins.map((join) => this.join(join)));
  }

  join(join: Join): Range {
    return productOf([this.network(join), ...join.residues.map((residue) => this.residue(residue))]);
  }

  network(network: Network): Range {
    let range = this.#networks.get(network);
    if (!range)
      this.#networks.set(
        network,
        (range = productOf(componentsOf(network).map((part) => this.component(part)))),
      );
    return range;
  }

  component(network: Network): Range {
    checkDeadline();
    const { statistics } = this;
    const known = this.chains.get(network);
    if (known) return known;
    const chain = chainOf(network);
    if (chain) {
      const window = chain.length <= WINDOW ? countWindow(statistics, chain) : null;
      const isBest =
        window && (window.lower === window.upper || (network.tests.size === 0 && chain.length < 4));
      const range = isBest
        ? window
        : boundsOf(statistics, chain.length === 1 ? chain[0] : { kind: 'sequence', parts: chain });
      this.chains.set(network, range);
      return range;
    }
    const { vertices, links, pendants } = network;
    const label =
      links.length === 1 && pendants.length === 0 && !network.tests.has(vertices[0])
        ? simpleRepeatLabel(links[0].path)
        : null;
    if (label !== null && statistics.covers(label) && !isNullable(links[0].path)) {
      const onCycles = statistics.sum(statistics.features.cyclic(label));
      return { lower: onCycles, upper: onCycles };
    }
    return { lower: this.#lower(network), upper: this.#upper(network) };
  }

  /** What it multiplies any one match by. */
  residue(residue: Residue): Range {
    switch (residue.kind) {
      case 'range':
        return residue;
      case 'different':
      case 'deduplication':
        return { lower: 0, upper: 1 };
      case 'nested':
        return this.nested(residue, residue.isLoose);
      case 'rows': {
        const { lower, upper } = this.rows(residue.rows);
        return { lower: residue.isJoined ? 0 : lower, upper };
      }
    }
  }

  nested(nested: Nested, isLoose = false): Range {
    let range = this.#nested.get(nested);
    if (range) return range;
    const { clamp, inner, of } = nested;
    const whole =
      inner.length === 0
        ? this.joins(of)
        : { lower: 0, upper: of.reduce((sum, join) => sum + this.mostAt(join, inner[0]), 0) };
    this.#nested.set(nested, (range = clamped(clamp, isLoose ? { ...whole, lower: 0 } : whole)));
    return range;
  }

  /** The most matches that have any one vertex at a place. */
  mostAt(join: Join, vertex: Variable): number {
    const parts = componentsOf(join).map((part) =>
      part.vertices.includes(vertex) ? this.#extensions(part, [vertex], []) : this.component(part).upper,
    );
    return Math.min(
      this.join(join).upper,
      [...parts, ...join.residues.map((residue) => this.residue(residue).upper)].reduce(times, 1),
    );
  }

  /** The most vertices that can stand at each place. */
  verticesIn(network: Network): Map<Variable, number> {
    const all = this.statistics.vertexCount;
    const most = new Map(
      network.vertices.map((vertex) => [vertex, this.#passing(network.tests.get(vertex))]),
    );
    const narrow = (vertex: Variable, count: number): void =>
      void most.set(vertex, Math.min(most.get(vertex) ?? all, count));
    for (const { from, to, path } of [...network.links, ...network.links.toReversed(), ...network.links]) {
      const { starts, ends, maxOut, maxIn } = this.path(path);
      narrow(from, Math.min(starts, times(most.get(to) ?? all, maxIn)));
      narrow(to, Math.min(ends, times(most.get(from) ?? all, maxOut)));
    }
    return most;
  }

  path(path: Path): Bounds {
    let bounds = this.#paths.get(path);
    if (!bounds) this.#paths.set(path, (bounds = boundsOf(this.statistics, path)));
    return bounds;
  }

  /** The most matches of a link whose ends are both fixed. */
  closings({ from, to, path }: Link): number {
    const { labels } = this.statistics.data.catalog;
    const hasNoLoop = (step: Path): boolean =>
      step.kind === 'edge' && step.labels.every((label) => labels[label].shape?.loops === 0);
    return from === to && alternativesOf(path).every(hasNoLoop) ? 0 : this.multiplicity(path);
  }

  /** The most matches of a path between any two vertices. */
  multiplicity(path: Path): number {
    const { statistics } = this;
    const { maxOut, maxIn } = this.path(path);
    const ofLabel = (label: number): number =>
      statistics.covers(label)
        ? 1 + statistics.maximum(statistics.features.repeats(label, SOURCE))
        : Infinity;
    const each =
      path.kind === 'edge'
        ? path.labels.map(ofLabel)
        : path.kind === 'choice'
          ? path.parts.map((part) => this.multiplicity(part))
          : [path.kind === 'repeat' ? 1 : Infinity];
    return Math.min(
      maxOut,
      maxIn,
      each.reduce((sum, count) => sum + count, 0),
    );
  }

  #passing(condition: Condition | undefined): number {
    if (!condition) return this.statistics.vertexCount;
    return Math.min(
      sumOf(verticesPassing(this.statistics.data, condition).upper),
      fixedKeys(condition)?.length ?? Infinity,
    );
  }

  #tuples(joins: Join[], { vertices, values, spread }: NonNullable<Rows['distinct']>): Range {
    if (values.length > 0) {
      const { lower, upper } = this.joins(joins);
      return { lower: Math.min(lower, 1), upper: spread ? times(upper, Infinity) : upper };
    }
    const each = joins.map((join) => this.tuples(join, vertices));
    return {
      lower: Math.max(0, ...each.map(({ lower }) => lower)),
      upper: Math.min(added(each).upper, this.statistics.vertexCount ** vertices.length),
    };
  }

  /** The different tuples of some vertices in the matches of a join. */
  tuples(join: Join, kept: Variable[]): Range {
    const { statistics } = this;
    const matches = this.join(join);
    const { vertices, links } = join;
    const isPlain = join.residues.length === 0 && join.pendants.length === 0;
    if (
      isPlain &&
      vertices.every((vertex) => kept.includes(vertex)) &&
      links.every(({ path }) => this.multiplicity(path) <= 1)
    )
      return matches;
    const isBare = isPlain && join.tests.size === 0;
    if (isBare && links.length === 1 && chainOf(join) && kept.length === 1) {
      const path = pathFrom(links[0], kept[0]);
      const edge =
        path.kind === 'repeat' && path.min === 1 && simpleRepeatLabel(path) !== null ? path.path : path;
      const terms = edge.kind === 'edge' ? statistics.terms(edge, SOURCE) : null;
      if (terms?.length === 1)
        return { lower: statistics.holders(terms[0][0]), upper: statistics.holders(terms[0][0]) };
    }
    const most = this.verticesIn(join);
    const lower =
      isBare && kept.length > 0 && links.every(({ path }) => isNullable(path))
        ? statistics.vertexCount
        : Math.min(matches.lower, 1);
    return {
      lower,
      upper: Math.min(matches.upper, kept.map((vertex) => most.get(vertex) ?? Infinity).reduce(times, 1)),
    };
  }

  /** A link that joins every vertex to itself has at least the matches in which its ends are one. */
  #lower(network: Network): number {
    const { links, pendants } = network;
    if (pendants.length > 0)
      return pendants.some((pendant) => this.nested(pendant).lower === 0)
        ? 0
        : this.component({ ...network, pendants: [] }).lower;
    let rest = network;
    for (let link; (link = rest.links.find(({ path }) => isNullable(path)));) {
      const dropped: Link = link;
      rest = identified(
        { ...rest, links: rest.links.filter((other) => other !== dropped) },
        link.from,
        link.to,
      );
    }
    return rest.links.length < links.length ? this.component(rest).lower : 0;
  }

  #upper(network: Network): number {
    const { statistics } = this;
    const most = this.verticesIn(network);
    const [rarest] = network.vertices.toSorted((a, b) => (most.get(a) ?? 0) - (most.get(b) ?? 0));
    let upper = times(most.get(rarest) ?? Infinity, this.#extensions(network, [rarest], []));
    const cost = 10 + network.links.length ** 2;
    const cores = Math.min(MAX_CORES, Math.floor(this.#work / cost / 2));
    this.#work -= cost * Math.min(cores, network.links.length);
    const open = network.links.filter(({ from, to }) => from !== to);
    for (const link of open.slice(0, cores))
      upper = Math.min(
        upper,
        times(this.path(link.path).upper, this.#extensions(network, [link.from, link.to], [link])),
      );
    let tried = 0;
    for (const vertex of network.vertices) {
      const around = linksAt(open, vertex);
      for (const [index, first] of around.entries()) {
        for (const second of around.slice(index + 1)) {
          if (tried++ >= cores) return upper;
          const window = countWindow(statistics, [
            inverse(pathFrom(first, vertex)),
            ...testAt(network, vertex),
            pathFrom(second, vertex),
          ]);
          const core = [vertex, otherEnd(first, vertex), otherEnd(second, vertex)];
          if (window)
            upper = Math.min(upper, times(window.upper, this.#extensions(network, core, [first, second])));
        }
      }
    }
    return upper;
  }

  /** The most ways to extend one match of some links to the whole network, always by the link that fans out least. */
  #extensions(network: Network, fixed: Variable[], used: Link[]): number {
    checkDeadline();
    const reached = new Set(fixed);
    const left = new Set(network.links.filter((link) => !used.includes(link)));
    let product = network.pendants.map((pendant) => this.nested(pendant).upper).reduce(times, 1);
    while (left.size > 0) {
      let [next, least]: [Link | null, number] = [null, Infinity];
      for (const link of left) {
        const [hasFrom, hasTo] = [reached.has(link.from), reached.has(link.to)];
        if (!hasFrom && !hasTo) continue;
        const fan =
          hasFrom && hasTo ? this.closings(link) : this.path(link.path)[hasFrom ? 'maxOut' : 'maxIn'];
        if (!next || fan < least) [next, least] = [link, fan];
      }
      if (!next) break;
      left.delete(next);
      reached.add(next.from).add(next.to);
      product = times(product, least);
    }
    return product;
  }
}
