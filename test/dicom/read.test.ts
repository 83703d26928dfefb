import { appendFileSync, statSync, truncateSync } from 'node:fs';
import { deflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { items, numbers, text } from '../../src/dicom/dataset.js';
import { DicomError, NotDicomError } from '../../src/dicom/error.js';
import { MAX_INFLATED_BYTES, MAX_SEQUENCE_DEPTH, MIB } from '../../src/dicom/limits.js';
import { readPixels } from '../../src/dicom/pixels.js';
import { decodeDataset, readDicom } from '../../src/dicom/read.js';
import { Tags } from '../../src/dicom/tags.js';
import { SopClass, Syntax } from '../../src/dicom/uids.js';
import {
  CT_CLASS,
  explicit,
  fragments,
  IMAGE,
  imageHead,
  implicit,
  item,
  join,
  meta,
  NAME,
  OPEN,
  openItem,
  openValue,
  part10,
  PREAMBLE,
  read,
  save,
  words,
} from './bytes.js';

const JPEG_LS = '1.2.840.10008.1.2.4.80';
const PRIVATE = 0x00091001;
const IMPLICIT = join(implicit(Tags.SOPClassUID, SopClass.CtImage), implicit(Tags.PatientName, 'DOE^JANE'));
const BIG = join('\0\x08\0\x16UI\0\x041.23', '\0\x10\0\x10PN\0\x08DOE^JANE');
const groupLength = (length: number) => explicit(Tags.FileMetaInformationGroupLength, 'UL', words(length, 0));
const deflated = (body: Buffer) => part10(deflateRawSync(body, { level: 1 }), Syntax.Deflated);
const { ExplicitLittle, ImplicitLittle, ExplicitBig } = Syntax;

describe('files that bend the standard', () => {
  it.each([
    ['no preamble', join('DICM', meta(ExplicitLittle), IMAGE), ExplicitLittle],
    ['no preamble or magic word', join(meta(ExplicitLittle), IMAGE), ExplicitLittle],
    ['a preamble but no meta group', join(PREAMBLE, IMAGE), ExplicitLittle],
    ['a bare explicit dataset', IMAGE, ExplicitLittle],
    ['a bare implicit dataset', IMPLICIT, ImplicitLittle],
    ['a bare big endian dataset', BIG, ExplicitBig],
    ['a group length too short', join(PREAMBLE, groupLength(2), meta(ExplicitLittle), IMAGE), ExplicitLittle],
    ['a group length too long', join(PREAMBLE, groupLength(999), meta(ExplicitLittle), IMAGE), ExplicitLittle],
    [
      'an implicit meta group',
      join(PREAMBLE, implicit(Tags.TransferSyntaxUID, ImplicitLittle), IMPLICIT),
      ImplicitLittle,
    ],
    ['explicit declared, implicit written', part10(IMPLICIT), ImplicitLittle],
    ['implicit declared, explicit written', part10(IMAGE, ImplicitLittle), ExplicitLittle],
    ['trailing zeros', part10(join(IMAGE, Buffer.alloc(40_001))), ExplicitLittle],
    ['one trailing zero', part10(join(IMAGE, '\0')), ExplicitLittle],
    ['a padding element', part10(join(IMAGE, explicit(0xfffcfffc, 'OB', 'junk'))), ExplicitLittle],
    ['an odd length', part10(join(explicit(Tags.Modality, 'CS', 'SEG'), NAME)), ExplicitLittle],
    ['a known tag as UN', part10(explicit(Tags.PatientName, 'UN', 'DOE^JANE')), ExplicitLittle],
  ])('reads %s', async (_, bytes, syntax) => {
    const file = await read(bytes);
    expect([text(file.dataset, Tags.PatientName), file.transferSyntax]).toEqual(['DOE^JANE', syntax]);
  });

  const inner = implicit(Tags.CodeValue, 'T1');
  const known = Tags.SourceImageSequence;
  it.each([
    ['sent as UN', known, explicit(known, 'UN', item(inner))],
    ['sent as UN, with explicit items', known, explicit(known, 'UN', item(explicit(Tags.CodeValue, 'SH', 'T1')))],
    [
      'of undefined length',
      known,
      explicit(known, 'SQ', openValue(openItem(explicit(Tags.CodeValue, 'SH', 'T1'))), OPEN),
    ],
    ['that is private, UN and of undefined length', PRIVATE, explicit(PRIVATE, 'UN', openValue(openItem(inner)), OPEN)],
  ])('reads a sequence %s', async (_, tag, sequence) => {
    const { dataset } = await read(part10(join(CT_CLASS, sequence, NAME)));
    expect(items(dataset, tag).map((one) => text(one, Tags.CodeValue))).toEqual(['T1']);
    expect(text(dataset, Tags.PatientName)).toBe('DOE^JANE');
  });

  it('keeps private bytes, over-long values and empty numbers', async () => {
    const long = 'x'.repeat(40_000);
    const { dataset } = await read(
      part10(
        join(explicit(Tags.StudyDescription, 'LO', long), explicit(PRIVATE, 'UN', 'ab'), explicit(Tags.Rows, 'US', '')),
      ),
    );
    expect([...dataset.values()].map(({ value }) => value)).toEqual([[long], Buffer.from('ab'), []]);
  });

  it('gives implicit values the sign of the pixels', () => {
    const bytes = join(implicit(Tags.PixelRepresentation, words(1)), implicit(Tags.PixelPaddingValue, words(-2000)));
    expect(numbers(decodeDataset(bytes, ImplicitLittle), Tags.PixelPaddingValue)).toEqual([-2000]);
  });

  it('does not take an icon for the image', async () => {
    const icon = explicit(0x00880200, 'SQ', item(fragments(words(9))));
    const file = await read(part10(join(imageHead(), icon, explicit(Tags.PixelData, 'OW', words(1, 2, 3, 4)))));
    expect([...(await readPixels(file))]).toEqual([1, 2, 3, 4]);
  });

  it.each([SopClass.RadiationDoseSr, SopClass.MrSpectroscopy, '1.3.12.2.1107.5.9.1'])(
    'reads %s without pixels',
    async (uid) => {
      const rows = uid === SopClass.RadiationDoseSr ? '' : explicit(Tags.Rows, 'US', words(1));
      expect((await read(part10(join(explicit(Tags.SOPClassUID, 'UI', uid), rows)))).pixelData).toBeNull();
    },
  );
});

describe('what careless writers leave', () => {
  it('passes over any stray bytes after the pixels', async () => {
    const property = fc.asyncProperty(fc.uint8Array({ minLength: 1, maxLength: 3000 }), async (stray) => {
      const file = await read(join(part10(IMAGE), Buffer.from(stray)));
      expect([...(await readPixels(file))]).toEqual([1, 2, 3, 4]);
    });
    await fc.assert(property, { seed: 13 });
  });

  it.each([8, 5, 1])('takes a whole frame whose delimiter lacks %i bytes', async (lacking) => {
    const pixels = fragments(words(1, 0xd9ff)).subarray(0, -lacking);
    expect((await read(part10(join(imageHead(), pixels), JPEG_LS))).pixelData?.fragments).toHaveLength(2);
  });

  it('takes an implicit element of group 2 before the dataset', async () => {
    const file = await read(part10(join(implicit(Tags.MediaStorageSOPInstanceUID, '1.23'), IMAGE)));
    expect([...(await readPixels(file))]).toEqual([1, 2, 3, 4]);
  });
});

describe('what is refused', () => {
  it.each([
    ['nothing', ''],
    ['text', 'Open VIEWER.EXE to see the images.\n'.repeat(9)],
    ['text that begins like the magic word', 'DICM is the magic word'],
    ['a program', `MZ\x90\0\x03${'\0'.repeat(300)}`],
    ['a zip', `PK\x03\x04\x14${'\0'.repeat(300)}`],
    ['a __MACOSX entry', `\0\x05\x16\x07\0\x02\0\0Mac OS X${' '.repeat(200)}`],
    ['zeros', '\0'.repeat(500)],
  ])('knows that %s is not DICOM', async (_, content) => {
    await expect(read(join(content))).rejects.toThrow(NotDicomError);
  });

  it('finds a cut at any byte after Rows', async () => {
    const whole = part10(IMAGE);
    for (let end = whole.indexOf(join('\x28\0\x10\0US')) + 1; end < whole.length; end++) {
      await expect(read(whole.subarray(0, end))).rejects.toThrow(/cut off/);
    }
  });

  const nested = (depth: number): Buffer =>
    depth === 0 ? NAME : explicit(Tags.SourceImageSequence, 'SQ', item(nested(depth - 1)));
  it.each([
    ['a meta group alone', part10(join()), /ends before its dataset/],
    ['too few pixels', part10(join(imageHead(), explicit(Tags.PixelData, 'OW', words(1, 2, 3)))), /6 of 8 bytes/],
    ['too few frames', part10(join(imageHead({ frames: 2 }), fragments(words(1))), Syntax.Rle), /fewer fragments/],
    ['a frame without an end', part10(join(imageHead(), fragments(words(1)).subarray(0, -8)), JPEG_LS), /cut off/],
    ['a second image in one file', join(part10(IMAGE), part10(IMAGE)), /second image/],
    ['a second dataset in one file', join(part10(IMAGE), IMAGE), /second image/],
    ['a sequence without an end', part10(explicit(Tags.SourceImageSequence, 'SQ', item(NAME), OPEN)), /cut off/],
    [
      'an element longer than its item',
      part10(join(explicit(Tags.SourceImageSequence, 'SQ', implicit(0xfffee000, NAME, 10)))),
      /past the end/,
    ],
    ['a hole of zeros', part10(join(CT_CLASS, Buffer.alloc(64), NAME)), /zeros/],
    ['a cut-off deflated stream', deflated(IMAGE).subarray(0, -5), /deflated dataset is cut off/],
    ['deep nesting', part10(nested(MAX_SEQUENCE_DEPTH + 1)), /nest deeper/],
    ['a giant image', part10(join(imageHead({ rows: 65_535 }), fragments(words(1))), Syntax.Rle), /rows or columns/],
    ['a giant deflated value', deflated(explicit(PRIVATE, 'OB', '', MAX_INFLATED_BYTES + 2)), /larger than the limit/],
    [
      'a giant header',
      deflated(join(...Array(12).fill(explicit(0x00080119, 'UN', '\\'.repeat(MIB))))),
      /header is larger/,
    ],
  ])('refuses %s', async (_, bytes, cause) => {
    const error = await read(bytes).catch((thrown) => thrown);
    expect(error.constructor).toBe(DicomError);
    expect(error.message).toMatch(cause);
  });

  it('lets I/O errors through', async () => {
    await expect(readDicom(`${save(IMAGE)}-missing`)).rejects.toMatchObject({ code: 'ENOENT' });
  });
});

describe('bulk values', () => {
  it('passes over 500 MB, and reads what follows', async () => {
    const path = save(part10(join(CT_CLASS, explicit(PRIVATE, 'OB', '', 500 * MIB))));
    truncateSync(path, statSync(path).size + 500 * MIB);
    appendFileSync(path, NAME);
    expect([...(await readDicom(path)).dataset.keys()]).toEqual([Tags.SOPClassUID, Tags.PatientName]);
  });

  it('does the same in a deflated file', async () => {
    const file = await read(deflated(join(explicit(0x00071001, 'OB', Buffer.alloc(3 * MIB, 'abc')), IMAGE)));
    expect([...(await readPixels(file))]).toEqual([1, 2, 3, 4]);
  });
});
