/** What an import understood. */
export interface ImportReport {
  /** In the order of their names. */
  files: FileReport[];
  vertexCount: number;
  edgeCount: number;
  skippedRows: number;
  warnings: string[];
}

export interface FileReport {
  name: string;
  format: string;
  /** Null for a binary format. */
  encoding: string | null;
  gzipped: boolean;
  /** Only a property that has values has a kind. */
  columns: { name: string; role: string; kind: string | null }[];
  /** The vertices that the file declares, which leaves out those that only its edges mention. */
  vertices: number;
  /** The edges stored: an undirected one counts twice. */
  edges: number;
  skippedRows: number;
}
