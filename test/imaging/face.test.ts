import path from 'node:path';
import { expect, it } from 'vitest';
import { showsPartOfHead } from '../../src/imaging/anatomy/face/face.js';
import type { Box } from '../../src/imaging/crop/box.js';
import { cutOf, cutScan } from '../../src/imaging/crop/cut.js';
import { reduce } from '../../src/imaging/volume/reduce.js';
import { findGirdles } from '../../src/pipeline/classify/classifier.js';
import { stackIn } from '../export/nifti-rig.js';
import { describeWith, SHARED } from '../support/needs.js';

const ALL = [-2000, 2000];

/** A real scan, as a smaller field would have shown it. */
async function warns(name: string, { x = ALL, y = ALL, z = ALL }) {
  const { scan } = await stackIn(path.join(SHARED, name));
  const box = [0, 1].map((end) => [x[end], y[end], z[end]]) as Box;
  const volume = await reduce(cutScan(scan, cutOf(scan, box), -1000));
  return showsPartOfHead(volume, findGirdles(volume));
}

describeWith(['real CT'], 'a part of the head', () => {
  it.each([
    ['a chin in the top slices', 'ct/chest-both-shoulders', { z: [-400, 0] }],
    ['the tip of a chin', 'ct/chest-lossy', { z: [60, 154] }],
    ['one side of a jaw beside a shoulder', 'cases/ct/trunk-arms-up', { x: [10, 250], y: [-50, 200], z: [-750, 0] }],
    ['half a skull', 'ct/cd/DICOM/S2020', { x: [-200, 0] }],
  ])('is seen in %s', async (_, name, field) => expect(await warns(name, field)).toBe(true));

  it.each([
    ['a chest that ends at the hyoid', 'ct/chest-arms-down', {}],
    ['a neck with contrast in its veins', 'ct/chest-contrast-streaks', { x: [10, 250], z: [-200, 0] }],
    ...['shoulder-left', 'scapula-only', 'hip-a', 'knee-a', 'elbow'].map((name) => [name, `ct/${name}`, {}] as const),
  ])('is not seen in %s', async (_, name, field) => expect(await warns(name, field)).toBe(false));
});
