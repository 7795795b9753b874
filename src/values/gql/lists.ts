import { AGGREGATES, type AggregateName } from '../aggregates.ts';
import type { ScalarFunction } from '../context.ts';
import { identityOf, type Value } from '../value.ts';
import { bounded, checkSize, taking, wrongKind } from './checks.ts';
import { NUMBER_FUNCTIONS } from './numbers.ts';
import { codePoints } from './texts.ts';

export const LIST_FUNCTIONS = {
  list: (items, context) => bounded([...items], context),
  /** Name, value, name, value, … */
  map(args, context) {
    const entries = new Map<string, Value>();
    for (let i = 0; i < args.length; i += 2) entries.set(String(args[i]), args[i + 1]);
    return bounded({ kind: 'map', entries: [...entries] }, context);
  },
  size: taking(['any'], ([value], context) => {
    if (typeof value === 'string') return codePoints(value).length;
    return Array.isArray(value) ? value.length : wrongKind(value, 'list or string', context);
  }),
  /** From 0, or from the end if it is negative. */
  item: taking(['list', 'number'], ([items, index]) => items.at(index) ?? null),
  slice: taking(['list', 'number', 'number'], ([items, start, end]) => items.slice(start, end)),
  reverse: taking(['any'], ([value], context) => {
    if (typeof value === 'string') return [...value].reverse().join('');
    return Array.isArray(value) ? value.toReversed() : wrongKind(value, 'list or string', context);
  }),
  range: taking(['number', 'number', 'number'], ([start, end, step = 1], context) => {
    const length = Math.max(0, Math.floor((end - start) / step) + 1);
    checkSize(length);
    context.tick();
    return Array.from({ length }, (_, i) => start + i * step);
  }),
  /** Joins a list of lists. */
  flatten: taking(['list'], ([lists], context) => bounded(lists.flat(), context)),
  asList: taking(['any'], ([value]) => [value].flat()),
  /** The items as a property would hold them: null for none, and a list only of several. */
  several: taking(['list'], ([lists], context) => {
    const items = bounded(lists.flat(), context).filter((item) => item !== null);
    return items.length > 1 ? items : (items[0] ?? null);
  }),
  /** The operator that is named first, from a start and over a list. */
  reduce: ([operator, start, items], context) =>
    Array.isArray(items)
      ? items.reduce(
          (total, item) => NUMBER_FUNCTIONS[operator as '+' | '*' | '+.' | '*.']([total, item], context),
          start,
        )
      : null,
  distinctItems: taking(['list'], ([items], { graph }) => [
    ...new Map(items.map((item) => [identityOf(item, graph), item])).values(),
  ]),
  /** Each item after its index. Any other value stands for a list of itself. */
  numbered: taking(['any'], ([items]) => [items].flat().map((item, index) => [index, item])),
  /** The aggregate that is named first, over a list. */
  aggregate([name, items, ...constants], context): Value {
    if (items === null) return null;
    const accumulator = AGGREGATES[name as AggregateName].start(constants, context);
    for (const item of [items].flat()) accumulator.add(item, 1);
    return accumulator.result();
  },
} satisfies Record<string, ScalarFunction>;
