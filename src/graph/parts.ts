import { termsOf, type Catalog } from './catalog.ts';

/** What some work reads of a stored graph, past the types of its vertices. Ids are those of `termsOf`. */
export interface Parts {
  labels: number[];
  vertexColumns: number[];
  edgeColumns: number[];
  keys: boolean;
}

export const NO_PARTS: Parts = { labels: [], vertexColumns: [], edgeColumns: [], keys: false };

export function allParts(catalog: Catalog): Parts {
  return {
    labels: [...termsOf(catalog).labels.keys()],
    vertexColumns: [...catalog.vertexProperties.keys()],
    edgeColumns: [...catalog.edgeProperties.keys()],
    keys: true,
  };
}
