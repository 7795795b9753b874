import { GraspError } from '../errors.ts';
import { GraphBuilder } from '../graph/builder.ts';
import { parseColumnsOption, type ColumnsOption } from './columns-option.ts';
import { Declarations } from './declarations.ts';
import { quoted } from './file-errors.ts';
import type { ReadOptions } from './options.ts';
import { ColumnGroup } from './values/column-group.ts';

const MAX_WARNINGS = 100;

/** What all the files of one import share. */
export class GraphImport {
  readonly builder = new GraphBuilder();
  readonly declarations = new Declarations();
  readonly options: ReadOptions;
  readonly columns: ColumnsOption;
  /** The parts of the `columns` option that some file had a use for: a role, or `inOrder`. */
  readonly usedColumns = new Set<string>();
  /** Each name in use, with the one copy of it that is kept. */
  readonly names = {
    types: new Map<string, string>(),
    propertyNames: new Map<string, string>(),
    prefixes: new Map<string, string>(),
  };
  /** How many RDF files have been read: each has blank nodes of its own. */
  rdfFiles = 0;
  readonly #groups = new Map<string, ColumnGroup>();
  readonly #warnings = new Set<string>();

  constructor(options: ReadOptions) {
    this.options = options;
    this.columns = parseColumnsOption(options.columns);
  }

  /** Files that give the same `layout` are parts of one table, whose columns get one kind each. */
  columnGroup(layout: string, hasSemicolons = false): ColumnGroup {
    const group = this.#groups.get(layout) ?? new ColumnGroup(this.builder, this.options, hasSemicolons);
    this.#groups.set(layout, group);
    return group;
  }

  warn(warning: string): void {
    this.#warnings.add(this.#warnings.size < MAX_WARNINGS ? warning : 'Further warnings are left out.');
  }

  /** Completes the builder's content, and returns the warnings. */
  finish(): string[] {
    this.#checkColumnsWereUsed();
    for (const group of this.#groups.values()) group.settle();
    const { builder, declarations } = this;
    const overall: string[] = [];
    const undeclared = builder.vertexCount - declarations.count;
    if (declarations.count > 0 && undeclared > 0) {
      const example = quoted(builder.keyOf(declarations.firstUndeclared()));
      const subject = undeclared === 1 ? '1 vertex is' : `${undeclared.toLocaleString('en')} vertices are`;
      overall.push(
        `${subject} mentioned only by edges, with no type or properties. The first is ${example}.`,
      );
    }
    if (builder.edgeCount === 0) {
      overall.push('The graph has no edges. If a table holds them, give --columns source=NAME,target=NAME.');
    }
    return [...overall, ...this.#warnings];
  }

  #checkColumnsWereUsed(): void {
    const { byName, inOrder } = this.columns;
    if (inOrder && !this.usedColumns.has('inOrder')) {
      throw new GraspError(
        'BAD_ARGUMENT',
        '--columns lists the columns of a table with no header, but there is none. To pick columns from a header, name them: --columns source=NAME,target=NAME.',
      );
    }
    for (const [role, name] of byName) {
      if (this.usedColumns.has(role)) continue;
      throw new GraspError('BAD_ARGUMENT', `--columns has ${role}=${name}, but no file has such a column.`);
    }
  }
}
