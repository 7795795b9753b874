import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Dictionary, findText, TextBatch } from '../../src/graph/dictionary.ts';
import { Heap } from '../../src/kernels/heap.ts';

/** The oracle: ids in the order first seen. */
function numbered(texts: string[]) {
  const ids = new Map<string, number>();
  return texts.map((text) => ids.get(text) ?? ids.set(text, ids.size).size - 1);
}

test('texts are numbered as first seen, and found again', () => {
  // Few letters give many texts that differ only in length or in one byte of a word.
  const text = fc.string({ unit: fc.constantFrom('a', 'aaaaaaa', '\0', 'é', '𝄞'), maxLength: 5 });
  const heap = new Heap();
  const property = fc.property(fc.array(text, { maxLength: 200, size: 'max' }), text, (texts, other) =>
    heap.scope(() => {
      const dictionary = new Dictionary(heap);
      const ids = texts.map((one) => dictionary.add(one));
      expect(ids).toEqual(numbered(texts));
      expect(ids.map((id) => dictionary.text(id))).toEqual(texts);
      expect(findText(heap, dictionary.contents(), other)).toBe(ids[texts.indexOf(other)] ?? -1);
    }),
  );
  fc.assert(property, { seed: 1 });
});

test('batches agree with the oracle, with enough texts for hashes to collide', () => {
  const texts = Array.from({ length: 400_000 }, (_, i) => `key${(i * 7919) % 300_007}`);
  const heap = new Heap();
  const [dictionary, batch, ids] = [new Dictionary(heap), new TextBatch(heap, 1000), heap.ints(1000)];
  const found: number[] = [];
  for (let start = 0; start < texts.length; start += 1000) {
    batch.clear();
    for (const text of texts.slice(start, start + 1000)) batch.push(text);
    dictionary.addAll(batch, ids);
    found.push(...ids);
  }
  expect(numbered(texts).findIndex((id, i) => id !== found[i])).toBe(-1);
});
