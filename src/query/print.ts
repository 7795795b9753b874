import type { Catalog } from '../graph/catalog.ts';
import type { Path } from './plan.ts';

const QUANTIFIERS: Record<string, string> = { '0,1': '?', '0,': '*', '1,': '+' };

export function printLabel(name: string): string {
  if (/^[\p{L}\p{N}_]+$/u.test(name)) return name;
  return /^[a-z][\w+.-]*:[^\s<>]*$/i.test(name) ? `<${name}>` : `\`${name.replaceAll('`', '``')}\``;
}

/** A path in the bare syntax, for people. Filters, which that syntax lacks, show as `[filter]`. */
export function printPath(path: Path, catalog: Catalog): string {
  const wrapped = (part: Path, ...loose: Path['kind'][]): string => {
    const text = printPath(part, catalog);
    return loose.includes(part.kind) ? `(${text})` : text;
  };
  switch (path.kind) {
    case 'edge': {
      const names = path.labels.slice(0, 6).map((label) => printLabel(catalog.labels[label].name));
      if (path.labels.length > 6) names.push(`… ${path.labels.length - 6} more`);
      const labels = names.length === 1 ? names[0] : `(${names.join('|') || 'no label'})`;
      return `${path.backward ? '^' : ''}${labels}${path.filter ? '[filter]' : ''}`;
    }
    case 'test':
      return '[filter]';
    case 'sequence':
      return path.parts.map((part) => wrapped(part, 'choice')).join('/') || '()';
    case 'choice':
      return path.parts
        .map((part) => wrapped(part))
        .sort()
        .join('|');
    case 'repeat': {
      const range = `${path.min},${path.max === Infinity ? '' : path.max}`;
      const quantifier = QUANTIFIERS[range] ?? `{${path.min === path.max ? path.min : range}}`;
      return wrapped(path.path, 'choice', 'sequence', 'repeat') + quantifier;
    }
  }
}
