import type { ObjectRef } from '@pothos/core';
import type { DefaultConnectionArguments } from '@pothos/plugin-relay';
import { GraspError } from '../errors.ts';
import { builder } from './builder.ts';
import type { Scope } from './scope.ts';

type Types = typeof builder.$inferSchemaTypes;

export interface Page<T> {
  totalCount: number;
  edges: { cursor: string; node: T }[];
  pageInfo: { hasNextPage: boolean; hasPreviousPage: boolean; startCursor?: string; endCursor?: string };
}

const DEFAULT_SIZE = 100;

builder.globalConnectionField('totalCount', (t) =>
  t.int({ description: 'How many items the whole list has.', resolve: ({ totalCount }) => totalCount }),
);

/** The Relay connection type over a type. */
export function connectionOf<T>(type: ObjectRef<Types, T>): ObjectRef<Types, Page<T>> {
  const { name } = type;
  return builder.connectionObject(
    { type, name: `${name}Connection`, description: `A page of a list of ${name} items.` },
    { name: `${name}ConnectionEdge`, description: `One ${name} in a page.` },
  ) as unknown as ObjectRef<Types, Page<T>>;
}

/** One page of a list that never changes, so that a cursor can be a position. */
export function pageOf<T>(
  { first, last, after, before }: DefaultConnectionArguments,
  { service }: Scope,
  totalCount: number,
  itemAt: (index: number) => T,
): Page<T> {
  const { maxPageSize } = service.limits;
  for (const size of [first ?? 0, last ?? 0]) {
    if (size < 0) throw new GraspError('BAD_ARGUMENT', 'A page size cannot be negative.');
    if (size > maxPageSize) {
      throw new GraspError('LIMIT_EXCEEDED', `The page size limit is ${maxPageSize}.`, {
        suggestion: 'Take the next page with after: pageInfo.endCursor.',
      });
    }
  }
  let start = after == null ? 0 : Math.min(positionOf(after) + 1, totalCount);
  let end = before == null ? totalCount : Math.max(start, Math.min(positionOf(before), totalCount));
  if (first != null || last == null)
    end = Math.min(end, start + (first ?? Math.min(DEFAULT_SIZE, maxPageSize)));
  if (last != null) start = Math.max(start, end - last);
  const edges = Array.from({ length: end - start }, (_, i) => ({
    cursor: `p${start + i}`,
    node: itemAt(start + i),
  }));
  const [startCursor, endCursor] = [edges[0]?.cursor, edges.at(-1)?.cursor];
  return {
    totalCount,
    edges,
    pageInfo: { hasNextPage: end < totalCount, hasPreviousPage: start > 0, startCursor, endCursor },
  };
}

function positionOf(cursor: string): number {
  if (/^p\d{1,10}$/.test(cursor)) return Number(cursor.slice(1));
  throw new GraspError('BAD_ARGUMENT', `"${cursor.slice(0, 40)}" is not a cursor.`, {
    suggestion: 'Take one from pageInfo.endCursor.',
  });
}
