// Which parts of a picture the query on show can use, as far as labels and types tell.
import type { AnswerFragment } from './generated/graphql.ts';

export type Pattern = AnswerFragment['pattern'];

export function labelsOf({ edges }: Pattern): Set<string> {
  return new Set(edges.flatMap(({ labels }) => labels));
}

/** Whether an edge of the pattern can match one with this label, between vertices of these types. */
export function usesLink(
  { vertices, edges }: Pattern,
  label: string,
  from: (string | null)[],
  to: (string | null)[],
): boolean {
  const allows = (vertex: number, types: (string | null)[]): boolean =>
    vertices[vertex].types.length === 0 || vertices[vertex].types.some((type) => types.includes(type));
  return edges.some(
    ({ source, target, labels, directed, singleEdge }) =>
      labels.includes(label) &&
      (!singleEdge ||
        (allows(source, from) && allows(target, to)) ||
        (!directed && allows(source, to) && allows(target, from))),
  );
}
