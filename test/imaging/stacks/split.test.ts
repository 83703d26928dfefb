import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Header } from '../../../src/dicom/header.js';
import { splitStacks } from '../../../src/imaging/stacks/split.js';
import type { Slice } from '../../../src/imaging/stacks/stack.js';
import { AXIAL, range, SAGITTAL, slicesAt, type Changes } from './slices.js';

const SEEDED = { seed: 7, numRuns: 100 };
const sizes = (slices: Slice[]) => splitStacks(slices).map((stack) => stack.slices.length);
const uids = (slices: Slice[]) =>
  slices
    .map(({ header }) => header.sopInstanceUid)
    .sort()
    .join();

describe('one stack', () => {
  it.each<[string, number[], Changes]>([
    ['two acquisitions end to end', range(80), (i) => ({ acquisitionNumber: i < 40 ? 1 : 2, instanceNumber: i % 40 })],
    ['a new acquisition every four slices', range(80), (i) => ({ acquisitionNumber: i >> 2 })],
    ['rounded positions', range(80, 0, 0.625).map((z) => Number(z.toFixed(1))), {}],
    ['rounded thin slices', range(80, 0, 0.25).map((z) => Number(z.toFixed(1))), {}],
    ['numbers in pairs', range(80), (i) => ({ instanceNumber: 40 - (i >> 1) })],
    [
      'noise in spacing and orientation',
      range(80),
      (i, z) => ({
        plane: {
          ...AXIAL,
          position: [0, 0, z],
          spacing: [0.4995 + (i % 2) * 1e-4, 0.5],
          rowDirection: [1, (i % 3) * 1e-5, 0],
        },
      }),
    ],
  ])('%s', (_, heights, changes) => {
    const stacks = splitStacks(slicesAt(heights, changes));
    expect(stacks).toMatchObject([{ faults: [], geometry: { steps: [{ count: 79 }] } }]);
  });

  it('whatever the numbering of evenly spaced slices', () => {
    const numbers = fc.array(fc.option(fc.nat(200)), { minLength: 30, maxLength: 90 });
    fc.assert(
      fc.property(numbers, (list) => {
        const slices = slicesAt(range(list.length), (i) => ({ instanceNumber: list[i] }));
        expect(splitStacks(slices)).toMatchObject([{ faults: [] }]);
      }),
      SEEDED,
    );
  });

  it.each([[[20]], [[20, 21, 22]], [[3, 17, 31, 44]]])('with a fault where %j are repeated', (again) => {
    const stacks = splitStacks(slicesAt([...range(60), ...again], (i) => ({ acquisitionNumber: i < 60 ? 1 : 2 })));
    expect(stacks).toHaveLength(1);
    expect(stacks[0].faults[0]).toContain(`(at ${again.at(-1)} mm) is repeated`);
  });

  it('with a fault where two acquisitions share their last and first position', () => {
    const slices = slicesAt([...range(40), ...range(40, 39)], (i) => ({ acquisitionNumber: i < 40 ? 1 : 2 }));
    expect(splitStacks(slices)).toMatchObject([{ faults: [expect.stringContaining('at 39 mm')] }]);
  });
});

describe('two passes', () => {
  const layouts: [string, number[]][] = [
    ['over the same positions', range(50)],
    ['there and back', range(50, 49, -1)],
    ['overlapping on one grid', range(50, 30)],
    ['overlapping off the grid', range(50, 30.3)],
    ['half a step apart', range(50, 0.5)],
    ['coming back from further out', range(50, 70, -1)],
    ['one within the other', range(20, 10)],
  ];
  const marks: [string, (pass: number, i: number) => Partial<Header>][] = [
    ['AcquisitionNumber', (pass) => ({ acquisitionNumber: pass })],
    ['InstanceNumber', (pass, i) => ({ instanceNumber: pass * 50 + i })],
    ['AcquisitionTime', (pass) => ({ acquisitionTime: `10${pass}000` })],
  ];
  const expectApart = (first: Slice[], second: Slice[], faults = [0, 0]) => {
    const stacks = splitStacks([...second, ...first]);
    expect(stacks.map(({ slices }) => uids(slices)).sort()).toEqual([uids(first), uids(second)].sort());
    expect(stacks.map((stack) => stack.faults.length)).toEqual(faults);
  };

  describe.each(marks)('told apart by %s alone', (_, mark) => {
    it.each(layouts)('%s', (_, heights) => {
      expectApart(
        slicesAt(range(50), (i) => mark(0, i)),
        slicesAt(heights, (i) => mark(1, i)),
      );
    });
    it('do not fill one another’s gaps', () => {
      const first = slicesAt(range(50), (i) => mark(0, i)).toSpliced(20, 1);
      expectApart(
        first,
        slicesAt(range(50), (i) => mark(1, i)),
        [0, 1],
      );
    });
  });

  it('numbered alternately', () => {
    const pass = (first: number) => slicesAt(range(50), (i) => ({ instanceNumber: first + 2 * i }));
    expectApart(pass(1), pass(2));
  });

  it('each made of many acquisitions', () => {
    const pass = (n: number) =>
      slicesAt(range(48, n * 24), (i) => ({ acquisitionNumber: n * 12 + (i >> 2), instanceNumber: n * 48 + i }));
    expectApart(pass(0), pass(1));
  });

  it('side by side, one for each shoulder', () => {
    const pass = (x: number) => slicesAt(range(50), (_, z) => ({ plane: { ...AXIAL, position: [x, 0, z] } }));
    expectApart(pass(-200), pass(50));
  });

  it('are held where nothing tells their slices apart', () => {
    const held = { faults: [expect.stringContaining('nothing in the headers')] };
    expect(splitStacks([...slicesAt(range(40)), ...slicesAt(range(40))])).toMatchObject([held, held]);
  });
});

describe('other things in a series', () => {
  it.each<[string, Changes]>([
    ['matrix', { rows: 1024 }],
    ['kernel', { kernel: ['BONE'] }],
    ['frame of reference', { frameOfReferenceUid: '2.25.9' }],
    ['spacing', (_, z) => ({ plane: { ...AXIAL, position: [0, 0, z], spacing: [0.6, 0.6] } })],
    ['orientation', (_, z) => ({ plane: { ...AXIAL, position: [0, 0, z], rowDirection: [-1, 0, 0] } })],
  ])('a change of %s splits', (_, changes) => {
    expect(sizes([...slicesAt(range(40)), ...slicesAt(range(35, 40), changes)])).toEqual([40, 35]);
  });

  it('an unflagged scout is split off', () => {
    expect(sizes([...slicesAt([0], { plane: SAGITTAL }), ...slicesAt(range(40))])).toEqual([40, 1]);
  });

  it('objects without geometry form one stack', () => {
    const loose = slicesAt(range(9), (i) => ({ plane: null, rows: 100 + i }));
    expect(splitStacks(loose)).toEqual([{ slices: loose, geometry: null, faults: [] }]);
  });

  it.each([10, 1, 0.1])('frames that turn by %d degrees form one stack', (degrees) => {
    const frames = slicesAt(range(36), (i) => {
      const angle = (i * degrees * Math.PI) / 180;
      return { plane: { ...SAGITTAL, rowDirection: [Math.cos(angle), Math.sin(angle), 0] } };
    });
    expect(splitStacks(frames)).toEqual([{ slices: frames, geometry: null, faults: [] }]);
  });

  it('every slice lands in one stack, whatever the order of arrival', () => {
    const piece = fc.record({
      count: fc.integer({ min: 1, max: 20 }),
      from: fc.nat(20),
      step: fc.constantFrom(0, 0.5, 1, -1, 2),
      changes: fc.record(
        {
          acquisitionNumber: fc.nat(2),
          instanceNumber: fc.option(fc.nat(3)),
          rows: fc.constantFrom(256, 512),
          plane: fc.constantFrom(null, SAGITTAL),
        },
        { requiredKeys: [] },
      ),
    });
    const series = fc
      .array(piece, { maxLength: 6 })
      .map((pieces) => pieces.flatMap(({ count, from, step, changes }) => slicesAt(range(count, from, step), changes)))
      .chain((all) => fc.tuple(fc.constant(all), fc.shuffledSubarray(all, { minLength: all.length })));
    fc.assert(
      fc.property(series, ([slices, shuffled]) => {
        const stacks = splitStacks(slices);
        expect(uids(stacks.flatMap((stack) => stack.slices))).toBe(uids(slices));
        expect(splitStacks(shuffled)).toEqual(stacks);
      }),
      SEEDED,
    );
  });
});
