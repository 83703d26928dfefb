import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { text, texts, type Dataset } from '../../src/dicom/dataset.js';
import { datasetOf, decimalString, vrOf } from '../../src/dicom/dictionary.js';
import { decodeDataset, readDicom } from '../../src/dicom/read.js';
import { Tags } from '../../src/dicom/tags.js';
import { randomUid, SopClass, Syntax } from '../../src/dicom/uids.js';
import { encodeDataset, encodeFile, encodeFileMeta } from '../../src/dicom/write.js';
import { describeWith, realCt } from '../support/needs.js';
import { IMAGE, join, read, save } from './bytes.js';

const roundTrip = (dataset: Dataset, syntax: string = Syntax.ExplicitLittle) =>
  decodeDataset(encodeDataset(dataset, syntax), syntax);

it('looks up VRs, where the library has only codes or ranges too', () => {
  const tags = [
    Tags.PatientName,
    Tags.PixelData,
    Tags.PixelPaddingValue,
    0x00041200,
    0x00283006,
    0x60020010,
    0x00080000,
    0x00090010,
    0x00091001,
    0x00087777,
  ];
  expect(tags.map((tag) => vrOf(tag)).join(' ')).toBe('PN OW US UL OW US UL LO UN UN');
});

it('writes any number as a valid DS', () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, min: -1e300, max: 1e300 }), (value) => {
      const written = decimalString(value);
      expect(written).toMatch(/^[-+.e\d]{1,16}$/);
      expect(Math.abs(Number(written) - value)).toBeLessThanOrEqual(Math.abs(value) * 1e-7);
    }),
    { seed: 1, numRuns: 500 },
  );
});

it.each([Syntax.ExplicitLittle, Syntax.ImplicitLittle])('reads back what it writes in %s', (syntax) => {
  const dataset = datasetOf({
    PixelRepresentation: 1,
    PixelPaddingValue: -2000,
    ImageType: ['ORIGINAL', '', 'AXIAL'],
    PatientID: '',
    CTDIvol: 1.5,
    ImageComments: 'a\\b',
    SourceImageSequence: [datasetOf({ ReferencedSOPInstanceUID: '1.2.3' }), datasetOf({})],
    FailedSOPInstanceUIDList: Array.from({ length: 2000 }, randomUid),
  }).set(0x00280009, { vr: 'AT', value: [0x00181063] });
  expect(roundTrip(dataset, syntax)).toEqual(dataset);
});

it.each([
  ['', 'Doe', ''],
  ['', 'Müller', 'ISO_IR 192'],
  ['ISO_IR 100', 'Müller', 'ISO_IR 100'],
  ['ISO_IR 100', 'Łukasz', 'ISO_IR 192'],
  ['GB18030', '王^小东', 'ISO_IR 192'],
])('with "%s" declared, writes %s as "%s"', (declared, name, written) => {
  const dataset = datasetOf({ SpecificCharacterSet: declared, PatientName: name });
  expect(encodeDataset(dataset).includes(Buffer.from(name, written === 'ISO_IR 192' ? 'utf8' : 'latin1'))).toBe(true);
  expect(text(roundTrip(dataset), Tags.SpecificCharacterSet)).toBe(written);
  expect(texts(roundTrip(dataset), Tags.PatientName)).toEqual([name]);
});

it('carries private information in the meta group', async () => {
  const privateInformation = Buffer.from('note');
  const meta = encodeFileMeta({
    sopClassUid: '1.2',
    sopInstanceUid: '1.3',
    transferSyntax: Syntax.ExplicitLittle,
    privateInformation,
  });
  const file = await read(join(meta, IMAGE));
  expect([file.datasetOffset, file.meta.get(Tags.PrivateInformation)?.value]).toEqual([
    meta.length,
    privateInformation,
  ]);
});

function dump(file: string) {
  const { stdout, stderr } = spawnSync('dcmdump', ['+U8', '-Un', file], { encoding: 'utf8' });
  return { stdout, stderr };
}

describeWith(['dcmdump'], 'encodeFile', () => {
  it('satisfies dcmdump, and does not copy the pixels', () => {
    const pixels = Int16Array.of(-1, 2);
    const parts = encodeFile(
      datasetOf({
        Rows: 1,
        Columns: 2,
        SOPClassUID: SopClass.CtImage,
        SOPInstanceUID: '1.2.3',
        PatientName: 'Müller^Zoé',
        SliceThickness: 0.1 + 0.2,
      }),
      pixels,
    );
    const { stdout, stderr } = dump(save(Buffer.concat(parts)));
    expect(stderr).toBe('');
    for (const line of ['(0002,0003) UI [1.2.3]', 'PN [Müller^Zoé]', 'DS [0.3]', 'OW ffff\\0002'])
      expect(stdout).toContain(line);
    expect(parts.at(-1)!.buffer).toBe(pixels.buffer);
  });
});

describeWith(['real CT', 'dcmdump'], 'a real header, rewritten', () => {
  const values = (file: string) =>
    dump(file)
      .stdout.split('\n')
      .filter((line) => /^ *\((?!0002|fffe|7fe0|fffc)....,(?!0000)....\) (?!SQ)/.test(line))
      .map((line) => line.replace(/#[^#]*$/, '').replaceAll(' ', ''));

  it.each(['enhanced-scouts/0001.dcm', `transfer-syntaxes/${Syntax.ExplicitBig}.dcm`])(
    '%s keeps every value',
    async (name) => {
      const before = values(realCt(name));
      expect(before.length).toBeGreaterThan(80);
      expect(values(save(Buffer.concat(encodeFile((await readDicom(realCt(name))).dataset))))).toEqual(before);
    },
  );
});
