// SPARQL's FILTER expressions.
import type { Expression } from 'sparqljs';
import { plainName, valueOf } from './sparql-terms.ts';
import { MIRRORED, type Comparison, type Operand, type Predicate, type Subject } from './syntax.ts';

export interface FilterScope {
  /** What a variable stands for when it is compared with a literal, or else with an IRI. */
  subjectOf(variable: string, withLiteral: boolean): Subject;
  /** The variables that stand for values in `params`. */
  isParameter(variable: string): boolean;
  unsupported(problem: string, suggestion: string, near?: string): Error;
}

const SUPPORTED = 'Compare one variable with constants, using =, !=, <, <=, >, >=, IN, &&, || and !.';

function variableOf(expression: Expression, scope: FilterScope): string | undefined {
  const isVariable = 'termType' in expression && expression.termType === 'Variable';
  return isVariable && !scope.isParameter(expression.value) ? expression.value : undefined;
}

function operandOf(expression: Expression, scope: FilterScope, offset: number): Operand {
  if (!('termType' in expression))
    throw scope.unsupported('Only constants can be compared with', SUPPORTED, 'FILTER');
  if (expression.termType === 'Literal')
    return { literal: valueOf(expression), written: expression.value, offset };
  if (expression.termType === 'NamedNode') return { literal: plainName(expression.value), offset };
  if (scope.isParameter(expression.value)) return { parameter: expression.value, offset };
  throw scope.unsupported('Comparing two variables with each other is not supported', SUPPORTED, 'FILTER');
}

export function predicateOf(expression: Expression, scope: FilterScope): Predicate {
  if (!('type' in expression) || expression.type !== 'operation') {
    throw scope.unsupported('This FILTER is not supported', SUPPORTED, 'FILTER');
  }
  const { operator } = expression;
  const args = expression.args as Expression[];
  if (operator === '!') return { kind: 'not', part: predicateOf(args[0], scope) };
  if (operator === '&&' || operator === '||') {
    return { kind: operator === '&&' ? 'and' : 'or', parts: args.map((part) => predicateOf(part, scope)) };
  }
  const comparison = operator === '!=' ? '<>' : operator;
  const isList = operator === 'in' || operator === 'notin';
  if (!isList && !Object.hasOwn(MIRRORED, comparison)) {
    throw scope.unsupported(`${operator.toUpperCase()} is not supported in a FILTER`, SUPPORTED, 'FILTER');
  }

  const mirrored = !isList && variableOf(args[0], scope) === undefined;
  const [left, right] = mirrored ? [args[1], args[0]] : args;
  const variable = variableOf(left, scope);
  if (variable === undefined)
    throw scope.unsupported('Only a plain variable can be compared', SUPPORTED, 'FILTER');
  const constants = isList ? (right as Expression[]) : [right];
  const subject = scope.subjectOf(
    variable,
    constants.some((term) => 'termType' in term && term.termType === 'Literal'),
  );
  const operands = constants.map((constant) => operandOf(constant, scope, subject.offset));
  if (isList) {
    const part: Predicate = { kind: 'in', subject, operands };
    return operator === 'in' ? part : { kind: 'not', part };
  }
  const written = comparison as Comparison;
  return {
    kind: 'compare',
    subject,
    comparison: mirrored ? MIRRORED[written] : written,
    operand: operands[0],
  };
}
