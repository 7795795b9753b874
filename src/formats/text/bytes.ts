import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { messageOf } from '../../errors.ts';
import { badFile, explainSystemError } from '../file-errors.ts';
import type { InputFile } from '../inputs.ts';
import { FILE_LIMITS, inUnits, overLimit } from '../limits.ts';

/** Small enough that a chunk's text and rows die young. */
const CHUNK_BYTES = 1 << 16;
const PROBE_BYTES = 1 << 19;

export interface StoredFile extends InputFile {
  size: number;
  gzipped: boolean;
}

export async function inspectFile({ path, name }: InputFile): Promise<StoredFile> {
  try {
    const handle = await open(path);
    try {
      const { size } = await handle.stat();
      const { fileBytes } = FILE_LIMITS;
      if (size > fileBytes) throw overLimit(name, `the file is larger than ${inUnits(fileBytes)}`);
      const { buffer } = await handle.read(Buffer.alloc(2), 0, 2, 0);
      return { path, name, size, gzipped: buffer[0] === 0x1f && buffer[1] === 0x8b };
    } finally {
      await handle.close();
    }
  } catch (error) {
    throw explainSystemError(name, 'read', error);
  }
}

/** The file's content, unpacked. `onRead` hears how many bytes of the stored file are behind. */
export async function* readBytes(file: StoredFile, onRead?: (bytes: number) => void): AsyncGenerator<Buffer> {
  const { unpackedBytes, freelyUnpackedBytes, packingRatio } = FILE_LIMITS;
  const stored = createReadStream(file.path, { highWaterMark: CHUNK_BYTES });
  // A failure of either stream reaches the loop below.
  const content = file.gzipped
    ? pipeline(stored, createGunzip({ chunkSize: CHUNK_BYTES }), () => {})
    : stored;
  let size = 0;
  try {
    for await (const chunk of content as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > unpackedBytes)
        throw overLimit(file.name, `it unpacks to more than ${inUnits(unpackedBytes)}`);
      if (size > freelyUnpackedBytes && size > packingRatio * stored.bytesRead) {
        throw overLimit(file.name, `it unpacks to more than ${packingRatio} times its size`);
      }
      onRead?.(stored.bytesRead);
      yield chunk;
    }
  } catch (error) {
    if (error instanceof Error && 'code' in error && String(error.code).startsWith('Z_')) {
      throw badFile(file.name, `the gzip data is damaged or cut short (${messageOf(error)}).`);
    }
    throw explainSystemError(file.name, 'read', error);
  } finally {
    stored.destroy();
  }
}

/** Unpacking is much quicker than parsing, so this goes on far enough to refuse a gzip bomb early. */
export async function firstBytes(file: StoredFile): Promise<Buffer> {
  let first: Buffer | undefined;
  let read = 0;
  for await (const chunk of readBytes(file, (bytes) => (read = bytes))) {
    first ??= chunk;
    if (!file.gzipped || read > PROBE_BYTES) break;
  }
  return first ?? Buffer.alloc(0);
}
