import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { groupBy } from '../../../src/common/lists.js';
import { headerOf } from '../../../src/dicom/read-header.js';
import { readDicom } from '../../../src/dicom/read.js';
import { findDrawn } from '../../../src/imaging/drawn/drawn.js';
import { resampled } from '../../../src/imaging/resample/resample.js';
import { kindOf } from '../../../src/imaging/stacks/kind.js';
import { splitStacks } from '../../../src/imaging/stacks/split.js';
import type { Slice } from '../../../src/imaging/stacks/stack.js';
import { scanOf } from '../../../src/imaging/volume/scan.js';
import { stackIn } from '../../export/nifti-rig.js';
import { scanOfSlices } from '../../support/drawn.js';
import { describeWith, realCt, SHARED } from '../../support/needs.js';
import { filesUnder } from '../../support/site.js';

const NO_SCANS = ['slices', 'enhanced-scouts', 'sagittal-reformat'];
const FOLDERS = ['ct', 'cases/ct']
  .filter((root) => existsSync(path.join(SHARED, root)))
  .flatMap((root) =>
    readdirSync(path.join(SHARED, root), { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && !NO_SCANS.includes(entry.name))
      .map(({ name }) => `${root}/${name}`),
  );

/** What a wary search finds in each stack of slices. It finds all that an unwary one does. */
async function drawnUnder(folder: string) {
  const slices: Slice[] = [];
  for (const file of filesUnder(folder).map((name) => path.join(folder, name))) {
    const header = await readDicom(file).then(headerOf, () => null);
    if (header?.plane && kindOf(header) === 'slice') slices.push({ path: file, header });
  }
  const found = [];
  for (const series of groupBy(slices, ({ header }) => header.seriesUid).values())
    for (const stack of splitStacks(series)) found.push(await findDrawn(scanOf(stack.slices), { wary: true }));
  return found;
}

describeWith(['real CT'], 'drawn text in real scans', () => {
  it.each(FOLDERS)('is not found in %s', async (folder) => {
    expect(new Set(await drawnUnder(path.join(SHARED, folder)))).toEqual(new Set([null]));
  });

  it.each(['phantom-rods', 'simulated-humeral-implant'])('is not found in the slice %s', async (name) => {
    const values = new Int16Array(new Uint8Array(readFileSync(realCt('slices', `${name}.i16`))).buffer);
    expect(await findDrawn(scanOfSlices([values], 512), { wary: true })).toBeNull();
  });

  it('is not found in a chest at pixels of 2 mm', async () => {
    const { scan } = await stackIn(realCt('chest-both-shoulders'));
    expect(await findDrawn(resampled(scan, [2, 2, 2]))).toBeNull();
  });

  it('is found in the key image of a reformat, where the scanner drew its cuts, and not in the reformat', async () => {
    const found = await drawnUnder(realCt('sagittal-reformat'));
    expect(found.map((drawn) => drawn?.slices ?? 0).sort()).toEqual([0, 1]);
  });
});
