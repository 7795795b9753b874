import type { GraspError } from '../errors.ts';
import type { GraphBuilder } from '../graph/builder.ts';
import type { PropertyValue } from '../graph/column.ts';
import { ownCopy } from '../graph/texts.ts';
import { badFile, quoted } from './file-errors.ts';
import type { GraphImport } from './graph-import.ts';
import { FILE_LIMITS, overLimit } from './limits.ts';
import type { ReadOptions } from './options.ts';
import type { FileReport } from './report.ts';
import type { StoredFile } from './packing/stored-file.ts';
import type { ColumnGroup, Owner } from './values/column-group.ts';
import type { Declared, TextColumn } from './values/text-column.ts';

export const DEFAULT_LABEL = 'edge';
const SKIPPED_ROWS_SHOWN = 3;
const PROPERTY_ROLES = { vertex: 'vertex property', edge: 'edge property' };

type ColumnReport = FileReport['columns'][number];

/** The column or member that a key came from, which queries read as a property, and what was put before it. */
export interface KeySource {
  name: string;
  prefix: string;
}

/** One file on its way into a graph: what a reader adds vertices and edges to, and tells its troubles. */
export class FileImport {
  readonly graph: GraphImport;
  readonly builder: GraphBuilder;
  readonly options: ReadOptions;
  readonly stored: StoredFile;
  readonly report: FileReport;
  readonly warnings = new Set<string>();
  /** The id of its first edge. `report.edges` follow it. */
  firstEdge = 0;
  /** The ArangoDB collection that its `_key`s are in. */
  collection: string | undefined;
  /** The rows that gave no edge, because an end was a mark such as `NA`. */
  missingEnds: { count: number; mark: string; line: number } | undefined;
  /** Where the reader is, counted from 1 in `unit`s. 0 stands for the file as a whole. */
  line = 0;
  unit: 'line' | 'row' = 'line';
  /** How much of the stored file has been read, from 0 to 1. */
  shareRead = 0;
  /** Hears how many bytes of the stored file have been read. */
  onRead: (bytes: number) => void = () => {};
  /** By role, then name. */
  readonly #columns = new Map<string, Map<string, ColumnReport>>();
  readonly #topics = new Set<string>();

  constructor(graph: GraphImport, stored: StoredFile) {
    this.graph = graph;
    this.builder = graph.builder;
    this.options = graph.options;
    this.stored = stored;
    const { name, packing } = stored;
    if (this.isSheet) this.unit = 'row';
    this.report = {
      name,
      format: '',
      convention: null,
      encoding: null,
      packing,
      gzipped: packing.includes('gzip'),
      columns: [],
      vertices: 0,
      edges: 0,
      skippedRows: 0,
    };
  }

  get isSheet(): boolean {
    return this.stored.packing.at(-1) === 'xlsx';
  }

  /** How its cells are quoted, if that is known. */
  get quotes(): ReadOptions['quotes'] {
    return this.isSheet ? 'doubled' : this.options.quotes;
  }

  place(line = this.line): string {
    return line > 0 ? `${this.stored.name}, ${this.unit} ${line}` : this.stored.name;
  }

  error(problem: string, line = this.line): GraspError {
    return badFile(this.place(line), problem);
  }

  warn(problem: string, line = 0): void {
    this.warnings.add(`${this.place(line)}: ${problem}`);
  }

  /** Warns of the current line, unless an earlier one had trouble of the same topic. */
  warnOnce(topic: string, problem: () => string): void {
    if (!this.#topics.has(topic)) this.warn(problem(), this.line);
    this.#topics.add(topic);
  }

  /** Refuses the file because of the current row or, if asked to go on, counts the row as skipped. */
  badRow(problem: string): void {
    if (!this.options.skipBadRows) throw this.error(`${problem} Fix it, or give --skip-bad-rows to go on.`);
    if (++this.report.skippedRows <= SKIPPED_ROWS_SHOWN) this.warn(`skipped: ${problem}`, this.line);
  }

  /** Declares a vertex. Returns its id, or -1 if the row was skipped. */
  addVertex(key: string, types: string[], column?: KeySource): number {
    return this.declareVertex(this.builder.vertex(key), types, column);
  }

  /** `addVertex`, for a key that has its id already. */
  declareVertex(vertex: number, types: string[], column?: KeySource): number {
    const { declarations } = this.graph;
    const declaration = {
      fileName: this.stored.name,
      types: types.length === 1 ? types[0] : types.toSorted().join(', '),
    };
    const earlier = declarations.of(vertex);
    if (earlier?.types && declaration.types && earlier.types !== declaration.types) {
      this.badRow(
        `the key ${quoted(this.builder.keyOf(vertex))} has the type ${declaration.types} here, but ${earlier.types} in ${earlier.fileName}. A key names one vertex in all files, unless headers give it a space, as id:ID(Person) does.`,
      );
      return -1;
    }
    if (earlier) {
      this.warnOnce(
        'repeated key',
        () =>
          `the key ${quoted(this.builder.keyOf(vertex))} is already in ${earlier.fileName}. Rows with one key make one vertex.`,
      );
    }
    if (earlier?.fileName !== declaration.fileName) this.report.vertices++;
    if (earlier && this.graph.base) declarations.again(vertex, declaration.fileName);
    if (!earlier?.types) declarations.add(vertex, declaration);
    for (const type of types) this.addType(vertex, type);
    if (column) this.builder.setKeyColumn(vertex, column.name, column.prefix);
    return vertex;
  }

  addType(vertex: number, type: string): void {
    this.builder.addType(vertex, this.keptName('types', type));
  }

  /** Stores an edge, both ways if it is undirected and no loop. Its ids run from the result to the edge count. */
  addEdge(source: string, target: string, label: string, undirected: boolean): number {
    if (this.graph.missing.size > 0 && this.#lacksEnd(source, target)) return this.builder.edgeCount;
    return undirected || this.options.undirected
      ? this.builder.addUndirectedEdge(source, target, label)
      : this.builder.addEdge(source, target, label);
  }

  /** An edge to no vertex is no edge, but its other end is still a vertex. */
  #lacksEnd(source: string, target: string): boolean {
    const marks = [source, target].map((key) => this.graph.markIn(key));
    const mark = marks[0] ?? marks[1];
    if (mark === undefined) return false;
    for (const [index, key] of [source, target].entries())
      if (marks[index] === undefined) this.builder.vertex(key);
    (this.missingEnds ??= { count: 0, mark, line: this.line }).count++;
    return true;
  }

  /** Adds a value whose kind the file states. */
  addValue(owner: Owner, id: number, given: string, value: PropertyValue): void {
    const name = this.keptName('propertyNames', given);
    (owner === 'vertex' ? this.builder.vertexProperties : this.builder.edgeProperties).add(id, name, value);
    const kind = value instanceof Date ? 'date' : typeof value;
    if (!Number.isNaN(value))
      this.noteColumn(name, PROPERTY_ROLES[owner]).kind ??= kind === 'string' ? 'text' : kind;
  }

  /** The column to add values to that come as text. */
  textColumn(group: ColumnGroup, owner: Owner, name: string, declared: Declared): TextColumn {
    const kept = this.keptName('propertyNames', name);
    const column = group.column(owner, kept, declared);
    column.reports.add(this.noteColumn(kept, PROPERTY_ROLES[owner]));
    return column;
  }

  /** Lists a column in the report. */
  noteColumn(name: string, role: string): ColumnReport {
    let byName = this.#columns.get(role);
    if (!byName) this.#columns.set(role, (byName = new Map()));
    let column = byName.get(name);
    if (!column) {
      byName.set(name, (column = { name, role, kind: null }));
      this.report.columns.push(column);
    }
    return column;
  }

  /** Counts a name towards its limit, and returns the copy of it to keep. */
  keptName(what: keyof GraphImport['names'], name: string): string {
    const names = this.graph.names[what];
    let kept = names.get(name);
    if (kept === undefined) names.set((kept = ownCopy(name)), kept);
    if (names.size <= FILE_LIMITS[what]) return kept;
    const limit = `${FILE_LIMITS[what].toLocaleString('en')} ${what === 'propertyNames' ? 'property names' : what}`;
    throw overLimit(this.place(), `the graph has more than ${limit}`);
  }
}
