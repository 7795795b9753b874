import { GraspError } from '../errors.ts';

const ROLES = ['source', 'target', 'label', 'key', 'type'] as const;
export type NamedRole = (typeof ROLES)[number];

/** The `columns` option, in one of its two forms. */
export interface ColumnsOption {
  /** The header name of the column that plays each role. */
  byName: Map<NamedRole, string>;
  /** A header for files that have none: roles, property names, and `-` for a column to leave out. */
  inOrder: string[] | null;
}

function refuse(problem: string): GraspError {
  return new GraspError(
    'BAD_ARGUMENT',
    `--columns ${problem}. Name header columns, as in source=boss,target=worker,label=kind, or list the columns of a file with no header, as in source,label,target.`,
  );
}

export function roleNamed(word: string): NamedRole | undefined {
  const lower = word.toLowerCase();
  return lower === 'id' ? 'key' : ROLES.find((role) => role === lower);
}

export function parseColumnsOption(text: string | undefined): ColumnsOption {
  const byName = new Map<NamedRole, string>();
  if (text == null) return { byName, inOrder: null };
  const items = text.split(',').map((item) => item.trim());
  if (!text.includes('=')) {
    const roles = items.flatMap((item) => roleNamed(item) ?? []);
    if (new Set(roles).size < roles.length) throw refuse('gives a role twice');
    const ends = roles.filter((role) => role === 'source' || role === 'target').length;
    if (ends === 1 || (ends === 0 && !roles.includes('key'))) throw refuse('needs source and target, or key');
    return { byName, inOrder: items };
  }
  for (const item of items) {
    const [, word = '', name] = /^(\w+)\s*=\s*(.+)$/.exec(item) ?? [];
    const role = roleNamed(word);
    if (!role) throw refuse(`has "${item}" where it takes ROLE=NAME, with a role among ${ROLES.join(', ')}`);
    if (byName.has(role)) throw refuse('gives a role twice');
    byName.set(role, name.normalize());
  }
  return { byName, inOrder: null };
}
