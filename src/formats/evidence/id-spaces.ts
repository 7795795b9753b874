// LDBC lays a graph out as a table for each type and each label, and numbers each type's vertices apart.
import type { Catalog } from '../../graph/catalog.ts';
import { LDBC, type ForeignKey } from '../conventions.ts';
import { splitName, tableName } from '../file-names.ts';
import { columnWith, type TableColumn } from '../table/layout.ts';
import { holdsEdges, valuesWith, type Table } from '../table/table.ts';

const WIDER_TABLES = new Map(Object.entries(LDBC.widerTables));
const FOREIGN_KEYS = new Map<string, ForeignKey>(Object.entries(LDBC.foreignKeys));

const nameOf = ({ file }: Table): string => tableName(file.stored.name);
const endsOf = ({ layout }: Table): TableColumn[] =>
  (['source', 'target'] as const).flatMap((role) => columnWith(layout, role) ?? []);

/** The key column of a table of vertices, if it is merely called `id`. */
function plainId(table: Table): TableColumn | undefined {
  const key = holdsEdges(table) ? undefined : columnWith(table.layout, 'key');
  return key && !key.space && key.header.toLowerCase() === 'id' ? key : undefined;
}

/** Whether two differently named tables have an id in common. */
function idsCollide(tables: Table[]): boolean {
  const owners = new Map<string, string>();
  return tables.some((table) => {
    const name = nameOf(table);
    return valuesWith(table, 'key').some((id) => (owners.get(id) ?? owners.set(id, name).get(id)) !== name);
  });
}

/** `Person_likes_Post.csv` says whose ids its columns hold, even if they are only called `from` and `to`. */
function spaceEndsByName(edgeTables: Table[], vertexTables: Table[], known: string[]): void {
  const names = new Set([...vertexTables.map(nameOf), ...known].map((name) => name.toLowerCase()));
  if (known.length === 0 && (names.size < 2 || !idsCollide(vertexTables))) return;
  for (const table of edgeTables) {
    const [, from = '', , to = ''] = LDBC.edgeTable.exec(nameOf(table)) ?? [];
    const [source, target] = endsOf(table);
    if (source.space || ![from, to].every((name) => names.has(name.toLowerCase()))) continue;
    [source.space, target.space, table.layout.convention] = [from, to, LDBC.name];
  }
}

function labelByName(table: Table): void {
  const [source, target] = endsOf(table);
  if (!source.space || !target.space) return;
  const name = nameOf(table);
  const [before, after] = [`${source.space}_`, `_${target.space}`].map((part) => part.toLowerCase());
  const lower = name.toLowerCase();
  if (lower.startsWith(before) && lower.endsWith(after))
    table.layout.label = name.slice(before.length, -after.length);
}

function foreignKeyIn({ header }: TableColumn): ForeignKey | undefined {
  const [label, space] = header.toLowerCase().split('_');
  const known = [...FOREIGN_KEYS.values()].find((key) => key.label.toLowerCase() === label && space);
  return FOREIGN_KEYS.get(header.toLowerCase()) ?? (known && { label: known.label, space });
}

/** Only names such as `CreatorPersonId` are LDBC's beyond doubt. */
function hasForeignKeys({ layout }: Table): boolean {
  return layout.columns.some(
    ({ header }) =>
      /[a-z]Id$/.test(header) && /^[A-Z]/.test(header) && FOREIGN_KEYS.has(header.toLowerCase()),
  );
}

/** The id spaces of the graph that the tables change. None, if their keys spell the spaces out already. */
function spacesOf(base: Catalog | undefined, tables: Table[]): string[] {
  const prefixes = [...new Set(base?.keyColumns.map(({ prefix }) => prefix).filter(Boolean))];
  const isSpeltOut = (table: Table): boolean =>
    (['key', 'source', 'target'] as const).some((role) =>
      valuesWith(table, role).some((key) => prefixes.some((prefix) => key.startsWith(prefix))),
    );
  return prefixes.length === 0 || tables.some(isSpeltOut)
    ? []
    : prefixes.map((prefix) => prefix.slice(0, -1));
}

/**
 * Gives the tables their id spaces, types and labels, from their headers and their names. In an update, `base`
 * stands for the tables that were imported before.
 */
export function applyIdSpaces(tables: Table[], base?: Catalog): void {
  const known = spacesOf(base, tables);
  const byLowerCase = (): Map<string, string> => new Map(known.map((space) => [space.toLowerCase(), space]));
  const edgeTables = tables.filter(holdsEdges);
  const vertexTables = tables.filter(plainId);
  spaceEndsByName(edgeTables, vertexTables, known);
  edgeTables.forEach(labelByName);

  const spaces = new Map<string, string>();
  for (const { layout } of tables) {
    for (const { space } of layout.columns) if (space) spaces.set(space.toLowerCase(), space);
  }
  for (const [lower, space] of byLowerCase()) spaces.set(lower, space);
  const isLdbc = (table: Table): boolean => table.layout.convention === LDBC.name;
  // Then no edge could reach a vertex that is in no space.
  const allAreSpaced =
    (edgeTables.some(isLdbc) || (vertexTables.length > 1 && vertexTables.some(hasForeignKeys))) &&
    edgeTables.every((table) => endsOf(table)[0].space);
  for (const table of spaces.size > 0 || allAreSpaced ? vertexTables : []) {
    const { layout, file } = table;
    const name = nameOf(table);
    const isNumbered = /^[a-z]+_\d+_\d+$/i.test(splitName(file.stored.name).stem);
    const lower = name.toLowerCase();
    const space =
      spaces.get(lower) ??
      (allAreSpaced || known.length > 0 ? spaces.get(lower.replace(/s$/, '')) : undefined) ??
      (isNumbered || allAreSpaced ? name.slice(0, 1).toUpperCase() + name.slice(1) : undefined);
    if (!space) continue;
    const key = plainId(table) as TableColumn;
    Object.assign(key, { space, property: key.header });
    layout.convention = LDBC.name;
    const type = columnWith(layout, 'type');
    if (type) Object.assign(type, { role: 'property', property: type.header });
  }

  const declared = byLowerCase();
  for (const table of tables) {
    const space = holdsEdges(table) ? undefined : columnWith(table.layout, 'key')?.space;
    table.layout.type ??= space;
    if (space && !table.layout.addsValues) declared.set(space.toLowerCase(), space);
  }
  const tableOf = (space = ''): string | undefined =>
    declared.get(space.toLowerCase()) ?? declared.get(WIDER_TABLES.get(space.toLowerCase()) ?? '');
  for (const end of edgeTables.filter(isLdbc).flatMap(endsOf)) end.space = tableOf(end.space) ?? end.space;

  const listed = new Set(
    edgeTables.flatMap((table) => endsOf(table).map(({ space }) => `${table.layout.label} ${space}`)),
  );
  for (const { layout } of vertexTables.filter(isLdbc)) {
    for (const column of layout.columns) {
      const key = column.role === 'property' ? foreignKeyIn(column) : undefined;
      const space = tableOf(key?.space);
      const isProperty = base?.vertexProperties.some(({ name }) => name === column.header);
      if (key && space && !isProperty && !listed.has(`${key.label} ${layout.type}`))
        Object.assign(column, { link: key, space });
    }
  }
}
