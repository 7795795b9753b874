// Reads SPARQL's triple patterns as links between vertices and conditions on them.
import type { Pattern as Clause, IriTerm, PropertyPath, Term, Triple, ValuesPattern } from 'sparqljs';
import type { Pattern } from './chain.ts';
import type { Names } from './names.ts';
import { edge, negatedSet } from './parse-path.ts';
import { choice, inverse, sequence } from './path.ts';
import { queryError } from './query-error.ts';
import { predicateOf, type FilterScope } from './sparql-filter.ts';
import { literalKey, PLAIN, plainName, RDF_TYPE, valueOf } from './sparql-terms.ts';
import { hasType, type Name, type Operand, type PathSyntax, type Subject } from './syntax.ts';

const REPEATS = { '?': { min: 0, max: 1 }, '*': { min: 0, max: Infinity }, '+': { min: 1, max: Infinity } };

export class SparqlPattern implements FilterScope {
  readonly pattern: Pattern = { vertices: new Map(), links: [], conditions: [] };
  /** The variables that hold a property's value, not a vertex. */
  readonly #values = new Map<string, Subject>();
  readonly #text: string;
  readonly #names: Names;
  readonly #parameters: ReadonlySet<string>;

  constructor(text: string, names: Names, parameters: ReadonlySet<string>, clauses: Clause[]) {
    this.#text = text;
    this.#names = names;
    this.#parameters = parameters;
    const all = clauses.flatMap((clause) => this.#flatten(clause));
    for (const clause of all)
      if (clause.type === 'bgp') for (const triple of clause.triples) this.#addTriple(triple);
    for (const clause of all) {
      if (clause.type === 'filter') this.pattern.conditions.push(predicateOf(clause.expression, this));
      else if (clause.type === 'values') this.#addValues(clause);
      else if (clause.type !== 'bgp') {
        const word = clause.type === 'query' ? 'A subquery' : clause.type.toUpperCase();
        throw this.unsupported(
          `${word} is not supported`,
          'Use a chain of triple patterns, with FILTERs.',
          word,
        );
      }
    }
    const reused = [...this.#values.keys()].find((name) => this.pattern.vertices.has(`?${name}`));
    if (reused) throw this.#joinedValue(reused);
    if (this.pattern.vertices.size === 0)
      throw this.unsupported('The pattern is empty', 'Write { ?x :label ?y }.', '{');
  }

  isParameter(variable: string): boolean {
    return this.#parameters.has(variable) && this.#text.includes(`$${variable}`);
  }

  subjectOf(variable: string, withLiteral: boolean): Subject {
    const offset = this.#place(`?${variable}`);
    const name = { text: 'value', verbatim: true, offset };
    const isLiteralVertex = withLiteral && this.#names.hasLiteralVertices;
    const attribute: Subject['attribute'] = isLiteralVertex ? { kind: 'property', name } : { kind: 'key' };
    return this.#values.get(variable) ?? { variable: `?${variable}`, attribute, offset };
  }

  /** Whether a variable holds a property of a blank node, and so is all that tells some solutions apart. */
  get hasLooseValues(): boolean {
    return [...this.#values.values()].some(({ variable }) => variable.startsWith('_:'));
  }

  unsupported(problem: string, suggestion: string, near = ''): Error {
    return queryError('QUERY_UNSUPPORTED', this.#text, this.#place(near), problem, suggestion);
  }

  /** The parser keeps no positions, so this finds the first mention. */
  #place(fragment: string): number {
    return Math.max(0, this.#text.toLowerCase().indexOf(fragment.toLowerCase()));
  }

  #flatten(clause: Clause): Clause[] {
    if (clause.type !== 'group') return [clause];
    // It would see only the variables of its own group.
    if (clause.patterns.some(({ type }) => type === 'filter'))
      throw this.unsupported(
        'A FILTER in an inner group is not supported',
        'Move it to the outer group.',
        'FILTER',
      );
    return clause.patterns.flatMap((inner) => this.#flatten(inner));
  }

  #name({ value }: IriTerm): Name {
    return {
      text: plainName(value),
      verbatim: !value.startsWith(PLAIN),
      offset: this.#place(/[^/#]*$/.exec(value)?.[0] ?? ''),
    };
  }

  #joinedValue(variable: string): Error {
    const problem = `Joining on the property value ?${variable} is not supported`;
    return this.unsupported(problem, 'Import with literals as vertices.', `?${variable}`);
  }

  #addTriple({ subject, predicate, object }: Triple): void {
    const from = this.#vertex(subject);
    const name = 'termType' in predicate && predicate.termType === 'NamedNode' ? this.#name(predicate) : null;
    if (name?.text === RDF_TYPE && object.termType === 'NamedNode') {
      this.pattern.conditions.push(hasType(from, [plainName(object.value)], this.#name(object).offset));
    } else if (name?.text === RDF_TYPE && !this.#names.isLabel(name)) {
      const suggestion = 'Name the type, or use GROUP BY type(x) in PGQL.';
      throw this.unsupported('Binding a type to a variable is not supported', suggestion, `?${object.value}`);
    } else if (name && this.#isProperty(name, object)) {
      this.#addProperty(
        { variable: from, attribute: { kind: 'property', name }, offset: name.offset },
        name,
        object,
      );
    } else {
      if ('termType' in predicate && predicate.termType === 'Variable') {
        throw this.unsupported(
          'A variable predicate is not supported',
          'For any label but p, write !p.',
          `?${predicate.value}`,
        );
      }
      const to = this.#vertex(object);
      this.pattern.links.push({ from, to, path: this.#path(predicate), offset: name?.offset ?? 0 });
    }
  }

  #isProperty(name: Name, object: Term): boolean {
    if (this.#names.hasLiteralVertices || object.termType === 'NamedNode') return false;
    return (
      object.termType === 'Literal' || (!this.#names.isLabel(name) && this.#names.hasVertexProperty(name))
    );
  }

  #addProperty(subject: Subject, name: Name, object: Term): void {
    const { offset } = subject;
    if (object.termType === 'Literal' || this.isParameter(object.value)) {
      const operand =
        object.termType === 'Literal'
          ? { literal: valueOf(object), offset }
          : { parameter: object.value, offset };
      this.pattern.conditions.push({ kind: 'compare', subject, comparison: '=', operand });
      return;
    }
    if (this.#values.has(object.value)) throw this.#joinedValue(object.value);
    // SPARQL counts a solution for each value, which a filter on the vertex cannot.
    if (this.#names.mayHaveSeveralValues(name)) {
      const problem = `Binding ${name.text} to a variable is not supported, because a vertex may have several values of it`;
      throw this.unsupported(
        problem,
        'Import with literals as vertices, or filter in PGQL.',
        `?${object.value}`,
      );
    }
    this.#values.set(object.value, subject);
    this.pattern.conditions.push({ kind: 'not', part: { kind: 'null', subject } });
  }

  #addValues({ values }: ValuesPattern): void {
    const variables = new Set(values.flatMap((row) => Object.keys(row)));
    const [variable] = variables;
    const terms = values.flatMap((row) => row[variable] ?? []);
    if (variables.size !== 1 || new Set(terms.map((term) => term.value)).size < values.length) {
      throw this.unsupported(
        'Only VALUES of one variable, each different, are supported',
        'Use FILTER with IN.',
        'VALUES',
      );
    }
    const args = [{ termType: 'Variable', value: variable.slice(1) }, terms];
    const list = { type: 'operation', operator: 'in', args } as Parameters<typeof predicateOf>[0];
    this.pattern.conditions.push(predicateOf(list, this));
  }

  /** The pattern's variable for a term. A constant gets one of its own, fixed to that key. */
  #vertex(term: Term): string {
    const offset = this.#place(term.termType === 'Variable' ? `?${term.value}` : plainName(term.value));
    let fixed: Operand | undefined;
    if (term.termType === 'Literal') fixed = { literal: literalKey(term), offset };
    else if (term.termType === 'NamedNode') fixed = { literal: plainName(term.value), offset };
    else if (term.termType === 'Variable' && this.isParameter(term.value))
      fixed = { parameter: term.value, offset };
    const named = term.termType === 'BlankNode' ? `_:${term.value}` : `?${term.value}`;
    const variable = fixed && 'literal' in fixed ? ` <${String(fixed.literal)}>` : named;
    if (this.pattern.vertices.has(variable)) return variable;
    this.pattern.vertices.set(variable, offset);
    const subject: Subject = { variable, attribute: { kind: 'key' }, offset };
    if (fixed) this.pattern.conditions.push({ kind: 'compare', subject, comparison: '=', operand: fixed });
    return variable;
  }

  #path(path: IriTerm | PropertyPath): PathSyntax {
    if ('termType' in path) return edge([this.#name(path)], false, false);
    const items: (IriTerm | PropertyPath)[] = path.items;
    if (path.pathType === '!') return negatedSet(items.flatMap((item) => this.#negated(item, false)));
    const parts = items.map((item) => this.#path(item));
    if (path.pathType === '/') return sequence(parts);
    if (path.pathType === '|') return choice(parts);
    return path.pathType === '^'
      ? inverse(parts[0])
      : { kind: 'repeat', path: parts[0], ...REPEATS[path.pathType] };
  }

  #negated(item: IriTerm | PropertyPath, backward: boolean): [boolean, Name][] {
    if ('termType' in item) return [[backward, this.#name(item)]];
    // The parser leaves `items` out of an empty set.
    const items: (IriTerm | PropertyPath)[] = item.items ?? [];
    return items.flatMap((inner) => this.#negated(inner, item.pathType === '^'));
  }
}
