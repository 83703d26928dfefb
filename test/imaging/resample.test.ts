import { describe, expect, it } from 'vitest';
import { add, dot, scale, subtract, type Plane, type Vector } from '../../src/dicom/geometry.js';
import { irregularity, resampled } from '../../src/imaging/resample/resample.js';
import type { Scan } from '../../src/imaging/volume/scan.js';
import { stackIn } from '../export/nifti-rig.js';
import { describeWith, realCt } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { steps, writeSeries, type SeriesOptions } from '../support/series.js';

const AIR = -1000;
const AXIAL = [1, 0, 0, 0, 1, 0];
const TILTED = [1, 0, 0, 0, 0.96, -0.28];
const UNEVEN = [...steps(12, 0, 1), ...steps(10, 12, 2.5)];

const placeOf = ({ position, rowDirection, columnDirection, spacing }: Plane, at: number, columns: number) =>
  add(
    position,
    add(
      scale(rowDirection, (at % columns) * spacing[1]),
      scale(columnDirection, Math.floor(at / columns) * spacing[0]),
    ),
  );

function scanFrom(valueAt: (place: Vector) => number, z: number[], cosines = AXIAL, travel: Vector = [0, 0, 1]) {
  const [rows, columns, reads] = [41, 49, [] as number[]];
  const [rowDirection, columnDirection] = [cosines.slice(0, 3), cosines.slice(3)];
  const planes = z.map(
    (mm) => ({ position: scale(travel, mm), rowDirection, columnDirection, spacing: [0.75, 0.5] }) as Plane,
  );
  async function read(index: number) {
    reads.push(index);
    return Int16Array.from({ length: rows * columns }, (_, at) =>
      Math.round(valueAt(placeOf(planes[index], at, columns))),
    );
  }
  return { rows, columns, planes, read, reads };
}

async function voxelsOf(scan: Scan) {
  const voxels: { place: Vector; value: number }[] = [];
  for (const [index, plane] of scan.planes.entries()) {
    (await scan.read(index)).forEach((value, at) => voxels.push({ place: placeOf(plane, at, scan.columns), value }));
  }
  return voxels;
}

describe('irregularity', () => {
  it.each<[string, SeriesOptions, RegExp | null]>([
    ['rounded positions', { z: steps(40, 0.03, 0.625).map((z) => Number(z.toFixed(1))) }, null],
    ['a gap', { z: steps(32).toSpliced(9, 1) }, /gap/],
    ['two spacings', { z: UNEVEN }, /uneven, from 1 to 2.5 mm/],
    ['a slow drift', { z: [...steps(20), ...steps(20, 40, 2.03).map((z) => Number(z.toFixed(2)))] }, /uneven/],
    ['tilt', { attributes: { ImageOrientationPatient: TILTED } }, /tilted by 16.26 degrees/],
    [
      'a shifted slice',
      { attributes: (index, z) => ({ ImagePositionPatient: [index === 5 ? 0.6 : 0, 0, z] }) },
      /straight line/,
    ],
  ])('judges %s', async (_, options, sentence) => {
    const folder = scratch();
    writeSeries(folder, options);
    expect(irregularity((await stackIn(folder)).stack)).toEqual(sentence && expect.stringMatching(sentence));
  });
});

describe('resampled', () => {
  const ramp = (place: Vector) => 1000 + dot(place, [11, -17, 23]);

  it.each<[string, number[], number[], Vector, number]>([
    ['uneven spacing', UNEVEN, AXIAL, [0, 0, 1], 1],
    ['head to feet, with a repeat', [...UNEVEN, 34.5].toReversed(), AXIAL, [0, 0, 1], 1],
    ['tilt', UNEVEN, TILTED, [0, 0, 1], 0.96],
    ['oblique slices', UNEVEN, [0.8, 0.6, 0, -0.576, 0.768, 0.28], [0.168, -0.224, 0.96], 1],
    ['sagittal slices', UNEVEN, [0, 1, 0, 0, 0, -1], [1, 0, 0], 1],
  ])('keeps a ramp in place through %s, with air around it', async (_, z, cosines, travel, shear) => {
    const source = scanFrom(ramp, z, cosines, travel);
    const inside = (await voxelsOf(resampled(source, [0.4, 0.6, 0.7]))).filter(({ value }) => value !== AIR);
    expect(inside.reduce((worst, { place, value }) => Math.max(worst, Math.abs(value - ramp(place))), 0)).toBeLessThan(
      3,
    );
    expect((inside.length * 0.4 * 0.6 * 0.7) / (24.4 * 30.6 * 35 * shear)).toBeCloseTo(1, 1);
    expect(new Set(source.reads).size).toBe(source.reads.length);
  });

  it('changes nothing on the grid of the source', async () => {
    const source = scanFrom((place) => 900 * Math.sin(dot(place, place)), steps(9));
    expect(await voxelsOf(resampled(source, [0.5, 0.75, 2]))).toEqual(await voxelsOf(source));
  });

  it('does not blend padding into tissue', async () => {
    const source = scanFrom(([x, y]) => (Math.hypot(x - 12, y - 15) < 10 ? 40 : -3024), steps(9));
    for (const mm of [0.4, 3])
      expect(new Set((await voxelsOf(resampled(source, [mm, mm, mm]))).map(({ value }) => value))).toEqual(
        new Set([40, AIR]),
      );
  });

  it('averages fine stripes when it coarsens, and keeps the ramp under them', async () => {
    const stripes = ([x, y, z]: Vector) =>
      200 * (Math.cos(Math.PI * x * 2) + Math.cos((Math.PI * y) / 0.75) + Math.cos(Math.PI * z));
    const voxels = await voxelsOf(
      resampled(
        scanFrom((place) => ramp(place) + stripes(place), steps(24, 0, 1)),
        [3, 3, 4],
      ),
    );
    expect(Math.max(...voxels.map(({ place, value }) => Math.abs(value - ramp(place))))).toBeLessThan(2);
  });

  it('refuses a grid past the limit before it reads', () => {
    const source = scanFrom(ramp, steps(9));
    expect(() => resampled(source, [0.01, 0.01, 0.01])).toThrow(/2401 x 3001 x 1601 voxels is past the limit of 2 GiB/);
    expect(source.reads).toEqual([]);
  });
});

// dcm2niix is no judge here: its affine for this scan has a step of 2.25 mm, where the positions are 2.5 mm apart.
describeWith(['real CT'], 'a tilted gantry', () => {
  async function boneOf(scan: Scan, voxelMm3: number) {
    let [sum, count] = [[0, 0, 0] as Vector, 0];
    for (const [index, plane] of scan.planes.entries()) {
      (await scan.read(index)).forEach((value, at) => {
        if (value > 300) [sum, count] = [add(sum, placeOf(plane, at, scan.columns)), count + 1];
      });
    }
    return { centre: scale(sum, 1 / count), mm3: count * voxelMm3 };
  }

  it('is irregular, and keeps the place and volume of its bone when resampled', async () => {
    const { stack, scan } = await stackIn(realCt('gantry-tilt'));
    expect(irregularity(stack)).toMatch(/tilted by 18.5 degrees/);
    const slab = { ...scan, planes: scan.planes.slice(0, 24) };
    const before = await boneOf(slab, scan.planes[0].spacing[0] ** 2 * stack.geometry!.stepMm);
    const after = await boneOf(resampled(slab, [0.7, 0.7, 1]), 0.49);
    expect(Math.hypot(...subtract(before.centre, after.centre))).toBeLessThan(1.5);
    expect(Math.abs(after.mm3 / before.mm3 - 1)).toBeLessThan(0.1);
  }, 30_000);
});
