import { problemOf, type Problem } from './remote/errors.ts';
import type {
  GraphsQuery,
  InsidesQuery,
  LinkPageFragment,
  SampleQuery,
  SupernodesQuery,
} from './generated/graphql.ts';
import type { Size } from './layout/geometry.ts';
import type { Scene } from './scene.ts';
import type { Pattern } from './usage.ts';
import { formatView, parseView, type View } from './view.ts';

export type Hyperedge = LinkPageFragment['nodes'][number];
export type Supernode = NonNullable<SupernodesQuery['hypernode']>['supernodes']['nodes'][number];

export type Contents = NonNullable<InsidesQuery['summary']>['hypernodes']['nodes'][number];

/** The view, and what has been fetched for it. Null stands for "not yet". */
export interface State extends View {
  graphs: GraphsQuery['graphs'] | null;
  scene: Scene | null;
  heaviest: LinkPageFragment | null;
  cellLinks: { nodes: Hyperedge[]; leaving: number; entering: number } | null;
  supernodes: Supernode[] | null;
  sample: NonNullable<SampleQuery['graph']>['sample'] | null;
  /** Each hypernode's share of the count on show, by id. */
  shares: Map<string, number> | null;
  /** The pattern of that count, and its latest figure. */
  pattern: Pattern | null;
  total: { count: number; exact: boolean } | null;
  /** The heaviest hyperedges that the pattern can use. */
  usedLinks: Hyperedge[] | null;
  /** What the largest hypernodes hold, by id. */
  contents: Map<string, Contents> | null;
  box: Size;
  isDark: boolean;
  /** What the server is doing for the user. */
  busy: string | null;
  problem: Problem | null;
}

/** Holds the state, keeps the URL in step with it, and runs effects when their part of it changes. */
export class Store {
  #state: State = {
    ...parseView(location.hash),
    graphs: null,
    scene: null,
    heaviest: null,
    cellLinks: null,
    supernodes: null,
    sample: null,
    shares: null,
    pattern: null,
    total: null,
    usedLinks: null,
    contents: null,
    box: { width: 0, height: 0 },
    isDark: false,
    busy: null,
    problem: null,
  };
  readonly #watchers: (() => void)[] = [];
  #isDue = false;

  constructor() {
    addEventListener('popstate', () => this.set(parseView(location.hash)));
  }

  get state(): State {
    return this.#state;
  }

  set(change: Partial<State>): void {
    this.#state = { ...this.#state, ...change };
    const fragment = formatView(this.#state);
    if (fragment !== (location.hash || '#')) history.replaceState(null, '', fragment);
    if (this.#isDue) return;
    this.#isDue = true;
    queueMicrotask(() => {
      this.#isDue = false;
      for (const watcher of this.#watchers) watcher();
    });
  }

  /** A change that the Back button undoes. */
  navigate(change: Partial<State>): void {
    const fragment = formatView({ ...this.#state, ...change });
    if (fragment !== location.hash) history.pushState(null, '', fragment);
    this.set(change);
  }

  /** Runs the effect now and at each change of these keys, which aborts the run before. */
  watch<Key extends keyof State>(
    keys: readonly Key[],
    effect: (state: Pick<State, Key>, signal: AbortSignal) => void | Promise<void>,
  ): void {
    let seen: State | undefined;
    let run = new AbortController();
    const watcher = (): void => {
      const state = this.#state;
      if (keys.every((key) => seen?.[key] === state[key])) return;
      seen = state;
      run.abort();
      const { signal } = (run = new AbortController());
      this.attempt(() => effect(state, signal), signal);
    };
    this.#watchers.push(watcher);
    watcher();
  }

  /** Shows a failure of the work to the user, unless the work is no longer wanted. */
  attempt(work: () => void | Promise<void>, signal?: AbortSignal): void {
    (async () => work())().catch((error: unknown) => {
      if (!signal?.aborted) this.set({ problem: problemOf(error), busy: null });
    });
  }
}
