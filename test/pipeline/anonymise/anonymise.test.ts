import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { items, text, texts, type Dataset, type Element } from '../../../src/dicom/dataset.js';
import { datasetOf } from '../../../src/dicom/dictionary.js';
import type { DicomFile } from '../../../src/dicom/read.js';
import { remapUid } from '../../../src/dicom/remap-uid.js';
import { Tags } from '../../../src/dicom/tags.js';
import { Syntax } from '../../../src/dicom/uids.js';
import { anonymise, IdentityLeakError } from '../../../src/pipeline/anonymise/anonymise.js';
import { validValues } from '../../../src/pipeline/anonymise/values.js';

type Values = Parameters<typeof datasetOf>[0];
const OPTIONS = { key: Buffer.alloc(32, 1), patientName: 'P555_918819^MD_bone', patientId: '918819' };
const raw = (vr: string, ...value: any[]): Element => ({ vr, value });

function fileOf(values: Values, extra: [number, Element][] = [], transferSyntax: string = Syntax.ExplicitLittle) {
  const dataset = datasetOf({
    SOPInstanceUID: '1.2.3.1',
    SeriesInstanceUID: '1.2.3',
    PatientName: 'Müller^Dora',
    PatientID: '918819',
    PatientBirthDate: '19610312',
    StudyDate: '20180311',
    ...values,
  });
  return { meta: new Map(), dataset: new Map([...dataset, ...extra]), transferSyntax } as DicomFile;
}
const run = (...source: Parameters<typeof fileOf>) => anonymise(fileOf(...source), OPTIONS);

describe('the lab profile', () => {
  it('names the patient as the tree does, and says that the identity is not gone', () => {
    const image = run({ AccessionNumber: 'A1', ProtocolName: 'Shoulder' });
    expect(text(image, Tags.PatientName)).toBe('P555_918819^MD_bone');
    expect(text(image, Tags.PatientID)).toBe('918819');
    expect(text(image, Tags.PatientIdentityRemoved)).toBe('NO');
    expect(image.get(Tags.PatientBirthDate)?.value).toEqual([]);
    expect(image.get(Tags.AccessionNumber)?.value).toEqual([]);
    expect(image.has(Tags.ProtocolName)).toBe(false);
  });

  it.each([
    [{}, '056Y'],
    [{ StudyDate: '20180312' }, '057Y'],
    [{ PatientAge: '055Y' }, '055Y'],
    [{ PatientAge: '097Y' }, '090Y'],
    [{ PatientBirthDate: '19200101' }, '090Y'],
    [{ PatientBirthDate: '25.03.1961' }, '056Y'],
    [{ PatientAge: '045D' }, '001M'],
    [{ PatientAge: 'DORA', PatientBirthDate: '' }, ''],
  ])('gives %o the age "%s"', (values, age) => {
    expect(text(run(values), Tags.PatientAge)).toBe(age);
  });

  it.each(['19610312', '1961.03.12', '12.03.1961', '12031961'])('keeps no date equal to the birth date %s', (born) => {
    const dates = { PatientBirthDate: born, StudyDate: '19610312', SeriesDate: '1961.03.12', ContentDate: '20180311' };
    const image = run(dates, [[0x0008002a, raw('DT', '19610312101500')]]);
    expect(JSON.stringify([...image.values()])).not.toContain('19610312');
    expect(image.has(Tags.StudyDate)).toBe(true);
    expect(text(image, Tags.ContentDate)).toBe('20180311');
  });

  it('lets no text ride in a number, date, time, code or UID, whatever VR it claims', () => {
    const tags = [0x00180050, 0x00200011, 0x00080021, 0x00080031, 0x0008002a, 0x00100040, 0x00185100, 0x00189311];
    const planted = [...tags, Tags.StudyInstanceUID, 0x00083010, Tags.SOPClassUID, Tags.Modality, Tags.Rows];
    const image = run(
      { BodyPartExamined: 'SECRET', ImageType: ['SECRET', 'PRIMARY', 'SECRET', 'A SECRET'] },
      planted.map((tag) => [tag, raw('LO', 'SECRET')]),
    );
    expect(JSON.stringify([...image.values()])).not.toMatch(/secret/i);
    expect(image.get(Tags.SliceThickness)).toEqual(raw('DS'));
  });

  it('writes sloppy values valid', () => {
    const image = run({ SeriesDescription: 'épaule '.repeat(12), StudyTime: '10:15:00', BodyPartExamined: 'Épaule' }, [
      [Tags.PixelSpacing, raw('LO', '0,143', '0.14300000000000000001')],
      [Tags.InstanceNumber, raw('IS', '7.0')],
    ]);
    expect(image.get(Tags.PixelSpacing)).toEqual(raw('DS', '0.143', '0.143'));
    expect(text(image, Tags.BodyPartExamined)).toBe('EPAULE');
    expect(text(image, Tags.InstanceNumber)).toBe('7');
    expect(text(image, Tags.StudyTime)).toBe('101500');
    expect(text(image, Tags.SeriesDescription)).toBe('épaule '.repeat(8).trim());
  });

  it('fits any number into a DS', () => {
    fc.assert(
      fc.property(fc.double({ min: -1e300, max: 1e300, noNaN: true }), (value) => {
        const written = String(validValues([String(value)], 'DS')[0]);
        expect(written.length).toBeLessThanOrEqual(16);
        expect(Math.abs(Number(written) - value)).toBeLessThanOrEqual(Math.abs(value) * 1e-8);
      }),
      { seed: 1 },
    );
  });

  it('declares a character set that holds its text', () => {
    expect(text(run({ SeriesDescription: 'Épaule' }), Tags.SpecificCharacterSet)).toBe('ISO_IR 100');
    const ownWord = anonymise(fileOf({ SeriesDescription: '右肩' }), { ...OPTIONS, keepWords: ['右肩'] });
    expect(text(ownWord, Tags.SpecificCharacterSet)).toBe('ISO_IR 192');
  });

  it('describes the pixels as they are after decoding', () => {
    const narrow = run({ BitsAllocated: 8, BitsStored: 8, HighBit: 7 }, [], '1.2.840.10008.1.2.4.50');
    const described = [Tags.BitsAllocated, Tags.BitsStored, Tags.HighBit].map((tag) => narrow.get(tag)?.value);
    expect(described).toEqual([[16], [12], [11]]);
    expect(text(narrow, Tags.LossyImageCompression)).toBe('01');
    expect(text(narrow, Tags.LossyImageCompressionMethod)).toBe('ISO_10918_1');
    const signed = run({ PixelRepresentation: 1 }, [[0x00280120, raw('US', 63536)]]);
    expect(signed.get(0x00280120)).toEqual(raw('SS', -2000));
    expect(signed.has(Tags.LossyImageCompression)).toBe(false);
  });
});

describe('UIDs', () => {
  it('depend on the key and the UID alone', () => {
    const uid = remapUid(OPTIONS.key, '1.2.3');
    expect(uid).toMatch(/^2\.25\.[1-9]\d{20,38}$/);
    expect(text(run({}), Tags.SeriesInstanceUID)).toBe(uid);
    expect(remapUid(Buffer.alloc(32, 2), '1.2.3')).not.toBe(uid);
  });

  it('still refer to the same image', () => {
    const reference: Dataset = new Map([
      [0x00081150, raw('UI', '1.2.840.10008.5.1.4.1.1.2')],
      [0x00081155, raw('UI', '1.2.3.1')],
    ]);
    const [item] = items(run({ SOPInstanceUID: '1.2.3.2' }, [[0x00081140, raw('SQ', reference)]]), 0x00081140);
    expect(text(item!, 0x00081155)).toBe(text(run({}), Tags.SOPInstanceUID));
  });

  it.each([Tags.StudyInstanceUID, Tags.FrameOfReferenceUID])('are derived where missing, alike in a series', (tag) => {
    const uid = text(run({}), tag);
    expect(uid).toMatch(/^2\.25\./);
    expect(text(run({ SOPInstanceUID: '1.2.3.2' }), tag)).toBe(uid);
    expect(text(run({ PatientID: '5', SeriesInstanceUID: '1.2.4' }), tag)).not.toBe(uid);
  });
});

describe('the last check', () => {
  it('cleans identifiers out of technical values', () => {
    const image = run({
      AccessionNumber: '7734019',
      InstitutionName: 'Hôpital de Morges',
      ManufacturerModelName: 'Revolution Morges',
      ConvolutionKernel: 'BONE MUELLER',
      BodyPartExamined: 'MULLER',
      SeriesNumber: 7734019,
      SoftwareVersions: ['4.1', '19610312'],
    });
    expect(text(image, Tags.ManufacturerModelName)).toBe('Revolution');
    expect(text(image, Tags.ConvolutionKernel)).toBe('BONE');
    expect(image.has(Tags.BodyPartExamined)).toBe(false);
    expect(texts(image, Tags.SeriesNumber)).toEqual([]);
    expect(texts(image, Tags.SoftwareVersions)).toEqual(['4.1', '']);
  });

  it.each(['Li^Md', 'Bone^Axial', 'Siemens^Force', 'Shoulder^Primary'])('is not upset by the name %s', (name) => {
    const technical = {
      Manufacturer: 'SIEMENS',
      ManufacturerModelName: 'SOMATOM Force',
      ConvolutionKernel: 'BONE',
      BodyPartExamined: 'SHOULDER',
      SoftwareVersions: 'LI2 4.1',
      ImageType: ['ORIGINAL', 'PRIMARY', 'AXIAL'],
    };
    const image = run({ ...technical, PatientName: name });
    for (const [tag, element] of datasetOf(technical)) expect(image.get(tag)).toEqual(element);
  });

  it('allows the IPP and the SCase ID, even where other attributes repeat them', () => {
    const image = run({ PatientName: '918819', AccessionNumber: '918819', StudyID: 'P555' });
    expect(text(image, Tags.PatientName)).toBe(OPTIONS.patientName);
  });

  it('learns a name that only one slice holds, deep in a private sequence', () => {
    const values = { SeriesDescription: 'Epaule Sharp' };
    const deep = raw('SQ', new Map([[0x0040a730, raw('SQ', new Map([[0x0040a123, raw('PN', 'Sharp^Luc')]]))]]));
    expect(text(run(values), Tags.SeriesDescription)).toBe('Epaule Sharp');
    expect(text(run(values, [[0x00091001, deep]]), Tags.SeriesDescription)).toBe('Epaule');
  });

  it('throws, naming the tag and not the value, where the image needs the attribute', () => {
    const inPosition = () => run({ ImagePositionPatient: [0, 0, 19610312] });
    expect(inPosition).toThrow(IdentityLeakError);
    expect(inPosition).toThrow(/^\(0020,0032\)\D+$/);
    expect(() => anonymise(fileOf({}), { ...OPTIONS, patientName: 'P555^MUELLER' })).toThrow('(0010,0010)');
  });
});
