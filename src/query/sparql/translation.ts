import type { GraspError } from '../../errors.ts';
import type { Value } from '../../values/value.ts';
import type { Binder } from '../binder.ts';
import { QUERY_LIMITS } from '../limits.ts';
import { checkSteps } from '../size.ts';
import type { PathSyntax } from '../syntax.ts';
import { Prologue } from './prologue.ts';
import { offsetOf, type ExpressionNode, type GraphNode, type Located, type QueryNode } from './syntax.ts';
import { Vocabulary } from './vocabulary.ts';

/** What all parts of one query's translation share. */
export class Translation {
  readonly text: string;
  readonly binder: Binder;
  readonly prologue: Prologue;
  readonly vocabulary: Vocabulary;
  readonly #parameters: Set<string>;
  readonly #values = new Map<Located, Value[]>();
  readonly #paths: PathSyntax[] = [];
  #hiddenNames = 0;
  #repeated = 0;

  constructor(text: string, query: QueryNode, binder: Binder) {
    this.text = text;
    this.binder = binder;
    this.prologue = new Prologue(text, query, binder.names.catalog.prefixes);
    this.vocabulary = new Vocabulary(binder);
    const dollars = [...text.matchAll(/\$([\p{L}\p{N}_]+)/gu)].map(([, name]) => name);
    this.#parameters = new Set(dollars.filter((name) => Object.hasOwn(binder.parameters, name)));
  }

  /** The name in scope of a variable or a blank node. Null for a constant, a parameter or anything else. */
  nameOf(node: ExpressionNode | GraphNode): string | null {
    if (node.subType === 'blankNode') return `_:${node.label}`;
    return node.subType === 'variable' && !this.#parameters.has(node.value) ? node.value : null;
  }

  isConstant(node: ExpressionNode | GraphNode): boolean {
    return node.type === 'term' && this.nameOf(node) === null;
  }

  /** The term of a constant, or the plain value of a parameter, which in a list may be many. */
  constantsOf(node: ExpressionNode | GraphNode, inList = false): Value[] {
    if (node.subType === 'namedNode' || node.subType === 'literal') return [this.prologue.term(node)];
    if (node.subType !== 'variable') return [];
    // The binder limits the values that it hands out, and a comparison may be tried more than one way.
    const operand = { parameter: node.value, offset: offsetOf(node) };
    const values =
      this.#values.get(node) ?? this.binder.constants(operand, inList).map(({ literal }) => literal);
    this.#values.set(node, values);
    return values;
  }

  /** Refuses a query whose paths are too long in all. */
  addSteps(path: PathSyntax): void {
    this.#paths.push(path);
    checkSteps(this.text, this.#paths);
  }

  /** Counts an expression that is translated again in place of its alias. Nested, those multiply. */
  addRepeat(alias: Located, { loc }: Located): void {
    if ((this.#repeated += 'end' in loc ? loc.end - loc.start : 1) <= QUERY_LIMITS.length) return;
    const problem = `The query is too long: written out, its aliases have more than ${QUERY_LIMITS.length} characters`;
    throw this.binder.error(
      'LIMIT_EXCEEDED',
      offsetOf(alias),
      problem,
      'Select in a subquery, and FILTER outside it.',
    );
  }

  /** A blank node that the query did not write. */
  blankNode({ loc }: Located): Extract<GraphNode, { subType: 'blankNode' }> {
    return { type: 'term', subType: 'blankNode', label: String(this.#hiddenNames++), loc };
  }

  unsupported(node: Located, problem: string, suggestion: string): GraspError {
    return this.binder.error('QUERY_UNSUPPORTED', offsetOf(node), problem, suggestion);
  }

  invalid(node: Located, problem: string, suggestion: string): GraspError {
    return this.binder.error('QUERY_SYNTAX', offsetOf(node), problem, suggestion);
  }
}
