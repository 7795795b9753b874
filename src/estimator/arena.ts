// The memory in which one thread's estimates are worked out, whatever their summaries. Nothing in it is freed alone.
import { WASM_PAGE_BYTES } from '../kernels/address-space.ts';
import { kernelModule } from '../kernels/module.ts';
import { giveUp } from './budget.ts';
import type { EstimatorKernels } from './signatures.ts';

const MAX_BYTES = 1 << 28;
/** Every block starts on a cache line, and is large enough to stand for the objects that point to it too. */
const BLOCK = 256;
const REPORT_DOUBLES = 64;
const LIST_INTS = 8192;
const FIXED_BYTES = 8 * REPORT_DOUBLES + 4 * LIST_INTS;

export class Arena {
  readonly kernels: EstimatorKernels;
  /** Where a kernel leaves further results. */
  readonly report: Float64Array;
  readonly #list: Int32Array;
  readonly #memory: WebAssembly.Memory;
  #buffer: ArrayBufferLike;
  #used = FIXED_BYTES;

  /** It throws a RangeError if the system has no addresses to spare. */
  constructor() {
    const maximum = MAX_BYTES / WASM_PAGE_BYTES;
    const memory = (this.#memory = new WebAssembly.Memory({ initial: 16, maximum, shared: true }));
    const host = { tick: (): void => {}, step: (): number => 0 };
    const { exports } = new WebAssembly.Instance(kernelModule(), { env: { memory }, host });
    this.kernels = { ...exports } as unknown as EstimatorKernels;
    this.#buffer = memory.buffer;
    this.report = new Float64Array(this.#buffer, 0, REPORT_DOUBLES);
    this.#list = new Int32Array(this.#buffer, this.report.byteLength, LIST_INTS);
  }

  get usedBytes(): number {
    return this.#used;
  }

  clear(): void {
    this.#used = FIXED_BYTES;
  }

  /** The address of so many bytes of leftovers. */
  allocate(bytes: number): number {
    const address = this.#used;
    const end = address + Math.ceil((bytes || 1) / BLOCK) * BLOCK;
    const size = this.#buffer.byteLength;
    if (end > MAX_BYTES) giveUp();
    if (end > size) {
      this.#memory.grow(Math.ceil((Math.min(MAX_BYTES, Math.max(end, 2 * size)) - size) / WASM_PAGE_BYTES));
      this.#buffer = this.#memory.buffer;
    }
    this.#used = end;
    return address;
  }

  /** With room for a whole number of couples. */
  doubles(length: number): Float64Array {
    const address = this.allocate(8 * length);
    return new Float64Array(this.#buffer, address, length);
  }

  ints(length: number): Int32Array {
    const address = this.allocate(4 * length);
    return new Int32Array(this.#buffer, address, length);
  }

  /** The address of a list of addresses, for the next kernel to read. */
  listed(addresses: number[]): number {
    if (addresses.length > LIST_INTS) giveUp();
    for (let k = 0; k < addresses.length; k++) this.#list[k] = addresses[k];
    return 8 * REPORT_DOUBLES;
  }
}
