import { DicomError } from './error.js';
import { Tags } from './tags.js';
import { MAGIC, META_GROUP, PREAMBLE_LENGTH } from './vr.js';

export interface FileHead {
  sopClassUid: string;
  sopInstanceUid: string;
  transferSyntax: string;
  datasetOffset: number;
}

const MAX_HEAD_BYTES = 1 << 20;
const LONG_VRS = ['OB', 'OW', 'UN', 'UT', 'UR', 'UC', 'SQ'];
const [SHORT, LONG] = [8, 12];

/** The meta group of a Part 10 file that is still arriving, or null until more of it is there. */
export function fileHeadIn(bytes: Buffer): FileHead | null {
  let at = PREAMBLE_LENGTH + MAGIC.length;
  if (bytes.length < at) return null;
  if (bytes.toString('latin1', PREAMBLE_LENGTH, at) !== MAGIC) throw new DicomError('The content is not a DICOM file');
  const values = new Map<number, string>();
  while (at + LONG <= bytes.length) {
    if (bytes.readUInt16LE(at) !== META_GROUP) {
      const uid = (tag: number): string => values.get(tag)?.replace(/[\0 ]+$/, '') ?? '';
      return {
        sopClassUid: uid(Tags.MediaStorageSOPClassUID),
        sopInstanceUid: uid(Tags.MediaStorageSOPInstanceUID),
        transferSyntax: uid(Tags.TransferSyntaxUID),
        datasetOffset: at,
      };
    }
    const isLong = LONG_VRS.includes(bytes.toString('latin1', at + 4, at + 6));
    const start = at + (isLong ? LONG : SHORT);
    const end = start + (isLong ? bytes.readUInt32LE(at + SHORT) : bytes.readUInt16LE(at + 6));
    if (end > MAX_HEAD_BYTES) throw new DicomError('The file meta group is too long');
    values.set(META_GROUP * 0x10000 + bytes.readUInt16LE(at + 2), bytes.toString('latin1', start, end));
    at = end;
  }
  return null;
}
