// Closer bounds, at more cost. Each branch of a tree sends an envelope of its matches to the vertex that it hangs off,
// and the best of several roots is kept.
import { inverse, sequence } from '../query/path.ts';
import type { Variable } from '../query/tree.ts';
import { repeatKey } from '../summary/features.ts';
import { Bounder, productOf, type Range } from './bounds.ts';
import { branchesAt, rootsOf, stepsTo } from './branches.ts';
import { Budget } from './budget.ts';
import {
  clashOf,
  componentsOf,
  identified,
  linksAt,
  otherEnd,
  spanningLinks,
  type Join,
  type Link,
  type Nested,
  type Network,
} from './join.ts';
import { along, multiplied, type Envelopes } from './envelope-steps.ts';
import { EnvelopeAlgebra, SLACK } from './envelope-algebra.ts';
import type { Envelope } from './envelope.ts';
import { times } from './arithmetic.ts';

const BUDGET = 700_000;
const MAX_ROOTS = 3;
/** In a tree of up to this many links, a root that needs more steps carried than the first seldom does better. */
const FEW_LINKS = 4;
/** A larger network is left to the quick bounds, and its turn to the estimate. */
const MAX_LINKS = 12;
/** Up to this many "not equal" are bounded by subtraction. */
const MAX_DIFFERENCES = 3;

function narrowed(range: Range, { lower, upper }: Range): Range {
  const [least, most] = [Math.ceil(lower * (1 - SLACK)), Math.floor(upper * (1 + SLACK))];
  return { lower: least > range.lower ? least : range.lower, upper: most < range.upper ? most : range.upper };
}

function rangeOf(parts: Envelope[]): Range {
  return {
    lower: parts.reduce((sum, part) => sum + part.leastTotal, 0),
    upper: parts.reduce((sum, { total }) => sum + total, 0),
  };
}

export function closeBounds(quick: Bounder, joins: Join[]): Range {
  return new CellBounder(quick).joins(joins);
}

class CellBounder extends Bounder {
  readonly #budget = new Budget(BUDGET);
  readonly #ranges = new Map<Network, Range>();
  #made: EnvelopeAlgebra | null = null;

  constructor({ statistics, chains }: Bounder) {
    super(statistics, chains);
  }

  get #algebra(): EnvelopeAlgebra {
    return (this.#made ??= new EnvelopeAlgebra(this.statistics, this.#budget));
  }

  override component(network: Network): Range {
    const known = this.#ranges.get(network);
    if (known) return known;
    let range = super.component(network);
    const narrow = (): void => {
      const { tree, closing } = this.#spanning(network);
      const sent = new Map<string, Envelopes>();
      const roots = rootsOf(this.statistics, tree).slice(0, MAX_ROOTS);
      const isSmall = tree.links.length <= FEW_LINKS && tree.pendants.length === 0;
      const costs = roots.map((root) => (isSmall ? stepsTo(this.statistics, tree, root) : 0));
      for (const root of roots.filter((_, index) => costs[index] === costs[0])) {
        const parts = this.#gather(tree, root, null, sent) ?? [this.#algebra.constant(1, 1)];
        range = narrowed(range, productOf([rangeOf(parts), closing]));
        if (range.lower === range.upper) return;
      }
      const fold = tree !== network && folded(network);
      if (fold) range = narrowed(range, { lower: this.component(fold).lower, upper: Infinity });
    };
    // The cells know no more of a lone step than its totals say.
    const { links, tests, pendants } = network;
    const isLone =
      links.length === 1 && tests.size + pendants.length === 0 && links[0].path.kind === 'repeat';
    if (range.lower < range.upper && links.length <= MAX_LINKS && !isLone)
      this.#budget.attempt(narrow, () => {});
    this.#ranges.set(network, range);
    return range;
  }

  /** The matches where two vertices or edges differ are all of them, less those where the two are one. */
  override join(join: Join): Range {
    const range = super.join(join);
    const differences = join.residues.filter((residue) => residue.kind === 'different');
    if (differences.length === 0 || differences.length > MAX_DIFFERENCES || this.#budget.isSpent)
      return range;
    const all = this.network(join);
    if (all.upper > Number.MAX_SAFE_INTEGER) return range;
    const clashes = differences.map((difference) => this.network(clashOf(join, difference)));
    const apart = {
      lower: Math.max(
        0,
        clashes.reduce((left, { upper }) => left - upper, all.lower),
      ),
      upper: all.upper - Math.max(...clashes.map(({ lower }) => lower)),
    };
    const others = join.residues.filter(({ kind }) => kind !== 'different');
    return productOf([apart, ...others.map((residue) => this.residue(residue))]);
  }

  override tuples(join: Join, kept: Variable[]): Range {
    let range = super.tuples(join, kept);
    const narrow = (): void => {
      const each = kept.map((vertex) =>
        rangeOf([this.#algebra.indicator(this.#algebra.added(this.#at(join, vertex)), false)]),
      );
      range = narrowed(range, {
        lower: Math.max(...each.map(({ lower }) => lower)),
        upper: productOf(each).upper,
      });
    };
    if (range.lower < range.upper && kept.length > 0) this.#budget.attempt(narrow, () => {});
    return range;
  }

  /** A link that closes a cycle multiplies a match of the rest by at most the most times that it joins one pair. */
  #spanning(network: Network): { tree: Network; closing: Range } {
    if (network.links.length < network.vertices.length)
      return { tree: network, closing: { lower: 1, upper: 1 } };
    const links = spanningLinks(network, ({ path }) => this.path(path).upper);
    const upper = network.links
      .filter((link) => !links.includes(link))
      .map((link) => this.closings(link))
      .reduce(times, 1);
    return { tree: { ...network, links }, closing: { lower: 0, upper } };
  }

  #gather(tree: Network, vertex: Variable, back: Link | null, sent: Map<string, Envelopes>): Envelopes {
    const algebra = this.#algebra;
    const branches = branchesAt(this.statistics, tree, vertex)
      .filter(({ link }) => link !== back)
      .map(({ link, far, path, plain }): Envelopes => {
        if (plain)
          return algebra.kept(
            plain.keys.envelopes,
            plain.cost,
            (own) => along(own, sequence(plain.paths), null) ?? [own.constant(1, 1)],
          );
        const key = `${far} ${vertex}`;
        if (!sent.has(key)) sent.set(key, along(algebra, path, this.#gather(tree, far, link, sent)));
        return sent.get(key) ?? null;
      });
    const test = tree.tests.get(vertex);
    if (test) branches.push([algebra.passing(test)]);
    for (const pendant of tree.pendants) if (pendant.at[0] === vertex) branches.push(this.#pendant(pendant));
    return branches.reduce((a, b) => multiplied(algebra, a, b), null);
  }

  #pendant({ clamp, inner: [vertex], of }: Nested): Envelope[] {
    const algebra = this.#algebra;
    const parts = of.flatMap((join) => this.#at(join, vertex));
    const indicator = algebra.indicator(algebra.added(parts), clamp !== 'exists');
    return clamp === 'optional' ? [...parts, indicator] : [indicator];
  }

  /** A join's matches at each vertex. */
  #at(join: Join, vertex: Variable): Envelope[] {
    const algebra = this.#algebra;
    const parts = componentsOf(join);
    const own = parts.find(({ vertices }) => vertices.includes(vertex)) ?? join;
    const { tree, closing } = this.#spanning(own);
    const { lower, upper } = productOf([
      closing,
      ...parts.filter((part) => part !== own).map((part) => this.component(part)),
      ...join.residues.map((residue) => this.residue(residue)),
    ]);
    const scale = lower === 1 && upper === 1 ? null : [algebra.constant(lower, upper)];
    return (
      multiplied(algebra, this.#gather(tree, vertex, null, new Map()), scale) ?? [algebra.constant(1, 1)]
    );
  }
}

/** Where two links leave a vertex by the same path, the matches in which they go the same way: some of them all. */
function folded(network: Network): Network | null {
  for (const vertex of network.vertices) {
    const seen = new Map<string, Link>();
    for (const link of linksAt(network.links, vertex)) {
      const key = repeatKey(link.from === vertex ? link.path : inverse(link.path));
      const twin = seen.get(key);
      if (twin)
        return identified(
          { ...network, links: network.links.filter((other) => other !== link) },
          otherEnd(twin, vertex),
          otherEnd(link, vertex),
        );
      seen.set(key, link);
    }
  }
  return null;
}
