import { open } from 'node:fs/promises';
import {
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type AsyncBuffer,
  type DecodedArray,
  type FileMetaData,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { GraspError, messageOf, systemCode } from '../../errors.ts';
import { GRAPH_LIMITS } from '../../graph/limits.ts';
import { explainSystemError } from '../file-errors.ts';
import type { FileImport } from '../file-import.ts';
import { FILE_LIMITS, inUnits, overLimit } from '../limits.ts';
import { readBytes, type StoredFile } from '../text/bytes.ts';

/** About what a value costs once it is decoded, however well it was packed. */
const BYTES_PER_VALUE = 16;

/** Parquet is read from its end, so a gzipped file has to be unpacked whole. */
async function unpack(stored: StoredFile): Promise<AsyncBuffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of readBytes(stored)) {
    chunks.push(chunk);
    if ((size += chunk.length) <= FILE_LIMITS.rowGroupBytes) continue;
    throw overLimit(
      stored.name,
      `this gzipped Parquet unpacks to more than ${inUnits(FILE_LIMITS.rowGroupBytes)}`,
    );
  }
  const bytes = Buffer.concat(chunks);
  return { byteLength: size, slice: (start, end) => new Uint8Array(bytes.subarray(start, end)).buffer };
}

function onDisk({ path, size }: StoredFile): AsyncBuffer {
  async function slice(start: number, end = size): Promise<ArrayBuffer> {
    if (!(start >= 0 && start <= end && end <= size)) throw new Error('a part lies outside the file');
    const handle = await open(path);
    try {
      return (await handle.read(new Uint8Array(end - start), 0, end - start, start)).buffer.buffer;
    } finally {
      await handle.close();
    }
  }
  return { byteLength: size, slice };
}

async function explained<T>(file: FileImport, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof GraspError || systemCode(error))
      throw explainSystemError(file.stored.name, 'read', error);
    throw file.error(
      `the Parquet is damaged, cut short or of a kind that cannot be read (${messageOf(error)}).`,
      0,
    );
  }
}

function checkSizes(file: FileImport, { row_groups: groups }: FileMetaData): void {
  const { name } = file.stored;
  const maxRows = GRAPH_LIMITS.edges + GRAPH_LIMITS.vertices;
  if (groups.reduce((sum, group) => sum + Number(group.num_rows), 0) > maxRows) {
    throw overLimit(name, `the table has more than ${maxRows.toLocaleString('en')} rows`);
  }
  for (const { columns } of groups) {
    const bytes = columns.reduce(
      (sum, { meta_data: chunk }) =>
        sum + Number(chunk?.total_uncompressed_size) + BYTES_PER_VALUE * Number(chunk?.num_values),
      0,
    );
    if (bytes > FILE_LIMITS.rowGroupBytes) {
      throw overLimit(name, `a row group unpacks to more than ${inUnits(FILE_LIMITS.rowGroupBytes)}`);
    }
  }
}

/** A Parquet file, which gives its rows a group at a time. */
export interface ParquetFile {
  names: string[];
  /** The number of rows in each group. */
  groups: number[];
  /** The values in each column for the rows from `start` up to `end`, which lie in one group. */
  read(start: number, end: number): Promise<unknown[][]>;
}

export function openParquet(file: FileImport): Promise<ParquetFile> {
  return explained(file, async () => {
    const buffer = file.stored.gzipped ? await unpack(file.stored) : onDisk(file.stored);
    const metadata = await parquetMetadataAsync(buffer);
    checkSizes(file, metadata);
    const names = parquetSchema(metadata).children.map(({ element }) => element.name);
    if (names.some((name) => typeof name !== 'string')) throw new Error('a column has no name');
    const groups = metadata.row_groups.map((group) => Number(group.num_rows));
    if (
      groups.some((rows) => !(rows >= 0)) ||
      groups.reduce((sum, rows) => sum + rows, 0) !== Number(metadata.num_rows)
    ) {
      throw new Error('the counts of rows do not agree');
    }

    async function read(rowStart: number, rowEnd: number): Promise<unknown[][]> {
      const parts = new Map(names.map((name) => [name, [] as DecodedArray[]]));
      await parquetRead({
        file: buffer,
        metadata,
        compressors,
        rowStart,
        rowEnd,
        onChunk: ({ columnName, columnData }) => parts.get(columnName)?.push(columnData),
      });
      return names.map((name) => {
        const values: unknown[] = [];
        for (const part of parts.get(name) ?? []) for (const value of part) values.push(value);
        if (values.length < rowEnd - rowStart) throw new Error('a column lacks rows');
        return values;
      });
    }
    return { names, groups, read: (start, end) => explained(file, () => read(start, end)) };
  });
}
