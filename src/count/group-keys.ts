import type { Catalog } from '../graph/catalog.ts';
import type { PropertyValue } from '../graph/column.ts';
import type { Condition, Plan } from '../query/plan.ts';
import { EVERYTHING } from '../query/ranges.ts';
import type { GroupValue } from './answer.ts';

/** A group, and the condition that picks out its vertices. */
export interface Keyed {
  key: GroupValue;
  condition: Condition;
}

export function groupValue(value: PropertyValue): Exclude<GroupValue, null> {
  return value instanceof Date ? value.toISOString() : value;
}

/** A group for each type, and one for no type. A vertex with several types is in each of their groups. */
export function typeKeys({ types, typeSets }: Catalog): (Keyed & { condition: { kind: 'types' } })[] {
  const setsOf = types.map((): number[] => []);
  typeSets.forEach((set, id) => set.forEach((type) => setsOf[type].push(id)));
  const keys = types.map(({ name }, type) => ({
    key: name,
    condition: { kind: 'types' as const, sets: setsOf[type] },
  }));
  return [...keys, { key: null, condition: { kind: 'types', sets: [0] } }];
}

export function absentKey(columns: number[]): Keyed {
  return {
    key: null,
    condition: {
      kind: 'all',
      parts: columns.map((column) => ({ kind: 'absent', column, ranges: [EVERYTHING] })),
    },
  };
}

/** The query for one group: ungrouped, with a filter at the cut. */
export function withCondition(plan: Plan, cut: number, filter: Condition): Plan {
  const distinct = plan.distinct.map((other) => (other > cut ? other + 1 : other));
  return { ...plan, parts: plan.parts.toSpliced(cut, 0, { kind: 'test', filter }), distinct, group: null };
}
