import { GraspError } from '../../errors.ts';
import type { FunctionContext, ScalarFunction } from '../context.ts';
import type { Value } from '../value.ts';
import { bounded, taking } from './checks.ts';
import { shifted } from './temporal.ts';
import { asText } from './texts.ts';

const DECIMAL = /^\s*[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?\s*$/i;

const unary = (apply: (x: number) => number): ScalarFunction => taking(['number'], ([x]) => apply(x));
const binary = (apply: (x: number, y: number, context: FunctionContext) => Value): ScalarFunction =>
  taking(['number', 'number'], ([x, y], context) => apply(x, y, context));

function byZero(context: FunctionContext): null {
  context.warn('A division by zero gave null.');
  return null;
}

const mayBeRounded = (x: number): boolean => Number.isInteger(x) && !Number.isSafeInteger(x);

/** The result of an operator on `x` and `y`, unless they are whole and one of the three may have been rounded. */
function unrounded(result: number, x: number, y: number): number {
  const isSafe = !mayBeRounded(x) && !mayBeRounded(y) && Number.isSafeInteger(result);
  if (isSafe || !Number.isInteger(x) || !Number.isInteger(y)) return result;
  throw new GraspError('LIMIT_EXCEEDED', 'Arithmetic on whole numbers is not exact past 2^53.', {
    suggestion: 'For a rounded result, use floating-point numbers, as in 1.0 * x * y.',
  });
}

function checkPrecision(...numbers: number[]): void {
  if (!numbers.some(mayBeRounded)) return;
  throw new GraspError('LIMIT_EXCEEDED', 'Whole numbers past 2^53 cannot be divided exactly.', {
    suggestion: 'Divide floating-point numbers instead, as in 1.0 * x / y.',
  });
}

function asNumber(value: Value): number | null {
  if (typeof value === 'string') return DECIMAL.test(value) ? Number(value) : null;
  return typeof value === 'number' || typeof value === 'boolean' ? Number(value) : null;
}

/** Halves go away from zero. The shift is made in decimal, where 1.005 is a half. */
function round(x: number, digits = 0): number {
  if (!Number.isFinite(x)) return x;
  const shift = (value: number, by: number): number => {
    const [mantissa, exponent] = value.toExponential().split('e');
    return Number(`${mantissa}e${Number(exponent) + by}`);
  };
  const scaled = shift(Math.abs(x), Math.trunc(digits));
  return Number.isFinite(scaled) ? Math.sign(x) * shift(Math.round(scaled), -Math.trunc(digits)) : x;
}

const add = binary((x, y) => x + y);
const subtract = binary((x, y) => unrounded(x - y, x, y));

export const NUMBER_FUNCTIONS = {
  /** Also joins texts and lists, and adds a duration to a date. */
  '+'(args, context) {
    const [a, b] = args;
    if (typeof a === 'number' && typeof b === 'number') return unrounded(a + b, a, b);
    if (a === null || b === null) return null;
    if (Array.isArray(a) || Array.isArray(b)) return bounded([a, b].flat(), context);
    if (typeof a === 'string' || typeof b === 'string') {
      const [left, right] = [asText(a), asText(b)];
      if (left !== null && right !== null) return bounded(left + right, context);
    }
    if (a instanceof Date) return shifted([a, b, 1], context);
    return b instanceof Date ? shifted([b, a, 1], context) : add(args, context);
  },
  '-': (args, context) =>
    args[0] instanceof Date ? shifted([...args, -1], context) : subtract(args, context),
  '*': binary((x, y) => unrounded(x * y, x, y)),
  /** With a dot, an operator is that of floats, which may round. */
  '+.': add,
  '-.': binary((x, y) => x - y),
  '*.': binary((x, y) => x * y),
  '/': binary((x, y) => x / y),
  '^': binary((x, y) => x ** y),
  '%': binary((x, y, context) => {
    checkPrecision(x, y);
    return y === 0 ? byZero(context) : x % y;
  }),
  /** SQL's division. */
  divide: binary((x, y, context) => (y === 0 ? byZero(context) : x / y)),
  quotient: binary((x, y, context) => {
    checkPrecision(x, y);
    return y === 0 ? byZero(context) : (x - (x % y)) / y;
  }),
  /** For numbers that may be integers or floats, which are held alike: it answers where that does not matter. */
  divideEither: binary((x, y) => {
    if (!Number.isInteger(x) || !Number.isInteger(y) || x % y === 0) return x / y;
    throw new GraspError(
      'QUERY_UNSUPPORTED',
      `It is not known whether ${x} / ${y} divides integers or floats.`,
      {
        suggestion: 'Convert both sides to integers, or one to a float, as in 1.0 * x / y.',
      },
    );
  }),
  negate: unary((x) => -x),
  abs: unary(Math.abs),
  sign: unary(Math.sign),
  ceil: unary(Math.ceil),
  floor: unary(Math.floor),
  round: binary(round),
  roundHalfUp: unary(Math.round),
  sqrt: unary(Math.sqrt),
  exp: unary(Math.exp),
  ln: unary(Math.log),
  log10: unary(Math.log10),
  sin: unary(Math.sin),
  cos: unary(Math.cos),
  tan: unary(Math.tan),
  asin: unary(Math.asin),
  acos: unary(Math.acos),
  atan: unary(Math.atan),
  atan2: binary(Math.atan2),
  degrees: unary((x) => (x * 180) / Math.PI),
  radians: unary((x) => (x * Math.PI) / 180),
  isNaN: taking(['number'], ([x]) => Number.isNaN(x)),
  toFloat: ([value]) => asNumber(value),
  toInteger([value]) {
    const x = asNumber(value);
    if (x === null || !Number.isFinite(x)) return null;
    if (typeof value === 'string' && !Number.isSafeInteger(Math.trunc(x)))
      throw new GraspError('LIMIT_EXCEEDED', 'A text past 2^53 cannot be made an integer exactly.', {
        suggestion: 'Compare it as text, or round it with toFloat.',
      });
    return Math.trunc(x);
  },
  hugeInteger([digits]) {
    throw new GraspError('LIMIT_EXCEEDED', `${String(digits)} is past 2^53, and would be rounded here.`, {
      suggestion: `Compare a property with it by = or IN, put it in quotes, or write the float ${String(digits)}.0.`,
    });
  },
  toBoolean([value]) {
    if (typeof value !== 'string') return typeof value === 'object' ? null : Boolean(value);
    const word = value.trim().toLowerCase();
    return word === 'true' || (word === 'false' ? false : null);
  },
} satisfies Record<string, ScalarFunction>;
