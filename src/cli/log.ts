import type { Option } from 'commander';
import type { Logger } from 'pino';
import { choice } from './options.ts';

export function logLevelOption(): Option {
  const levels = ['debug', 'info', 'warn', 'error', 'silent'];
  return choice(
    '--log-level <level>',
    'debug logs each request (default: info, or warn on a terminal)',
    levels,
  );
}

/** One JSON object a line, on standard error. */
export async function createLog(level = process.stderr.isTTY ? 'warn' : 'info'): Promise<Logger> {
  const { pino } = await import('pino');
  return pino({ level, formatters: { level: (name) => ({ level: name }) } }, process.stderr);
}
