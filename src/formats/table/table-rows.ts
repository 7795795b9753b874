import type { PropertyValue } from '../../graph/column.ts';
import { ARANGO } from '../conventions.ts';
import { wholeKey } from '../values/numbers.ts';
import { quoted } from '../file-errors.ts';
import { DEFAULT_LABEL, type FileImport, type KeySource } from '../file-import.ts';
import { FILE_LIMITS, overLimit } from '../limits.ts';
import type { Owner } from '../values/column-group.ts';
import { fits, type TextColumn } from '../values/text-column.ts';
import { valuesIn } from './cell-lists.ts';
import { keyName } from './header-cell.ts';
import type { Layout, Role, TableColumn } from './layout.ts';
import { unguard } from './spreadsheet-guard.ts';

const TOTAL = /^((grand |sub)?totals?|sum):?$/i;

/** For the columns of a row whose values are lists or have a kind of their own, those values. */
type TypedCells = (PropertyValue[] | undefined)[];

/** Turns the rows of one table into vertices and edges. */
export class TableRows {
  readonly keySource: KeySource | undefined;
  readonly #file: FileImport;
  readonly #layout: Layout;
  readonly #source: number;
  readonly #target: number;
  readonly #label: number;
  readonly #key: number;
  readonly #direction: number;
  readonly #types: number[];
  readonly #properties: number[];
  /** The properties whose header promises a kind that a cell can lack. */
  readonly #checked: number[];
  readonly #links: number[];
  readonly #prefixes: string[];
  readonly #stores: Record<Owner, (TextColumn | undefined)[]> = { vertex: [], edge: [] };
  readonly #openStore: (owner: Owner, index: number) => TextColumn;
  #typed: TypedCells | undefined;
  /** A row that is the table's totals if no other follows. */
  #heldRow: { cells: string[]; line: number } | undefined;

  constructor(file: FileImport, layout: Layout, separator: string) {
    const { columns } = layout;
    if (columns.length > FILE_LIMITS.columns) {
      throw overLimit(
        file.place(),
        `the table has more than ${FILE_LIMITS.columns.toLocaleString('en')} columns`,
      );
    }
    const withRole = (role: Role): number[] => [...columns.keys()].filter((i) => columns[i].role === role);
    const only = (role: Role): number => {
      const [index = -1, second] = withRole(role);
      if (second === undefined) return index;
      throw file.error(
        `both ${quoted(columns[index].header)} and ${quoted(columns[second].header)} give the ${role}.`,
      );
    };
    this.#file = file;
    this.#layout = layout;
    this.#source = only('source');
    this.#target = only('target');
    this.#label = only('label');
    this.#key = only('key');
    this.#direction = only('direction');
    this.#types = withRole('type');
    this.#properties = [...columns.keys()].filter((index) => columns[index].property !== undefined);
    this.#checked = this.#properties.filter((index) => !['any', 'text'].includes(columns[index].declared));
    this.#links = [...columns.keys()].filter((index) => columns[index].link);
    this.#prefixes = columns.map(({ space }) => (space ? `${space}:` : ''));
    if (file.collection && columns[this.#key]?.header === ARANGO.keyColumn) {
      this.#prefixes[this.#key] = `${file.collection}/`;
      Object.assign(layout, { type: file.collection, convention: ARANGO.name });
    }
    for (const prefix of this.#prefixes) if (prefix) file.graph.prefixes.add(prefix);
    const key: TableColumn | undefined = columns[this.#key];
    const name = layout.guarded || !key ? undefined : (key.property ?? keyName(key.header));
    this.keySource = name ? { name, prefix: this.#prefixes[this.#key] } : undefined;
    file.report.convention = layout.convention ?? null;

    const likeness = JSON.stringify([
      separator,
      layout.type,
      layout.label,
      columns.map(({ header }) => header),
    ]);
    const group = file.graph.columnGroup(likeness, separator === ';');
    this.#openStore = (owner, index) =>
      file.textColumn(group, owner, columns[index].property ?? '', columns[index].declared);
    const isMixed = this.#source >= 0 && this.#key >= 0;
    columns.forEach(({ header, role, link }, index) => {
      if (link) file.noteColumn(header, `${link.label} edge`);
      if (role !== 'property') file.noteColumn(header, role);
      else if (header && !isMixed) this.store(this.#source < 0 ? 'vertex' : 'edge', index);
    });
  }

  /** Whether every key is its cell, as written. */
  get hasBareKeys(): boolean {
    const { columns, guarded } = this.#layout;
    return !guarded && !this.#prefixes.some(Boolean) && !columns.some(({ hasFloatKeys }) => hasFloatKeys);
  }

  /** Whether a row waits for the next, to be told from the table's totals. */
  get isHolding(): boolean {
    return this.#heldRow !== undefined;
  }

  /** Takes a row that has a cell for each column. */
  add(cells: string[], typed?: TypedCells): void {
    this.#typed = typed;
    if (this.#checked.length > 0 && !this.#checkKinds(cells)) return;
    if (this.#key < 0) return this.#addEdge(cells);
    if (this.#source >= 0) {
      if (cells[this.#key].trim() === '') return this.#addEdge(cells);
      if (cells[this.#source].trim() !== '') return this.#file.badRow('the row has both a key and a source.');
    }
    const held = this.#heldRow;
    if (held) {
      const { line } = this.#file;
      this.#heldRow = undefined;
      this.#file.line = held.line;
      this.#addVertex(held.cells);
      this.#file.line = line;
    }
    if (this.#looksLikeTotals(cells)) this.#heldRow = { cells, line: this.#file.line };
    else this.#addVertex(cells);
  }

  finish(): void {
    if (!this.#heldRow) return;
    this.#file.line = this.#heldRow.line;
    this.#file.badRow('the last row looks like the totals of the table, not a vertex.');
  }

  #looksLikeTotals(cells: string[]): boolean {
    if (this.#layout.guarded || this.#typed || !TOTAL.test(cells[this.#key].trim())) return false;
    return cells.every((cell, index) => index === this.#key || !/\p{L}/u.test(cell));
  }

  #addEdge(cells: string[]): void {
    const file = this.#file;
    const layout = this.#layout;
    const source = this.#keyAt(cells, this.#source);
    const target = this.#keyAt(cells, this.#target);
    if (source === '' || target === '') return this.#lacks(cells, source === '' ? 'source' : 'target');
    let label = this.#label < 0 ? layout.label : cells[this.#label].trim();
    // Every relationship that APOC exports has a type.
    if (label === '' && this.#key >= 0) return this.#lacks(cells, 'label');
    if (label && layout.guarded) label = unguard(label);
    if (label === '' && this.#label >= 0 && this.#direction < 0) {
      file.warnOnce('no label', () => `edges with an empty label get the label "${DEFAULT_LABEL}".`);
    }
    const undirected =
      this.#direction < 0 ? layout.undirected === true : /undirected|mutual/i.test(cells[this.#direction]);
    const first = file.addEdge(source, target, label || DEFAULT_LABEL, undirected);
    if (this.#properties.length === 0) return;
    for (let edge = first; edge < file.builder.edgeCount; edge++) this.#addProperties('edge', edge, cells);
  }

  #addVertex(cells: string[]): void {
    const file = this.#file;
    const { type, addsValues } = this.#layout;
    const key = this.#keyAt(cells, this.#key);
    if (key === '') return this.#lacks(cells, 'key');
    const types: string[] = [];
    for (const index of this.#types)
      for (const value of this.#valuesAt(cells, index)) types.push(String(value));
    if (type && this.#types.length === 0) types.push(type);
    const vertex = addsValues ? file.builder.vertex(key) : file.addVertex(key, types, this.keySource);
    if (vertex < 0) return;
    this.#addProperties('vertex', vertex, cells);
    for (const index of this.#links) {
      const { label, isReversed } = this.#layout.columns[index].link as {
        label: string;
        isReversed?: boolean;
      };
      const other = this.#keyAt(cells, index);
      if (other !== '') file.addEdge(isReversed ? other : key, isReversed ? key : other, label, false);
    }
  }

  #lacks(cells: string[], role: Role): void {
    if (cells.some((cell) => cell.trim() !== '')) this.#file.badRow(`the row has no ${role}.`);
  }

  #keyAt(cells: string[], index: number): string {
    const key = cells[index].trim();
    if (this.#layout.guarded) return unguard(key);
    if (key === '') return key;
    return this.#prefixes[index] + (this.#layout.columns[index].hasFloatKeys ? wholeKey(key) : key);
  }

  #valuesAt(cells: string[], index: number): PropertyValue[] {
    const typed = this.#typed?.[index];
    if (typed) return typed;
    const values = valuesIn(cells[index].trim(), this.#layout.columns[index].list);
    return this.#layout.guarded ? values.map(unguard) : values;
  }

  #checkKinds(cells: string[]): boolean {
    for (const index of this.#checked) {
      const { header, declared } = this.#layout.columns[index];
      const misfit = this.#valuesAt(cells, index).find(
        (value) => typeof value === 'string' && !fits(value, declared),
      );
      if (misfit === undefined) continue;
      this.#file.badRow(`${quoted(String(misfit))} in column ${quoted(header)} is not a ${declared}.`);
      return false;
    }
    return true;
  }

  #addProperties(owner: Owner, id: number, cells: string[]): void {
    for (const index of this.#properties) {
      if (cells[index] === '' && !this.#typed) continue;
      for (const value of this.#valuesAt(cells, index)) {
        if (typeof value === 'string') this.store(owner, index).add(id, value, this.#file);
        else this.#file.addValue(owner, id, this.#layout.columns[index].property ?? '', value);
      }
    }
  }

  store(owner: Owner, index: number): TextColumn {
    return (this.#stores[owner][index] ??= this.#openStore(owner, index));
  }
}
