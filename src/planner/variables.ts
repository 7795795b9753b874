// Finds and replaces variables anywhere in a tree or a factor, by the names of the fields that hold them.
import type { Expression, Variable } from '../query/tree.ts';
import type { PlanContext } from './context.ts';

const ONE = new Set(['variable', 'from', 'to', 'edge', 'edges', 'item']);
const SEVERAL = new Set(['variables', 'reads', 'binds']);
/** These hold no variable of the scope around them. */
const CLOSED = new Set(['value', 'path', 'step', 'condition', 'weight']);

function isOpen(field: string, child: unknown): child is object {
  return typeof child === 'object' && child !== null && !CLOSED.has(field);
}

export function variablesIn(node: object, found = new Set<Variable>()): Set<Variable> {
  if (Array.isArray(node)) {
    for (const child of node as unknown[])
      if (typeof child === 'object' && child !== null) variablesIn(child, found);
    return found;
  }
  for (const field in node) {
    const child = (node as Record<string, unknown>)[field];
    if (ONE.has(field) && typeof child === 'number') found.add(child);
    else if (SEVERAL.has(field))
      for (const one of child as (Variable | null)[]) void (one === null || found.add(one));
    else if (isOpen(field, child)) variablesIn(child, found);
  }
  return found;
}

/** What does not change is shared with the original. */
export function renamed<T extends object>(node: T, names: ReadonlyMap<Variable, Variable>): T {
  let copy: Record<string, unknown> | undefined;
  for (const field in node) {
    const child: unknown = node[field];
    let next = child;
    if (ONE.has(field) && typeof child === 'number') next = names.get(child) ?? child;
    else if (SEVERAL.has(field)) {
      const list = child as Variable[];
      if (list.some((one) => names.has(one))) next = list.map((one) => names.get(one) ?? one);
    } else if (isOpen(field, child)) next = renamed(child, names);
    if (next === child) continue;
    copy ??= Object.assign(Array.isArray(node) ? [] : {}, node) as Record<string, unknown>;
    copy[field] = next;
  }
  return (copy ?? node) as T;
}

export function readsIn(node: object, bound: ReadonlySet<Variable>): Variable[] {
  if (bound.size === 0) return [];
  return [...variablesIn(node)].filter((variable) => bound.has(variable));
}

/** The two variables of `a = b`. */
export function comparedVariables(expression: Expression): [Variable, Variable] | null {
  if (expression.kind !== 'same') return null;
  const [a, b] = expression.args;
  return a.kind === 'variable' && b.kind === 'variable' ? [a.variable, b.variable] : null;
}

/** A copy whose own variables are new ones. */
export function copyOf<T extends object>(node: T, outer: Variable[], context: PlanContext): T {
  const own = [...variablesIn(node)].filter((variable) => !outer.includes(variable));
  return renamed(
    node,
    new Map(own.map((variable) => [variable, context.variables.push(context.variables[variable]) - 1])),
  );
}
