// PGQL: `[PATH name AS pattern [WHERE …]]… SELECT COUNT(…) [FROM] MATCH pattern, … [WHERE …] [GROUP BY …]`.
import { chainOf, unknownVariable, type Link, type Pattern, type Selection } from './chain.ts';
import { edge, parseLabel, parsePath, parseQuantifier, type Macros } from './parse-path.ts';
import { parseSubject, parseWhere } from './parse-where.ts';
import { choice, inverse, sequence } from './path.ts';
import { Scanner } from './scanner.ts';
import { checkSteps } from './size.ts';
import { hasType, type PathSyntax, type QuerySyntax, type Subject } from './syntax.ts';

interface Select {
  counted: Subject[];
  isDistinct: boolean;
  /** What else is selected, by its alias. */
  others: [alias: string | undefined, subject: Subject][];
}

export function parsePgql(text: string): QuerySyntax {
  const scanner = new Scanner(text);
  const macros = new Map<string, PathSyntax>();
  while (scanner.keyword('PATH')) macros.set(...parseMacro(scanner, macros));

  const select = parseSelect(scanner);
  if (scanner.keyword('FROM') && !scanner.sees(/MATCH\b/iy)) scanner.name('MATCH');
  scanner.expectKeyword('MATCH', 'Write SELECT COUNT(*) MATCH (x)-[:label]->(y).');
  const pattern = parseMatch(scanner, macros);
  const group = parseGroup(scanner, select);
  if (scanner.sees(/(ORDER|LIMIT|OFFSET|HAVING)\b/iy)) {
    const suggestion = 'Groups come largest first; ask for groups(first: n) to have fewer.';
    throw scanner.unsupported('ORDER BY, LIMIT and HAVING are not supported', suggestion);
  }
  scanner.take(';');
  if (!scanner.done) throw scanner.expected('WHERE, GROUP BY or the end of the query');

  const selection: Selection = { distinct: select.isDistinct ? select.counted : [], group };
  for (const { variable, offset } of select.counted) {
    const isKnown = pattern.vertices.has(variable) || pattern.links.some((link) => link.edge === variable);
    if (!isKnown) throw unknownVariable(text, pattern, variable, offset);
  }
  return chainOf(text, pattern, selection);
}

function parseMacro(scanner: Scanner, macros: Macros): [string, PathSyntax] {
  const { text: name, offset } = scanner.name('a name for the macro');
  scanner.expectKeyword('AS');
  const { parts, cyclic } = chainOf(scanner.text, parseMatch(scanner, macros), { distinct: [], group: null });
  if (cyclic)
    throw scanner.unsupported(
      'A macro that ends where it starts is not supported',
      'Close the chain in MATCH instead.',
      offset,
    );
  checkSteps(scanner.text, parts);
  return [name, sequence(parts)];
}

function parseSelect(scanner: Scanner): Select {
  const { offset } = scanner;
  scanner.expectKeyword('SELECT');
  const onlyCounts = (at: number): Error =>
    scanner.unsupported('Only one COUNT can be selected', 'Write SELECT COUNT(*), or COUNT(DISTINCT x).', at);
  const alias = (): string | undefined => (scanner.keyword('AS') ? scanner.name('a name').text : undefined);
  const others: Select['others'] = [];
  let count: Omit<Select, 'others'> | undefined;
  do {
    if (scanner.sees(/\*|DISTINCT\b|(SUM|AVG|MIN|MAX)\s*\(/iy) || (count && scanner.sees(/COUNT\s*\(/iy))) {
      throw onlyCounts(scanner.offset);
    }
    if (scanner.match(/COUNT\s*\(/iy)) {
      count = parseCount(scanner);
      alias();
    } else {
      const subject = parseSubject(scanner);
      others.push([alias(), subject]);
    }
  } while (scanner.take(','));
  if (!count) throw onlyCounts(offset);
  return { ...count, others };
}

function parseCount(scanner: Scanner): Omit<Select, 'others'> {
  const isDistinct = scanner.keyword('DISTINCT');
  const all = !isDistinct && scanner.take('*');
  const counted = all
    ? []
    : scanner.list(
        () => parseSubject(scanner),
        () => isDistinct && scanner.take(','),
      );
  const value = counted.find(({ attribute }) => attribute.kind !== 'key');
  if (value) {
    const suggestion = `Count the vertex, as in COUNT(DISTINCT ${value.variable}), or GROUP BY the value.`;
    throw scanner.unsupported('Counting the values of a property is not supported', suggestion, value.offset);
  }
  scanner.expect(')');
  return { counted, isDistinct };
}

function parseGroup(scanner: Scanner, { others }: Select): Subject | null {
  let group: Subject | null = null;
  if (scanner.keyword('GROUP')) {
    scanner.expectKeyword('BY');
    const written = parseSubject(scanner);
    const aliased = written.attribute.kind === 'key' && others.find(([alias]) => alias === written.variable);
    group = aliased ? aliased[1] : written;
    if (scanner.keyword('AS')) scanner.name('a name');
    if (scanner.sees(','))
      throw scanner.unsupported('GROUP BY supports one key', 'Filter on the others in WHERE.');
  }
  const spelling = ({ variable, attribute }: Subject): string =>
    `${variable} ${attribute.kind === 'property' ? `.${attribute.name.text}` : attribute.kind}`;
  const stray = others.find(([, subject]) => !group || spelling(subject) !== spelling(group));
  if (!stray) return group;
  const suggestion = 'Remove this, or GROUP BY it.';
  throw scanner.unsupported(
    'Only the count and the key of its groups can be selected',
    suggestion,
    stray[1].offset,
  );
}

function parseMatch(scanner: Scanner, macros: Macros): Pattern {
  const pattern: Pattern = { vertices: new Map(), links: [], conditions: [] };
  do {
    scanner.keyword('MATCH');
    let from = parseVertex(scanner, pattern);
    while (scanner.sees(/[-<]/y)) {
      const arrow = parseArrow(scanner, macros);
      const to = parseVertex(scanner, pattern);
      pattern.links.push({ ...arrow, from, to });
      from = to;
    }
  } while (scanner.take(','));
  for (const link of pattern.links) {
    const { edge: name, offset } = link;
    if (name && (pattern.vertices.has(name) || pattern.links.find((one) => one.edge === name) !== link)) {
      throw scanner.unsupported(
        `The edge variable ${name} is used twice`,
        'Give each edge its own name.',
        offset,
      );
    }
  }
  if (scanner.keyword('WHERE')) pattern.conditions.push(parseWhere(scanner));
  return pattern;
}

function parseVertex(scanner: Scanner, pattern: Pattern): string {
  const { offset } = scanner;
  if (scanner.sees(/(ANY|ALL|SHORTEST|CHEAPEST|TOP)\b/iy)) {
    throw scanner.unsupported(
      'Path-finding goals are not supported',
      'For reachability write (x)-/:label+/->(y).',
    );
  }
  scanner.expect('(', 'Write a vertex as (), (x) or (x:Type).');
  const variable = scanner.word() ?? ` unnamed${pattern.vertices.size}`;
  if (!pattern.vertices.has(variable)) pattern.vertices.set(variable, offset);
  while (scanner.take(':') || scanner.keyword('IS')) {
    const types = scanner.list(
      () => scanner.name('a type').text,
      () => scanner.take('|'),
    );
    pattern.conditions.push(hasType(variable, types, offset));
  }
  scanner.expect(')', scanner.sees('{') ? 'Put conditions in WHERE, as in WHERE x.age = 30.' : undefined);
  return variable;
}

function parseArrow(scanner: Scanner, macros: Macros): Omit<Link, 'from' | 'to'> {
  const { offset } = scanner;
  const left = scanner.take('<');
  scanner.expect('-');
  let inside: Pick<Link, 'path' | 'edge'> = { path: edge([], true, false) };
  if (scanner.take('[')) {
    inside = parseEdge(scanner, macros);
    scanner.expect(']');
    scanner.expect('-');
  } else if (scanner.take('/')) {
    inside = { path: parsePath(scanner, macros) };
    scanner.expect('/');
    scanner.expect('-');
  } else scanner.take('-');
  const right = scanner.take('>');
  if (left && right)
    throw scanner.error('An arrow points both ways', 'For either way write -[:label]-.', offset);
  refuseWalks(scanner);

  // Without a direction, each edge of a repeat may go either way.
  const eitherWay = (path: PathSyntax): PathSyntax =>
    path.kind === 'repeat' ? { ...path, path: eitherWay(path.path) } : choice([path, inverse(path)]);
  const path = left ? inverse(inside.path) : right ? inside.path : eitherWay(inside.path);
  return { ...inside, path, offset };
}

function parseEdge(scanner: Scanner, macros: Macros): Pick<Link, 'path' | 'edge'> {
  const variable = scanner.word();
  let path = edge([], true, false);
  if (scanner.sees(':') || scanner.keyword('IS')) {
    const names = scanner.list(
      () => parseLabel(scanner),
      () => scanner.take('|'),
    );
    const macro = names.find(({ text }) => macros.has(text));
    if (macro)
      throw scanner.error('A macro stands between slashes', `Write -/:${macro.text}/->.`, macro.offset);
    const unique = new Map(names.map((name) => [name.text, name]));
    path = choice([...unique.values()].map((name) => edge([name], false, false)));
  } else if (variable && !scanner.sees(/[\]?*+{]/y)) throw scanner.expected('":" before the label');
  if (scanner.take('?')) path = { kind: 'repeat', path, min: 0, max: 1 };
  refuseWalks(scanner);
  return { path, edge: variable };
}

function refuseWalks(scanner: Scanner): void {
  const { offset } = scanner;
  if (scanner.sees(/\{\s*[^\d\s,]/y) || !parseQuantifier(scanner)) return;
  throw scanner.unsupported(
    'A repeated edge in square brackets is not supported: as in Cypher, it would count paths, not pairs',
    'To count each connected pair once, write -/:label+/-> or -/:label{1,3}/->.',
    offset,
  );
}
