// The one file format of everything stored: a JSON header, then the typed arrays that it points to, each
// checksummed (docs/storage.md).
import { readSync } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { GraspError } from '../errors.ts';
import type { Heap, HeapArray } from '../kernels/heap.ts';

const FORMAT_VERSION = 2;

const MAGIC = Buffer.from('\x89GRASP\r\n', 'latin1');
const PREFIX_BYTES = 20;
/** Checksums are taken a piece at a time, so that the event loop is never held for long. */
const PIECE_BYTES = 1 << 22;
const ITEM_BYTES = { u8: 1, i32: 4, f64: 8 };
const ALLOCATORS = { u8: 'bytes', i32: 'ints', f64: 'doubles' } as const;

export type Kind = 'graph' | 'summary' | 'members' | 'parts' | 'measures' | 'updates' | 'pending';
type ItemType = keyof typeof ITEM_BYTES;

interface Header {
  kind: Kind;
  arrays: { type: ItemType; length: number; crc: number }[];
  value: unknown;
}

/** Where arrays are read to. */
export type Allocator = Pick<Heap, 'bytes' | 'ints' | 'doubles'>;

function allocatorOf(bufferOf: (bytes: number) => ArrayBufferLike): Allocator {
  return {
    bytes: (length) => new Uint8Array(bufferOf(length)),
    ints: (length) => new Int32Array(bufferOf(4 * length)),
    doubles: (length) => new Float64Array(bufferOf(8 * length)),
  };
}

export const PLAIN = allocatorOf((bytes) => new ArrayBuffer(bytes));
export const SHARED = allocatorOf((bytes) => new SharedArrayBuffer(bytes));

function* piecesOf(array: HeapArray): Generator<Uint8Array> {
  for (let start = 0; start < array.byteLength; start += PIECE_BYTES) {
    yield new Uint8Array(
      array.buffer,
      array.byteOffset + start,
      Math.min(PIECE_BYTES, array.byteLength - start),
    );
  }
}

/** Writes a tree of plain data and typed arrays, and flushes it. The caller renames the file into place. */
export async function writeContainer(path: string, kind: Kind, tree: unknown): Promise<void> {
  await flush(await draftContainer(path, kind, tree));
}

/** Waits until a draft is on the disk, and closes it. */
export async function flush(file: FileHandle): Promise<void> {
  try {
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Writes a tree, whose arrays are then no longer needed. The caller must `flush` the file. */
export async function draftContainer(path: string, kind: Kind, tree: unknown): Promise<FileHandle> {
  const arrays: HeapArray[] = [];
  const value = JSON.stringify(tree, (_, item: unknown) => {
    if (typeof item === 'number' && !Number.isFinite(item)) return { $number: String(item) };
    return ArrayBuffer.isView(item) ? { $array: arrays.push(item as HeapArray) - 1 } : item;
  });
  const table = arrays.map((array) => ({
    type: array instanceof Int32Array ? 'i32' : array instanceof Float64Array ? 'f64' : 'u8',
    length: array.length,
    crc: [...piecesOf(array)].reduce((crc, piece) => crc32(piece, crc), 0),
  }));
  const header = Buffer.from(`{"kind":"${kind}","arrays":${JSON.stringify(table)},"value":${value}}`);
  const prefix = Buffer.concat([MAGIC], PREFIX_BYTES);
  prefix.writeUInt32LE(FORMAT_VERSION, 8);
  prefix.writeUInt32LE(header.length, 12);
  prefix.writeUInt32LE(crc32(header), 16);
  const file = await open(path, 'w');
  try {
    for (const piece of [prefix, header, ...arrays.flatMap((array) => [...piecesOf(array)])])
      await file.writeFile(piece);
    return file;
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** Whether the path is a file of ours. */
export async function isContainer(path: string): Promise<boolean> {
  const file = await open(path).catch(() => null);
  try {
    const start = await file?.read(Buffer.alloc(MAGIC.length), 0, MAGIC.length, 0).catch(() => null);
    return start?.buffer.equals(MAGIC) ?? false;
  } finally {
    await file?.close();
  }
}

/** Where one array lies in a file. */
export class ArrayRef<T extends HeapArray = HeapArray> {
  declare readonly holds?: T;
  readonly entry: Header['arrays'][number];
  readonly position: number;

  constructor(entry: Header['arrays'][number], position: number) {
    this.entry = entry;
    this.position = position;
  }
}

/** A tree whose arrays have not been read. */
export type Unread<T> = T extends HeapArray ? ArrayRef<T> : { [K in keyof T]: Unread<T[K]> };

/** An open file, of which only the header has been read. Each array can be read apart, to any memory. */
export interface Container {
  version: number;
  /** What `writeContainer` was given, with an `ArrayRef` for each array. */
  value: unknown;
  /** Fills an array, which must have the stored one's type and length. */
  readInto<T extends HeapArray>(ref: ArrayRef<T>, array: T): Promise<void>;
  /** Fills the arrays of `room` from those in the same places of a part of `value`. */
  fill<T>(tree: Unread<T>, room: T): Promise<void>;
  /** Fills a small array from a stored one's items from `start` on, at once, and with no checksum. */
  peek<T extends HeapArray>(ref: ArrayRef<T>, start: number, array: T): T;
  /** Reads all the arrays in a part of `value`. */
  load<T>(tree: Unread<T>, allocator: Allocator): Promise<T>;
}

export interface OpenContainer extends Container {
  close(): Promise<void>;
}

/** A part of a container's value, with an array of the right size for each that is stored. None is read. */
export function reserve<T>(tree: Unread<T>, allocator: Allocator): T {
  return mapTree(tree, (item) =>
    item instanceof ArrayRef ? allocator[ALLOCATORS[item.entry.type]](item.entry.length) : undefined,
  ) as T;
}

/** The arrays in a part of a container's value, each with what is in its place in `room`. */
function* refsIn(tree: unknown, room?: unknown): Generator<[ArrayRef, HeapArray]> {
  if (tree instanceof ArrayRef) yield [tree, room as HeapArray];
  else if (typeof tree === 'object' && tree !== null)
    for (const [name, item] of Object.entries(tree))
      yield* refsIn(item, (room as Record<string, unknown> | undefined)?.[name]);
}

export function bytesIn(tree: unknown): number {
  let bytes = 0;
  for (const [{ entry }] of refsIn(tree)) bytes += ITEM_BYTES[entry.type] * entry.length;
  return bytes;
}

/** Reads all that `writeContainer` wrote. */
export function readContainer<T>(path: string, kind: Kind, allocator: Allocator): Promise<T> {
  return withContainer(path, kind, ({ value, load }) => load<T>(value as Unread<T>, allocator));
}

export async function withContainer<R>(
  path: string,
  kind: Kind,
  use: (container: Container) => Promise<R> | R,
): Promise<R> {
  const container = await openContainer(path, kind);
  try {
    return await use(container);
  } finally {
    await container.close();
  }
}

/** The file can be read until it is closed, even if it is deleted meanwhile. */
export async function openContainer(path: string, kind: Kind): Promise<OpenContainer> {
  const damaged = (why: string): GraspError => new GraspError('DAMAGED_FILE', `${path} ${why}.`);
  const file = await open(path);
  try {
    const { size } = await file.stat();
    const prefix = await fill(file, Buffer.alloc(Math.min(size, PREFIX_BYTES)), 0);
    if (size < PREFIX_BYTES || !prefix.subarray(0, 8).equals(MAGIC))
      throw damaged('is damaged, or is not a grasp file');
    const version = prefix.readUInt32LE(8);
    if (version < 1 || version > FORMAT_VERSION) {
      throw damaged(
        `has format version ${version}, and this release reads up to version ${FORMAT_VERSION}. Upgrade grasp-graphql to open it`,
      );
    }
    const headerBytes = prefix.readUInt32LE(12);
    if (PREFIX_BYTES + headerBytes > size) throw damaged('is damaged: it is cut short');
    const text = await fill(file, Buffer.alloc(headerBytes), PREFIX_BYTES);
    if (headerBytes === 0 || crc32(text) !== prefix.readUInt32LE(16))
      throw damaged('is damaged: its header fails its checksum');
    const header = JSON.parse(text.toString()) as Header;
    if (header.kind !== kind) throw damaged(`holds a ${header.kind}, not a ${kind}`);
    let expected = PREFIX_BYTES + headerBytes;
    const refs = header.arrays.map((entry) => {
      const ref = new ArrayRef(entry, expected);
      expected += ITEM_BYTES[entry.type] * entry.length;
      return ref;
    });
    if (expected !== size) throw damaged(`is damaged: it has ${size} bytes and should have ${expected}`);

    const readInto = async ({ entry, position }: ArrayRef, array: HeapArray): Promise<void> => {
      let found = 0;
      for (const piece of piecesOf(array))
        found = crc32(await fill(file, piece, position + piece.byteOffset - array.byteOffset), found);
      if (found !== entry.crc || array.length !== entry.length)
        throw damaged('is damaged: its data fails its checksum');
    };
    const fillAll = async <T>(tree: Unread<T>, room: T): Promise<void> => {
      for (const [ref, array] of refsIn(tree, room)) await readInto(ref, array);
    };
    const load = async <T>(tree: Unread<T>, allocator: Allocator): Promise<T> => {
      const room = reserve(tree, allocator);
      await fillAll(tree, room);
      return room;
    };
    const peek: Container['peek'] = ({ entry, position }, start, array) => {
      const isInside = start >= 0 && start + array.length <= entry.length;
      if (!isInside) throw damaged('is damaged: its data points past its end');
      readSync(file.fd, array, 0, array.byteLength, position + start * array.BYTES_PER_ELEMENT);
      return array;
    };
    const value = mapTree(header.value, (item) =>
      '$array' in item ? refs[Number(item.$array)] : '$number' in item ? Number(item.$number) : undefined,
    );
    return { version, value, readInto, fill: fillAll, peek, load, close: () => file.close() };
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** Reads on until the buffer is full or the file ends. */
async function fill<T extends Uint8Array>(file: FileHandle, buffer: T, position: number): Promise<T> {
  for (let done = 0, last = 1; done < buffer.length && last > 0; done += last) {
    last = (await file.read(buffer, done, buffer.length - done, position + done)).bytesRead;
  }
  return buffer;
}

/** A copy of a tree, in which the objects that `replace` has a value for are replaced. */
function mapTree(tree: unknown, replace: (item: object) => unknown): unknown {
  if (typeof tree !== 'object' || tree === null) return tree;
  if (Array.isArray(tree)) return tree.map((item) => mapTree(item, replace));
  return (
    replace(tree) ??
    Object.fromEntries(Object.entries(tree).map(([name, item]) => [name, mapTree(item, replace)]))
  );
}
