import type { Clause, Condition, Expression, Path } from './tree.ts';

type Node = Clause | Condition | Expression | Path;

/** Whether any part of a tree, at any depth, is a wanted node. What a constant holds is data, and is not looked at. */
export function holdsNode(tree: unknown, isWanted: (node: Node) => boolean): boolean {
  if (typeof tree !== 'object' || tree === null || ArrayBuffer.isView(tree)) return false;
  if (Array.isArray(tree)) return tree.some((part) => holdsNode(part, isWanted));
  if ('kind' in tree && isWanted(tree as Node)) return true;
  if ((tree as Node).kind === 'constant') return false;
  for (const field in tree) if (holdsNode((tree as Record<string, unknown>)[field], isWanted)) return true;
  return false;
}
