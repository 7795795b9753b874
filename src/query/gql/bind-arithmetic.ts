// Operators on numbers. Integers and floats are held alike, so their types decide how they divide.
import { apply, applyToEach } from './apply.ts';
import type { Scope } from './scope.ts';
import {
  ANY,
  asList,
  asScalar,
  commonType,
  DATE,
  FLOAT,
  itemType,
  listOf,
  TEXT,
  type Type,
  type Typed,
} from './typed.ts';

export type Operator = '+' | '-' | '*' | '/' | '%' | '||';

export function numberType(types: Type[]): Type {
  if (types.some(({ whole }) => whole === false)) return FLOAT;
  return { kind: 'number', whole: types.every(({ whole, kind }) => whole || kind === 'null') || undefined };
}

/** Only arithmetic that is sure to be on floats may round. */
export function operatorFor<O extends '+' | '-' | '*'>(operator: O, types: Type[]): O | `${O}.` {
  const areNumbers = operator === '*' || types.every(({ kind }) => kind === 'number');
  return areNumbers && numberType(types).whole === false ? `${operator}.` : operator;
}

export function bindArithmetic(scope: Scope, operator: Operator, given: Typed[], offset: number): Typed {
  const isJoin = operator === '+' || operator === '||';
  if (isJoin && given.some(({ type }) => type.kind === 'list'))
    return apply(scope, '+', given.map(asList), listOf(commonType(given.map(({ type }) => itemType(type)))));
  const args = given.map(asScalar);
  const types = args.map(({ type }) => type);
  const has = (kind: string): boolean => types.some((type) => type.kind === kind);
  if (operator === '||')
    return applyToEach(
      scope,
      '+',
      args.map((arg) => applyToEach(scope, 'toText', [arg], TEXT)),
      TEXT,
    );
  if (isJoin && has('string')) return applyToEach(scope, '+', args, TEXT);
  if (has('date')) {
    const isShift =
      (operator === '+' || (operator === '-' && types[0].kind === 'date')) &&
      (has('map') || has('null') || has('any'));
    if (isShift) return applyToEach(scope, operator === '+' ? '+' : '-', args, DATE);
    const suggestion = scope.isCypherLike
      ? 'Add duration({days: 3}), or write duration.inDays(a, b).days.'
      : "Add INTERVAL '3' DAY.";
    throw scope.unsupported(offset, 'Only a duration can be added to a date or taken from it', suggestion);
  }
  if (has('map'))
    throw scope.unsupported(
      offset,
      'Arithmetic on durations is not supported',
      'Read their days or seconds first.',
    );
  const type = numberType(types);
  if (operator !== '/')
    return applyToEach(
      scope,
      operator === '%' ? operator : operatorFor(operator, types),
      args,
      has('any') && '+-'.includes(operator) ? { ...type, ...ANY } : type,
    );
  if (scope.dialect === 'SQL_PGQ') return applyToEach(scope, 'divide', args, FLOAT);
  const ofFloats = scope.isCypherLike ? '/' : 'divide';
  return applyToEach(
    scope,
    type.whole ? 'quotient' : type.whole === false ? ofFloats : 'divideEither',
    args,
    type,
  );
}
