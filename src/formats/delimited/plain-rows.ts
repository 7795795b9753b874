import { Dictionary } from '../../graph/dictionary.ts';
import { checkSize, GRAPH_LIMITS } from '../../graph/limits.ts';
import { DEFAULT_LABEL, type FileImport } from '../file-import.ts';
import { valuesIn } from '../table/cell-lists.ts';
import type { Layout, Role } from '../table/layout.ts';
import type { TableRows } from '../table/table-rows.ts';
import { fits, type TextColumn } from '../values/text-column.ts';
import { BlockScanner, RULES, UNKNOWN, type Block, type Field } from './block-scanner.ts';
import type { TablePlan } from './table-plan.ts';

const EDGE_ROLES: Role[] = ['source', 'target', 'label', 'property', 'ignored'];
const VERTEX_ROLES: Role[] = ['key', 'type', 'property', 'ignored'];
/** So much of a file shows what its rows are like. */
const FORECAST_BYTES = 1 << 21;
const FORECAST_MARGIN = 1.1;

/** Takes the rows that need no judgement straight to the builder, a block at a time, with no string for a cell. */
export class PlainRows {
  readonly scanner: BlockScanner;
  readonly #file: FileImport;
  readonly #layout: Layout;
  readonly #rows: TableRows;
  /** The source and target, or the key. */
  readonly #keys: Field[];
  /** The label, or the type. */
  readonly #name: Field | undefined;
  readonly #properties: (Field & { store: TextColumn })[];
  /** What each text of `#name` stands for. */
  readonly #labelIds: number[] = [];
  readonly #types: string[][] = [];
  readonly #before: number[];
  #hasForecast = false;

  /** Whether the table has only directed edges or only vertices, with keys as they are written, and no lists of values. */
  static suits({ file, layout, dialect }: TablePlan, rows: TableRows): boolean {
    const { columns } = layout;
    const hasOnly = (roles: Role[]): boolean => columns.every(({ role }) => roles.includes(role));
    const isPlain = columns.every(({ link, list, property }) => !link && (!list || property === undefined));
    if (!isPlain || !rows.hasBareKeys || dialect.quotes === 'backslash') return false;
    if (columns.some(({ role }) => role === 'key'))
      return (
        hasOnly(VERTEX_ROLES) &&
        !layout.addsValues &&
        columns.filter(({ role }) => role === 'type').length < 2
      );
    return (
      hasOnly(EDGE_ROLES) && !layout.undirected && !file.options.undirected && file.graph.missing.size === 0
    );
  }

  constructor({ file, layout, dialect, header }: TablePlan, rows: TableRows) {
    const { heap, keys } = file.builder;
    const { columns } = layout;
    const fieldsOf = (roles: Role[], texts: Dictionary): Field[] =>
      roles.flatMap((role) => columns.flatMap((one, column) => (one.role === role ? { column, texts } : [])));
    this.#file = file;
    this.#layout = layout;
    this.#rows = rows;
    this.#keys = fieldsOf(['source', 'target', 'key'], keys);
    [this.#name] = fieldsOf(['label', 'type'], new Dictionary(heap));
    this.#properties = columns.flatMap(({ property }, column) => {
      if (property === undefined) return [];
      const store = rows.store(this.#keys.length === 1 ? 'vertex' : 'edge', column);
      return { column, texts: store.texts, store };
    });
    // A run of spaces is one separator, so no cell between spaces is empty.
    const rules = columns.map(({ role }) => {
      if (role === 'key') return RULES.key;
      const isNeeded = dialect.separator === ' ' || ['source', 'target', 'label'].includes(role);
      return isNeeded ? RULES.filled : RULES.optional;
    });
    const fields = [...this.#keys, ...(this.#name ? [this.#name] : []), ...this.#properties];
    this.scanner = new BlockScanner(heap, { dialect, headerStart: header?.[0] ?? '', rules, fields });
    this.#before = this.#sizes();
  }

  /** Adds the rows that the block starts with, the first of which is on the file's line. Returns their number. */
  take(block: Block): number {
    const { scanner } = this;
    const { builder } = this.#file;
    let count = this.#rowsThatFit(block);
    if (count === 0) return 0;
    builder.flush();
    const keys = scanner.number(block, this.#keys, count);
    checkSize('vertices', builder.vertexCount);
    const names = this.#name && scanner.number(block, [this.#name], count)[0];
    if (keys.length === 1) count = this.#declare(keys[0], names);
    const owners =
      keys.length === 1 ? keys[0] : builder.addEdges(keys[0], keys[1], this.#labelsOf(names, count));
    for (const field of this.#properties)
      field.store.addAll(owners, scanner.number(block, [field], count)[0], this.#file);
    if (!this.#hasForecast && scanner.bytes > FORECAST_BYTES) this.#forecast();
    return count;
  }

  /** Makes room at once for what the rest of the file is likely to add. Room that stays empty is never touched. */
  #forecast(): void {
    const { builder, shareRead } = this.#file;
    this.#hasForecast = true;
    if (!(shareRead > 0)) return;
    const more = FORECAST_MARGIN * (1 / shareRead - 1);
    const after = this.#sizes();
    const [edges, keys, ...values] = after.map((size, k) => Math.ceil((size - this.#before[k]) * more));
    builder.expect(edges, this.#keys.length === 1 ? keys : 0);
    this.#properties.forEach(({ store }, k) => store.expect(Math.min(values[k], GRAPH_LIMITS.edges)));
  }

  #sizes(): number[] {
    const { edgeCount, vertexCount } = this.#file.builder;
    return [edgeCount, vertexCount, ...this.#properties.map(({ store }) => store.size)];
  }

  /** The rows before the first with a value that is not of the kind that its header promises. */
  #rowsThatFit(block: Block): number {
    let count = block.rows;
    for (const field of this.#properties) {
      const { declared } = field.store;
      if (declared === 'any' || declared === 'text') continue;
      const ids = this.scanner.idsOf(block, field, count);
      for (let row = 0; row < count; row++)
        if (ids[row] === UNKNOWN && !fits(this.scanner.cell(block, row, field.column), declared)) count = row;
    }
    return count;
  }

  #labelsOf(names: Int32Array | undefined, count: number): Int32Array {
    const { builder } = this.#file;
    if (!names || !this.#name)
      return new Int32Array(count).fill(builder.labelId(this.#layout.label || DEFAULT_LABEL));
    const [ids, { texts }] = [this.#labelIds, this.#name];
    while (ids.length < texts.size) ids.push(builder.labelId(texts.text(ids.length)));
    for (let row = 0; row < count; row++) names[row] = ids[names[row]];
    return names;
  }

  /** Declares vertices, up to the first that has been declared before. Returns their number. */
  #declare(vertices: Int32Array, names: Int32Array | undefined): number {
    const [file, types, name] = [this.#file, this.#types, this.#name];
    const { columns, type } = this.#layout;
    while (name && types.length < name.texts.size)
      types.push(valuesIn(name.texts.text(types.length), columns[name.column].list));
    const otherwise = type && !name ? [type] : [];
    const { line } = file;
    let row = 0;
    for (; row < vertices.length && !file.graph.declarations.of(vertices[row]); row++) {
      file.line = line + row;
      file.declareVertex(
        vertices[row],
        names && names[row] >= 0 ? types[names[row]] : otherwise,
        this.#rows.keySource,
      );
    }
    file.line = line;
    return row;
  }
}
