// Compiles the kernels, once for all threads.
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

const FILE = new URL('../../dist/kernels.wasm', import.meta.url);
/** Another release in the same process has other kernels. */
const MODULE_KEY = FILE.href;

let compiled = getEnvironmentData(MODULE_KEY) as WebAssembly.Module | undefined;

/**
 * V8 starts a function in its baseline compiler and cannot switch while it runs, so a first long call takes
 * over twice as long. The module is small: have it optimised at once, and then put the flags back. That takes a
 * quarter of a second, which whoever runs many small commands can do without (docs/commands.md).
 */
function optimiseAtOnce(isOn: boolean): void {
  if (process.env.GRASP_LAZY_KERNELS === '1') return;
  for (const flag of ['liftoff', 'wasm-lazy-compilation'])
    setFlagsFromString(`--${isOn ? 'no-' : ''}${flag}`);
}

/** Threads that are started from now on inherit it. */
function keep(module: WebAssembly.Module): WebAssembly.Module {
  setEnvironmentData(MODULE_KEY, module);
  return (compiled = module);
}

export function kernelModule(): WebAssembly.Module {
  if (compiled) return compiled;
  optimiseAtOnce(true);
  try {
    return keep(new WebAssembly.Module(readFileSync(FILE)));
  } finally {
    optimiseAtOnce(false);
  }
}

/** Compiles on other cores, while this thread loads code. Wait for it before the first use of a kernel. */
export async function compileKernels(): Promise<void> {
  if (compiled) return;
  optimiseAtOnce(true);
  try {
    keep(await WebAssembly.compile(readFileSync(FILE)));
  } finally {
    optimiseAtOnce(false);
  }
}
