// A pattern as SQL over a table for each label: the plain join, and the one whose branches are summed beforehand.
import { clashesOf, type Atom, type Pattern } from '../queries.ts';

/** A subquery with a number `n` at each vertex `v`. Where it has no row, that counts 0 unless it `isOptional`. */
interface Weight {
  variable: string;
  sql: string;
  isOptional?: boolean;
}

/** Either way, a loop is met once. */
function edges({ label, isUndirected }: Atom): string {
  const turned = isUndirected ? ` UNION ALL SELECT t, s, rowid FROM l${label} WHERE s <> t` : '';
  return `(SELECT s, t, rowid AS id FROM l${label}${turned})`;
}

/** What follows FROM, and the column that holds each variable. */
function join(
  pattern: Pattern,
  atoms: Atom[],
  weights: Weight[],
): { sql: string; columnOf: Map<string, string> } {
  const columnOf = new Map<string, string>();
  const bind = (variable: string, column: string): string[] =>
    columnOf.has(variable) ? [`${column} = ${columnOf.get(variable)}`] : (columnOf.set(variable, column), []);
  const alias = (atom: Atom): string => `e${pattern.atoms.indexOf(atom)}`;
  const ends = (atom: Atom, name: string): string[] => [
    ...bind(atom.from, `${name}.s`),
    ...bind(atom.to, `${name}.t`),
  ];
  const tables = atoms.map((atom) => `${edges(atom)} ${alias(atom)}`);
  const conditions = atoms.flatMap((atom) => ends(atom, alias(atom)));
  for (const [i, { variable, sql, isOptional }] of weights.entries()) {
    if (isOptional) continue;
    tables.push(`${sql} w${i}`);
    conditions.push(...bind(variable, `w${i}.v`));
  }
  const outer = [
    ...weights.flatMap(({ variable, sql, isOptional }, i) =>
      isOptional ? ` LEFT JOIN ${sql} w${i} ON w${i}.v = ${columnOf.get(variable)}` : [],
    ),
    ...pattern.optional.map(
      (atom, i) => ` LEFT JOIN ${edges(atom)} o${i} ON ${ends(atom, `o${i}`).join(' AND ')}`,
    ),
  ];
  conditions.push(
    ...pattern.different.map(([a, b]) => `${columnOf.get(a)} <> ${columnOf.get(b)}`),
    ...clashesOf(pattern).map(([a, b]) => `e${a}.id <> e${b}.id`),
    ...pattern.absent.map(
      (atom, i) => `NOT EXISTS (FROM ${edges(atom)} x${i} WHERE ${ends(atom, `x${i}`).join(' AND ')})`,
    ),
  );
  const where = conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
  return { sql: `${tables.join(' CROSS JOIN ')}${outer.join('')}${where}`, columnOf };
}

const sumOf = (weights: Weight[]): string =>
  weights.length === 0
    ? 'count(*)::DOUBLE'
    : `sum(${weights.map(({ isOptional }, i) => (isOptional ? `coalesce(w${i}.n, 1)` : `w${i}.n`)).join(' * ')})`;

export function plainJoin(pattern: Pattern): string {
  return `SELECT count(*) FROM ${join(pattern, pattern.atoms, []).sql}`;
}

/** Null if nothing can be folded. */
export function foldedJoin(pattern: Pattern): string | null {
  const bare: Pattern = { ...pattern, optional: [], absent: [], different: [], trail: [] };
  const kept = [...pattern.absent, ...pattern.trail.map((i) => pattern.atoms[i])];
  const pinned = new Set([...pattern.different.flat(), ...kept.flatMap(({ from, to }) => [from, to])]);
  let { atoms } = pattern;
  let weights: Weight[] = [];
  const uses = (variable: string): number =>
    atoms.filter(({ from, to }) => from === variable || to === variable).length;
  const fold = (atom: Atom, leaf: string, isOptional: boolean): void => {
    const variable = atom.from === leaf ? atom.to : atom.from;
    const own = weights.filter((weight) => weight.variable === leaf);
    const { sql, columnOf } = join({ ...bare, atoms: [atom] }, [atom], own);
    const summed = `(SELECT ${columnOf.get(variable)} AS v, ${sumOf(own)} AS n FROM ${sql} GROUP BY v)`;
    weights = [...weights.filter((weight) => !own.includes(weight)), { variable, sql: summed, isOptional }];
    atoms = atoms.filter((other) => other !== atom);
  };
  for (const atom of pattern.optional) fold(atom, uses(atom.from) === 0 ? atom.from : atom.to, true);
  // Leaves go a round at a time, so that a tree folds towards its middle.
  for (let before = Infinity; atoms.length < before;) {
    before = atoms.length;
    const leaves = atoms.flatMap((atom) =>
      [atom.to, atom.from]
        .filter((end) => uses(end) === 1 && !pinned.has(end))
        .slice(0, 1)
        .map((leaf) => ({ atom, leaf })),
    );
    for (const { atom, leaf } of leaves) fold(atom, leaf, false);
  }
  if (weights.length === 0) return null;
  return `SELECT coalesce(${sumOf(weights)}, 0) FROM ${join({ ...pattern, optional: [] }, atoms, weights).sql}`;
}
