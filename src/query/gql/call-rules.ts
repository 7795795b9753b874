// The functions that differ by dialect or by their arguments' types. The rest are in signatures.ts.
import { GraspError } from '../../errors.ts';
import { DATE_FIELDS, DATE_PARTS } from '../../values/gql/temporal.ts';
import { checkRegexLength, regexOf } from '../../values/regex.ts';
import { call, constant, not } from '../nodes.ts';
import type { Expression } from '../tree.ts';
import { apply, applyToEach } from './apply.ts';
import { bindArithmetic, numberType, operatorFor, type Operator } from './bind-arithmetic.ts';
import { propertyOf } from './bind-property.ts';
import type { Scope } from './scope.ts';
import type { ExpressionSyntax, SyntaxOf } from './syntax.ts';
import {
  asList,
  BOOLEAN,
  DATE,
  FLOAT,
  INTEGER,
  itemType,
  listOf,
  TEXT,
  typedConstant,
  valueOf,
  type Typed,
} from './typed.ts';

type Call = SyntaxOf<'call'>;
type Rule = (scope: Scope, args: Typed[], node: Call) => Typed;

export const condition = (expression: Expression): Typed => ({ expression, type: BOOLEAN });
const itemAt = (scope: Scope, list: Typed, index: Typed): Typed =>
  apply(scope, 'item', [asList(list), index], itemType(asList(list).type));

export function textOf(scope: Scope, value: Typed, offset: number, allowed?: string[]): string {
  const text = valueOf(value);
  if (typeof text !== 'string')
    throw scope.unsupported(offset, 'This call needs a constant text', 'Write it out, or pass it in params.');
  if (!allowed || allowed.includes(text.toLowerCase())) return text;
  throw scope.unsupported(offset, `"${text}" is not supported here`, `Write one of ${allowed.join(', ')}.`);
}

const identity: Rule = (_, [owner]) => ({
  expression: call('id', owner.expression),
  type: { vertex: TEXT, edge: INTEGER }[owner.type.kind] ?? { kind: 'any' },
  source: { kind: 'id', owner },
});

const labels: Rule = (scope, [owner], { name }) => {
  const isList = name === 'labels' && scope.isCypherLike;
  if (!isList && owner.type.kind === 'edge')
    return { expression: call('label', owner.expression), type: TEXT, source: { kind: 'label', owner } };
  const types = call('types', owner.expression);
  const source = { kind: 'types', owner } as const;
  if (isList) return { expression: types, type: listOf(TEXT), source };
  const several = scope.binder.names.catalog.typeSets.some((set) => set.length > 1);
  return { expression: call('several', types), type: { ...TEXT, several }, source };
};

const size: Rule = (scope, [value], { name }) => {
  if (value.length) return { expression: value.length, type: INTEGER };
  if (value.type.kind === 'path' || name === 'path_length')
    return apply(scope, 'pathLength', [value], INTEGER);
  if (name === 'length' && value.type.several) return applyToEach(scope, 'size', [value], INTEGER);
  const isList = name !== 'length' && value.source && !['string', 'any'].includes(value.type.kind);
  return apply(scope, 'size', [isList || value.type.several ? asList(value) : value], INTEGER);
};

const rounding: Rule = (scope, args, { name }) => {
  const own =
    name === 'round'
      ? scope.isCypherLike && args.length === 1
        ? 'roundHalfUp'
        : 'round'
      : name === 'floor'
        ? 'floor'
        : 'ceil';
  return applyToEach(scope, own, args, scope.isCypherLike ? FLOAT : numberType([args[0].type]));
};

/** SQL counts from 1, and Cypher from 0. */
const substring: Rule = (scope, [text, start, ...length], { name, offset }) => {
  const from =
    scope.isCypherLike && name === 'substring'
      ? start
      : bindArithmetic(scope, '-', [start, typedConstant(1)], offset);
  return applyToEach(scope, 'substring', [text, from, ...length], TEXT);
};

const regex: Rule = (scope, [text, pattern, options], { name, args }) => {
  const flags = options ? textOf(scope, options, args[2].offset, ['', 'i', 'm', 's']).toLowerCase() : '';
  const source = valueOf(pattern);
  try {
    if (typeof source === 'string') {
      checkRegexLength(source);
      regexOf(source, flags);
    }
  } catch (error) {
    if (!(error instanceof GraspError)) throw error;
    throw scope.binder.error(error.code, args[1].offset, error.message.replace(/\.$/, ''), error.suggestion);
  }
  return applyToEach(
    scope,
    name.startsWith('regexp') ? 'containsMatch' : 'matches',
    [text, pattern, typedConstant(flags)],
    BOOLEAN,
  );
};

export function checkFields(scope: Scope, node: ExpressionSyntax | undefined, allowed: string[]): void {
  const stray = node?.kind === 'map' && node.names.find((name) => !allowed.includes(name));
  if (stray)
    throw scope.unsupported(
      node.offset,
      `The field ${stray} is not supported here`,
      `Use ${allowed.join(', ')}.`,
    );
}

const instant: Rule = (scope, args, { name, offset, args: [node] }) => {
  checkFields(scope, node, [...DATE_FIELDS, 'epochMillis', 'epochSeconds']);
  const value = args[0] ?? { expression: call('now'), type: DATE };
  const result = applyToEach(scope, name === 'date' ? 'date' : 'datetime', [value], DATE);
  if (valueOf(result) !== null || valueOf(value) === null) return result;
  throw scope.unsupported(
    offset,
    'This date cannot be read',
    "Write it as '2024-01-31' or '2024-01-31T12:00:00Z'.",
  );
};

const arithmetic: Rule = (scope, args, { name, offset }) =>
  bindArithmetic(scope, name === 'mod' ? '%' : (name as Operator), args, offset);

const extreme: Rule = (scope, args, { name }) => ({
  expression: call(
    'aggregate',
    constant(name === 'least' ? 'min' : 'max'),
    call('list', ...args.map(({ expression }) => expression)),
  ),
  type: scope.typeOfEither(args),
});

const reduce: Rule = (scope, [start, list], { name, offset }) => {
  const operator = name.endsWith('+') ? '+' : '*';
  const { type } = bindArithmetic(
    scope,
    operator,
    [start, { expression: list.expression, type: itemType(list.type) }],
    offset,
  );
  return apply(scope, 'reduce', [typedConstant(operatorFor(operator, [type])), start, list], type);
};

/** The names, the least and most arguments, and the rule. */
const ROWS: [string[], number, number, Rule][] = [
  [['+', '-', '*', '/', '%', '||', 'mod'], 2, 2, arithmetic],
  [['unary -'], 1, 1, (scope, args) => applyToEach(scope, 'negate', args, numberType([args[0].type]))],
  [['id', 'elementid', 'element_id', 'vertex_id', 'edge_id'], 1, 1, identity],
  [['type', 'labels'], 1, 1, labels],
  [['size', 'length', 'cardinality', 'path_length'], 1, 1, size],
  [
    ['isempty'],
    1,
    1,
    (scope, args, node) => condition(call('=', size(scope, args, node).expression, constant(0))),
  ],
  [['ceil', 'ceiling', 'floor'], 1, 1, rounding],
  [['round'], 1, 2, rounding],
  [['pi', 'e'], 0, 0, (_, __, { name }) => typedConstant(name === 'e' ? Math.E : Math.PI)],
  [['substring', 'substr'], 2, 3, substring],
  [['=~', 'java_regexp_like', 'regexp_like', 'regexp_matches'], 2, 3, regex],
  [
    ['tostring', 'tostringornull'],
    1,
    1,
    (scope, args) => {
      const { kind, whole } = args[0].type;
      return applyToEach(scope, kind === 'number' && whole === false ? 'floatToText' : 'toText', args, TEXT);
    },
  ],
  [['date', 'datetime', 'localdatetime', 'zoned_datetime', 'local_datetime'], 0, 1, instant],
  [
    ['date_part'],
    2,
    2,
    (scope, [part, date], { offset }) => {
      textOf(scope, part, offset, [...DATE_PARTS.keys()]);
      return applyToEach(scope, 'datePart', [date, part], INTEGER);
    },
  ],
  [
    ['year', 'month', 'day'],
    1,
    1,
    (scope, [date], { name }) => applyToEach(scope, 'datePart', [date, typedConstant(name)], INTEGER),
  ],
  [
    ['date.truncate', 'datetime.truncate', 'date_trunc'],
    2,
    2,
    (scope, args, { offset }) => {
      textOf(scope, args[0], offset, DATE_FIELDS);
      return applyToEach(scope, 'truncateDate', args, DATE);
    },
  ],
  [
    ['coalesce', 'ifnull', 'nvl'],
    1,
    Infinity,
    (scope, args) => ({
      expression: { kind: 'coalesce', args: args.map(({ expression }) => expression) },
      type: scope.typeOfEither(args),
    }),
  ],
  [['nullif'], 2, 2, (scope, args) => apply(scope, 'nullIf', args, args[0].type)],
  [['least', 'greatest'], 1, Infinity, extreme],
  [
    ['[]'],
    2,
    2,
    (scope, [value, index], { args }) => {
      if (index.type.kind !== 'string') return itemAt(scope, value, index);
      return propertyOf(scope, value, {
        text: textOf(scope, index, args[1].offset),
        verbatim: false,
        offset: args[1].offset,
      });
    },
  ],
  [
    ['[..]'],
    2,
    3,
    (scope, [list, ...ends]) => apply(scope, 'slice', [asList(list), ...ends], asList(list).type),
  ],
  [
    ['head', 'last'],
    1,
    1,
    (scope, [list], { name }) => itemAt(scope, list, typedConstant(name === 'head' ? 0 : -1)),
  ],
  [
    ['tail'],
    1,
    1,
    (scope, [list]) => apply(scope, 'slice', [asList(list), typedConstant(1)], asList(list).type),
  ],
  [['reverse'], 1, 1, (scope, args) => apply(scope, 'reverse', args, args[0].type)],
  [['all in'], 1, 1, (scope, args) => apply(scope, 'all', args, BOOLEAN)],
  [['any in'], 1, 1, (scope, args) => apply(scope, 'any', args, BOOLEAN)],
  [['none in'], 1, 1, (_, [list]) => condition(not(call('any', list.expression)))],
  [['single in'], 1, 1, (scope, args) => apply(scope, 'single', args, BOOLEAN)],
  [['reduce +', 'reduce *'], 2, 2, reduce],
  [['all_different'], 1, Infinity, (scope, args) => apply(scope, 'allDifferent', args, BOOLEAN)],
  [
    ['same'],
    2,
    Infinity,
    (_, args) =>
      condition({
        kind: 'and',
        args: args.slice(1).map((arg, i) => ({ kind: 'same', args: [args[i].expression, arg.expression] })),
      }),
  ],
];

export const RULES = new Map(
  ROWS.flatMap(([names, least, most, rule]) => names.map((name) => [name, { arity: [least, most], rule }])),
);
