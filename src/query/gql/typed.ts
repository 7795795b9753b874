// A bound expression, with what is known of it before any row is read.
import type { KeyColumn } from '../../graph/catalog.ts';
import { kindOf } from '../../values/order.ts';
import type { Value } from '../../values/value.ts';
import { call, constant, read } from '../nodes.ts';
import type { Name } from '../syntax.ts';
import type { Expression, Variable, VariableInfo } from '../tree.ts';

export interface Type {
  /** One of `kindOf`'s, or `any`. Every value may also be null. */
  kind: string;
  /** If it is a number: whether that is an integer or a float, where this is known. */
  whole?: boolean;
  /** Of a list. */
  item?: Type;
  /** Whether it may be a list that stands for several values of this type, as in PGQL. */
  several?: boolean;
}

export const ANY: Type = { kind: 'any' };
export const BOOLEAN: Type = { kind: 'boolean' };
export const INTEGER: Type = { kind: 'number', whole: true };
export const FLOAT: Type = { kind: 'number', whole: false };
export const TEXT: Type = { kind: 'string' };
export const DATE: Type = { kind: 'date' };
export const VERTEX: Type = { kind: 'vertex' };
export const EDGE: Type = { kind: 'edge' };
export const PATH: Type = { kind: 'path' };
export const MAP: Type = { kind: 'map' };

export const listOf = (item: Type): Type => ({ kind: 'list', item });

/** What an expression reads from a vertex or an edge. */
export type Source = { owner: Typed } & (
  | { kind: 'property'; name: Name; columns: number[]; keyColumns: KeyColumn[] }
  | { kind: 'id' | 'types' | 'label' }
);

export interface Typed {
  expression: Expression;
  type: Type;
  /** Whether it is never null. */
  isCertain?: boolean;
  source?: Source;
  /** A number's spelling, since keys are text. */
  written?: string;
  /** The items of a list that is written out. */
  items?: Typed[];
  /** A path's number of edges. */
  length?: Expression;
  /** Whether it is the list of a repeated edge. */
  isGroup?: boolean;
}

function typeOf(value: Value): Type {
  if (Array.isArray(value)) return listOf(commonType(value.map(typeOf)));
  return typeof value === 'number' ? (Number.isInteger(value) ? INTEGER : FLOAT) : { kind: kindOf(value) };
}

export function commonType(given: Type[]): Type {
  const types = given.filter(({ kind }) => kind !== 'null');
  if (types.length <= 1) return types[0] ?? { kind: 'null' };
  const [{ kind }] = types;
  const numbers = types.filter((type) => type.kind === 'number' || type.kind === 'any');
  const whole = numbers.every((type) => type.whole === numbers[0].whole) ? numbers[0]?.whole : undefined;
  const several = types.some((type) => type.several);
  if (types.some((type) => type.kind !== kind)) return { kind: 'any', whole, several };
  return kind === 'list' ? listOf(commonType(types.map(itemType))) : { kind, whole, several };
}

export function itemType(type: Type): Type {
  return type.kind === 'list' ? (type.item ?? ANY) : type.kind === 'any' ? ANY : { ...type, several: false };
}

export const isElementType = ({ kind }: Type): boolean => kind === 'vertex' || kind === 'edge';

export function sortOf({ kind }: Type): VariableInfo['sort'] {
  return kind === 'vertex' || kind === 'edge' ? kind : 'value';
}

export function typedConstant(value: Value, type = typeOf(value)): Typed {
  return { expression: constant(value), type, isCertain: value !== null };
}

/** Undefined if it is no constant. */
export function valueOf({ expression }: Typed): Value | undefined {
  return expression.kind === 'constant' ? expression.value : undefined;
}

/** As `valueOf`, but a whole number past 2^53 counts too, as the double nearest to it. */
export function literalOf(value: Typed): Value | undefined {
  return value.written === undefined || value.expression.kind === 'constant'
    ? valueOf(value)
    : Number(value.written);
}

/** The variable that holds what was worked out elsewhere. */
export function heldIn(variable: Variable, { type, isCertain, isGroup }: Omit<Typed, 'expression'>): Typed {
  return { expression: read(variable), type, isCertain, isGroup };
}

/** Where a list is wanted: a property or several values as one, even of one item. */
export function asList(value: Typed): Typed {
  const { expression, type, source } = value;
  if (type.kind === 'list') return value;
  const list = { type: listOf(source ? { ...type, several: false } : itemType(type)), source };
  if (expression.kind === 'property' && source)
    return { ...list, expression: { ...expression, asList: true } };
  return type.several ? { ...list, expression: call('asList', expression) } : value;
}

/** Where no list is wanted: a list property of one item as that item, since the two are stored alike. */
export function asScalar(value: Typed): Typed {
  const { expression, type, source } = value;
  if (expression.kind !== 'property' || !expression.asList) return value;
  return {
    expression: { ...expression, asList: false },
    type: { kind: 'any', whole: type.item?.whole },
    source,
  };
}
