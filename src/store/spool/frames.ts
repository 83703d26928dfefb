import { createReadStream, createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createInflateRaw } from 'node:zlib';
import { text, type Dataset } from '../../dicom/dataset.js';
import type { DicomFile } from '../../dicom/read.js';
import { Tags } from '../../dicom/tags.js';
import { SopClass, Syntax } from '../../dicom/uids.js';
import { encodeFile, encodeFileMeta } from '../../dicom/write.js';
import { BlockedError, causeOf } from '../errors.js';
import { stampOf } from './entry.js';
import { IncomingFile, PARTIAL } from './incoming.js';

export interface FrameFile {
  path: string;
  sopUid: string;
}

/** A full disk is no fault of the object, so it waits and is not held. */
async function onDisk(work: Promise<unknown>): Promise<void> {
  try {
    await work;
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new BlockedError(
      `The slices of a multi-frame image cannot be written: ${causeOf(error)}. Check that the disk is not full.`,
    );
  }
}

/** Writes one frame durably, with the transfer stamp of the object that it is from. */
export async function writeFrame(
  path: string,
  object: DicomFile,
  image: Dataset,
  pixels: Int16Array | Uint16Array,
): Promise<FrameFile> {
  const sopUid = text(image, Tags.SOPInstanceUID);
  const meta = encodeFileMeta({
    sopClassUid: SopClass.CtImage,
    sopInstanceUid: sopUid,
    transferSyntax: Syntax.ExplicitLittle,
    privateInformation: stampOf(object),
  });
  const pieces = encodeFile(image, pixels).with(0, meta);
  const file = new IncomingFile(path);
  for (const piece of pieces) await file.write(piece);
  await onDisk(file.commit());
  return { path, sopUid };
}

/** A deflated file can only be read from its start, so it is inflated once and not once for each frame. */
export async function withRandomAccess<T>(
  file: DicomFile,
  prefix: string,
  use: (file: DicomFile) => Promise<T>,
): Promise<T> {
  if (file.transferSyntax !== Syntax.Deflated) return use(file);
  const path = `${prefix}inflated${PARTIAL}`;
  try {
    const deflated = createReadStream(file.path, { start: file.datasetOffset });
    await onDisk(pipeline(deflated, createInflateRaw(), createWriteStream(path, { mode: 0o600 })));
    return await use({ ...file, path, datasetOffset: 0, transferSyntax: Syntax.ExplicitLittle });
  } finally {
    await rm(path, { force: true });
  }
}
