// What can follow at a place in a query, by its syntax and by the graph's schema.
import type { Triple } from '../draft.ts';
import type { Space, Spelling } from './spelling.ts';

export interface Vocabulary {
  spelling: Spelling;
  triples: (Triple & { count: number })[];
  /** The properties of a type's vertices, or of a label's edges. */
  propertiesOf(space: 'type' | 'label', name: string): Promise<string[]>;
}

export interface Completion {
  text: string;
  kind: Space | 'keyword' | 'variable';
  /** The edges that it would match here. */
  count?: number;
}

/** The types that a vertex may have. Null stands for any. */
type Types = (string | null)[] | null;

const NAME = String.raw`(?:[\p{L}\p{N}_]+|\x60[^\x60]*\x60)`;
const IRI = String.raw`(?:[\w-]*:[\p{L}\p{N}_-]+|<[^\s<>]*>)`;
const IS = String.raw`\s*(?::|\bIS\s)\s*`;
const pattern = (source: string): RegExp => new RegExp(source, 'iu');

const OPENINGS = ['MATCH', 'SELECT', 'ASK', 'PREFIX'];
const CLAUSES =
  'MATCH,OPTIONAL MATCH,WHERE,WITH,RETURN,FROM,AND,OR,AS,GROUP BY,ORDER BY,DESC,LIMIT,UNION'.split(',');
const OPERANDS = 'count(*),DISTINCT,NOT,EXISTS,count,sum,avg,min,max'.split(',');
const SPARQL_WORDS =
  'WHERE,FILTER,OPTIONAL,UNION,MINUS,NOT EXISTS,DISTINCT,COUNT,AS,GROUP BY,ORDER BY,DESC,LIMIT'.split(',');

const keywords = (words: string[]): Completion[] => words.map((text) => ({ text, kind: 'keyword' }));
const variables = (names: string[]): Completion[] =>
  [...new Set(names)].map((text) => ({ text, kind: 'variable' }));
const fits = (types: Types, type: string | null): boolean => types === null || types.includes(type);

class Completer {
  readonly #vocabulary: Vocabulary;
  readonly #query: string;
  readonly #write: (space: Space, name: string) => string;

  constructor(vocabulary: Vocabulary, query: string, isSparql: boolean) {
    const { spelling } = (this.#vocabulary = vocabulary);
    this.#query = query;
    this.#write = (space, name) => (isSparql ? spelling.iri(name) : spelling.word(space, name));
  }

  /** `before` is the text up to the word being typed. */
  path(before: string): Completion[] {
    const [, caret, written, repeat] =
      pattern(String.raw`(\^?)(${NAME})([+*?]?)\s*/[\s(^]*$`).exec(before) ?? [];
    const label =
      written && !/[*?]/.test(repeat) ? this.#vocabulary.spelling.meaning('label', written) : undefined;
    const types = label === undefined ? null : this.#steps(null, caret === '^', label).map(({ far }) => far);
    return [...this.#labels(types, before.endsWith('^')), ...(before.trim() ? [] : keywords(OPENINGS))];
  }

  async cypher(before: string): Promise<Completion[]> {
    const { spelling } = this.#vocabulary;
    const owner = pattern(String.raw`(?<![\w.])([\p{L}_]\w*)\.$`).exec(before)?.[1];
    if (owner) {
      const label = pattern(String.raw`\[\s*${owner}${IS}(${NAME})`).exec(this.#query)?.[1];
      return label
        ? this.#properties('label', [spelling.meaning('label', label) ?? null])
        : this.#properties('type', this.#typesOf(owner));
    }
    const edge = pattern(String.raw`(?:\(([^()]*)\)\s*)?(<?)-[[/]\s*\w*${IS}(?:${NAME}\s*\|:?\s*)*$`).exec(
      before,
    );
    if (edge) {
      const isUndirected = /^[^\]]*\]-\s*\(/.test(this.#query.slice(before.length)) && !edge[2];
      return this.#labels(this.#typesOf(edge[1] ?? ''), isUndirected ? null : edge[2] === '<');
    }
    if (pattern(String.raw`\(\s*\w*${IS}(?:${NAME}\s*[|:&]\s*)*$`).test(before)) {
      const step = pattern(String.raw`\(([^()]*)\)\s*(<?)-\[\s*\w*${IS}(${NAME})\s*\]-(>?)\s*\([^()]*$`).exec(
        before,
      );
      const label = step && spelling.meaning('label', step[3]);
      if (!step || !label) return this.#types(null);
      return this.#types(
        this.#steps(this.#typesOf(step[1]), step[2] === step[4] ? null : step[2] === '<', label),
      );
    }
    const inMap = /\(([^()]*)\{(?:[^{}]*,)?\s*$/.exec(before);
    if (inMap && !/\b(EXISTS|COUNT|CALL)\s*\{/i.test(inMap[0]))
      return this.#properties('type', this.#typesOf(inMap[1]));
    const named = variables(
      [...this.#query.matchAll(/(?<!\w)[([]\s*([a-z]\w*)\s*[:)\]]|\bAS\s+(\w+)/gi)].map(
        (one) => one[1] ?? one[2],
      ),
    );
    if (/(?:[-<>,]|\bMATCH)\s*\(\s*$/i.test(before)) return named;
    if (/\[\s*$/.test(before)) return [];
    const wantsOperand = /(?:[(,=<>+/-]|\b(?:SELECT|WHERE|WITH|RETURN|AND|OR|NOT|BY|DISTINCT))\s*$/i.test(
      before,
    );
    return wantsOperand ? [...named, ...keywords(OPERANDS)] : keywords(CLAUSES);
  }

  async sparql(before: string, word: string): Promise<Completion[]> {
    if (word.startsWith('?'))
      return variables(this.#query.match(/\?\w+/g) ?? []).filter(({ text }) => text !== word);
    const typed = /(\?\w+)?\s+(?:a|rdf:type)\s+$/.exec(before);
    if (typed) return this.#types(typed[1] ? this.#reaching(typed[1]) : null);
    const subject = pattern(
      String.raw`(?:[{}]|\s\.|\w\.\s)\s*(\?\w+|\[\]|${IRI})\s+(?:(?:(?!\.\s)[^{}])*;\s*)?\^?$`,
    ).exec(before)?.[1];
    if (!subject) return /[/|^!]$/.test(before) ? this.#labels(null, false) : keywords(SPARQL_WORDS);
    const written =
      subject[0] === '?' &&
      pattern(String.raw`[?]${subject.slice(1)}\s+(?:a|rdf:type)\s+(${IRI})`).exec(this.#query)?.[1];
    const type = written ? this.#vocabulary.spelling.meaning('type', written) : undefined;
    const types =
      type === undefined
        ? ((subject[0] === '?' ? this.#reaching(subject)?.map(({ far }) => far) : null) ?? null)
        : [type];
    if (before.endsWith('^')) return this.#labels(types, true);
    return [...this.#labels(types, false), ...(await this.#properties('type', types)), ...keywords(['a'])];
  }

  /** The steps that lead to a SPARQL variable, if it is the object of a plain triple. */
  #reaching(variable: string): { far: string | null; count: number }[] | null {
    const written = pattern(String.raw`\s(${IRI})\s+[?]${variable.slice(1)}\b`).exec(this.#query)?.[1];
    const label = written && this.#vocabulary.spelling.meaning('label', written);
    return label ? this.#steps(null, false, label) : null;
  }

  /** From what stands inside a vertex's brackets, or else from where its variable is given a type. */
  #typesOf(inside: string): Types {
    const variable = /^\s*(\w*)/.exec(inside)?.[1];
    const typed = String.raw`${IS}(${NAME}(?:\s*\|\s*${NAME})*)`;
    const written =
      pattern(String.raw`^\s*\w*${typed}`).exec(inside)?.[1] ??
      (variable && pattern(String.raw`\(\s*${variable}${typed}`).exec(this.#query)?.[1]);
    const types = (written || '')
      .split('|')
      .flatMap((one) => this.#vocabulary.spelling.meaning('type', one.trim()) ?? []);
    return types.length > 0 ? types : null;
  }

  /** With a null direction, both ways. */
  #steps(
    types: Types,
    isBackward: boolean | null,
    only?: string,
  ): { label: string; far: string | null; count: number }[] {
    return this.#vocabulary.triples.flatMap(({ sourceType, label, targetType, count }) =>
      only !== undefined && label !== only
        ? []
        : [
            ...(isBackward !== true && fits(types, sourceType) ? [{ label, far: targetType, count }] : []),
            ...(isBackward !== false && fits(types, targetType) ? [{ label, far: sourceType, count }] : []),
          ],
    );
  }

  #labels(types: Types, isBackward: boolean | null): Completion[] {
    if (types === null) return this.#all('label');
    return this.#tallied(
      'label',
      this.#steps(types, isBackward).map(({ label, count }) => [label, count]),
    );
  }

  #types(steps: { far: string | null; count: number }[] | null): Completion[] {
    return steps
      ? this.#tallied(
          'type',
          steps.map(({ far, count }) => [far, count]),
        )
      : this.#all('type');
  }

  async #properties(space: 'type' | 'label', owners: Types): Promise<Completion[]> {
    const known = [...new Set(owners)].filter((owner) => owner !== null);
    if (known.length === 0 || known.length > 3) return this.#all('property');
    const names = await Promise.all(known.map((owner) => this.#vocabulary.propertiesOf(space, owner)));
    return [...new Set(names.flat())].map((name) => ({
      text: this.#write('property', name),
      kind: 'property',
    }));
  }

  #all(kind: Space): Completion[] {
    return this.#vocabulary.spelling.all(kind).map((name) => ({ text: this.#write(kind, name), kind }));
  }

  #tallied(kind: Space, entries: [string | null, number][]): Completion[] {
    const counts = new Map<string, number>();
    for (const [name, count] of entries) if (name !== null) counts.set(name, (counts.get(name) ?? 0) + count);
    return [...counts]
      .sort((a, b) => b[1] - a[1])
      .map(([name, count]) => ({ text: this.#write(kind, name), kind, count }));
  }
}

export function isSparql(query: string): boolean {
  return /^\s*(?:#.*\s+)*(?:PREFIX\s|BASE\s|ASK\b|SELECT\b(?![^{]*\b(?:MATCH|GRAPH_TABLE)\b)[^]*(?:\?\w|\{))/i.test(
    query,
  );
}

/** All that may stand in place of the word at the caret, best first, and where that word starts. */
export async function completionsAt(
  query: string,
  caret: number,
  vocabulary: Vocabulary,
): Promise<{ start: number; completions: Completion[] }> {
  const typed = query.slice(0, caret);
  const sparql = isSparql(query);
  const isQuoted = !sparql && typed.split('`').length % 2 === 0;
  const word = /(?:\?\w*|<[^\s<>]*|(?:[\w-]*:)?[\p{L}\p{N}_]*)$/u;
  const start = isQuoted ? typed.lastIndexOf('`') : typed.search(sparql ? word : /[\p{L}\p{N}_]*$/u);
  const before = typed.slice(0, start);
  const isInText = /['"]/.test(
    before.slice(before.lastIndexOf('\n') + 1).replace(/'[^']*'|"[^"]*"|`[^`]*`/g, ''),
  );
  if (isInText) return { start, completions: [] };
  const completer = new Completer(vocabulary, query, sparql);
  if (sparql) return { start, completions: await completer.sparql(before, typed.slice(start)) };
  const isPath = !/\b(?:SELECT\s|MATCH[\s(])/i.test(before);
  return { start, completions: isPath ? completer.path(before) : await completer.cypher(before) };
}
