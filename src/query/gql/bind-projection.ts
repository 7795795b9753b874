// SELECT, RETURN and WITH: groups, columns, order and limit.
import { call, selectFrom } from '../nodes.ts';
import type { Aggregate, Column, Expression, GroupKey, Ordering, Pattern, Select } from '../tree.ts';
import { bindAggregate, hasAggregate } from './bind-aggregate.ts';
import { Scope } from './scope.ts';
import { namesRead, type ExpressionSyntax, type ItemSyntax, type ProjectionSyntax } from './syntax.ts';
import { heldIn, isElementType, sortOf, literalOf, type Typed } from './typed.ts';

/** The rows between two clauses. */
export interface Rows {
  pattern: Pattern;
  scope: Scope;
  /** What stays in scope whatever is projected: the variables of the query around this one. */
  outer: Scope | null;
  /** The order that an earlier clause gave them. The tree has none, so it is applied where it matters. */
  order: Ordering[];
}

/** A query's result. `values[i]` is that of `select.columns[i]`, before it is named. */
export interface Table {
  select: Select;
  values: Typed[];
  /** By which the columns are read. Theirs in `select` are the headings. */
  names: string[];
}

export const isPlain = ({ grouping, distinct, offset, limit }: Select): boolean =>
  !grouping && !distinct && offset === 0 && limit === Infinity;

/** Whether it costs no more to work out again than to read. */
export function isCheap({ expression, source, written }: Typed): boolean {
  const isAtom = ({ kind }: Expression): boolean => kind === 'variable' || kind === 'constant';
  return (
    isAtom(expression) || written !== undefined || (source !== undefined && isAtom(source.owner.expression))
  );
}

function itemsOf({ scope, outer }: Rows, { star, items, offset }: ProjectionSyntax): ItemSyntax[] {
  const isShown = (name: string): boolean =>
    !name.includes('\0') && !items.some(({ alias }) => alias !== null && scope.key(alias) === name);
  const all = star ? scope.names(outer).filter(isShown) : [];
  return [
    ...all.map((name): ItemSyntax => ({
      expression: { kind: 'variable', name, offset },
      alias: null,
      text: name,
    })),
    ...items,
  ];
}

function nameOf(scope: Scope, { alias, expression, text }: ItemSyntax): string {
  if (alias !== null || expression.kind === 'variable') return alias ?? (expression as { name: string }).name;
  return expression.kind === 'property' && !scope.isCypherLike ? expression.name.text : text;
}

export function bindProjection(rows: Rows, syntax: ProjectionSyntax): Table {
  const { scope: input, pattern } = rows;
  const { binder } = input;
  const { distinct, groupBy, having } = syntax;
  const written = itemsOf(rows, syntax);
  const expressions = [...written, ...(input.isCypherLike ? [] : syntax.order)].map(
    ({ expression }) => expression,
  );
  const isGrouped =
    Array.isArray(groupBy) || having !== null || expressions.some((one) => hasAggregate(input, one));
  // `*` leaves out what cannot be read, unless the rows are told apart by it.
  const isHidden = (item: ItemSyntax): boolean =>
    !syntax.items.includes(item) && 'problem' in (input.find(item.text) ?? {});
  const items = isGrouped || distinct ? written : written.filter((item) => !isHidden(item));
  const { scope, grouping } = isGrouped ? bindGroups(rows, syntax, items) : { scope: input, grouping: null };

  const { counts } = input.context;
  const sizes: number[] = [];
  const values = items.map(({ expression }) => {
    const before = counts.terms;
    const value = scope.value(expression);
    sizes.push(counts.terms - before);
    return value;
  });
  const names = items.map((item) => nameOf(input, item));
  const columns = values.map(({ expression, type }, i): Column => {
    const name = items[i].alias ?? items[i].text;
    return { name, variable: binder.variable(sortOf(type), name), expression };
  });
  const withAliases = (valueAt: (i: number) => Typed, base: Scope): Scope => {
    const named = base.child();
    items.forEach(({ alias }, i) => {
      const meaning = base.find(names[i]);
      if (alias !== null || !meaning || 'problem' in meaning) named.define(names[i], valueAt(i));
    });
    return named;
  };
  if (grouping && having) {
    // HAVING comes before the columns, so an alias stands for a copy of its expression.
    const sizeOf = new Map(names.map((name, i) => [input.key(name), sizes[i]]));
    for (const name of namesRead(having)) input.countTerms(having.offset, sizeOf.get(input.key(name)) ?? 0);
    const named = withAliases((i) => values[i], scope);
    grouping.having = named.condition(having);
  }
  const output = (i: number): Typed =>
    isCheap(values[i]) && !distinct ? values[i] : heldIn(columns[i].variable, values[i]);
  const ordering =
    syntax.order.length === 0
      ? scope
      : withAliases(output, distinct ? onlySelected(rows, scope, items, output) : scope);
  const order = syntax.order.map(({ expression, ...way }): Ordering => {
    const position = positionOf(input, expression, items);
    return {
      expression: (position === null ? ordering.value(expression) : output(position)).expression,
      ...way,
    };
  });
  const select = selectFrom(pattern, {
    grouping,
    columns,
    order: order.length > 0 || grouping || distinct ? order : rows.order,
    distinct,
    offset: bindCount(input, syntax.skip) ?? 0,
    limit: bindCount(input, syntax.limit) ?? Infinity,
  });
  return { select, values, names };
}

/** A scope in which the input's variables are refused, unless they are defined again. */
function hiding({ scope, outer }: Rows, why: string, suggestion: string): Scope {
  const hidden = new Scope(scope.context, outer);
  for (const name of scope.names(outer))
    hidden.define(name, { problem: `${name.replace('\0', '.')} ${why}`, suggestion });
  return hidden;
}

function onlySelected(rows: Rows, from: Scope, items: ItemSyntax[], output: (i: number) => Typed): Scope {
  const scope = hiding(
    rows,
    'is not selected, so it cannot order DISTINCT rows',
    'Order by a column that is selected.',
  );
  scope.known = new Map(items.map(({ expression }, i) => [from.spelling(expression), output(i)]));
  items.forEach(
    ({ expression }, i) => expression.kind === 'variable' && scope.define(expression.name, output(i)),
  );
  return scope;
}

/** SQL's `ORDER BY 2`. */
function positionOf(scope: Scope, node: ExpressionSyntax, items: ItemSyntax[]): number | null {
  if (scope.isCypherLike || node.kind !== 'literal' || typeof node.value !== 'number') return null;
  if (Number.isInteger(node.value) && node.value >= 1 && node.value <= items.length) return node.value - 1;
  throw scope.mistake(
    node.offset,
    `There is no column ${node.value}`,
    `Write a number from 1 to ${items.length}.`,
  );
}

function bindCount(scope: Scope, node: ExpressionSyntax | null): number | null {
  if (!node) return null;
  const value = literalOf(scope.value(node));
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0) return value;
  if (value === undefined)
    throw scope.unsupported(
      node.offset,
      'A limit or offset that is no constant is not supported',
      'Write a number or a $parameter.',
    );
  const code = node.kind === 'parameter' ? 'BAD_ARGUMENT' : 'QUERY_SYNTAX';
  throw scope.binder.error(
    code,
    node.offset,
    'A limit or offset must be a whole number, 0 or more',
    'Write LIMIT 10.',
  );
}

/** The keys, of which each may be written as an item's alias or position. */
function keysOf(scope: Scope, { groupBy }: ProjectionSyntax, items: ItemSyntax[]): ItemSyntax[] {
  const plain = items.filter(({ expression }) => !hasAggregate(scope, expression));
  if (groupBy === 'implicit') return plain.map((item) => ({ ...item, alias: null }));
  return (groupBy ?? []).map((key) => {
    const { expression } = key;
    const position = positionOf(scope, expression, items);
    const name =
      expression.kind === 'variable'
        ? expression.name
        : expression.kind === 'literal' && expression.mayBeName
          ? String(expression.value)
          : null;
    const isInput = name === null || (scope.dialect === 'SQL_PGQ' && scope.find(name));
    const aliased = isInput
      ? undefined
      : plain.find(({ alias }) => alias !== null && scope.key(alias) === scope.key(name));
    return { ...(position === null ? (aliased ?? key) : items[position]), alias: key.alias };
  });
}

function bindGroups(
  rows: Rows,
  syntax: ProjectionSyntax,
  items: ItemSyntax[],
): { scope: Scope; grouping: NonNullable<Select['grouping']> } {
  const input = rows.scope;
  const advice = input.isCypherLike ? 'Give it an item of its own.' : 'Remove this, or GROUP BY it.';
  const scope = hiding(rows, 'is neither aggregated nor a key of its groups', advice);
  const known = new Map<number, Typed>();
  const keys: GroupKey[] = [];
  const aggregates: Aggregate[] = [];
  for (const { expression: written, alias, text } of keysOf(input, syntax, items)) {
    const given = input.value(written);
    // To group by a key is to group by its vertex.
    const isId =
      given.source?.kind === 'id' && isElementType(given.source.owner.type) && written.kind === 'call';
    const [node, value] = isId && given.source ? [written.args[0], given.source.owner] : [written, given];
    const spelling = input.spelling(node);
    let key = known.get(spelling);
    if (!key) {
      const variable = input.binder.variable(sortOf(value.type), alias ?? text);
      const owner = value.source?.kind === 'types' && value.type.kind !== 'list' ? value.source.owner : null;
      const expression = owner ? call('types', owner.expression) : value.expression;
      keys.push({ variable, expression, spread: owner !== null || (value.type.several ?? false) });
      key = heldIn(variable, { ...value, type: { ...value.type, several: false } });
      known.set(spelling, key);
    }
    for (const name of input.names(rows.outer)) if (input.find(name) === value) scope.define(name, key);
    if (node.kind === 'variable') scope.define(node.name, key);
    scope.known = known;
    if (alias !== null) scope.define(alias, scope.value(written));
  }
  const bound = new Map<number, Typed>();
  scope.aggregate = (node) => {
    const spelling = input.spelling(node);
    const value = bound.get(spelling) ?? bindAggregate(input, node, rows.order, aggregates);
    bound.set(spelling, value);
    return value;
  };
  return { scope, grouping: { keys, aggregates, having: null } };
}
