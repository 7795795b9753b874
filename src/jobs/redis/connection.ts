import { once } from 'node:events';
import { isIP } from 'node:net';
import { Redis, type RedisOptions } from 'ioredis';
import type { Logger } from 'pino';
import { GraspError, messageOf } from '../../errors.ts';
import type { RedisAddress } from './address.ts';

const RECONNECT_MS = 500;
const KEEP_ALIVE_MS = 10_000;
/** A refusal that comes back within this time is the same outage, though connecting works in between. */
const SAME_OUTAGE_MS = 10_000;

/** Whether the node that answered is not, or not yet, the primary. Connecting again finds the one that is. */
export function isNotPrimary(error: unknown): boolean {
  return /\b(READONLY|UNBLOCKED|MASTERDOWN|LOADING)\b/.test(messageOf(error));
}

/** Commands on such a connection wait for Redis however long it is away, and are sent again after a failover. */
export const PATIENT = {
  maxRetriesPerRequest: null,
  enableOfflineQueue: true,
  autoResendUnfulfilledCommands: true,
  commandTimeout: undefined,
  reconnectOnError: (error) => isNotPrimary(error) && 2,
} satisfies RedisOptions;

/** Commands on such a connection fail at once while Redis is down, and soon if it hangs. */
export const IMPATIENT = {
  maxRetriesPerRequest: 0,
  enableOfflineQueue: false,
  autoResendUnfulfilledCommands: false,
  commandTimeout: 3000,
  reconnectOnError: isNotPrimary,
} satisfies RedisOptions;

type Script = Parameters<Redis['defineCommand']>[1];

export class Connection extends Redis {
  readonly #scripts = new Map<string, Script>();

  constructor({ url }: RedisAddress, options: Omit<RedisOptions, 'replyMapping'>) {
    const { protocol, hostname } = new URL(url);
    // A host that serves many databases tells them apart by this name (SNI), which may not be an address.
    const servername = isIP(hostname.replace(/^\[|\]$/g, '')) ? undefined : hostname;
    super(url, {
      tls: protocol === 'rediss:' ? { servername } : undefined,
      // That check is an INFO, which a restricted user may not send.
      enableReadyCheck: false,
      retryStrategy: () => RECONNECT_MS,
      keepAlive: KEEP_ALIVE_MS,
      disconnectTimeout: RECONNECT_MS,
      ...options,
    });
    // Each command that a failover refuses adds a listener to the socket, and Node's warning would break the JSON log.
    this.on('connect', () => this.stream.setMaxListeners(0));
    // Left alone, the client would carry on in database 0.
    this.on('error', (error) => isDatabaseRefused(error) && this.disconnect(true));
  }

  override defineCommand(name: string, script: Script): void {
    this.#scripts.set(name, script);
    super.defineCommand(name, script);
  }

  /** Makes each script's next call send its text. Inside a transaction, the client cannot recover from NOSCRIPT. */
  resendScripts(): void {
    for (const [name, script] of this.#scripts) super.defineCommand(name, script);
  }
}

function isDatabaseRefused(error: Error & { command?: { name: string } }): boolean {
  return error.command?.name === 'select' && !error.message.startsWith('NOAUTH');
}

/** A connection that never gives up on Redis, and logs each outage once. */
export function connect(
  address: RedisAddress,
  patience: typeof PATIENT | typeof IMPATIENT,
  log: Logger,
): Connection {
  const fields = { redis: address.shown };
  let isDown = false;
  let isRepeat = false;
  let lacksDatabase = false;
  let refusedAt = -Infinity;
  const lose = (reason: string): void => {
    if (!isDown && !isRepeat) log.warn({ ...fields, reason }, 'Redis cannot be reached.');
    isDown = true;
  };
  const redis = new Connection(address, {
    ...patience,
    reconnectOnError(error) {
      if (!isNotPrimary(error)) return false;
      if (!isDown) isRepeat = performance.now() - refusedAt < SAME_OUTAGE_MS;
      refusedAt = performance.now();
      lose(error.message);
      return patience.reconnectOnError(error);
    },
  });
  // Never the whole error: that of a refused login lists the password among its command's arguments.
  redis.on('error', (error: NodeJS.ErrnoException) => {
    // It may come at the end of an outage, and will not pass by itself.
    if (isDatabaseRefused(error) && !lacksDatabase) [isDown, lacksDatabase] = [false, true];
    lose(error.message || String(error.code));
  });
  redis.on('reconnecting', () => lose('The connection was closed.'));
  redis.on('ready', () => {
    if (!redis.stream.writable) return;
    if (!isRepeat) log.info(fields, 'Connected to Redis.');
    isDown = isRepeat = lacksDatabase = false;
  });
  return redis;
}

/** Throws if Redis answers and cannot be used as it is set up. That it is down is no reason not to start. */
export async function checkRedis(address: RedisAddress, log: Logger): Promise<void> {
  const redis = new Connection(address, IMPATIENT);
  let info = '';
  try {
    await once(redis, 'ready', { signal: AbortSignal.timeout(IMPATIENT.commandTimeout) });
    info = await redis.info();
  } catch (error) {
    if (error instanceof Error && isDatabaseRefused(error)) {
      throw new GraspError(
        'BAD_ARGUMENT',
        `Redis refuses database ${redis.options.db} of ${address.shown}: ${error.message}.`,
        {
          suggestion: 'Give a database that it has. Many hosted ones have only 0.',
        },
      );
    }
  } finally {
    redis.disconnect();
  }
  const version = /^redis_version:(\S+)/m.exec(info)?.[1] ?? '';
  if (parseInt(version) < 5)
    throw new GraspError('UNAVAILABLE', `Redis ${version} is too old. Use 6.2 or later.`);
  const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1];
  if (policy && policy !== 'noeviction')
    log.warn(
      { redis: address.shown, policy },
      'Redis may evict jobs. Set its maxmemory-policy to noeviction.',
    );
}
