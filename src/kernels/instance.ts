import { kernelModule } from './module.ts';
import type { Kernels } from './signatures.ts';

type Argument = ArrayBufferView | number | boolean | null;

/** An array is passed as its address, and null as 0. */
export function addressOf(argument: Argument): number {
  if (typeof argument === 'number') return argument;
  // The same read in each branch, so that each sees one type of array and compiles to a load.
  if (argument instanceof Int32Array) return argument.byteOffset;
  if (argument instanceof Float64Array) return argument.byteOffset;
  return typeof argument === 'object' ? (argument?.byteOffset ?? 0) : Number(argument);
}

export function instantiate(
  memory: WebAssembly.Memory,
  host: { tick(): void; step(code: number, weight: number): number },
): Kernels {
  const { exports } = new WebAssembly.Instance(kernelModule(), { env: { memory }, host });
  const doors = Object.entries(exports).map(([name, exported]) => {
    const kernel = exported as (...numbers: number[]) => number;
    const door = (...args: Argument[]): number => {
      for (let i = 0; i < args.length; i++) args[i] = addressOf(args[i]);
      return kernel(...(args as number[]));
    };
    return [name, door];
  });
  return Object.fromEntries(doors) as Kernels;
}
