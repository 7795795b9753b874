// Applies a function to bound arguments: at once if they are constants, and to each value of one that has several.
import type { FunctionContext, ScalarFunction } from '../../values/context.ts';
import { FUNCTIONS, type FunctionName } from '../../values/functions.ts';
import { sizeOf } from '../../values/gql/checks.ts';
import { call, read } from '../nodes.ts';
import type { Expression } from '../tree.ts';
import type { Scope } from './scope.ts';
import { asList, asScalar, typedConstant, valueOf, type Type, type Typed } from './typed.ts';

/** These read neither the graph nor the clock, and make little of little. */
const FOLDED = new Set<string>(
  `+ - * +. -. *. / ^ % divide quotient negate abs toFloat toInteger toText upper lower trim list map date
   datetime duration datePart`.split(/\s+/),
);
const MAX_FOLDED_SIZE = 1000;

export function apply(scope: Scope, name: FunctionName, args: Typed[], type: Type): Typed {
  const values = args.map(valueOf).filter((value) => value !== undefined);
  if (
    values.length < args.length ||
    !FOLDED.has(name) ||
    values.reduce((sum: number, value) => sum + 1 + sizeOf(value), 0) > MAX_FOLDED_SIZE
  )
    return { expression: call(name, ...args.map(({ expression }) => expression)), type };
  const context: Pick<FunctionContext, 'tick' | 'warn'> = {
    tick() {},
    warn: (warning) => scope.binder.warnings.add(warning),
  };
  return typedConstant((FUNCTIONS[name] as ScalarFunction)(values, context as FunctionContext), type);
}

/** For a function of single values. A condition holds of several values if it holds of any. */
export function applyToEach(scope: Scope, name: FunctionName, args: Typed[], type: Type): Typed {
  const at = args.findIndex((arg) => arg.type.several);
  if (at < 0) return apply(scope, name, args.map(asScalar), type);
  const item = scope.binder.variable('value');
  const one = { expression: read(item), type: { ...args[at].type, several: false } };
  const body = applyToEach(scope, name, args.with(at, one), type).expression;
  const results: Expression = { kind: 'each', of: asList(args[at]).expression, item, body };
  if (type.kind === 'boolean') return { expression: call('anyPasses', results), type };
  return { expression: call('several', results), type: { ...type, several: true } };
}
