import { deflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { isoDate } from '../../src/dicom/dates.js';
import { datasetOf } from '../../src/dicom/dictionary.js';
import { DicomError } from '../../src/dicom/error.js';
import { readPixels } from '../../src/dicom/pixels.js';
import { headerOf } from '../../src/dicom/read-header.js';
import { Tags } from '../../src/dicom/tags.js';
import { Syntax } from '../../src/dicom/uids.js';
import { encodeFile } from '../../src/dicom/write.js';
import { explicit, IMAGE, implicit, item, join, NAME, OPEN, openItem, openValue, part10, read } from './bytes.js';

const header = async (values: Parameters<typeof datasetOf>[0]) =>
  headerOf(await read(Buffer.concat(encodeFile(datasetOf(values)))));
const AXIAL = {
  ImagePositionPatient: [1, 2, 3],
  ImageOrientationPatient: [1, 0, 0, 0, 1, 0],
  PixelSpacing: [0.5, 0.25],
};

it.each([
  ['19610312', '1961-03-12'],
  ['1961.03.12', '1961-03-12'],
  ['20240229101500.25+0100', '2024-02-29'],
  ['20230229', ''],
  ['12.03.1961', ''],
  ['00000000', ''],
  ['1961', ''],
])('reads the date %s as "%s"', (written, date) => expect(isoDate(written)).toBe(date));

it('reads decimal commas', async () => {
  const { plane } = await header({
    ...AXIAL,
    PixelSpacing: ['0,143', '0,5'],
    ImagePositionPatient: ['-1,5', '2', '3'],
  });
  expect(plane).toMatchObject({ spacing: [0.143, 0.5], position: [-1.5, 2, 3] });
});

it.each([
  { PixelSpacing: [0, 0] },
  { ImagePositionPatient: [1, 2] },
  { ImageOrientationPatient: [1, 0, 0, 1, 0, 0] },
  { ImageOrientationPatient: [0, 0, 0, 0, 0, 0] },
])('has no plane with %j', async (fault) => {
  expect((await header({ ...AXIAL, ...fault })).plane).toBeNull();
});

it('reads the patient, and a lossy history', async () => {
  expect(
    await header({ PatientID: ' 12\\3', PatientBirthDate: '1961', PatientSex: 'f', LossyImageCompression: '01' }),
  ).toMatchObject({
    patient: { id: '12\\3', birthDate: '', sex: 'F' },
    lossy: true,
    hasPixels: false,
    kvp: null,
  });
});

it('describes an enhanced image by its first frame', async () => {
  const frame = (z: number, type: string) =>
    datasetOf({
      PlanePositionSequence: [datasetOf({ ImagePositionPatient: [0, 0, z] })],
      CTImageFrameTypeSequence: [datasetOf({ FrameType: ['ORIGINAL', 'PRIMARY', type] })],
    });
  const shared = datasetOf({
    PlaneOrientationSequence: [datasetOf({ ImageOrientationPatient: AXIAL.ImageOrientationPatient })],
    PixelMeasuresSequence: [datasetOf({ PixelSpacing: AXIAL.PixelSpacing })],
  });
  expect(
    await header({
      ImageType: ['MIXED'],
      SharedFunctionalGroupsSequence: [shared],
      PerFrameFunctionalGroupsSequence: [frame(7, 'LOCALIZER'), frame(8, 'AXIAL')],
    }),
  ).toMatchObject({
    imageType: ['ORIGINAL', 'PRIMARY', 'LOCALIZER'],
    plane: { position: [0, 0, 7], spacing: [0.5, 0.25] },
  });
});

it('gives a result or a DicomError for any mutated file', async () => {
  const body = join(
    explicit(Tags.SpecificCharacterSet, 'CS', '\\ISO 2022 IR 87 '),
    explicit(Tags.StudyDescription, 'LO', '\x1b$B;3ED\x1b(B'),
    explicit(Tags.SourceImageSequence, 'SQ', item(NAME)),
    explicit(0x00091001, 'UN', openValue(openItem(implicit(Tags.CodeValue, 'T1'))), OPEN),
    IMAGE,
  );
  const seeds = [body, part10(body), part10(deflateRawSync(body), Syntax.Deflated)];
  const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 0xff))), { maxLength: 4 });
  const outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...seeds),
      edits,
      fc.option(fc.nat(400), { freq: 2 }),
      async (seed, changes, end) => {
        const bytes = Buffer.from(seed);
        for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
        try {
          const file = await read(bytes.subarray(0, end ?? undefined));
          if (headerOf(file).hasPixels) await readPixels(file);
          outcomes.add('read');
        } catch (error) {
          if (!(error instanceof DicomError)) throw error;
          outcomes.add(error.name);
        }
      },
    ),
    { seed: 1, numRuns: 1500 },
  );
  expect([...outcomes].sort()).toEqual(['DicomError', 'NotDicomError', 'read']);
});
