import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { ctImage } from '../../src/demo/ct-image.js';
import type { Attributes } from '../../src/dicom/dictionary.js';
import { Tags } from '../../src/dicom/tags.js';
import { encodeFile } from '../../src/dicom/write.js';
import { reduce } from '../../src/imaging/volume/reduce.js';
import { readHounsfield } from '../../src/imaging/volume/scan.js';
import { OUTSIDE } from '../../src/imaging/volume/volume.js';
import { scratch } from '../support/scratch.js';
import { AXIAL } from './stacks/slices.js';

const SIZE = 64;
const UNSIGNED = { PixelRepresentation: 0, RescaleIntercept: -1024 };
const radiusAt = (at: number) => Math.hypot((at % SIZE) - 31.5, Math.floor(at / SIZE) - 31.5);

/** Reads an image whose stored values depend on the distance from its centre. A negative limit is written as SS. */
function read(storedAt: (radius: number) => number, limits: number[], attributes: Attributes = {}) {
  const dataset = ctImage({ SOPInstanceUID: '2.25.1', Rows: SIZE, Columns: SIZE, ...attributes });
  const tags = [Tags.PixelPaddingValue, Tags.PixelPaddingRangeLimit];
  limits.forEach((limit, n) => dataset.set(tags[n], { vr: limit < 0 ? 'SS' : 'US', value: [limit] }));
  const pixels = Int16Array.from({ length: SIZE * SIZE }, (_, at) => storedAt(radiusAt(at)));
  const file = path.join(scratch(), 'image.dcm');
  writeFileSync(file, Buffer.concat(encodeFile(dataset, pixels)));
  return readHounsfield(file);
}

const misread = (values: Int16Array) => values.filter((value, at) => (value === OUTSIDE) !== radiusAt(at) > 32).length;

it.each<[string, number, number[], Attributes]>([
  ['unsigned', 63536, [63536], UNSIGNED],
  ['SS on unsigned pixels', 63536, [-2000], UNSIGNED],
  ['US on signed pixels', -2000, [63536], {}],
  ['a rising range', -2500, [-3000, -2000], {}],
  ['a falling range', 64000, [65535, 63536], UNSIGNED],
  ['a range across zero, on unsigned pixels', 64000, [-2000, 0], UNSIGNED],
  ['wider than the stored bits', 63536, [63536], { ...UNSIGNED, BitsStored: 12, HighBit: 11 }],
])('padding is not imaged: %s', async (_, stored, limits, attributes) => {
  expect(misread(await read((radius) => (radius > 32 ? stored : 1060), limits, attributes))).toBe(0);
});

it.each<[string, number, Attributes]>([
  ['stored 0 for -1024 HU', 0, UNSIGNED],
  ['-1000 HU', -1000, {}],
])('with %s as padding, a lung and the air around the body stay imaged', async (_, air, attributes) => {
  const values = await read((radius) => (radius < 8 || radius > 20 ? air : 1060), [air], attributes);
  expect(misread(values)).toBe(0);
});

it("takes air's value for air in a square field", async () => {
  const values = await read((radius) => (radius > 20 && radius < 40 ? 40 : -1000), [-1000]);
  expect(values.includes(OUTSIDE)).toBe(false);
});

it("takes water's value for padding only around the field", async () => {
  expect(misread(await read((radius) => (radius < 20 || radius > 32 ? 0 : -1000), [0]))).toBe(0);
});

it('leaves a streak that comes down to the padding value, and not a blanked patch', async () => {
  const within = (rim: number) => (radius: number) => (radius < 4 || radius > 32 ? -2048 : radius < 7 ? rim : 40);
  expect(misread(await read(within(-1500), [-2048]))).toBe(0);
  expect((await read(within(40), [-2048]))[32 * SIZE + 32]).toBe(OUTSIDE);
});

it('never averages padding into a voxel', async () => {
  const pixels = Int16Array.from({ length: SIZE * SIZE }, (_, at) => (at % SIZE < 21 ? OUTSIDE : 3000));
  const planes = [0, 2].map((z) => ({ ...AXIAL, position: [0, 0, z] as [number, number, number] }));
  const { values } = await reduce({ rows: SIZE, columns: SIZE, planes, read: async () => pixels });
  expect(new Set(values)).toEqual(new Set([OUTSIDE, 3000]));
});
