// Compiles the steps of a search into the records that assembly/search.ts runs.
import { packRecords, type Field } from '../kernels/records.ts';
import type { Guard, Route, RouteGuard, Step } from '../planner/plan.ts';
import { hopOf, hopOnceOf, legsOf } from '../planner/routes.ts';
import { partsOf } from '../query/path.ts';
import type { Edge, Expression, Path, Variable } from '../query/tree.ts';
import { automatonOf } from '../traversal/automaton.ts';
import { skipsLoops } from '../traversal/hop.ts';
import { ONES } from '../traversal/vector.ts';
import { addend } from '../values/aggregates.ts';
import type { Row } from './evaluate.ts';
import type { Execution } from './execution.ts';
import { generatorOf, type RowGenerator } from './generators.ts';
import { LookupScan } from './lookup.ts';
import {
  CHECK,
  CLAMP,
  DO,
  endsOf,
  FLAG,
  packClosure,
  packFilled,
  packHop,
  packList,
  packSet,
  packStep,
  packTally,
  TALLY_FIELDS,
  WEDGE_ROOM,
  type Address,
  type GuardRecord,
  type StepRecord,
} from './records.ts';
import { Scouts } from './scouts.ts';
import { planTally } from './tally.ts';
import type { WeightGuards } from './weight-guards.ts';

export interface ProgramOptions {
  /** Stop at the first match. */
  stopsEarly?: boolean;
  /** Go on with one neighbour of each vertex, drawn by this importance. */
  draws?: ReadonlyMap<Variable, Float64Array> | null;
}

const COMPARISON_BITS: Partial<Record<string, number>> = {
  '<': 1,
  '=': 2,
  '<=': 3,
  '>': 4,
  '<>': 5,
  '>=': 6,
};

/** A tally clears two bytes for each vertex in its span, which a small search can afford only for so many. */
const SMALL_SPAN = 1 << 14;

function isSame(a: Address | undefined, b: Address | undefined): boolean {
  return a !== undefined && a.byteOffset === b?.byteOffset;
}

export class ProgramCompiler {
  readonly row: Row;
  hasLookup = false;
  readonly #execution: Execution;
  readonly #weights: WeightGuards;
  /** The steps that only add a vertex to a set or a tally, each with that vertex. */
  readonly #sinks = new Map<Address | null, Address | undefined>();
  /** The plain hops, and the steps that only count or add up the ends of one, each with the vertex that it starts from. */
  readonly #onward = new Map<Field | undefined, Address | undefined>();
  readonly #scouts: Scouts | null;

  constructor(execution: Execution, weights: WeightGuards) {
    this.row = execution.newRow();
    this.#execution = execution;
    this.#weights = weights;
    this.#scouts = weights.isEager ? new Scouts(execution) : null;
  }

  slot(variable: Variable): Address {
    return this.row.ids.subarray(variable);
  }

  /** A last step that hands each row to `sink`. */
  emit(sink: (weight: number) => void): Address {
    const code = this.#execution.hostCode((weight) => (sink(weight), weight));
    return this.#pack({ kind: DO.host, next: null, code });
  }

  /** A last step that adds each row's weight to a set, at the vertex in `slot`. */
  addTo(set: Address, slot: Address): Address {
    return this.#pack({ kind: DO.add, next: null, slot, data: set });
  }

  compile(steps: Step[], end: Address | null, options: ProgramOptions = {}): Address | null {
    return steps.reduceRight((next: Address | null, step) => this.#step(step, next, options), end);
  }

  /** What reads ahead for a variable that is bound just before `next` runs, if the search is large. */
  scout(slot: Address, next: Address | null): Address | null {
    return this.#scouts?.pack(slot, next) ?? null;
  }

  #pack(step: StepRecord): Address {
    const { kind, slot, next, flags = 0, guards = [] } = step;
    const lists =
      (kind === DO.expand || kind === DO.scan || kind === DO.collect) &&
      !(flags & (FLAG.draws | FLAG.stopsEarly));
    const scout = lists && slot ? this.scout(slot, next) : null;
    const isBare = kind === DO.expand && flags === 0 && guards.length === 1 && step.routeCount === 1;
    const fused = isBare &&
      isSame(this.#onward.get(next), slot) && {
        flags: FLAG.leadsOn,
        data: this.#execution.heap.ints(WEDGE_ROOM),
      };
    const address = packStep(this.#execution, { ...step, ...fused, scout, onGuard: this.#weights.placed });
    if (kind === DO.add || kind === DO.paint) this.#sinks.set(address, slot);
    if (isBare && isSame(this.#sinks.get(next), slot))
      this.#onward.set(address, this.#onward.get(guards[0].data));
    this.#scouts?.noteStep(address, step);
    return address;
  }

  /** The last step as a tally, if its routes and guards allow. */
  #tally(variable: Variable, routes: RouteGuard[], others: Guard[]): Address | null {
    const execution = this.#execution;
    const plan = planTally(execution, variable, routes, others);
    if (!plan || (!this.#weights.isEager && plan.span[1] - plan.span[0] > SMALL_SPAN)) return null;
    const { last, edges, span, older, guards, keys } = plan;
    const slot = this.slot(variable);
    const tally = packTally(
      execution,
      span,
      keys.map((key) => this.slot(key)),
    );
    const paint = (at: Address): Address => this.#pack({ kind: DO.paint, next: null, slot: at, data: tally });
    const records = [...older.flatMap((guard) => this.#guard(guard, true)), ...this.#guards(guards)];
    const prober = this.#pack({
      kind: DO.expand,
      next: paint(slot),
      slot,
      guards: records,
      routeCount: older.length,
    });
    const [{ route, from }] = older;
    const isDirect = records.length === 1 && route.length > 1;
    const painter = isDirect ? this.#follow(legsOf(route), this.slot(from), paint) : prober;
    tally[TALLY_FIELDS.painter] = painter.byteOffset;
    tally[TALLY_FIELDS.prober] = prober.byteOffset;
    return this.#follow(legsOf(last.route), this.slot(last.from), paint, (source) => {
      const hop = this.#hop(edges, source, false);
      tally[TALLY_FIELDS.hop] = hop.byteOffset;
      this.#scouts?.noteParts(tally, [hop, painter]);
      const step = this.#pack({ kind: DO.count, next: null, data: tally });
      if (!keys.some((key) => isSame(this.slot(key), source))) this.#onward.set(step, this.#onward.get(hop));
      return step;
    });
  }

  #step(step: Step, next: Address | null, options: ProgramOptions): Address {
    const execution = this.#execution;
    const flags = options.stopsEarly ? FLAG.stopsEarly : 0;
    switch (step.kind) {
      case 'expand': {
        const { variable, guards } = step;
        const isListed = (guard: Guard): guard is RouteGuard =>
          guard.kind === 'route' && guard.to === variable && guard.from !== variable;
        const routes = guards.filter(isListed);
        const others = guards.filter((guard) => !routes.includes(guard as RouteGuard));
        const tally = !next && !options.stopsEarly && this.#tally(variable, routes, others);
        if (tally) return tally;
        const records = [
          ...routes.flatMap((guard) => this.#guard(guard, routes.length > 1)),
          ...this.#guards(others),
        ];
        const draws = options.draws && next ? FLAG.draws : 0;
        const importance = options.draws?.get(variable);
        return this.#pack({
          kind: DO.expand,
          next,
          flags: flags | draws,
          slot: this.slot(variable),
          guards: records,
          routeCount: routes.length,
          importance,
        });
      }
      case 'scan':
        return this.#scan(step, next, options);
      case 'edges': {
        const route = packHop(execution, this.slot(step.from), hopOf([step.path]) ?? [], false);
        const bound = (step.isToBound ? FLAG.isToBound : 0) | (step.isEdgeBound ? FLAG.isEdgeBound : 0);
        const body = execution.graph.data.twinOf ?? null;
        return this.#pack({
          kind: DO.edges,
          next,
          flags: flags | bound,
          slot: this.slot(step.to),
          other: this.slot(step.edge),
          data: route,
          body,
        });
      }
      case 'guard':
        return this.#pack({ kind: DO.guard, next, guards: this.#guards(step.guards) });
      case 'nested': {
        const { clamp, steps } = step;
        const body = this.compile(steps, null, clamp ? { stopsEarly: clamp !== 'optional' } : options);
        return this.#pack({ kind: DO.nested, next, body, code: clamp ? CLAMP[clamp] : 0 });
      }
      case 'union':
        return this.#union(
          step.branches.map((steps) => this.compile(steps, next, options)),
          flags,
        );
      case 'distinct': {
        const [slot, set] = [this.slot(step.variable), packSet(execution, Infinity)];
        const body = this.compile(step.steps, this.addTo(set, slot));
        return this.#pack({ kind: DO.collect, next, flags: flags | FLAG.asSet, slot, data: set, body });
      }
      case 'generate': {
        const rows = generatorOf(execution, this.row, step);
        const code = execution.hostCode((weight) => this.#countFrom(rows, weight, next, options));
        return this.#pack({ kind: DO.host, next: null, code });
      }
    }
  }

  #scan(
    { variable, weight, lookup }: Step & { kind: 'scan' },
    next: Address | null,
    options: ProgramOptions,
  ): Address {
    const execution = this.#execution;
    const weighed = execution.weigh(weight, ONES);
    const vector = weighed.values ? execution.vectors.toSparse(weighed) : weighed;
    const flags = options.stopsEarly ? FLAG.stopsEarly : 0;
    const scan = this.#pack({
      kind: DO.scan,
      next,
      flags,
      slot: this.slot(variable),
      data: packList(execution, vector),
    });
    if (!lookup) return scan;
    this.hasLookup = true;
    const join = new LookupScan(execution, this.row, variable, vector, lookup);
    const code = execution.hostCode((times) =>
      join.run(
        () => execution.heap.kernels.resume(scan, times),
        (rows) => this.#countFrom(rows, times, next, options),
      ),
    );
    return this.#pack({ kind: DO.host, next: null, code });
  }

  /** Runs `next` on each row that the host makes, and adds up the counts. */
  #countFrom(rows: RowGenerator, weight: number, next: Address | null, options: ProgramOptions): number {
    const { resume } = this.#execution.heap.kernels;
    let total = 0;
    rows((times) => {
      total += next ? resume(next, weight * times) : weight * times;
      return !options.stopsEarly || total === 0;
    });
    return total;
  }

  #union(branches: (Address | null)[], flags: number): Address {
    return this.#pack({
      kind: DO.union,
      next: null,
      flags,
      data: packRecords(this.#execution.heap, [branches]),
      code: branches.length,
    });
  }

  #guards(guards: Guard[]): GuardRecord[] {
    const records = guards.flatMap((guard) => this.#guard(guard, true));
    return records.sort((a, b) => Number(a.kind === CHECK.host) - Number(b.kind === CHECK.host));
  }

  #guard(guard: Guard, isProbed: boolean): GuardRecord[] {
    const execution = this.#execution;
    const { graph, walker } = execution;
    switch (guard.kind) {
      case 'route':
        return [
          {
            kind: CHECK.route,
            slot: this.slot(guard.to),
            data: this.#route(guard.route, this.slot(guard.from), isProbed),
          },
        ];
      case 'test': {
        const kind = this.row.variables[guard.variable].sort === 'edge' ? 'edge' : 'test';
        return [
          { kind: CHECK.test, slot: this.slot(guard.variable), data: walker.compile(kind, guard.condition) },
        ];
      }
      case 'weight':
        return this.#weights.guardsOf(guard.weight, this.slot(guard.variable));
      case 'different': {
        const [a, b] = guard.variables;
        const [sort, other] = guard.variables.map((variable) => this.row.variables[variable].sort);
        if (sort !== other || sort === 'value')
          return [this.#host(() => Number(this.row.differ(a, b, graph)))];
        return [
          {
            kind: CHECK.different,
            slot: this.slot(a),
            other: this.slot(b),
            data: sort === 'edge' ? (graph.data.twinOf ?? null) : null,
          },
        ];
      }
      default: {
        const compared = guard.kind === 'filter' && this.#comparison(guard.expression);
        if (compared) return [compared];
        const evaluate = execution.compile(guard.expression, this.row, guard.reads);
        return [
          this.#host(
            guard.kind === 'filter' ? () => Number(evaluate() === true) : () => addend(evaluate() ?? 0),
          ),
        ];
      }
    }
  }

  #host(handler: () => number): GuardRecord {
    return { kind: CHECK.host, code: this.#execution.hostCode(handler) };
  }

  /** Two columns of one value each, whose stored numbers compare as their values do. */
  #comparison(expression: Expression): GuardRecord | null {
    const code = expression.kind === 'call' && COMPARISON_BITS[expression.name];
    if (expression.kind !== 'call' || !code) return null;
    const { catalog, data, heap } = this.#execution.graph;
    const [a, b] = expression.args.map((arg) => {
      if (arg.kind !== 'property' || arg.of.kind !== 'variable' || arg.asList) return null;
      const { sort } = this.row.variables[arg.of.variable];
      if (sort === 'value' || arg.columns[sort].length !== 1) return null;
      const [id] = arg.columns[sort];
      const [info, column] =
        sort === 'vertex'
          ? [catalog.vertexProperties[id], data.vertexColumns[id]]
          : [catalog.edgeProperties[id], data.edgeColumns[id]];
      return info.multiple ? null : { info, column, slot: this.slot(arg.of.variable) };
    });
    if (!a || !b || a.info.kind !== b.info.kind || (a.info.kind === 'text' && a.column !== b.column))
      return null;
    const [first, second] = [a, b].map(({ column: { owners, values } }) =>
      packRecords(heap, [[owners, values, owners.length]]),
    );
    return { kind: CHECK.compare, slot: a.slot, other: b.slot, data: first, more: second, code };
  }

  #hop(edges: Edge[], source: Address, isProbed: boolean, isOnce = false): Address {
    const address = packHop(this.#execution, source, edges, isProbed, isOnce);
    const isPlain = !isOnce && edges.every((edge) => !edge.filter || skipsLoops(edge));
    if (isPlain && edges.flatMap(({ labels }) => labels).length <= 2) this.#onward.set(address, source);
    this.#scouts?.noteHop(address, source, edges);
    return address;
  }

  #route(route: Route, source: Address, isProbed: boolean): Address {
    const execution = this.#execution;
    const [edges, once] = [hopOf(route), hopOnceOf(route)];
    if (edges || once) return this.#hop(edges ?? once ?? [], source, isProbed, !edges);
    if (route.length === 1 && route[0].kind === 'repeat')
      return packClosure(execution, source, automatonOf(route[0], false));
    const legs = legsOf(route);
    const set = this.#setFor(legs);
    const program = this.#follow(legs, source, (slot) => this.addTo(set, slot));
    const address = packFilled(execution, source, set, program);
    this.#scouts?.noteParts(address, [program]);
    return address;
  }

  #setFor(legs: Route): Address {
    const last = legs.findLast((leg) => leg.kind !== 'weight' && leg.kind !== 'test');
    return packSet(this.#execution, last ? endsOf(this.#execution, last) : 1);
  }

  /**
   * Steps that follow legs from a vertex. Before a third hop, the matches so far are added up by vertex.
   * `lastHop` takes the place of the last leg and all after it.
   */
  #follow(
    legs: Route,
    source: Address,
    then: (slot: Address) => Address,
    lastHop?: (from: Address) => Address,
  ): Address {
    const execution = this.#execution;
    const isStill = (leg: Route[number]): boolean => leg.kind === 'weight' || leg.kind === 'test';
    const at = legs.findLastIndex((leg) => !isStill(leg));
    const slot = at < 0 ? source : execution.heap.ints(1);
    const guards = legs.slice(at + 1).flatMap((leg): GuardRecord[] => {
      if (leg.kind === 'weight') return this.#weights.guardsOf(leg.weight, slot);
      return leg.kind === 'test' ? [{ kind: CHECK.test, slot, data: execution.walker.programOf(leg) }] : [];
    });
    if (at < 0)
      return guards.length === 0 ? then(slot) : this.#pack({ kind: DO.guard, next: then(slot), guards });

    const [before, last] = [legs.slice(0, at), legs[at] as Path];
    const hop = (from: Address): Address => {
      if (lastHop) return lastHop(from);
      if (hopOf([last]) || last.kind !== 'choice') {
        const route = { kind: CHECK.route, slot, data: this.#route([last], from, false) };
        return this.#pack({
          kind: DO.expand,
          next: then(slot),
          slot,
          guards: [route, ...guards],
          routeCount: 1,
        });
      }
      const next = this.#pack({ kind: DO.guard, next: then(slot), guards });
      return this.#union(
        last.parts.map((part) =>
          this.#follow(partsOf(part), from, (other) => this.#pack({ kind: DO.copy, next, slot, other })),
        ),
        0,
      );
    };
    const moves = before.filter((leg) => !isStill(leg));
    if (moves.length === 0 || (moves.length === 1 && hopOf(moves))) return this.#follow(before, source, hop);
    const [middle, set] = [execution.heap.ints(1), this.#setFor(before)];
    const body = this.#follow(before, source, (end) => this.addTo(set, end));
    return this.#pack({ kind: DO.collect, next: hop(middle), slot: middle, data: set, body });
  }
}
