import { expect, test } from 'vitest';
import { ONES, Vectors, type Vector } from '../../src/traversal/vector.ts';
import { Dice } from '../oracle/dice.ts';
import { plainGraph, toGraph } from '../oracle/plain-graph.ts';

// The kernels take two or four doubles at a time.
test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 67])(
  'vectors of length %i do the same sums, dense or sparse',
  (length) => {
    const dice = new Dice(length);
    const vectors = new Vectors(toGraph(plainGraph(length, [])));
    const { heap } = vectors;
    const forms = (): [number[], Vector][] => {
      const values = dice.list(length, length, () => dice.pick([0, 0, 1, 2, 9]));
      const ids = dice
        .some(length, length, [...values.keys()])
        .filter((v) => values[v] > 0 || dice.chance(0.5));
      const first = dice.int(0, length);
      const end = dice.int(first, length);
      return [
        [values.map(() => 1), ONES],
        [values, { ids: null, values: heap.adopt(Float64Array.from(values)), first: 0 }],
        [
          values.map((value, v) => (v >= first && v < end ? value : 0)),
          { ids: null, values: heap.adopt(Float64Array.from(values.slice(first, end))), first },
        ],
        [
          values,
          {
            ids: heap.adopt(Int32Array.from(ids)),
            values: heap.adopt(Float64Array.from(ids, (v) => values[v])),
          },
        ],
      ];
    };
    const read = (vector: Vector) => [...vectors.toDense(vector)];
    const some = heap.adopt(Int32Array.from(dice.list(1, 4, () => dice.int(0, length - 1))));
    for (const [a, left] of forms()) {
      expect(vectors.sum(left)).toBe(a.reduce((sum, value) => sum + value));
      expect(read(vectors.indicator(left))).toEqual(a.map(Math.sign));
      expect([...vectors.toSparse(left).values].sort()).toEqual(a.filter(Boolean).sort());
      expect([...vectors.valuesAt(left, some)]).toEqual([...some].map((v) => a[v]));
      expect(read(vectors.without(left, some))).toEqual(a.map((value, v) => (some.includes(v) ? 0 : value)));
      for (const [b, right] of forms()) {
        expect(read(vectors.multiply(left, right))).toEqual(a.map((value, v) => value * b[v]));
        expect(read(vectors.add([left, right, left]))).toEqual(a.map((value, v) => 2 * value + b[v]));
      }
      expect(read(left)).toEqual(a);
    }
  },
);
