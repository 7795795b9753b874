// Conditions: logic, comparisons, IN, IS NULL and label tests.
import type { Comparison } from '../../values/comparisons.ts';
import { parseDate } from '../../values/dates.ts';
import type { Value } from '../../values/value.ts';
import type { Constant } from '../binder.ts';
import { call, constant } from '../nodes.ts';
import { MIRRORED } from '../syntax.ts';
import type { Expression } from '../tree.ts';
import { joinExpressions } from './conditions.ts';
import { formsAmong, isHugeInteger } from './huge-integers.ts';
import {
  candidatesFor,
  lowerComparison,
  lowerIsNull,
  lowerLabels,
  lowerMembership,
  negation,
  verdictOf,
  type Verdict,
} from './lower-comparison.ts';
import type { Scope } from './scope.ts';
import type { ExpressionSyntax, SyntaxOf } from './syntax.ts';
import {
  asList,
  asScalar,
  isElementType,
  itemType,
  literalOf,
  TEXT,
  typedConstant,
  valueOf,
  type Type,
  type Typed,
} from './typed.ts';

const SCALARS = ['number', 'string', 'boolean', 'date'];

export function bindCondition(scope: Scope, node: ExpressionSyntax, outcome: boolean | null): Expression {
  const known = scope.known?.get(scope.spelling(node));
  return (known ? verdictOf(known.expression) : judge(scope, node))(outcome);
}

function judge(scope: Scope, node: ExpressionSyntax): Verdict {
  switch (node.kind) {
    case 'not':
      return negation((outcome) => bindCondition(scope, node.args[0], outcome));
    case 'and':
    case 'or':
      return (outcome) => {
        const args = node.args.map((arg) => bindCondition(scope, arg, outcome));
        return joinExpressions(scope, (node.kind === 'and') === (outcome ?? true) ? 'and' : 'or', args);
      };
    case 'compare':
      return judgeComparison(scope, node);
    case 'in':
      return judgeIn(scope, node);
    case 'isNull': {
      const value = scope.value(node.args[0]);
      return lowerIsNull(scope, value) ?? verdictOf({ kind: 'isNull', args: [value.expression] });
    }
    case 'labelled':
      return lowerLabels(scope, scope.value(node.args[0]), node.labels);
    default: {
      const isPattern = node.kind === 'subquery' && node.use === 'pattern';
      const value = asScalar(scope.value(isPattern ? { ...node, use: 'exists' } : node));
      if (!value.source && !['boolean', 'any', 'null'].includes(value.type.kind))
        throw scope.mistake(
          node.offset,
          `Expected a condition, but this is a ${value.type.kind}`,
          'Compare it with something.',
        );
      return value.source
        ? compare(scope, '=', value, typedConstant(true), node.offset)
        : verdictOf(value.expression);
    }
  }
}

function constantOf(value: Value | undefined, written?: string): Constant | null {
  const isScalar = value instanceof Date || ['string', 'number', 'boolean'].includes(typeof value);
  return isScalar && !Number.isNaN(value) ? ({ literal: value, written } as Constant) : null;
}

function judgeComparison(scope: Scope, { comparison, args, offset }: SyntaxOf<'compare'>): Verdict {
  const nothing = args.find((arg) => arg.kind === 'literal' && arg.value === null);
  if (nothing && scope.dialect === 'PGQL')
    throw scope.mistake(nothing.offset, 'Nothing compares with NULL', 'Write IS NULL or IS NOT NULL.');
  if (nothing)
    scope.binder.warnings.add('A comparison with null is never true. Write IS NULL or IS NOT NULL.');
  const [left, right] = args.map((arg) => scope.value(arg));
  return literalOf(left) === undefined
    ? compare(scope, comparison, left, right, offset)
    : compare(scope, MIRRORED[comparison], right, left, offset);
}

/** In PGQL, a vertex that is compared with a constant stands for its key. */
function asKey(scope: Scope, value: Typed): Typed {
  if (scope.dialect !== 'PGQL' || value.type.kind !== 'vertex') return value;
  return { expression: call('id', value.expression), type: TEXT, source: { kind: 'id', owner: value } };
}

/** Text that is compared with a date is read as one, since the import reads such text so. */
function suitedTo(type: Type, value: Value): Value {
  const time = type.kind === 'date' && typeof value === 'string' ? parseDate(value) : null;
  return time === null ? value : new Date(time);
}

/** What stands for a constant among values of a type. */
function formsOf(type: Type, given: Constant, isEquality: boolean): Value[] {
  return isHugeInteger(given.written) ? formsAmong(type, given, isEquality) : [suitedTo(type, given.literal)];
}

function refuseEdgeIds(scope: Scope, { source }: Typed, offset: number): void {
  if (source?.kind !== 'id' || source.owner.type.kind !== 'edge') return;
  throw scope.unsupported(offset, "An edge's id is not kept from its file", 'Compare one of its properties.');
}

function compare(scope: Scope, comparison: Comparison, first: Typed, second: Typed, offset: number): Verdict {
  const isEquality = comparison === '=' || comparison === '<>';
  const signed = (verdict: Verdict): Verdict => (comparison === '=' ? verdict : negation(verdict));
  const owners = [first, second].map((side) => (side.source?.kind === 'id' ? side.source.owner : side));
  if (isEquality && owners.every(({ type }) => isElementType(type)))
    return signed(verdictOf({ kind: 'same', args: [owners[0].expression, owners[1].expression] }));

  const literal = constantOf(literalOf(second), second.written);
  const isOfLists = [first, second].some(
    ({ type, source }) => type.kind === 'list' && source?.kind !== 'property',
  );
  const [left, right] = [literal ? asKey(scope, first) : first, second].map(isOfLists ? asList : asScalar);
  let candidates: Expression | null = null;
  if (literal && left.source) {
    const { source } = left;
    refuseEdgeIds(scope, left, offset);
    if (
      !isEquality &&
      (source.kind === 'types' || (source.kind === 'id' && typeof literal.literal !== 'string'))
    )
      throw scope.unsupported(
        offset,
        'Types have no order, and keys have only that of text',
        'Compare them with =, <> or IN.',
      );
    if (scope.isCypherLike && first.type.kind === 'list' && source.kind === 'property')
      scope.binder.warnings.add(
        `"${source.name.text}" holds lists. To look for an item, write value IN x.${source.name.text}.`,
      );
    const isList = scope.isCypherLike && source.kind === 'types' && left.type.kind === 'list';
    const lowered = isList ? null : lowerComparison(scope, source, comparison, [literal], offset);
    if (lowered) return lowered;
    if (comparison === '=') candidates = candidatesFor(scope, source, [literal]);
  }
  const forms = literal ? formsOf(left.type, literal, isEquality) : [];
  if (forms.length > 1) {
    const verdict = scope.isCypherLike
      ? signed(verdictOf(call('in', left.expression, constant(forms))))
      : verdictOf(call('compareAny', constant(comparison), left.expression, constant(forms)));
    return narrowed(scope, verdict, candidates);
  }
  const against = forms.length > 0 ? typedConstant(forms[0]) : right;
  const kinds = [left.type.kind, against.type.kind];
  if (
    kinds[0] !== kinds[1] &&
    !kinds.some((kind) => kind === 'any' || kind === 'null') &&
    !(literal && left.source)
  )
    scope.binder.warnings.add(`The query compares a ${kinds[0]} with a ${kinds[1]}, and those never match.`);
  const args = [left.expression, against.expression];
  if (left.type.several || against.type.several)
    return narrowed(scope, verdictOf(call('compareAny', constant(comparison), ...args)), candidates);
  const isCore = !scope.isCypherLike || !isEquality || (kinds[0] === kinds[1] && SCALARS.includes(kinds[0]));
  const verdict = isCore ? verdictOf(call(comparison, ...args)) : signed(verdictOf(call('equals', ...args)));
  return narrowed(scope, verdict, candidates);
}

function narrowed(scope: Scope, verdict: Verdict, candidates: Expression | null): Verdict {
  return (outcome) =>
    outcome && candidates ? joinExpressions(scope, 'and', [candidates, verdict(true)]) : verdict(outcome);
}

/** After IN, PGQL's parameters may be lists. */
function bindInList(scope: Scope, node: ExpressionSyntax): Typed {
  const parts = node.kind === 'list' ? node.args : [node];
  if (scope.dialect !== 'PGQL' || !parts.some(({ kind }) => kind === 'parameter')) return scope.value(node);
  const args = parts.flatMap((part): ExpressionSyntax[] => {
    if (part.kind !== 'parameter') return [part];
    const values = scope.binder.constants({ parameter: part.name, offset: part.offset }, true);
    return values.map(({ literal }) => ({ kind: 'literal', value: literal, offset: part.offset }));
  });
  return scope.value({ kind: 'list', args, offset: node.offset });
}

/** The items of a list, if all are constants. */
function valuesOf(list: Typed): Value[] | null {
  const values = valueOf(list) ?? list.items?.map(literalOf);
  return Array.isArray(values) && values.every((value) => value !== undefined) ? values : null;
}

function judgeIn(scope: Scope, { args, offset }: SyntaxOf<'in'>): Verdict {
  const [given, list] = [asScalar(scope.value(args[0])), asList(bindInList(scope, args[1]))];
  const member = constantOf(literalOf(given), given.written);
  const inSource = member && list.source && lowerMembership(scope, list.source, member, offset);
  if (inSource) return inSource;

  const values = valuesOf(list);
  if (values) scope.countTerms(offset, values.length);
  const left = values ? asKey(scope, given) : given;
  const constants = (values ?? []).map((item, i) => constantOf(item, list.items?.[i].written));
  const literals = constants.filter((one) => one !== null);
  const isPlain = literals.length === values?.length;
  let candidates: Expression | null = null;
  // An empty list fails even a null, but in PGQL.
  if (left.source && isPlain && (literals.length > 0 || scope.dialect === 'PGQL')) {
    refuseEdgeIds(scope, left, offset);
    const isList = scope.isCypherLike && left.type.kind === 'list';
    const lowered = isList ? null : lowerComparison(scope, left.source, '=', literals, offset);
    if (lowered) return lowered;
    candidates = candidatesFor(scope, left.source, literals);
  }
  const kinds = [left.type.kind, itemType(list.type).kind];
  if (!isPlain && kinds[0] !== kinds[1] && kinds.every((kind) => SCALARS.includes(kind)))
    scope.binder.warnings.add(`The query looks for a ${kinds[0]} among ${kinds[1]}s, and those never match.`);
  const forms = values?.map((item, i) => {
    const literal = constants[i];
    return literal ? formsOf(left.type, literal, true) : [item];
  });
  const items = forms?.every(({ length }) => length > 0) ? constant(forms.flat()) : list.expression;
  return narrowed(
    scope,
    verdictOf(call(scope.isCypherLike ? 'in' : 'inAny', left.expression, items)),
    candidates,
  );
}
