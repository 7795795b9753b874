// Calls of functions: finds each one's rule or signature, and checks its arguments.
import { DURATION_UNITS } from '../../values/gql/temporal.ts';
import { call } from '../nodes.ts';
import { suggestNames } from '../suggest.ts';
import { applyToEach } from './apply.ts';
import { bindAlongPath, isAggregateName, repeatedEdgeOf } from './bind-aggregate.ts';
import { numberType } from './bind-arithmetic.ts';
import { checkFields, condition, RULES, textOf } from './call-rules.ts';
import type { Scope } from './scope.ts';
import { SIGNATURES } from './signatures.ts';
import { callOf, type ExpressionSyntax, type LabelSyntax, type SyntaxOf } from './syntax.ts';
import { valueOf, type Typed } from './typed.ts';

type Call = SyntaxOf<'call'>;

/** The call as other syntax that means the same, if it has any. */
function rewritten(scope: Scope, { name, args, offset }: Call): ExpressionSyntax | null {
  const [first, second] = args;
  if (args.length === 2 && name === 'has_label') {
    const labels: LabelSyntax = {
      kind: 'name',
      name: { text: textOf(scope, scope.value(second), offset), verbatim: false, offset },
    };
    return { kind: 'labelled', labels, args: [first], offset };
  }
  if (args.length !== 1) return null;
  if (first.kind === 'subquery') {
    if (name === 'exists' && first.use === 'pattern') return { ...first, use: 'exists' };
    if ((name === 'size' || name === 'length') && (first.use === 'pattern' || first.use === 'collect'))
      return { ...first, use: 'count' };
  }
  if (name === 'exists') return { kind: 'not', args: [{ kind: 'isNull', args: [first], offset }], offset };
  if (name === 'log' && scope.isCypherLike) return callOf(offset, 'ln', first);
  if ((name !== 'in_degree' && name !== 'out_degree') || first.kind !== 'variable') return null;
  scope.value(first);
  const bare = { name: null, labels: null, properties: null, offset };
  const link = { kind: 'edge', ...bare, direction: name === 'in_degree' ? 'left' : 'right' } as const;
  const chain = { stops: [[{ ...bare, name: first.name }], []], links: [link], where: [] };
  const paths = [{ name: null, selector: null, mode: 'walk' as const, chain, offset }];
  const query = {
    kind: 'clauses' as const,
    clauses: [{ kind: 'match' as const, paths, differentEdges: false, where: null }],
  };
  return { kind: 'subquery', use: 'count', query, offset };
}

export function bindCall(scope: Scope, node: Call): Typed {
  const { name, offset } = node;
  if (isAggregateName(name)) {
    const edge = repeatedEdgeOf(scope, node, scope.aggregate !== null);
    if (edge) return bindAlongPath(scope, node, edge);
    if (scope.aggregate) return scope.aggregate(node);
    const suggestion = scope.isCypherLike
      ? 'Aggregate in a WITH, and use its name here.'
      : 'Filter groups in HAVING, or aggregate in a subquery.';
    throw scope.mistake(offset, `The aggregate ${name} cannot stand here`, suggestion);
  }
  if (name === 'xor') return condition(call('xor', ...node.args.map((arg) => scope.condition(arg, null))));
  const other = rewritten(scope, node);
  if (other) return scope.value(other);
  const known = RULES.get(name) ?? SIGNATURES.get(name);
  if (!known) {
    const names = [...SIGNATURES.keys(), ...RULES.keys()].filter((one) => /^\w{2,}$/.test(one));
    const near = suggestNames(name, names);
    throw scope.unsupported(
      offset,
      `The function ${name} is not supported`,
      near.startsWith('Did') ? near : 'docs/expressions.md lists those that are.',
    );
  }
  if (node.distinct) throw scope.mistake(offset, `${name} is no aggregate`, 'Leave DISTINCT out.');
  const [least, most] = known.arity;
  if (node.args.length < least || node.args.length > most) {
    const range = least === most ? least : most === Infinity ? `${least} or more` : `${least} to ${most}`;
    throw scope.unsupported(
      offset,
      `${name} is not supported with ${node.args.length} arguments`,
      `Give it ${range}.`,
    );
  }
  if (name === 'duration') checkFields(scope, node.args[0], DURATION_UNITS);
  const { counts } = scope.context;
  const before = counts.terms;
  const args = node.args.map((arg) => scope.value(arg));
  // Written out, it compares each argument with both of its neighbours.
  if (name === 'same' && args.length > 2) scope.countTerms(offset, counts.terms - before);
  if ('rule' in known) return known.rule(scope, args, node);
  const result = applyToEach(
    scope,
    known.name,
    args,
    known.type === 'same' ? numberType([args[0].type]) : known.type,
  );
  if (name !== 'duration' || valueOf(result) !== null) return result;
  throw scope.unsupported(
    offset,
    'This duration cannot be read',
    "Write it in whole months and days, as in 'P1Y2M3DT4H'.",
  );
}
