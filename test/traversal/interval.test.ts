import { expect, test } from 'vitest';
import {
  boundedMeanInterval,
  replicateInterval,
  studentT,
  type Interval,
} from '../../src/traversal/interval.ts';
import { Dice } from '../oracle/dice.ts';

const dice = new Dice(1);
const heldOf1000 = (truth: number, interval: () => Interval) =>
  dice.list(1000, 1000, interval).filter(({ lower, upper }) => lower <= truth && truth <= upper).length;

test.each([3, 4, 5, 8, 30])('an interval from %i replicates holds their mean 95 times in 100', (count) => {
  const replicate = () => 100 + dice.random() + dice.random() - dice.random() - dice.random();
  expect(heldOf1000(100, () => replicateInterval(dice.list(count, count, replicate), 512))).toBeGreaterThan(
    950,
  );
});

test('two replicates give no interval, three a wide one, and five equal ones still leave doubt', () => {
  expect(replicateInterval([8, 8], 512)).toEqual({ estimate: 8, lower: 0, upper: Infinity });
  expect(replicateInterval([8, 8, 8], 512).upper).toBeGreaterThan(8.2);
  expect(replicateInterval([8, 8, 8, 8, 8], 512).upper).toBeGreaterThan(8.001);
});

test.each([0.001, 0.03, 0.5, 0.99])('an interval for a share of %f holds it 95 times in 100', (share) => {
  const mean = () => dice.list(100, 100, () => dice.chance(share)).filter(Boolean).length / 100;
  expect(heldOf1000(share, () => boundedMeanInterval(mean(), 100))).toBeGreaterThan(950);
});

test.each([
  [2, 6.965],
  [3, 4.541],
  [4, 3.747],
  [30, 2.457],
])("Student's t for %i degrees of freedom is that of the tables", (degrees, t) => {
  expect(Math.abs(studentT(degrees) / t - 1)).toBeLessThan(0.01);
});
