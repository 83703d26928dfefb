import { writeFileSync } from 'node:fs';
import { deflateRawSync } from 'node:zlib';
import { it } from 'vitest';
import { checkCodestream, checkRle } from '../../src/dicom/codestream.js';
import { DicomError } from '../../src/dicom/error.js';
import { layoutOf } from '../../src/dicom/layout.js';
import { readPixels } from '../../src/dicom/pixels.js';
import { headerOf } from '../../src/dicom/read-header.js';
import { decodeDataset, readDicom } from '../../src/dicom/read.js';
import { Tags } from '../../src/dicom/tags.js';
import { Syntax } from '../../src/dicom/uids.js';
import { encodeDataset } from '../../src/dicom/write.js';
import {
  explicit,
  fragments,
  IMAGE,
  imageHead,
  implicit,
  item,
  join,
  NAME,
  OPEN,
  openItem,
  openValue,
  part10,
  save,
  words,
} from '../dicom/bytes.js';
import { fuzz } from './mutate.js';

const sequence = (content: Buffer) => explicit(Tags.SourceImageSequence, 'SQ', openValue(openItem(content)), OPEN);
const RICH = join(
  explicit(Tags.SpecificCharacterSet, 'CS', '\\ISO 2022 IR 87 '),
  explicit(Tags.SeriesDescription, 'LO', '\x1b$B;3ED\x1b(B'),
  sequence(explicit(Tags.SourceImageSequence, 'SQ', item(sequence(NAME)))),
  explicit(0x00091001, 'UN', openValue(item(implicit(Tags.PatientName, 'AB'))), OPEN),
  ...['FD', 'FL', 'AT', 'SL', 'SS'].map((vr, n) => explicit(0x00091002 + n, vr, words(1, 2, 3, 4))),
  explicit(Tags.ImagePositionPatient, 'DS', '1\\2\\3 '),
  explicit(Tags.ImageOrientationPatient, 'DS', '1\\0\\0\\0\\1\\0 '),
  explicit(Tags.PixelSpacing, 'DS', '1\\1 '),
);
const RICH_IMPLICIT = encodeDataset(decodeDataset(RICH, Syntax.ExplicitLittle), Syntax.ImplicitLittle);
const LAYOUT = layoutOf(decodeDataset(IMAGE, Syntax.ExplicitLittle));
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const JPEG = hex('ffd8 ffe0 0004 0000 ffc3 000b 10 0002 0002 01 011100 ffda 0008 010100010000 1234 ffd9');
const JPEG_2000 = hex(`ff4f ff51 0029 0000 00000002 00000002 ${'00000000'.repeat(6)} 0001 0f0101 ffd9`);
const RLE = join(words(2, 0, 64, 0, 66, 0), Buffer.alloc(52), hex('fd00 03 01020304 00'));

const file = save(IMAGE);
async function readAll(bytes: Buffer) {
  writeFileSync(file, bytes);
  const read = await readDicom(file);
  headerOf(read);
  if (read.pixelData?.fragments === null) await readPixels(read);
}

it('reads or refuses damaged files', () => {
  const files = [
    part10(join(RICH, IMAGE)),
    join(RICH, IMAGE),
    part10(RICH_IMPLICIT, Syntax.ImplicitLittle),
    part10(join(imageHead({ frames: 2 }), fragments(RLE, RLE)), Syntax.Rle),
    part10(deflateRawSync(join(RICH, IMAGE)), Syntax.Deflated),
  ];
  return fuzz(files, readAll, DicomError);
});

it('reads or refuses damage inside a deflated dataset', () =>
  fuzz([join(RICH, IMAGE)], (bytes) => readAll(part10(deflateRawSync(bytes), Syntax.Deflated)), DicomError));

it('reads or refuses damaged queries', () =>
  fuzz([RICH, RICH_IMPLICIT], (bytes) => decodeDataset(bytes, Syntax.ExplicitLittle), DicomError));

it('checks damaged codestreams', () => fuzz([JPEG, JPEG_2000], (bytes) => checkCodestream(bytes, LAYOUT), DicomError));

it('checks damaged RLE frames', () => fuzz([RLE], (bytes) => checkRle(bytes, LAYOUT), DicomError));
