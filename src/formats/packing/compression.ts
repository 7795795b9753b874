// The formats that compress one file. Each library is loaded when a file needs it.
import { createRequire } from 'node:module';
import { pipeline, Readable } from 'node:stream';
import { crc32, createGunzip } from 'node:zlib';
import { ZstdChecksums } from './zstd-checksums.ts';

const require = createRequire(import.meta.url);

/** Small enough that a chunk's text and rows die young. */
export const CHUNK_BYTES = 1 << 16;

/** `count` hears the size of each piece as it is made, before the next is. It throws to stop a bomb. */
type Decompress = (packed: AsyncIterable<Buffer>, count: (bytes: number) => void) => AsyncIterable<Buffer>;

export interface Compression {
  name: string;
  /** The first bytes, in hexadecimal. */
  magic: RegExp;
  decompress: Decompress;
}

function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

async function* gunzip(
  packed: AsyncIterable<Buffer>,
  count: (bytes: number) => void,
): AsyncGenerator<Buffer> {
  const source = Readable.from(packed, { objectMode: false });
  // A failure of either stream reaches the loop.
  for await (const chunk of pipeline(source, createGunzip({ chunkSize: CHUNK_BYTES }), () => {})) {
    count((chunk as Buffer).length);
    yield chunk as Buffer;
  }
}

async function* bunzip2(
  packed: AsyncIterable<Buffer>,
  count: (bytes: number) => void,
): AsyncGenerator<Buffer> {
  const { default: unbzip2 } = await import('unbzip2-stream');
  const blocks: Buffer[] = [];
  // The stream does its work, and calls these, before `write` and `end` return.
  const stream = unbzip2()
    .on('data', (block: Buffer) => {
      count(block.length);
      blocks.push(block);
    })
    .on('error', (error: unknown) => {
      throw error;
    });
  for await (const chunk of packed) {
    stream.write(chunk);
    yield* blocks.splice(0);
  }
  stream.end();
  yield* blocks;
}

/** The window past which the zstd command, too, wants to be asked. */
const MAX_ZSTD_WINDOW = 2 ** 27;

async function* unzstd(
  packed: AsyncIterable<Buffer>,
  count: (bytes: number) => void,
): AsyncGenerator<Buffer> {
  const { Decompress } = await import('fzstd');
  const blocks: Buffer[] = [];
  const checksums = new ZstdChecksums();
  const decoder = new Decompress((block) => {
    // The library moves its whole window after each block, whatever size the frame claims for it.
    const window = (decoder as unknown as { s?: { w?: Uint8Array } }).s?.w?.length ?? 0;
    if (window > MAX_ZSTD_WINDOW)
      throw new Error('its window is larger than 128 MiB; unpack it with zstd --long');
    count(block.length);
    checksums.unpacked(block);
    blocks.push(Buffer.from(block));
  });
  for await (const chunk of packed) {
    checksums.packed(chunk);
    decoder.push(chunk);
    yield* blocks.splice(0);
  }
  decoder.push(new Uint8Array(0), true);
  checksums.end();
  yield* blocks;
}

const XZ_MAGIC = Buffer.from('fd377a585a00', 'hex');
const XZ_HEADER_BYTES = 12;

/** The bytes, with a null before each xz stream's header. */
async function* markXzStreams(packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer | null> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of packed) {
    const bytes = Buffer.concat([rest, chunk]);
    const end = Math.max(0, bytes.length - XZ_HEADER_BYTES + 1);
    let start = 0;
    for (let at = bytes.indexOf(XZ_MAGIC); at >= 0 && at < end; at = bytes.indexOf(XZ_MAGIC, at + 1)) {
      if (crc32(bytes.subarray(at + 6, at + 8)) !== bytes.readUInt32LE(at + 8)) continue;
      if (at > start) yield bytes.subarray(start, at);
      yield null;
      start = at;
    }
    if (end > start) yield bytes.subarray(start, end);
    rest = bytes.subarray(end);
  }
  if (rest.length > 0) yield rest;
}

/** The library stops at the end of a stream, but parallel compressors and `cat` write several in a row. */
async function* unxz(packed: AsyncIterable<Buffer>, count: (bytes: number) => void): AsyncGenerator<Buffer> {
  // Node finds no names in this module to import.
  const { XzReadableStream } = require('xz-decompress') as typeof import('xz-decompress');
  const pieces = markXzStreams(packed);
  try {
    let piece = await pieces.next();
    if (piece.value !== null) throw new Error('its header fails its checksum');
    while (!piece.done) {
      let isOver = false;
      const next = async (): Promise<Buffer | undefined> => {
        if (!isOver) isOver = !(piece = await pieces.next()).value;
        return isOver ? undefined : (piece.value as Buffer);
      };
      const stream = new ReadableStream<Uint8Array>(
        {
          async pull(controller) {
            const bytes = await next();
            if (bytes) controller.enqueue(bytes);
            else controller.close();
          },
        },
        { highWaterMark: 0 },
      );
      for await (const chunk of new XzReadableStream(stream)) {
        count(chunk.length);
        yield bufferOf(chunk);
      }
      for (let bytes = await next(); bytes; bytes = await next());
    }
  } finally {
    await pieces.return(undefined);
  }
}

const COMPRESSIONS: Compression[] = [
  { name: 'gzip', magic: /^1f8b/, decompress: gunzip },
  { name: 'bzip2', magic: /^425a683[1-9](314159265359|177245385090)/, decompress: bunzip2 },
  { name: 'xz', magic: /^fd377a585a00/, decompress: unxz },
  // pzstd starts with a frame to skip.
  { name: 'Zstandard', magic: /^(28b52ffd|5.2a4d18)/, decompress: unzstd },
];

export function compressionOf(start: Buffer): Compression | undefined {
  const hex = start.toString('hex', 0, 10);
  return COMPRESSIONS.find(({ magic }) => magic.test(hex));
}
