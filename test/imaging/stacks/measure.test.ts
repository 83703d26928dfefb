import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { stackOf } from '../../../src/imaging/stacks/measure.js';
import { AXIAL, range, slicesAt, type Changes } from './slices.js';

const heightsAfter = (steps: number[]) => steps.reduce((list, step) => [...list, list.at(-1)! + step], [0]);
const times = (count: number, ...steps: number[]) => range(count).flatMap(() => steps);

describe('file order', () => {
  it.each<[string, Changes, number[]]>([
    ['numbers that grow to the head', {}, range(8)],
    ['numbers that grow to the feet', (i) => ({ instanceNumber: 8 - i }), range(8, 7, -1)],
    ['numbers that start again', (i) => ({ instanceNumber: 4 - (i % 4) }), range(8, 7, -1)],
    ['no numbers', { instanceNumber: null }, range(8)],
    [
      'one number and a normal to the feet',
      (_, z) => ({
        instanceNumber: 1,
        plane: { ...AXIAL, position: [0, 0, z], columnDirection: [0, -1, 0] },
      }),
      range(8),
    ],
  ])('with %s', (_, changes, expected) => {
    const { slices } = stackOf(slicesAt(range(8), changes).reverse());
    expect(slices.map(({ header }) => header.plane!.position[2])).toEqual(expected);
  });
});

describe('gaps', () => {
  it.each([1, -1])(
    'are said with their size and their place from the head down, with numbers that step by %i',
    (by) => {
      expect(
        stackOf(slicesAt(range(40, -10, 0.5), (i) => ({ instanceNumber: 50 + by * i })).toSpliced(12, 2)).faults,
      ).toEqual([
        'There is a gap between slice 26 (at -3 mm) and slice 27 (at -4.5 mm): a step of 1.5 mm where 0.5 mm is usual.',
      ]);
    },
  );

  it.each<[string, number[], number]>([
    ['at the first step', [2, ...times(30, 1)], 1],
    ['at the last step', [...times(30, 1), 2], 31],
    ['of exactly one and a half steps', [...times(10, 0.6), 0.9, ...times(10, 0.6)], 11],
    ['side by side', [...times(10, 1), 3, 4, ...times(10, 1)], 11],
    ['of every second slice', [...times(10, 1), ...times(12, 2), ...times(10, 1)], 11],
    ['of every third slice', [...times(10, 1), ...times(12, 2, 1), ...times(10, 1)], 11],
    ['of every third slice throughout', times(20, 1, 2), 2],
    ['just before a change of step', [...times(10, 1), 2, 1, 1, ...times(10, 3)], 11],
    ['between very thin slices', [...times(10, 0.1), 0.2, ...times(10, 0.1)], 11],
  ])('%s', (_, steps, slice) => {
    const { faults } = stackOf(slicesAt(heightsAfter(steps).map((z) => -z)));
    expect(faults[0]).toMatch(new RegExp(`gaps? between slice ${slice} `));
    expect(faults.length).toBeLessThanOrEqual(3);
  });

  it('of every second slice up to the end show in the numbering', () => {
    const slices = slicesAt(range(61)).filter((_, i) => i < 30 || i % 2 === 0);
    expect(stackOf(slices).faults).toEqual([expect.stringContaining('15 steps of 2 mm')]);
  });

  it('are found whichever inner slices are missing', () => {
    fc.assert(
      fc.property(fc.subarray(range(58, 1), { minLength: 1, maxLength: 28 }), (missing) => {
        expect(stackOf(slicesAt(range(60)).filter((_, i) => !missing.includes(i))).faults).not.toEqual([]);
      }),
      { seed: 7, numRuns: 200 },
    );
  });
});

describe('no fault', () => {
  it.each<[string, number[]]>([
    ['a lasting change of step', [...times(20, 1), ...times(10, 2)]],
    ['a step between the old and the new', [...times(20, 1), 2, ...times(10, 3)]],
    ['a fine stretch in the middle', [...times(10, 2), ...times(20, 1), ...times(10, 2)]],
    ['one step a little long', [...times(10, 1), 1.4, ...times(10, 1)]],
  ])('%s', (_, steps) => {
    const { faults, geometry } = stackOf(slicesAt(heightsAfter(steps)));
    expect(faults).toEqual([]);
    expect(geometry!.steps.flatMap(({ mm, count }) => times(count, mm))).toEqual(steps);
  });

  it('a stretch of thicker slices', () => {
    const heights = heightsAfter([...times(10, 1), ...times(10, 2), ...times(10, 1)]);
    expect(stackOf(slicesAt(heights, (i) => ({ sliceThickness: i > 10 && i <= 20 ? 2 : 1 }))).faults).toEqual([]);
  });

  it('gantry tilt, which is measured from the positions', () => {
    const [cos, sin] = [Math.cos(Math.PI / 9), Math.sin(Math.PI / 9)];
    const slices = slicesAt(range(30, 0, 5), (_, z) => ({
      plane: { ...AXIAL, position: [0, 0, z], columnDirection: [0, cos, sin] },
    }));
    expect(stackOf(slices)).toMatchObject({
      faults: [],
      geometry: { tiltDegrees: 20, degreesFromAxial: 20, stepMm: 4.6985 },
    });
  });
});

it('a jump of the field of view is a fault, not a tilt', () => {
  const slices = slicesAt(range(40), (i, z) => ({ plane: { ...AXIAL, position: [i < 25 ? 0 : 12, 0, z] } }));
  expect(stackOf(slices)).toMatchObject({
    faults: ['The field of view jumps by 12 mm at slice 16 (at 24 mm).'],
    geometry: { tiltDegrees: 0 },
  });
});
