import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { readDicom } from '../../../src/dicom/read.js';
import { SopClass } from '../../../src/dicom/uids.js';
import { inspectSeries } from '../../../src/pipeline/inspect.js';
import { readStamp } from '../../../src/store/spool/entry.js';
import { heightsOf, validationErrors, valuesOf } from '../../support/dcmtk.js';
import { describeWith, realCt } from '../../support/needs.js';
import { quickNode } from '../../support/node.js';
import { steps } from '../../support/series.js';
import { filesUnder } from '../../support/site.js';
import { pixelsAt, writeEnhanced } from './enhanced-ct.js';

const KEY = { studyUid: '2.25.1', seriesUid: '2.25.5' };
const SIX = steps(6);
const held = (reason: RegExp) => [{ state: 'held', reason: expect.stringMatching(reason) }];

function converted([program, ...options]: string[], file: string) {
  execFileSync(program!, [...options, file, `${file}.out`]);
  return `${file}.out`;
}

describeWith(['dcmconv', 'dcmcjpls', 'dcmcjpeg', 'dcmdump', 'dciodvfy'], 'enhanced CT', () => {
  it.each([
    [SopClass.EnhancedCtImage, ['dcmconv', '+ti']],
    [SopClass.EnhancedCtImage, ['dcmconv', '+td']],
    [SopClass.LegacyConvertedEnhancedCtImage, ['dcmcjpls']],
  ])('of class %s through %s is filed as valid slices, once', async (SOPClassUID, command) => {
    const node = quickNode();
    const file = converted(command, writeEnhanced(SIX, { SOPClassUID }));
    await node.receive([file], { wish: { group: 'N' } });
    await node.receive([file], { wish: { group: 'N' } });
    expect([node.waiting(), node.spooled(), node.filed()]).toEqual([[], [], { 'N1-1': 6 }]);
    const slices = filesUnder(node.store.dataDir)
      .filter((name) => name.endsWith('.dcm'))
      .map((name) => path.resolve(node.store.dataDir, name));
    expect(heightsOf(slices)).toEqual(SIX);
    expect(valuesOf(slices, 'RescaleIntercept')).toEqual(SIX.map(() => '-1024'));
    for (const [index, slice] of slices.entries()) {
      const sent = Buffer.from(pixelsAt(SIX[index]!).buffer);
      expect(readFileSync(slice).subarray(-sent.length).equals(sent)).toBe(true);
    }
    expect(await validationErrors(slices[0]!)).toEqual([]);
  });

  it('is held if its transfer syntax was lossy', async () => {
    const node = quickNode();
    await node.receive([converted(['dcmcjpeg', '+ee'], writeEnhanced(SIX))]);
    expect(node.waiting()).toMatchObject(held(/lossy/));
  });
});

it('counts objects, not frames, against the PACS', async () => {
  const node = quickNode();
  node.store.studies.list(KEY, 2);
  await node.receive([writeEnhanced(SIX)]);
  expect(node.waiting()).toMatchObject(held(/lists 2 images and 1 have/));
  expect([...node.store.instances.sopUids(KEY, '700100')]).toEqual(['2.25.900']);
  await node.receive([writeEnhanced(steps(6, 12))]);
  expect([node.waiting(), node.filed()]).toEqual([[], { 'P1-1': 12 }]);
});

it('holds an object that fails midway, whole and with the cause', async () => {
  const node = quickNode();
  await node.receive([writeEnhanced([0, 2, 4, NaN, 8, 10])]);
  expect(node.waiting()).toMatchObject(held(/split into slices: Frame 4 has no usable position/));
  expect(node.spooled()).toHaveLength(1);
});

it('finishes a split that a crash cut short, and whose frames recovery listed', async () => {
  const node = quickNode();
  const { spool, instances } = node.store;
  await node.spool([writeEnhanced(SIX)]);
  const original = spool.pathOf(instances.ofStudy(KEY.studyUid)[0]!.file);
  const frames = await node.worker.run('splitFrames', { path: original, prefix: original.replace(/\.dcm$/, '-') });
  for (const frame of frames.splice(3)) rmSync(frame.path);
  for (const frame of frames) {
    const dicom = await readDicom(frame.path);
    spool.register(dicom, readStamp(dicom), Date.now());
  }
  expect(instances.sopUids(KEY, '700100').size).toBe(1);
  await node.judge();
  expect([node.waiting(), node.spooled(), node.filed()]).toEqual([[], [], { 'P1-1': 6 }]);
});

it('is classified by inspect', async () => {
  const file = writeEnhanced(SIX);
  const stacks = await inspectSeries(quickNode(), [{ path: file, enhanced: true }]);
  expect(stacks).toMatchObject([{ path: file, slices: 6, verdict: 'file' }]);
});

describeWith(['real CT'], 'real scout frames', () => {
  it('are set aside', async () => {
    const node = quickNode();
    await node.receive([realCt('enhanced-scouts', '0001.dcm')]);
    expect(new Set(node.waiting().map(({ state, reason }) => `${state}: ${reason}`))).toEqual(
      new Set(['set-aside: It is a scout (localizer).']),
    );
    expect(node.spooled()).toHaveLength(2);
  });
});
