import { shortName } from './names.ts';

export type Vocabulary = Record<'label' | 'type' | 'property', string[]>;

/** `text` is to stand in place of the query from `start` to `end`. */
export interface Completion {
  name: string;
  kind: keyof Vocabulary;
  text: string;
  start: number;
  end: number;
}

const MOST = 8;

function spelled(name: string): string {
  if (!/[^\p{L}\p{N}_]/u.test(name)) return name;
  return /^\w+:\/\/[^\s<>]+$/.test(name) ? `<${name}>` : ['', name.replaceAll('`', '``'), ''].join('`');
}

/** A bare path has only labels. In a SELECT, the mark before a word tells what it may be. */
function kindsAfter(before: string): (keyof Vocabulary)[] {
  if (!/\bselect\s/i.test(before)) return ['label'];
  if (/\w\.$/.test(before)) return ['property'];
  if (/\(\s*\w*\s*:$/.test(before)) return ['type'];
  return /[:|/^]$/.test(before) ? ['label'] : [];
}

/** The names that the word at the caret may become: those that start with it, then those that hold it. */
export function completionsAt(query: string, caret: number, vocabulary: Vocabulary): Completion[] {
  const before = query.slice(0, caret);
  const isQuoted = before.split('`').length % 2 === 0;
  const start = isQuoted ? before.lastIndexOf('`') : before.search(/[\p{L}\p{N}_]*$/u);
  const word = before.slice(isQuoted ? start + 1 : start).toLowerCase();
  if (word === '' && !isQuoted && !/[:|/^.]$/.test(before)) return [];
  const end = caret + (/^[\p{L}\p{N}_]*`?/u.exec(query.slice(caret))?.[0].length ?? 0);
  const placeOf = (name: string): number => shortName(name).toLowerCase().indexOf(word);
  const found = kindsAfter(before.slice(0, start))
    .flatMap((kind) => vocabulary[kind].map((name) => ({ name, kind, text: spelled(name), start, end })))
    .filter(({ name }) => placeOf(name) >= 0)
    .sort((a, b) => Math.sign(placeOf(a.name)) - Math.sign(placeOf(b.name)));
  return found.length === 1 && found[0].text === query.slice(start, end) ? [] : found.slice(0, MOST);
}
