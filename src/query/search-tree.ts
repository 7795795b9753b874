import type { Clause, Condition, Expression, Path } from './tree.ts';

type Node = Clause | Condition | Expression | Path;

/** Whether any part of a tree, at any depth, is a wanted node. What a constant holds is data, and is not looked at. */
export function holdsNode(tree: unknown, isWanted: (node: Node) => boolean): boolean {
  if (typeof tree !== 'object' || tree === null || ArrayBuffer.isView(tree)) return false;
  if ('kind' in tree && isWanted(tree as Node)) return true;
  return (tree as Node).kind !== 'constant' && Object.values(tree).some((part) => holdsNode(part, isWanted));
}
