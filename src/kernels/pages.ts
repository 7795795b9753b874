import { GraspError } from '../errors.ts';
import { memoryRefused, reserveMemory, WASM_PAGE_BYTES } from './address-space.ts';

export const PAGE_BYTES = 1 << 18;
const PAGE_COUNT = 2 ** 32 / PAGE_BYTES;

/**
 * Hands out runs of pages of one shared memory to the threads that use it. The first page is a table of
 * each page's owner, claimed by compare-and-swap: there is no lock for a crashed thread to die holding.
 */
export class Pages {
  readonly memory: WebAssembly.Memory;
  readonly #owners: Int32Array;
  #buffer: ArrayBufferLike;
  #size: number;

  constructor(memory?: WebAssembly.Memory) {
    this.memory = memory ?? reserveMemory(2 * PAGE_BYTES);
    this.#buffer = this.memory.buffer;
    this.#size = this.#buffer.byteLength;
    this.#owners = new Int32Array(this.#buffer, 0, PAGE_COUNT);
  }

  /** Covers every page claimed here. Older buffers stay valid, since shared memory never moves. */
  get buffer(): ArrayBufferLike {
    return this.#buffer;
  }

  /** The address of the lowest free run of `count` pages, now `owner`'s. */
  claim(count: number, owner: number): number {
    const owners = this.#owners;
    // The last page stays unused, so that no address wraps around.
    for (let first = owners.indexOf(0, 1); first > 0 && first + count < PAGE_COUNT;) {
      let taken = 0;
      while (taken < count && owners[first + taken] === 0) taken++;
      if (taken === count) {
        taken = 0;
        while (taken < count && Atomics.compareExchange(owners, first + taken, 0, owner) === 0) taken++;
        if (taken === count && this.#reach((first + count) * PAGE_BYTES)) return first * PAGE_BYTES;
        this.release(first * PAGE_BYTES, taken);
        if (taken === count) throw memoryRefused();
      }
      first = owners.indexOf(0, first + taken + 1);
    }
    throw new GraspError(
      'LIMIT_EXCEEDED',
      'This needs more than the 4 GiB of memory that one count, summary or update may use.',
    );
  }

  release(address: number, count: number): void {
    const first = address / PAGE_BYTES;
    for (let page = first; page < first + count; page++) Atomics.store(this.#owners, page, 0);
  }

  releaseAllOf(owner: number): void {
    for (let page = 1; page < PAGE_COUNT; page++) Atomics.compareExchange(this.#owners, page, owner, 0);
  }

  /** Makes this thread see what others have added to the memory. */
  refresh(): number {
    const size = this.memory.grow(0) * WASM_PAGE_BYTES;
    this.#buffer = this.memory.buffer;
    this.#size = this.#buffer.byteLength;
    return size;
  }

  #reach(end: number): boolean {
    while (end > this.#size) {
      const size = this.refresh();
      if (end <= size) continue;
      // Growing interrupts every thread, so take a quarter more than is needed. Untouched pages cost nothing.
      const hasGrown =
        this.#grow(Math.min(end * 1.25, 2 ** 32 - PAGE_BYTES) - size) || this.#grow(end - size);
      if (!hasGrown && this.refresh() === size) return false;
    }
    return true;
  }

  #grow(bytes: number): boolean {
    try {
      this.memory.grow(Math.floor(bytes / WASM_PAGE_BYTES));
      return true;
    } catch {
      return false;
    }
  }
}
