// Splits blocks of lines into cells and looks them up (assembly/plain-rows.ts), ahead of the reader and on every core.
// Only the reader adds to a dictionary, in the order of the rows, so the ids do not depend on the threads.
import { SNAPSHOT_INTS, type Dictionary } from '../../graph/dictionary.ts';
import { bufferOver } from '../../graph/texts.ts';
import type { Heap } from '../../kernels/heap.ts';
import { packRecords } from '../../kernels/records.ts';
import type { Dialect } from './row-splitter.ts';
import { QUEUE_LENGTH, ScanQueue } from './scan-queue.ts';

export const RULES = { optional: 0, filled: 1, key: 2 };
/** The id of a text that its dictionary did not have when the block was sent. That of an empty cell is less. */
export const UNKNOWN = -1;

const BLOCK_BYTES = 3 << 16;
const BLOCK_CELLS = 1 << 16;
const NEWLINE = 0x0a;
const [ROWS, SIZE] = [0, 1];

export const SCAN_LIMITS = {
  /** Past so much text, a table is worth starting threads for. */
  threadBytes: 1 << 22,
};

/** A column, and the dictionary that numbers its texts. */
export interface Field {
  column: number;
  texts: Dictionary;
}

export interface Block {
  /** How many rows at its start are plain. */
  rows: number;
  record: Int32Array;
  text: Buffer;
  spans: Int32Array;
  snapshots: Int32Array;
  ids: Int32Array;
}

interface Shape {
  dialect: Dialect;
  headerStart: string;
  /** For each column, one of `RULES`. */
  rules: number[];
  fields: Field[];
}

export class BlockScanner {
  /** How much text has been sent. */
  bytes = 0;
  readonly #heap: Heap;
  readonly #shape: Shape;
  readonly #places: Map<Field, number>;
  readonly #maxRows: number;
  readonly #queue: ScanQueue;
  readonly #sent: Block[] = [];
  readonly #spare: Block[] = [];
  /** The cells that are being added to a dictionary: their spans, places in a block's ids, and new ids. */
  readonly #unknown: { spans: Int32Array; places: Int32Array; ids: Int32Array };

  constructor(heap: Heap, shape: Shape) {
    const { rules, fields } = shape;
    const maxRows = Math.floor(BLOCK_CELLS / Math.max(rules.length, fields.length));
    this.#heap = heap;
    this.#shape = shape;
    this.#maxRows = maxRows;
    this.#places = new Map(fields.map((field, index) => [field, index * maxRows]));
    this.#queue = new ScanQueue(heap);
    const ints = (): Int32Array => heap.ints(2 * BLOCK_CELLS);
    this.#unknown = { spans: ints(), places: ints(), ids: ints() };
    // A dictionary that grows frees the arrays that the blocks on their way are looked up in.
    heap.onFree = () => this.#queue.finish();
  }

  /** Sends whole lines off, unless they are too long for a block. Blocks that `next` gave are then of no more use. */
  submit(lines: string): boolean {
    if (3 * lines.length > BLOCK_BYTES && Buffer.byteLength(lines) > BLOCK_BYTES) return false;
    const block = this.#spare.pop() ?? this.#newBlock();
    this.bytes += block.record[SIZE] = block.text.write(lines);
    this.#shape.fields.forEach(({ texts }, index) => texts.snapshot(block.snapshots, SNAPSHOT_INTS * index));
    if (this.bytes > SCAN_LIMITS.threadBytes) this.#queue.startThreads();
    this.#queue.add(block.record);
    this.#sent.push(block);
    return true;
  }

  /** The oldest block, scanned. Unless `all` are wanted, enough are left to keep the threads busy. */
  next(all: boolean): Block | undefined {
    if (!all && this.#queue.hasThreads && this.#sent.length < QUEUE_LENGTH) return undefined;
    const block = this.#sent.shift();
    if (!block) return undefined;
    this.#queue.takeOldest();
    block.rows = block.record[ROWS];
    this.#spare.push(block);
    return block;
  }

  idsOf({ ids }: Block, field: Field, rows: number): Int32Array {
    const place = this.#places.get(field) ?? 0;
    return ids.subarray(place, place + rows);
  }

  /** The ids of some fields in the first rows, once their new texts are added to the dictionary that they share. */
  number(block: Block, fields: Field[], rows: number): Int32Array[] {
    const { spans, places, ids } = this.#unknown;
    const width = this.#shape.rules.length;
    const found = fields.map((field) => this.idsOf(block, field, rows));
    if (!found.some((own) => own.includes(UNKNOWN))) return found;
    const firsts = fields.map((field) => this.#places.get(field) ?? 0);
    let count = 0;
    for (let row = 0; row < rows; row++) {
      for (let k = 0; k < fields.length; k++) {
        if (block.ids[firsts[k] + row] !== UNKNOWN) continue;
        const cell = 2 * (row * width + fields[k].column);
        spans[2 * count] = block.spans[cell];
        spans[2 * count + 1] = block.spans[cell + 1];
        places[count++] = firsts[k] + row;
      }
    }
    fields[0].texts.addAll({ bytes: block.text, spans, count, size: block.record[SIZE] }, ids);
    for (let k = 0; k < count; k++) block.ids[places[k]] = ids[k];
    return found;
  }

  cell({ text, spans }: Block, row: number, column: number): string {
    const cell = 2 * (row * this.#shape.rules.length + column);
    return text.toString('utf8', spans[cell], spans[cell + 1]);
  }

  /** The block's text past so many of its plain rows. */
  textFrom({ text, spans, record }: Block, rows: number): string {
    const start = rows === 0 ? 0 : text.indexOf(NEWLINE, spans[2 * rows * this.#shape.rules.length - 1]) + 1;
    return text.toString('utf8', start, record[SIZE]);
  }

  /** Ends the threads, and gives the memory back. */
  close(): void {
    const heap = this.#heap;
    heap.onFree = () => {};
    this.#queue.close();
    for (const { text, spans, ids } of [...this.#sent.splice(0), ...this.#spare.splice(0)])
      heap.free(text, spans, ids);
    heap.free(...Object.values(this.#unknown));
  }

  #newBlock(): Block {
    const heap = this.#heap;
    const { dialect, headerStart, rules, fields } = this.#shape;
    const text = bufferOver(heap.bytes(BLOCK_BYTES));
    const [spans, ids] = [heap.ints(2 * BLOCK_CELLS), heap.ints(BLOCK_CELLS)];
    const snapshots = heap.ints(SNAPSHOT_INTS * fields.length);
    const header = heap.adopt<Uint8Array>(Buffer.from(headerStart));
    const columns = heap.adopt(Int32Array.from(fields, ({ column }) => column));
    // prettier-ignore
    const record = packRecords(heap, [[0, 0, text, dialect.separator.charCodeAt(0), Number(dialect.quotes !== 'none'),
      header, header.length, rules.length, heap.adopt(Uint8Array.from(rules)), this.#maxRows, spans,
      fields.length, columns, snapshots, ids]]);
    return { rows: 0, record, text, spans, snapshots, ids };
  }
}
