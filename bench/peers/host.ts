// The entry of a process that holds one peer, so that one that cannot be interrupted can be killed.
import { availableParallelism } from 'node:os';
import { repeated, timed } from '../measure.ts';
import type { Query } from '../queries.ts';
import type { OpenEngine, PeerData } from './engine.ts';

export type Request = { query: Query; wording: number; limitMs: number } | { estimate: Query };

/** A wording that does not exist, or that fails, has no value. */
export interface Reply {
  value?: number;
  ms: number;
  isLast?: boolean;
  error?: string;
}

const [name, data] = process.argv.slice(2);
const { open } = (await import(`./${name.toLowerCase()}.ts`)) as { open: OpenEngine };
const { value: engine, ms } = await timed(() => open(JSON.parse(data) as PeerData, availableParallelism()));

async function answer(request: Request): Promise<Reply> {
  if ('estimate' in request) return { value: await engine.estimate?.(request.estimate), ms: 0 };
  const wordings = engine.wordings(request.query);
  const isLast = request.wording === wordings.length - 1;
  const once = async (): Promise<number> => {
    const timer = setTimeout(() => engine.interrupt?.(), request.limitMs);
    return engine.count(wordings[request.wording]).finally(() => clearTimeout(timer));
  };
  const began = performance.now();
  try {
    return { ...(await repeated(once)), isLast };
  } catch (error) {
    const ms = performance.now() - began;
    return { ms, isLast, error: ms < request.limitMs ? String(error) : undefined };
  }
}

process.on('message', (request: Request) => void answer(request).then((reply) => process.send?.(reply)));
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.send?.({ ms } satisfies Reply);
