import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { describeDrawn, DrawnSearch, findDrawn } from '../../../src/imaging/drawn/drawn.js';
import { OUTSIDE } from '../../../src/imaging/volume/volume.js';
import {
  bitmapText,
  dotted,
  draw,
  grid,
  ruler,
  scanOfSlices,
  turned,
  type Pen,
  type Stamp,
} from '../../support/drawn.js';
import { COLUMNS, cornerAt, generated, names, rings, spots } from './rig.js';

const SLICES = { sharp: generated(40, 'sharp'), smooth: generated(40, 'smooth') };
const NAME = bitmapText('Jeudessai');

function withDrawn(slices: Int16Array[], stamp: Stamp, pen: Pen, on = [...slices.keys()]) {
  const copies = slices.map((values) => values.slice());
  for (const index of on) draw(copies[index], COLUMNS, stamp, pen);
  return scanOfSlices(copies, COLUMNS);
}

describe('text in a bitmap font', () => {
  it('is found on any one slice, anywhere, at any brightness', async () => {
    const cases = fc.record({
      name: names(2, 4),
      font: fc.record({ scale: fc.integer({ min: 1, max: 3 }), bold: fc.boolean() }),
      isTurned: fc.boolean(),
      spot: spots,
      ink: fc.constantFrom(OUTSIDE, -2000, -500, 300, 1500, 3071, 32_767),
      kernel: fc.constantFrom('sharp' as const, 'smooth' as const),
      first: fc.nat(37),
      slice: fc.nat(2),
    });
    await fc.assert(
      fc.asyncProperty(cases, async ({ name, font, isTurned, spot, ink, kernel, first, slice }) => {
        const stamp = isTurned ? turned(bitmapText(name, font)) : bitmapText(name, font);
        const pen = { ...cornerAt(spot, stamp, COLUMNS), ink };
        const drawn = await findDrawn(withDrawn(SLICES[kernel].slice(first, first + 3), stamp, pen, [slice]));
        expect(drawn).toMatchObject({ slices: 1, first: slice, last: slice });
        expect(rings(drawn, stamp, pen)).toBe(true);
      }),
      { seed: 15, numRuns: 300 },
    );
  });

  it('is found in strokes of 14 pixels', async () => {
    const stamp = bitmapText('HEL', { scale: 7, bold: true });
    expect(await findDrawn(withDrawn(SLICES.smooth.slice(0, 1), stamp, { x: 5, y: 60, ink: 3071 }))).not.toBeNull();
  });

  it('is found where it is barely brighter than the air around it', async () => {
    const pen = { x: 100, y: 2, ink: -950 };
    expect(rings(await findDrawn(withDrawn(SLICES.smooth.slice(0, 1), NAME, pen)), NAME, pen)).toBe(true);
  });

  it('is found over padding, and in an image without noise', async () => {
    for (const ground of [OUTSIDE, -1024, 40]) {
      const blank = new Int16Array(COLUMNS ** 2).fill(ground);
      expect(await findDrawn(withDrawn([blank], NAME, { x: 0, y: 0, ink: 60 })), `on ${ground}`).not.toBeNull();
    }
  });

  it('is found where it was added to every slice, though the noise of each one hides it', async () => {
    const pen = { x: 20, y: 120, add: 45 };
    expect(await findDrawn(withDrawn(SLICES.sharp.slice(0, 1), NAME, pen))).toBeNull();
    expect(rings(await findDrawn(withDrawn(SLICES.sharp, NAME, pen)), NAME, pen)).toBe(true);
  });

  it('may be a letter shorter where the search is wary', async () => {
    const scan = withDrawn(SLICES.smooth.slice(0, 1), bitmapText('LIL', { scale: 3 }), { x: 100, y: 2, ink: -960 });
    expect([!!(await findDrawn(scan)), !!(await findDrawn(scan, { wary: true }))]).toEqual([false, true]);
  });
});

it.each<[string, Stamp, Pen]>([
  ['a ruler', ruler(101), { x: 20, y: 140, ink: 2000 }],
  ['an upright, dark ruler', turned(ruler(81, 20)), { x: 60, y: 40, ink: -1500 }],
  ['a ruler that was added', ruler(101), { x: 50, y: 3, add: 400 }],
  ['a grid', grid(COLUMNS, 32), { x: 0, y: 0, ink: 200 }],
  ['a dotted grid', dotted(grid(COLUMNS, 32), 3), { x: 0, y: 0, ink: 3000 }],
  ['a small grid', grid(50, 10), { x: 50, y: 50, ink: 1000 }],
  ['a grid that was added', grid(COLUMNS, 50), { x: 0, y: 0, add: 150 }],
])('%s is found on one slice', async (_, stamp, pen) => {
  const drawn = await findDrawn(withDrawn(SLICES.smooth.slice(10, 13), stamp, pen, [1]));
  expect([drawn?.slices, rings(drawn, stamp, pen)]).toEqual([1, true]);
});

describe('nothing is found', () => {
  it('in the steps that a slanting nail leaves in the average of its slices', async () => {
    const slices = SLICES.smooth.slice(0, 32).map((values, index) =>
      values.map((value, at) => {
        const [x, y] = [at % COLUMNS, Math.floor(at / COLUMNS)];
        return x >= 20 && x < 32 && Math.abs(y - 20.5 - 3 * index) <= 13 ? value + 2900 : value;
      }),
    );
    expect(await findDrawn(scanOfSlices(slices, COLUMNS))).toBeNull();
  });

  it.each(['sharp', 'smooth', null] as const)(
    'in a generated shoulder with metal and rods, kernel %s',
    async (kernel) => {
      const scan = scanOfSlices(generated(48, kernel, { prosthesis: 'left', rods: 'left' }), COLUMNS);
      expect(await findDrawn(scan, { wary: true })).toBeNull();
    },
  );

  it('in a copy of few grey levels, or one with a blanked box', async () => {
    const coarse = SLICES.smooth.map((values) => values.map((value) => 16 * Math.round(value / 16)));
    expect(await findDrawn(scanOfSlices(coarse, COLUMNS))).toBeNull();
    const box = { width: 60, height: 14, cover: Array(60 * 14).fill(1) };
    expect(await findDrawn(withDrawn(SLICES.sharp, box, { x: 40, y: 70, ink: -1024 }))).toBeNull();
  });

  it.each([1, 2, 5, 11])('in an image of %i columns', async (columns) => {
    expect(await findDrawn(scanOfSlices([SLICES.sharp[0].slice(0, columns * 60)], columns))).toBeNull();
  });
});

describe('what is found', () => {
  const pen = { x: 20, y: 30, ink: 1500 };

  it.each([
    [[6], 'slice 34'],
    [[0, 1, 2], 'slices 38 to 40'],
    [[3, 20, 39], '3 of the slices 1 to 37'],
  ])('on %j is said to be on %s, and is one place', async (on, where) => {
    const scan = withDrawn(SLICES.smooth, NAME, pen, on);
    const drawn = (await findDrawn(scan))!;
    expect(describeDrawn(drawn, scan.planes)).toBe(
      `Text, a ruler or a grid seems to be drawn into the pixels of ${where}.`,
    );
    expect(drawn.places.map(({ slice, centre }) => [slice, centre[2]])).toEqual([Array(2).fill(on[on.length >> 1])]);
  });

  it('is a dozen places at most', async () => {
    const slices = SLICES.smooth.map((values) => values.slice());
    for (let n = 0; n < 14; n++) draw(slices[n], COLUMNS, bitmapText('ANNA'), { ...pen, x: 100 * (n % 2), y: 11 * n });
    const drawn = (await findDrawn(scanOfSlices(slices, COLUMNS)))!;
    expect([drawn.slices, drawn.places.length]).toEqual([14, 12]);
  });
});

it('reads each slice once, also beside a reader who skips some', async () => {
  const scan = withDrawn(SLICES.smooth.slice(0, 8), NAME, { x: 20, y: 30, ink: 1500 }, [3]);
  const reads: number[] = [];
  const search = new DrawnSearch({ ...scan, read: (index) => (reads.push(index), scan.read(index)) });
  for (const index of [0, 2, 5]) expect(await search.scan.read(index)).toEqual(await scan.read(index));
  expect(await search.finish()).toMatchObject({ slices: 1, first: 3 });
  expect(reads).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
});

it('stops when it is told to', async () => {
  const signal = AbortSignal.abort(new Error('enough'));
  await expect(findDrawn(scanOfSlices(SLICES.sharp, COLUMNS), { signal })).rejects.toThrow('enough');
});
