import { GraspError } from '../errors.ts';
import type { Heap } from '../kernels/heap.ts';
import { bufferOver, textAt, type Texts } from './texts.ts';

/** Texts with the hash table that finds them (see assembly/dictionary.ts). */
export interface IndexedTexts extends Texts {
  slots: Int32Array;
}

/** `count` texts in a heap, of at most `size` bytes in all. `spans` has where each starts and ends in `bytes`. */
export interface Spans {
  bytes: Uint8Array;
  spans: Int32Array;
  count: number;
  size: number;
}

export const SNAPSHOT_INTS = 6;
const MAX_TEXT_BYTES = 2 ** 30;
const COPIED_BYTES = 1 << 24;
const MAX_LOAD = 0.7;

/** Texts waiting to be numbered together, which is several times as fast as one at a time. */
export class TextBatch implements Spans {
  bytes: Uint8Array;
  readonly spans: Int32Array;
  count = 0;
  size = 0;
  readonly #heap: Heap;

  constructor(heap: Heap, capacity: number) {
    this.#heap = heap;
    this.bytes = heap.bytes(16 * capacity);
    this.spans = heap.ints(2 * capacity);
  }

  push(text: string): void {
    const room = this.size + 3 * text.length;
    if (room > this.bytes.length) this.bytes = this.#heap.grown(this.bytes, room);
    const { bytes, size: start } = this;
    let seen = 0;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      seen |= code;
      bytes[start + i] = code;
    }
    this.size += seen < 0x80 ? text.length : bufferOver(bytes).write(text, start);
    this.spans[2 * this.count] = start;
    this.spans[2 * this.count++ + 1] = this.size;
  }

  /** Adds the bytes of some integers as if they were a text. */
  pushTuple(numbers: number[]): void {
    const bytes = (this.bytes = this.#heap.grown(this.bytes, this.size + 4 * numbers.length));
    this.spans[2 * this.count] = this.size;
    for (const number of numbers)
      for (let shift = 0; shift < 32; shift += 8) bytes[this.size++] = number >> shift;
    this.spans[2 * this.count++ + 1] = this.size;
  }

  clear(): void {
    this.count = this.size = 0;
  }
}

/** Numbers texts in the order first seen. Unlike a `Map`, it makes no object per entry and has no cap on them. */
export class Dictionary {
  size = 0;
  readonly #heap: Heap;
  #slots: Int32Array;
  #offsets: Int32Array;
  #bytes: Uint8Array;
  readonly #one: TextBatch;
  readonly #oneId: Int32Array;

  constructor(heap: Heap) {
    this.#heap = heap;
    this.#slots = heap.zeroed(heap.ints(16));
    this.#offsets = heap.zeroed(heap.ints(8));
    this.#bytes = heap.bytes(64);
    this.#one = new TextBatch(heap, 1);
    this.#oneId = heap.ints(1);
  }

  /** A dictionary with the texts that `keeps` accepts, in their order. No text is hashed again. */
  static from(
    heap: Heap,
    { offsets, bytes, slots }: IndexedTexts,
    keeps: (id: number) => boolean,
  ): Dictionary {
    const dictionary = new Dictionary(heap);
    const count = offsets.length - 1;
    const ownOffsets = (dictionary.#offsets = heap.ints(count + 1).fill(0, 0, 1));
    const ownBytes = (dictionary.#bytes = heap.bytes(bytes.length + 8));
    const entryOf = new Int32Array(count + 1);
    let size = 0;
    for (let id = 0; id < count; id++) {
      const [first, start] = [id, ownOffsets[size]];
      for (; id < count && keeps(id); id++) {
        ownOffsets[++size] = start + offsets[id + 1] - offsets[first];
        entryOf[id + 1] = size;
      }
      if (id > first) ownBytes.set(bytes.subarray(offsets[first], offsets[id]), start);
    }
    dictionary.size = size;
    const copy = (dictionary.#slots = heap.adopt(slots));
    if (size === count) return dictionary;
    for (let slot = 1; slot < copy.length; slot += 2) copy[slot] = entryOf[copy[slot]];
    // A slot that is merely emptied would end the probes that pass it.
    dictionary.#slots = heap.like(slots);
    heap.kernels.rehash(copy, slots.length / 2, dictionary.#slots, slots.length / 2 - 1);
    heap.free(copy);
    return dictionary;
  }

  /** The text's id, which is the old `size` if it is new. */
  add(text: string): number {
    this.#one.clear();
    this.#one.push(text);
    this.addAll(this.#one, this.#oneId);
    return this.#oneId[0];
  }

  /** Numbers a tuple of integers as `add` does a text. */
  addTuple(...numbers: number[]): number {
    this.#one.clear();
    this.#one.pushTuple(numbers);
    this.addAll(this.#one, this.#oneId);
    return this.#oneId[0];
  }

  /** Writes each text's id to `ids`, an array of this heap. */
  addAll(batch: Spans, ids: Int32Array): void {
    this.#makeRoom(this.size + batch.count, this.#offsets[this.size] + batch.size);
    const slots = this.#slots;
    const { bytes, spans, count } = batch;
    const mask = slots.length / 2 - 1;
    this.size = this.#heap.kernels.intern(
      slots,
      mask,
      this.#offsets,
      this.#bytes,
      this.size,
      bytes,
      spans,
      count,
      ids,
    );
  }

  /** Makes room for about so many more texts like those so far. The table, which is stored, is left to grow once. */
  expect(count: number): void {
    if (count === 0 || this.size === 0) return;
    const size = this.size + count;
    this.#offsets = this.#heap.grown(this.#offsets, size + 1);
    this.#makeRoom(
      size >> 1,
      Math.min(Math.ceil((1.3 * size * this.#offsets[this.size]) / this.size), MAX_TEXT_BYTES),
    );
  }

  /** Writes the `Snapshot` of assembly/dictionary.ts. It is good until this heap next frees an array. */
  snapshot(out: Int32Array, at: number): void {
    out[at] = this.#slots.byteOffset;
    out[at + 1] = this.#slots.length / 2 - 1;
    out[at + 2] = this.#offsets.byteOffset;
    out[at + 3] = this.#bytes.byteOffset;
    out[at + 4] = this.size;
  }

  text(id: number): string {
    return textAt({ offsets: this.#offsets, bytes: this.#bytes }, id);
  }

  /** Views of the contents, valid until the next text is added. */
  contents(): IndexedTexts {
    const offsets = this.#offsets.subarray(0, this.size + 1);
    return { offsets, bytes: this.#bytes.subarray(0, offsets[this.size]), slots: this.#slots };
  }

  /** Gives the memory back. The dictionary is of no use afterwards. */
  free(): void {
    this.#heap.free(this.#slots, this.#offsets, this.#bytes);
  }

  #makeRoom(size: number, bytes: number): void {
    if (bytes > MAX_TEXT_BYTES) {
      throw new GraspError(
        'LIMIT_EXCEEDED',
        'The keys, or the values of one property, exceed 1 GiB of text.',
      );
    }
    const heap = this.#heap;
    this.#offsets = heap.grown(this.#offsets, size + 1);
    this.#bytes = heap.grown(this.#bytes, bytes + 8);
    const capacity = this.#slots.length / 2;
    if (size <= capacity * MAX_LOAD) return;
    const larger = heap.ints(2 * 2 ** Math.ceil(Math.log2(size / MAX_LOAD)));
    heap.kernels.rehash(this.#slots, capacity, larger, larger.length / 2 - 1);
    heap.free(this.#slots);
    this.#slots = larger;
  }
}

/** The texts for a graph to keep. Large ones stay where they are, which keeps that memory alive. */
export function keptTexts(texts: IndexedTexts): IndexedTexts {
  const { offsets, bytes, slots } = texts;
  if (bytes.length + slots.byteLength > COPIED_BYTES) return texts;
  return { offsets: sharedCopy(offsets), bytes: sharedCopy(bytes), slots: sharedCopy(slots) };
}

function sharedCopy<T extends Int32Array | Uint8Array>(array: T): T {
  const buffer = new SharedArrayBuffer(array.byteLength);
  const copy = array instanceof Int32Array ? new Int32Array(buffer) : new Uint8Array(buffer);
  copy.set(array);
  return copy as T;
}

/** A dictionary's table, wherever it lies. A slot is a hash, and one more than an id. */
interface Table {
  capacity: number;
  slotAt(slot: number): ArrayLike<number>;
  bytesOf(id: number): Uint8Array;
}

/** The id of `text`, or -1. `heap` only works out the hash. */
export function probeText(heap: Heap, text: string, { capacity, slotAt, bytesOf }: Table): number {
  const wanted = Buffer.from(text);
  const hash = heap.scope(() => heap.kernels.hashText(heap.adopt<Uint8Array>(wanted), wanted.length));
  for (let tried = 0; tried < capacity; tried++) {
    const slot = slotAt((hash + tried) & (capacity - 1));
    if (slot[1] === 0 || (slot[0] === hash && wanted.equals(bytesOf(slot[1] - 1)))) return slot[1] - 1;
  }
  return -1;
}

/** The id of `text`, or -1. The texts may lie outside `heap`. */
export function findText(heap: Heap, { slots, offsets, bytes }: IndexedTexts, text: string): number {
  return probeText(heap, text, {
    capacity: slots.length / 2,
    slotAt: (slot) => [slots[2 * slot], slots[2 * slot + 1]],
    bytesOf: (id) => bytes.subarray(offsets[id], offsets[id + 1]),
  });
}
