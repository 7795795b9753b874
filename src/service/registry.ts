import { GraspError, messageOf, systemCode } from '../errors.ts';
import { compareNames, type Catalog } from '../graph/catalog.ts';
import type { Graph } from '../graph/graph.ts';
import { summaryIdOf } from '../jobs/job.ts';
import { suggestNames } from '../query/suggest.ts';
import { exists, type DataFolder } from '../store/data-folder.ts';
import {
  openGraphFile,
  readGraphHeader,
  readMembersFile,
  readSummaryFile,
  type GraphInfo,
  type StoredGraph,
  type SummaryRecord,
} from '../store/records.ts';
import type { Members } from '../summary/data.ts';
import type { Log } from './log.ts';

/** One version of a graph, in memory. A request that holds one can finish even if it is replaced meanwhile. */
export interface LoadedGraph {
  name: string;
  /** Its folder; null for a summary file that is served from elsewhere. */
  version: string | null;
  catalog: Catalog;
  /** Null where only summaries are loaded. */
  graph: Graph | null;
  /** If there is one, `graph` has only the parts that it has been asked for (see loaded-parts.ts). */
  reader?: StoredGraph['reader'];
  info: GraphInfo | null;
  /** Oldest first. */
  summaries: LoadedSummary[];
}

export interface LoadedSummary extends SummaryRecord {
  byteSize: number;
  members: Members | null;
  owner: LoadedGraph;
}

interface RegistryOptions {
  summariesOnly: boolean;
  log: Log;
  onRetire(graph: Graph): void;
}

/** The graphs and summaries in memory, kept equal to those in the data folder. */
export class Registry {
  /** The graph that answers when none is named. */
  preferred: string | null = null;
  readonly #folder: DataFolder;
  readonly #options: RegistryOptions;
  #stored = new Map<string, LoadedGraph>();
  readonly #loose = new Map<string, LoadedGraph>();
  #byName = new Map<string, LoadedGraph>();
  /** Files that could not be read, with when to try again. A damaged one never heals. */
  readonly #skipped = new Map<string, number>();
  #syncing: Promise<void> = Promise.resolve();
  #next: Promise<void> | null = null;

  constructor(folder: DataFolder, options: RegistryOptions) {
    this.#folder = folder;
    this.#options = options;
  }

  get graphs(): LoadedGraph[] {
    return [...this.#byName.values()];
  }

  find(name: string): LoadedGraph | undefined {
    return this.#byName.get(name);
  }

  /** The graph named; else the preferred one, else the only one. */
  choose(name?: string | null): LoadedGraph {
    const only = this.#byName.size === 1 ? this.graphs[0] : undefined;
    const found = name == null ? (this.find(this.preferred ?? '') ?? only) : this.find(name);
    if (found) return found;
    const names = [...this.#byName.keys()];
    if (name != null)
      throw new GraspError('NOT_FOUND', `There is no graph "${name}".`, {
        suggestion: suggestNames(name, names),
      });
    if (names.length === 0) {
      throw new GraspError('NOT_FOUND', 'No graph is loaded.', {
        suggestion: 'Import one, or start with: grasp serve FILE',
      });
    }
    throw new GraspError(
      'BAD_ARGUMENT',
      `Several graphs are loaded: ${names.map((one) => `"${one}"`).join(', ')}.`,
      {
        suggestion: 'Name the one that you mean.',
      },
    );
  }

  findSummary(id: string): LoadedSummary | undefined {
    return this.graphs
      .flatMap(({ summaries }) => summaries)
      .find((summary) => summary.id === summaryIdOf(id));
  }

  /** The summary with this id, which must be of `graph` if that is given. */
  chooseSummary(id: string, graph?: string | null): LoadedSummary {
    const summary =
      (graph == null ? undefined : this.find(graph)?.summaries.find((one) => one.id === summaryIdOf(id))) ??
      this.findSummary(id);
    if (!summary)
      throw new GraspError('NOT_FOUND', `There is no summary "${id}".`, {
        suggestion: 'List them with graph { summaries { id } }.',
      });
    if (graph == null || summary.owner.name === graph) return summary;
    throw new GraspError(
      'BAD_ARGUMENT',
      `The summary "${id}" is of the graph "${summary.owner.name}", not "${graph}".`,
    );
  }

  defaultSummary(graph?: string | null): LoadedSummary {
    const { name, summaries } = this.choose(graph);
    const summary = summaries.at(-1);
    if (summary) return summary;
    throw new GraspError('NOT_FOUND', `The graph "${name}" has no summary.`, {
      suggestion: 'Run summarize first.',
    });
  }

  /** One of the summaries of this very version of a graph. */
  summaryOf({ name, summaries }: LoadedGraph, id: string): LoadedSummary {
    const summary = summaries.find((one) => one.id === summaryIdOf(id));
    if (summary) return summary;
    throw new GraspError('NOT_FOUND', `The graph "${name}" has no summary "${id}".`);
  }

  /** Serves a portable summary file, without storing it. */
  async addLoose(path: string, name?: string): Promise<LoadedGraph> {
    const record = await readSummaryFile(path);
    const loaded: LoadedGraph = {
      name: name ?? record.graph,
      version: null,
      catalog: record.data.catalog,
      graph: null,
      info: null,
      summaries: [],
    };
    loaded.summaries.push({ ...record, members: null, owner: loaded });
    this.#loose.set(loaded.name, loaded);
    this.#index();
    return loaded;
  }

  removeLoose(name: string): boolean {
    const wasThere = this.#loose.delete(name);
    this.#index();
    return wasThere;
  }

  /** Resolves once memory shows the folder as it is now, or later. */
  sync(): Promise<void> {
    const run = (): Promise<void> => {
      this.#next = null;
      return (this.#syncing = this.#load());
    };
    return (this.#next ??= this.#syncing.then(run, run));
  }

  async #load(): Promise<void> {
    const versions = await this.#folder.versions();
    const before = this.#stored;
    // Not even an empty `graphs/` is a lost mount, and no reason to stop answering.
    if (versions.length === 0 && before.size > 0 && !(await exists(this.#folder.path('graphs')))) {
      throw new GraspError('UNAVAILABLE', 'The data folder has gone.');
    }
    const after = new Map<string, LoadedGraph>();
    for (const version of versions) {
      const loaded = await this.#loadVersion(version, before.get(version));
      const older = loaded && (await this.#olderToKeep(loaded, before));
      if (older?.version) after.set(older.version, older);
      else if (loaded) after.set(version, loaded);
    }
    // A version that vanished while it was read has a successor; until that is in, the old one goes on serving.
    const isSettled = versions.join() === (await this.#folder.versions()).join();
    if (!isSettled && after.size < versions.length) return this.#load();
    this.#stored = after;
    this.#index();
    for (const [version, { graph, reader }] of before) {
      if (!graph || after.has(version)) continue;
      reader?.retire();
      this.#options.onRetire(graph);
    }
  }

  /** With summaries alone, a version has nothing to answer from until they are renewed. The one before serves on. */
  async #olderToKeep(
    { name, version, summaries }: LoadedGraph,
    before: Map<string, LoadedGraph>,
  ): Promise<LoadedGraph | undefined> {
    if (!this.#options.summariesOnly || !version || summaries.length > 0) return undefined;
    if ((await this.#folder.pendingIds(version)).length === 0) return undefined;
    return [...before.values()].find((older) => older.name === name && older.summaries.length > 0);
  }

  async #loadVersion(version: string, known: LoadedGraph | undefined): Promise<LoadedGraph | null> {
    const path = (name: string): string => this.#folder.path('graphs', version, name);
    const read = this.#options.summariesOnly ? readGraphHeader : openGraphFile;
    const stored = known?.info ? null : await this.#read<StoredGraph>(path('graph'), read);
    let loaded = known ?? null;
    if (stored?.reader) stored.reader.onRetire = this.#options.onRetire;
    if (stored)
      loaded = Object.assign(loaded ?? { summaries: [] }, { name: stored.info.name, version, ...stored });
    const summaries: LoadedSummary[] = [];
    for (const id of await this.#folder.summaryIds(version)) {
      let summary = loaded?.summaries.find((one) => one.id === id);
      if (!summary) {
        const record = await this.#read(path(`${id}.summary`), (file) =>
          readSummaryFile(file, loaded?.graph?.catalog),
        );
        if (!record) continue;
        loaded ??= {
          name: record.graph,
          version,
          catalog: record.data.catalog,
          graph: null,
          info: null,
          summaries: [],
        };
        summary = { ...record, members: null, owner: loaded };
      }
      if (loaded?.graph) summary.members ??= await this.#read(path(`${id}.members`), readMembersFile);
      summaries.push(summary);
    }
    if (!loaded || (!loaded.info && summaries.length === 0)) return null;
    loaded.summaries = summaries;
    return loaded;
  }

  async #read<T>(path: string, read: (path: string) => Promise<T>): Promise<T | null> {
    if (Date.now() < (this.#skipped.get(path) ?? 0)) return null;
    try {
      return await read(path);
    } catch (error) {
      const isDamaged = error instanceof GraspError && error.code === 'DAMAGED_FILE';
      const isRemoved =
        systemCode(error) === 'ENOENT' &&
        !(await this.#folder.versions()).some((version) => path.includes(version));
      if (isRemoved) return null;
      if (!this.#skipped.has(path)) {
        this.#options.log.warn(
          { file: path },
          `Skipped: ${isDamaged ? messageOf(error) : `${path} cannot be read (${messageOf(error)}).`}`,
        );
      }
      this.#skipped.set(path, isDamaged ? Infinity : Date.now() + 5000);
      return null;
    }
  }

  #index(): void {
    const all = [...this.#stored.values(), ...this.#loose.values()].sort((a, b) =>
      compareNames(a.name, b.name),
    );
    this.#byName = new Map(all.map((loaded) => [loaded.name, loaded]));
  }
}
