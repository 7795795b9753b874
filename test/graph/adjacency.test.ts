import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Heap } from '../../src/kernels/heap.ts';
import { bucket, gather, ranksOf } from '../../src/kernels/sorting.ts';

const heap = new Heap();
const ints = (values: number[]) => heap.adopt(Int32Array.from(values));
const WIDTH = 7;
const keyLists = fc.array(fc.nat(WIDTH - 1), { maxLength: 40 });
const below = (keys: number[]) =>
  Array.from({ length: WIDTH + 1 }, (_, bound) => keys.filter((key) => key < bound).length);

test('bucket is a stable sort, which gather applies and ranksOf inverts', () => {
  const property = fc.property(keyLists, fc.boolean(), (keys, reversed) => {
    const given = reversed ? [...keys.keys()].reverse() : [...keys.keys()];
    const { offsets, items } = bucket(heap, ints(keys), WIDTH, reversed ? ints(given) : null);
    const sorted = given.toSorted((a, b) => keys[a] - keys[b]);
    expect([...items]).toEqual(sorted);
    expect([...offsets]).toEqual(below(keys));
    expect([...gather(heap, ints(keys), items)]).toEqual(keys.toSorted());
    expect([...gather(heap, heap.adopt(Float64Array.from(keys)), items)]).toEqual(keys.toSorted());
    expect([...ranksOf(heap, items)]).toEqual(keys.map((_, item) => sorted.indexOf(item)));
  });
  fc.assert(property, { seed: 1 });
});

test('transpose lists the entries of each column by row', () => {
  const property = fc.property(fc.array(keyLists, { maxLength: 6 }), (rows) => {
    const entries = rows
      .flatMap((columns, row) => columns.map((column) => ({ row, column })))
      .map((entry, value) => ({ ...entry, value }));
    const starts = Array.from({ length: rows.length + 1 }, (_, row) => rows.slice(0, row).flat().length);
    const [offsets, ids, values] = [
      heap.ints(WIDTH + 1),
      heap.ints(entries.length),
      heap.ints(entries.length),
    ];
    heap.kernels.transpose(
      ints(starts),
      ints(rows.flat()),
      ints([...entries.keys()]),
      null,
      rows.length,
      WIDTH,
      offsets,
      ids,
      values,
    );
    const expected = entries.toSorted((a, b) => a.column - b.column);
    expect([...offsets]).toEqual(below(rows.flat()));
    expect([...ids]).toEqual(expected.map(({ row }) => row));
    expect([...values]).toEqual(expected.map(({ value }) => value));
  });
  fc.assert(property, { seed: 1 });
});
