import { GraspError } from '../errors.ts';

const MIB = 2 ** 20;
const GIB = 2 ** 30;

/** The size of the graph itself is limited in graph/limits.ts. */
export const FILE_LIMITS = {
  fileBytes: 32 * GIB,
  unpackedBytes: 32 * GIB,
  /** Past its first `freelyUnpackedBytes`, a compressed file or an archive may unpack to this many times what has been read. */
  packingRatio: 500,
  freelyUnpackedBytes: 16 * MIB,
  /** The files in an archive, and the archives within archives. */
  entries: 10_000,
  archiveDepth: 3,
  /** A workbook is read whole, in memory. */
  workbookBytes: 256 * MIB,
  workbookCells: 20_000_000,
  /** Characters in a line or row, or in one value of a format that has no lines. */
  lineLength: 16 * MIB,
  /** One Parquet row group, unpacked. */
  rowGroupBytes: GIB,
  /** The time to decode one row group, on top of an allowance for its size. */
  decodingMs: 10_000,
  columns: 10_000,
  types: 100_000,
  propertyNames: 100_000,
  prefixes: 10_000,
  /** Levels of JSON, XML, GML or Turtle. */
  nesting: 100,
};

export function inUnits(bytes: number): string {
  return bytes >= GIB ? `${bytes / GIB} GiB` : `${bytes / MIB} MiB`;
}

export function overLimit(place: string, problem: string): GraspError {
  return new GraspError('LIMIT_EXCEEDED', `${place}: ${problem}, which is the limit.`);
}

export function tooDeep(place: string): GraspError {
  return overLimit(place, `the nesting is deeper than ${FILE_LIMITS.nesting} levels`);
}

export function tooLong(place: string, what: string): GraspError {
  return overLimit(place, `${what} is longer than ${inUnits(FILE_LIMITS.lineLength)}`);
}
