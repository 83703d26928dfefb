// A file that people filed may hold anything, and is the only copy. So it is patched, and never encoded anew.
import { readFile } from 'node:fs/promises';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { text, type Tag } from '../../dicom/dataset.js';
import { DicomError } from '../../dicom/error.js';
import { decodeDataset, type DicomFile } from '../../dicom/read.js';
import { Tags } from '../../dicom/tags.js';
import { Syntax } from '../../dicom/uids.js';
import { explicitVrAt, LONG_HEAD, LONG_VRS, SHORT_HEAD } from '../../dicom/vr.js';
import { sameIpp } from '../../scase/ipp.js';

const PATIENT_GROUP_LENGTH = 0x00100000;

/** Where a top-level element starts, or -1: what lies before it has to be a whole dataset. */
function offsetOf(body: Buffer, tag: Tag, syntax: string): number {
  const wanted = Buffer.from(tag.toString(16).padStart(8, '0'), 'hex');
  if (syntax !== Syntax.ExplicitBig) wanted.swap16();
  for (let at = body.indexOf(wanted); at >= 0; at = body.indexOf(wanted, at + 1)) {
    try {
      decodeDataset(body.subarray(0, at), syntax);
      return at;
    } catch (error) {
      if (!(error instanceof DicomError)) throw error;
    }
  }
  return -1;
}

function withText(body: Buffer, tag: Tag, value: string, syntax: string): Buffer {
  const at = offsetOf(body, tag, syntax);
  if (at < 0) throw new DicomError('one of its files has a header that cannot be edited');
  const order = syntax === Syntax.ExplicitBig ? 'BE' : 'LE';
  const vr = syntax === Syntax.ImplicitLittle ? undefined : explicitVrAt(body, at);
  const start = at + (vr && LONG_VRS.has(vr) ? LONG_HEAD : SHORT_HEAD);
  const width = vr && !LONG_VRS.has(vr) ? 2 : 4;
  const former = body[`readUInt${order}`](start - width, width);
  const bytes = Buffer.from(value.length % 2 ? `${value} ` : value, 'latin1');
  const patched = Buffer.concat([body.subarray(0, start), bytes, body.subarray(start + former)]);
  patched[`writeUInt${order}`](bytes.length, start - width, width);
  const group = offsetOf(patched.subarray(0, at), PATIENT_GROUP_LENGTH, syntax);
  if (group >= 0) {
    const length = patched[`readUInt32${order}`](group + SHORT_HEAD) + bytes.length - former;
    patched[`writeUInt32${order}`](Math.max(0, length), group + SHORT_HEAD);
  }
  return patched;
}

/** The file with another PatientName. Its PatientID is only respelled, so that a misfiled one still shows. */
export async function renamedFile(file: DicomFile, name: string, ipp: string): Promise<Buffer[]> {
  const bytes = await readFile(file.path);
  const isDeflated = file.transferSyntax === Syntax.Deflated;
  const syntax = isDeflated ? Syntax.ExplicitLittle : file.transferSyntax;
  const stored = bytes.subarray(file.datasetOffset);
  let body: Buffer = isDeflated ? inflateRawSync(stored) : stored;
  if (file.dataset.has(Tags.PatientName)) body = withText(body, Tags.PatientName, name, syntax);
  const id = text(file.dataset, Tags.PatientID);
  if (id !== ipp && sameIpp(id, ipp)) body = withText(body, Tags.PatientID, ipp, syntax);
  return [bytes.subarray(0, file.datasetOffset), isDeflated ? deflateRawSync(body) : body];
}
