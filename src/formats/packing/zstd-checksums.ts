// The library that unpacks Zstandard passes over a frame's checksum, so the frames are followed here too (RFC 8878).
import { Heap } from '../../kernels/heap.ts';

const FRAME_MAGIC = 0xfd2fb528;
const STRIPE = 32;
const RLE_BLOCK = 1;

let heap: Heap | undefined;

/** XXH64, a piece at a time (assembly/xxhash.ts). */
class Hash {
  readonly #lanes = new Uint8Array(STRIPE);
  #rest: Uint8Array = new Uint8Array();
  #total = 0;

  add(piece: Uint8Array): void {
    this.#with(piece, ({ kernels }, lanes, bytes) => {
      const whole = bytes.length - (bytes.length % STRIPE);
      kernels.hashStripes(lanes, bytes, whole);
      this.#lanes.set(lanes);
      this.#rest = bytes.slice(whole);
    });
    this.#total += piece.length;
  }

  finish(): number {
    return this.#with(new Uint8Array(), ({ kernels }, lanes, rest) =>
      kernels.finishHash(lanes, rest, this.#total),
    );
  }

  #with<T>(piece: Uint8Array, work: (heap: Heap, lanes: Uint8Array, bytes: Uint8Array) => T): T {
    const own = (heap ??= new Heap());
    return own.scope(() => {
      const [lanes, bytes] = [own.adopt(this.#lanes), own.bytes(this.#rest.length + piece.length)];
      if (this.#total === 0) own.kernels.startHash(lanes);
      bytes.set(this.#rest);
      bytes.set(piece, this.#rest.length);
      return work(own, lanes, bytes);
    });
  }
}

/** Compares what each frame unpacks to with its checksum, if it has one. It hears packed bytes before their content. */
export class ZstdChecksums {
  /** For each block that has been met and not yet unpacked, whether it ends its frame. */
  readonly #isLast: boolean[] = [];
  /** For the frames that have ended on one side only. */
  readonly #stated: (number | null)[] = [];
  readonly #found: number[] = [];
  #hash = new Hash();
  readonly #fields = this.#frames();
  /** How many bytes to pass over, and then how many to read. */
  #wanted = this.#fields.next().value;
  #field: Buffer = Buffer.alloc(0);
  #isBetweenFrames = true;

  packed(chunk: Buffer): void {
    for (let at = 0; ;) {
      const skipped = Math.min(this.#wanted.skip, chunk.length - at);
      this.#wanted.skip -= skipped;
      const more = chunk.subarray((at += skipped), at + this.#wanted.read - this.#field.length);
      at += more.length;
      this.#field = Buffer.concat([this.#field, more]);
      if (this.#wanted.skip > 0 || this.#field.length < this.#wanted.read) return this.#compare();
      this.#wanted = this.#fields.next(this.#field).value;
      this.#field = Buffer.alloc(0);
    }
  }

  unpacked(block: Uint8Array): void {
    this.#hash.add(block);
    if (!this.#isLast.shift()) return;
    this.#found.push(this.#hash.finish());
    this.#hash = new Hash();
    this.#compare();
  }

  end(): void {
    const isWhole =
      this.#isBetweenFrames && this.#wanted.skip + this.#field.length + this.#stated.length === 0;
    if (!isWhole) throw new Error('it ends inside a frame');
  }

  #compare(): void {
    while (this.#stated.length > 0 && this.#found.length > 0) {
      const [stated, found] = [this.#stated.shift(), this.#found.shift()];
      if (stated !== null && stated !== found) throw new Error('its content fails its checksum');
    }
  }

  *#frames(): Generator<{ skip: number; read: number }, never, Buffer> {
    for (let skip = 0; ;) {
      const magic = (yield { skip, read: 4 }).readUInt32LE();
      this.#isBetweenFrames = false;
      // Any other is a frame to skip, or the library refuses it.
      if (magic !== FRAME_MAGIC) skip = (yield { skip: 0, read: 4 }).readUInt32LE();
      else {
        const [flags] = yield { skip: 0, read: 1 };
        const isSingle = (flags >> 5) & 1;
        // The window, the dictionary's id and the content's size.
        skip = 1 - isSingle + [0, 1, 2, 4][flags & 3] + [isSingle, 2, 4, 8][flags >> 6];
        for (let isLast = false; !isLast;) {
          const header = (yield { skip, read: 3 }).readUIntLE(0, 3);
          this.#isLast.push((isLast = (header & 1) === 1));
          skip = ((header >> 1) & 3) === RLE_BLOCK ? 1 : header >> 3;
        }
        const checksum = yield { skip, read: flags & 4 };
        this.#stated.push(checksum.length > 0 ? checksum.readInt32LE() : null);
        skip = 0;
      }
      this.#isBetweenFrames = true;
    }
  }
}
