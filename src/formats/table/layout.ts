import type { NamedRole } from '../columns-option.ts';
import type { Declared } from '../values/text-column.ts';

export type Role = NamedRole | 'direction' | 'property' | 'ignored';

export interface TableColumn {
  /** As the file spells it. */
  header: string;
  role: Role;
  /** The name under which values are stored. A key may be kept as a property too. */
  property?: string;
  declared: Declared;
  /** How a cell lists several values or types. */
  list?: 'semicolons' | 'colons' | 'json';
  /** The id space of a key, source or target, which goes before the key as in `Person:933`. */
  space?: string;
}

/** What the columns of a table mean. It has a source and a target, a key, or (from APOC) all three. */
export interface Layout {
  columns: TableColumn[];
  /** For a table with no label column, or no type column. */
  label?: string;
  type?: string;
  undirected?: boolean;
  /** Rows add values to vertices that another table declares. */
  addsValues?: boolean;
  /** Cells are in the guarded form of our own export. */
  guarded?: boolean;
}

export function columnWith({ columns }: Layout, role: Role): TableColumn | undefined {
  return columns.find((column) => column.role === role);
}
