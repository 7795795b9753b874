// What the functions of PGQL, Cypher, GQL and SQL/PGQ do about nulls, wrong kinds and results that are too large.
import { GraspError } from '../../errors.ts';
import type { FunctionContext, ScalarFunction } from '../context.ts';
import { kindOf } from '../order.ts';
import { isStructure, type Structure, type Value } from '../value.ts';

/** The most characters and items, at all depths, in a value that a query builds. */
const MAX_VALUE_SIZE = 1_000_000;

interface Kinds {
  any: NonNullable<Value>;
  boolean: boolean;
  number: number;
  string: string;
  date: Date;
  list: Value[];
  vertex: Extract<Structure, { kind: 'vertex' }>;
  edge: Extract<Structure, { kind: 'edge' }>;
  path: Extract<Structure, { kind: 'path' }>;
  map: Extract<Structure, { kind: 'map' }>;
}

/** A function that is null if an argument is null, or of another kind. The last arguments may be left out. */
export function taking<const K extends (keyof Kinds)[]>(
  kinds: K,
  body: (args: { [I in keyof K]: Kinds[K[I]] }, context: FunctionContext) => Value,
): ScalarFunction {
  return (args, context) => {
    for (let i = 0; i < args.length; i++) {
      if (args[i] === null) return null;
      if (kinds[i] !== 'any' && kindOf(args[i]) !== kinds[i]) return wrongKind(args[i], kinds[i], context);
    }
    return body(args as Parameters<typeof body>[0], context);
  };
}

/** A null and not an error, since the planner may call a function before the condition that guards it. */
export function wrongKind(value: Value, wanted: string, context: FunctionContext): null {
  context.warn(`A value of the kind ${kindOf(value)} stood in place of a ${wanted}, which gave null.`);
  return null;
}

export function checkSize(size: number): void {
  if (size <= MAX_VALUE_SIZE) return;
  throw new GraspError(
    'LIMIT_EXCEEDED',
    `The query builds a text or list of more than ${MAX_VALUE_SIZE} characters and items.`,
    { suggestion: 'Count the items instead of collecting them.' },
  );
}

/** Its characters and items. It throws if they are too many. */
export function sizeOf(value: Value): number {
  if (typeof value === 'string') return value.length;
  if (isStructure(value))
    return value.kind === 'map' ? sizeOf(value.entries) : value.kind === 'path' ? value.edges.length : 0;
  if (!Array.isArray(value)) return 0;
  let size = value.length;
  for (const item of value) checkSize((size += sizeOf(item)));
  return size;
}

export function bounded<T extends Value>(value: T, context: FunctionContext): T {
  const size = sizeOf(value);
  checkSize(size);
  if (size > 1000) context.tick();
  return value;
}
