import type { PlainError } from '../../errors.ts';
import type { StoredFile } from '../text/bytes.ts';

export interface Footer {
  names: string[];
  /** For each row group, its rows and about how many bytes they take once decoded. */
  groups: { rows: number; bytes: number }[];
}

/** Asks for the values in each column for some rows of one group or, with no rows, for the footer. */
export interface Request {
  stored: StoredFile;
  rows?: [start: number, end: number];
  timeLimitMs: number;
}

export type Reply = { value: Footer | unknown[][] } | { error: PlainError };
