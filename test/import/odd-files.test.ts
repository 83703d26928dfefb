import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync, cpSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { headerOf } from '../../src/dicom/read-header.js';
import { readDicom } from '../../src/dicom/read.js';
import { causesIn, expectSound, pixelsFiledIn, pixelsOf, slicesIn } from '../support/lab.js';
import { describeWith, SHARED } from '../support/needs.js';
import { quickNode, study } from '../support/node.js';
import { scratch } from '../support/scratch.js';
import { steps } from '../support/series.js';
import { run, saved } from './rig.js';

const z = steps(18);

describe('careless numbers and UIDs', () => {
  it.each<[string, (index: number) => object]>([
    ['instance numbers 1, 2, 3, 1, 2, 3', (index) => ({ InstanceNumber: (index % 3) + 1 })],
    ['instance numbers 1, 2, 1, 2', (index) => ({ InstanceNumber: (index % 2) + 1 })],

    ['one SOP Instance UID', () => ({ SOPInstanceUID: '2.25.9' })],
    ['a series UID for each slice', (index) => ({ SeriesInstanceUID: `2.25.9${index}`, SeriesNumber: index })],
    ['empty UIDs', () => ({ StudyInstanceUID: '', SeriesInstanceUID: '' })],
  ])('file whole, as one row and only once, a series with %s', async (_, attributes) => {
    const [node, files] = [quickNode(), study({ z, attributes })];
    expect((await run(node, files, { dryRun: true })).series).toMatchObject([{ files: 18 }]);
    for (let round = 0; round < 2; round++) {
      expect((await run(node, files)).series).toMatchObject([{ files: 18, filedAs: ['CT-P1-700100-1'] }]);
      expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 18 }, []]);
    }
    expect((await pixelsFiledIn(node, 'P1-1')).sort()).toEqual((await pixelsOf(files)).sort());
    const headers = await Promise.all(slicesIn(node, 'P1-1').map((file) => readDicom(file).then(headerOf)));
    expect(new Set(headers.map(({ seriesUid }) => seriesUid)).size).toBe(1);
    await expectSound(node);
  });

  it('join the slices with a series UID each that come in parts, and keep two kernels apart', async () => {
    const lone = (kernel: string, root: number) =>
      study({ z, kernel, attributes: (index) => ({ SeriesInstanceUID: `2.25.${root}${index}` }) });
    const [node, sharp] = [quickNode(), lone('BONE', 8)];
    await node.receive(sharp.slice(0, 3));
    await node.receive([...sharp.slice(3, 16), ...lone('STANDARD', 9)]);
    await node.receive(sharp.slice(16));
    expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 18, 'P1-2': 18 }, []]);
  });
});

it('names a tar and a disc image, with advice', async () => {
  const tar = path.join(scratch(), 'scans.tar');
  execFileSync('tar', ['-cf', tar, '-C', path.dirname(study({})[0]!), '.']);
  const iso = saved('cd.iso', Buffer.concat([Buffer.alloc(32_768), Buffer.from('\x01CD001\x01'), Buffer.alloc(2041)]));
  expect((await run(quickNode(), [tar, iso])).ignored).toEqual([
    { path: tar, reason: expect.stringContaining('unpack'), mayHoldImages: true },
    { path: iso, reason: expect.stringContaining('mount'), mayHoldImages: true },
  ]);
});

describeWith(['dcmmkdir'], 'a DICOMDIR', () => {
  /** Two series of eight slices, as IM0 to IM15. */
  function cd() {
    const folder = scratch();
    const attributes = { StudyID: '1', StudyTime: '120000' };
    mkdirSync(path.join(folder, 'DICOM'));
    const files = study({ z: steps(8), attributes }, { z: steps(8), attributes, kernel: 'STANDARD' });
    files.forEach((file, index) => copyFileSync(file, path.join(folder, `DICOM/IM${index}`)));
    execFileSync('dcmmkdir', ['+r', 'DICOM'], { cwd: folder });
    const lose = (...indexes: number[]) => indexes.forEach((index) => rmSync(path.join(folder, `DICOM/IM${index}`)));
    return { folder, files, lose, node: quickNode() };
  }

  it.each<[string, (bytes: Buffer) => Buffer]>([
    ['as it was written', (bytes) => bytes],
    ['whose offsets are wrong', (bytes) => bytes.subarray(128)],
  ])('%s holds the series that lacks its last files, until they come', async (_, edit) => {
    const { folder, files, lose, node } = cd();
    const directory = path.join(folder, 'DICOMDIR');
    writeFileSync(directory, edit(readFileSync(directory)));
    lose(6, 7);
    expect((await run(node, [folder])).problems).toEqual([]);
    expect([node.filed(), node.waiting()]).toMatchObject([
      { 'P1-2': 8 },
      [{ reason: expect.stringMatching(/lists 8 images and 6/) }],
    ]);
    await run(node, files.slice(6, 8));
    expect(node.filed()).toEqual({ 'P1-1': 8, 'P1-2': 8 });
  });

  it('is not met by files that are there twice', async () => {
    const { folder, lose, node } = cd();
    lose(6, 7);
    const copy = scratch();
    cpSync(folder, copy, { recursive: true });
    await run(node, [folder, copy]);
    expect([node.filed(), causesIn(node)]).toEqual([{ 'P1-2': 8 }, [['incomplete']]]);
  });

  it('tells of a series of which no file is there', async () => {
    const { folder, lose, node } = cd();
    lose(...steps(8, 8, 1));
    expect((await run(node, [folder])).problems).toEqual([expect.stringContaining('8 file(s) of 1 series')]);
  });
});

describeWith(['real CT'], 'the odd files of the field', () => {
  const field = (name: string) => path.join(SHARED, 'cases/files', name);

  it.each([
    'instance-numbers-1-2-3.zip',
    'deflate64.zip',
    'one-sop-uid.zip',
    'two-bytes-after-pixels.dcm',
    'group-2-in-dataset.dcm',
    'no-closing-delimiter.dcm',
  ])('%s is one whole stack', async (name) => {
    const node = quickNode({ review: 'always', minSlices: 1 });
    const { dicom, refused } = await run(node, [field(name)]);
    expect([refused, node.waiting().map(({ slices }) => slices), causesIn(node)]).toEqual([[], [dicom], [[]]]);
  });

  it('a CD that lacks six files is held', async () => {
    const node = quickNode();
    await run(node, [field('cd-lacks-six-files.zip')]);
    expect(node.waiting()).toMatchObject([{ state: 'held', reason: expect.stringMatching(/lists 51 images and 45/) }]);
  });

  it('a damaged Deflate64 entry is refused, and holds its series', async () => {
    const [node, zip] = [quickNode(), readFileSync(field('deflate64.zip'))];
    zip.fill(0xff, zip.length >> 1, (zip.length >> 1) + 40);
    expect((await run(node, [saved('a.zip', zip)])).refused).toHaveLength(1);
    expect(node.filed()).toEqual({});
  });
});
