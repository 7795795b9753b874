// The entry of a process that holds one peer, so that one that cannot be interrupted can be killed.
import { availableParallelism } from 'node:os';
import { repeated, warmUp } from '../measure.ts';
import { labelsOf, type Pattern, type Query } from '../queries.ts';
import type { OpenEngine, PeerData } from './engine.ts';

export type Request =
  | { load: Query | Pattern }
  | { query: Query | Pattern; wording: number; limitMs: number; forMs?: number }
  | { estimate: Query };

/** A wording that does not exist, or that fails, has no value. */
export interface Reply {
  value?: number;
  ms: number;
  isLast?: boolean;
  error?: string;
}

/** Oxigraph is WebAssembly, which V8 compiles as it runs, so a query as quick as this is timed again once that is done. */
const BRIEF_MS = 1;
const WARM_MS = 200;

const [name, data] = process.argv.slice(2);
const { open } = (await import(`./${name.toLowerCase()}.ts`)) as { open: OpenEngine };
const engine = await open(JSON.parse(data) as PeerData, availableParallelism());
const loaded = new Set<number>();

async function answer(request: Request): Promise<Reply> {
  if ('load' in request) {
    for (const label of labelsOf(request.load))
      if (!loaded.has(label)) await engine.load(label).then(() => loaded.add(label));
    if ('filter' in request.load) await engine.loadProperties?.();
    return { ms: 0 };
  }
  if ('estimate' in request) return { value: await engine.estimate?.(request.estimate), ms: 0 };
  const { query, wording, limitMs, forMs } = request;
  const wordings = engine.wordings(query);
  const isLast = wording === wordings.length - 1;
  const began = performance.now();
  try {
    const count = (): Promise<number> => engine.count(wordings[wording], limitMs);
    const first = await repeated(count, forMs);
    if (first.ms > BRIEF_MS) return { ...first, isLast };
    await warmUp([count], WARM_MS);
    const second = await repeated(count, forMs);
    return { ...(second.ms < first.ms ? second : first), isLast };
  } catch (error) {
    const ms = performance.now() - began;
    return { ms, isLast, error: ms < 0.9 * limitMs ? String(error) : undefined };
  }
}

process.on('message', (request: Request) => void answer(request).then((reply) => process.send?.(reply)));
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.send?.({ ms: 0 } satisfies Reply);
