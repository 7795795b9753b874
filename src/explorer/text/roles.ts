// The roles of a table's columns, to and from an import's `columns` option.
export const ROLES = ['source', 'target', 'label', 'key', 'type'];

export interface Column {
  name: string;
  /** One of `ROLES`, or else what the import's report says, such as `ignored`. */
  role: string;
  kind: string | null;
}

/** Whether the option lists the columns of a table with no header. */
export function isInOrder(option: string): boolean {
  return option.trim() !== '' && !option.includes('=');
}

/** The role that the option gives to a column by its name. */
export function roleGiven(option: string, name: string): string | undefined {
  return option
    .split(',')
    .map((item) => item.split('=').map((part) => part.trim()))
    .find((item) => item[1] === name)?.[0];
}

/** The columns of a table that could not be read, from its first row, with the roles given so far. */
export function columnsGiven(option: string, cells: string[]): Column[] {
  return cells.map((name, at) => {
    if (!isInOrder(option)) return { name, role: roleGiven(option, name) ?? 'property', kind: null };
    const given = option.split(',').at(at)?.trim() ?? '-';
    if (given === '-') return { name: `column${at + 1}`, role: 'ignored', kind: null };
    return { name: given, role: ROLES.includes(given) ? given : 'property', kind: null };
  });
}

/** The `columns` option with a role given to a column: by name, or in order for a file with no header. */
export function withRole(
  option: string,
  columns: Column[],
  index: number,
  role: string,
  hasHeader: boolean,
): string {
  const isRole = ROLES.includes(role);
  // The column that had the role takes this one's in exchange.
  const roles = columns.map((one, at) =>
    at === index ? role : isRole && one.role === role ? columns[index].role : one.role,
  );
  if (!hasHeader) {
    const nameOf = (at: number): string =>
      ROLES.includes(columns[at].name) || columns[at].name === '-' ? `column${at + 1}` : columns[at].name;
    return roles
      .map((one, at) => (ROLES.includes(one) ? one : one === 'ignored' ? '-' : nameOf(at)))
      .join(',');
  }
  const own = columns.flatMap(({ name }, at) => (ROLES.includes(roles[at]) ? `${roles[at]}=${name}` : []));
  const isKept = (item: string): boolean => {
    const [given, name] = item.split('=').map((part) => part.trim());
    return name !== undefined && !roles.includes(given) && !columns.some((one) => one.name === name);
  };
  return [...option.split(',').filter(isKept), ...own].join(',');
}
