import path from 'node:path';
import { isEnhancedCt, splitFrom } from '../../dicom/enhanced.js';
import { headerOf } from '../../dicom/read-header.js';
import type { DicomFile } from '../../dicom/read.js';
import type { NewInstance } from '../index/instances.js';
import type { TransferRow } from '../index/transfers.js';

const SPOOL_VERSION = 1;
const PRIVATE_INFORMATION = 0x00020102;

/** A spooled file carries its transfer in its file meta group, so that the spool needs no index to be understood. */
export function encodeStamp(transfer: TransferRow): Buffer {
  const json = Buffer.from(JSON.stringify({ version: SPOOL_VERSION, ...transfer }));
  return json.length % 2 === 0 ? json : Buffer.concat([json, Buffer.from(' ')]);
}

export function stampOf(file: DicomFile): Buffer | undefined {
  const bytes = file.meta.get(PRIVATE_INFORMATION)?.value;
  return bytes instanceof Uint8Array ? Buffer.from(bytes) : undefined;
}

export function readStamp(file: DicomFile): TransferRow {
  const stamp = stampOf(file);
  if (!stamp) throw new Error('it was not put there by shoulderdb');
  const { version, ...transfer } = JSON.parse(stamp.toString()) as TransferRow & { version: number };
  if (version !== SPOOL_VERSION) throw new Error(`it has spool format ${version}, from a later shoulderdb`);
  return transfer;
}

/** Names run `<owner>-<transfer>-<image>.dcm`, or `<owner>-<transfer>-<image>-<frame>.dcm`. */
export const ownerOf = (fileName: string): string => fileName.split('-')[0] ?? '';

/** Objects that lack a UID are grouped by the ones that they have, and never mistaken for each other. */
export function instanceOf(file: DicomFile): NewInstance {
  const { studyUid, seriesUid, sopClassUid, sopInstanceUid, seriesNumber, patient } = headerOf(file);
  const name = path.basename(file.path);
  const study = studyUid || `no study ${seriesUid || name.split('-', 2).join('-')}`;
  return {
    file: name,
    studyUid: study,
    seriesUid: seriesUid || `no series ${study} ${seriesNumber}`,
    sopUid: sopInstanceUid || name,
    objectUid: splitFrom(file.dataset) ?? (sopInstanceUid || name),
    enhanced: Number(isEnhancedCt(sopClassUid)),
    ipp: patient.id,
    issuer: patient.issuer,
    birthDate: patient.birthDate,
    sex: patient.sex,
  };
}
