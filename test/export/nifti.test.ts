import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { writeNifti } from '../../src/export/nifti/nifti.js';
import { DraftFolder } from '../../src/export/sinks.js';
import { stemOf, type Subject } from '../../src/export/subject.js';
import { irregularity } from '../../src/imaging/resample/resample.js';
import { describeWith, realCt } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { steps, writeSeries, type SeriesOptions } from '../support/series.js';
import { dcm2niix, readNifti, stackIn } from './nifti-rig.js';

async function exported(folder: string, gzip = 0, onSlice = () => {}) {
  const scase = { id: 'P555', ipp: '918819', group: 'P', side: 'R' };
  const subject = {
    ...(await stackIn(folder)),
    scase,
    pseudonym: 'ABCD',
    label: '1',
    seriesClass: null,
    isResampled: false,
  } as Subject;
  const sink = new DraftFolder(scratch());
  await writeNifti(subject, sink, { gzip, onSlice });
  return { subject, stem: `${sink.folder}/${stemOf(subject)}` };
}

function generated(options: SeriesOptions = {}) {
  const folder = scratch();
  writeSeries(folder, options);
  return folder;
}

async function expectAsDcm2niix(folder: string) {
  const { subject, stem } = await exported(folder);
  const [ours, theirs] = [readNifti(readFileSync(`${stem}.nii`)), dcm2niix(folder)];
  expect(irregularity(subject.stack)).toBeNull();
  expect([ours.dim, ours.codes]).toEqual([theirs.dim, theirs.codes]);
  for (const key of ['pixdim', 'offsets', 'sform'] as const)
    expect(ours[key], key).toEqual(theirs[key].map((value) => expect.closeTo(value, 2)));
  // A half turn has two quaternions.
  const isHalfTurn = Math.hypot(...theirs.quaternion) > 1 - 1e-6;
  const sign = isHalfTurn
    ? Math.sign(ours.quaternion.reduce((sum, part, n) => sum + part * theirs.quaternion[n], 0))
    : 1;
  expect(ours.quaternion).toEqual(theirs.quaternion.map((part) => expect.closeTo(sign * part, 3)));
  expect(Buffer.from(ours.values.buffer).equals(Buffer.from(theirs.values.buffer))).toBe(true);
}

describeWith(['dcm2niix', 'real CT'], 'NIfTI of real CT', () => {
  const names = ['wrist', 'shoulder-left', 'elbow', 'sagittal-reformat'];
  it.each(names)('equals dcm2niix on %s', (name) => expectAsDcm2niix(realCt(name)), 60_000);
});

describeWith(['dcm2niix'], 'NIfTI of generated CT', () => {
  it.each([
    ['feet first', 'FFS', [1, 0, 0, 0, 1, 0], [0, 0, -2]],
    ['feet first, mirrored', 'FFS', [-1, 0, 0, 0, 1, 0], [0, 0, 2]],
    ['prone', 'HFP', [-1, 0, 0, 0, -1, 0], [0, 0, -2]],
    ['oblique', 'HFS', [0.8, 0.6, 0, -0.576, 0.768, 0.28], [0.336, -0.448, 1.92]],
  ])('equals dcm2niix when %s', (_, PatientPosition, ImageOrientationPatient, move) => {
    const attributes = (index: number) => ({
      ...{ PatientPosition, ImageOrientationPatient, PixelSpacing: [0.7, 0.9] },
      ImagePositionPatient: move.map((mm) => Number((10 + mm * index).toFixed(4))),
    });
    return expectAsDcm2niix(generated({ attributes }));
  });
});

describeWith(['gzip'], 'compressed NIfTI', () => {
  it('unpacks to the plain file', async () => {
    const folder = generated();
    const [plain, packed] = [await exported(folder), await exported(folder, 6)];
    expect(execFileSync('gzip', ['-dc', `${packed.stem}.nii.gz`]).equals(readFileSync(`${plain.stem}.nii`))).toBe(true);
  });
});

describe('writeNifti', () => {
  it('counts each slice, and stops when told to', async () => {
    let count = 0;
    await exported(generated({ z: steps(12) }), 1, () => void count++);
    expect(count).toBe(12);
    await expect(exported(generated(), 1, () => AbortSignal.abort(new Error('stop')).throwIfAborted())).rejects.toThrow(
      'stop',
    );
  });

  it('keeps identity out of the sidecar, wherever an old header holds it', async () => {
    const attributes = {
      Manufacturer: 'SIEMENS Jeudessai 918819',
      ManufacturerModelName: 'P555 20240312 Sensation 64',
      PatientPosition: 'TIPHAINE',
    };
    const { stem } = await exported(generated({ kernel: 'B60s 700100', description: 'a note', attributes }));
    const text = readFileSync(`${stem}.json`, 'utf8');
    expect(text).not.toMatch(/jeudessai|tiphaine|918819|700100|P555|2024|1952|note/i);
    expect(JSON.parse(text)).toMatchObject({
      Manufacturer: 'SIEMENS',
      ManufacturersModelName: 'Sensation 64',
      ConvolutionKernel: 'B60s',
      VoxelSize: [1, 1, 2],
    });
  });
});
