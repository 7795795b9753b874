import type { PathOf, QueryOf } from './path.ts';

/** A label, type or property as written. One in `<…>` or backticks is `verbatim`: never a prefix or local name. */
export interface Name {
  text: string;
  verbatim: boolean;
  offset: number;
}

interface LabelSet {
  names: Name[];
  /** All labels but these. */
  negated: boolean;
}

export type Literal = string | number | boolean | Date;

/** `written` keeps a number's spelling, since keys are text. */
export type Operand = { offset: number } & ({ literal: Literal; written?: string } | { parameter: string });

/** What is read from a vertex or an edge. */
export type Attribute = { kind: 'property'; name: Name } | { kind: 'key' } | { kind: 'type' };

export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';

export const MIRRORED: Record<Comparison, Comparison> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

export interface Subject {
  variable: string;
  attribute: Attribute;
  offset: number;
}

export type Predicate =
  | { kind: 'and' | 'or'; parts: Predicate[] }
  | { kind: 'not'; part: Predicate }
  | { kind: 'compare'; subject: Subject; comparison: Comparison; operand: Operand }
  | { kind: 'in'; subject: Subject; operands: Operand[] }
  | { kind: 'null'; subject: Subject };

export type PathSyntax = PathOf<LabelSet, Predicate>;

/** The one tree that all three syntaxes parse into. */
export type QuerySyntax = QueryOf<LabelSet, Predicate, Attribute>;

export function subjectsOf(predicate: Predicate): Subject[] {
  if ('parts' in predicate) return predicate.parts.flatMap(subjectsOf);
  return predicate.kind === 'not' ? subjectsOf(predicate.part) : [predicate.subject];
}

export function hasType(variable: string, types: string[], offset: number): Predicate {
  const operands = types.map((literal) => ({ literal, offset }));
  return { kind: 'in', subject: { variable, attribute: { kind: 'type' }, offset }, operands };
}
