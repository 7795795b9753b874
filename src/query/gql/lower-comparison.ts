// Turns a comparison of one element with constants into a test. Negation is pushed down to the columns, so a
// missing value fails `NOT x.age > 3` just as it fails `x.age <= 3`.
import type { PropertyInfo } from '../../graph/catalog.ts';
import type { Comparison } from '../../values/comparisons.ts';
import { parseDate } from '../../values/dates.ts';
import type { Constant } from '../binder.ts';
import { call, constant, not } from '../nodes.ts';
import { complement, EVERYTHING, pointRanges, rangesFor, type Range, type Scalar } from '../ranges.ts';
import type { Condition, Expression, Variable } from '../tree.ts';
import { bindLabels, bindTypes } from './bind-labels.ts';
import { joinConditions, propertiesOf, typesWhere } from './conditions.ts';
import { digitsOf, isHugeInteger } from './huge-integers.ts';
import type { Scope } from './scope.ts';
import type { LabelSyntax } from './syntax.ts';
import type { Source, Typed } from './typed.ts';

/** A condition as what is true just when it comes out true, or false. With null, its own value. */
export type Verdict = (outcome: boolean | null) => Expression;

type Property = Source & { kind: 'property' };
type Ranged = { column: number; ranges: Range[] };

export function verdictOf(value: Expression): Verdict {
  return (outcome) => (outcome === false ? not(value) : value);
}

export function negation(verdict: Verdict): Verdict {
  return (outcome) => (outcome === null ? not(verdict(null)) : verdict(!outcome));
}

/** `isTotal` if one of the two conditions holds of every element. */
function byTests(variable: Variable, isTotal: boolean, when: (outcome: boolean) => Condition): Verdict {
  const test = (outcome: boolean): Expression => ({ kind: 'test', variable, condition: when(outcome) });
  return (outcome) => {
    if (outcome !== null || isTotal) return test(outcome ?? true);
    return { kind: 'case', args: [test(true), constant(true), test(false), constant(false), constant(null)] };
  };
}

const textOf = ({ literal, written }: Constant): string => written ?? String(literal);

export function lowerLabels(scope: Scope, owner: Typed, labels: LabelSyntax): Verdict {
  const { kind } = owner.type;
  const variable = scope.elementVariable(owner);
  const sets = kind === 'edge' ? [] : bindTypes(scope, labels, kind !== 'vertex').sets;
  if (variable === null || kind !== 'vertex') {
    const ids = kind === 'vertex' ? [] : bindLabels(scope, labels, kind !== 'edge');
    return verdictOf(call('isLabelled', owner.expression, constant(sets), constant(ids)));
  }
  const passing = new Set(sets);
  const all = [...scope.binder.names.catalog.typeSets.keys()];
  return byTests(variable, true, (outcome) => ({
    kind: 'types',
    sets: all.filter((set) => passing.has(set) === outcome),
  }));
}

/** `=` stands for IN too. Null if no test can say the same. */
export function lowerComparison(
  scope: Scope,
  source: Source,
  comparison: Comparison,
  constants: Constant[],
  offset: number,
): Verdict | null {
  const variable = scope.elementVariable(source.owner);
  const isOrdering = comparison !== '=' && comparison !== '<>';
  if (source.kind === 'property') {
    if (variable === null) return null;
    const infos = propertiesOf(scope, variable);
    if (
      isOrdering &&
      constants.some(({ written }) => isHugeInteger(written)) &&
      source.columns.some((id) => infos[id].kind === 'text')
    )
      throw scope.unsupported(
        offset,
        `"${source.name.text}" holds text, which has no order with a whole number past 2^53`,
        'Compare it with =, <> or IN, or order it roughly by toFloat.',
      );
    return lowerProperty(scope, variable, source, comparison, constants);
  }
  if (isOrdering) return null;
  const texts = [...new Set(constants.map(textOf))];
  let verdict: Verdict;
  if (source.kind !== 'id') {
    const parts = texts.map((text): LabelSyntax => ({
      kind: 'name',
      name: { text, verbatim: false, offset },
    }));
    verdict = lowerLabels(scope, source.owner, { kind: 'or', parts });
  } else if (variable === null)
    verdict = verdictOf(call('in', call('id', source.owner.expression), constant(texts)));
  else verdict = byTests(variable, true, (outcome) => ({ kind: 'keys', keys: texts, negated: !outcome }));
  return comparison === '=' ? verdict : negation(verdict);
}

/** The constant as a value of this column, or null if it is of another kind. */
function scalarFor({ kind }: Pick<PropertyInfo, 'kind'>, given: Constant): Scalar | null {
  const { literal } = given;
  if (typeof literal === 'string')
    return kind === 'text' ? literal : kind === 'date' ? parseDate(literal) : null;
  if (kind === 'text' && isHugeInteger(given.written)) return digitsOf(given.written);
  return kind === (literal instanceof Date ? 'date' : typeof literal) ? Number(literal) : null;
}

function warnOfKinds(
  scope: Scope,
  infos: PropertyInfo[],
  { name, columns, keyColumns }: Property,
  constants: Constant[],
): void {
  const kinds = [
    ...new Set([
      ...columns.map((id) => infos[id].kind),
      ...keyColumns.map(({ numeric }) => (numeric ? 'number' : 'text')),
    ]),
  ] as PropertyInfo['kind'][];
  const stray =
    kinds.length > 0 && constants.find((one) => kinds.every((kind) => scalarFor({ kind }, one) === null));
  if (!stray) return;
  const advice = kinds.join() === 'text' ? ' Put the value in quotes.' : '';
  const value = stray.written ?? JSON.stringify(stray.literal);
  scope.binder.warnings.add(
    `"${name.text}" holds ${kinds.join(' and ')} values, which never compare with ${value}.${advice}`,
  );
}

function columnTests(infos: PropertyInfo[]): Record<'some' | 'none', (parts: Ranged[]) => Condition> {
  return {
    some: (parts) =>
      joinConditions(
        'any',
        parts.map((part) => ({ kind: 'values', ...part })),
        infos,
      ),
    none: (parts) =>
      joinConditions(
        'all',
        parts.map((part) => ({ kind: 'absent', ...part })),
        infos,
      ),
  };
}

const anyValue = (column: number): Ranged => ({ column, ranges: [EVERYTHING] });

/** The ranges that pass, in each column that can be compared. */
function rangesOf(
  infos: PropertyInfo[],
  columns: number[],
  comparison: Comparison,
  constants: Constant[],
): Ranged[] {
  return columns.flatMap((column): Ranged[] => {
    const scalars = constants.flatMap((one) => scalarFor(infos[column], one) ?? []);
    if (scalars.length === 0 && constants.length > 0) return [];
    return [
      { column, ranges: comparison === '=' ? pointRanges(scalars) : rangesFor(comparison, scalars[0]) },
    ];
  });
}

function lowerProperty(
  scope: Scope,
  variable: Variable,
  property: Property,
  comparison: Comparison,
  constants: Constant[],
): Verdict | null {
  const infos = propertiesOf(scope, variable);
  warnOfKinds(scope, infos, property, constants);
  const { columns, keyColumns } = property;
  if (keyColumns.length > 0) return null;
  if (scope.isCypherLike && (columns.length > 1 || columns.some((id) => infos[id].multiple))) return null;
  if (scope.isCypherLike && comparison === '<>') {
    const equal = lowerProperty(scope, variable, property, '=', constants);
    return equal && negation(equal);
  }
  return onColumns(scope, variable, columns, comparison, constants);
}

/** True if any value passes. */
function onColumns(
  scope: Scope,
  variable: Variable,
  columns: number[],
  comparison: Comparison,
  constants: Constant[],
): Verdict {
  const infos = propertiesOf(scope, variable);
  const { some, none } = columnTests(infos);
  const parts = rangesOf(infos, columns, comparison, constants);
  // In Cypher a value of another kind is unequal. In SQL the comparison is unknown.
  const judged = scope.isCypherLike && comparison === '=' ? columns : parts.map(({ column }) => column);
  return byTests(variable, false, (outcome) => {
    if (outcome) return some(parts);
    if (judged.length === 1 && !infos[judged[0]].multiple)
      return some([{ column: judged[0], ranges: complement(parts[0]?.ranges ?? []) }]);
    // Among several values, that one fails does not show that none passes.
    return joinConditions('all', [some(judged.map(anyValue)), none(parts)], infos);
  });
}

/** Cypher's `'a' IN x.tags`. */
export function lowerMembership(
  scope: Scope,
  source: Source,
  member: Constant,
  offset: number,
): Verdict | null {
  if (source.kind === 'types' && typeof member.literal === 'string')
    return lowerComparison(scope, source, '=', [member], offset);
  const variable = scope.elementVariable(source.owner);
  if (source.kind !== 'property' || source.keyColumns.length > 0 || variable === null) return null;
  warnOfKinds(scope, propertiesOf(scope, variable), source, [member]);
  return onColumns(scope, variable, source.columns, '=', [member]);
}

/** A test that every element passes whose property equals one of the constants, so that a search can start there. */
export function candidatesFor(scope: Scope, source: Source, constants: Constant[]): Expression | null {
  const variable = scope.elementVariable(source.owner);
  if (source.kind !== 'property' || variable === null) return null;
  const infos = propertiesOf(scope, variable);
  const keys = source.keyColumns.flatMap(({ prefix }) =>
    constants.map(
      ({ literal, written }) => prefix + (isHugeInteger(written) ? digitsOf(written) : String(literal)),
    ),
  );
  const parts = [columnTests(infos).some(rangesOf(infos, source.columns, '=', constants))];
  if (keys.length > 0) parts.push({ kind: 'keys', keys: [...new Set(keys)], negated: false, verbatim: true });
  return { kind: 'test', variable, condition: joinConditions('any', parts, infos) };
}

export function lowerIsNull(scope: Scope, { source, type }: Typed): Verdict | null {
  const variable = source ? scope.elementVariable(source.owner) : null;
  if (!source || variable === null) return null;
  let verdict: Verdict;
  if (source.kind === 'property' && source.keyColumns.length === 0) {
    const { some, none } = columnTests(propertiesOf(scope, variable));
    verdict = byTests(variable, true, (outcome) => (outcome ? none : some)(source.columns.map(anyValue)));
  } else if (
    source.kind === 'types' &&
    source.owner.type.kind === 'vertex' &&
    (type.several || !scope.isCypherLike)
  ) {
    const { catalog } = scope.binder.names;
    verdict = byTests(variable, true, (outcome) =>
      typesWhere(catalog, (set) => (set.length === 0) === outcome),
    );
  } else return null;
  if (source.owner.isCertain) return verdict;
  const isMissing: Expression = { kind: 'isNull', args: [source.owner.expression] };
  return (outcome) => (outcome === false ? verdict(false) : { kind: 'or', args: [isMissing, verdict(true)] });
}
