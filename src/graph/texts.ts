import { firstWhere } from '../kernels/sorting.ts';

/** A list of texts: text `id` is the UTF-8 in `bytes` from `offsets[id]` up to `offsets[id + 1]`. */
export interface Texts {
  offsets: Int32Array;
  bytes: Uint8Array;
}

export function bufferOver(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** An equal text that is no slice of another. Keeping a slice of a parser's input keeps the whole chunk alive. */
export function ownCopy(text: string): string {
  return structuredClone(text);
}

export function textAt({ offsets, bytes }: Texts, id: number): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset + offsets[id], offsets[id + 1] - offsets[id]).toString();
}

/** The id of `text` in an ascending list, or, when it is absent, the point halfway between its neighbours. */
export function rankOfText({ offsets, bytes }: Texts, text: string): number {
  const wanted = Buffer.from(text);
  const order = (id: number): number => wanted.compare(bytes, offsets[id], offsets[id + 1]);
  const size = offsets.length - 1;
  const id = firstWhere(0, size, (middle) => order(middle) <= 0);
  return id < size && order(id) === 0 ? id : id - 0.5;
}
