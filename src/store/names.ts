import { createHash, randomBytes } from 'node:crypto';
import { GraspError } from '../errors.ts';

const NAME = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_ .+@-]{0,99}$/u;

export function checkGraphName(name: string): void {
  if (NAME.test(name) && name === name.trim()) return;
  throw new GraspError('BAD_ARGUMENT', `${JSON.stringify(name.slice(0, 120))} cannot name a graph.`, {
    suggestion: 'Use up to 100 letters, digits, spaces and _ . + @ -, starting with a letter or a digit.',
  });
}

/** Sixteen hex digits. Only this, never a graph's name, goes into a path. */
export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

let lastTime = 0;
let lastSecond = 0;

/** An id for a job or a summary. Later ones sort after earlier ones. */
export function newId(): string {
  lastTime = Math.max(Date.now(), lastTime + 1);
  return lastTime.toString(36).padStart(9, '0') + randomBytes(5).toString('hex');
}

/**
 * An id that sorts before all those of `newId`, since it counts seconds. A graph's default summary is the one whose id
 * sorts last, so this is how a summary is stored without becoming that.
 */
export function newEarlyId(): string {
  lastSecond = Math.max(Math.floor(Date.now() / 1000), lastSecond + 1);
  return lastSecond.toString(36).padStart(9, '0') + randomBytes(5).toString('hex');
}

export function isId(text: string): boolean {
  return /^[0-9a-z]{19}$/.test(text);
}
