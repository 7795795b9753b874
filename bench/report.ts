// Formats figures, and puts them in their places in docs/benchmarks.md.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';

export interface Target {
  work: string;
  target: string;
  measured: string;
  isMet: boolean;
}

/** What one suite found. Tables are Markdown and plots are SVG, each by name. */
export interface Findings {
  targets?: Target[];
  tables?: Record<string, string>;
  plots?: Record<string, string>;
}

const DOCS = new URL('../docs/', import.meta.url);

export const figure = (value: number): string => value.toLocaleString('en', { maximumSignificantDigits: 3 });
export const whole = (value: number): string => value.toLocaleString('en', { maximumFractionDigits: 0 });
export const times = (ratio: number): string => `${figure(ratio)}×`;
export const percent = (share: number, digits = 1): string => `${(100 * share).toFixed(digits)}%`;
export const duration = (ms: number): string => (ms >= 1000 ? `${figure(ms / 1000)} s` : `${figure(ms)} ms`);
export const megabytes = (bytes: number): string => `${figure(bytes / 1e6)} MB`;

export function table(header: string[], rows: (string | number)[][]): string {
  const line = (cells: (string | number)[]): string =>
    `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

/** The tables of a suite, its targets first. */
export function tablesOf(suite: string, { targets, tables }: Findings): Record<string, string> {
  const rows = targets?.map(({ work, target, measured, isMet }) => [
    work,
    target,
    measured,
    isMet ? 'yes' : '**no**',
  ]);
  return {
    ...(rows && { [`${suite} targets`]: table(['Work', 'Target', 'Measured', 'Met'], rows) }),
    ...tables,
  };
}

/** Replaces what stands between `<!-- NAME -->` and `<!-- end -->`, and writes the plots. */
export function publish(tables: Record<string, string>, plots: Record<string, string> = {}): void {
  const page = new URL('benchmarks.md', DOCS);
  const text = readFileSync(page, 'utf8').replace(
    /<!-- ([\w ]+) -->\n[^]*?<!-- end -->/g,
    (before, name: string) =>
      name in tables ? `<!-- ${name} -->\n\n${tables[name]}\n\n<!-- end -->` : before,
  );
  writeFileSync(page, text);
  mkdirSync(new URL('plots/', DOCS), { recursive: true });
  for (const [name, svg] of Object.entries(plots)) writeFileSync(new URL(`plots/${name}.svg`, DOCS), svg);
}
