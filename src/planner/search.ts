// Orders a search, a variable at a time (a generic join: Ngo, Porat, Ré and Rudra, 2012). Each vertex is bound to
// the intersection of what its bound neighbours lead to, every check runs as soon as it can, and parts that have
// come apart are counted one by one and multiplied.
import { inverse } from '../query/path.ts';
import type { Variable } from '../query/tree.ts';
import type { PlanContext } from './context.ts';
import { costOfWeight, HOST_COST, sizeOfPath, sizeOfRoute, sizeOfWeight, TABLE_ROWS } from './cost.ts';
import { lookupOf } from './equalities.ts';
import {
  bindsOf,
  componentsOf,
  readsOf,
  variablesOf,
  vertexVariablesOf,
  without,
  type Factor,
  type FactorOf,
} from './factor.ts';
import { productOf, type Guard, type Step, type Weight } from './plan.ts';
import type { Scope } from './rewrites/scope.ts';
import { asLinks, asRoutes, hopOf, hopOnceOf, turned, type Core, type Link } from './routes.ts';

/** Steps, with their work and their rows for each row that comes in. */
export interface Ordered {
  steps: Step[];
  cost: number;
  rows: number;
}

/** Folds what hangs off a core. It is passed in, since folding in its turn plans searches. */
export type FoldPendants = (factors: Factor[], scope: Scope) => Factor[];

/** A way to go on. */
interface Move extends Ordered {
  binds: Variable[];
  uses: Factor[];
}

/** The work of starting a loop. */
const LOOP_COST = 6;
/** The work of finding an edge's id. */
const EDGE_COST = 10;

export function orderSearch(
  factors: Factor[],
  scope: Scope,
  context: PlanContext,
  fold: FoldPendants,
): Ordered {
  const isPinned = (variable: Variable): boolean => scope.bound.has(variable) || scope.needed.has(variable);
  const cores = [asLinks(factors), asRoutes(factors, isPinned, context.catalog)].filter(
    (core) => core !== null,
  );
  const plans = cores.map((core) => new SearchPlanner(core, context, fold).order(scope));
  return cheapest(plans, ({ cost }) => context.distort(cost));
}

export function cheapest<T>(options: T[], costOf: (option: T) => number): T {
  if (options.length === 1) return options[0];
  const costs = options.map(costOf);
  return options[costs.reduce((best, cost, i) => (cost < costs[best] ? i : best), 0)];
}

class SearchPlanner {
  readonly #context: PlanContext;
  readonly #fold: FoldPendants;
  readonly #factors: Factor[];
  /** Each link stands among the factors as an atom, and is here in both directions. */
  readonly #links = new Map<Factor, [Link, Link]>();

  constructor({ links, others }: Core, context: PlanContext, fold: FoldPendants) {
    this.#context = context;
    this.#fold = fold;
    for (const link of links) {
      const path = { kind: 'sequence' as const, parts: link.route.filter((leg) => leg.kind !== 'weight') };
      this.#links.set({ kind: 'atom', from: link.from, to: link.to, path, edge: null }, [link, turned(link)]);
    }
    this.#factors = [...this.#links.keys(), ...others];
  }

  order(scope: Scope): Ordered {
    return this.#order(this.#factors, scope, new Map([...scope.bound].map((variable) => [variable, 1])), 1);
  }

  /** `changes` says how often each bound variable takes a new value; a route from it is worked out only that often. */
  #order(given: Factor[], { needed, isSet }: Scope, before: Map<Variable, number>, rowsIn: number): Ordered {
    const changes = new Map(before);
    const plan: Ordered = { steps: [], cost: 0, rows: rowsIn };
    const take = ({ steps, cost, rows }: Ordered): void => {
      for (const step of steps) {
        const last = plan.steps.at(-1);
        if (step.kind === 'guard' && (last?.kind === 'guard' || last?.kind === 'expand'))
          last.guards.push(...step.guards);
        else plan.steps.push(step);
      }
      plan.cost += plan.rows * cost;
      plan.rows *= rows;
    };
    for (let left = given; left.length > 0;) {
      this.#context.tick();
      const bound = new Set(changes.keys());
      const ready = left.filter((factor) => variablesOf(factor).every((variable) => bound.has(variable)));
      const checks = ready.map((factor) => this.#check(factor, changes, plan.rows, isSet));
      for (const check of checks.sort((a, b) => a.cost - b.cost)) take(check);
      const parts = componentsOf(without(left, ...ready), bound);
      const isNeeded = (part: Factor[]): boolean =>
        part.some((factor) => variablesOf(factor).some((one) => needed.has(one) && !bound.has(one)));
      const apart = parts.filter((part) => !isNeeded(part));
      // The last part runs in line, unless its rows must not multiply those of the others.
      if (needed.size === 0 && apart.length === 1) apart.pop();
      const scope = { bound, needed: new Set<Variable>(), isSet };
      const counted = apart.map((part) => this.#order(part, scope, changes, Math.max(plan.rows, 1e-9)));
      const rowsHere = Math.max(plan.rows, 1e-9);
      for (const { steps, cost, rows } of counted.sort((a, b) => a.cost - b.cost))
        take({
          steps: [{ kind: 'nested', clamp: isSet ? 'exists' : null, steps }],
          cost: cost / rowsHere,
          rows: Math.min(1, rows / rowsHere),
        });
      left = parts.filter((part) => !apart.includes(part)).flat();
      if (left.length === 0) break;
      const moves = this.#moves(left, changes, plan.rows, { bound, needed, isSet });
      const move = cheapest(moves, ({ cost, rows }) => this.#context.distort(cost / 8 + rows));
      take(move);
      for (const variable of move.binds) if (!changes.has(variable)) changes.set(variable, plan.rows);
      left = without(left, ...move.uses);
    }
    return plan;
  }

  /** A factor whose variables are all bound. */
  #check(factor: Factor, changes: Map<Variable, number>, rows: number, isSet: boolean): Ordered {
    const { catalog } = this.#context;
    const guard = (one: Guard, cost: number, share: number): Ordered => ({
      steps: [{ kind: 'guard', guards: [one] }],
      cost,
      rows: share,
    });
    const ways = this.#links.get(factor);
    if (ways) {
      const costOf = (link: Link): number =>
        Math.min(this.#fillCost(link, changes, rows), isOneHop(link) ? 4 : Infinity);
      const link = cheapest(ways, costOf);
      const { fan, ends } = sizeOfRoute(link.route, catalog);
      return guard({ kind: 'route', ...link }, 1 + costOf(link), shareOf(fan, ends));
    }
    switch (factor.kind) {
      case 'vertex':
        return guard(
          { kind: 'test', variable: factor.variable, condition: { kind: 'all', parts: [] } },
          0,
          1,
        );
      case 'different':
        return guard(factor, 0.5, 1);
      case 'test':
        return guard(factor, 1, 0.5);
      case 'weight':
        return guard(factor, 1, shareOf(sizeOfWeight(factor.weight, catalog), catalog.vertexCount));
      case 'filter':
      case 'scale':
        return guard(factor, HOST_COST, factor.kind === 'filter' ? 0.5 : 1);
      case 'nested':
      case 'distinct': {
        const clamp = factor.kind === 'nested' ? factor.clamp : 'exists';
        const { steps, cost } = this.#inner(factor.factors, variablesOf(factor), [], clamp !== 'optional');
        return {
          steps: [{ kind: 'nested', clamp, steps }],
          cost: cost + LOOP_COST,
          rows: clamp === 'optional' ? 1 : 0.7,
        };
      }
      default: {
        const [move] = this.#movesOf(factor, { bound: new Set(changes.keys()), needed: new Set(), isSet });
        return {
          steps: [{ kind: 'nested', clamp: isSet ? 'exists' : null, steps: move.steps }],
          cost: move.cost,
          rows: 0.5,
        };
      }
    }
  }

  #inner(factors: Factor[], bound: Variable[], needed: Variable[], isSet: boolean): Ordered {
    const scope = { bound: new Set(bound), needed: new Set(needed), isSet };
    return orderSearch(this.#fold(factors, scope), scope, this.#context, this.#fold);
  }

  #fillCost({ from, route }: Link, changes: Map<Variable, number>, rows: number): number {
    return (
      sizeOfRoute(route, this.#context.catalog).work * Math.min(1, (changes.get(from) ?? rows) / (rows || 1))
    );
  }

  #moves(left: Factor[], changes: Map<Variable, number>, rows: number, scope: Scope): Move[] {
    const { catalog } = this.#context;
    const { bound } = scope;
    const arriving = new Map<Variable, [Factor, Link][]>();
    for (const factor of left) {
      for (const link of this.#links.get(factor) ?? [])
        if (bound.has(link.from)) arriving.set(link.to, [...(arriving.get(link.to) ?? []), [factor, link]]);
    }

    const moves = left.flatMap((factor) => (this.#links.has(factor) ? [] : this.#movesOf(factor, scope)));
    for (const [variable, pairs] of arriving) {
      const sized = pairs
        .map(([factor, link]) => ({ factor, link, ...sizeOfRoute(link.route, catalog) }))
        .sort((a, b) => a.fan - b.fan);
      const [driver] = sized;
      // A longer route is left to be checked, which may be cheaper from its other end.
      const used = sized.filter(
        (one) => one === driver || isOneHop(one.link) || (changes.get(one.link.from) ?? 0) <= rows,
      );
      const changesOf = ({ from }: Link): number => [...changes.keys()].indexOf(from);
      const routes = used.map(({ link }) => link).sort((a, b) => changesOf(a) - changesOf(b));
      const share = used.slice(1).reduce((product, { fan, ends }) => product * shareOf(fan, ends), 1);
      const fills = used.reduce(
        (sum, { link }) => sum + (isOneHop(link) ? 0 : this.#fillCost(link, changes, rows)),
        0,
      );
      moves.push({
        steps: [{ kind: 'expand', variable, guards: routes.map((link) => ({ kind: 'route', ...link })) }],
        // Each neighbour once is found by marking them, which is dear for the route whose source changes most often.
        cost: LOOP_COST + driver.fan * (hopOnceOf(routes[routes.length - 1].route) ? 4 : 1) + fills,
        rows:
          driver.fan *
          share *
          Math.min(1, sizeOfWeight(weightOn(variable, left), catalog) / Math.max(driver.ends, 1)) ** 0.5,
        binds: [variable],
        uses: used.map(({ factor }) => factor),
      });
    }
    const hasOtherWay = moves.length > 0;
    for (const variable of this.#context.isForSampling && arriving.size > 0 ? [] : vertexVariablesOf(left))
      if (!bound.has(variable)) moves.push(this.#scan(variable, left, rows, scope, hasOtherWay));
    return moves;
  }

  /** Binds a vertex that no edge leads to yet. */
  #scan(variable: Variable, left: Factor[], rowsIn: number, scope: Scope, hasOtherWay: boolean): Move {
    const { catalog } = this.#context;
    const uses = left.filter(
      (factor) => (factor.kind === 'weight' || factor.kind === 'vertex') && factor.variable === variable,
    );
    const weight = weightOn(variable, uses);
    const size = sizeOfWeight(weight, catalog);
    const withEdges = left.map((factor) =>
      factor.kind !== 'atom'
        ? size
        : factor.from === variable
          ? sizeOfPath(factor.path, catalog).starts
          : factor.to === variable
            ? sizeOfPath(factor.path, catalog).ends
            : size,
    );
    const lookup = lookupOf(variable, without(left, ...uses), scope);
    const move = { steps: [{ kind: 'scan' as const, variable, weight, lookup }], binds: [variable], uses };
    const rows = Math.min(...withEdges);
    // How many share a key is not known, so a lookup is never preferred to an edge or a walk.
    if (!lookup || hasOtherWay)
      return {
        ...move,
        cost: LOOP_COST + size + costOfWeight(weight, size, catalog) / Math.max(rowsIn, 1),
        rows,
      };
    const found = lookup.isSummed ? 1 : Math.sqrt(rows);
    return { ...move, cost: HOST_COST * (1 + found), rows: found };
  }

  /** The ways in which one factor can bind its variables now. */
  #movesOf(factor: Factor, { bound, isSet }: Scope): Move[] {
    if (!readsOf(factor).every((variable) => bound.has(variable))) return [];
    const { catalog } = this.#context;
    const [known, unknown] = [true, false].map((is) =>
      variablesOf(factor).filter((variable) => bound.has(variable) === is),
    );
    const move = (step: Step, cost: number, rows: number): Move[] => [
      { steps: [step], cost, rows, binds: bindsOf(factor), uses: [factor] },
    ];
    const generate = (
      of: FactorOf<'bind' | 'unwind' | 'table' | 'walks'>,
      rows: number,
      work = rows,
    ): Move[] => move({ kind: 'generate', factor: of, bound: known }, HOST_COST * (1 + work), rows);
    switch (factor.kind) {
      case 'atom': {
        const { edge } = factor;
        if (edge === null) return [];
        return [factor, { from: factor.to, to: factor.from, path: inverse(factor.path) }].flatMap(
          ({ from, to, path }) => {
            if (!bound.has(from)) return [];
            const [isToBound, isEdgeBound] = [bound.has(to), bound.has(edge)];
            const { fan, ends } = sizeOfPath(path, catalog);
            const step: Step = { kind: 'edges', from, path, to, edge, isToBound, isEdgeBound };
            return isToBound
              ? move(step, 2 * LOOP_COST + EDGE_COST, shareOf(fan, ends))
              : move(step, LOOP_COST + EDGE_COST * fan, isEdgeBound ? 1 : fan);
          },
        );
      }
      case 'walks': {
        const ends = [factor.from, factor.to].filter((end) => bound.has(end));
        const { fan } = sizeOfPath(
          {
            kind: 'repeat',
            path: ends[0] === factor.from ? factor.step : inverse(factor.step),
            min: 1,
            max: factor.max,
          },
          catalog,
        );
        return ends.length === 0 ? [] : generate(factor, ends.length === 2 ? 1 : fan, fan);
      }
      case 'bind':
        return generate(factor, 0.2);
      case 'unwind':
        return generate(factor, 2);
      case 'table': {
        const rows = Array.isArray(factor.source)
          ? factor.source.length
          : factor.source.grouping?.keys.length === 0
            ? 1
            : Math.min(TABLE_ROWS, factor.source.limit);
        return generate(factor, bindsOf(factor).some((variable) => bound.has(variable)) ? 1 : rows);
      }
      case 'union': {
        const branches = factor.branches.map((branch) => this.#inner(branch, known, unknown, isSet));
        const sum = (field: 'cost' | 'rows'): number =>
          branches.reduce((total, branch) => total + branch[field], 0);
        return move(
          { kind: 'union', branches: branches.map(({ steps }) => steps) },
          sum('cost'),
          sum('rows'),
        );
      }
      case 'distinct':
        return unknown.map((variable) => {
          const { steps, cost, rows } = this.#inner(factor.factors, known, [variable], true);
          const uses = unknown.length === 1 ? [factor] : [];
          return {
            steps: [{ kind: 'distinct', variable, steps }],
            cost,
            rows: Math.min(rows, catalog.vertexCount),
            binds: [variable],
            uses,
          };
        });
      default:
        return [];
    }
  }
}

/** All that has been folded into one variable. */
function weightOn(variable: Variable, factors: Factor[]): Weight {
  return productOf(
    factors.flatMap((factor) =>
      factor.kind === 'weight' && factor.variable === variable ? [factor.weight] : [],
    ),
  );
}

/** The chance that a vertex is one of `some` among `all`. Patterns close far more often than at random. */
function shareOf(some: number, all: number): number {
  return Math.min(1, some / Math.max(all, 1)) ** 0.5;
}

/** Whether a sorted run of neighbours can be searched for it. */
function isOneHop({ route }: Link): boolean {
  return (hopOf(route) ?? hopOnceOf(route)) !== null;
}
