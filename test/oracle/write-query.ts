// Writes a query as text, choosing at random among the spellings that mean the same.
import type { Chain, Path, Query, Test } from './count.ts';
import type { Dice } from './dice.ts';
import type { Value } from './plain-graph.ts';
import type { Syntax } from './random-query.ts';

interface Written {
  text: string;
  params: Record<string, unknown>;
}

const SIGNS: Record<string, string> = { '0,1': '?', '0,Infinity': '*', '1,Infinity': '+' };
const MIRRORS = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

export function writeQuery(dice: Dice, query: Query, syntax: Syntax): Written {
  if (syntax === 'PGQL') return writePgql(dice, query);
  if (syntax === 'SPARQL') return writeSparql(dice, query);
  const name = (label: string) => dice.pick([label, label, `\`${label}\``, `<${label}>`]);
  return { text: writePath(query.hops[0], name), params: {} };
}

/** `tightness` is how tightly the place binds: 0 takes anything, and 4 only a label or brackets. */
function writePath(
  path: Path,
  name: (label: string) => string,
  macro?: (path: Path) => string,
  tightness = 0,
): string {
  const inner = (part: Path, level: number) => writePath(part, name, macro, level);
  const at = (level: number, text: string) => (level < tightness ? `(${text})` : text);
  switch (path.op) {
    case 'label':
      return name(path.label);
    case 'except':
      return `!(${path.labels.map(name).join('|')})`;
    case 'either':
      return at(0, path.paths.map((part) => inner(part, 0)).join('|'));
    case 'sequence':
      return at(1, path.paths.map((part) => inner(part, 1)).join('/'));
    case 'inverse':
      return at(2, `^${inner(path.path, 3)}`);
    case 'repeat': {
      const { min, max } = path;
      const range = min === max ? `{${min}}` : `{${min},${max === Infinity ? '' : max}}`;
      return at(3, inner(path.path, 4) + (SIGNS[`${min},${max}`] ?? range));
    }
    default:
      return macro!(path);
  }
}

function writePgql(dice: Dice, query: Query): Written {
  const params: Written['params'] = {};
  const macros: string[] = [];
  const parameter = (value: unknown) => {
    const name = `k${Object.keys(params).length}`;
    params[name] = value;
    return `$${name}`;
  };
  const constant = (value: Value) => {
    if (dice.chance(0.2)) return parameter(value);
    if (value instanceof Date) return `DATE '${value.toISOString().slice(0, 10)}'`;
    return typeof value === 'string' ? `'${value.replaceAll("'", "''")}'` : String(value);
  };
  const condition = (test: Test, variable: string, not = ''): string => {
    if ('tests' in test)
      return `(${test.tests.map((part) => condition(part, variable)).join(` ${test.op} `)})`;
    if (test.op === 'not') {
      const isInfix = ['in', 'between', 'null'].includes(test.test.op) && dice.chance(0.5);
      return isInfix ? condition(test.test, variable, 'NOT ') : `NOT ${condition(test.test, variable)}`;
    }
    const subject = test.property === null ? `id(${variable})` : `${variable}.${test.property}`;
    if (test.op === 'null') return `${subject} IS ${not}NULL`;
    if (test.op === 'between')
      return `${subject} ${not}BETWEEN ${constant(test.low)} AND ${constant(test.high)}`;
    if (test.op === 'in')
      return `${subject} ${not}IN ${dice.chance(0.3) ? parameter(test.values) : `(${test.values.map(constant)})`}`;
    return dice.chance(0.2)
      ? `${constant(test.value)} ${MIRRORS[test.op]} ${subject}`
      : `${subject} ${test.op} ${constant(test.value)}`;
  };
  const macro = (path: Path) => {
    const body = match(path.op === 'macro' ? path.chain : { places: [{}, {}], hops: [path] }, false);
    return `:m${macros.push(`PATH m${macros.length + 1} AS ${body} `)}`;
  };
  /** What stands between an arrow's square brackets, if the path can. */
  const bracketed = (path: Path, edge: string, conditions: string[]): string | undefined => {
    if (path.op === 'label') return `:${path.label}`;
    if (path.op === 'except' && path.labels.length === 0) return '';
    if (path.op === 'repeat' && path.min === 0 && path.max === 1 && path.path.op === 'label')
      return `:${path.path.label}?`;
    if (path.op !== 'filtered') return undefined;
    conditions.push(condition(path.where, edge));
    return `${edge}:${path.labels.join('|')}`;
  };
  const arrow = (hop: Path, edge: string, conditions: string[], turned: boolean) => {
    const [first, second] = hop.op === 'either' && hop.paths.length === 2 ? hop.paths : [];
    const isUndirected = second?.op === 'inverse' && second.path === first;
    const path = isUndirected ? first : hop.op === 'inverse' ? hop.path : hop;
    const inside = bracketed(path, edge, conditions);
    const line =
      inside === undefined ? `-/${writePath(path, (label) => `:${label}`, macro)}/-` : `-[${inside}]-`;
    return isUndirected ? line : (hop.op === 'inverse') !== turned ? `<${line}` : `${line}>`;
  };
  const match = ({ places, hops }: Chain, closed: boolean) => {
    const conditions = places.flatMap(({ where }, i) => (where ? [condition(where, `x${i}`)] : []));
    const vertex = (i: number) =>
      `(x${closed && i === hops.length ? 0 : i}${places[i].types ? `:${places[i].types.join('|')}` : ''})`;
    const link = (i: number, turned = false) => arrow(hops[i], `e${i}`, conditions, turned);
    let pattern = vertex(0);
    if (hops.length > 0 && dice.chance(0.3)) {
      const others = dice.some(hops.length - 1, Infinity, [...hops.keys()].slice(1));
      pattern += link(0) + vertex(1);
      for (const i of others) {
        pattern += `, ${dice.chance(0.5) ? vertex(i) + link(i) + vertex(i + 1) : vertex(i + 1) + link(i, true) + vertex(i)}`;
      }
    } else pattern += hops.map((_, i) => link(i) + vertex(i + 1)).join('');
    return conditions.length > 0 ? `${pattern} WHERE ${conditions.join(' AND ')}` : pattern;
  };

  const { distinct, groupBy } = query;
  const body = match(query, query.closed ?? false);
  const counted = distinct ? `DISTINCT ${distinct.map((i) => `x${i}`).join(', ')}` : dice.pick(['*', 'x0']);
  const [variable, by] = [`x${groupBy?.place}`, groupBy?.by];
  const key =
    typeof by === 'object' ? `${variable}.${by.property}` : `${by === 'key' ? 'id' : 'type'}(${variable})`;
  const select = `SELECT ${by && dice.chance(0.5) ? `${key}, ` : ''}COUNT(${counted})`;
  const text = `${macros.join('')}${select} ${dice.pick(['MATCH', 'FROM MATCH'])} ${body}`;
  return { text: by ? `${text} GROUP BY ${key}` : text, params };
}

function writeSparql(dice: Dice, { places, hops, closed, distinct, groupBy }: Query): Written {
  const params: Written['params'] = {};
  const clauses: string[] = [];
  const name = (label: string) => dice.pick([`:${label}`, `<${label}>`]);
  const constant = (value: Value, isKey: boolean) => {
    if (dice.chance(0.15)) {
      const parameter = `k${Object.keys(params).length}`;
      params[parameter] = value;
      return `$${parameter}`;
    }
    if (isKey) return name(String(value));
    return value instanceof Date ? `"${value.toISOString().slice(0, 10)}"^^xsd:date` : JSON.stringify(value);
  };
  const bound = new Set<string>();
  const read = (variable: string, property: string | null) => {
    if (property === null) return variable;
    if (!bound.has(variable + property)) clauses.push(`${variable} :${property} ${variable}${property} .`);
    bound.add(variable + property);
    return variable + property;
  };
  /** Nothing for a test that only asks for a value, since binding it does that. */
  const condition = (test: Test, variable: string): string[] => {
    if ('tests' in test) {
      const parts = test.tests.flatMap((part) => condition(part, variable));
      return parts.length > 0 ? [`(${parts.join(test.op === 'and' ? ' && ' : ' || ')})`] : [];
    }
    if (test.op === 'not') return condition(test.test, variable).map((inner) => `(!${inner})`);
    const subject = read(variable, test.property);
    const write = (value: Value) => constant(value, test.property === null);
    if (test.op === 'null') return [];
    if (test.op === 'between')
      return [`(${subject} >= ${write(test.low)} && ${write(test.high)} >= ${subject})`];
    if (test.op === 'in') return [`(${subject} IN (${test.values.map(write).join(', ')}))`];
    return [`(${subject} ${test.op === '<>' ? '!=' : test.op} ${write(test.value)})`];
  };

  const terms = places.map(({ types, where }, i) => {
    const isNamed = distinct?.includes(i) || groupBy?.place === i;
    const isFixed = i === 0 && !isNamed && where?.op === '=' && where.property === null;
    const term = isFixed ? constant(where.value, true) : `?x${i}`;
    if (types) clauses.push(`${term} a ${name(types[0])} .`);
    if (where?.op === 'in' && where.property === null && dice.chance(0.5)) {
      clauses.push(`VALUES ${term} { ${[...new Set(where.values)].map((key) => `:${key}`).join(' ')} }`);
    } else if (where && !isFixed) clauses.push(...condition(where, term).map((text) => `FILTER ${text}`));
    return term;
  });
  if (closed) terms[hops.length] = terms[0];
  const triples = hops.map((hop, i) => `${terms[i]} ${writePath(hop, name)} ${terms[i + 1]} .`);
  const key =
    groupBy && read(terms[groupBy.place], typeof groupBy.by === 'object' ? groupBy.by.property : null);
  const count = `(COUNT(${distinct ? `DISTINCT ${terms[distinct[0]]}` : '*'}) AS ?n)`;
  const text = `SELECT ${key ?? ''} ${count} WHERE { ${[...triples, ...clauses].join(' ')} }`;
  return { text: key ? `${text} GROUP BY ${key}` : text, params };
}
