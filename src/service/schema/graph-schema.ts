import { setImmediate as nextTurn } from 'node:timers/promises';
import { GraspError } from '../../errors.ts';
import type { Parts } from '../../graph/parts.ts';
import type { SummaryData } from '../../summary/data.ts';
import type { LoadedGraph } from '../registry.ts';
import { graphOf, withParts } from '../loaded-parts.ts';
import { edgesFromGraph, propertiesFromGraph } from './from-graph.ts';
import { edgesFromSummary, keepsTypesApart, propertiesFromSummary } from './from-summary.ts';
import type { Holders, PropertyProfile, SchemaEdge } from './profile.ts';

const TURN_MS = 3;
const SCANNED_EDGES = 20_000_000;

const schemas = new WeakMap<LoadedGraph, GraphSchema>();

/** Which labels join which types, and what their properties hold. Each part is worked out once, when first asked for. */
export class GraphSchema {
  readonly loaded: LoadedGraph;
  readonly #kept = new Map<string, Promise<unknown>>();
  /** The parts are worked out one after another, so that many of them hold the event loop no longer than one. */
  #line: Promise<unknown> = Promise.resolve();

  private constructor(loaded: LoadedGraph) {
    this.loaded = loaded;
  }

  /** Null if neither the graph nor a summary is loaded. */
  static of(loaded: LoadedGraph): GraphSchema | null {
    if (!loaded.graph && loaded.summaries.length === 0) return null;
    let schema = schemas.get(loaded);
    if (!schema) schemas.set(loaded, (schema = new GraphSchema(loaded)));
    return schema;
  }

  /** Commonest first. Of a very large graph they are the summary's estimates, or are refused. */
  edges(): Promise<SchemaEdge[]> {
    const data = this.#summary;
    return this.#once('edges', async () => {
      const isLarge = this.loaded.catalog.edgeCount > SCANNED_EDGES;
      const isWhole = data?.labels.length === this.loaded.catalog.labels.length;
      const isKnown = data && (!this.loaded.graph || (isWhole && (isLarge || keepsTypesApart(data))));
      if (isLarge && !isKnown)
        throw new GraspError('LIMIT_EXCEEDED', `Past ${SCANNED_EDGES.toLocaleString('en')} edges, the schema's edges need a summary of all labels.`);
      const edges = await (isKnown
        ? this.#inTurns(edgesFromSummary(data))
        : this.#onGraph(edgesFromGraph(graphOf(this.loaded, 'The schema')), ({ labels }) => ({ labels })));
      return edges.sort((a, b) => b.count - a.count || a.label - b.label || a.sourceType - b.sourceType || a.targetType - b.targetType);
    });
  }

  untypedCount(): Promise<number> {
    const data = this.#summary;
    const steps = untypedIn(this.loaded, data);
    return this.#once('untyped', () => (data ? this.#inTurns(steps) : this.#onGraph(steps, () => ({}))));
  }

  properties(holders: Holders): Promise<PropertyProfile[]> {
    const data = this.#summary;
    return this.#once(JSON.stringify(holders), () =>
      data && !this.loaded.graph
        ? this.#line.then(() => propertiesFromSummary(data, holders))
        : this.#onGraph(propertiesFromGraph(graphOf(this.loaded, 'The schema'), holders), ({ vertexColumns, edgeColumns }) => ('label' in holders ? { edgeColumns } : { vertexColumns })),
    );
  }

  /** A result is kept unless it fails, or a summary of more labels arrives. */
  #once<T>(part: string, work: () => Promise<T>): Promise<T> {
    const key = `${this.#summary?.labels.length} ${part}`;
    let result = this.#kept.get(key) as Promise<T> | undefined;
    if (!result) {
      this.#kept.set(key, (result = work()));
      result.catch(() => this.#kept.delete(key));
    }
    return result;
  }

  /** A summary knows the edges of its query labels alone, so this is the one that has most. */
  get #summary(): SummaryData | undefined {
    return this.loaded.summaries.toSorted((a, b) => a.data.labels.length - b.data.labels.length).at(-1)?.data;
  }

  /** Runs the steps once the parts of the graph that they read are in memory. */
  async #onGraph<T>(steps: Generator<void, T>, partsOf: (all: Parts) => Partial<Parts>): Promise<T> {
    return withParts(this.loaded, partsOf, () => this.#inTurns(steps));
  }

  #inTurns<T>(steps: Generator<void, T>): Promise<T> {
    const result = this.#line.then(async () => {
      for (;;) {
        await nextTurn();
        for (const end = performance.now() + TURN_MS; performance.now() < end;) {
          const { done, value } = steps.next();
          if (done) return value;
        }
      }
    });
    this.#line = result.catch(() => {});
    return result;
  }
}

/** The first of the type sets is the empty one. */
function* untypedIn(loaded: LoadedGraph, data: SummaryData | undefined): Generator<void, number> {
  if (data) {
    const { offsets, counts } = data.cells.types;
    return counts.subarray(offsets[0], offsets[1]).reduce((sum, count) => sum + count, 0);
  }
  const { typeSetOf } = graphOf(loaded, 'The schema').data;
  let count = 0;
  for (let vertex = 0; vertex < typeSetOf.length; vertex++) {
    if (typeSetOf[vertex] === 0) count++;
    if (vertex % 65_536 === 0) yield;
  }
  return count;
}
