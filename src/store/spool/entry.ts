import path from 'node:path';
import { createHash } from 'node:crypto';
import { text } from '../../dicom/dataset.js';
import { isEnhancedCt, splitFrom } from '../../dicom/enhanced.js';
import type { Header } from '../../dicom/header.js';
import { headerOf } from '../../dicom/read-header.js';
import type { DicomFile } from '../../dicom/read.js';
import { Tags } from '../../dicom/tags.js';
import { SopClass } from '../../dicom/uids.js';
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

export const transferOf = (fileName: string): string => fileName.split('-', 2).join('-');

const VISIT = [Tags.StudyDate, Tags.StudyTime, Tags.StudyID, Tags.AccessionNumber];

const uidFrom = (parts: unknown[]): string =>
  `2.25.${BigInt(`0x${createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 30)}`)}`;

/** Some tools give every slice a series UID of its own. This is the one that such slices share, or null for no CT slice. */
export function sharedSeriesUid(header: Header): string | null {
  const { studyUid, seriesUid, seriesDescription, kernel, imageType, rows, columns, plane } = header;
  if (header.sopClassUid !== SopClass.CtImage || !plane || !studyUid || !seriesUid) return null;
  if (imageType.includes('LOCALIZER')) return null;
  return uidFrom([studyUid, seriesDescription, kernel, imageType, rows, columns]);
}

/** More series of one like slice each than this are one series. */
export const MAX_LONE_SLICES = 5;

/** Objects that lack a UID are grouped by the ones that they have, or else by their visit, or else by their transfer. */
export function instanceOf(file: DicomFile, transferId: string): NewInstance {
  const { studyUid, seriesUid, sopClassUid, sopInstanceUid, seriesNumber, patient, studyDate } = headerOf(file);
  const name = path.basename(file.path);
  const visit = (): string => (studyDate ? uidFrom(VISIT.map((tag) => text(file.dataset, tag))) : transferId);
  const study = studyUid || `no study ${seriesUid || visit()}`;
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
