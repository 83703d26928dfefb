import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { headerOf } from '../../../src/dicom/read-header.js';
import { readDicom } from '../../../src/dicom/read.js';
import { splitStacks } from '../../../src/imaging/stacks/split.js';
import { triage } from '../../../src/pipeline/classify/triage.js';
import { classifyHeaders } from '../../pipeline/classify/headers-alone.js';
import { describeWith, realCt } from '../../support/needs.js';

const LABELS = realCt('labels.json');
const labels: Record<string, any> = existsSync(LABELS) ? JSON.parse(readFileSync(LABELS, 'utf8')) : {};
const NOT_PLAIN = ['chest-lossy', 'chest-overlapping-passes'];

async function stacksIn(folder: string) {
  const slices = [];
  for (const name of readdirSync(realCt(folder))) {
    const path = realCt(folder, name);
    slices.push({ path, header: headerOf(await readDicom(path)) });
  }
  return splitStacks(slices);
}

describeWith(['real CT'], 'real scans', () => {
  it.each(Object.keys(labels).filter((folder) => !NOT_PLAIN.includes(folder)))('%s', async (folder) => {
    const label = labels[folder];
    const stacks = await stacksIn(folder);
    const verdicts = stacks.map((stack) => triage(stack, 30).verdict);
    // A reformat comes with a reference image, which is a stack of its own.
    if (label.verdict) return expect([...new Set(verdicts)]).toEqual([label.verdict]);
    expect(verdicts).toEqual(['file']);

    const { anatomy, kernel, prosthesis, phantoms } = classifyHeaders(stacks[0].slices[0].header, {});
    // A header may be silent, and calls a chest a thorax even where the pixels hold a shoulder.
    expect([...label.anatomy, null, ...(folder.startsWith('chest') ? ['thorax'] : [])]).toContain(anatomy.value);
    expect(kernel.value).toBe(stacks[0].slices[0].header.kernel.length > 0 ? label.kernel : null);
    expect([prosthesis.value, phantoms.value]).toEqual([label.prosthesis, label.phantoms]);
  });

  it('a lossy scan is held', async () => {
    const stacks = await stacksIn('chest-lossy');
    expect(stacks.map((stack) => triage(stack, 30).reason)).toEqual([expect.stringContaining('lossy')]);
  });

  it.each([true, false])('overlapping passes are parted (with AcquisitionNumber: %s)', async (numbered) => {
    const slices = (await stacksIn('chest-overlapping-passes')).flatMap((stack) => stack.slices);
    const blanked = numbered ? {} : { acquisitionNumber: null, acquisitionTime: '' };
    const stacks = splitStacks(
      slices.map((slice) => ({
        ...slice,
        pass: slice.header.acquisitionNumber,
        header: { ...slice.header, ...blanked },
      })),
    );
    // The third acquisition is three stray slices, too few for a pass, so they hold the stack that they lie in.
    expect(stacks.map((stack) => [...new Set(stack.slices.map(({ pass }) => pass))])).toEqual([[2, 3], [1]]);
    expect(triage(stacks[0], 30).verdict).toBe('hold');
  });

  it('the measured tilt is the one that the scanner recorded', async () => {
    const [{ geometry }] = await stacksIn('gantry-tilt');
    expect(geometry!.tiltDegrees).toBeCloseTo(18.5, 1);
  });
});
