// Lets a caller give up on an answer that would hold its thread for too long, and have it made elsewhere.

class TooLong extends Error {}
const TOO_LONG = new TooLong();

let deadline = Infinity;

/** Call it between pieces of work, where nothing that is kept is half made. */
export function checkDeadline(): void {
  if (deadline < Infinity && performance.now() > deadline) throw TOO_LONG;
}

/** Null if the work was given up. */
export function withinTime<T>(ms: number, work: () => T): T | null {
  deadline = performance.now() + ms;
  try {
    return work();
  } catch (error) {
    if (error === TOO_LONG) return null;
    throw error;
  } finally {
    deadline = Infinity;
  }
}
