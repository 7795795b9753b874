// Expressions, but for conditions, calls and subqueries.
import { call, constant, read } from '../nodes.ts';
import type { Expression } from '../tree.ts';
import { apply } from './apply.ts';
import { bindCall } from './bind-call.ts';
import { bindProperty } from './bind-property.ts';
import { hugeInteger, isHugeInteger, isWhole } from './huge-integers.ts';
import type { Scope } from './scope.ts';
import type { ExpressionSyntax, SyntaxOf } from './syntax.ts';
import {
  asList,
  BOOLEAN,
  commonType,
  FLOAT,
  isElementType,
  itemType,
  listOf,
  typedConstant,
  valueOf,
  type Typed,
} from './typed.ts';

export function bindValue(scope: Scope, node: ExpressionSyntax): Typed {
  const known = node.kind === 'variable' ? undefined : scope.known?.get(scope.spelling(node));
  if (known) return known;
  switch (node.kind) {
    case 'literal':
      return bindLiteral(scope, node);
    case 'parameter': {
      const { name: parameter, offset } = node;
      const { binder, dialect } = scope;
      return typedConstant(
        dialect === 'PGQL'
          ? binder.constants({ parameter, offset }, false)[0].literal
          : binder.value(parameter, offset),
      );
    }
    case 'variable':
      return scope.read(node.name, node.offset);
    case 'property':
      return bindProperty(scope, node);
    case 'call':
      return bindCall(scope, node);
    case 'subquery':
      return scope.context.subquery(scope, node);
    case 'list': {
      const items = node.args.map((arg) => scope.value(arg));
      const type = listOf(commonType(items.map((item) => item.type)));
      const values = items.map(valueOf).filter((value) => value !== undefined);
      const isPlain = values.length === items.length && node.args.every(({ kind }) => kind === 'literal');
      return { ...(isPlain ? typedConstant(values, type) : apply(scope, 'list', items, type)), items };
    }
    case 'map': {
      const values = node.args.map((arg) => scope.value(arg));
      const args = values.flatMap((value, i) => [typedConstant(node.names[i]), value]);
      return apply(scope, 'map', args, { kind: 'map', item: commonType(values.map(({ type }) => type)) });
    }
    case 'case': {
      const results: Typed[] = [];
      const args = node.args.map((arg, i) => {
        if (i % 2 === 0 && i + 1 < node.args.length) return scope.condition(arg);
        results.push(scope.value(arg));
        return results[results.length - 1].expression;
      });
      return { expression: { kind: 'case', args }, type: scope.typeOfEither(results) };
    }
    case 'each':
      return bindEach(scope, node);
    default:
      return { expression: scope.condition(node, null), type: BOOLEAN };
  }
}

function bindLiteral(scope: Scope, { value, written, mayBeName }: SyntaxOf<'literal'>): Typed {
  const named = mayBeName ? scope.find(String(value)) : undefined;
  if (named && 'expression' in named && !isElementType(named.type)) return named;
  if (isHugeInteger(written)) return hugeInteger(written);
  const isFloat = written !== undefined && !isWhole(written);
  return { ...(isFloat ? typedConstant(value, FLOAT) : typedConstant(value)), written };
}

function bindEach(scope: Scope, { item: name, args, where, body }: SyntaxOf<'each'>): Typed {
  const list = asList(scope.value(args[0]));
  const item = scope.binder.variable('value', name);
  const inner = scope.child();
  if (scope.find(name)) inner.known = null;
  inner.aggregate = null;
  inner.define(name, { expression: read(item), type: itemType(list.type) });
  const isPattern = body.kind === 'subquery' && body.use === 'pattern';
  const result = inner.value(isPattern ? { ...body, use: 'exists' } : body);
  const each = (value: Expression): Expression => ({ kind: 'each', of: list.expression, item, body: value });
  const type = listOf(result.type);
  if (!where) return { expression: each(result.expression), type };
  const kept: Expression = {
    kind: 'case',
    args: [inner.condition(where), call('list', result.expression), constant([])],
  };
  return { expression: call('flatten', each(kept)), type };
}
