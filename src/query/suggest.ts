import { distance } from 'fastest-levenshtein';

/** "Did you mean …?" with the names nearest to a mistyped one, or the first few if none is near. */
export function suggestNames(wanted: string, names: string[]): string {
  const typed = wanted.toLowerCase().slice(0, 100);
  const gap = (name: string): number => {
    const local = localName(name).toLowerCase();
    return Math.min(
      distance(localName(typed), local),
      typed.length > 2 && local.includes(typed) ? 2 : Infinity,
    );
  };
  const near = names
    .slice(0, 5000)
    .map((name) => ({ name, gap: gap(name) }))
    .filter((entry) => entry.gap <= 1 + Math.floor(Math.min(typed.length, 15) / 3))
    .sort((a, b) => a.gap - b.gap);
  if (near.length > 0)
    return `Did you mean ${near
      .slice(0, 3)
      .map(({ name }) => `"${name}"`)
      .join(' or ')}?`;
  if (names.length === 0) return 'There are none.';
  return `There are ${names
    .slice(0, 5)
    .map((name) => `"${name}"`)
    .join(', ')}${names.length > 5 ? ' and more' : ''}.`;
}

/** What follows the namespace of an IRI. Any other name is its own. */
export function localName(name: string): string {
  if (!/^[a-z][\w+.-]*:/i.test(name)) return name;
  return name.slice(Math.max(name.lastIndexOf('#'), name.lastIndexOf('/'), name.lastIndexOf(':')) + 1);
}
