// The tree as text, for people.
import type { Catalog } from '../graph/catalog.ts';
import { isStructure, type Value } from '../values/value.ts';
import type { Limit, Range } from './ranges.ts';
import type { Clause, Condition, Expression, Path, Pattern, Select, Variable, VariableInfo } from './tree.ts';

const QUANTIFIERS: Record<string, string> = { '0,1': '?', '0,': '*', '1,': '+' };
const MAX_LISTED = 6;

export function printLabel(name: string): string {
  if (/^[\p{L}\p{N}_]+$/u.test(name)) return name;
  return /^[a-z][\w+.-]*:[^\s<>]*$/i.test(name) ? `<${name}>` : `\`${name.replaceAll('`', '``')}\``;
}

/** The first few items, and how many more there are. */
export function listed<T>(items: T[], print: (item: T) => string, separator = ', '): string {
  const more = items.length > MAX_LISTED ? [`… ${items.length - MAX_LISTED} more`] : [];
  return [...items.slice(0, MAX_LISTED).map(print), ...more].join(separator);
}

export function printQuantifier(min: number, max: number): string {
  const range = `${min},${max === Infinity ? '' : max}`;
  return QUANTIFIERS[range] ?? `{${min === max ? min : range}}`;
}

function printValue(value: Value): string {
  if (typeof value === 'string') return `'${value.replaceAll("'", "''")}'`;
  if (value instanceof Date) return `TIMESTAMP '${value.toISOString()}'`;
  if (Array.isArray(value)) return `[${listed(value, printValue)}]`;
  if (!isStructure(value)) return String(value);
  return value.kind === 'iri'
    ? `<${value.value}>`
    : 'value' in value
      ? JSON.stringify(value.value)
      : value.kind;
}

export class Printer {
  readonly #catalog: Catalog;
  readonly #variables: VariableInfo[];

  constructor(catalog: Catalog, variables: VariableInfo[]) {
    this.#catalog = catalog;
    this.#variables = variables;
  }

  variable(variable: Variable): string {
    const info = this.#variables[variable] as VariableInfo | undefined;
    return info?.name || `_${info?.sort === 'edge' ? 'e' : ''}${variable}`;
  }

  /** In the bare syntax. Conditions, which that syntax lacks, stand in square brackets. */
  path(path: Path): string {
    const wrapped = (part: Path, ...loose: Path['kind'][]): string =>
      loose.includes(part.kind) ? `(${this.path(part)})` : this.path(part);
    switch (path.kind) {
      case 'edge': {
        const names = listed(path.labels, (label) => printLabel(this.#catalog.labels[label].name), '|');
        const labels = path.labels.length === 1 ? names : `(${names || 'no label'})`;
        return `${path.backward ? '^' : ''}${labels}${path.filter ? `[${this.condition(path.filter, '', 'edge')}]` : ''}`;
      }
      case 'test':
        return `[${this.condition(path.filter, '', 'vertex')}]`;
      case 'sequence':
        return path.parts.map((part) => wrapped(part, 'choice')).join('/') || '()';
      case 'choice':
        return path.parts
          .map((part) => wrapped(part))
          .sort()
          .join('|');
      case 'repeat':
        return wrapped(path.path, 'choice', 'sequence', 'repeat') + printQuantifier(path.min, path.max);
    }
  }

  /** `subject` is the name of what it tests, or empty. */
  condition(condition: Condition, subject: string, sort: VariableInfo['sort']): string {
    const { types, typeSets, vertexProperties, edgeProperties } = this.#catalog;
    const of = (word: string): string => (subject ? `${word}(${subject})` : word);
    switch (condition.kind) {
      case 'all':
      case 'any': {
        const parts = condition.parts.map((part) =>
          part.kind === 'any' && part.parts.length > 1
            ? `(${this.condition(part, subject, sort)})`
            : this.condition(part, subject, sort),
        );
        return (
          parts.join(condition.kind === 'all' ? ' AND ' : ' OR ') ||
          String(condition.kind === 'all').toUpperCase()
        );
      }
      case 'types': {
        const passing = new Set(condition.sets);
        const failing = new Set(typeSets.flatMap((set, id) => (passing.has(id) ? [] : set)));
        const enough = new Set(
          condition.sets.flatMap((id) => typeSets[id]).filter((type) => !failing.has(type)),
        );
        const rest = condition.sets.filter((id) => !typeSets[id].some((type) => enough.has(type)));
        const names = [...[...enough].map((type) => [type]), ...rest.map((id) => typeSets[id])];
        return `${of('type')} is ${listed(names, (set) => set.map((type) => printLabel(types[type].name)).join('&') || 'none', '|') || 'one that no vertex has'}`;
      }
      case 'keys': {
        const { keys, negated } = condition;
        return keys.length === 1
          ? `${of('id')} ${negated ? '<>' : '='} ${printValue(keys[0])}`
          : `${of('id')} ${negated ? 'NOT ' : ''}IN (${listed(keys, printValue)})`;
      }
      case 'region':
        return `${subject || 'it'} is in the region`;
      case 'loop':
      case 'twinned':
        return `${subject && `${subject} is `}${condition.negated ? 'not ' : ''}${condition.kind === 'loop' ? 'a loop' : 'undirected'}`;
      case 'holds':
        return this.expression(condition.expression);
      default: {
        const { name, kind } = (sort === 'edge' ? edgeProperties : vertexProperties)[condition.column];
        const property = `${subject && `${subject}.`}${printLabel(name)}`;
        const value = ({ value: scalar }: NonNullable<Limit>): string =>
          printValue(kind === 'date' ? new Date(scalar) : kind === 'boolean' ? scalar === 1 : scalar);
        const range = ({ low, high }: Range): string => {
          if (low && high && low.value === high.value) return `${property} = ${value(low)}`;
          const ends = [
            low && `${property} ${low.after ? '>' : '>='} ${value(low)}`,
            high && `${property} ${high.after ? '<=' : '<'} ${value(high)}`,
          ];
          return ends.filter(Boolean).join(' AND ') || `${property} IS NOT NULL`;
        };
        const text = listed(condition.ranges, range, ' OR ') || 'FALSE';
        return condition.kind === 'absent'
          ? `NOT (${text})`
          : condition.ranges.length > 1
            ? `(${text})`
            : text;
      }
    }
  }

  test(variable: Variable, condition: Condition): string {
    return this.condition(condition, this.variable(variable), this.#variables[variable].sort);
  }

  expression(expression: Expression): string {
    const isInfix = (part: Expression): boolean =>
      ['and', 'or', 'same', 'test'].includes(part.kind) || (part.kind === 'call' && /\W$/.test(part.name));
    const args =
      'args' in expression
        ? expression.args.map((arg) => (isInfix(arg) ? `(${this.expression(arg)})` : this.expression(arg)))
        : [];
    switch (expression.kind) {
      case 'constant':
        return printValue(expression.value);
      case 'variable':
        return this.variable(expression.variable);
      case 'property':
        return `${this.expression(expression.of)}.${printLabel(expression.name)}`;
      case 'test':
        return this.test(expression.variable, expression.condition);
      case 'same':
        return args.join(' = ');
      case 'and':
      case 'or':
        return args.join(` ${expression.kind.toUpperCase()} `);
      case 'not':
        return `NOT ${args[0]}`;
      case 'isNull':
        return `${args[0]} IS NULL`;
      case 'case':
        return `CASE ${args.map((arg, i) => `${i + 1 === args.length ? 'ELSE' : i % 2 === 0 ? 'WHEN' : 'THEN'} ${arg}`).join(' ')} END`;
      case 'each':
        return `[${this.variable(expression.item)} IN ${this.expression(expression.of)} | ${this.expression(expression.body)}]`;
      case 'exists':
        return `EXISTS { ${this.pattern(expression.pattern)} }`;
      case 'scalar':
        return `(${this.select(expression.select)})`;
      default: {
        const name = expression.kind === 'call' ? expression.name.replace(/^\w+\.|\.$/, '') : 'coalesce';
        return /^\W+$/.test(name) && args.length === 2
          ? args.join(` ${name} `)
          : `${name}(${args.join(', ')})`;
      }
    }
  }

  link(from: Variable, path: string, to: Variable): string {
    return `(${this.variable(from)})-/${path}/->(${this.variable(to)})`;
  }

  pattern(pattern: Pattern): string {
    return pattern.map((clause) => this.#clause(clause)).join(', ');
  }

  select({ pattern, grouping, columns, distinct, offset, limit }: Select): string {
    const what = grouping
      ? grouping.aggregates.map(
          ({ name, args, distinct: once }) =>
            `${name}(${once ? 'DISTINCT ' : ''}${args.map((arg) => this.expression(arg)).join(', ') || '*'})`,
        )
      : columns.map(({ expression }) => this.expression(expression));
    const keys = grouping?.keys.map(({ expression }) => this.expression(expression)).join(', ');
    const rest = [
      keys && `GROUP BY ${keys}`,
      offset > 0 && `OFFSET ${offset}`,
      limit < Infinity && `LIMIT ${limit}`,
    ];
    return [
      `SELECT ${distinct ? 'DISTINCT ' : ''}${what.join(', ') || '*'} FROM ${this.pattern(pattern)}`,
      ...rest.filter(Boolean),
    ].join(' ');
  }

  #clause(clause: Clause): string {
    switch (clause.kind) {
      case 'vertex':
        return `(${this.variable(clause.variable)})`;
      case 'atom':
        return this.link(clause.from, this.path(clause.path), clause.to);
      case 'walks':
        return `each ${clause.mode} ${this.link(clause.from, `(${this.path(clause.step)})${printQuantifier(clause.min, clause.max)}`, clause.to)}`;
      case 'filter':
        return this.expression(clause.expression);
      case 'different':
        return `ALL_DIFFERENT(${clause.variables.map((variable) => this.variable(variable)).join(', ')})`;
      case 'bind':
        return `${this.expression(clause.expression)} AS ${this.variable(clause.variable)}`;
      case 'unwind':
        return `${this.variable(clause.variable)} IN ${this.expression(clause.expression)}`;
      case 'values':
        return `VALUES for ${clause.variables.map((variable) => this.variable(variable)).join(' and ')}`;
      case 'optional':
        return `OPTIONAL { ${this.pattern(clause.pattern)} }`;
      case 'union':
        return clause.branches.map((branch) => `{ ${this.pattern(branch)} }`).join(' UNION ');
      case 'subquery':
        return `{ ${this.select(clause.select)} }`;
    }
  }
}
