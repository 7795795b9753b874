/** Where vertices were declared, and with which types. */
interface Declaration {
  fileName: string;
  types: string;
}

/** Remembers which file declared each vertex, to catch a key with two meanings and vertices never declared. */
export class Declarations {
  count = 0;
  /** For each vertex, an index into `#distinct`, or 0 if it was not declared. */
  #indexOf = new Int32Array(1024);
  readonly #distinct: Declaration[] = [{ fileName: '', types: '' }];
  readonly #indexes = new Map<string, number>();
  #lastIndex = 0;
  /** All the files, for a vertex that `again` was told of. */
  readonly #files = new Map<number, string[]>();

  of(vertex: number): Declaration | undefined {
    const index = this.#indexOf[vertex];
    return index ? this.#distinct[index] : undefined;
  }

  /** Notes a further file that declares a vertex. Call it before `add`. */
  again(vertex: number, fileName: string): void {
    const files = this.filesOf(vertex);
    if (!files.includes(fileName)) this.#files.set(vertex, [...files, fileName]);
  }

  filesOf(vertex: number): string[] {
    const fileName = this.of(vertex)?.fileName;
    return this.#files.get(vertex) ?? (fileName === undefined ? [] : [fileName]);
  }

  add(vertex: number, declaration: Declaration): void {
    if (vertex >= this.#indexOf.length) {
      const larger = new Int32Array(2 * vertex);
      larger.set(this.#indexOf);
      this.#indexOf = larger;
    }
    const last = this.#distinct[this.#lastIndex];
    if (last.fileName !== declaration.fileName || last.types !== declaration.types || this.#lastIndex === 0) {
      const id = `${declaration.fileName}\0${declaration.types}`;
      this.#lastIndex = this.#indexes.get(id) ?? this.#distinct.push(declaration) - 1;
      this.#indexes.set(id, this.#lastIndex);
    }
    if (this.#indexOf[vertex] === 0) this.count++;
    this.#indexOf[vertex] = this.#lastIndex;
  }

  firstUndeclared(): number {
    const vertex = this.#indexOf.indexOf(0);
    return vertex < 0 ? this.#indexOf.length : vertex;
  }
}
