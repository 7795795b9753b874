// The records that assembly/search.ts and route.ts read.
import { packAdjacency } from '../graph/adjacency.ts';
import { packRecords, type Field } from '../kernels/records.ts';
import { inverse } from '../query/path.ts';
import type { Edge, Path } from '../query/tree.ts';
import type { Automaton } from '../traversal/automaton.ts';
import { skipsLoops } from '../traversal/hop.ts';
import { shiftFor } from '../traversal/product.ts';
import type { Span, Vector } from '../traversal/vector.ts';
import type { Execution } from './execution.ts';

export const CHECK = { route: 0, dense: 1, memo: 2, test: 3, different: 4, compare: 5, host: 6 };
export const DO = {
  expand: 0,
  scan: 1,
  collect: 2,
  edges: 3,
  guard: 4,
  nested: 5,
  union: 6,
  copy: 7,
  add: 8,
  host: 9,
  paint: 10,
  count: 11,
};
export const CLAMP = { optional: 1, exists: 2, absent: 3 };
export const FLAG = { stopsEarly: 1, draws: 2, asSet: 4, isToBound: 8, isEdgeBound: 16, leadsOn: 32 };
/** The room in a list of assembly/wedges.ts. */
export const WEDGE_ROOM = 1024 + 2 * 256 + 16;
const NO_LOOPS = 1;
const TALLY_ENTRIES = 1 << 16;
const ROUTE = { hop: 0, filled: 1, closure: 2 };

/** A record, or an int that holds a variable. */
export type Address = Int32Array;

export interface GuardRecord {
  kind: number;
  slot?: Address;
  other?: Address | null;
  data?: Field;
  more?: Field;
  code?: number;
}

export interface StepRecord extends Omit<GuardRecord, 'more'> {
  next: Address | null;
  flags?: number;
  guards?: GuardRecord[];
  routeCount?: number;
  body?: Field;
  importance?: Float64Array | null;
  scout?: Address | null;
  /** Told where each guard was put, so that it can be changed later. */
  onGuard?: (guard: GuardRecord, fields: Int32Array) => void;
}

export const ROUTE_FIELDS = { set: 4 };
export const GUARD_FIELDS = { kind: 0, data: 3, code: 5, count: 6 };

export function packStep({ heap }: Execution, step: StepRecord): Address {
  const {
    kind,
    next,
    flags = 0,
    slot = null,
    other = null,
    guards = [],
    routeCount = 0,
    data = null,
    body = null,
    code = 0,
    importance = null,
  } = step;
  const packed = packRecords(
    heap,
    guards.map((guard) => [
      guard.kind,
      guard.slot ?? null,
      guard.other ?? null,
      guard.data ?? null,
      guard.more ?? null,
      guard.code ?? -1,
    ]),
  );
  guards.forEach((guard, index) => step.onGuard?.(guard, packed.subarray(index * GUARD_FIELDS.count)));
  return packRecords(heap, [
    [
      kind,
      next,
      flags,
      slot,
      other,
      packed,
      guards.length,
      routeCount,
      data,
      body,
      code,
      importance,
      0,
      0,
      0,
      step.scout ?? null,
    ],
  ]);
}

/** An empty set with room for `capacity` of the ids below `range`. Room is only reserved, not touched. */
export function packSet(
  { heap, vectors }: Execution,
  capacity: number,
  range = vectors.length,
  hasValues = true,
): Address {
  const room = Math.min(capacity, range) + 1;
  return packRecords(heap, [
    [heap.ints(range), heap.ints(room), hasValues ? heap.doubles(room) : null, 0, 0],
  ]);
}

export const TALLY_FIELDS = { hop: 0, painter: 8, prober: 9 };

/** One with no hop and no steps yet (see assembly/tally.ts). */
export function packTally({ heap }: Execution, [first, end]: Span, keys: Address[]): Address {
  const room = Math.min(end - first + 1, TALLY_ENTRIES);
  const [paint, table] = [heap.zeroed(heap.bytes(2 * (end - first + 1))), heap.doubles(room).fill(0, 0, 1)];
  const seen = packRecords(
    heap,
    keys.map((slot) => [slot, -2]),
  );
  return packRecords(heap, [
    [null, first, end - first, paint, heap.ints(room), table, seen, keys.length, null, null, 0, 0, 0],
  ]);
}

/** A vector as a set that can only be scanned. */
export function packList({ heap, vectors }: Execution, { ids, values }: Vector): Address {
  return packRecords(heap, [[null, ids, values, ids?.length ?? vectors.length, 0]]);
}

/** The most vertices at which a path can end. */
export function endsOf(execution: Execution, path: Path): number {
  const { labels, vertexCount } = execution.graph.catalog;
  if (path.kind === 'choice') return path.parts.reduce((sum, part) => sum + endsOf(execution, part), 0);
  if (path.kind !== 'edge') return vertexCount;
  return path.labels.reduce((sum, label) => sum + labels[label].count, 0);
}

function lanesOf({ graph, heap, walker }: Execution, edge: Edge, toState = 0): Field[][] {
  const filter = skipsLoops(edge) ? NO_LOOPS : walker.programOf(edge);
  return edge.labels.map((label) => {
    const adjacency = graph.adjacency(label, edge.backward);
    return [packAdjacency(heap, adjacency), filter, toState, adjacency.high, -1];
  });
}

function packRoute(
  execution: Execution,
  kind: number,
  source: Address | null,
  lanes: Field[][],
  set: Address | null,
  rest: Field[],
): Address {
  const { heap } = execution;
  return packRecords(heap, [[kind, source, packRecords(heap, lanes), lanes.length, set, -1, -1, 0, ...rest]]);
}

/** One that is only ever listed needs no room for marks. */
export function packHop(
  execution: Execution,
  source: Address,
  edges: Edge[],
  isProbed: boolean,
  isOnce = false,
): Address {
  const set =
    isProbed || isOnce ? packSet(execution, endsOf(execution, { kind: 'choice', parts: edges })) : null;
  return packRoute(
    execution,
    ROUTE.hop,
    source,
    edges.flatMap((edge) => lanesOf(execution, edge)),
    set,
    [null, null, 0, 0, 0, Number(isOnce)],
  );
}

export function packFilled(
  execution: Execution,
  source: Address,
  set: Address,
  program: Address | null,
): Address {
  return packRoute(execution, ROUTE.filled, source, [], set, [program, null, 0, 0, 0, 0]);
}

/** With `isReversed`, the search runs against the automaton's transitions. */
export function packClosure(
  execution: Execution,
  source: Address | null,
  automaton: Automaton,
  isReversed = false,
): Address {
  const { heap, walker } = execution;
  const { stateCount, accept, transitions } = automaton;
  const shift = shiftFor(walker, automaton);
  const stateOffsets = heap.ints(stateCount + 1);
  const lanes: Field[][] = [];
  for (let state = 0; state <= stateCount; state++) {
    stateOffsets[state] = lanes.length;
    for (const { from, to, step } of transitions) {
      if ((isReversed ? to : from) !== state) continue;
      const next = isReversed ? from : to;
      if (step?.kind !== 'edge') lanes.push([null, step && walker.programOf(step), next, 0, 0]);
      else
        for (const lane of lanesOf(execution, isReversed ? (inverse(step) as Edge) : step, next))
          lanes.push(lane);
    }
  }
  const set = packSet(execution, stateCount * execution.vectors.length, stateCount << shift, false);
  return packRoute(execution, ROUTE.closure, source, lanes, set, [null, stateOffsets, shift, accept, 0, 0]);
}
