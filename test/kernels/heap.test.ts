import { expect, test } from 'vitest';
import { Heap } from '../../src/kernels/heap.ts';
import { Dice } from '../oracle/dice.ts';

test('arrays never overlap, through any order of making and freeing', () => {
  const heap = new Heap();
  const dice = new Dice(1);
  const live: [Int32Array, number][] = [];
  for (let mark = 1; mark <= 300; mark++) {
    live.push([heap.ints(dice.pick([0, 1, 15, 16_380, 16_384, 70_000])).fill(mark), mark]);
    if (dice.chance(0.4)) heap.free(live.splice(dice.int(0, live.length - 1), 1)[0][0]);
    heap.scope(() => heap.ints(dice.pick([3, 100_000])).fill(-1));
  }
  expect(live.filter(([array, mark]) => array.some((value) => value !== mark))).toEqual([]);
});

test('a scope gives its memory back, even when it throws', () => {
  const heap = new Heap();
  const address = () => heap.scope(() => heap.doubles(1_000_000).byteOffset);
  const first = address();
  expect(() => heap.scope(() => [heap.doubles(1_000_000), heap.bytes(2 ** 32)])).toThrow(
    expect.objectContaining({ code: 'LIMIT_EXCEEDED' }),
  );
  expect(address()).toBe(first);
});

test('kernels reach arrays above 2 GiB', () => {
  const heap = new Heap();
  heap.bytes(2 ** 31);
  const values = heap.doubles(100_000).fill(3);
  expect(values.byteOffset).toBeGreaterThan(2 ** 31);
  expect(heap.kernels.sum(values, values.length)).toBe(300_000);
});
