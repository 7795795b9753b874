import type { PathOf, QueryOf } from './path.ts';
import type { Range } from './ranges.ts';

/** A condition on a vertex or an edge, with no negation left in it. */
export type Condition =
  /** `all` of nothing always holds; `any` of nothing never does. */
  | { kind: 'all' | 'any'; parts: Condition[] }
  /** Ascending indexes into the catalog's `typeSets`. */
  | { kind: 'types'; sets: number[] }
  | { kind: 'keys'; keys: string[]; negated: boolean }
  | { kind: 'region'; hypernodes: number[] }
  /** Some value in the column lies in one of the ranges. */
  | { kind: 'values'; column: number; ranges: Range[] }
  /** None does. */
  | { kind: 'absent'; column: number; ranges: Range[] };

/** A path over ids. An edge's labels ascend. */
export type Path = PathOf<number[], Condition>;
export type Edge = Extract<Path, { kind: 'edge' }>;
export type Repeat = Extract<Path, { kind: 'repeat' }>;

export type GroupKey = { kind: 'key' } | { kind: 'type' } | { kind: 'property'; columns: number[] };

/** A query made ready for one graph. It is plain data, so it can be sent to a worker. */
export interface Plan extends QueryOf<number[], Condition, GroupKey> {
  warnings: string[];
}

/** The keys that a condition confines a vertex to, if it does. */
export function fixedKeys(condition: Condition): string[] | null {
  if (condition.kind === 'keys') return condition.negated ? null : condition.keys;
  if (!('parts' in condition)) return null;
  const lists = condition.parts.map(fixedKeys);
  if (condition.kind === 'all') return lists.find((keys) => keys !== null) ?? null;
  return lists.includes(null) ? null : lists.flatMap((keys) => keys ?? []);
}

/** The same query, counting only the matches that start in these hypernodes. */
export function withinRegion(plan: Plan, hypernodes: number[]): Plan {
  return {
    ...plan,
    parts: [{ kind: 'test', filter: { kind: 'region', hypernodes } }, ...plan.parts],
    distinct: plan.distinct.map((cut) => cut + 1),
    group: plan.group && { ...plan.group, cut: plan.group.cut + 1 },
  };
}
