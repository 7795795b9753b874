import type { GraspError } from '../errors.ts';
import type { GraphBuilder } from '../graph/builder.ts';
import type { PropertyValue } from '../graph/column.ts';
import { badFile, quoted } from './file-errors.ts';
import type { GraphImport } from './graph-import.ts';
import { FILE_LIMITS, overLimit } from './limits.ts';
import type { ReadOptions } from './options.ts';
import type { FileReport } from './report.ts';
import type { StoredFile } from './text/bytes.ts';
import type { ColumnGroup, Owner } from './values/column-group.ts';
import type { Declared, TextColumn } from './values/text-column.ts';

export const DEFAULT_LABEL = 'edge';
const SKIPPED_ROWS_SHOWN = 3;

type ColumnReport = FileReport['columns'][number];

/** One file on its way into a graph: what a reader adds vertices and edges to, and tells its troubles. */
export class FileImport {
  readonly graph: GraphImport;
  readonly builder: GraphBuilder;
  readonly options: ReadOptions;
  readonly stored: StoredFile;
  readonly report: FileReport;
  /** Where the reader is, counted from 1 in `unit`s. 0 stands for the file as a whole. */
  line = 0;
  unit: 'line' | 'row' = 'line';
  /** Hears how many bytes of the stored file have been read. */
  onRead: (bytes: number) => void = () => {};
  readonly #columns = new Map<string, ColumnReport>();
  readonly #topics = new Set<string>();

  constructor(graph: GraphImport, stored: StoredFile) {
    this.graph = graph;
    this.builder = graph.builder;
    this.options = graph.options;
    this.stored = stored;
    const { name, gzipped } = stored;
    this.report = {
      name,
      format: '',
      encoding: null,
      gzipped,
      columns: [],
      vertices: 0,
      edges: 0,
      skippedRows: 0,
    };
  }

  place(line = this.line): string {
    return line > 0 ? `${this.stored.name}, ${this.unit} ${line}` : this.stored.name;
  }

  error(problem: string, line = this.line): GraspError {
    return badFile(this.place(line), problem);
  }

  warn(problem: string, line = 0): void {
    this.graph.warn(`${this.place(line)}: ${problem}`);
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
  addVertex(key: string, types: string[]): number {
    const { declarations } = this.graph;
    const vertex = this.builder.vertex(key);
    const declaration = { fileName: this.stored.name, types: types.toSorted().join(', ') };
    const earlier = declarations.of(vertex);
    if (earlier?.types && declaration.types && earlier.types !== declaration.types) {
      this.badRow(
        `the key ${quoted(key)} has the type ${declaration.types} here, but ${earlier.types} in ${earlier.fileName}. A key names one vertex in all files, unless headers give it a space, as id:ID(Person) does.`,
      );
      return -1;
    }
    if (earlier) {
      this.warnOnce(
        'repeated key',
        () => `the key ${quoted(key)} is already in ${earlier.fileName}. Rows with one key make one vertex.`,
      );
    }
    if (earlier?.fileName !== declaration.fileName) this.report.vertices++;
    if (!earlier?.types) declarations.add(vertex, declaration);
    for (const type of types) this.addType(vertex, type);
    return vertex;
  }

  addType(vertex: number, type: string): void {
    this.#countName('types', type);
    this.builder.addType(vertex, type);
  }

  /** Stores an edge, both ways if it is undirected and no loop. Its ids run from the result to the edge count. */
  addEdge(source: string, target: string, label: string, undirected: boolean): number {
    const first = this.builder.addEdge(source, target, label);
    if ((undirected || this.options.undirected) && source !== target)
      this.builder.addEdge(target, source, label);
    return first;
  }

  /** Adds a value whose kind the file states. */
  addValue(owner: Owner, id: number, name: string, value: PropertyValue): void {
    (owner === 'vertex' ? this.builder.vertexProperties : this.builder.edgeProperties).add(id, name, value);
    const kind = value instanceof Date ? 'date' : typeof value;
    this.#property(owner, name).kind ??= kind === 'string' ? 'text' : kind;
  }

  /** The column to add values to that come as text. */
  textColumn(group: ColumnGroup, owner: Owner, name: string, declared: Declared): TextColumn {
    const column = group.column(owner, name, declared);
    column.reports.add(this.#property(owner, name));
    return column;
  }

  /** Lists a column in the report. */
  noteColumn(name: string, role: string): ColumnReport {
    const id = `${role}:${name}`;
    let column = this.#columns.get(id);
    if (!column) {
      this.#columns.set(id, (column = { name, role, kind: null }));
      this.report.columns.push(column);
    }
    return column;
  }

  #property(owner: Owner, name: string): ColumnReport {
    this.#countName('propertyNames', name);
    return this.noteColumn(name, `${owner} property`);
  }

  #countName(what: 'types' | 'propertyNames', name: string): void {
    if (this.graph.names[what].add(name).size <= FILE_LIMITS[what]) return;
    const limit = `${FILE_LIMITS[what].toLocaleString('en')} ${what === 'types' ? what : 'property names'}`;
    throw overLimit(this.place(), `the graph has more than ${limit}`);
  }
}
