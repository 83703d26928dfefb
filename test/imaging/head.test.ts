import path from 'node:path';
import { expect, it } from 'vitest';
import { writeFileSync } from 'node:fs';
import { ctImage } from '../../src/demo/ct-image.js';
import { encodeFile } from '../../src/dicom/write.js';
import { showsHead } from '../../src/imaging/anatomy/head.js';
import { readableSlices } from '../../src/imaging/stacks/readable-slices.js';
import { splitStacks } from '../../src/imaging/stacks/split.js';
import { describeWith, realCt } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { steps } from '../support/series.js';
import { filesUnder } from '../support/site.js';

async function isHead(folder: string) {
  const stacks = splitStacks(await readableSlices(filesUnder(folder).map((file) => path.join(folder, file))));
  const [stack] = stacks.sort((a, b) => b.slices.length - a.slices.length);
  return showsHead({ ...stack, geometry: stack.geometry! });
}

/** Ellipses as [x, y, half width, half depth, HU]; later ones cover earlier ones. */
const TRUNK = [
  [0, 0, 170, 110, 40],
  [-80, 0, 60, 75, -850],
  [80, 0, 60, 75, -850],
  [0, 60, 20, 20, 400],
];
const NECK = [
  [0, 20, 60, 65, 40],
  [0, 35, 25, 18, 500],
  [0, -20, 9, 9, -1000],
];
const FACE = [
  [0, 0, 72, 95, 40],
  [-45, -20, 5, 22, 900],
  [45, -20, 5, 22, 900],
  [0, -72, 25, 8, 1200],
  [0, 35, 25, 18, 500],
  [0, 0, 12, 7, -1000],
];
const BRAIN = [
  [0, 0, 78, 98, 40],
  [0, 0, 72, 92, 900],
  [0, 0, 66, 86, 35],
];
const ARMS = [-1, 1].flatMap((side) => [
  [120 * side, 0, 45, 50, 40],
  [120 * side, 0, 11, 11, 900],
]);

it.each([
  ['a trunk and a neck', false, [TRUNK, NECK]],
  ['a scan that ends in the face', true, [TRUNK, NECK, FACE]],
  ['a whole body with the arms up', true, [TRUNK, TRUNK, TRUNK, NECK, [...ARMS, ...BRAIN], ARMS]],
])('%s: %s', async (_, expected, regions) => {
  const folder = scratch();
  for (const z of steps(regions.length * 6, 0, 10)) {
    const ellipses = regions[Math.floor(z / 60)].toReversed();
    const pixels = Int16Array.from({ length: 200 * 200 }, (_, at) => {
      const [x, y] = [2 * (at % 200) - 200, 2 * Math.floor(at / 200) - 200];
      return ellipses.find(([u, v, a, b]) => Math.hypot((x - u) / a, (y - v) / b) <= 1)?.[4] ?? -1000;
    });
    const dataset = ctImage({
      SeriesInstanceUID: '2.25.2',
      StudyInstanceUID: '2.25.1',
      ImagePositionPatient: [-200, -200, z],
      PixelSpacing: [2, 2],
      Rows: 200,
      Columns: 200,
    });
    writeFileSync(path.join(folder, `${z}.dcm`), Buffer.concat(encodeFile(dataset, pixels)));
  }
  expect(await isHead(folder)).toBe(expected);
});

describeWith(['real CT'], 'real CT', () => {
  it.each(['cd', 'gantry-tilt'])('%s shows a head', async (name) => expect(await isHead(realCt(name))).toBe(true));

  it.each(['shoulder-left', 'upper-arm', 'elbow', 'wrist', 'hip-a', 'hip-b', 'knee-a', 'knee-b', 'chest-spine-metal'])(
    '%s shows none',
    async (name) => expect(await isHead(realCt(name))).toBe(false),
  );
});
