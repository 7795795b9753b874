import { decodeValue } from '../../graph/column.ts';
import type { Condition, Plan } from '../../query/plan.ts';
import { pointRanges } from '../../query/ranges.ts';
import { rankGroups, settle, type Answer, type Count } from '../answer.ts';
import { absentKey, groupValue, typeKeys, withCondition, type Keyed } from '../group-keys.ts';
import { FlowModel, sumOf } from './flow.ts';
import { verticesPassing } from './selectivity.ts';
import type { Statistics } from './statistics.ts';
import { countWindow, WINDOW } from './window.ts';

/** Shares a total among the groups that the summary knows by name: types, and a property's common values. */
export function estimateGroups(
  statistics: Statistics,
  plan: Plan,
  total: Count,
): Pick<Answer, 'groups' | 'warnings'> {
  if (!plan.group) return { groups: null, warnings: [] };
  const { data } = statistics;
  const { cut } = plan.group;
  const { keys, isComplete } = knownKeys(statistics, plan.group.key);
  const matches = new FlowModel(statistics).through(plan.parts, cut);
  const scale = total.count / (sumOf(matches) || 1);
  const isPlain = !plan.cyclic && plan.distinct.length === 0 && plan.parts.length < WINDOW;
  const groups = keys.map(({ key, condition }) => {
    const passing = verticesPassing(data, condition);
    let estimate = 0;
    for (let cell = 0; cell < matches.length; cell++)
      estimate += (matches[cell] * passing.estimate[cell]) / (data.cells.sizes[cell] || 1);
    const window = isPlain ? countWindow(statistics, withCondition(plan, cut, condition).parts) : null;
    const upper = sumOf(passing.upper) === 0 ? 0 : Math.min(window?.upper ?? Infinity, total.upper);
    return {
      key,
      ...settle({ estimate: estimate * scale, lower: window?.lower ?? 0, upper }, total.confidence),
    };
  });
  const ranked = rankGroups(groups.filter(({ upper }) => upper > 0));
  if (!isComplete)
    ranked.warnings.push(
      'A summary knows only the commonest values, so some groups are missing. EXACT lists them all.',
    );
  return ranked;
}

function knownKeys(
  { data }: Statistics,
  key: NonNullable<Plan['group']>['key'],
): { keys: Keyed[]; isComplete: boolean } {
  if (key.kind === 'key') return { keys: [], isComplete: false };
  if (key.kind === 'type') return { keys: typeKeys(data.catalog), isComplete: true };
  let isComplete = true;
  const keys = key.columns.flatMap((column) => {
    const { lows, highs } = data.cells.properties[column];
    const singles = lows.filter((value, bucket) => value === highs[bucket]);
    isComplete &&= singles.length === lows.length;
    return singles.map((value) => {
      const condition: Condition = { kind: 'values', column, ranges: pointRanges([value]) };
      const { kind } = data.catalog.vertexProperties[column];
      return {
        key: typeof value === 'string' ? value : groupValue(decodeValue(kind, null, value)),
        condition,
      };
    });
  });
  return { keys: [...keys, absentKey(key.columns)], isComplete };
}
