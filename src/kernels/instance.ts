import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import type { Kernels } from './signatures.ts';

const MODULE_KEY = 'grasp-graphql/kernels';

/**
 * V8 starts a function in its baseline compiler and cannot switch while it runs, so a first long call takes
 * over twice as long. The module is small: have it optimised at once, and leave the flags as they were.
 */
function compile(): WebAssembly.Module {
  const bytes = readFileSync(new URL('../../dist/kernels.wasm', import.meta.url));
  const flags = ['liftoff', 'wasm-lazy-compilation'];
  for (const flag of flags) setFlagsFromString(`--no-${flag}`);
  try {
    return new WebAssembly.Module(bytes);
  } finally {
    for (const flag of flags) setFlagsFromString(`--${flag}`);
  }
}

// Worker threads inherit the compiled module.
export const kernelModule = (getEnvironmentData(MODULE_KEY) as WebAssembly.Module | undefined) ?? compile();
setEnvironmentData(MODULE_KEY, kernelModule);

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
  const { exports } = new WebAssembly.Instance(kernelModule, { env: { memory }, host });
  const doors = Object.entries(exports).map(([name, exported]) => {
    const kernel = exported as (...numbers: number[]) => number;
    return [name, (...args: Argument[]) => kernel(...args.map(addressOf))];
  });
  return Object.fromEntries(doors) as Kernels;
}
