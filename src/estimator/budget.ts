// Caps the work of one answer. It counts entries read, not time, so the same query always gets the same answer.
import { checkDeadline } from './deadline.ts';

/** Making an array and the calls around it cost as much as this many entries. */
const OVERHEAD = 400;

class OverBudget extends Error {}
const OVER = new OverBudget();

/** Ends the `attempt` in hand, as if its budget were spent. */
export function giveUp(): never {
  throw OVER;
}

export class Budget {
  /** Whether any work was given up. */
  isSpent = false;
  #left: number;

  constructor(entries: number) {
    this.#left = entries;
  }

  /** Call it before the work, and only inside `attempt`. */
  spend(entries: number): void {
    checkDeadline();
    if ((this.#left -= entries + OVERHEAD) < 0) throw OVER;
  }

  attempt<T>(work: () => T, instead: () => T): T {
    try {
      if (!this.isSpent) return work();
    } catch (error) {
      if (error !== OVER) throw error;
      this.isSpent = true;
    }
    return instead();
  }
}
