// `owner.name`: of a vertex, an edge, a map or a date, or a column of one of SQL's tables.
import { DATE_PARTS } from '../../values/gql/temporal.ts';
import { isStructure } from '../../values/value.ts';
import { call, constant } from '../nodes.ts';
import type { Name } from '../syntax.ts';
import type { Expression } from '../tree.ts';
import { qualified, type Scope } from './scope.ts';
import type { SyntaxOf } from './syntax.ts';
import {
  ANY,
  commonType,
  INTEGER,
  isElementType,
  listOf,
  TEXT,
  typedConstant,
  valueOf,
  type Type,
  type Typed,
} from './typed.ts';

const SPACES = { vertex: 'vertexProperties', edge: 'edgeProperties' } as const;

export function bindProperty(scope: Scope, node: SyntaxOf<'property'>): Typed {
  const {
    name,
    args: [of],
  } = node;
  if (of.kind === 'variable' && scope.find(qualified(of.name, name.text)))
    return scope.read(qualified(of.name, name.text), node.offset);
  // The import flattens nested objects into names with dots.
  for (let [inner, text] = [of, name.text]; inner.kind === 'property'; [inner] = inner.args) {
    text = `${inner.name.text}.${text}`;
    if (scope.binder.names.hasProperty(text)) return scope.value({ ...inner, name: { ...inner.name, text } });
  }
  return propertyOf(scope, scope.value(of), name);
}

export function propertyOf(scope: Scope, owner: Typed, name: Name): Typed {
  const { kind } = owner.type;
  if (isElementType(owner.type)) return elementProperty(scope, owner, name);
  const isDatePart = DATE_PARTS.has(name.text.toLowerCase());
  if (isDatePart && (kind === 'date' || owner.source))
    return { expression: call('datePart', owner.expression, constant(name.text)), type: INTEGER };
  const value = valueOf(owner);
  if (value && isStructure(value) && value.kind === 'map') {
    const entry = value.entries.find(([key]) => key === name.text)?.[1] ?? null;
    const { item } = owner.type;
    // The value alone does not tell 2.0 from 2.
    return typedConstant(
      entry,
      item && Number.isInteger(entry) ? { kind: 'number', whole: item.whole } : undefined,
    );
  }
  if (kind === 'date')
    throw scope.unsupported(
      name.offset,
      `A date's ${name.text} is not supported`,
      'Read its year, month or day.',
    );
  if (!['any', 'map', 'null'].includes(kind)) {
    const suggestion = owner.isGroup
      ? `Aggregate along the path, as in SUM(e.${name.text}).`
      : 'Read it from a vertex or an edge.';
    throw scope.mistake(name.offset, `A ${kind} has no property ${name.text}`, suggestion);
  }
  const { names } = scope.binder;
  const [vertex, edge] = Object.values(SPACES).map((space) =>
    names.meanings(space, name).flatMap((full) => names.idsOf(space, full)),
  );
  const expression: Expression = {
    kind: 'property',
    of: owner.expression,
    name: name.text,
    columns: { vertex, edge },
    asList: false,
  };
  const isKey = names.catalog.keyColumns.some((key) => key.name === name.text);
  if (kind !== 'any' || !(isKey || isDatePart)) return { expression, type: owner.type.item ?? ANY };
  if (owner.expression.kind !== 'variable')
    throw scope.unsupported(
      name.offset,
      `It is not known what ${name.text} is read from`,
      'Name the value first, with WITH … AS.',
    );
  const other = call(isKey ? 'keyProperty' : 'datePart', owner.expression, constant(name.text));
  return { expression: { kind: 'coalesce', args: [expression, other] }, type: ANY };
}

function elementProperty(scope: Scope, owner: Typed, written: Name): Typed {
  const { binder, isCypherLike } = scope;
  const sort = owner.type.kind === 'edge' ? 'edge' : 'vertex';
  const space = SPACES[sort];
  const name = scope.inGraph(space, written);
  const { catalog } = binder.names;
  const named =
    sort === 'vertex' ? catalog.keyColumns.filter((key) => scope.key(key.name) === scope.key(name.text)) : [];
  const isOnlyKey = named.length > 0 && binder.names.meanings(space, name).length === 0;
  const columns = isOnlyKey ? [] : binder.ids(space, name);
  const infos = columns.map((column) => catalog[space][column]);
  // A key is read only where no value is stored. With none to read, a kernel can test the property.
  const isAlwaysStored = infos.length === 1 && !infos[0].multiple && infos[0].count === catalog.vertexCount;
  const keyColumns = isAlwaysStored ? [] : named;
  const type = commonType([
    ...infos.map(({ kind, whole }): Type =>
      kind === 'text' ? TEXT : kind === 'number' ? { kind, whole } : { kind },
    ),
    ...keyColumns.map(({ numeric }) => (numeric ? INTEGER : TEXT)),
  ]);
  const multiple = infos.some((info) => info.multiple);
  const asList = multiple && isCypherLike && keyColumns.length === 0;
  const ids = { vertex: [], edge: [], [sort]: columns };
  const stored: Expression = {
    kind: 'property',
    of: owner.expression,
    name: name.text,
    columns: ids,
    asList,
  };
  const keyed = [...new Set(keyColumns.map((key) => key.name))].map((key) =>
    call('keyProperty', owner.expression, constant(key)),
  );
  const args = isOnlyKey ? keyed : [stored, ...keyed];
  const several = multiple || infos.length > 1;
  return {
    expression: args.length > 1 ? { kind: 'coalesce', args } : args[0],
    type: asList
      ? listOf(type)
      : isCypherLike
        ? { ...type, kind: several ? 'any' : type.kind }
        : { ...type, several },
    source: { kind: 'property', owner, name, columns, keyColumns },
  };
}
