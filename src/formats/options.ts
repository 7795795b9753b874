import { GraspError } from '../errors.ts';
import { parseColumnsOption } from './columns-option.ts';

export const FORMAT_NAMES = [
  'csv',
  'ntriples',
  'nquads',
  'turtle',
  'graphml',
  'json',
  'jsonl',
  'parquet',
] as const;

/** `csv` stands for delimited text with any separator. */
export type FormatName = (typeof FORMAT_NAMES)[number];

/** Each option settles something that a file can leave open (docs/formats.md). */
export interface ReadOptions {
  /** Roles by header name (`source=boss,target=worker`), or in order for a file with no header. */
  columns?: string;
  /** Go on past rows that cannot be read, and count them. */
  skipBadRows?: boolean;
  /** What RDF literals become. The default is properties. */
  literals?: 'properties' | 'vertices';
  /** The encoding of files that have no byte-order mark. */
  encoding?: string;
  decimal?: 'point' | 'comma';
  /** The order of day and month in dates such as 01/02/2024. */
  dates?: 'dmy' | 'mdy';
  /** Store every edge both ways. */
  undirected?: boolean;
  format?: FormatName;
}

const ALLOWED: Record<keyof ReadOptions, 'string' | 'boolean' | readonly string[]> = {
  columns: 'string',
  skipBadRows: 'boolean',
  literals: ['properties', 'vertices'],
  encoding: 'string',
  decimal: ['point', 'comma'],
  dates: ['dmy', 'mdy'],
  undirected: 'boolean',
  format: FORMAT_NAMES,
};

export function checkReadOptions(options: ReadOptions): void {
  for (const [name, allowed] of Object.entries(ALLOWED)) {
    const value: unknown = options[name as keyof ReadOptions];
    if (value == null) continue;
    const isChoice = typeof allowed !== 'string';
    if (isChoice ? allowed.includes(value as string) : typeof value === allowed) continue;
    const wanted = isChoice ? `one of ${allowed.join(', ')}` : `a ${allowed}`;
    throw new GraspError(
      'BAD_ARGUMENT',
      `The option ${name} must be ${wanted}, not ${JSON.stringify(value)}.`,
    );
  }
  if (options.columns != null) parseColumnsOption(options.columns);
}
