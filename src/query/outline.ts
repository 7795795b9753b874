// A query's pattern as vertices and edges, for drawing. It shows how the text was understood, and counts nothing.
import { termsOf, type Catalog } from '../graph/catalog.ts';
import { alternativesOf, inverse, nodesOf, partsOf } from './path.ts';
import { Printer, printQuantifier } from './print.ts';
import type { Clause, Condition, Expression, Path, Pattern, Query, Variable } from './tree.ts';

export type Presence = 'REQUIRED' | 'OPTIONAL' | 'ALTERNATIVE' | 'EXISTS' | 'NOT_EXISTS';

export interface OutlineVertex {
  variable: string | null;
  /** It has at least one of them. */
  types: string[];
  conditions: string[];
}

export interface OutlineEdge {
  source: number;
  target: number;
  path: string;
  labels: string[];
  directed: boolean;
  /** Whether it is one edge of the graph, and no longer or shorter. */
  single: boolean;
  presence: Presence;
}

export interface Outline {
  vertices: OutlineVertex[];
  edges: OutlineEdge[];
  conditions: string[];
}

const GROUP_WORDS = {
  OPTIONAL: 'OPTIONAL',
  ALTERNATIVE: 'UNION',
  EXISTS: 'EXISTS',
  NOT_EXISTS: 'NOT EXISTS',
};

const isBackward = (path: Path): boolean =>
  nodesOf(path).every((node) => node.kind !== 'edge' || node.backward);

class Outliner {
  readonly outline: Outline = { vertices: [], edges: [], conditions: [] };
  readonly #places = new Map<Variable, number>();
  readonly #query: Query;
  readonly #catalog: Catalog;
  readonly #printer: Printer;

  constructor(query: Query, catalog: Catalog) {
    this.#query = query;
    this.#catalog = catalog;
    this.#printer = new Printer(catalog, query.variables);
  }

  pattern(pattern: Pattern, presence: Presence): void {
    for (const clause of pattern) this.#clause(clause, presence);
  }

  #clause(clause: Clause, presence: Presence): void {
    const within = (inner: Presence): Presence => (presence === 'NOT_EXISTS' ? presence : inner);
    switch (clause.kind) {
      case 'vertex':
        return void this.#place(clause.variable);
      case 'atom':
        return this.#chain(clause.from, clause.path, clause.to, presence);
      case 'walks': {
        const quantifier = printQuantifier(clause.min, clause.max);
        return this.#edge(
          this.#place(clause.from),
          clause.step,
          this.#place(clause.to),
          presence,
          quantifier,
        );
      }
      case 'filter':
        return this.#filter(clause.expression, presence);
      case 'optional':
        return this.pattern(clause.pattern, within('OPTIONAL'));
      case 'union':
        return clause.branches.forEach((branch) => this.pattern(branch, within('ALTERNATIVE')));
      case 'subquery':
        this.pattern(clause.select.pattern, presence);
        for (const key of clause.select.grouping?.keys ?? []) this.#alias(key.variable, key.expression);
        return clause.select.columns.forEach(({ expression }, i) =>
          this.#alias(clause.variables[i], expression),
        );
      case 'bind':
        this.#alias(clause.variable, clause.expression);
        return this.#nested(clause.expression, within('OPTIONAL'));
      case 'different':
        if (clause.variables.every((variable) => this.#query.variables[variable].sort === 'vertex'))
          this.outline.conditions.push(this.#printer.pattern([clause]));
    }
  }

  #alias(variable: Variable, expression: Expression): void {
    const place = expression.kind === 'variable' ? this.#places.get(expression.variable) : undefined;
    if (place !== undefined && !this.#places.has(variable)) this.#places.set(variable, place);
  }

  #place(variable: Variable | null): number {
    const known = variable === null ? undefined : this.#places.get(variable);
    if (known !== undefined) return known;
    const name = (variable !== null && this.#query.variables[variable].name) || null;
    const place = this.outline.vertices.push({ variable: name, types: [], conditions: [] }) - 1;
    if (variable !== null) this.#places.set(variable, place);
    return place;
  }

  /** A sequence gets a vertex between each two of its steps. */
  #chain(from: Variable, path: Path, to: Variable, presence: Presence): void {
    const parts = partsOf(path);
    const last = parts.findLastIndex(({ kind }) => kind !== 'test');
    let at = this.#place(from);
    if (last < 0) return this.#edge(at, path, this.#place(to), presence);
    for (const [index, part] of parts.entries()) {
      if (part.kind === 'test') this.#test(at, part.filter);
      else this.#edge(at, part, (at = this.#place(index === last ? to : null)), presence);
    }
  }

  #edge(source: number, path: Path, target: number, presence: Presence, quantifier = ''): void {
    const steps = alternativesOf(path.kind === 'repeat' ? path.path : path);
    const printed = (one: Path): string => this.#printer.path(one);
    const isUndirected =
      steps.length === 2 && steps[0].kind === 'edge' && printed(inverse(steps[0])) === printed(steps[1]);
    let shown = path;
    if (isUndirected) {
      const step = isBackward(steps[0]) ? steps[1] : steps[0];
      shown = path.kind === 'repeat' ? { ...path, path: step } : step;
    } else if (isBackward(path)) [source, target, shown] = [target, source, inverse(path)];
    const ids = new Set(nodesOf(path).flatMap((node) => (node.kind === 'edge' ? node.labels : [])));
    const isAny =
      shown.kind === 'edge' && !shown.filter && ids.size > 1 && ids.size === this.#catalog.labels.length;
    const text = isAny ? 'any label' : printed(shown);
    this.outline.edges.push({
      source,
      target,
      path: (quantifier && shown.kind !== 'edge' ? `(${text})` : text) + quantifier,
      labels: [...new Set([...ids].map((label) => this.#catalog.labels[label].name))],
      directed: !isUndirected,
      single: quantifier === '' && alternativesOf(shown).every((one) => one.kind === 'edge' && !one.backward),
      presence,
    });
  }

  #filter(expression: Expression, presence: Presence): void {
    if (expression.kind === 'and') return expression.args.forEach((part) => this.#filter(part, presence));
    if (expression.kind === 'exists')
      return this.pattern(expression.pattern, presence === 'NOT_EXISTS' ? presence : 'EXISTS');
    const denied = expression.kind === 'not' && expression.args[0];
    if (denied && denied.kind === 'exists' && presence !== 'NOT_EXISTS')
      return this.pattern(denied.pattern, 'NOT_EXISTS');
    if (expression.kind === 'test' && this.#query.variables[expression.variable].sort === 'vertex') {
      // What a nested group asks of a vertex from outside it does not hold of every match.
      const place = this.#place(expression.variable);
      const isOwn = this.outline.edges.every(
        (edge) => edge.presence === presence || (edge.source !== place && edge.target !== place),
      );
      const isContested =
        presence === 'ALTERNATIVE' && this.#query.variables[expression.variable].name !== '';
      if (presence === 'REQUIRED' || (isOwn && !isContested)) return this.#test(place, expression.condition);
    }
    const text = this.#printer.expression(expression);
    this.outline.conditions.push(presence === 'REQUIRED' ? text : `${GROUP_WORDS[presence]} { ${text} }`);
  }

  #nested(expression: Expression, presence: Presence): void {
    if (expression.kind === 'exists') this.pattern(expression.pattern, presence);
    else if (expression.kind === 'scalar') this.pattern(expression.select.pattern, presence);
    else if ('args' in expression) for (const part of expression.args) this.#nested(part, presence);
  }

  #test(place: number, condition: Condition): void {
    if (condition.kind === 'all') return condition.parts.forEach((part) => this.#test(place, part));
    const vertex = this.outline.vertices[place];
    const types = condition.kind === 'types' ? this.#anyOf(condition.sets) : [];
    if (types.length > 0 && (vertex.types.length === 0 || String(vertex.types) === String(types)))
      vertex.types = types;
    else vertex.conditions.push(this.#printer.condition(condition, '', 'vertex'));
  }

  /** The types such that these are just the sets that hold one of them; none if there are no such types. */
  #anyOf(sets: number[]): string[] {
    const { typeSets, types } = this.#catalog;
    const passing = new Set(sets);
    const failing = new Set(typeSets.flatMap((set, id) => (passing.has(id) ? [] : set)));
    const chosen = new Set<number>();
    // Types are numbered commonest first, so one that implies another adds nothing.
    const enough = sets.map((id) => typeSets[id].filter((type) => !failing.has(type)).sort((a, b) => a - b));
    if (enough.some((set) => set.length === 0)) return [];
    for (const set of enough.sort((a, b) => a[0] - b[0]))
      if (!set.some((type) => chosen.has(type))) chosen.add(set[0]);
    return [...chosen].map((type) => types[type].name);
  }
}

/** `catalog` is that of the ordinary view. */
export function outlineOf(query: Query, catalog: Catalog): Outline {
  const outliner = new Outliner(query, query.onTerms ? termsOf(catalog) : catalog);
  outliner.pattern(query.select.pattern, 'REQUIRED');
  const { outline } = outliner;
  if (query.language !== 'PATH' || outline.vertices.length < 2) return outline;
  // The ends of a bare path, by the names that its matches give them.
  outline.vertices[0].variable = 'start';
  outline.vertices[outline.vertices.length - 1].variable = 'end';
  return outline;
}
