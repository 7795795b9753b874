import { GraspError } from '../errors.ts';
import type { Service } from '../service/service.ts';

/** A failure travels as a last event, so that it reaches the client as any other error of a field does. */
type Event<T> = { value: T } | { error: unknown };

/** Each value replaces the one before, so a slow client can be spared the older ones. */
const BACKLOG = 32;

const open = new WeakMap<Service, number>();

/** A subscription to what `produce` pushes. Its signal aborts when the client goes away. */
export function streamOf<T>(
  service: Service,
  produce: (push: (value: T) => void, signal: AbortSignal) => Promise<unknown>,
): AsyncIterableIterator<Event<T>> {
  const { maxSubscriptions } = service.limits;
  const count = (change: number): unknown => open.set(service, (open.get(service) ?? 0) + change);
  if ((open.get(service) ?? 0) >= maxSubscriptions) {
    throw new GraspError('LIMIT_EXCEEDED', `The limit of ${maxSubscriptions} open subscriptions is reached.`);
  }
  const stop = new AbortController();
  const events: Event<T>[] = [];
  let isOver = false;
  let wake = (): void => {};
  const add = (event: Event<T>): void => {
    if (events.push(event) > BACKLOG) events.shift();
    wake();
  };
  count(1);
  void produce((value) => add({ value }), stop.signal)
    .catch((error: unknown) => add({ error }))
    .finally(() => {
      count(-1);
      isOver = true;
      wake();
    });

  // Not a generator: that could not be stopped while it waits.
  return {
    async next() {
      while (events.length === 0 && !isOver) await new Promise<void>((resolve) => (wake = resolve));
      const event = stop.signal.aborted ? undefined : events.shift();
      return event ? { done: false, value: event } : { done: true, value: undefined };
    },
    async return() {
      stop.abort();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

export function valueOf<T>(event: Event<T>): T {
  if ('error' in event) throw event.error;
  return event.value;
}
