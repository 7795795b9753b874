import { existsSync } from 'node:fs';
import { GraspError } from '../errors.ts';
import { compileKernels } from '../kernels/module.ts';
import type { Service } from '../service/service.ts';

/** Runs one command on a data folder, with no graph in memory. A server on that folder sees what it changes. */
export async function withService<T>(
  dataDir: string,
  work: (service: Service) => T | Promise<T>,
  { create = false } = {},
): Promise<T> {
  if (!create && !existsSync(dataDir)) {
    throw new GraspError('NOT_FOUND', `There is no data folder at ${dataDir}.`, {
      suggestion: 'Store a graph with: grasp import FILE. Or name the folder with --data-dir.',
    });
  }
  const [, { Service }] = await Promise.all([compileKernels(), import('../service/service.ts')]);
  const service = await new Service({ dataDir, summariesOnly: true }).open();
  try {
    return await work(service);
  } finally {
    await service.close();
  }
}
