// A pattern that is being built by clicking. A null type is that of vertices with none, which it leaves open.
export interface Filter {
  property: string;
  value: string | number | boolean;
  isList: boolean;
}

export interface Draft {
  vertices: { type: string | null; filters: Filter[] }[];
  edges: { source: number; label: string; target: number }[];
  /** The vertex that the next step leaves from. */
  at: number;
}

export interface Triple {
  sourceType: string | null;
  label: string;
  targetType: string | null;
}

export function startAt(type: string | null): Draft {
  return { vertices: [{ type, filters: [] }], edges: [], at: 0 };
}

/** The vertex of this type to go on from: the current one, or else the latest. -1 if there is none. */
export function vertexOfType({ vertices, at }: Draft, type: string | null): number {
  return vertices[at].type === type ? at : vertices.findLastIndex((vertex) => vertex.type === type);
}

/** Adds an edge at the draft's vertex of its near type, or starts anew. It leads to `closing`, or to a new vertex. */
export function withStep(draft: Draft | null, triple: Triple, isBackward: boolean, closing?: number): Draft {
  const { sourceType, label, targetType } = triple;
  const [near, far] = isBackward ? [targetType, sourceType] : [sourceType, targetType];
  const base = draft && vertexOfType(draft, near) >= 0 ? draft : startAt(near);
  const [from, to] = [vertexOfType(base, near), closing ?? base.vertices.length];
  return {
    vertices: closing === undefined ? [...base.vertices, { type: far, filters: [] }] : base.vertices,
    edges: [
      ...base.edges,
      isBackward ? { source: to, label, target: from } : { source: from, label, target: to },
    ],
    at: to,
  };
}

/** Follows an arrow from whichever of its ends the draft has reached, the current vertex first. */
export function withArrow(draft: Draft | null, triple: Triple): Draft {
  if (!draft) return withStep(null, triple, false);
  const [source, target] = [triple.sourceType, triple.targetType].map((type) => vertexOfType(draft, type));
  return withStep(draft, triple, source !== draft.at && (target === draft.at || target > source));
}

/** Sets a property of the draft's vertex of this type, or unsets it if it has this value already. */
export function withFilter(draft: Draft | null, type: string | null, filter: Filter): Draft {
  const base = draft && vertexOfType(draft, type) >= 0 ? draft : startAt(type);
  const at = vertexOfType(base, type);
  const { filters } = base.vertices[at];
  const others = filters.filter(({ property }) => property !== filter.property);
  const isSet = filters.some(({ property, value }) => property === filter.property && value === filter.value);
  return {
    ...base,
    at,
    vertices: base.vertices.with(at, { type, filters: isSet ? others : [...others, filter] }),
  };
}

/** Null if the text, which comes from a URL, is no draft. */
export function parseDraft(text: string | null): Draft | null {
  try {
    const draft = JSON.parse(text ?? '') as Draft;
    const isVertex = (index: number): boolean => Number.isInteger(index) && index in draft.vertices;
    const isSound =
      isVertex(draft.at) &&
      draft.edges.every(({ source, label, target }) => isVertex(source) && isVertex(target) && label.trim) &&
      draft.vertices.every(
        ({ type, filters }) =>
          (type === null || typeof type === 'string') &&
          filters.every(({ property }) => typeof property === 'string'),
      );
    return isSound ? draft : null;
  } catch {
    return null;
  }
}
