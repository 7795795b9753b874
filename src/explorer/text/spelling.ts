// How a graph's names are written in a query.
import { shortName } from './names.ts';

export type Space = 'label' | 'type' | 'property';

const WORD = /^[\p{L}_][\p{L}\p{N}_]*$/u;
const RESERVED = /^(where|is)$/i;

export class Spelling {
  readonly #names: Record<Space, string[]>;
  readonly #prefixes: { prefix: string; namespace: string }[];
  /** The full name of each short one; null if several share it. */
  readonly #byShort: Partial<Record<Space, Map<string, string | null>>> = {};

  constructor(names: Record<Space, string[]>, prefixes: { prefix: string; namespace: string }[]) {
    this.#names = names;
    this.#prefixes = prefixes;
  }

  all(space: Space): string[] {
    return this.#names[space];
  }

  /** In Cypher and the languages like it: by its last part, if no other name shares that. */
  word(space: Space, name: string): string {
    const text = this.#shortNames(space).get(shortName(name)) === name ? shortName(name) : name;
    return WORD.test(text) && !RESERVED.test(text) ? text : ['', text.replaceAll('`', '``'), ''].join('`');
  }

  /** In SPARQL. */
  iri(name: string): string {
    const own = this.#prefixes.some(({ prefix }) => prefix === '') ? [] : [{ prefix: '', namespace: '' }];
    const found = [...this.#prefixes, ...own].find(
      ({ namespace }) => name.startsWith(namespace) && /^[A-Za-z_]\w*$/.test(name.slice(namespace.length)),
    );
    if (found) return `${found.prefix}:${name.slice(found.namespace.length)}`;
    const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
    return `<${name.replace(/[\p{Cc} <>"{}|^`\\]/gu, escape)}>`;
  }

  /** The name that a query means by this text, in any language. */
  meaning(space: Space, written: string): string | undefined {
    const text = written.replace(/^[`<]|[`>]$/g, '');
    if (this.#names[space].includes(text)) return text;
    return this.#shortNames(space).get(text.replace(/^[\w-]*:/, '')) ?? undefined;
  }

  #shortNames(space: Space): Map<string, string | null> {
    return (this.#byShort[space] ??= this.#names[space].reduce(
      (map, name) => map.set(shortName(name), map.has(shortName(name)) ? null : name),
      new Map<string, string | null>(),
    ));
  }
}
