import { Kind, type GraphQLResolveInfo, type SelectionSetNode } from 'graphql';

const sizes = new WeakMap<SelectionSetNode, number>();

/** How many fields are asked of each item of the list being resolved, at any depth, the item itself included. */
export function selectionSize({ fieldNodes, fragments }: GraphQLResolveInfo): number {
  const sizeOf = (set: SelectionSetNode | undefined): number => {
    if (!set) return 0;
    let size = sizes.get(set);
    if (size !== undefined) return size;
    size = 0;
    for (const node of set.selections) {
      const inner = node.kind === Kind.FRAGMENT_SPREAD ? fragments[node.name.value] : node;
      size += Number(node.kind === Kind.FIELD) + sizeOf(inner.selectionSet);
    }
    sizes.set(set, size);
    return size;
  };
  return fieldNodes.reduce((sum, field) => sum + sizeOf(field.selectionSet), 1);
}

/** Counts a list that comes later against the request's fields, as schema.ts does one that comes at once. */
export async function charged<T>(
  list: Promise<T[]>,
  scope: { addFields(count: number): void },
  info: GraphQLResolveInfo,
): Promise<T[]> {
  const items = await list;
  scope.addFields(items.length * selectionSize(info));
  return items;
}
