import { Redis, type RedisOptions } from 'ioredis';
import type { Logger } from 'pino';
import type { RedisAddress } from './address.ts';

const RECONNECT_MS = 500;
const KEEP_ALIVE_MS = 10_000;

/** Commands on such a connection wait for Redis however long it is away. */
export const PATIENT = {
  maxRetriesPerRequest: null,
  enableOfflineQueue: true,
  autoResendUnfulfilledCommands: true,
  commandTimeout: undefined,
} satisfies RedisOptions;

/** Commands on such a connection fail at once while Redis is down, and soon if it hangs. */
export const IMPATIENT = {
  maxRetriesPerRequest: 0,
  enableOfflineQueue: false,
  autoResendUnfulfilledCommands: false,
  commandTimeout: 3000,
} satisfies RedisOptions;

/** A connection that never gives up on Redis, and logs each outage once. */
export function connect(
  { url, shown }: RedisAddress,
  patience: typeof PATIENT | typeof IMPATIENT,
  log: Logger,
): Redis {
  const redis = new Redis(url, {
    ...patience,
    retryStrategy: () => RECONNECT_MS,
    keepAlive: KEEP_ALIVE_MS,
    disconnectTimeout: RECONNECT_MS,
  });
  let isDown = false;
  const lose = (reason: string): void => {
    if (!isDown) log.warn({ redis: shown, reason }, 'Redis cannot be reached.');
    isDown = true;
  };
  // Never the whole error: that of a refused login lists the password among its command's arguments.
  redis.on('error', (error: NodeJS.ErrnoException) => lose(error.message || String(error.code)));
  redis.on('reconnecting', () => lose('The connection was closed.'));
  redis.on('ready', () => {
    isDown = false;
    log.info({ redis: shown }, 'Connected to Redis.');
  });
  return redis;
}
