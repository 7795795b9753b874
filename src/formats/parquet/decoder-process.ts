// The process that decodes Parquet for `decode.ts`, one request at a time.
import { open } from 'node:fs/promises';
import { Worker } from 'node:worker_threads';
import {
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type AsyncBuffer,
  type DecodedArray,
  type FileMetaData,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { GraspError, messageOf, toPlainError } from '../../errors.ts';
import { explainSystemError } from '../file-errors.ts';
import { FILE_LIMITS, inUnits, overLimit } from '../limits.ts';
import { readBytes, type StoredFile } from '../text/bytes.ts';
import type { Footer, Reply, Request } from './messages.ts';

/** About what a value costs once it is decoded, however well it was packed. */
const BYTES_PER_VALUE = 16;

/** Ends this process when a time that it is told runs out, even if the import has been cancelled meanwhile. */
const watchdog = new Worker(
  `let timer;
  require('node:worker_threads').parentPort.on('message', (ms) => {
    clearTimeout(timer);
    if (ms) timer = setTimeout(() => process.kill(process.pid, 'SIGKILL'), ms);
  });`,
  { eval: true, execArgv: [] },
);
watchdog.unref();

/** The file whose footer was last asked for. */
let current: { path: string; file: AsyncBuffer; metadata: FileMetaData; footer: Footer } | undefined;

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
  async function read(start: number, length: number): Promise<ArrayBuffer> {
    const handle = await open(path);
    try {
      return (await handle.read(new Uint8Array(length), 0, length, start)).buffer.buffer;
    } finally {
      await handle.close();
    }
  }
  return {
    byteLength: size,
    slice(start, end = size) {
      // Thrown at once, since the library does not wait for every part that it asks for.
      if (!(start >= 0 && start <= end && end <= size)) throw new Error('a part lies outside the file');
      return read(start, end - start);
    },
  };
}

function footerOf(metadata: FileMetaData): Footer {
  const names = parquetSchema(metadata).children.map(({ element }) => element.name);
  if (names.some((name) => typeof name !== 'string')) throw new Error('a column has no name');
  const groups = metadata.row_groups.map(({ num_rows: rows, columns }) => ({
    rows: Number(rows),
    bytes: columns.reduce(
      (sum, { meta_data: chunk }) =>
        sum + Number(chunk?.total_uncompressed_size) + BYTES_PER_VALUE * Number(chunk?.num_values),
      0,
    ),
  }));
  const total = groups.reduce((sum, { rows, bytes }) => sum + (rows >= 0 && bytes >= 0 ? rows : NaN), 0);
  if (total !== Number(metadata.num_rows)) throw new Error('the sizes in the footer do not agree');
  return { names, groups };
}

async function answer({ stored, rows }: Request): Promise<Footer | unknown[][]> {
  if (!rows || current?.path !== stored.path) {
    const file = stored.gzipped ? await unpack(stored) : onDisk(stored);
    const metadata = await parquetMetadataAsync(file);
    current = { path: stored.path, file, metadata, footer: footerOf(metadata) };
  }
  const { file, metadata, footer } = current;
  if (!rows) return footer;
  const [rowStart, rowEnd] = rows;
  const parts = new Map(footer.names.map((name) => [name, [] as DecodedArray[]]));
  await parquetRead({
    file,
    metadata,
    compressors,
    rowStart,
    rowEnd,
    onChunk: ({ columnName, columnData }) => parts.get(columnName)?.push(columnData),
  });
  return footer.names.map((name) => {
    const values: unknown[] = [];
    for (const part of parts.get(name) ?? []) for (const value of part) values.push(value);
    if (values.length < rowEnd - rowStart) throw new Error('a column lacks rows');
    return values.slice(0, rowEnd - rowStart);
  });
}

async function replyTo(request: Request): Promise<Reply> {
  watchdog.postMessage(request.timeLimitMs);
  try {
    return { value: await answer(request) };
  } catch (thrown) {
    const error = explainSystemError(request.stored.name, 'read', thrown);
    return { error: error instanceof GraspError ? toPlainError(error) : { message: messageOf(error) } };
  } finally {
    watchdog.postMessage(0);
  }
}

process.on('message', (request: Request) => void replyTo(request).then((reply) => process.send?.(reply)));
process.send?.('ready');
