// Compiles a condition into the branching program that assembly/filter.ts runs.
import type { Column } from '../graph/column.ts';
import type { Graph } from '../graph/graph.ts';
import { rankOfText } from '../graph/texts.ts';
import { packRecords, type Field } from '../kernels/records.ts';
import type { Condition } from '../query/tree.ts';
import type { Keys } from '../query/conditions.ts';
import type { Limit, Range } from '../query/ranges.ts';

const ACCEPT = -1;
const REJECT = -2;
const [OWN_ID, INT_COLUMN, SPARSE_COLUMN, DIFFERENCE, COMPUTED] = [0, 1, 2, 3, 4];
const ANYTHING = [-Infinity, Infinity];

/** What a `holds` condition comes to at each vertex or edge. Where that is unknown, a kernel calls the host's `code`. */
export interface Mask {
  answers: Uint8Array;
  code: number;
}

export const ANSWER = { unknown: 0, no: 1, yes: 2 };

export interface FilterContext {
  graph: Graph;
  /** Each vertex's hypernode, for a condition on regions. */
  hypernodeOf: Int32Array | null;
  masks: ReadonlyMap<Condition, Mask>;
  verticesWith(keys: Keys): number[];
}

export function compileFilter(context: FilterContext, columns: Column[], condition: Condition): Int32Array {
  const { heap, data } = context.graph;
  // The first test only jumps to wherever the program turns out to start.
  const tests: Field[][] = [[]];
  const test = (subject: Field[], intervals: number[], onTrue: number, onFalse: number): Field[] => {
    return [...subject, heap.adopt(Float64Array.from(intervals)), intervals.length / 2, onTrue, onFalse, 0];
  };
  const add = (subject: Field[], intervals: number[], onTrue: number, onFalse: number): number =>
    intervals.length === 0 ? onFalse : tests.push(test(subject, intervals, onTrue, onFalse)) - 1;
  const points = (values: number[]): number[] =>
    values.toSorted((a, b) => a - b).flatMap((value) => [value, value]);
  const sparse = ({ owners, values }: Column): Field[] => [SPARSE_COLUMN, owners, values, owners.length];

  const compile = (part: Condition, yes: number, no: number): number => {
    switch (part.kind) {
      case 'all':
        return part.parts.reduceRight((next, inner) => compile(inner, next, no), yes);
      case 'any':
        return part.parts.reduceRight((next, inner) => compile(inner, yes, next), no);
      case 'types':
        return add([INT_COLUMN, data.typeSetOf, null, 0], points(part.sets), yes, no);
      case 'region':
        if (part.hypernodes.length === 0) return no;
        if (!context.hypernodeOf) throw new Error('A region needs the members of its summary.');
        return add([INT_COLUMN, context.hypernodeOf, null, 0], points(part.hypernodes), yes, no);
      case 'keys': {
        const vertices = points(context.verticesWith(part));
        return add([OWN_ID, null, null, 0], vertices, part.negated ? no : yes, part.negated ? yes : no);
      }
      case 'loop':
        return add(
          [DIFFERENCE, data.sources, data.targets, 0],
          [0, 0],
          part.negated ? no : yes,
          part.negated ? yes : no,
        );
      case 'twinned':
        return add(
          [INT_COLUMN, data.twinOf, null, 0],
          data.twinOf ? [0, Infinity] : [],
          part.negated ? no : yes,
          part.negated ? yes : no,
        );
      case 'holds': {
        const mask = context.masks.get(part);
        if (!mask) throw new Error('A condition was not prepared.');
        return add([COMPUTED, mask.answers, null, mask.code], [ANSWER.yes, ANSWER.yes], yes, no);
      }
      case 'values':
        return add(sparse(columns[part.column]), intervalsOf(columns[part.column], part.ranges), yes, no);
      case 'absent':
        return add(sparse(columns[part.column]), intervalsOf(columns[part.column], part.ranges), no, yes);
    }
  };
  const start = compile(condition, ACCEPT, REJECT);
  tests[0] = start > 0 ? tests[start] : test([OWN_ID, null, null, 0], ANYTHING, start, start);
  return packRecords(heap, tests);
}

/** Ranges as closed intervals of the numbers that the column holds. */
function intervalsOf({ texts }: Column, ranges: Range[]): number[] {
  const closed = (limit: Limit, side: 1 | -1): number => {
    if (!limit) return side * Infinity;
    const value = texts ? rankOfText(texts, String(limit.value)) : Number(limit.value);
    return limit.after === side > 0 ? value : adjacentDouble(value, -side);
  };
  return ranges
    .map(({ low, high }) => [closed(low, -1), closed(high, 1)])
    .filter(([low, high]) => low <= high)
    .flat();
}

function adjacentDouble(value: number, direction: number): number {
  if (value === 0) return direction * Number.MIN_VALUE;
  const double = Float64Array.of(value);
  new BigInt64Array(double.buffer)[0] += value > 0 === direction > 0 ? 1n : -1n;
  return double[0];
}
