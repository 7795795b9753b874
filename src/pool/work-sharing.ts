// Shares the blocks of one closure, search or sweep among threads, which take them from one counter. For a closure each
// thread adds to an output of its own, and the owner adds those up. The others' blocks write to different places.
import { GraspError } from '../errors.ts';
import type { GraphCounter } from '../executor/counter.ts';
import type { KeepGoing, Scheduler } from '../executor/execution.ts';
import type { SearchWork } from '../executor/search-blocks.ts';
import type { Heap } from '../kernels/heap.ts';
import { runBlocks, type BlockWork } from '../traversal/blocks.ts';
import type { Sweep } from '../traversal/sweep.ts';

type Work = { closure: BlockWork; out: Float64Array } | { search: SearchWork } | { sweep: Sweep };

/** An offer of work to one other thread. `state` is not in the heap, so it outlives the work. */
export type Offer = Work & { state: Int32Array };

const [OPEN, TAKEN, DONE, WITHDRAWN, LOST] = [0, 1, 2, 3, 4];
/** The second int of an offer's state tells a helper to drop the block in hand. */
const STOP = 1;
/** Less than this is over before help could arrive. */
const WORTH_SHARING_MS = 1;
const POLL_MS = 2;

export function sharingScheduler(heap: Heap, helpers: number, send: (offers: Offer[]) => void): Scheduler {
  /** Runs the owner's part, offers the rest once it looks long, and returns when no helper is left at it. */
  const share = (
    works: Work[],
    own: (keepGoing: KeepGoing) => boolean,
    keepGoing: KeepGoing,
  ): { isDone: boolean; offers: Offer[] } => {
    let offers: Offer[] = [];
    try {
      const isDone = own((forecast) => {
        if (offers.length < works.length && forecast.remainingMs > WORTH_SHARING_MS) {
          offers = works.map((work) => ({ ...work, state: new Int32Array(new SharedArrayBuffer(8)) }));
          send(offers);
        }
        return keepGoing(forecast);
      });
      for (const { state } of isDone ? offers : [])
        while (Atomics.wait(state, 0, TAKEN, POLL_MS) === 'timed-out') heap.onTick();
      return { isDone, offers };
    } finally {
      // Nothing may be freed while a helper still reads it.
      for (const { state } of offers) Atomics.store(state, STOP, 1);
      for (const { state } of offers)
        if (Atomics.compareExchange(state, 0, OPEN, WITHDRAWN) === TAKEN) Atomics.wait(state, 0, TAKEN);
    }
  };
  return {
    threads: helpers + 1,
    closure(closure, out, keepGoing) {
      const works = Array.from({ length: closure.starts.length > 4 ? helpers : 0 }, () => ({
        closure,
        out: heap.like(out),
      }));
      const { isDone, offers } = share(works, (going) => runBlocks(heap, closure, out, going), keepGoing);
      for (const [index, { state }] of offers.entries()) {
        checkNotLost(state);
        if (Atomics.load(state, 0) === DONE) heap.kernels.scatterAdd(null, works[index].out, out.length, out);
      }
      return isDone;
    },
    sweep(sweep, take) {
      const { offers } = share(Array<Work>(helpers).fill({ sweep }), take, () => true);
      for (const { state } of offers) checkNotLost(state);
    },
    search: (search, takeBlocks, keepGoing) =>
      share(Array<Work>(helpers).fill({ search }), takeBlocks, keepGoing).isDone,
  };
}

function checkNotLost(state: Int32Array): void {
  if (Atomics.load(state, 0) === LOST) throw new Error('A thread that was helping to count has crashed.');
}

/** Takes blocks until none is left or it is told to stop. The owner redoes a search's block; any other is finished. */
export function help(counter: GraphCounter, offer: Offer, isCancelled: () => boolean): void {
  const { state } = offer;
  const { heap } = counter.graph;
  if (Atomics.compareExchange(state, 0, OPEN, TAKEN) !== OPEN) return;
  // Only an owner that no longer wants the result lets a sweep's block be dropped.
  const isGivenUp = (): boolean => Atomics.load(state, STOP) !== 0;
  const isStopped = (): boolean => isCancelled() || isGivenUp();
  try {
    heap.refresh();
    if ('closure' in offer) runBlocks(heap, offer.closure, heap.zeroed(offer.out), () => !isStopped());
    else if ('sweep' in offer)
      counter.helpSweep(offer.sweep, () => !isStopped(), { timeLimitMs: Infinity, isCancelled: isGivenUp });
    else counter.help(offer.search, { timeLimitMs: Infinity, isCancelled: isStopped });
    Atomics.store(state, 0, DONE);
  } catch (error) {
    // Room for a closure's rows is claimed before any block is taken, so without it the others do them all.
    const isDropped = 'search' in offer || isGivenUp();
    if (!(error instanceof GraspError && (isDropped || error.code === 'LIMIT_EXCEEDED'))) throw error;
    Atomics.store(state, 0, WITHDRAWN);
  } finally {
    abandon(state);
  }
}

/** Tells the owner not to wait for an offer any longer. */
export function abandon(state: Int32Array): void {
  Atomics.compareExchange(state, 0, TAKEN, LOST);
  Atomics.notify(state, 0);
}
