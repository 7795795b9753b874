import { Command, Option } from 'commander';
import { parseRedisUrl } from '../jobs/redis/address.ts';
import { compileKernels } from '../kernels/module.ts';
import { createLog, logLevelOption } from './log.ts';
import { dataDirOption, fromEnvironment, wholeNumber } from './options.ts';
import { say } from './print.ts';
import { stopSignal } from './stop-signal.ts';

interface Flags {
  redis: string;
  dataDir: string;
  lockMs: number;
  logLevel?: string;
}

async function work({ redis, dataDir, lockMs, logLevel }: Flags): Promise<void> {
  const address = parseRedisUrl(redis);
  const signal = stopSignal();
  const [, log] = await Promise.all([compileKernels(), createLog(logLevel)]);
  const { DataFolder } = await import('../store/data-folder.ts');
  const { queueNameOf } = await import('../jobs/redis/queue-name.ts');
  const { runWorker } = await import('../jobs/redis/redis-worker.ts');
  const folder = new DataFolder(dataDir);
  const name = await queueNameOf(folder);
  say(`Working on the jobs of ${folder.root}, through ${address.shown}`);
  await runWorker({ address, name, folder, lockMs, log }, signal);
  log.info('Stopped.');
  // While Redis is down, BullMQ cannot close, and its timers would keep the process alive.
  process.exit();
}

export const workerCommand = new Command('worker')
  .description('run the imports and summaries of servers started with --redis')
  .action(work);
for (const option of [
  new Option('--redis <url>', 'the Redis that the servers use').makeOptionMandatory(),
  dataDirOption(),
  new Option('--lock-ms <n>', 'how long a worker may be silent before another takes its step')
    .argParser(wholeNumber(1000))
    .default(15_000),
  logLevelOption(),
])
  fromEnvironment(workerCommand, option);
