import { Worker } from 'node:worker_threads';
import { kernelModule } from './kernels/module.ts';

/** Starts a thread on a module of the project, whether that runs built or from source. */
export function spawn(
  module:
    | 'formats/delimited/scan-thread'
    | 'jobs/job-thread'
    | 'jobs/inspection-thread'
    | 'jobs/summary-thread'
    | 'pool/count-thread'
    | 'pool/summary-thread'
    | 'store/upgrade-thread',
  workerData: unknown,
): Worker {
  // Compiling the kernels first lets the thread inherit them.
  kernelModule();
  const fromSource = import.meta.url.endsWith('.ts');
  // A job's garbage is mostly buffers, which only a collection of the young generation gives back.
  const resourceLimits = module.startsWith('jobs/') ? { maxYoungGenerationSizeMb: 12 } : {};
  const url = new URL(`./${module}.${fromSource ? 'ts' : 'js'}`, import.meta.url);
  if (!fromSource) return new Worker(url, { workerData, execArgv: [], resourceLimits });
  const start = `import('tsx/esm/api').then((tsx) => { tsx.register(); return import(${JSON.stringify(url.href)}); })`;
  return new Worker(start, { workerData, eval: true, execArgv: [] });
}
