import { fileURLToPath } from 'node:url';
import type { Service } from '../service/service.ts';
import { loadWithProgress } from './import.ts';

const PAPER_EXAMPLE = 'paper-example';

/** Imports the example graphs, unless graphs with their names are stored already. The paper's is the default. */
export async function loadExamples(service: Service, signal: AbortSignal): Promise<void> {
  if (!service.shelf.find(PAPER_EXAMPLE)) {
    const folder = fileURLToPath(new URL('../../examples/social', import.meta.url));
    await loadWithProgress(service, [folder], { name: PAPER_EXAMPLE, signal });
  }
  service.shelf.preferred = PAPER_EXAMPLE;
}
