// Whole numbers past 2^53, which a double would round. An import keeps them as text, so a query can still compare
// with one. To use it in any other way is refused.
import type { Value } from '../../values/value.ts';
import type { Constant } from '../binder.ts';
import { call, constant } from '../nodes.ts';
import { INTEGER, type Type, type Typed } from './typed.ts';

export const isHugeInteger = (written: string | undefined): written is string =>
  written !== undefined && written.length > 15 && isWhole(written) && !Number.isSafeInteger(sizeOf(written));

export const isWhole = (written: string): boolean => /^[-+]?(?:\d+|0x.*)$/i.test(written);

const sizeOf = (written: string): number => Number(written.replace(/^[-+]/, ''));

/** Its expression fails if it is ever worked out. */
export function hugeInteger(written: string): Typed {
  const decimal = written.replace(/0x.*/i, (hex) => String(BigInt(hex)));
  return {
    expression: call('hugeInteger', constant(decimal)),
    type: INTEGER,
    isCertain: true,
    written: decimal,
  };
}

/** As an import keeps it. */
export const digitsOf = (written: string): string => written.replace(/^\+/, '');

/** The forms that it has among values of a type. None if it cannot be compared with them. */
export function formsAmong(
  { kind }: Type,
  { literal, written = '' }: Constant,
  isEquality: boolean,
): Value[] {
  if (kind === 'string') return isEquality ? [digitsOf(written)] : [];
  if (kind === 'any') return isEquality ? [digitsOf(written), literal] : [];
  return [literal];
}
