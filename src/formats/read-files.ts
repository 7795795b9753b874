// The course of an import: unpack, plan, read, and check the reading against what it gave. If that shows a file to
// be a copy, or a key to be a mark for no vertex, the files are read once more with that knowledge.
import { GraspError } from '../errors.ts';
import { compareNames } from '../graph/catalog.ts';
import type { Graph } from '../graph/graph.ts';
import type { OnProgress } from '../progress.ts';
import { findCopies } from './evidence/copies.ts';
import { checkDeclaredEnds, checkFloatKeys } from './evidence/declared-ends.ts';
import { findMissingMarks } from './evidence/missing-ends.ts';
import { warnOfStrangers } from './evidence/strangers.ts';
import { quoted } from './file-errors.ts';
import type { FileImport } from './file-import.ts';
import { GraphImport } from './graph-import.ts';
import type { InputFile } from './inputs.ts';
import { checkReadOptions, type ReadOptions } from './options.ts';
import type { StoredFile } from './packing/stored-file.ts';
import { Unpacker } from './packing/unpack.ts';
import { keepDecoder } from './parquet/decoder.ts';
import type { FilePlan } from './plan-file.ts';
import { attempt, planImport } from './plan-import.ts';
import type { LeftOutFile } from './report.ts';
import { findSideFiles, patternFor } from './side-files.ts';

const PROGRESS_STEP = 0.005;

export interface Observer {
  onProgress: OnProgress;
  /** Hears of an error, with the name of its file if it has one. Unless this throws, the other files are still read. */
  onError(error: GraspError, name?: string): void;
  /** For a preview: past `bytes` in all, each file is read only until it has given this many vertices or edges. */
  preview?: { bytes: number; elements: number };
  /** For an update: the graph that the files are changes to. */
  base?: Graph;
}

/** The files, read into a builder that is ready to build. */
export interface Reading {
  whole: GraphImport;
  files: FileImport[];
  /** Those that a preview did not read to their end. */
  partial: Set<FileImport>;
  leftOut: LeftOutFile[];
  warnings: string[];
}

/** Thrown through a reader to stop it. */
class Enough extends Error {}

function warnOfMissingEnds(file: FileImport): void {
  if (!file.missingEnds) return;
  const { mark, line, count } = file.missingEnds;
  const advice = file.options.missing == null ? " If it is a key, give --missing ''." : '';
  file.warn(
    `${quoted(mark)} was read as no vertex, so its row gives no edge (${count.toLocaleString('en')} in all).${advice}`,
    line,
  );
}

/**
 * Tables of vertices go first, since ids are given as keys are met. The vertices of a type then tend to have a run
 * of ids, and a label's index and vectors cover no more than that. The order of the edges stays as it is.
 */
function inReadingOrder(plans: FilePlan[]): FilePlan[] {
  if (!plans.every(({ table }) => table)) return plans;
  const hasEdges = ({ table }: FilePlan): number =>
    Number(table?.layout.columns.some(({ role, link }) => role === 'source' || link));
  return plans.toSorted((a, b) => hasEdges(a) - hasEdges(b));
}

/** Returns whether the file was read to its end. */
async function readFile({ file, table, read }: FilePlan): Promise<boolean> {
  const { builder, report } = file;
  const verticesBefore = builder.vertexCount;
  file.firstEdge = builder.edgeCount;
  file.line = 0;
  try {
    await read();
    builder.flush();
  } catch (error) {
    if (error instanceof Enough) return false;
    // The builder knows its limits, but not the file that reached them.
    const outermost = file.stored.name.split('/', 1)[0];
    const isUnplaced = error instanceof GraspError && !error.message.startsWith(outermost);
    throw isUnplaced ? new GraspError(error.code, `${file.place()}: ${error.message}`) : error;
  } finally {
    report.edges = builder.edgeCount - file.firstEdge;
  }
  warnOfMissingEnds(file);
  const isEmpty = report.vertices + report.edges === 0 && builder.vertexCount === verticesBefore;
  if (isEmpty && !table?.layout.addsValues) file.warn('it adds no vertices or edges.');
  return true;
}

class Importer {
  readonly #options: ReadOptions;
  readonly #observer: Observer;
  /** The files that might have been taken for data, with the reason why they were not. */
  readonly #setAside = new Map<StoredFile, string>();
  #missing: string[];
  #stored: StoredFile[] = [];
  /** Whether no file has failed. */
  #isWhole: boolean;

  constructor(options: ReadOptions, observer: Observer, isWhole: boolean) {
    this.#isWhole = isWhole;
    this.#options = options;
    this.#observer = observer;
    this.#missing = (options.missing ?? '').split(',').flatMap((mark) => mark.trim() || []);
  }

  async read(stored: StoredFile[]): Promise<Reading> {
    this.#stored = stored;
    for (const [file, reason] of findSideFiles(stored)) this.#setAside.set(file, reason);
    for (;;) {
      const reading = await this.#readOnce();
      if (reading) return reading;
    }
  }

  #fail(error: GraspError, file?: FileImport): void {
    const names = this.#stored.map(({ name }) => name);
    const name = file?.stored.name;
    const canGoWithout = name !== undefined && names.length > 1 && error.code === 'BAD_FILE';
    const suggestion = canGoWithout
      ? `To leave the file out, give --exclude ${patternFor(name, names)}.`
      : error.suggestion;
    this.#isWhole = false;
    this.#observer.onError(new GraspError(error.code, error.message, { suggestion }), name);
  }

  /** Null if the files must be read again. */
  async #readOnce(): Promise<Reading | null> {
    const whole = new GraphImport(this.#options, this.#missing, this.#observer.base);
    const wanted = this.#stored.filter((file) => !this.#setAside.has(file));
    const { plans, failures, leftOut } = await planImport(whole, wanted);
    for (const [file, reason] of leftOut) this.#setAside.set(file, reason);
    for (const { file, error } of failures) this.#fail(error, file);
    const { files, partial } = await this.#readPlans(plans);

    const warnings: string[] = [];
    try {
      // What a part of the graph lacks, the rest may have.
      if (partial.size === 0 && this.#isWhole) {
        whole.checkColumnsWereUsed();
        const copies = findCopies(whole.builder, files);
        const marks = this.#options.missing == null ? findMissingMarks(whole, files) : [];
        const newMarks = marks.filter((mark) => !this.#missing.includes(mark));
        if (copies.size + newMarks.length > 0) {
          for (const [{ stored }, reason] of copies) this.#setAside.set(stored, reason);
          this.#missing = [...this.#missing, ...newMarks];
          return null;
        }
        warnOfStrangers(whole, files);
        const tables = plans.flatMap(({ table }) => table ?? []);
        // Changes are not a whole graph: their edges may end at any of its vertices, and they need have none.
        warnings.push(...(whole.base ? [] : checkDeclaredEnds(whole, tables)), ...checkFloatKeys(whole));
        if (whole.builder.edgeCount === 0 && !whole.base)
          warnings.push(
            'The graph has no edges. If a table holds them, give --columns source=NAME,target=NAME.',
          );
      }
      whole.settle();
    } catch (error) {
      if (!(error instanceof GraspError)) throw error;
      this.#fail(error);
    }
    const setAside = [...this.#setAside].map(([{ name }, reason]) => ({ name, reason }));
    const all = [
      ...warnings,
      ...setAside.map(({ name, reason }) => `${name} was left out: ${reason}.`),
      ...files.flatMap((file) => [...file.warnings]),
    ];
    return { whole, files, partial, leftOut: setAside, warnings: all };
  }

  async #readPlans(plans: FilePlan[]): Promise<Pick<Reading, 'files' | 'partial'>> {
    const { onProgress, preview } = this.#observer;
    const totalBytes = plans.reduce((sum, { file }) => sum + file.stored.size, 0);
    const enough = preview && totalBytes > preview.bytes ? preview.elements : Infinity;
    const read = new Set<FileImport>();
    const partial = new Set<FileImport>();
    let bytesBefore = 0;
    let told = -1;
    for (const plan of inReadingOrder(plans)) {
      const { file, table } = plan;
      file.onRead = (bytes) => {
        file.shareRead = bytes / file.stored.size;
        const fraction = Math.min(1, (bytesBefore + bytes) / totalBytes);
        if (fraction >= told + PROGRESS_STEP) onProgress({ stage: 'Reading', fraction: (told = fraction) });
        // A document may list all its vertices before its first edge.
        const elements = file.builder.edgeCount - file.firstEdge + (table ? file.report.vertices : 0);
        if (elements >= enough) throw new Enough();
      };
      const outcome = await attempt(file, () => readFile(plan));
      file.onRead = () => {};
      if (typeof outcome === 'object') this.#fail(outcome.error, file);
      else read.add(file);
      if (outcome === false) partial.add(file);
      bytesBefore += file.stored.size;
    }
    return { files: plans.map(({ file }) => file).filter((file) => read.has(file)), partial };
  }
}

/** The files are taken in the order of their names, so the order given does not matter. */
export async function readFiles(
  inputs: InputFile[],
  options: ReadOptions,
  observer: Observer,
): Promise<Reading> {
  checkReadOptions(options);
  if (inputs.length === 0) throw new GraspError('BAD_ARGUMENT', 'There are no files to read.');
  const byName = (a: { name: string }, b: { name: string }): number => compareNames(a.name, b.name);
  const unpacker = new Unpacker(options, (fraction) => observer.onProgress({ stage: 'Unpacking', fraction }));
  const releaseDecoder = keepDecoder();
  try {
    let isWhole = true;
    for (const input of inputs.toSorted(byName)) {
      await unpacker.add(input).catch((error: unknown) => {
        if (!(error instanceof GraspError)) throw error;
        isWhole = false;
        observer.onError(error, input.name);
      });
    }
    if (unpacker.files.length === 0 && isWhole) {
      const [{ name, reason }] = unpacker.leftOut;
      observer.onError(
        new GraspError('BAD_FILE', `No file is left to read. ${name} was left out: ${reason}.`),
      );
    }
    const reading = await new Importer(options, observer, isWhole && unpacker.files.length > 0).read(
      unpacker.files.toSorted(byName),
    );
    return { ...reading, leftOut: [...reading.leftOut, ...unpacker.leftOut].sort(byName) };
  } finally {
    await Promise.all([unpacker.close(), releaseDecoder()]);
  }
}
