// Plans a count by variable elimination. A part of a pattern that hangs off one vertex becomes a weight there: its
// matches at each vertex. A tree folds away whole, in one pass for each of its edges. What is left is searched.
import { fixedKeys } from '../query/conditions.ts';
import { choice, hasRepeat, inverse, isNullable, nodesOf, sequence } from '../query/path.ts';
import { repeat } from '../query/repeat.ts';
import type { Path, Variable } from '../query/tree.ts';
import { newVariable, type PlanContext } from './context.ts';
import { costOfTotal, costOfWeight, sizeOfPath, sizeOfWeight } from './cost.ts';
import { splitUnion, subtractDifference } from './expand.ts';
import {
  bindsOf,
  componentsOf,
  isLink,
  mentions,
  NOTHING,
  variablesOf,
  vertexVariablesOf,
  without,
  type Atom,
  type Factor,
} from './factor.ts';
import { ONES, productOf, type Search, type Term, type Total, type Weight } from './plan.ts';
import { bothOf } from './rewrites/edge-tests.ts';
import type { Scope } from './rewrites/scope.ts';
import { rootsOf } from './roots.ts';
import { hopOf } from './routes.ts';
import { cheapest, orderSearch, type Ordered } from './search.ts';

/** The most terms that unions and differences may become in one plan. Past that they are searched. */
const MAX_TERMS = 400;
/** A search of less work than this is quicker than planning a sum. */
const TRIFLE = 100_000;
/** Rows of bits find the different pairs of a chain sooner than a search from each start, past this fan. */
const DENSE_FAN = 2000;

const NONE: ReadonlySet<Variable> = new Set();
const ZERO: Total = { kind: 'sum', terms: [] };

export class Planner {
  readonly context: PlanContext;
  #terms = 0;

  constructor(context: PlanContext) {
    this.context = context;
  }

  /** The count of some rewritten factors; with `isSet`, any number that is zero just when that is. */
  total(factors: Factor[], isSet = false): Total {
    if (factors.includes(NOTHING)) return ZERO;
    const parts = componentsOf(factors, NONE).map((component) => this.#totalOfComponent(component, isSet));
    return parts.length === 1 ? parts[0] : { kind: 'product', parts };
  }

  /** Their count with `root` at each vertex. */
  weightAt(root: Variable, factors: Factor[], isSet = false): Weight {
    if (factors.includes(NOTHING)) return { kind: 'sum', terms: [] };
    return productOf(
      componentsOf(factors, new Set([root])).map((part) => this.#weightOfComponent(root, part, isSet)),
    );
  }

  /** A search that binds the needed variables, with all else folded or summed away. */
  search(factors: Factor[], scope: Scope): Search & Ordered {
    const core = this.#withPendantsFolded(factors, scope);
    if (this.context.target === 'summary') return { core, isSet: scope.isSet, steps: [], cost: 0, rows: 1 };
    const fold = (inner: Factor[], within: Scope): Factor[] => this.#withPendantsFolded(inner, within);
    return { core, isSet: scope.isSet, ...orderSearch(core, scope, this.context, fold) };
  }

  #totalOfComponent(factors: Factor[], isSet: boolean): Total {
    const { context } = this;
    const [only] = factors;
    if (factors.length === 1 && only.kind === 'nested' && only.reads.length === 0)
      return { kind: 'clamp', clamp: only.clamp, of: this.total(only.factors, only.clamp !== 'optional') };
    const rooted = (variable: Variable): Total => ({
      kind: 'vertices',
      variable,
      weight: this.weightAt(variable, factors, isSet),
    });
    const { roots, isTree } = rootsOf(factors, context);
    if (isTree) return rooted(roots[0]);

    const sumOf = (terms: Term<Factor[]>[]): Total => ({
      kind: 'sum',
      terms: terms.map(({ sign, of }) => ({ sign, of: this.total(of, isSet) })),
    });
    const branches = this.#afford(splitUnion(factors, null, context));
    if (branches) return sumOf(branches);
    const whole = (): Total => ({
      kind: 'search',
      ...this.search(factors, { bound: NONE, needed: NONE, isSet }),
    });
    if (context.target === 'summary') return roots.length > 0 ? rooted(roots[0]) : whole();

    const costOf = (total: Total): number => context.distort(costOfTotal(total, context.catalog));
    const startsElsewhere =
      roots.length === 0 ||
      factors.some(({ kind }) => kind === 'table' || kind === 'unwind' || kind === 'bind');
    const options = [...roots.map((root) => () => rooted(root)), ...(startsElsewhere ? [whole] : [])];
    const direct = this.#withoutSubtracting(factors, () => cheapEnough(options, costOf));
    const terms = costOf(direct) > TRIFLE && this.#subtraction(factors, null, isSet);
    return terms ? cheapest([sumOf(terms), direct], costOf) : direct;
  }

  #weightOfComponent(root: Variable, factors: Factor[], isSet: boolean): Weight {
    const touching = factors.filter((factor) => variablesOf(factor).includes(root));
    const [first] = touching;
    if (touching.length === 0) return { kind: 'constant', total: this.total(factors, isSet) };
    if (factors.length === 1 && touching.length === 1) {
      const weight = this.#weightOfFactor(root, first);
      if (weight) return weight;
    }
    const branch = touching.length === 1 && this.#branch(root, first, without(factors, first), isSet);
    if (branch) return branch;

    const { context } = this;
    const scope = { bound: new Set([root]), needed: NONE, isSet };
    const core = this.#withPendantsFolded(factors, scope);
    const sumOf = (terms: Term<Factor[]>[]): Weight => ({
      kind: 'sum',
      terms: terms.map(({ sign, of }) => ({ sign, of: this.weightAt(root, of, isSet) })),
    });
    const branches = this.#afford(splitUnion(core, root, context));
    if (branches) return sumOf(branches);

    const costOf = (weight: Weight): number =>
      context.distort(costOfWeight(weight, context.catalog.vertexCount, context.catalog));
    const options = [
      productOf([
        ...columnsOf(root, core),
        { kind: 'search', variable: root, isRooted: true, ...this.search(core, scope) },
      ]),
    ];
    const isComputed = core.some(
      (factor) => (factor.kind === 'bind' || factor.kind === 'unwind') && factor.variable === root,
    );
    const isFixedElsewhere = core.some(
      (factor) => factor.kind === 'weight' && sizeOfWeight(factor.weight, context.catalog) <= 16,
    );
    if (
      context.target === 'graph' &&
      (isComputed || (isFixedElsewhere && !context.isForSampling && vertexVariablesOf(core).has(root)))
    ) {
      const found = this.search([...core, { kind: 'vertex', variable: root }], {
        bound: NONE,
        needed: new Set([root]),
        isSet,
      });
      options.push({ kind: 'search', variable: root, isRooted: false, ...found });
    }
    const direct = cheapest(options, costOf);
    const terms = costOf(direct) > TRIFLE && this.#subtraction(core, root, isSet);
    return terms ? cheapest([sumOf(terms), direct], costOf) : direct;
  }

  #weightOfFactor(root: Variable, factor: Factor): Weight | null {
    switch (factor.kind) {
      case 'vertex':
        return ONES;
      case 'test':
        return { kind: 'test', condition: factor.condition };
      case 'weight':
        return factor.weight;
      case 'nested':
        return {
          kind: 'clamp',
          clamp: factor.clamp,
          of: this.weightAt(root, factor.factors, factor.clamp !== 'optional'),
        };
      case 'distinct':
        return factor.binds.includes(root) ? this.#distinctAt(root, factor.binds, factor.factors) : null;
      case 'atom': {
        const { from, to, path } = factor;
        if (from !== to || factor.edge !== null) return null;
        if (path.kind !== 'repeat') return this.#loopsOf(path);
        if (isNullable(path)) return ONES;
        return path.min === 1 && path.max === Infinity && !isNullable(path, true)
          ? { kind: 'cycles', path }
          : null;
      }
      default:
        return null;
    }
  }

  /** An edge from a vertex to itself, as a branch along the edges that are loops. */
  #loopsOf(path: Path): Weight | null {
    const edges = this.context.target === 'graph' ? hopOf([path]) : null;
    if (!edges) return null;
    const loops = edges
      .filter(({ filter }) => !(filter?.kind === 'loop' && filter.negated))
      .map((edge): Path => ({ ...edge, filter: bothOf(edge.filter, { kind: 'loop', negated: false }) }));
    return loops.length === 0
      ? { kind: 'sum', terms: [] }
      : { kind: 'branch', path: choice(loops), variable: newVariable(this.context, 'vertex'), weight: ONES };
  }

  /** Where one factor leads from the root to all the rest. */
  #branch(root: Variable, bridge: Factor, rest: Factor[], isSet: boolean): Weight | null {
    const isDag =
      bridge.kind === 'walks' &&
      bridge.edges === null &&
      bridge.mode === 'walk' &&
      bridge.selector === 'all' &&
      bridge.max === Infinity &&
      bridge.from !== bridge.to;
    if (!isDag && !isLink(bridge)) return null;
    const variable = bridge.from === root ? bridge.to : bridge.from;
    const turn = (path: Path): Path => (bridge.from === root ? path : inverse(path));
    const weight = this.weightAt(variable, rest, isSet);
    return bridge.kind === 'atom'
      ? { kind: 'branch', path: turn(bridge.path), variable, weight }
      : { kind: 'walks', step: turn(bridge.step), min: bridge.min, variable, weight };
  }

  /** The different tuples of `kept` that have each vertex at the root, which is one of them. */
  #distinctAt(root: Variable, kept: Variable[], factors: Factor[]): Weight {
    const weights = componentsOf(factors, new Set([root])).map((part): Weight => {
      const others = [...new Set(kept)].filter((variable) => variable !== root && mentions(part, variable));
      if (others.length === 0) return existence(this.#weightOfComponent(root, part, true));
      const bridge = chainTo(root, others, part);
      const path = bridge && this.#pairsOf(bridge.path);
      if (bridge && path)
        return {
          kind: 'branch',
          path,
          variable: bridge.to,
          weight: this.#distinctAt(bridge.to, others, bridge.rest),
        };
      const core: Factor[] = [{ kind: 'distinct', factors: part, reads: [root], binds: others }];
      return {
        kind: 'search',
        variable: root,
        isRooted: true,
        ...this.search(core, { bound: new Set([root]), needed: NONE, isSet: false }),
      };
    });
    return productOf(weights);
  }

  /** A path that joins the same pairs, each once; null if a search would find them sooner. */
  #pairsOf(path: Path): Path | null {
    const { catalog, target, distort } = this.context;
    if (path.kind === 'repeat') return path;
    if (
      path.kind === 'edge' &&
      path.labels.length === 1 &&
      catalog.labels[path.labels[0]].shape?.parallels === 0
    )
      return path;
    return target === 'summary' || hasRepeat(path) || distort(sizeOfPath(path, catalog).fan) > DENSE_FAN
      ? repeat(path, 1, 1)
      : null;
  }

  /** Replaces each part that meets the pinned variables only through one vertex by its weight there. */
  #withPendantsFolded(given: Factor[], { bound, needed, isSet }: Scope): Factor[] {
    let factors = given;
    const vertices = vertexVariablesOf(given);
    const isPinned = (variable: Variable): boolean => bound.has(variable) || needed.has(variable);
    // From the pinned ones outwards, so that each part is folded once, whole.
    for (const variable of inOrderOfDistance(given, [...bound, ...needed])) {
      if (!vertices.has(variable)) continue;
      const reachesOut = (factor: Factor): boolean =>
        variablesOf(factor).some((other) => other !== variable && isPinned(other));
      const computes = (factor: Factor): boolean =>
        ['bind', 'unwind', 'table'].includes(factor.kind) && bindsOf(factor).includes(variable);
      const hasAnchor = bound.size + needed.size > 0;
      const pendant = componentsOf(factors, new Set([variable]))
        .filter(
          (part) =>
            mentions(part, variable) && !part.some((factor) => reachesOut(factor) || computes(factor)),
        )
        // What is being searched from this very vertex is the core itself, and so is all of an unpinned search.
        .filter(
          (part) =>
            (hasAnchor && !isPinned(variable) && !this.context.isForSampling) || isTreeAt(variable, part),
        )
        .flat();
      if (pendant.length === 0 || (pendant.length === 1 && pendant[0].kind === 'weight')) continue;
      const weight = this.weightAt(variable, pendant, isSet);
      factors = [
        ...without(factors, ...pendant),
        { kind: 'weight', variable, weight: isSet ? existence(weight) : weight },
      ];
    }
    return factors;
  }

  #subtraction(factors: Factor[], root: Variable | null, isSet: boolean): Term<Factor[]>[] | null {
    return isSet || !this.context.subtracts
      ? null
      : this.#afford(subtractDifference(factors, root, this.context));
  }

  /** Trying each root must not plan the same sum for each. */
  #withoutSubtracting<T>(factors: Factor[], work: () => T): T {
    const { subtracts } = this.context;
    this.context.subtracts &&= subtractDifference(factors, null, this.context) === null;
    try {
      return work();
    } finally {
      this.context.subtracts = subtracts;
    }
  }

  #afford<T>(terms: T[] | null): T[] | null {
    return terms && (this.#terms += terms.length) <= MAX_TERMS ? terms : null;
  }
}

/** The cheapest plan, or the first that takes less time to run than another would to make. */
function cheapEnough(options: (() => Total)[], costOf: (total: Total) => number): Total {
  let best = options[0]();
  let least = costOf(best);
  for (let i = 1; i < options.length && least > TRIFLE; i++) {
    const total = options[i]();
    const cost = costOf(total);
    if (cost < least) [best, least] = [total, cost];
  }
  return best;
}

/** Whether the factors fold into a weight at the root with no search. */
function isTreeAt(root: Variable, factors: Factor[]): boolean {
  return componentsOf(factors, new Set([root])).every((part) => {
    const touching = part.filter((factor) => variablesOf(factor).includes(root));
    const [first] = touching;
    if (touching.length !== 1) return false;
    if (isLink(first)) return isTreeAt(first.from === root ? first.to : first.from, without(part, first));
    if (part.length > 1) return false;
    return first.kind === 'nested'
      ? isTreeAt(root, first.factors)
      : ['test', 'vertex', 'weight'].includes(first.kind);
  });
}

function existence(weight: Weight): Weight {
  const isZeroOrOne = (part: Weight): boolean =>
    part.kind === 'product'
      ? part.parts.every(isZeroOrOne)
      : part.kind === 'clamp'
        ? part.clamp !== 'optional'
        : ['test', 'column', 'cycles'].includes(part.kind);
  return isZeroOrOne(weight) ? weight : { kind: 'clamp', clamp: 'exists', of: weight };
}

/** The vertices that the tables of a core allow at its root. */
function columnsOf(root: Variable, core: Factor[]): Weight[] {
  return core.flatMap((factor): Weight[] =>
    factor.kind === 'table' && factor.reads.length === 0 && factor.variables.includes(root)
      ? [{ kind: 'column', table: factor.source, column: factor.variables.indexOf(root) }]
      : [],
  );
}

/** The path from the root to the first of `ends`, if it is the only way on and has nothing but tests along it. */
function chainTo(
  root: Variable,
  ends: Variable[],
  factors: Factor[],
): { path: Path; to: Variable; rest: Factor[] } | null {
  const parts: Path[] = [];
  let [at, rest] = [root, factors];
  while (!ends.includes(at)) {
    const here = rest.filter((factor) => variablesOf(factor).includes(at));
    const tests = here.filter((factor) => factor.kind === 'test');
    const [link] = here.filter((factor): factor is Atom => isLink(factor));
    if (!link || here.length > tests.length + 1) return null;
    parts.push(
      ...tests.map(({ condition }): Path => ({ kind: 'test', filter: condition })),
      link.from === at ? link.path : inverse(link.path),
    );
    [at, rest] = [link.from === at ? link.to : link.from, without(rest, ...here)];
  }
  const isFixedOnTheWay = parts
    .flatMap(nodesOf)
    .some((node) => node.kind === 'test' && fixedKeys(node.filter));
  return isFixedOnTheWay && !parts.some(hasRepeat) ? null : { path: sequence(parts), to: at, rest };
}

function inOrderOfDistance(factors: Factor[], starts: Variable[]): Variable[] {
  const order = new Set(starts);
  for (const variable of order)
    for (const factor of factors)
      if (variablesOf(factor).includes(variable)) for (const other of variablesOf(factor)) order.add(other);
  // Parts that share nothing with the pinned variables are folded from any of their own.
  return [...new Set([...order, ...factors.flatMap(variablesOf)])];
}
